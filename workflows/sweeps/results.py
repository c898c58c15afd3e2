"""A sweep's own files, gathered from what its members left."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gasdynamics.storage import FORMAT_VERSION
from postprocess.report.summary import write_json
from workflows.analyses import PARTS
from workflows.case import Case
from workflows.intake.kinds import label_of
from workflows.sweeps.values import Values
from workflows.system.folder import Folder, stored_bytes
from workflows.system.provenance import case_hash, program, program_version

SWEEP = "sweep"  # the name of its step


@dataclass(frozen=True)
class Member:
    """`values` are the swept ones. One that was refused has the reason and no case."""

    name: str
    values: Values
    case: Case | None = None
    refusal: str = ""


def sweep_settings(members: Sequence[Member]) -> str:
    """All that `write_sweep` needs to know, and what tells whether its files are out of date."""
    listed = [
        {
            "name": member.name,
            "values": member.values,
            "refusal": member.refusal,
            "hash": member.case and case_hash(member.case.as_data()),
        }
        for member in members
    ]
    return json.dumps(
        {"format_version": FORMAT_VERSION, "program": program_version(), "members": listed}
    )


def is_gathered(folder: Folder, settings: str) -> bool:
    current = stored_bytes(folder.settings_file(SWEEP)) == settings.encode()
    files = folder.summary, folder.report, folder.sweep_table, folder.plot_script
    return current and all(file.exists() for file in files)


def write_sweep(folder: Folder) -> None:
    from postprocess.report.sweep import write_sweep_report, write_sweep_table

    members = json.loads(stored_bytes(folder.settings_file(SWEEP)))["members"]
    rows = [_row(folder, member["name"], member["values"], member["refusal"]) for member in members]
    summary = {
        "format_version": FORMAT_VERSION,
        "keys": list(dict.fromkeys(key for row in rows for key in row["values"])),
        "members": rows,
        "passed": all(row["status"] == "passed" for row in rows),
        "provenance": program(),
    }
    write_sweep_table(folder.sweep_table, summary, PARTS)
    write_json(folder.summary, summary)
    write_sweep_report(folder.report, folder.path.name, summary, PARTS, label_of)


def _row(sweep: Folder, name: str, values: Values, refusal: str) -> dict[str, Any]:
    folder = sweep.member(name)
    row: dict[str, Any] = {"member": name, "values": values, "figures": {}}
    if refusal or not (folder.report.exists() or folder.pruned.exists()):
        failure = folder.read_failure() or {"reason": "its job did not finish", "bad_input": False}
        status = "refused" if refusal or failure["bad_input"] else "error"
        reason = refusal or failure["reason"]
        return row | {"status": status, "reason": reason, "warnings": [], "report": None}
    summary = folder.read_summary()
    failed = [check["name"] for check in summary["checks"] if not check["passed"]]
    return row | {
        "status": "failed" if failed else "passed",
        "reason": "; ".join(failed),
        "warnings": summary["warnings"],
        "figures": {key: cell for part in PARTS for key, cell in part.row(summary).items()},
        "case_hash": summary["provenance"]["case_hash"],
        "report": f"members/{name}/report.html" if folder.report.exists() else None,
    }

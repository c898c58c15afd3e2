"""A sweep's own files, gathered from what its members left."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gasdynamics.storage import FORMAT_VERSION, write_text
from workflows.system.folder import Folder
from workflows.running.jobs import read_failure
from workflows.system.provenance import case_hash, program, program_version
from workflows.running.work import Member


def _state(members: Sequence[Member]) -> str:
    listed = case_hash({"members": [asdict(member) for member in members]})
    return json.dumps(
        {"format_version": FORMAT_VERSION, "program": program_version(), "hash": listed}
    )


def is_outdated(folder: Folder, members: Sequence[Member]) -> bool:
    path = folder.settings_file("sweep")
    return not path.exists() or path.read_text(encoding="utf-8") != _state(members)


def begin_sweep(folder: Folder, members: Sequence[Member]) -> None:
    """Take away a table and a verdict that would no longer be true."""
    folder.require_idle()
    folder.remove_results()
    write_text(folder.settings_file("sweep"), _state(members))


def write_sweep(path: Path, members: Sequence[Member]) -> None:
    from postprocess.report.summary import write_json
    from postprocess.report.sweep import figures_of, write_sweep_report, write_sweep_table

    folder = Folder(path)
    if all(file.exists() for file in (folder.summary, folder.sweep_table, folder.report)):
        return
    rows = []
    for member in members:
        own = Folder(path / "members" / member.name)
        row: dict[str, Any] = {"member": member.name, "values": member.values, "figures": {}}
        if member.case and own.report.exists():
            summary = own.read_summary()
            failed = [check["name"] for check in summary["checks"] if not check["passed"]]
            row |= {
                "status": "failed" if failed else "passed",
                "reason": "; ".join(failed),
                "warnings": summary["warnings"],
                "figures": figures_of(summary),
                "case_hash": summary["provenance"]["case_hash"],
                "report": f"members/{member.name}/report.html",
            }
        else:
            failure = read_failure(own) or {"reason": "its job did not finish", "bad_input": False}
            status = "refused" if member.refusal or failure["bad_input"] else "error"
            reason = member.refusal or failure["reason"]
            row |= {"status": status, "reason": reason, "warnings": [], "report": None}
        rows.append(row)
    summary = {
        "format_version": FORMAT_VERSION,
        "keys": list(dict.fromkeys(key for member in members for key in member.values)),
        "members": rows,
        "passed": all(row["status"] == "passed" for row in rows),
        "provenance": program(),
    }
    write_sweep_table(folder.sweep_table, summary)
    write_json(folder.summary, summary)
    write_sweep_report(folder.report, path.name, summary)

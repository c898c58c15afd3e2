"""`throatline validate`: every bundled case that has a publication, and the tables beside them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gasdynamics.storage import FORMAT_VERSION
from postprocess import Check
from postprocess.published.exact import cdv_regimes, fanno_and_rayleigh, lossless_blowdown
from postprocess.published.nozzles import PUBLICATIONS, zebbiche_tables
from postprocess.report.page import render_page
from postprocess.report.summary import write_json
from workflows.intake.bundled import bundled_cases, description
from workflows.system.folder import Folder
from workflows.running.launch import run_workflow
from workflows.system.provenance import program

# Checks that need no case of their own, each with the text that introduces them.
_TABLES = {
    "zebbiche-2010 tables": (
        zebbiche_tables,
        "The paper's 24 minimum-length nozzles, at a constant gamma and in hot air, by MOC alone.",
    ),
    "fanno-rayleigh": (
        fanno_and_rayleigh,
        "Pipes with friction or heating, against their closed forms.",
    ),
    "nasa-cdv regimes": (cdv_regimes, "NASA's nozzle at three back pressures, by quasi-1D flow."),
    "lossless blowdown": (
        lossless_blowdown,
        "The cold-gas thruster with its losses off, against the closed form.",
    ),
}


def validate_all(
    directory: Path, options: Sequence[str], jets: bool = False
) -> list[dict[str, Any]]:
    """Run the cases into `directory`, write the validation report there, and return its checks."""
    bundled = bundled_cases()
    names = [name for name, publication in PUBLICATIONS.items() if jets or not publication.slow]
    run_workflow([str(bundled[name]) for name in names], directory, options, dry_run=False)
    cases = {name: _case_entry(Folder(directory / name), bundled[name]) for name in names}
    for name, (make_checks, about) in _TABLES.items():
        cases[name] = {"description": about, "checks": [c.as_dict() for c in make_checks()]}
    checks = [
        {**check, "name": f"{name}: {check['name']}"}
        for name, case in cases.items()
        for check in case["checks"]
    ]
    validation = {
        "format_version": FORMAT_VERSION,
        "checks": checks,
        "passed": all(check["passed"] for check in checks),
        "cases": cases,
        "provenance": program(),
    }
    write_json(directory / "validation.json", validation)
    render_page(directory / "validation.html", "validation.html", {}, **validation)
    return checks


def _case_entry(folder: Folder, case_file: Path) -> dict[str, Any]:
    about = f"{description(case_file)}."
    summary = folder.read_summary() if folder.report.exists() else {}
    if "published" not in summary:
        advice = f"The run did not finish: see the logs in {folder.path.name}/logs."
        broken = Check("compared with its publication", 0, 1, 0, advice=advice)
        return {"description": about, "checks": [broken.as_dict()]}
    return {
        "description": about,
        "report": f"{folder.path.name}/report.html",
        "published": summary["published"],
        "checks": summary["checks"],
    }

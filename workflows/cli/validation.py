"""`throatline validate`: every bundled case that has a publication, and the tables beside them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gasdynamics.storage import FORMAT_VERSION
from postprocess import Check
from postprocess.checks import as_lists
from postprocess.published import PUBLICATIONS
from postprocess.published.tables import TABLES
from postprocess.report.summary import write_json
from postprocess.report.validation import write_validation_report
from workflows.analyses.nozzle.steps import stored_design
from workflows.intake.bundled import bundled_cases, description
from workflows.running.launch import run_workflow
from workflows.system.folder import Folder
from workflows.system.provenance import program


def validate_all(
    directory: Path, options: Sequence[str], *, jets: bool, viscous: bool = False, verbose: bool
) -> dict[str, Any]:
    """Run the cases into `directory`, write the validation report there, and return its data."""
    bundled = bundled_cases()
    names = [
        name
        for name, one in PUBLICATIONS.items()
        if (jets or not one.slow) and (viscous or not one.viscous)
    ]
    run_workflow([str(bundled[name]) for name in names], directory, options, verbose=verbose)
    cases = {name: _case_entry(Folder(directory / name), bundled[name]) for name in names}
    for name, (make_checks, about) in TABLES.items():
        cases[name] = {"description": about, **as_lists(make_checks())}
    checks, skipped = (
        [
            {**one, "name": f"{name}: {one['name']}"}
            for name, case in cases.items()
            for one in case.get(key, ())
        ]
        for key in ("checks", "skipped")
    )
    validation = {
        "format_version": FORMAT_VERSION,
        "checks": checks,
        "skipped": skipped,
        "passed": all(check["passed"] for check in checks),
        "cases": cases,
        "provenance": program(),
    }
    write_json(directory / "validation.json", validation)
    walled = (n for n in names if PUBLICATIONS[n].wall_table and "published" in cases[n])
    designs = {name: stored_design(Folder(directory / name)) for name in walled}
    write_validation_report(directory / "validation.html", validation, designs)
    return validation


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
        "skipped": summary["skipped"],
    }

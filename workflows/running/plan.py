"""From checked input to Snakemake's configuration."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from workflows.system.folder import Folder, require_removable
from workflows.running.graph import ancestors, steps_of
from workflows.running.jobs import read_failure
from workflows.analyses.costs import Machine, needs
from workflows.sweeps.results import begin_sweep, is_outdated
from workflows.running.work import Work, member_folder

Cases = Mapping[str, dict[str, Any]]


def pending_cases(work: Work, directory: Path) -> Cases:
    """The single cases, and the members that are neither done nor known to be bad input."""
    cases = dict(work.cases)
    for name, members in work.sweeps.items():
        for member in members:
            place = member_folder(name, member)
            if member.case and not _settled(Folder(directory / place), member.case):
                cases[place] = member.case
    return cases


def _settled(folder: Folder, case: dict[str, Any]) -> bool:
    if not folder.has_settings("compare", case):
        return False
    if folder.report.exists():
        return not folder.changed_steps(case)
    failure = read_failure(folder)
    return bool(failure and failure["bad_input"])


def store_settings(work: Work, cases: Cases, directory: Path) -> None:
    """Once, before any job starts: it also removes the results that are out of date."""
    sweeps = [
        name
        for name, members in work.sweeps.items()
        if any(place.startswith(f"{name}/") for place in cases)
        or is_outdated(Folder(directory / name), members)
    ]
    for name in sweeps:
        require_removable(Folder(directory / name).results())
    for name, case in cases.items():
        require_removable(Folder(directory / name).outdated(case))
    for name in sweeps:
        begin_sweep(Folder(directory / name), work.sweeps[name])
    for name, case in cases.items():
        Folder(directory / name).update_settings(case)


def config(
    work: Work, cases: Cases, directory: Path, machine: Machine, scratch: Path, *, dry_run: bool
) -> dict[str, Any]:
    """Each case's target, and each of its jobs' settings file and needs.

    A member's steps are one job, since starting a job takes longer than most of them, unless it has
    a jet. Its target is a mark in `scratch`. A dry run stores no settings: it gives Snakemake a new
    file in `scratch` in place of those that would have changed.
    """
    plans, new = {}, scratch / "changed-settings"
    new.touch()
    for name, case in cases.items():
        folder, whole = Folder(Path(name)), name not in work.cases and "jet" not in case
        paths = {step: folder.settings_file(step) for step in ([] if whole else steps_of(case))}
        if dry_run and not whole:
            paths |= dict.fromkeys(Folder(directory / name).changed_steps(case), new)
        jobs = ["member"] if whole else [*paths, "report"]
        plans[name] = {
            "whole": whole,
            "settings": {step: path.as_posix() for step, path in paths.items()},
            "before_jet": ancestors("jet", case) if "jet" in case else [],
            "needs": {job: needs(job, case, work.jets.get(name), machine) for job in jobs},
        }
    marks = scratch.relative_to(directory) if scratch.is_relative_to(directory) else scratch
    return {"cases": plans, "marks": marks.as_posix(), "slurm": machine.slurm}

"""From checked input to Snakemake's configuration, which is plain data."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gasdynamics.storage import write_text
from postprocess.report.page import plot_script
from workflows.analyses.analysis import Step
from workflows.analyses.costs import Machine, Needs, in_turn, light_job
from workflows.case import Case
from workflows.state import staleness
from workflows.state.graph import COMPARE, REPORT, STEPS, steps_of
from workflows.state.work import Work, member_folder
from workflows.sweeps.forecast import Forecast, require_space
from workflows.sweeps.results import SWEEP, is_gathered, sweep_settings
from workflows.system.folder import Folder, require_removable, stored_bytes

Config = dict[str, Any]


def prepare(
    work: Work, directory: Path, machine: Machine, scratch: Path, *, dry_run: bool
) -> Config:
    """Once, before any job starts: it also removes the results that are out of date.

    A dry run stores no settings. It gives Snakemake a new file in `scratch` in place of those that
    would have changed.
    """
    pending = {name: _pending_members(name, work, directory) for name in work.sweeps}
    cases = work.cases | {place: case for some in pending.values() for place, case in some.items()}
    settings = {name: sweep_settings(members) for name, members in work.sweeps.items()}
    sweeps = {
        name: text
        for name, text in settings.items()
        if pending[name] or not is_gathered(Folder(directory / name), text)
    }
    changed = {p: staleness.changed_steps(Folder(directory / p), case) for p, case in cases.items()}
    forecasts = {name: _forecast(some, changed, work, machine) for name, some in pending.items()}
    outdated = [
        *(path for name in sweeps for path in staleness.results(Folder(directory / name))),
        *(
            path
            for place, case in cases.items()
            for path in staleness.outdated(Folder(directory / place), case, changed[place])
        ),
    ]
    if needed := sum(forecast.peak for forecast in forecasts.values()):
        brief = all(case.summary_only for some in pending.values() for case in some.values())
        require_space(needed, directory, outdated, brief=brief)
    (new := scratch / "changed-settings").touch()
    if not dry_run:
        require_removable(outdated)
        _store_settings(sweeps, cases, directory)
    marks = scratch.relative_to(directory) if scratch.is_relative_to(directory) else scratch
    plans = {}
    for place, case in cases.items():
        mark = marks / place / "done"
        if place in work.cases or any(step.long for step in steps_of(case)):
            stand_ins = {step.name: new for step in changed[place] if dry_run}
            plans[place] = _by_steps(place, case, work, machine, stand_ins)
            if case.summary_only and place not in work.cases:
                plans[place] = _without_report(plans[place], mark)
        else:
            plans[place] = _at_once(mark, case, machine)
    for name in sweeps:
        stored = new if dry_run else Folder(Path(name)).settings_file(SWEEP)
        inputs = [stored.as_posix(), *(plans[place]["target"] for place in pending[name])]
        job = {"inputs": inputs, "output": f"{name}/sweep.csv", **asdict(light_job())}
        plans[name] = {"target": job["output"], "jobs": {SWEEP: job}}
    rules = ("writes", "local", "group", "resources")
    return {
        "rules": {name: {key: getattr(step, key) for key in rules} for name, step in STEPS.items()},
        "cases": plans,
        "sweeps": {name: list(pending[name]) for name in sweeps},
        "marks": marks.as_posix(),
        "slurm": machine.slurm,
        "announcements": [
            *(f"{place}: {estimate.words}" for (place, _), estimate in work.estimates.items()),
            *(
                f"{name}: {len(pending[name])} of {len(members)} members to run"
                + (f": {forecasts[name].words(machine)}" if pending[name] else "")
                for name, members in work.sweeps.items()
            ),
            *(
                f"{name}: keep: summary is for a sweep's members, so this case keeps everything"
                for name, case in work.cases.items()
                if case.summary_only
            ),
        ],
    }


def _forecast(
    members: Mapping[str, Case], changed: Mapping[str, list[Step]], work: Work, machine: Machine
) -> Forecast:
    to_do = {
        place: (case, staleness.to_redo(case, changed[place]) + [REPORT] * (not case.summary_only))
        for place, case in members.items()
    }
    return Forecast.of(to_do, work.estimates, machine)


def _by_steps(
    place: str, case: Case, work: Work, machine: Machine, stand_ins: Mapping[str, Path]
) -> Config:
    jobs = {}
    for step in [*steps_of(case), REPORT]:
        settings = stand_ins.get(step.name) or Folder(Path(place)).settings_file(step.name)
        earlier = [f"{place}/{before.writes[0]}" for before in step.after(case)]
        jobs[step.name] = {
            "inputs": earlier if step is REPORT else [settings.as_posix(), *earlier],
            "output": f"{place}/{step.writes[0]}",
            **asdict(step.needs(case, machine, work.estimates.get((place, step.name)))),
        }
    return {"target": jobs[REPORT.name]["output"], "jobs": jobs}


def _at_once(mark: Path, case: Case, machine: Machine) -> Config:
    """A member's steps are one job, since starting a job takes longer than most of them."""
    needs = in_turn([step.needs(case, machine, None) for step in steps_of(case)])
    return _ending_at(mark, [], needs, {}, summary_only=case.summary_only)


def _without_report(plan: Config, mark: Path) -> Config:
    """In its place, a member's job, which finds nothing left to do but to prune."""
    jobs = dict(plan["jobs"])
    return _ending_at(mark, jobs.pop(REPORT.name)["inputs"], light_job(), jobs, summary_only=True)


def _ending_at(
    mark: Path, inputs: list[str], needs: Needs, earlier: Config, *, summary_only: bool
) -> Config:
    job = {"inputs": inputs, "output": mark.as_posix(), "summary_only": summary_only}
    return {"target": job["output"], "jobs": {**earlier, "member": job | asdict(needs)}}


def _pending_members(sweep: str, work: Work, directory: Path) -> dict[str, Case]:
    """Those that are neither done nor known to be bad input."""
    places = ((member_folder(sweep, member), member.case) for member in work.sweeps[sweep])
    return {p: case for p, case in places if case and not _settled(Folder(directory / p), case)}


def _settled(folder: Folder, case: Case) -> bool:
    if not staleness.has_settings(folder, COMPARE, case):
        return False
    if folder.report.exists():
        return not staleness.changed_steps(folder, case)
    if case.summary_only and staleness.is_pruned(folder, case):
        return True
    failure = folder.read_failure()
    return bool(failure and failure["bad_input"])


def _store_settings(sweeps: Mapping[str, str], cases: Mapping[str, Case], directory: Path) -> None:
    for name, settings in sweeps.items():
        folder = Folder(directory / name)
        folder.require_idle()
        staleness.remove(staleness.results(folder))
        if stored_bytes(folder.plot_script) != plot_script().encode():
            write_text(folder.plot_script, plot_script())
        write_text(folder.settings_file(SWEEP), settings)
    for place, case in cases.items():
        staleness.update_settings(Folder(directory / place), case)

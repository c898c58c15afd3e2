"""All that one command has to do. All input is checked before any result is touched."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gasdynamics import InputError
from workflows.analyses import ANALYSES
from workflows.analyses.costs import Estimate, Machine
from workflows.case import Case
from workflows.intake.case_file import check_case
from workflows.intake.source import Source
from workflows.state.graph import steps_of
from workflows.state.staleness import changed_steps, to_redo
from workflows.sweeps.members import members, split, with_values
from workflows.sweeps.results import Member
from workflows.system.folder import Folder


@dataclass(frozen=True)
class Work:
    """All by folder within the results directory. `names` are the single `cases` and the `sweeps`.

    `estimates` are of the long steps that are still to be run, by folder and step.
    """

    names: list[str] = field(default_factory=list)
    cases: dict[str, Case] = field(default_factory=dict)
    sweeps: dict[str, list[Member]] = field(default_factory=dict)
    estimates: dict[tuple[str, str], Estimate] = field(default_factory=dict)


def member_folder(sweep: str, member: Member) -> str:
    return Folder(Path(sweep)).member(member.name).path.as_posix()


def reusable_outputs(folder: Folder) -> list[Path]:
    """Those that a case could also read as its input."""
    names = (name for analysis in ANALYSES for name in analysis.reusable)
    return [path.resolve() for path in (folder.sweep_table, *(folder.path / n for n in names))]


def load_work(cases: Sequence[str | Source], directory: Path, machine: Machine) -> Work:
    """Every single case is known to work. A sweep's members may yet fail."""
    work = Work()
    sources = (Source.named(case) if isinstance(case, str) else case for case in cases)
    for source in {source.path: source for source in sources}.values():
        if (name := source.name) in work.names:
            problem = f"shares the results folder {name} with another: rename it"
            raise InputError(str(source.path), problem)
        work.names.append(name)
        outputs = reusable_outputs(Folder(directory / name))
        with source.blamed():
            data, swept = split(source.read())
            if swept is None:
                work.cases[name] = check_case(data, source.path.parent, outputs)
                _rehearse(work, name, work.cases[name], directory, machine)
                continue
            work.sweeps[name] = [
                _member(work, Member(*named), data, source, directory, machine, outputs)
                for named in members(swept, source.path.parent, outputs).items()
            ]
            if all(member.refusal for member in work.sweeps[name]):
                first = work.sweeps[name][0].refusal
                raise InputError("sweep", f"has no member that can run. The first: {first}")
    return work


def _member(
    work: Work,
    member: Member,
    data: Mapping[Any, Any],
    source: Source,
    directory: Path,
    machine: Machine,
    outputs: list[Path],
) -> Member:
    """With its case, or the reason why there is none."""
    try:
        case = check_case(with_values(data, member.values), source.path.parent, outputs)
        if any(step.long for step in steps_of(case)):  # for its cost
            _rehearse(work, member_folder(source.name, member), case, directory, machine)
    except InputError as error:
        return replace(member, refusal=str(error))
    return replace(member, case=case)


def _rehearse(work: Work, place: str, case: Case, directory: Path, machine: Machine) -> None:
    for step in to_redo(case, changed_steps(Folder(directory / place), case)):
        if estimate := step.rehearse(case, machine):
            work.estimates[place, step.name] = estimate

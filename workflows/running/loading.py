"""Taking in the cases of a command. All input is checked before any result is touched."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from gasdynamics import InputError
from postprocess.parts import Results
from workflows import build, jet, off_design, steps, sweep
from workflows.analyses.nozzle.build import Resolved, section
from workflows.intake.bundled import locate
from workflows.intake.case_file import check_case, read_yaml
from workflows.system.folder import Folder, case_name, locked
from workflows.running.graph import ancestors
from workflows.running.precompile import announce_first_use
from workflows.analyses.costs import Machine, plan_jet
from workflows.running.work import Member, Work, member_folder


def load_work(arguments: Sequence[str], directory: Path, machine: Machine) -> Work:
    """Every single case is known to give a nozzle. A sweep's members may yet fail."""
    work = Work()
    for path in dict.fromkeys(locate(argument).absolute() for argument in arguments):
        name = case_name(path)
        if name in work.names:
            raise InputError(str(path), f"shares the results folder {name} with another: rename it")
        work.names.append(name)
        folder = Folder(directory / name)
        with _blaming(path):
            data, swept = sweep.split(read_yaml(path))
            if swept is None:
                work.cases[name] = check_case(data, path.parent, folder.tables)
                _try_out(work, name, work.cases[name], folder, machine)
            else:
                work.sweeps[name] = [
                    _member(work, Member(*named), data, path, directory, machine)
                    for named in sweep.members(swept, path.parent, folder.tables).items()
                ]
                if all(member.refusal for member in work.sweeps[name]):
                    first = work.sweeps[name][0].refusal
                    raise InputError("sweep", f"has no member that can run. The first: {first}")
    return work


def load_cases(arguments: Sequence[str], directory: Path) -> dict[str, Resolved]:
    """The single cases alone, by the name of their results folder."""
    return load_work(arguments, directory, Machine()).cases


def _member(
    work: Work, member: Member, data: Resolved, path: Path, directory: Path, machine: Machine
) -> Member:
    """With its case, or the reason why there is none."""
    place = member_folder(case_name(path), member)
    try:
        case = check_case(sweep.with_values(data, member.values), path.parent)
        if "jet" in case:  # for its cost
            _try_out(work, place, case, Folder(directory / place), machine)
    except InputError as error:
        return replace(member, refusal=str(error))
    return replace(member, case=case)


def _try_out(work: Work, name: str, case: Resolved, folder: Folder, machine: Machine) -> None:
    """Some input shows as bad only in use, so the quick steps that have changed are run here."""
    changed = set(folder.changed_steps(case))
    if "jet" in case:
        changed |= {"jet"} if changed & set(ancestors("jet", case)) else set()
    if not changed & {"design", "quasi_1d", "thruster", "jet"}:
        return
    announce_first_use()
    design = build.design(case) if "nozzle" in case else None
    if "quasi_1d" in case:
        off_design.quasi_1d_flow(case, design)
    if design and "thruster" in case:
        off_design.burn(case, design)
    if "jet" in changed:
        with section("jet"):
            work.jets[name] = plan_jet(jet.rehearsal(case, design), machine)


def design_case(argument: str, directory: Path) -> tuple[Folder, dict[str, Any]]:
    """Design one case. Results of a full run of the same case are left as they are."""
    path = locate(argument)
    folder = Folder(directory / case_name(path))
    with _blaming(path):
        data, swept = sweep.split(read_yaml(path))
        if swept is not None:
            raise InputError("sweep", "has many nozzles, and design makes one: use run")
        case = check_case(data, path.parent, folder.tables)
        if "nozzle" not in case:
            raise InputError("nozzle", "is missing, so there is nothing to design: use run")
        announce_first_use()
        nozzle = build.design(case)
    with locked([folder]):
        folder.update_settings(case)
        if not folder.design.exists():
            steps.store_design(folder, nozzle)
        if not folder.manifest.exists():
            steps.store_exports(folder, case, nozzle)
        if not folder.summary.exists():
            steps.store_summary(folder, Results(case, nozzle))
        return folder, folder.read_summary()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        key = error.key if error.key == str(path) else f"{path.name}: {error.key}"
        raise InputError(key, error.problem) from None

"""Taking in the cases of a command. All input is checked before any result is touched."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gasdynamics import InputError
from postprocess.results import Results
from workflows import build, off_design, steps
from workflows.build import Resolved
from workflows.bundled import locate
from workflows.case_file import load_case
from workflows.folder import Folder, case_name, locked


def load_cases(arguments: Sequence[str], directory: Path) -> dict[str, Resolved]:
    """Cases by the name of their results folder, each known to give a nozzle."""
    cases = {}
    for path in dict.fromkeys(locate(argument).absolute() for argument in arguments):
        name = case_name(path)
        if name in cases:
            raise InputError(str(path), f"shares the results folder {name} with another: rename it")
        with _blaming(path):
            cases[name] = load_case(path, Folder(directory / name).tables)
            _try_out(cases[name], Folder(directory / name))
    return cases


def _try_out(case: Resolved, folder: Folder) -> None:
    """Some input shows as bad only in use, so the quick steps that have changed are run here."""
    changed = set(folder.changed_steps(case))
    if not changed & {"design", "quasi_1d", "thruster"}:
        return
    design = build.design(case) if "nozzle" in case else None
    if "quasi_1d" in case:
        off_design.quasi_1d_flow(case, design)
    if design and "thruster" in case:
        off_design.burn(case, design)


def design_case(argument: str, directory: Path) -> tuple[Folder, dict[str, Any]]:
    """Design one case. Results of a full run of the same case are left as they are."""
    path = locate(argument)
    folder = Folder(directory / case_name(path))
    with _blaming(path):
        case = load_case(path, folder.tables)
        if "nozzle" not in case:
            raise InputError("nozzle", "is missing, so there is nothing to design: use run")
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

"""The three things that a program asks for."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics import InputError
from gasdynamics.storage import require_known_format
from throatline.apart import run_apart
from throatline.result import Result
from workflows.intake.case_file import typed_case
from workflows.intake.source import Source
from workflows.state.design_alone import design_into, designed
from workflows.state.graph import analyses_in, results_of, summary_of
from workflows.system.folder import Folder

Place = str | os.PathLike[str]
CaseLike = Place | Mapping[str, Any]


def run(
    case: CaseLike,
    output: Place = "results",
    *,
    name: str | None = None,
    cores: int | None = None,
    verbose: bool = False,
) -> Result:
    """Design, mesh, solve, check and report, as `throatline run` does, into `output`/`name`.

    `case` is a file, a bundled name, or a dict with a file's content. A dict's `name` is "case"
    unless given, and the files that it names are looked for in the working folder.

    Raises InputError for bad input, and RuntimeError if a step broke. A failed check raises
    nothing: see `passed`.
    """
    if cores is not None and cores < 1:
        raise InputError("cores", "must be 1 or more")
    source = _source(case, name)
    run_apart(source, Path(output), cores, verbose=verbose)
    return load(Path(output) / source.name)


def design(case: CaseLike, output: Place | None = None, *, name: str | None = None) -> Result:
    """The design alone, with no CFD. With an `output`, it writes what `throatline design` does."""
    source = _source(case, name)
    if output is not None:
        return load(design_into(source, Path(output)).path)
    resolved, parts = designed(source)
    return Result(source.name, None, summary_of(resolved, parts), results_of(resolved, parts))


def load(folder: Place) -> Result:
    """The results that a run or a design has left in a case's folder, such as results/engine."""
    stored = Folder(Path(folder).absolute())
    if not stored.summary.exists():
        inside = sorted(path.parent.name for path in stored.path.glob("*/summary.json"))
        advice = f"give one of the folders in it: {', '.join(inside)}" if inside else "run the case"
        raise InputError(str(folder), f"holds no finished results: {advice}")
    try:
        summary = stored.read_summary()
        require_known_format(summary.get("format_version"), stored.summary)
        if "members" in summary or stored.pruned.exists():
            return Result(stored.path.name, stored.path, summary, None)
        case = typed_case(summary["provenance"]["case"])
        parts = [one.load(case, stored) for one in analyses_in(case) if one.part.key in summary]
    except InputError:
        raise
    except (OSError, ValueError, KeyError) as error:
        raise InputError(str(folder), f"has a lost or damaged file: {error}") from None
    return Result(stored.path.name, stored.path, summary, results_of(case, parts))


def _source(case: CaseLike, name: str | None) -> Source:
    if name is not None and (not name or Path(name).name != name):
        raise InputError("name", "must be a plain name, with no folder in it")
    if isinstance(case, Mapping):
        return Source(Path.cwd() / f"{name or 'case'}.yaml", _plain(case))
    source = Source.named(os.fspath(case))
    if name is None:
        return source
    with source.blamed():
        return Source(source.path.with_name(f"{name}.yaml"), source.read())


def _plain(value: Any) -> Any:
    """As a file would give it."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(member) for member in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value

"""From a case as it was written to a checked one in SI units."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from gasdynamics import InputError
from gasdynamics.storage import require_known_format
from postprocess.published import PUBLICATIONS
from workflows.analyses import ANALYSES
from workflows.case import Case
from workflows.intake.schema import WholeCase, explained
from workflows.intake.yaml_file import read_yaml


def load_case(path: Path, outputs: Collection[Path] = ()) -> Case:
    """Raises InputError, naming the key at fault. The case may not read any of `outputs`."""
    return check_case(read_yaml(path), path.parent, outputs)


def check_case(data: Mapping[Any, Any], folder: Path, outputs: Collection[Path] = ()) -> Case:
    """`folder` is where the files that the case names are looked for."""
    case = typed_case(data)
    for name in case.files():
        require_no_output(name, folder, outputs)
    for analysis in ANALYSES:
        analysis.admit(case)
    present = [analysis for analysis in ANALYSES if analysis.is_in(case)]
    if present and not any(analysis.needs_chamber(case) for analysis in present):
        own = present[0].sections[0].key
        case.refuse(["chamber"], f"needs a nozzle, and a plain {own} has its own keys: remove it")
        if case.gas.fuel is not None:
            raise InputError("gas.fuel", "needs a chamber and a nozzle")
    else:
        case.require("chamber")
    case.resolve_conditions(folder)
    if not present:
        case.require(ANALYSES[0].sections[0].key)
    for analysis in present:
        analysis.resolve(case, folder)
    if case.published is not None and case.published not in PUBLICATIONS:
        raise InputError("published", f"must be one of {', '.join(PUBLICATIONS)}")
    return case


def typed_case(data: Mapping[Any, Any]) -> Case:
    """Each value read, and nothing more: enough for a case that has been resolved before."""
    version = str(data.get("format_version", 1))
    require_known_format(int(version) if version.isdecimal() else version, "format_version")
    try:
        return WholeCase.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the cause.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        first, *others = (explained(fault) for fault in faults[:10])
        raise InputError(first.key, "\n  ".join([first.problem, *map(str, others)])) from None


def require_no_output(name: str, folder: Path, outputs: Collection[Path]) -> None:
    if (folder / name).resolve() in outputs:
        raise InputError(name, "would be overwritten by this case's results: copy it elsewhere")

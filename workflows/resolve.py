"""A resolved case: plain data in SI units with every default filled in, which is itself a case."""

from pathlib import Path
from typing import Any

from gasdynamics import InputError
from gasdynamics.errors import require_one_of
from postprocess import Tolerances
from postprocess.publications import PUBLICATIONS
from workflows import build
from workflows.build import Resolved, section

_LOWEST, _HIGHEST = -610.0, 86_000.0  # the 1976 standard atmosphere's range, m


def resolve(case: Resolved, folder: Path) -> Resolved:
    """Complete what the schema read, and let each library refuse what it cannot use."""
    with section("ambient"):
        case["ambient"] = {"pressure": _ambient_pressure(case["ambient"])}
    nozzle = case["nozzle"]
    if nozzle["geometry"] == "planar":
        nozzle.setdefault("width", 1.0)
    elif "width" in nozzle:
        raise InputError("nozzle.width", "is for geometry: planar; remove it")
    build.design_arguments(case)
    build.mesh_sizes(case)
    build.solver_settings(case)
    with section("tolerances"):
        Tolerances(**case["tolerances"])
    if case.get("published", "rao-1958") not in PUBLICATIONS:
        raise InputError("published", f"must be one of {', '.join(PUBLICATIONS)}")
    return case


def _ambient_pressure(ambient: dict[str, Any]) -> float:
    if not ambient or require_one_of(**ambient) == "pressure":
        return float(ambient.get("pressure", 0.0))
    if not _LOWEST <= ambient["altitude"] <= _HIGHEST:
        raise InputError(
            "altitude",
            f"must lie between {_LOWEST:g} m and {_HIGHEST / 1e3:g} km, the range of the standard "
            "atmosphere; above it, give pressure: 0",
        )
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(ambient["altitude"]).P)

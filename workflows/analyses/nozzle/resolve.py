"""Which of a nozzle's keys go together, and their defaults."""

import math
from pathlib import Path

from gasdynamics import InputError
from gasdynamics.errors import require_above, require_one_of
from moc import Convergent, Throat
from moc.convergent import convergent_of
from workflows.analyses.nozzle import build
from workflows.analyses.nozzle.keys import ExportsSection, NozzleSection

_KEYS_OF_ONE_CONTOUR = {
    "half_angle": "cone",
    "corner_angle": "minimum-length",
    "design_mach": "truncated-ideal",
    "path": "file",
    "unit": "file",
    "points": "file",
    "join": "file",
    "columns": "file",
    "layer": "file",
    "exit_side": "file",
    "reading": "file",
    "start_angle": "parabola",
    "exit_angle": "parabola",
}
_INLET_KEYS = ("convergent_angle", "throat_length", "chamber_length", "l_star")
_INLET_DEFAULTS = {
    "upstream_arc": Throat.upstream_arc,
    "contraction_ratio": Convergent.contraction_ratio,
    "fillet": Convergent.fillet,
}


def resolve_nozzle(nozzle: NozzleSection, folder: Path) -> None:
    contour = nozzle.contour
    for key in nozzle.given(*_KEYS_OF_ONE_CONTOUR):
        if contour != (owner := _KEYS_OF_ONE_CONTOUR[key]):
            raise InputError(key, f"is for contour: {owner}, not {contour}")
    if nozzle.geometry != "planar":
        nozzle.refuse(["width"], "is for geometry: planar; remove it")
    elif nozzle.width is None:
        nozzle.width = 1.0
    if contour not in ("rao", "parabola"):
        nozzle.refuse(["design_pressure"], f"has no effect on contour: {contour}; remove it")
    sizes = list(nozzle.given("throat_diameter", *build.SIZES))
    if nozzle.throat_diameter is not None:
        require_one_of(**nozzle.choices("throat_diameter", *build.SIZES))
        require_above(0, throat_diameter=nozzle.throat_diameter)
        nozzle.throat_radius, nozzle.throat_diameter = nozzle.throat_diameter / 2, None
    if contour in ("file", "minimum-length"):
        if nozzle.downstream_arc:
            raise InputError("downstream_arc", f"has no place in contour: {contour}; remove it")
        nozzle.downstream_arc = None
    elif nozzle.downstream_arc is None:
        nozzle.downstream_arc = Throat.downstream_arc
    if contour == "file":
        require_one_of(**nozzle.choices("path", "points"))
        if nozzle.path:
            _read_wall(nozzle, folder / nozzle.path, sizes)
        if convergent_of(build.fitted(nozzle).wall):
            problem = "is set by the convergent in the wall's file: remove it"
            nozzle.refuse([*_INLET_DEFAULTS, *_INLET_KEYS], problem)
            return
    _complete_inlet(nozzle)


def _read_wall(nozzle: NozzleSection, path: Path, sizes: list[str]) -> None:
    """`sizes` are the keys by which the user has sized the nozzle."""
    wall = nozzle.read_wall(path, nozzle=True, sized=bool(sizes))
    nozzle.reading = "; ".join(wall.judged) or nozzle.reading
    if sizes and wall.has_unit:
        own = build.fitted(nozzle).wall.throat_radius
        if not math.isclose(nozzle.throat_radius or 0, own, rel_tol=1e-3) or len(sizes) > 1:
            problem = f"contradicts {path.name}, whose throat radius is {own:.6g} m: remove it"
            raise InputError(sizes[-1], problem)
        nozzle.throat_radius = None


def _complete_inlet(nozzle: NozzleSection) -> None:
    """Where the arcs leave no room for the user's convergent angle, a default gives way.

    The chamber widens if it may, then the fillet shrinks, and last the arc, which the flow feels.
    """
    given, angle = nozzle.given(*_INLET_DEFAULTS), nozzle.convergent_angle or 0
    arc, contraction, fillet = (_INLET_DEFAULTS | given).values()
    if 0 < angle < 90 and contraction > 1 and min(arc, fillet) >= 0:
        exponent, rise = build.geometry(nozzle).exponent, 1 - math.cos(math.radians(angle))
        room = (contraction ** (1 / exponent) - 1) / rise
        if arc + fillet > room and "contraction_ratio" not in given:
            needed = (1 + (arc + fillet) * rise) ** exponent
            contraction, room = min(math.ceil(100 * needed) / 100, 100.0), math.inf
        if arc + fillet > room and "fillet" not in given:
            fillet = max(0.0, math.floor(100 * (room - arc)) / 100)
        if arc + fillet > room > fillet and "upstream_arc" not in given:
            arc = math.floor(100 * (room - fillet)) / 100
    nozzle.upstream_arc, nozzle.contraction_ratio, nozzle.fillet = arc, contraction, fillet


def resolve_exports(exports: ExportsSection) -> None:
    require_above(0, thickness=exports.thickness)
    if exports.formats is None:
        exports.formats = ["dxf", "step", "stl", "xlsx", "su2", "cgns"]
        if exports.thickness is None:
            exports.formats.remove("stl")
    if "stl" in exports.formats and exports.thickness is None:
        raise InputError("thickness", "is missing: an STL solid needs a wall thickness")

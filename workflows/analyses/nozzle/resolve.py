"""The nozzle section of a resolved case: which keys go together, and their defaults."""

import math
from pathlib import Path
from typing import Any

from gasdynamics import InputError
from gasdynamics.errors import require_above, require_one_of
from moc import Convergent, Throat
from moc.convergent import convergent_of
from workflows import build
from workflows.case.attachments import attach_wall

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


def resolve_nozzle(nozzle: dict[str, Any], folder: Path) -> None:
    contour = nozzle["contour"]
    for key, owner in _KEYS_OF_ONE_CONTOUR.items():
        if key in nozzle and contour != owner:
            raise InputError(key, f"is for contour: {owner}, not {contour}")
    if nozzle["geometry"] == "planar":
        nozzle.setdefault("width", 1.0)
    elif "width" in nozzle:
        raise InputError("width", "is for geometry: planar; remove it")
    if "design_pressure" in nozzle and contour not in ("rao", "parabola"):
        raise InputError("design_pressure", f"has no effect on contour: {contour}; remove it")
    if "throat_diameter" in nozzle:
        require_one_of(**{key: nozzle.get(key) for key in ("throat_diameter", *build.SIZES)})
        require_above(0, throat_diameter=nozzle["throat_diameter"])
        nozzle["throat_radius"] = nozzle.pop("throat_diameter") / 2
    defaults = {
        "upstream_arc": Throat.upstream_arc,
        "contraction_ratio": Convergent.contraction_ratio,
        "fillet": Convergent.fillet,
    }
    if contour not in ("file", "minimum-length"):
        nozzle.setdefault("downstream_arc", Throat.downstream_arc)
    elif nozzle.pop("downstream_arc", 0):
        raise InputError("downstream_arc", f"has no place in contour: {contour}; remove it")
    if contour == "file":
        if require_one_of(path=nozzle.get("path"), points=nozzle.get("points")) == "path":
            attach_wall(nozzle, folder)
        if convergent_of(build.given_wall(nozzle)):
            for key in sorted({*defaults, *_INLET_KEYS} & set(nozzle)):
                raise InputError(key, "is set by the convergent in the wall's file: remove it")
            return
    _give_way(defaults, nozzle)
    for key, value in defaults.items():
        nozzle.setdefault(key, value)


def _give_way(defaults: dict[str, float], nozzle: dict[str, Any]) -> None:
    """Where the arcs leave no room for the user's convergent angle, a default makes room.

    The chamber widens if it may, then the fillet shrinks, and last the arc, which the flow feels.
    """
    angle = nozzle.get("convergent_angle", 0)
    arc, contraction, fillet = (nozzle.get(key, value) for key, value in defaults.items())
    if not (0 < angle < 90 and contraction > 1 and min(arc, fillet) >= 0):
        return
    exponent, rise = build.geometry(nozzle).exponent, 1 - math.cos(math.radians(angle))
    room = (contraction ** (1 / exponent) - 1) / rise
    if arc + fillet <= room:
        return
    if "contraction_ratio" not in nozzle:
        needed = (1 + (arc + fillet) * rise) ** exponent
        defaults["contraction_ratio"] = min(math.ceil(100 * needed) / 100, 100)
        return
    if "fillet" not in nozzle:
        fillet = defaults["fillet"] = max(0, math.floor(100 * (room - arc)) / 100)
    if arc + fillet > room > fillet:
        defaults["upstream_arc"] = math.floor(100 * (room - fillet)) / 100

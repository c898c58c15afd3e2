"""Published values that lie along a curve, with ours beside them, for the validation page."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moc import Design
from postprocess.publication import Shown, read_columns


class Curve(NamedTuple):
    """Ours may be known at more places than the published points."""

    name: str
    x: ArrayLike
    published: ArrayLike
    computed_x: ArrayLike
    computed: ArrayLike


class Series(NamedTuple):
    x_title: str
    y_title: str
    curves: list[Curve]
    log_x: bool = False


class _Family(NamedTuple):
    """`pattern` finds its members by their names, with the place `x` and perhaps a `curve`."""

    pattern: str
    x_title: str
    y_title: str
    log_x: bool = False


_X, _INFLECTION = r"(?P<x>-?[\d.]+(?:e\+\d+)?)", "(?P<curve>.*), Mach {}: inflection"
_FAMILIES = (
    *(
        _Family(f"{_INFLECTION.format(_X)} {key}$", "exit Mach number", f"inflection's {title}")
        for key, title in (
            ("angle_deg", "angle (deg)"),
            ("x", "x (throat radii)"),
            ("r", "r (throat radii)"),
            ("mach", "Mach number"),
        )
    ),
    _Family(f"at a Reynolds number of {_X}", "Reynolds number", "discharge coefficient", True),
    _Family(f"radius {_X} in: H2O", "throat radius (in)", "H2O at the exit, by mass", True),
    _Family(f"radius {_X} in: OH", "throat radius (in)", "OH at the exit, by mass", True),
    _Family(f"Mach 5, wall at {_X} times", "wall over edge temperature", "friction at Mach 5"),
    _Family(f"p / p0 at z / L = {_X}", "z / L", "wall over chamber pressure"),
    _Family(f"heat flux at z / L = {_X}", "z / L", "heat flux (kW/m²)"),
    _Family(f"p / p0 at x / l = {_X}", "x / l", "wall over chamber pressure"),
    _Family(f"u / U at {_X} diameters", "x / D", "velocity on the axis / U"),
)


def series_among(rows: Iterable[Shown]) -> list[Series]:
    """Those that a case's comparisons make up, checked or only shown."""
    rows, found = list(rows), []
    for family in _FAMILIES:
        points: dict[str, list[tuple[float, float, float]]] = {}
        for name, published, computed in rows:
            if match := re.search(family.pattern, name):
                curve = match.groupdict().get("curve", "")
                points.setdefault(curve, []).append((float(match["x"]), published, computed))
        columns = {name: np.array(sorted(some), float).T for name, some in points.items()}
        curves = [Curve(n, x, theirs, x, ours) for n, (x, theirs, ours) in columns.items()]
        if sum(map(len, points.values())) > 1:
            found.append(Series(family.x_title, family.y_title, curves, family.log_x))
    return found


def wall_series(design: Design, table_name: str) -> list[Series]:
    """Every row of a published wall, in throat radii."""
    table, wall, flow = read_columns(table_name), design.wall, design.flow.wall
    x = flow.x[flow.x >= 0]
    ours = {
        "r": ("wall radius (throat radii)", wall.radius_at(x) / wall.throat_radius),
        "mach": ("wall Mach number", flow.mach[flow.x >= 0]),
        "angle_deg": ("wall angle (deg)", np.degrees(wall.angle_at(x))),
    }
    along = x / wall.throat_radius
    return [
        Series("x (throat radii)", title, [Curve("", table["x"], table[key], along, values)])
        for key, (title, values) in ours.items()
    ]

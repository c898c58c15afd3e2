"""A wall from a table: one half or both, along the first column or the second."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows import units
from workflows.tables.columns.headings import Quantity
from workflows.tables.order import TurnsBack, rising_order
from workflows.tables.outline import (
    COARSEST_ROUNDING,
    STEEPEST_MEAN_SLOPE,
    Outline,
    first_difference,
    mean_slope,
)
from workflows.tables.rounding import roundings
from workflows.tables.table import Column, Table, read_table
from workflows.tables.unit_names import scale_of

AXIAL = ("x", "z", "axial", "position", "distance", "location", "length", "station", "axis", "pos")
_RADII = ("r", "radius", "y", "radial", "half height", "half width", "rad", "radii")
_DIAMETERS = ("diameter", "d", "dia", "diam", "ø", "bore", "full height")
_HEIGHTS = ("height", "h")
_THROAT_RADII = re.compile(r"(over[ _])?r_?(t|th|\*|throat)|throat[ -]radi(i|us)|-", re.IGNORECASE)
_ZERO = 1e-12  # of the wall's size: what is left of cos 90° and the like


def table_wall(
    path: Path, columns: Mapping[str, Any], unit: str | None, *, sized: bool, planar: bool
) -> Outline:
    """`sized` says that the case has a size to scale the wall to, should it have no unit."""
    radial = (*_RADII, *_DIAMETERS, *_HEIGHTS, "z")
    table = read_table(
        path,
        Quantity(AXIAL, units.LENGTH, columns.get("x")),
        Quantity(radial, units.LENGTH, columns.get("r", columns.get("diameter"))),
    )
    scales = _scales(path, table, unit, sized)
    per_x, per_r = scales or (1.0, 1.0)
    share, judged = _share_of_radius(path, table.second, columns, planar)
    size = max(np.abs(table.first.values).max() * per_x, np.abs(table.second.values).max() * per_r)
    x, r = _scaled(table.first, per_x, size), _scaled(table.second, per_r * share, size)
    may_swap = not columns and (not table.headed or {x.name, r.name} <= set("xyz"))
    swapped = _along_second(path, table, x, r) if may_swap else None
    try:
        outline = _outline(path, table, x, r)
        if swapped and mean_slope(outline.x, outline.r) > STEEPEST_MEAN_SLOPE:
            outline = swapped
    except InputError:
        if not swapped:
            raise
        outline = swapped
    return outline._replace(has_unit=scales is not None, judged=judged + outline.judged)


def _scales(path: Path, table: Table, unit: str | None, sized: bool) -> tuple[float, float] | None:
    """Metres for each unit of the two columns, if they have units."""
    both = table.first, table.second
    shared = unit or table.first.unit or table.second.unit
    if table.stated_unit and not any(column.unit for column in both) and (unit or not sized):
        shared = table.stated_unit
    named = [column.unit or shared for column in both]
    if all(name is None or _THROAT_RADII.fullmatch(name) for name in named):
        return None
    per_x, per_r = (
        scale_of(path, column.name, name, unit, units.LENGTH)
        for column, name in zip(both, named, strict=True)
    )
    return per_x, per_r


def _share_of_radius(
    path: Path, column: Column, columns: Mapping[str, Any], planar: bool
) -> tuple[float, tuple[str, ...]]:
    if "r" in columns and column.name in _DIAMETERS:
        raise InputError(
            "columns",
            f"gives r a column that is headed {column.name}: write diameter in place of r",
        )
    if "diameter" in columns or column.name in _DIAMETERS:
        return 0.5, ()
    if "r" in columns or column.name not in _HEIGHTS or (column.values < 0).any():
        return 1.0, ()
    if planar:
        raise InputError(
            "columns",
            f"is missing, and the {column.name} in {path.name} could be the half or the whole: add "
            f"columns: {{r: {column.name}}} for the half, or {{diameter: {column.name}}}",
        )
    return 1.0, (f"the column {column.name} is taken for the radius, not the diameter",)


def _scaled(column: Column, scale: float, size: float) -> Column:
    zero = np.abs(column.values * scale) <= _ZERO * size
    return column._replace(
        values=np.where(zero, 0.0, column.values * scale),
        digits=column.digits * scale,
        figures=np.where(zero, 0, column.figures),
    )


def _along_second(path: Path, table: Table, first: Column, second: Column) -> Outline | None:
    """The wall with its axis in the second column, if that gives one that is long and not steep."""
    try:
        outline = _outline(path, table, second, first)
    except InputError:
        return None
    judged = ("the axis is taken to be the second of the two columns", *outline.judged)
    return outline._replace(judged=judged) if mean_slope(outline.x, outline.r) < 1 else None


def _outline(path: Path, table: Table, x: Column, r: Column) -> Outline:
    on_axis = r.values == 0
    # An outline of the gas is closed by its two end faces, which reach the axis.
    along = np.sort(x.values[~on_axis])
    stray = on_axis & ~np.isin(x.values, np.r_[along[:1], along[-1:]])
    sides = [side for side in (r.values > 0, r.values < 0) if side.any()]
    stray |= on_axis.all() or np.any([side & (side.sum() < 2) for side in sides], axis=0)
    if stray.any():
        line = table.lines[np.argmax(stray)]
        raise InputError(
            str(path), f"line {line}: the radius must be above 0, or below it all along"
        )
    upper, *lower = (_half(path, table, x, r, side) for side in sides)
    for other in lower:
        slack = max(1e-7 * np.ptp(upper.x), *(a.max() for h in (upper, other) for a in h[2:4]))
        at = first_difference(np.c_[upper.x, upper.r], np.c_[other.x, other.r], 1.01 * slack)
        if at is not None:
            line = table.lines[np.argmax(x.values == at)]
            raise InputError(
                str(path),
                f"line {line}: the walls above and below the axis differ here, and a nozzle must "
                "be symmetric: correct the point, or give one wall only",
            )
    return upper


def _half(path: Path, table: Table, x: Column, r: Column, rows: Array) -> Outline:
    x, r = (Column(c.name, c.unit, c.values[rows], c.digits[rows], c.figures[rows]) for c in (x, r))
    radii = np.abs(r.values)
    x_rounding, rounding = np.minimum(roundings(x, r), COARSEST_ROUNDING * radii.min())
    try:
        keep = rising_order(x.values, radii, x_rounding, rounding)
    except TurnsBack as error:
        written = table.first.values[rows]
        raise error.explained(path, x.name, written, table.lines[rows]) from None
    if len(keep) < 2:
        raise InputError(str(path), "needs two or more rows that differ")
    return Outline(x.values[keep], radii[keep], x_rounding[keep], rounding[keep])

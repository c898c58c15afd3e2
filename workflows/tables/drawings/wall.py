"""A wall from a DXF drawing."""

from pathlib import Path

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows import units
from workflows.tables.drawings.axes import Axis, possible_axes
from workflows.tables.drawings.bore import Half, NoWall, WrongAxis, find_bore
from workflows.tables.drawings.chains import facets, sampled
from workflows.tables.drawings.dxf import Drawing, read_drawing
from workflows.tables.drawings.exit_end import exit_end
from workflows.tables.outline import COARSEST_ROUNDING, Outline
from workflows.tables.unit_names import known_unit, scale_of

_FINEST_ROUNDING = 1e-8  # of the throat's radius
_LARGEST_THROAT = 2.0  # in metres: a drawing that claims more has the wrong unit in its header


def drawn_wall(
    path: Path, layer: str | None, unit: str | None, exit_side: str | None, *, nozzle: bool
) -> Outline:
    drawing = read_drawing(path, layer)
    axis, half = _axis_and_wall(path, drawing, nozzle)
    x, r = sampled(half.wall).T
    way = _way_of_flow(path, axis, half, exit_side, nozzle)
    rounding = max(_FINEST_ROUNDING * half.throat, 2 * half.wall.largest_gap, _digit(axis, half))
    unit = _unit(path, drawing.unit, unit, half.throat)
    scale = scale_of(path, "x", unit, None, units.LENGTH)
    uniform = np.full(len(x), rounding * scale)
    judged = f"the drawing's axis is taken to be {axis}, with the exit at the {axis.ends[way > 0]}"
    x, r = way * x[::way] * scale, r[::way] * scale
    return Outline(x, r, uniform, uniform, unit is not None, (judged,))


def _axis_and_wall(path: Path, drawing: Drawing, nozzle: bool) -> tuple[Axis, Half]:
    reasons = []
    for axis in possible_axes(drawing):
        try:
            return axis, find_bore(drawing.curves, axis, nozzle=nozzle)
        except WrongAxis as error:
            reasons += [f"with the axis at {axis}, {error}"] * (axis.shown_by != "symmetry")
        except NoWall as error:
            reasons = [f"with the axis at {axis}, {error}"]
            break
    raise InputError(
        str(path),
        f"shows no one wall: {reasons[0]}. Draw the axis as a centre line, and the wetted wall "
        f"unbroken on a layer of its own, named by layer (it has {', '.join(drawing.layers[:20])})",
    )


def _way_of_flow(path: Path, axis: Axis, half: Half, exit_side: str | None, nozzle: bool) -> int:
    level_axis = "right" in axis.ends
    if exit_side in axis.ends:
        return 1 if exit_side == axis.ends[1] else -1
    choice = f"give {' or '.join(axis.ends)}"
    if exit_side:
        raise InputError("exit_side", f"does not suit {path.name}, whose axis is {axis}: {choice}")
    way = exit_end(*half.wall.points.T, level_axis=level_axis) if nozzle else int(level_axis)
    # Seen from a wrong axis, the far wall of a bell looks like a bell that points the other way.
    if not way or (way < 0 and half.others and not axis.shown_by):
        raise InputError(
            "exit_side",
            f"is missing, and {path.name}, with its axis at {axis}, does not show which end is "
            f"the exit: {choice}",
        )
    return way


def _digit(axis: Axis, half: Half) -> float:
    """The last digit of points that stand for a curve, which may have come from a table."""
    pieces = half.wall.pieces
    vertices = [piece[0] for piece, facet in zip(pieces, facets(pieces), strict=True) if facet]
    if not vertices:
        return 0.0
    drawn: Array = axis.drawn(np.array(vertices) * [1, half.side])
    for digit in 10.0 ** -np.arange(9):
        if np.abs(drawn / digit - np.round(drawn / digit)).max() < 1e-4:
            return min(float(digit), COARSEST_ROUNDING * half.throat)
    return 0.0


def _unit(path: Path, declared: str | None, given: str | None, throat: float) -> str | None:
    """Scripts leave a header at metres whatever they draw in, so that claim is a weak one."""
    if declared == "m" and not given and throat > _LARGEST_THROAT:
        raise InputError(
            "unit",
            f"is missing, and {path.name} says metres, which makes a throat radius of "
            f"{throat:.4g} m: add the unit that it was drawn in, as unit: mm",
        )
    if given and declared not in (None, "m", known_unit(given)):
        raise InputError(
            "unit",
            f"is {given}, but {path.name} says {declared}: remove it, or correct the drawing's "
            "units ($INSUNITS)",
        )
    return given or declared

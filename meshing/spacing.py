"""Where the grid lines go. One smooth map serves every level, so that the levels are nested."""

import numpy as np
import scipy

from gasdynamics import Wall
from gasdynamics.arrays import Array

# Cell height on the axis over that at the wall. Little of a round nozzle's flow is near its axis.
WALL_CLUSTERING = {"axisymmetric": 6.0, "planar": 3.0}

_TURN_OF_ARC = 0.5  # radians of wall turning that count as the throat arc
_LEVELLING = 0.6
_GROWTH = 0.6  # of the cell size with distance from the arc


def axial_stations(wall: Wall, cells: int) -> Array:
    """Node positions: closest on the arc after the throat, widening smoothly to both sides."""
    radius = wall.throat_radius
    arc = _arc_length(wall) / radius
    start, end = wall.x[0] / radius, wall.length / radius
    x = np.sinh(np.linspace(np.arcsinh(start / 0.01), np.arcsinh(end / 0.01), 4001)) * 0.01
    offset = x - arc / 2
    # Far downstream the flow changes over lengths that grow more slowly than x does.
    reach = np.abs(offset) / (1 + np.maximum(offset, 0) / max(1, end / 6)) ** _LEVELLING
    size = np.hypot(0.02 + 0.5 * arc, _GROWTH * reach)
    count = scipy.integrate.cumulative_trapezoid(1 / size, x, initial=0)
    marks = np.linspace(0, count[-1], cells + 1)
    if start < 0 and wall.sharp_throat:
        # A corner in the throat needs a grid line, on every level if the cells allow.
        throat = np.interp(0, x, count)
        node = round(cells * np.clip(round(8 * throat / count[-1]), 1, 7) / 8)
        marks = np.interp(np.arange(cells + 1), [0, node, cells], [0, throat, count[-1]])
    stations = radius * np.interp(marks, count, x)
    stations[[0, -1]] = wall.x[[0, -1]]
    return stations


def _arc_length(wall: Wall) -> float:
    """How far the wall runs from the throat before it has done most of its turning."""
    x, angle = wall.x[wall.x >= 0], wall.angle[wall.x >= 0]
    turned = angle >= min(_TURN_OF_ARC, 0.7 * angle.max())
    return float(min(x[np.argmax(turned)], wall.throat_radius))

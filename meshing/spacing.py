"""Where the grid lines go. One smooth map serves every level, so that the levels are nested."""

import numpy as np

from gasdynamics import Wall
from gasdynamics.arrays import Array, running_integral
from gasdynamics.throat_shape import throat_start

# Cell height on the axis over that at the wall. Little of a round nozzle's flow is near its axis.
WALL_CLUSTERING = {"axisymmetric": 6.0, "planar": 3.0}

_TURN_OF_ARC = 0.5  # radians of wall turning that count as the throat arc
_AT_A_CORNER = 0.02  # the cell size there, in the measure of an arc's half-length
_LEAST_CORNER = np.radians(1)
_MOST_CORNERS = 3
_SHOULDER = 1.3  # throat radii
_LEVELLING = 0.6
_FOR_A_SHOCK = 10.0  # in the measure of the cell sizes, by which a whole nozzle counts about 20
_GROWTH = 0.6  # of the cell size with distance from the arc


def axial_stations(wall: Wall, cells: int, *, shocked: bool = False) -> Array:
    """Node positions: closest on the arcs of the throat, widening smoothly to both sides.

    A `shocked` divergent gets more, evenly spread, since the shock may stand anywhere.
    """
    radius = wall.throat_radius
    wall = wall.scaled(1 / radius)
    start, end = wall.x[0], wall.length
    entrance, corners = throat_start(wall), _corners(wall)
    # A corner ahead of the throat can be where the flow chokes.
    shoulders = corners[(corners < entrance) & (wall.radius_at(corners) < _SHOULDER)]
    x = np.unique(
        np.clip([_crowded(start, end, at) for at in {0.0, entrance, *shoulders}], start, end)
    )
    arc = _turning_length(wall.x[wall.x >= 0], wall.angle[wall.x >= 0])
    offset = x - arc / 2
    # Far downstream the flow changes over lengths that grow more slowly than x does.
    reach = np.abs(offset) / (1 + np.maximum(offset, 0) / max(1, end / 6)) ** _LEVELLING
    size = np.hypot(_AT_A_CORNER + 0.5 * arc, _GROWTH * reach)
    if start < entrance:
        before = wall.x <= entrance
        arc = _turning_length(entrance - wall.x[before][::-1], -wall.arriving_angle[before][::-1])
        size = np.minimum(size, np.hypot(_AT_A_CORNER + 0.5 * arc, _GROWTH * (x - entrance)))
    for shoulder in shoulders:
        size = np.minimum(size, np.hypot(_AT_A_CORNER, _GROWTH * (x - shoulder)))
    if shocked:
        size = 1 / (1 / size + _FOR_A_SHOCK / end * (1 + np.tanh(10 * x / end)) / 2)
    count = running_integral(1 / size, x)
    fixed = np.r_[start, corners, end]
    counts = np.asarray(np.interp(fixed, x, count))
    nodes = np.round(cells * _in_sixteenths(counts[1:-1] / count[-1])).astype(int)
    stations = np.interp(np.interp(np.arange(cells + 1), nodes, counts), count, x)
    stations[nodes] = fixed
    return radius * stations


def _crowded(start: float, end: float, centre: float) -> Array:
    first, last = np.arcsinh((np.array([start, end]) - centre) / 0.01)
    return centre + 0.01 * np.sinh(np.linspace(first, last, 4001))


def _turning_length(distance: Array, angle: Array) -> float:
    """How far the wall runs from the throat before it has done most of its turning."""
    turned = angle >= min(_TURN_OF_ARC, 0.7 * angle.max())
    return float(min(distance[np.argmax(turned)], 1))


def _corners(wall: Wall) -> Array:
    """Where the sharpest outward corners are. Each needs a grid line."""
    turn = (wall.angle - wall.arriving_angle)[1:-1]
    sharpest = np.argsort(-turn)[:_MOST_CORNERS]
    return np.sort(wall.x[1:-1][sharpest[turn[sharpest] > _LEAST_CORNER]])


def _in_sixteenths(shares: Array) -> Array:
    """Rising shares of the cells, from 0 to 1, rounded so that each is a line of every level."""
    order = np.arange(len(shares))
    spare = np.maximum.accumulate(np.round(16 * shares) - order)  # so that no two meet
    return np.r_[0, order + np.clip(spare, 1, 16 - len(shares)), 16] / 16

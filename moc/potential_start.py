"""The first characteristic of a net that starts from the potential flow.

A C- takes one quantity from that flow, and its own relation gives the other, so that the line is
exact data for the net. At the wall the quantity is v - t, which the C+ carry across it unchanged by
a fan that the grid has smeared. Toward the axis, where errors would focus, it becomes the angle t.
"""

import numpy as np

from gasdynamics import Wall
from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise, routine
from moc.choking import ChokedFlow, mean_arc
from moc.lines import mass_across
from moc.march import OutOfRangeError, place_on, wall_path
from moc.medium import Medium, mach_angle, turn_at_speed
from moc.points import COLUMNS, TURN, Point, source_rate, write

# Behind a tight arc the line from the throat runs far into fast flow, which characteristics resolve
# better than a grid. So the net starts with the line that reaches the axis at this turn, Mach 1.2.
_AXIS_TURN = np.radians(4)
_SCOUTING_POINTS = 30
_MASS_TOLERANCE = 1e-7
_LARGEST_CORRECTION = 0.25


def potential_line(medium: Medium, flow: ChokedFlow, convergent: Wall, points: int) -> Array:
    """A C- from the convergent's wall, at or before its end, that passes the choked mass flow.

    That is the solution's most accurate figure, so v - t is scaled to it: by under 1 % on an arc.
    """
    crowding = 1 / (1 + 5 * mean_arc(convergent))

    def line(x: float, angle: float, count: int, scale: float = 1.0) -> Array:
        depth = np.linspace(0, 1, count)
        radii = convergent.radius_at(x) * (1 - depth) * (1 + crowding * 0.9 * depth)
        return _characteristic(medium, flow, x, angle, radii, scale)

    def early(x: float, angle: float) -> bool:
        foot = line(x, angle, _SCOUTING_POINTS)[-1]
        return not foot[TURN] > _AXIS_TURN

    start = 0.0, 0.0
    if not early(*start):
        back = max(convergent.x[0], -1.0)
        path = wall_path(convergent, back, float(convergent.angle_at(back)), end_angle=0.0)
        low, high = 0.0, len(path) - 1.0
        for _ in range(18):
            middle = 0.5 * (low + high)
            low, high = (
                (middle, high) if early(*place_on(convergent, path, middle)) else (low, middle)
            )
        start = place_on(convergent, path, high)

    def surplus(scale: float) -> float:
        passed = mass_across(medium, line(*start, points, scale))[-1]
        return float(passed - flow.discharge_coefficient)

    scale, miss = 1.0, surplus(1.0)
    slope = (surplus(1.01) - miss) / 0.01
    for _ in range(20):
        if abs(miss) < _MASS_TOLERANCE:
            return line(*start, points, scale)
        scale -= miss / slope
        if not abs(scale - 1) < _LARGEST_CORRECTION:
            break
        miss = surplus(scale)
    raise OutOfRangeError("no characteristic from this convergent passes its choked mass flow")


@pointwise
def _cubic_weights(nodes: Array, at: float, weights: Array) -> int:
    """Lagrange's, on the four nodes nearest to `at`. Returns the index of the first."""
    first = 0
    while first < len(nodes) - 4 and nodes[first + 2] < at:
        first += 1
    for k in range(4):
        weights[k] = 1.0
        for other in range(4):
            if other != k:
                weights[k] *= (at - nodes[first + other]) / (
                    nodes[first + k] - nodes[first + other]
                )
    return first


@routine
def _sample(medium: Medium, flow: ChokedFlow, x: float, r: float) -> tuple[float, float]:
    """v - t and t in the potential flow. The first is NaN where that is subsonic."""
    along, across = np.empty(4), np.empty(4)
    i, radius, speed, angle = _cubic_weights(flow.x, x, along), 0.0, 0.0, 0.0
    for k in range(4):
        radius += along[k] * flow.radii[i + k]
    j = _cubic_weights(flow.heights, min(r / radius, 1.0), across)
    for k in range(4):
        for n in range(4):
            speed += along[k] * across[n] * flow.speed[i + k, j + n]
            angle += along[k] * across[n] * flow.angle[i + k, j + n]
    return turn_at_speed(medium, speed) - angle, angle


@kernel
def _characteristic(
    medium: Medium, flow: ChokedFlow, wall_x: float, wall_angle: float, radii: Array, scale: float
) -> Array:
    """From the wall to the axis. One that runs out of the grid ends with an infinite turn."""
    line = np.empty((len(radii), COLUMNS))
    turn = scale * _sample(medium, flow, wall_x, radii[0])[0] + wall_angle
    last = Point(wall_x, radii[0], wall_angle, turn, mach_angle(medium, turn), 0.0, -1.0)
    write(line, 0, last)
    for index in range(1, len(radii)):
        r, x, angle, mu = radii[index], last.x, last.angle, last.mach_angle
        for _ in range(6):
            down = 0.5 * (last.angle - last.mach_angle + angle - mu)
            along = (r - last.r) / np.sin(down)
            x = last.x + along * np.cos(down)
            if x > flow.x[-1]:
                write(line, index, Point(np.inf, np.inf, np.inf, np.inf, np.inf, 0.0, np.nan))
                return line[: index + 1]
            gain = along * source_rate(medium, last, r, angle, mu)
            known = last.turn + last.angle * (1 + gain)
            carried, direction = _sample(medium, flow, x, r)
            share = (r / radii[0]) ** 2
            angle = share * (known - scale * carried) + (1 - share) * direction
            angle /= 1 + share * (1 - gain)
            turn = known + angle * (gain - 1)
            mu = mach_angle(medium, turn)
        last = Point(x, r, angle, turn, mu, 0.0, -r)
        write(line, index, last)
    return line

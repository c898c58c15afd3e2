"""The flow through a given wall: C- lines marched from it, one after another."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gasdynamics import Wall
from gasdynamics.arrays import Array
from gasdynamics.roots import root_between
from moc.expansion import Expansion, OutOfRangeError
from moc.lines import line_from_wall, states_along
from moc.net import Net
from moc.points import ANGLE, MACH_ANGLE, TURN, R, X

_STEP = 0.012  # along the wall, over its radius and the cotangent of the Mach angle
_FEWEST_STEPS = 60
_MOST_LINES = 20_000


def analyse(expansion: Expansion, wall: Wall, arc_lines: list[Array]) -> Net:
    """Continue `arc_lines`, which end on `wall`, to its lip. The wall is in throat radii."""
    lines = list(arc_lines)
    path = _path(wall, lines[-1][0])
    place, end = 0.0, len(path) - 1
    # Each step stops at whichever comes first: a set turn of the wall, or a set distance.
    turned = np.r_[0, np.cumsum(np.abs(np.diff(path[:, 2])))]
    index = np.arange(len(path))
    while place < end:
        if len(lines) > _MOST_LINES:
            raise OutOfRangeError("the wall is too long or too wavy for the net")
        last = lines[-1][0]
        reach = _STEP * last[R] * max(1, 0.5 / np.tan(last[MACH_ANGLE]))
        reach = min(reach, wall.length / _FEWEST_STEPS) / expansion.refinement
        turn = min(expansion.angle_step, 1e-7 + 0.25 * last[TURN] / expansion.refinement)
        by_distance = np.interp(last[X] + reach, path[:, 0], index)
        by_turn = np.interp(np.interp(place, index, turned) + turn, turned, index)
        place = float(min(by_distance, by_turn))
        x, angle = (float(np.interp(place, index, path[:, column])) for column in (0, 2))
        if place < end and path[int(place), 0] < x:  # not within a corner's fan
            angle = float(wall.angle_at(x))
        if wall.length - x < 0.2 * (x - last[X]):
            place, x, angle = end, wall.length, path[-1, 2]
        lines.append(_next_line(expansion, lines[-1], wall, x, angle))
    return _closed(Net(expansion, lines, len(arc_lines), shape=wall))


def cut(net: Net, wall: Wall, excess: Callable[[Array], float]) -> Net:
    """The net up to the place on `wall` where the `excess` of the wall point is zero."""
    past = next((k for k, point in enumerate(net.wall) if excess(point) >= 0), None)
    if past is None:
        raise OutOfRangeError("the whole contour falls short of it")
    if past <= net.arc_lines:
        raise OutOfRangeError("the nozzle would end on the throat arc")
    previous = net.lines[past - 2]  # not the very last, which could leave a sliver of a strip

    def line_at(x: float) -> Array:
        return _next_line(net.expansion, previous, wall, x, float(wall.angle_at(x)), x)

    low, high = previous[0, X], net.wall[min(past + 1, len(net.wall) - 1), X]
    if excess(line_at(high)[0]) > 0:
        high = root_between(
            lambda x: excess(line_at(x)[0]), low + 1e-3 * (high - low), high, tolerance=1e-12
        )
    lines = [*net.lines[: past - 1], line_at(high)]
    shape = wall.between(0, high)
    return _closed(Net(net.expansion, lines, net.arc_lines, net.boundary, shape=shape))


def _path(wall: Wall, start: Array) -> Array:
    """Rows of x, r and angle from the point `start` on, with two rows at a corner."""
    nodes = np.r_[start[X], wall.x[wall.x > start[X] + 1e-9]]
    x = np.interp(np.arange(0, len(nodes) - 0.99, 1 / 8), np.arange(len(nodes)), nodes)
    arriving, leaving = wall.angle_at(np.nextafter(x, -np.inf)), wall.angle_at(x)
    arriving[0], leaving[-1] = start[ANGLE], arriving[-1]
    return np.c_[np.repeat(x, 2), np.repeat(wall.radius_at(x), 2), np.c_[arriving, leaving].ravel()]


def _next_line(
    expansion: Expansion, previous: Array, wall: Wall, x: float, angle: float, limit: float = 0.0
) -> Array:
    r = float(wall.radius_at(x))
    line = line_from_wall(expansion.medium, previous, x, r, float(angle), limit or wall.length)
    if line is None or (len(line) < 2 and x < (limit or wall.length)):
        raise OutOfRangeError(
            f"at {x:.3g} throat radii from the throat the flow along the wall is no longer "
            "supersonic, or has expanded to vacuum"
        )
    return line


def _closed(net: Net) -> Net:
    """With the thrust from the exit plane's momentum, where a shock-free net spans that plane."""
    section = net.sections(np.array([net.length]))[0]
    if net.shock is not None or section[0, R] > 0:
        return net
    medium = net.expansion.medium
    speed, density, pressure = states_along(medium, section)
    push = pressure + density * (speed * np.cos(section[:, ANGLE])) ** 2
    thrust = float(np.trapezoid(push, section[:, R] ** (1 + medium.axisymmetric)))
    return replace(net, surface_thrust=thrust)

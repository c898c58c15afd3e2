"""The flow through a given wall: C- lines marched from it, one after another."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gasdynamics import Wall
from gasdynamics.arrays import Array
from gasdynamics.roots import root_between
from moc.expansion import Expansion, OutOfRangeError
from moc.lines import states_along
from moc.march import SubsonicError, march, next_line
from moc.net import Net
from moc.points import ANGLE, COLUMNS, MACH_ANGLE, SHOCKED, TURN, R, X

_FEWEST_STEPS = 60


def analyse(expansion: Expansion, wall: Wall, arc_lines: list[Array]) -> Net:
    """Continue `arc_lines`, which end on `wall`, to its lip. The wall is in throat radii."""
    medium, lines, longest = expansion.medium, list(arc_lines), wall.length / _FEWEST_STEPS
    marching = march(
        medium, wall, lines[-1], expansion.refinement, longest_step=longest, x_limit=wall.length
    )
    try:
        for line in marching:
            lines.append(line)
    except SubsonicError:
        stop = float(lines[-1][0, X])
        lines += _one_dimensional_lines(expansion, wall, stop)
        return Net(expansion, lines, len(arc_lines), shape=wall, stop=stop)
    return _closed(Net(expansion, lines, len(arc_lines), shape=wall))


def _one_dimensional_lines(expansion: Expansion, wall: Wall, start: float) -> list[Array]:
    """Stand-ins for the lines past a strong shock, each with the mean flow of its section."""
    isentrope, depth = expansion.isentrope, np.linspace(0, 1, 20)
    x = np.linspace(start, wall.length, _FEWEST_STEPS + 1)[1:]
    area = np.maximum(wall.area_ratio_at(x) / expansion.discharge_coefficient, 1 + 1e-6)
    state = isentrope.at_area_ratio(area, supersonic=True)
    lines = np.full((len(x), len(depth), COLUMNS), np.nan)
    lines[..., X] = x[:, None] + np.outer(wall.radius_at(x) * np.sqrt(state.mach**2 - 1), depth)
    lines[..., R] = np.outer(wall.radius_at(x), 1 - depth)
    lines[..., ANGLE] = np.outer(wall.angle_at(x), 1 - depth)
    lines[..., TURN] = isentrope.turn(state)[:, None]
    lines[..., MACH_ANGLE], lines[..., SHOCKED] = np.arcsin(1 / state.mach)[:, None], 1.0
    return list(lines)


def cut(net: Net, wall: Wall, excess: Callable[[Array], float]) -> Net:
    """The net up to the place on `wall` where the `excess` of the wall point is zero."""
    past = next((k for k, point in enumerate(net.wall) if excess(point) >= 0), None)
    if past is None:
        raise OutOfRangeError("the whole contour falls short of it")
    if past <= net.arc_lines:
        raise OutOfRangeError("the nozzle would end on the throat arc")
    if net.stop is not None and net.wall[min(past + 1, len(net.wall) - 1), X] > net.stop:
        raise OutOfRangeError("a strong shock stops the characteristics before it")
    previous = net.lines[past - 2]  # not the very last, which could leave a sliver of a strip

    def line_at(x: float) -> Array:
        return next_line(net.expansion.medium, previous, wall, x, float(wall.angle_at(x)), x)

    low, high = previous[0, X], net.wall[min(past + 1, len(net.wall) - 1), X]
    if excess(line_at(high)[0]) > 0:
        high = root_between(
            lambda x: excess(line_at(x)[0]), low + 1e-3 * (high - low), high, tolerance=1e-12
        )
    lines = [*net.lines[: past - 1], line_at(high)]
    shape = wall.between(0, high)
    return _closed(Net(net.expansion, lines, net.arc_lines, net.boundary, shape=shape))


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

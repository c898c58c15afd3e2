"""The C- that leaves the throat wall, from a series or in uniform flow."""

from functools import cache

import numpy as np

from gasdynamics import Isentrope
from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel
from gasdynamics.roots import root_between
from moc.lines import mass_across
from moc.medium import Medium, mach_angle
from moc.points import COLUMNS, Point, source_rate, write
from moc.throat import Throat
from moc.transonic import ThroatFlow, throat_flow, velocity

# Both families lie along a straight sonic line, so the net starts this small a turn behind it.
_SONIC_SEED = 1e-9


def uniform_line(medium: Medium, turn: float, points: int) -> Array:
    """In parallel flow of this Prandtl-Meyer angle. At 0 it is a straight sonic line."""
    seed = ThroatFlow(np.zeros((1, 1)), np.array([[0.0], [_SONIC_SEED]]), 1.0)
    return _characteristic(medium, seed, _SONIC_SEED, turn + _SONIC_SEED, points)


def series_line(isentrope: Isentrope, medium: Medium, throat: Throat, points: int) -> Array:
    """The first C-, with data that satisfy its own compatibility relation.

    Only the flow angle comes from the series. A truncated series does not quite conserve mass, so
    the speed at the wall is chosen to pass the throat plane's mass flow, which is the series' most
    accurate figure: near Mach 1 the mass flux hardly depends on the speed.
    """
    flow = throat_flow(
        isentrope.throat_gamma,
        throat.upstream_arc,
        axisymmetric=bool(medium.axisymmetric),
        sauer=throat.model == "sauer",
    )
    discharge, series_turn = _throat_plane(isentrope, medium, flow)

    def line(wall_turn: float) -> Array:
        return _characteristic(medium, flow, 0.0, wall_turn, points)

    def surplus(wall_turn: float) -> float:
        return float(mass_across(medium, line(wall_turn))[-1] - discharge)

    return line(root_between(surplus, 0.5 * series_turn, 1.5 * series_turn, tolerance=1e-12))


@cache
def _gauss_rule() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(16)


def _throat_plane(isentrope: Isentrope, medium: Medium, flow: ThroatFlow) -> tuple[float, float]:
    """The series' discharge coefficient, and its Prandtl-Meyer angle at the wall."""
    nodes, weights = _gauss_rule()
    r, weights = np.r_[0.5 * (nodes + 1), 1], np.r_[0.5 * weights, 0]
    axial, radial = np.array([velocity(flow, 0.0, radius) for radius in r]).T
    state = isentrope.at_speed(np.hypot(axial, radial) * isentrope.sonic.speed)
    flux = state.density * axial / isentrope.sonic.density
    discharge = np.sum(weights * flux * (2 * r) ** medium.axisymmetric)
    return float(discharge), float(isentrope.turn(state)[-1])


@kernel
def _characteristic(
    medium: Medium, flow: ThroatFlow, wall_angle: float, wall_turn: float, points: int
) -> Array:
    """The C- from the throat wall to the axis, through the flow directions of `flow`."""
    axial, radial = velocity(flow, 0.0, 1.0)
    misfit = np.arctan2(radial, axial) - wall_angle  # a series is only nearly tangent to its wall
    line = np.empty((points, COLUMNS))
    last = Point(0.0, 1.0, wall_angle, wall_turn, mach_angle(medium, wall_turn), 0.0, -1.0)
    write(line, 0, last)
    for index in range(1, points):
        r = (points - 1 - index) / (points - 1)
        x, angle, turn, mu = last.x, last.angle, last.turn, last.mach_angle
        for _ in range(8):
            down = 0.5 * (last.angle - last.mach_angle + angle - mu)
            along = (r - last.r) / np.sin(down)
            x = last.x + along * np.cos(down)
            axial, radial = velocity(flow, x, r)
            angle = np.arctan2(radial, axial) - misfit * r**3
            gain = along * source_rate(medium, last, r, angle, mu) * (last.angle + angle)
            turn = last.turn + last.angle - angle + gain
            mu = mach_angle(medium, turn)
        last = Point(x, r, angle, turn, mu, 0.0, -r)
        write(line, index, last)
    return line

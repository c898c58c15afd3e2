r"""Whole characteristics: marching one C- from the last, and what flows across a line.

         wall  ____o  new wall point
        o-----'   / \
         \       /   o        Each point of the new line lies on the C+ that
 previous o-----'  /  \       leaves a point of the previous line. A C+ is lost
           \    __/    o      at the wall, and one is born on the axis.
            o--'   ___/ \
    _________\o---'______o___ axis
"""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise
from moc.medium import Medium, area_weight, density, pressure, speed
from moc.points import (
    ANGLE,
    COLUMNS,
    MACH_ANGLE,
    SHOCKED,
    TURN,
    Point,
    R,
    X,
    axis_point,
    between,
    distance,
    interior_point,
    read,
    wall_point,
    write,
)

# Characteristics that cross with less between them than this are rounding, not a shock.
SHOCK_DEFLECTION = np.radians(0.02)


@kernel
def continue_line(medium: Medium, first: Array, previous: Array, x_limit: float) -> Array:
    """The C- from the point `first[0]` across the C+ that leave the points `previous`.

    It ends on the axis, one point past `x_limit`, or where the gas leaves its table. Where
    characteristics of one family cross, the later one ends and the earlier stands for the shock
    (Zucrow and Hoffman 1977). That ignores the entropy rise, so what follows is marked SHOCKED.
    """
    line = np.empty((len(previous) + 2, COLUMNS))
    last = read(first, 0)
    write(line, 0, last)
    count = 1
    for index in range(len(previous)):
        if last.x > x_limit:
            return line[:count].copy()
        ahead = read(previous, index)
        point, along_minus, along_plus = interior_point(medium, last, ahead)
        if along_plus < 0 or (np.isnan(point.mach_angle) and point.turn <= medium.max_turn):
            if abs(last.angle - ahead.angle) > SHOCK_DEFLECTION:
                line[count - 1, SHOCKED] = 1.0
            for rest in range(index, len(previous)):
                if previous[rest, X] > last.x or previous[rest, R] == 0:
                    write(line, count, read(previous, rest))
                    count += 1
            return line[:count].copy()
        if np.isnan(point.mach_angle):
            return line[:count].copy()
        if along_minus <= 0:
            if abs(last.angle - point.angle) > SHOCK_DEFLECTION:
                line[count - 1, SHOCKED] = 1.0
                last = read(line, count - 1)
        elif point.r > 0:
            write(line, count, point)
            last = point
            count += 1
    if (len(previous) == 0 or previous[-1, R] == 0) and last.r > 0 and last.x <= x_limit:
        point = axis_point(medium, last)
        if not np.isnan(point.mach_angle):
            write(line, count, point)
            count += 1
    return line[:count].copy()


@kernel
def _first_point(
    medium: Medium, previous: Array, x: float, r: float, angle: float
) -> tuple[Array, int]:
    point, start = wall_point(medium, previous, x, r, angle)
    first = np.empty((1, COLUMNS))
    write(first, 0, point)
    return first, start


def line_from_wall(
    medium: Medium, previous: Array, x: float, r: float, angle: float, x_limit: float = np.inf
) -> Array | None:
    """The C- that leaves the wall at (x, r), or None if the flow there is not supersonic."""
    first, start = _first_point(medium, previous, x, r, angle)
    if np.isnan(first[0, MACH_ANGLE]):
        return None
    return continue_line(medium, first, previous[start:], x_limit)


@kernel
def points_at(medium: Medium, line: Array, positions: Array) -> Array:
    """The points at fractional indices along a line."""
    points = np.empty((len(positions), COLUMNS))
    for row, position in enumerate(positions):
        index = min(int(position), len(line) - 2)
        write(points, row, between(medium, line, index, position - index))
    return points


@pointwise
def mass_per_length(medium: Medium, point: Point) -> float:
    """Mass flow across a characteristic, over the choked flow: it crosses at the speed of sound."""
    sound_speed = speed(medium, point.turn) * np.sin(point.mach_angle)
    flux = density(medium, point.turn) * sound_speed / medium.choked_flux
    return flux * area_weight(medium, point.r)


@kernel
def mass_across(medium: Medium, line: Array) -> Array:
    """Mass flow between a characteristic's first point and each of the others."""
    mass = np.zeros(len(line))
    before = mass_per_length(medium, read(line, 0))
    for index in range(1, len(line)):
        after = mass_per_length(medium, read(line, index))
        length = distance(read(line, index - 1), read(line, index))
        mass[index] = mass[index - 1] + 0.5 * (before + after) * length
        before = after
    return mass


@kernel
def states_along(medium: Medium, points: Array) -> tuple[Array, Array, Array]:
    """Speed, density and pressure at each point, scaled by the chamber."""
    values = np.empty((3, len(points)))
    for index in range(len(points)):
        turn = points[index, TURN]
        values[0, index] = speed(medium, turn)
        values[1, index] = density(medium, turn)
        values[2, index] = pressure(medium, turn)
    return values[0], values[1], values[2]


def pressure_force(medium: Medium, points: Array) -> float:
    """The axial force of the pressure on a curve, over p0 At: positive where r grows."""
    area = points[:, R] ** (1 + medium.axisymmetric)
    return float(np.trapezoid(states_along(medium, points)[2], area))


def thrust_across(medium: Medium, line: Array) -> float:
    """Vacuum thrust through a characteristic given from its outer end, over p0 At.

    The pressure term keeps its sign, because a C- can climb before it descends.
    """
    axial_speed = states_along(medium, line)[0] * np.cos(line[:, ANGLE])
    momentum = medium.choked_flux * np.trapezoid(axial_speed, mass_across(medium, line))
    return float(momentum) - pressure_force(medium, line)

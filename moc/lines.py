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
from moc.trigonometry import sin_cos

# Characteristics that cross with less between them than this are rounding, not a shock.
SHOCK_DEFLECTION = np.radians(0.02)
_JUMP_WIDTH = 1e-6
_WIDEST_FAN = np.radians(0.5)


@pointwise
def _shock_steer(last: Point, before: Point, ahead: Point) -> float:
    """A weak shock bisects the characteristics on its two sides.

    So a line that overtakes the front from `before` to `ahead` turns it by half their difference.
    """
    front = np.arctan2(ahead.r - before.r, ahead.x - before.x)
    own = 0.5 * (before.angle - before.mach_angle + ahead.angle - ahead.mach_angle)
    return front - own - 0.5 * (last.angle - last.mach_angle - before.angle + before.mach_angle)


@pointwise
def _fit_jump(line: Array, count: int, behind: Point, already: bool) -> int:
    """The C+ at `behind` has overtaken the line's last one: put a jump halfway between them.

    If the line ends in a jump `already`, the newcomer takes its far side. Returns the count.
    """
    last = read(line, count - 1)
    x, r = last.x, last.r
    if already:
        count -= 1
    else:
        if 0.5 * (x + behind.x) > line[0, X]:
            x, r = 0.5 * (x + behind.x), 0.5 * (r + behind.r)
        while line[count - 2, X] >= x and count > 2:
            count -= 1
        line[count - 1, X], line[count - 1, R], line[count - 1, SHOCKED] = x, r, 1.0
        down = behind.angle - behind.mach_angle
        x, r = x + _JUMP_WIDTH * r * np.cos(down), r + _JUMP_WIDTH * r * np.sin(down)
    write(line, count, Point(x, r, behind.angle, behind.turn, behind.mach_angle, 1.0, behind.label))
    return count + 1


@kernel
def continue_line(medium: Medium, first: Array, previous: Array, x_limit: float) -> Array:
    """The C- from the point `first[0]` across the C+ that leave the points `previous`.

    It ends on the axis, one point past `x_limit`, or where the gas expands beyond its table.
    Characteristics of one family that cross are merged into a weak shock (Whitham 1974). That
    ignores the entropy rise, so what follows is marked SHOCKED.
    """
    line = np.empty((len(previous) + 2, COLUMNS))
    write(line, 0, read(first, 0))
    count, merged, jump = 1, False, 0
    for index in range(len(previous)):
        last, ahead = read(line, count - 1), read(previous, index)
        if last.x > x_limit:
            return line[:count]
        before = read(previous, max(index - 1, 0))
        steer = _shock_steer(last, before, ahead) if merged else 0.0
        point, along_minus, along_plus = interior_point(medium, last, ahead, before, steer)
        lost = np.isnan(point.mach_angle)
        if lost and point.turn > medium.max_turn and not (merged or point.shocked):
            return line[:count]
        if lost or point.r <= 0:  # caught where a shock meets the axis
            line[count - 1, SHOCKED] = 1.0
            continue
        if along_minus <= 0:
            if abs(point.angle - last.angle) > SHOCK_DEFLECTION and count > 1:
                count = jump = _fit_jump(line, count, point, count == jump)
            continue
        write(line, count, point)
        count += 1
        if along_plus < 0:
            merged = True
            if abs(point.angle - ahead.angle) > SHOCK_DEFLECTION:
                line[count - 1, SHOCKED] = 1.0
    last = read(line, count - 1)
    if (len(previous) == 0 or previous[-1, R] == 0) and last.r > 0 and last.x <= x_limit:
        point = axis_point(medium, last)
        if not np.isnan(point.mach_angle):
            write(line, count, point)
            count += 1
        elif merged or last.shocked or point.turn < 0:
            # A Mach disk, in truth. The axis keeps the state of the point above it.
            write(line, count, last)
            line[count, X] += last.r / np.tan(last.mach_angle)
            line[count, R], line[count, ANGLE], line[count, SHOCKED] = 0.0, 0.0, 1.0
            count += 1
    elif count > 1 and last.r > 0 and last.x <= x_limit < previous[-1, X]:
        # A shock has moved the line's end upstream: carry it on to the limit.
        before = read(line, count - 2)
        write(line, count, last)
        line[count, X] = previous[-1, X]
        line[count, R] += (previous[-1, X] - last.x) * (last.r - before.r) / (last.x - before.x)
        if line[count, R] > 0:
            count += 1
    return line[:count]


@pointwise
def _with_fans_filled(medium: Medium, line: Array) -> Array:
    """With a new C+ in each wide expansion behind a shock, which it needs in order to weaken."""
    filled = np.empty((2 * len(line), COLUMNS))
    write(filled, 0, read(line, 0))
    count = 1
    for index in range(1, len(line)):
        upper, lower = read(line, index - 1), read(line, index)
        spread = lower.turn - lower.angle - upper.turn + upper.angle
        if lower.shocked and spread > _WIDEST_FAN and distance(upper, lower) > 1e-3 * upper.r:
            write(filled, count, between(medium, line, index - 1, 0.5))
            count += 1
        write(filled, count, lower)
        count += 1
    return filled[:count]


@kernel
def _first_point(
    medium: Medium, previous: Array, x: float, r: float, angle: float
) -> tuple[Array, Array]:
    """The wall point, and the points of `previous` whose C+ its line will cross."""
    previous = _with_fans_filled(medium, previous)
    point, start = wall_point(medium, previous, x, r, angle)
    first = np.empty((1, COLUMNS))
    write(first, 0, point)
    return first, previous[start:]


def line_from_wall(
    medium: Medium, previous: Array, x: float, r: float, angle: float, x_limit: float = np.inf
) -> Array | None:
    """The C- that leaves the wall at (x, r), or None if the flow there is not supersonic."""
    first, crossed = _first_point(medium, previous, x, r, angle)
    if np.isnan(first[0, MACH_ANGLE]):
        return None
    return continue_line(medium, first, crossed, x_limit)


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
    sound_speed = speed(medium, point.turn) * sin_cos(point.mach_angle)[0]
    flux = density(medium, point.turn) * sound_speed / medium.choked_flux
    return flux * area_weight(medium, point.r)


@kernel
def mass_across(medium: Medium, line: Array) -> Array:
    """Mass flow between a characteristic's first point and each of the others."""
    mass = np.empty(len(line))
    mass[0] = 0.0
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

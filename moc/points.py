"""The unit processes of the method of characteristics (Zucrow and Hoffman 1977, chapter 16).

With flow angle t, Mach angle m, Prandtl-Meyer angle v and arc length s:

    C-: dr/dx = tan(t - m),   d(v + t) = sin t sin m ds / r
    C+: dr/dx = tan(t + m),   d(v - t) = sin t sin m ds / r

Planar flow drops the right sides. Coefficients are averaged over each step and iterated, which is
second order. Lengths are in throat radii. A point that cannot be found has NaN for its Mach angle.

A line is an array with a row for each point, from the wall toward the axis.
"""

from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import pointwise, routine
from moc.medium import Medium, mach_angle
from moc.trigonometry import sin_cos

X, R, ANGLE, TURN, MACH_ANGLE, SHOCKED, LABEL = range(7)
COLUMNS = 7

_TOLERANCE = 1e-7
_MAX_ITERATIONS = 40
_SMOOTH_STEP = 0.01


class Point(NamedTuple):
    x: float
    r: float
    angle: float
    turn: float
    mach_angle: float
    shocked: float  # 1 in a shock's domain of influence, else 0
    label: float  # shared by the points of one C+, for drawing it


@pointwise
def read(line: Array, index: int) -> Point:
    return Point(
        line[index, X],
        line[index, R],
        line[index, ANGLE],
        line[index, TURN],
        line[index, MACH_ANGLE],
        line[index, SHOCKED],
        line[index, LABEL],
    )


@pointwise
def write(line: Array, index: int, point: Point) -> None:
    line[index, X], line[index, R], line[index, ANGLE] = point.x, point.r, point.angle
    line[index, TURN], line[index, MACH_ANGLE] = point.turn, point.mach_angle
    line[index, SHOCKED], line[index, LABEL] = point.shocked, point.label


@pointwise
def distance(a: Point, b: Point) -> float:
    return np.sqrt((a.x - b.x) ** 2 + (a.r - b.r) ** 2)


@pointwise
def source_rate(medium: Medium, start: Point, r: float, angle: float, mu: float) -> float:
    """The right side, per unit length and per radian of (start angle + end angle).

    Leaving the angles out as a factor lets a unit process solve for the new one directly, which
    keeps the iteration quick beside the axis.
    """
    if not medium.axisymmetric:
        return 0.0
    s = (0.5 * (start.angle + angle)) ** 2
    sinc = 1 - s / 6 * (1 - s / 20 * (1 - s / 42 * (1 - s / 72 * (1 - s / 110))))  # to 2e-10
    return sinc * sin_cos(0.5 * (start.mach_angle + mu))[0] / (start.r + r)


@pointwise
def interior_point(
    medium: Medium, minus: Point, plus: Point, opposite: Point, steer: float
) -> tuple[Point, float, float]:
    """Where the C- through `minus` meets the C+ through `plus`, and the signed length of each.

    The `opposite` corner of the cell improves the first guess. `steer` turns the C- by that angle,
    for when it stands for a shock.
    """
    angle, mu = 0.5 * (minus.angle + plus.angle), 0.5 * (minus.mach_angle + plus.mach_angle)
    guess = minus.mach_angle + plus.mach_angle - opposite.mach_angle
    if abs(guess - mu) < _SMOOTH_STEP and not (minus.shocked or plus.shocked):
        angle, mu = minus.angle + plus.angle - opposite.angle, guess
    gap_x, gap_r = plus.x - minus.x, plus.r - minus.r
    x = r = turn = along_minus = along_plus = change = 0.0
    for _ in range(_MAX_ITERATIONS):
        down = 0.5 * (minus.angle - minus.mach_angle + angle - mu) + steer
        up = 0.5 * (plus.angle + plus.mach_angle + angle + mu)
        (sin_down, cos_down), (sin_up, cos_up) = sin_cos(down), sin_cos(up)
        opening = cos_down * sin_up - sin_down * cos_up
        along_minus = (gap_x * sin_up - gap_r * cos_up) / opening
        along_plus = (gap_x * sin_down - gap_r * cos_down) / opening
        x, r = minus.x + along_minus * cos_down, minus.r + along_minus * sin_down
        gain_minus = along_minus * source_rate(medium, minus, r, angle, mu)
        gain_plus = along_plus * source_rate(medium, plus, r, angle, mu)
        known_minus = minus.turn + minus.angle * (1 + gain_minus)
        known_plus = plus.turn - plus.angle * (1 - gain_plus)
        new_angle = (known_minus - known_plus) / (2 - gain_minus + gain_plus)
        turn = known_minus + new_angle * (gain_minus - 1)
        new_mu = mach_angle(medium, turn)
        change = abs(new_angle - angle) + abs(new_mu - mu)
        angle, mu = new_angle, new_mu
        if not change > _TOLERANCE:
            break
    mu = mu if change <= _TOLERANCE else np.nan
    shocked = max(minus.shocked, plus.shocked)
    return Point(x, r, angle, turn, mu, shocked, plus.label), along_minus, along_plus


@pointwise
def axis_point(medium: Medium, minus: Point) -> Point:
    """Where the C- through `minus` reaches the axis."""
    mu = minus.mach_angle
    x = turn = 0.0
    for _ in range(_MAX_ITERATIONS):
        down = 0.5 * (minus.angle - minus.mach_angle - mu)
        along = -minus.r / np.sin(down)
        x = minus.x + along * np.cos(down)
        turn = minus.turn + minus.angle * (1 + along * source_rate(medium, minus, 0.0, 0.0, mu))
        mu, previous = mach_angle(medium, turn), mu
        if not abs(mu - previous) > _TOLERANCE:
            break
    return Point(x, 0.0, 0.0, turn, mu, minus.shocked, x)


@pointwise
def _bend(line: Array, index: int, column: int) -> float:
    """The second divided difference against chord length; NaN where the line has none."""
    if not 0 < index < len(line) - 1:
        return np.nan
    before = distance(read(line, index - 1), read(line, index))
    after = distance(read(line, index), read(line, index + 1))
    rise_before = (line[index, column] - line[index - 1, column]) / before
    rise_after = (line[index + 1, column] - line[index, column]) / after
    return (rise_after - rise_before) / (before + after)


@routine
def _interpolated(line: Array, index: int, column: int, fraction: float, bow: float) -> float:
    value = line[index, column] + fraction * (line[index + 1, column] - line[index, column])
    first, second = _bend(line, index, column), _bend(line, index + 1, column)
    bend = first if abs(first) < abs(second) or not np.isfinite(second) else second
    return value + bow * bend if np.isfinite(bend) else value


@routine
def between(medium: Medium, line: Array, index: int, fraction: float) -> Point:
    """The point that lies `fraction` of the way from point `index` to the next.

    A parabola with the gentler of the two neighbouring curvatures (ENO, Harten et al. 1987): third
    order where the line is smooth, and unspoilt by a jump in the next segment. Behind a shock,
    where jumps can lie on both sides, it is a straight line.
    """
    start, end = read(line, index), read(line, index + 1)
    shocked = max(start.shocked, end.shocked)
    bow = 0.0 if shocked else fraction * (fraction - 1) * distance(start, end) ** 2
    x = _interpolated(line, index, X, fraction, bow)
    r = _interpolated(line, index, R, fraction, bow)
    angle = _interpolated(line, index, ANGLE, fraction, bow)
    turn = _interpolated(line, index, TURN, fraction, bow)
    label = start.label if fraction == 0 else np.nan
    return Point(x, r, angle, turn, mach_angle(medium, turn), shocked, label)


@pointwise
def _miss(foot: Point, x: float, r: float, angle: float, mu: float) -> float:
    """How far upstream of (x, r) the C+ from `foot` passes."""
    up = 0.5 * (foot.angle + foot.mach_angle + angle + mu)
    return (x - foot.x) * np.sin(up) - (r - foot.r) * np.cos(up)


@routine
def _wall_state(medium: Medium, foot: Point, x: float, r: float, angle: float) -> Point:
    along = np.sqrt((x - foot.x) ** 2 + (r - foot.r) ** 2)
    turn, mu = foot.turn, foot.mach_angle
    for _ in range(3):
        gain = along * source_rate(medium, foot, r, angle, mu)
        turn = foot.turn - foot.angle + angle + gain * (foot.angle + angle)
        mu = mach_angle(medium, turn)
    return Point(x, r, angle, turn, mu, foot.shocked, np.nan)


@pointwise
def wall_point(
    medium: Medium, previous: Array, x: float, r: float, angle: float
) -> tuple[Point, int]:
    """The flow at a given wall point, from the C+ that reaches it from the line `previous`.

    Also the index of the first point of `previous` whose own C+ is still inside the nozzle.
    """
    point = _wall_state(medium, read(previous, 0), x, r, angle)
    high_miss = _miss(read(previous, 0), x, r, angle, point.mach_angle)
    if high_miss <= 0:  # the same place: a corner
        return point, 1
    for index in range(len(previous) - 1):
        lower = read(previous, index + 1)
        point = _wall_state(medium, lower, x, r, angle)
        low_miss = _miss(lower, x, r, angle, point.mach_angle)
        if low_miss < 0:
            high, low, fraction = 0.0, 1.0, 0.0
            for _ in range(4):
                fraction = high + (low - high) * high_miss / (high_miss - low_miss)
                foot = between(medium, previous, index, fraction)
                point = _wall_state(medium, foot, x, r, angle)
                miss = _miss(foot, x, r, angle, point.mach_angle)
                if miss > 0:
                    high, high_miss = fraction, miss
                else:
                    low, low_miss = fraction, miss
            # A C+ about to reach the wall would leave a sliver of a segment.
            sliver = fraction > 0.8 and index + 2 < len(previous)
            return point, index + 2 if sliver else index + 1
        high_miss = low_miss
    return Point(x, r, angle, np.nan, np.nan, 0.0, np.nan), len(previous)

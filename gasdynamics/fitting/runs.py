"""The runs of points that lie on one line, one arc or one gentle curve.

The table is split where that describes it most briefly (Rissanen 1978), by dynamic programming
(Bellman 1961). A piece costs its parameters and its misfit, and a loose point one parameter.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise
from gasdynamics.fitting.least_squares import absorb, substitute
from gasdynamics.fitting.points import FLOATING_POINT, Indices, Points

SURE_CORNER = np.radians(25)

_PARAMETER = 10.0  # in units of chi squared
_TERMS = 7  # of the longest polynomial. Models are numbered by their terms, and the circle is 0
_CIRCLE, _LOOSE = 0, -1
_PRICES = np.array([3.5, 1.5, 2.5, 5.0, 5.5, 6.5, 7.5, 8.5])  # in parameters
_FEWEST = np.array([4, 3, 3, 6, 6, 7, 8, 9])
_SHARED_POINT, _CURVE_GOES_ON = 0.6, 2.0  # rebates
_UNSEEN_CORNER = 2.0
_ARC_IN_BELL = 1.4  # a surcharge: few bells are made of arcs, though any is nearly so


class Kind(IntEnum):
    CYLINDER = 1
    LINE = 2
    ARC = 3
    CURVE = 4

    @property
    def straight(self) -> bool:
        return self <= Kind.LINE


class Run(NamedTuple):
    """Neighbours may share a point. An arc of two or three points has its first angle, and the
    error of that, from the pieces that it is tangent to.
    """

    kind: Kind
    first: int
    last: int
    angle: float | None = None
    error: float = 0.0


def straight_run(points: Points, chord: int) -> Run:
    level = abs(points.r[chord + 1] - points.r[chord]) <= FLOATING_POINT
    return Run(Kind.CYLINDER if level else Kind.LINE, chord, chord + 1)


def find_runs(points: Points) -> list[Run]:
    starts, models, shares = _cheapest(
        points.x,
        points.r,
        points.weight,
        points.share,
        points.slack,
        np.hypot(1, points.slope),
        points.turns,
    )
    runs, last = [], len(points) - 1
    while last >= 0:
        first, model = int(starts[last]), int(models[last])
        if model != _LOOSE:
            kind = Kind.ARC if model == _CIRCLE else Kind(model) if model <= 2 else Kind.CURVE
            straight = not kind.straight and _long_and_straight(points[first : last + 1])
            runs.append(Run(Kind.LINE if straight else kind, first, last))
        last = first if shares[last] else first - 1
    return runs[::-1]


def _long_and_straight(points: Points) -> bool:
    """Whether a line serves as well, over a length that would show any bend."""
    if np.ptp(points.x) < 1:
        return False
    gaps = points.r - np.polynomial.Polynomial.fit(points.x, points.r, 1, w=points.weight)(points.x)
    misfit = np.sum((gaps * points.weight) ** 2)
    return bool((np.abs(gaps) <= points.slack).all() and misfit < 1.2 * points.share.sum() + 5)


@kernel
def _cheapest(
    x: Array, r: Array, weight: Array, share: Array, slack: Array, secant: Array, turns: Array
) -> tuple[Indices, Indices, Indices]:
    """For each point, the last piece of the cheapest description that ends there."""
    count = len(x)
    best = np.zeros(count + 1)  # of the points before each
    starts, models, shares = np.arange(count), np.full(count, _LOOSE), np.zeros(count, np.intp)
    powers, circles = np.zeros((count, _TERMS, _TERMS + 1)), np.zeros((count, 3, 4))
    costs, sharing = np.zeros((count, _TERMS + 1)), np.zeros((count, _TERMS + 1), np.intp)
    work = np.zeros(_TERMS + 1)
    for last in range(count):
        best[last + 1] = best[last] + _PARAMETER
        earliest = _misfits(x, r, weight, share, secant, turns, last, powers, circles, costs)
        for first in range(earliest, last + 1):
            for model in range(_TERMS + 1):
                apart, joined = best[first], np.inf
                if first < last and models[first] != _LOOSE:
                    joined = best[first + 1] - _SHARED_POINT * _PARAMETER
                    if model > 2 and models[first] > 2:
                        joined -= _CURVE_GOES_ON * _PARAMETER
                if 0 < model <= 2 and first > 0:
                    # Two straights need a corner, and no turn of the chords may show one.
                    unseen = _UNSEEN_CORNER * _PARAMETER * (turns[first] == 0)
                    joined += unseen * (0 < models[first] <= 2)
                    apart += unseen * (0 < models[first - 1] <= 2 and turns[first - 1] == 0)
                sharing[first, model] = joined < apart
                costs[first, model] += min(apart, joined) + _PRICES[model] * _PARAMETER
        while True:
            first, model, least = last, _LOOSE, best[last + 1]
            for start in range(earliest, last):
                for other in range(_TERMS + 1):
                    if costs[start, other] < least - 1e-6:  # so that round-off breaks no tie
                        first, model, least = start, other, costs[start, other]
            if model == _LOOSE:
                break
            substitute(circles[first] if model == _CIRCLE else powers[first], model or 3, work)
            if _passes(x, r, slack, secant, first, last, model, work):
                best[last + 1], starts[last], models[last] = least, first, model
                shares[last] = sharing[first, model]
                break
            costs[first, model] = np.inf
    return starts, models, shares


@kernel
def _misfits(
    x: Array,
    r: Array,
    weight: Array,
    share: Array,
    secant: Array,
    turns: Array,
    last: int,
    powers: Array,
    circles: Array,
    costs: Array,
) -> int:
    """Fit every model to ever more points back from `last`. Returns the earliest that any reaches.

    The circle is v = a + b u + c (u^2 + v^2), which is linear in a, b and c (Kasa 1976).
    """
    power, circle = np.zeros((_TERMS, _TERMS + 1)), np.zeros((3, 4))
    row, short_row = np.zeros(_TERMS + 1), np.zeros(4)
    off_power = off_circle = expected = longest = 0.0
    shortest = np.inf
    for first in range(last, -1, -1):
        u, v, count = x[first] - x[last], r[first] - r[last], last - first + 1
        if count > 2 and turns[first + 1] > SURE_CORNER:
            return first + 1
        if count > 1:
            step = x[first + 1] - x[first]
            longest, shortest = max(longest, step), min(shortest, step)
        row[0], row[-1], across = weight[first], weight[first] * v, weight[first] * secant[first]
        for term in range(1, _TERMS):
            row[term] = row[term - 1] * u
        short_row[0], short_row[1] = across, across * u
        short_row[2], short_row[3] = across * (u * u + v * v), across * v
        off_power += absorb(power, row) ** 2
        off_circle += absorb(circle, short_row) ** 2
        expected += share[first]
        limit = 2 * expected + 20
        misfit, possible = off_power, off_power < limit
        for model in range(_TERMS, -1, -1):
            surcharge = 0.0
            if model == _CIRCLE and count > 3:
                substitute(circle, 3, short_row)
                misfit = off_circle / (1 + short_row[1] ** 2)
                possible = possible or misfit < limit
                surcharge = _ARC_IN_BELL * _PARAMETER * (short_row[2] < 0 and v < 0)
            elif model == 1 and count < 8 and misfit > 1:
                surcharge = np.inf  # a few radii that differ are no cylinder
            # Something bent can be put through any one far point, so that shows nothing.
            lopsided = model not in (1, 2) and (
                longest > -0.6 * u or (count == 4 and longest > 3 * shortest)
            )
            # Steps of rounded values can be fitted better than the wall that they came from.
            cost = max(misfit - expected, 0.1 * (misfit - expected)) + 0.1 * min(expected, count)
            usable = count >= _FEWEST[model] and misfit < limit and not lopsided
            costs[first, model] = cost + surcharge if usable else np.inf
            if model > 1:
                misfit += power[model - 1, -1] ** 2
        if not possible:
            return first + 1
        for column in range(_TERMS + 1):
            for line in range(_TERMS):
                powers[first, line, column] = power[line, column]
                if line < 3 and column < 4:
                    circles[first, line, column] = circle[line, column]
    return 0


@pointwise
def _passes(
    x: Array, r: Array, slack: Array, secant: Array, first: int, last: int, model: int, fit: Array
) -> bool:
    for index in range(first, last + 1):
        u, v, gap = x[index] - x[last], r[index] - r[last], 0.0
        if model == _CIRCLE:
            gap = fit[0] + fit[1] * u + fit[2] * (u * u + v * v) - v
            gap *= secant[index] / np.sqrt(1 + fit[1] ** 2)
        else:
            for term in range(model - 1, -1, -1):
                gap = gap * u + fit[term]
            gap -= v
        if not abs(gap) <= slack[index]:
            return False
    return True

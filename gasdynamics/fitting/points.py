"""The user's points, in units of their least radius, and how far each can be trusted."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gasdynamics.arrays import Array
from gasdynamics.errors import InputError
from gasdynamics.fitting.scatter import scatter

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

FLOATING_POINT = 1e-12
_RESOLUTION = 1e-7  # shapes are told apart no more finely, since exported arcs are only this round
# Rounding moves a point by half a digit. A fit has its own error, so it gets a little more,
_MARGIN = 0.2
LEEWAY = 1.35  # and this many times that, 0.95 digits, before a line or an arc is given up
_FEWEST_TO_AVERAGE = 12
_MOST_SAMPLES = 400


@dataclass(frozen=True, eq=False)
class Points:
    """All errors are in r, and include what the rounding of x does on a slope.

    The wall should pass within a point's `slack`, which is no finer than the resolution or the
    `scatter`, and must pass within what is `allowed`. `sigma` is the standard error. `share` is
    below 1 for points that repeat one rounded radius, whose errors are not independent.
    """

    x: Array
    r: Array
    slope: Array
    allowed: Array
    slack: Array
    sigma: Array
    share: Array
    scatter: Array

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, index: Indices | slice) -> Self:
        return replace(self, **{key: getattr(self, key)[index] for key in self.__annotations__})

    def within(self, start: float, end: float) -> slice:
        return slice(self.x.searchsorted(start), self.x.searchsorted(end, side="right"))

    @cached_property
    def narrowest(self) -> int:
        """The middle one, if there are several."""
        least = np.flatnonzero(self.r <= self.r.min() + FLOATING_POINT)
        return int(least[len(least) // 2])

    @cached_property
    def weight(self) -> Array:
        return np.sqrt(self.share) / self.sigma

    @cached_property
    def chords(self) -> Array:
        """The direction from each point to the next."""
        return np.arctan2(np.diff(self.r), np.diff(self.x))

    @cached_property
    def lengths(self) -> Array:
        return np.hypot(np.diff(self.x), np.diff(self.r))

    @cached_property
    def chord_errors(self) -> Array:
        return (self.slack[1:] + self.slack[:-1]) * np.cos(self.chords) / self.lengths

    @cached_property
    def turns(self) -> Array:
        """How far the chords turn at each point, beyond what rounding explains."""
        turn = np.abs(np.diff(self.chords)) - self.chord_errors[1:] - self.chord_errors[:-1]
        return np.r_[0, np.maximum(turn, 0), 0]

    def sample(self) -> Indices:
        """Enough of a long table to recognise its pieces by: closest together near the throat."""
        if len(self) <= _MOST_SAMPLES:
            return np.arange(len(self))
        bins = np.floor(np.arcsinh((self.x - self.x[self.narrowest]) / 0.3) / 0.03 + 0.5)
        skipped = np.diff(bins)
        evenly = np.linspace(0, len(self) - 1, _MOST_SAMPLES // 3).astype(np.intp)
        entering, before_gap = np.flatnonzero(skipped) + 1, np.flatnonzero(skipped > 1)
        return np.unique(np.r_[evenly, entering, before_gap, self.narrowest])


def checked(x: ArrayLike, r: ArrayLike, rounding: ArrayLike, x_rounding: ArrayLike | None) -> Array:
    """Rows of x, r and their roundings, with a point that is given twice taken once."""
    x, r = np.array(x, dtype=float), np.array(r, dtype=float)
    if x.ndim != 1 or x.shape != r.shape or len(x) < 2:
        raise InputError("wall", "needs two or more points, each with x and r")
    digits = []
    for key, given in (("rounding", rounding), ("x_rounding", x_rounding)):
        digit = np.array(rounding if given is None else given, dtype=float)
        if digit.shape not in ((), x.shape) or not (np.isfinite(digit) & (digit >= 0)).all():
            raise InputError(key, f"needs one {key} of 0 or more, or one for each point")
        digits.append(np.broadcast_to(digit, x.shape))
    table = np.array([x, r, *digits])
    if np.isfinite(table).all() and (r > 0).all():
        tiny = 1e3 * FLOATING_POINT * r.min()
        close = np.abs(np.diff(r)) <= tiny + table[2, 1:] + table[3, 1:]
        firsts = np.flatnonzero(np.r_[True, ~close | (np.abs(np.diff(x)) > tiny)])
        table = np.add.reduceat(table, firsts, axis=1) / np.diff(np.r_[firsts, len(x)])
        if table.shape[1] > 1 and (np.diff(table[0]) > 0).all():
            return table
    raise InputError("wall", "needs an x that increases and an r above 0")


def weighed(x: Array, r: Array, r_digit: Array, x_digit: Array) -> Points:
    """For a table whose least radius is 1."""
    if len(x) < _FEWEST_TO_AVERAGE:
        # So few points are a drawing's dimensions: "5" is not anything from 4.5 to 5.5.
        r_digit = np.minimum(r_digit, 0.01)
    x_digit = _error_of_x(x, x_digit, r_digit)
    reach = np.maximum(20 * np.maximum(x_digit, r_digit), 1e-6)
    before, after = np.maximum(x - reach, x[0]), np.minimum(x + reach, x[-1])
    slope = np.abs(np.interp(after, x, r) - np.interp(before, x, r)) / (after - before)
    slack = (r_digit + slope * x_digit) / 2 + _MARGIN * np.maximum(r_digit, slope * x_digit)
    sigma = np.hypot(r_digit, slope * x_digit) / np.sqrt(12)
    step = np.cumsum(np.r_[0, np.abs(np.diff(r)) > FLOATING_POINT])
    sigma = np.maximum(sigma, _RESOLUTION * r / 3)
    noise = scatter(x, r, sigma)
    return Points(
        x,
        r,
        slope,
        LEEWAY * slack + FLOATING_POINT * r,
        np.maximum(np.maximum(slack, _RESOLUTION * r), 6 * noise),
        np.maximum(sigma, 1.2 * noise),
        np.minimum(1, 3 / np.bincount(step)[step]),
        noise,
    )


def _error_of_x(x: Array, x_digit: Array, r_digit: Array) -> Array:
    """Round values of x are mostly stations that someone chose, and so exact."""
    change = np.abs(np.diff(x, 2))
    even = change <= 1e3 * FLOATING_POINT
    if len(x) > 4 and even.mean() > 0.75 and (even | (change > 1.5 * x_digit[1:-1])).all():
        return np.zeros(len(x))
    return np.minimum(x_digit, np.maximum(r_digit, 1e-3))

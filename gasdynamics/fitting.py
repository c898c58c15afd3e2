"""A wall through someone's points: dense or sparse, smooth or with corners, exact or rounded."""

from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gasdynamics.arrays import Array
from gasdynamics.errors import InputError
from gasdynamics.wall import Geometry, Wall

_CORNER = np.radians(2)  # a turn this large is a corner if it stands alone
_SURE_CORNER = np.radians(25)
_HARMLESS_NOISE = np.radians(0.02)
_FEWEST_TO_SMOOTH = 8


def fit_wall(
    x: ArrayLike, r: ArrayLike, geometry: Geometry | None = None, rounding: float = 0.0
) -> Wall:
    """As `fit_duct`, moved so that the throat is at x = 0."""
    return _centred_on_throat(fit_duct(x, r, geometry, rounding), rounding)


def fit_duct(
    x: ArrayLike, r: ArrayLike, geometry: Geometry | None = None, rounding: float = 0.0
) -> Wall:
    """The wall through points of increasing x.

    `rounding` is the last digit that the points were written to. Where it would show as kinks, the
    radii are first smoothed by no more than that.
    """
    x, r = np.array(x, dtype=float), np.array(r, dtype=float)
    Wall.smooth(x, r, 0 * x, Geometry())  # refuses points that make no wall
    ends = [0, *_corners(x, r, rounding), len(x) - 1]
    leaving, arriving = np.zeros((2, len(x)))
    for first, last in pairwise(ends):
        piece = slice(first, last + 1)
        r[piece] = _denoised(x[piece], r[piece], rounding)
        slopes = _slopes(x[piece], r[piece])
        leaving[piece], arriving[first + 1 : last + 1] = slopes, slopes[1:]
    # A table that starts at a round throat: its first chord rises, but the curve does not.
    first_chord = (r[1] - r[0]) / (x[1] - x[0])
    if r[0] <= r.min() + rounding and leaving[0] < max(0.5 * first_chord, np.tan(_CORNER) / 2):
        leaving[0] = 0.0
    arriving[0] = leaving[0]
    return Wall(x, r, np.arctan(leaving), np.arctan(arriving), geometry or Geometry())


def _corners(x: Array, r: Array, rounding: float) -> list[int]:
    steps = np.diff(x)
    turn = np.abs(np.diff(np.arctan2(np.diff(r), steps)))
    certain = turn - 2 * rounding * (1 / steps[1:] + 1 / steps[:-1])
    beside = np.maximum(np.r_[0, turn[:-1]], np.r_[turn[1:], 0])[: len(turn)]
    # The bend after a throat often falls between a sparse table's first three points.
    lone = (certain > _CORNER) & (certain > 8 * beside)
    lone[:1] &= len(x) <= 4 or r[0] > r.min()
    return list(np.flatnonzero(lone | (certain > _SURE_CORNER)) + 1)


def _denoised(x: Array, r: Array, rounding: float) -> Array:
    """Dierckx's smoothing spline, which takes the fewest knots that keep within the rounding."""
    if len(x) < _FEWEST_TO_SMOOTH or rounding < _HARMLESS_NOISE * np.diff(x).min():
        return r
    coarse = np.linspace(x[0], x[-1], max(4, len(x) // 8))
    slope = np.interp(x, coarse, np.gradient(np.interp(coarse, x, r), coarse))
    weight = np.sqrt(12 / (1 + slope**2)) / rounding
    weight[[0, -1]] *= 10  # the ends are shared with the next piece
    spline = scipy.interpolate.splrep(x, r, weight, s=1.3 * len(x), full_output=True)[0]
    return np.r_[r[0], scipy.interpolate.splev(x[1:-1], spline), r[-1]]


def _slopes(x: Array, r: Array) -> Array:
    """At each point, the median slope of the three parabolas through it.

    That is second order, and unlike a spline it does not ripple where an arc meets a straight.
    """
    steps = np.diff(x)
    chords = np.diff(r) / steps
    if len(chords) == 1:
        return np.repeat(chords, 2)
    bends = np.diff(chords) / (steps[1:] + steps[:-1])
    ahead, central = chords[:-1] - bends * steps[:-1], chords[:-1] + bends * steps[:-1]
    behind = chords[1:] + bends * steps[1:]
    inner = np.median(
        [np.r_[central[0], behind[:-1]], central, np.r_[ahead[1:], central[-1]]], axis=0
    )
    # Fritsch and Carlson's bound, so that the wall rises wherever its points do.
    bound = 3 * np.minimum(np.abs(chords[1:]), np.abs(chords[:-1]))
    rising_or_falling = chords[1:] * chords[:-1] >= 0
    limited = np.sign(chords[1:]) * np.clip(inner * np.sign(chords[1:]), 0, bound)
    first, last = (
        chord * np.clip(slope / chord, 0, 3) if chord else 0.0
        for chord, slope in ((chords[0], ahead[0]), (chords[-1], behind[-1]))
    )
    return np.r_[first, np.where(rising_or_falling, limited, inner), last]


def _centred_on_throat(wall: Wall, rounding: float) -> Wall:
    """The throat is the last of the narrowest points, or lies just beside it."""
    index = len(wall.r) - 1 - int(np.argmin(wall.r[::-1]))
    if index == len(wall.r) - 1:
        raise InputError("wall", "is narrowest at its end: x must increase toward the exit")
    throat = wall.x[index]
    if wall.angle[index] == wall.arriving_angle[index] != 0 and index > 0:
        other = wall.x[index + (1 if wall.angle[index] < 0 else -1)]
        probe = throat + (other - throat) * np.linspace(0, 1, 2001)
        throat = probe[np.argmin(wall.radius_at(probe))]
    if wall.r[0] <= wall.r[index] + rounding and throat - wall.x[0] < 0.2 * wall.r[index]:
        whole = wall.between(throat, wall.x[-1])  # too little to count as a convergent
    else:
        whole = wall.between(wall.x[0], throat).followed_by(wall.between(throat, wall.x[-1]))
    at_throat = whole.x == throat
    leaving, arriving = whole.angle.copy(), whole.arriving_angle.copy()
    if index > 0 and wall.angle[index] == wall.arriving_angle[index]:
        leaving[at_throat] = arriving[at_throat] = 0.0
    return Wall(whole.x - throat, whole.r, leaving, arriving, wall.geometry)

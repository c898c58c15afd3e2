"""A wall through someone's points: dense or sparse, smooth or with corners, exact or rounded."""

from dataclasses import replace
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
_ARC_RISE = 0.1  # how far above the throat, as a share of its radius, an arc is looked for


def fit_wall(
    x: ArrayLike,
    r: ArrayLike,
    geometry: Geometry | None = None,
    rounding: ArrayLike = 0.0,
    *,
    x_rounding: ArrayLike | None = None,
    join: str | None = None,
) -> Wall:
    """As `fit_duct`, moved so that the throat is at x = 0."""
    x, r = np.array(x, dtype=float), np.array(r, dtype=float)
    rounding = float(np.median(np.asarray(rounding)))
    whole = _centred_on_throat(fit_duct(x, r, geometry, rounding, join=join), rounding)
    bottom = _bottom_of_arc(x, r, rounding)
    if bottom is None or join == "straight":
        return whole
    # The curvature jumps at such a throat, and one curve through both sides would blur that.
    x, throat_r = x - bottom[0], bottom[1]
    gap = 0.3 * np.diff(x)[np.searchsorted(x, 0) - 1]
    before, after = x < -gap, x > gap

    def level_at_throat(away: Array, radii: Array) -> Wall:
        """One side with its mirror image, which makes the curve level where they meet."""
        both = np.r_[-away[::-1], 0, away], np.r_[radii[::-1], throat_r, radii]
        wall = fit_duct(*both, geometry, rounding)
        wall.angle[len(away)] = wall.arriving_angle[len(away)] = 0.0
        return replace(wall, r=wall.r + throat_r - wall.r[len(away)])

    inlet = level_at_throat(-x[before][::-1], r[before][::-1]).between(x[0], 0)
    if whole.angle_at(0.0) == 0:
        return inlet.followed_by(level_at_throat(x[after], r[after]).between(0, x[-1]))
    corner = fit_duct(np.r_[0, x[after]], np.r_[throat_r, r[after]], geometry, rounding)
    return inlet.followed_by(corner)


def fit_circle(x: Array, r: Array) -> tuple[float, float, float]:
    """The centre and the radius, by least squares (Kasa 1976)."""
    u, v = x - x[-1], r - r[-1]
    a, b, rest = np.linalg.lstsq(np.c_[2 * u, 2 * v, np.ones(len(x))], u * u + v * v)[0]
    return float(a + x[-1]), float(b + r[-1]), float(np.sqrt(rest + a * a + b * b))


def _bottom_of_arc(x: Array, r: Array, rounding: float) -> tuple[float, float] | None:
    """The throat, if the convergent's last points lie on a circle to within their rounding."""
    narrowest = int(np.argmin(r))
    on_arc = (np.arange(len(x)) < narrowest) & (r < (1 + _ARC_RISE) * r[narrowest])
    if on_arc.sum() < 4 or np.ptp(r[on_arc]) <= 10 * rounding:
        return None
    centre_x, centre_r, radius = fit_circle(x[on_arc], r[on_arc])
    misfit = np.abs(np.hypot(x[on_arc] - centre_x, r[on_arc] - centre_r) - radius).max()
    slack, bottom = rounding + 1e-7 * r[narrowest], centre_r - radius
    near = np.flatnonzero(r <= r[narrowest] + slack)
    between = x[near[0] - 1] < centre_x < x[min(near[-1] + 1, len(x) - 3)]
    # A flat after the arc is part of the wall, and stays so.
    short = x[near[-1]] - centre_x < 0.15 * r[narrowest]
    fits = misfit <= slack and between and short and 0 < bottom <= r[narrowest] + slack
    return (centre_x, min(bottom, r[narrowest])) if fits else None


def fit_duct(
    x: ArrayLike,
    r: ArrayLike,
    geometry: Geometry | None = None,
    rounding: ArrayLike = 0.0,
    *,
    x_rounding: ArrayLike | None = None,
    join: str | None = None,
) -> Wall:
    """The wall through points of increasing x.

    `rounding` is the last digit that the points were written to. Where it would show as kinks, the
    radii are first smoothed by no more than that.
    """
    x, r = np.array(x, dtype=float), np.array(r, dtype=float)
    Wall.smooth(x, r, 0 * x, Geometry())  # refuses points that make no wall
    if join not in (None, "straight", "smooth"):
        raise InputError("join", f"must be straight or smooth, not {join!r}")
    rounding = float(np.median(np.asarray(rounding)))
    starts_level = _starts_level(x, r, rounding)
    ends = [0, *_corners(x, r, rounding), len(x) - 1]
    if join == "straight":
        ends = list(range(len(x)))
    leaving, arriving = np.zeros((2, len(x)))
    for first, last in pairwise(ends):
        piece = slice(first, last + 1)
        r[piece] = _denoised(x[piece], r[piece], rounding)
        slopes = _slopes(x[piece], r[piece])
        leaving[piece], arriving[first + 1 : last + 1] = slopes, slopes[1:]
    if starts_level and 1 not in ends:
        leaving[0] = 0.0
    arriving[0] = leaving[0]
    return Wall(x, r, np.arctan(leaving), np.arctan(arriving), geometry or Geometry())


def _starts_level(x: Array, r: Array, rounding: float) -> bool:
    """Whether the points start at a round throat, where the first chord rises but not the curve."""
    run, rise = x - x[0], r - r[0]
    near = int(np.argmax(rise > 6 * rounding))
    far = int(np.argmax(rise > 1.5 * rise[near]))
    if r[0] > r.min() + rounding or not 0 < near < far:
        return False
    chord, longer = rise[near] / run[near], rise[far] / run[far]
    slope = chord - (longer - chord) * run[near] / (run[far] - run[near])
    return bool(slope < max(0.5 * chord, np.tan(_CORNER) / 2))


def _corners(x: Array, r: Array, rounding: float) -> list[int]:
    steps = np.diff(x)
    turn = np.abs(np.diff(np.arctan2(np.diff(r), steps)))
    certain = turn - 2 * rounding * (1 / steps[1:] + 1 / steps[:-1])
    gentle = np.where(certain > _SURE_CORNER, 0, turn)
    beside = np.maximum(np.r_[0, gentle[:-1]], np.r_[gentle[1:], 0])[: len(turn)]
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

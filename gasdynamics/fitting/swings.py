"""Between uneven points a spline can swing far out. There it gives way to a monotone cubic."""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.cubics import Cubics
from gasdynamics.fitting.points import Points

_PROBES = np.linspace(0, 1, 9)[1:-1]
_DEEPEST = 0.1  # the share of the radius that a throat or a crest may lie beyond its two points


def without_swings(points: Points, nodes: Array, held: tuple[bool, bool]) -> Array:
    """`nodes` has rows of x, r and slope. An end that is `held` is tangent to its neighbour."""
    x, r, slope = nodes.copy()
    given = np.isin(x, points.x)
    given[[0, -1]] = True
    marks = np.flatnonzero(given)
    steps, rise = np.diff(x[marks]), np.diff(r[marks])
    chords, low = rise / steps, np.minimum(r[marks[:-1]], r[marks[1:]])
    entering, leaving = np.where(held, slope[[0, -1]], chords[[0, -1]])
    before, after = np.r_[entering, chords[:-1]], np.r_[chords[1:], leaving]
    turning = (before * after < 0) * steps * np.abs(after - before) / 4
    room = np.minimum(turning, _DEEPEST * low) + 2 * np.interp(x[marks[1:]], points.x, points.slack)
    probes = x[marks[:-1], None] + steps[:, None] * _PROBES
    kept, plain = np.ones(len(x), bool), np.zeros(len(steps), bool)
    while True:
        radii = Cubics.through(x[kept], r[kept], slope[kept], slope[kept])(probes)
        swing = np.maximum(low - radii.min(axis=1), radii.max(axis=1) - low - np.abs(rise))
        swinging = np.flatnonzero((swing > room) & ~plain)
        if not len(swinging):
            return np.array([x, r, slope])[:, kept]
        plain[swinging] = True
        for step in swinging:
            first, last = marks[step : step + 2]
            kept[first + 1 : last] = False
            # Fritsch and Carlson's bound (1980).
            least, most = sorted((0, 3 * chords[step]))
            slope[[first, last]] = np.clip(slope[[first, last]], least, most)
        slope[[0, -1]] = np.where(held, nodes[2, [0, -1]], slope[[0, -1]])

"""Which end of a drawn nozzle is its exit."""

import numpy as np

from gasdynamics.arrays import Array

_CLEARLY = 1.2


def exit_end(x: Array, r: Array, *, level_axis: bool) -> int | None:
    """1 for the end of greater x, -1 for the other, and None if the shape does not settle it.

    A chamber is a cylinder, and a convergent is steeper and shorter than its divergent. Along a
    level axis the gas is taken to flow to the right, unless all the signs are against that.
    """
    narrowest = np.flatnonzero(r <= r.min() * (1 + 1e-9))
    before, after = slice(narrowest[0], None, -1), slice(narrowest[-1], None)
    rises = r[0] - r.min(), r[-1] - r.min()
    if min(rises) < 0.01 * max(rises):
        return 1 if rises[0] < rises[1] else -1
    (first_flat, first_slope, first_run), (last_flat, last_slope, last_run) = (
        _side(x[side], r[side]) for side in (before, after)
    )
    chamber = first_flat - last_flat
    signs = [chamber, _greater(first_slope, last_slope), _greater(last_run, first_run)]
    agreed = sum(signs) if abs(sum(signs)) == np.count_nonzero(signs) else 0
    if level_axis and agreed >= 0:
        return 1
    if abs(agreed) >= 2 and (chamber or not level_axis):
        return int(np.sign(agreed))
    return None


def _side(x: Array, r: Array) -> tuple[int, float, float]:
    """From the throat outward: whether it ends level, and the slope and length of its rise."""
    rise = np.maximum.accumulate(r - r[0])
    run = np.abs(np.diff(np.interp(rise[-1] * np.array([0.1, 0.9]), rise, x))[0])
    ends_level = abs(r[-1] - r[-2]) < 1e-4 * abs(x[-1] - x[-2])
    return int(ends_level), rise[-1] / run, run


def _greater(one: float, other: float) -> int:
    return int(one > _CLEARLY * other) - int(other > _CLEARLY * one)

"""How far each number of a wall may be from what was meant.

A cell's own last digit does not tell: programs drop trailing zeros, so the "1" among "1.00001" is
as exact as its neighbours. The format has to be judged from the cells together.
"""

import numpy as np

from gasdynamics.arrays import Array
from workflows.tables.table import Column

_FEWEST_TO_JUDGE = 10


def roundings(x: Column, r: Column) -> tuple[Array, Array]:
    """Of each x and each r. Both columns must be in one unit."""
    pooled = _by_format(np.r_[x.digits, r.digits], np.r_[x.figures, r.figures])
    of_x, of_r = np.split(pooled, 2)
    steps = np.diff(x.values)
    evenly_spaced = len(steps) > 3 and np.ptp(steps) < 1e-9 * np.abs(steps).max()
    return 0 * of_x if evenly_spaced else _with_coarse_runs(x, of_x), _with_coarse_runs(r, of_r)


def _by_format(digits: Array, figures: Array) -> Array:
    """A fixed number of decimals or, where the longest cells differ in size, of figures."""
    written = figures > 0
    finest = digits[written].min() if written.any() else 0.0
    longest = digits[figures == figures.max()]
    if longest.max() < 9 * longest.min():
        return np.full(len(digits), finest)
    return np.maximum(finest, np.where(written, digits, 0) * 10.0 ** (figures - figures.max()))


def _with_coarse_runs(column: Column, rounding: Array) -> Array:
    """A whole column, or a piece that was pasted in, may have fewer digits than the rest."""
    coarser = (column.digits > 1.5 * rounding) | (column.figures == 0)
    edges = np.flatnonzero(np.diff(np.r_[False, coarser, False]))
    rounding = rounding.copy()
    for start, end in edges.reshape(-1, 2):
        if end - start >= _FEWEST_TO_JUDGE:
            values, digits, figures = (array[start:end] for array in column[2:])
            own = _by_format(digits, figures)
            if own.min() > 0 and _looks_rounded(values / own.min(), figures.max()):
                rounding[start:end] = np.maximum(own, rounding[start:end])
    return rounding


def _looks_rounded(counts: Array, figures: float) -> bool:
    """Numbers that someone chose, as 0, 0.5, 1, 2, are short but exact. `counts` are in digits."""
    changes = np.round(np.diff(counts, 2))
    dithers = min((changes == 1).sum(), (changes == -1).sum()) >= 2
    uneven = np.count_nonzero(changes) > len(changes) / 2 and (np.round(counts) % 5).any()
    return bool(dithers or (uneven and figures >= 3))

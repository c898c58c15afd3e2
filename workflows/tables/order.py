"""Rows in the order of their first column, from pieces in any order and direction."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gasdynamics import InputError
from gasdynamics.arrays import Array

_NOISE = 1e-7  # of the table's extent: what single precision leaves of one point written twice
_SHORTEST_PIECE = 3  # fewer points out of place are more likely a slip of the hand


class TurnsBack(Exception):
    def __init__(self, row: int) -> None:
        self.row = row

    def explained(self, path: Path, name: str, values: Array, lines: Array) -> InputError:
        return InputError(
            str(path),
            f"line {lines[self.row]}: {name} = {values[self.row]:g} repeats or turns back. It must "
            "only rise, or only fall, in pieces that do not overlap",
        )


def rising_order(x: Array, y: Array, x_rounding: Array, y_rounding: Array) -> NDArray[np.intp]:
    """The rows to keep. A point that is written twice, to within its rounding, is kept once."""
    by_x = np.argsort(x, kind="stable")
    step, rise = np.diff(x[by_x]), np.abs(np.diff(y[by_x]))
    beside = np.maximum(np.r_[0, step[:-1]], np.r_[step[1:], 0])
    one_digit = step <= np.minimum(1.5 * x_rounding[by_x][1:], 0.2 * beside)
    level = rise <= np.clip(2.5 * y_rounding[by_x][1:], *np.abs(y).max() * np.array([_NOISE, 2e-3]))
    repeats = level & (one_digit | (step <= _NOISE * np.ptp(x)))
    rank = np.empty(len(x), int)
    rank[by_x] = np.r_[0, np.cumsum(~repeats)]
    keep = np.unique(rank, return_index=True)[1]
    if (same_x := np.diff(x[keep]) <= 1e-14 * np.abs(x).max()).any():
        raise TurnsBack(int(np.maximum(keep[:-1], keep[1:])[same_x].min()))
    # Neighbours in x that are not neighbours in the file are where one piece ends.
    joined = np.minimum(rank[:-1], rank[1:])[np.abs(np.diff(rank)) == 1]
    ends = np.setdiff1d(np.arange(len(keep)), joined)
    if len(ends) > 1 and np.diff(np.r_[-1, ends]).min() < _SHORTEST_PIECE:
        rows = np.sort(keep)
        directions = np.sign(np.diff(x[rows]))
        usual = np.sign(directions.sum()) or directions[0]
        raise TurnsBack(int(rows[np.argmax(directions != usual) + 1]))
    return keep

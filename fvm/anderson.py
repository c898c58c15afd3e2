"""Anderson acceleration (Anderson 1965; Walker and Ni 2011).

Each step is corrected by the mix of the last few that best cancels it. That removes the slow
acoustic modes of the chamber, and the cycles that a limiter can fall into.

The vectors are taken a range of rows at a time. Sums are kept by row, and not left to BLAS, so that
they do not depend on how the rows are shared among threads.
"""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_kernel

_DEPTH = 12


class Anderson:
    """`step` is where each plain step will be, and `applied` the step that was taken for it."""

    def __init__(self, step: Array, applied: Array) -> None:
        self._step, self._applied, self._last_step = step, applied, np.zeros_like(step)
        self._step_changes, self._target_changes = np.zeros((2, _DEPTH, *step.shape), np.float32)
        self._sums = np.zeros((len(step), 2, _DEPTH))
        self._gram = np.zeros((_DEPTH, _DEPTH))
        self._weights = np.zeros(0, np.float32)
        self._seen = 0

    def restart(self) -> None:
        self._seen = 0

    def record(self, first_row: int, end_row: int) -> None:
        """Take in these rows of a new plain step."""
        held, newest = min(self._seen, _DEPTH), (self._seen - 1) % _DEPTH
        histories = self._step_changes, self._target_changes
        vectors = self._step, self._applied, self._last_step
        _record(*vectors, *histories, newest, held, self._sums, first_row, end_row)

    def weigh(self) -> None:
        """Find the best mix, once every row is recorded."""
        held, newest = min(self._seen, _DEPTH), (self._seen - 1) % _DEPTH
        self._seen += 1
        overlaps, wanted = self._sums.sum(axis=0)[:, :held]
        self._gram[newest, :held] = self._gram[:held, newest] = overlaps
        self._gram[newest, newest] *= 1 + 1e-6  # the sums are only in single precision
        try:
            weights = np.linalg.solve(self._gram[:held, :held], wanted)
        except np.linalg.LinAlgError:  # the steps have stopped changing: nothing to learn from
            weights = np.zeros(held)
        self._weights = weights.astype(np.float32)

    def mix(self, first_row: int, end_row: int) -> None:
        """Put the step to take into these rows of `applied`."""
        _mix(self._step, self._target_changes, self._weights, self._applied, first_row, end_row)


@bare_kernel
def _record(
    step: Array,
    applied: Array,
    last_step: Array,
    step_changes: Array,
    target_changes: Array,
    newest: int,
    held: int,
    sums: Array,
    first_row: int,
    end_row: int,
) -> None:
    for row in range(first_row, end_row):
        now, taken, last = step[row], applied[row], last_step[row]
        change, target = step_changes[newest, row], target_changes[newest, row]
        for k in range(len(now)):
            change[k] = now[k] - last[k]
            target[k] = taken[k] + change[k]
            last[k] = now[k]
        for index in range(held):
            earlier = step_changes[index, row]
            with_change = with_step = np.float32(0)
            for k in range(len(now)):
                with_change += earlier[k] * change[k]
                with_step += earlier[k] * now[k]
            sums[row, 0, index], sums[row, 1, index] = with_change, with_step


@bare_kernel
def _mix(
    step: Array, targets: Array, weights: Array, out: Array, first_row: int, end_row: int
) -> None:
    for row in range(first_row, end_row):
        plain, mixed = step[row], out[row]
        for k in range(len(plain)):
            mixed[k] = plain[k]
        for index in range(len(weights)):
            target, weight = targets[index, row], weights[index]
            for k in range(len(plain)):
                mixed[k] -= weight * target[k]

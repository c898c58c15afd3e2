"""Anderson acceleration (Anderson 1965; Walker and Ni 2011).

Each step is corrected by the mix of the last few that best cancels it. That removes the slow
acoustic modes of the chamber, and the cycles that a limiter can fall into.
"""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel

_DEPTH = 8
_BATCH = 2048


class Anderson:
    def __init__(self, size: int) -> None:
        self._step_changes = np.zeros((_DEPTH, size), np.float32)
        self._target_changes = np.zeros((_DEPTH, size), np.float32)
        self._last_step = np.zeros(size, np.float32)
        self._gram = np.zeros((_DEPTH, _DEPTH))
        self._seen = 0

    def restart(self) -> None:
        self._seen = 0

    def accelerate(self, step: Array, applied: Array) -> None:
        """Turn `applied`, the last step taken, into the one to take for the plain step `step`."""
        held, newest = min(self._seen, _DEPTH), (self._seen - 1) % _DEPTH
        self._seen += 1
        if held == 0:
            applied[:] = self._last_step[:] = step
            return
        np.subtract(step, self._last_step, out=self._step_changes[newest])
        np.add(applied, self._step_changes[newest], out=self._target_changes[newest])
        self._last_step[:] = step
        overlaps, wanted = _products(self._step_changes[:held], self._step_changes[newest], step)
        self._gram[newest, :held] = self._gram[:held, newest] = overlaps
        gram = self._gram[:held, :held]
        try:
            weights = np.linalg.solve(gram + 1e-6 * np.diag(np.diag(gram)), wanted)
        except np.linalg.LinAlgError:  # the steps have stopped changing: nothing to learn from
            weights = np.zeros(held)
        _mix(step, self._target_changes[:held], weights.astype(np.float32), applied)


@kernel
def _products(rows: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """Each row's product with two vectors. Not by BLAS, whose sums vary with its threads."""
    with_first, with_second = np.zeros(len(rows)), np.zeros(len(rows))
    for start in range(0, len(first), _BATCH):
        a, b = first[start : start + _BATCH], second[start : start + _BATCH]
        for index in range(len(rows)):
            row = rows[index, start:]
            sum_a = sum_b = np.float32(0)
            for k in range(len(a)):
                sum_a += row[k] * a[k]
                sum_b += row[k] * b[k]
            with_first[index] += sum_a
            with_second[index] += sum_b
    return with_first, with_second


@kernel
def _mix(step: Array, rows: Array, weights: Array, out: Array) -> None:
    for start in range(0, len(step), _BATCH):
        plain, mixed = step[start : start + _BATCH], out[start:]
        for k in range(len(plain)):
            mixed[k] = plain[k]
        for index in range(len(rows)):
            row, weight = rows[index, start:], weights[index]
            for k in range(len(plain)):
                mixed[k] -= weight * row[k]

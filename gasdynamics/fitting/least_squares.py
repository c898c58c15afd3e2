"""Least squares by Givens rotations, a row at a time (Gentleman 1973; George and Heath 1980).

Unlike the normal equations, they keep their accuracy when some rows are constraints, weighted a
million times more than the rest.
"""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise
from gasdynamics.fitting.points import Indices

_DAMPING = 1e-3  # an unknown that nothing determines stays as it is


@pointwise
def absorb(triangle: Array, row: Array) -> float:
    """Rotate a row, whose last entry is its right side, into a triangle. Returns what is left."""
    for pivot in range(len(triangle)):
        size = np.sqrt(triangle[pivot, pivot] ** 2 + row[pivot] ** 2)
        if size > 0:
            cos, sin = triangle[pivot, pivot] / size, row[pivot] / size
            for column in range(pivot, len(row)):
                kept = triangle[pivot, column]
                triangle[pivot, column] = cos * kept + sin * row[column]
                row[column] = cos * row[column] - sin * kept
    return row[-1]


@pointwise
def substitute(triangle: Array, count: int, solution: Array) -> None:
    """The fit by the triangle's first `count` columns."""
    for pivot in range(count - 1, -1, -1):
        rest = triangle[pivot, -1]
        for column in range(pivot + 1, count):
            rest -= triangle[pivot, column] * solution[column]
        solution[pivot] = rest / triangle[pivot, pivot]


@kernel
def solve_banded(columns: Indices, entries: Array, right: Array, unknowns: int, band: int) -> Array:
    """Each row has `entries` in `columns`, which rise and span at most `band`.

    It is quickest with the rows in order of their first column.
    """
    upper, rotated = np.zeros((unknowns, band)), np.zeros(unknowns)
    reach, row = np.arange(unknowns), np.zeros(unknowns)
    for pivot in range(unknowns):
        upper[pivot, 0] = _DAMPING
    for index in range(len(right)):
        for place in range(columns.shape[1]):
            row[columns[index, place]] += entries[index, place]
        pivot, last, rest = columns[index, 0], columns[index, -1], right[index]
        while pivot <= last:
            if row[pivot] != 0:
                last = reach[pivot] = max(last, reach[pivot])
                size = np.sqrt(upper[pivot, 0] ** 2 + row[pivot] ** 2)
                cos, sin = upper[pivot, 0] / size, row[pivot] / size
                for column in range(pivot, last + 1):
                    kept = upper[pivot, column - pivot]
                    upper[pivot, column - pivot] = cos * kept + sin * row[column]
                    row[column] = cos * row[column] - sin * kept
                kept = rotated[pivot]
                rotated[pivot], rest = cos * kept + sin * rest, cos * rest - sin * kept
                row[pivot] = 0.0
            pivot += 1
    for pivot in range(unknowns - 1, -1, -1):
        for column in range(pivot + 1, reach[pivot] + 1):
            rotated[pivot] -= upper[pivot, column - pivot] * rotated[column]
        rotated[pivot] /= upper[pivot, 0]
    return rotated

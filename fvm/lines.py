"""The linear system of a step, and its relaxation by radial lines (Thomas and Walters 1987).

The unknowns are changes relative to the density and the speed of sound. Across the nozzle the
system has the residual's own stencil, so each line is block-pentadiagonal, and is solved exactly.
Along it, a cell sends each way a flux that is extrapolated from the cell behind, so that one sweep
solves supersonic flow. Single precision is enough: the system steers, and the residual decides.
"""

from typing import NamedTuple

import numpy as np

from fvm.compiled import pointwise
from fvm.matrices import (
    add,
    apply,
    get_matrix,
    get_vector,
    inverse,
    multiply,
    put_matrix,
    put_vector,
    subtract,
    uniform,
    weighted,
)
from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_kernel

MARGIN = 2  # empty rows before the first and after the last, so that no loop needs to test for them


class System(NamedTuple):
    """Flat arrays of blocks and vectors, a cell after another in row order, with the margins.

    The rows from `coupled` on send nothing upstream.
    """

    rows: int
    columns: int
    coupled: int
    lower: Array  # three blocks a cell: for the cells two and one further in, and for itself
    upper: Array  # two: for the cells one and two further out
    downstream: Array  # d(flux sent) / d(state on the face)
    upstream: Array
    lean: Array  # the face's state is the cell's, and this share of its rise from the cell behind
    known: Array
    change: Array

    @property
    def real(self) -> slice:
        """The part of a vector that is not margin."""
        return slice(4 * MARGIN * self.columns, 4 * (MARGIN + self.rows) * self.columns)


def make_system(rows: int, columns: int) -> System:
    cells = (rows + 2 * MARGIN) * columns
    sizes = 48, 32, 16, 16, 4, 4, 4
    return System(rows, columns, rows, *(np.zeros(size * cells, np.float32) for size in sizes))


@bare_kernel
def eliminate(system: System, first_row: int, end_row: int) -> None:
    """Add each cell's axial fluxes to its line, and factorise the lines in place.

    `lower` is left with the inverse pivot in place of the diagonal, and the other blocks times it.
    """
    lower, upper, zero = system.lower, system.upper, uniform(0.0)
    for row in range(first_row, end_row):
        next_1 = far_1 = next_2 = far_2 = (zero, zero, zero, zero)  # of one and two cells before
        for cell in range((row + MARGIN) * system.columns, (row + MARGIN + 1) * system.columns):
            sent = get_matrix(system.downstream, cell)
            if row < system.coupled:
                sent = add(sent, get_matrix(system.upstream, cell))
            sent = weighted(sent, uniform(1.0) + get_vector(system.lean, cell))
            far = get_matrix(lower, 3 * cell)
            near = subtract(get_matrix(lower, 3 * cell + 1), multiply(far, next_2))
            own = subtract(add(get_matrix(lower, 3 * cell + 2), sent), multiply(far, far_2))
            pivot = inverse(subtract(own, multiply(near, next_1)))
            outer = subtract(get_matrix(upper, 2 * cell), multiply(near, far_1))
            next_2, next_1 = next_1, multiply(pivot, outer)
            far_2, far_1 = far_1, multiply(pivot, get_matrix(upper, 2 * cell + 1))
            put_matrix(lower, 3 * cell, multiply(pivot, far))
            put_matrix(lower, 3 * cell + 1, multiply(pivot, near))
            put_matrix(lower, 3 * cell + 2, pivot)
            put_matrix(upper, 2 * cell, next_1)
            put_matrix(upper, 2 * cell + 1, far_1)


@pointwise
def _received(system: System, sent: Array, cell: int, back: int) -> Array:
    """What a cell gains from the changes behind it, which lie `back` cells apart."""
    near, far = get_vector(system.change, cell + back), get_vector(system.change, cell + 2 * back)
    arriving = near + get_vector(system.lean, cell + back) * (near - far)
    held = get_vector(system.lean, cell) * near
    return apply(get_matrix(sent, cell + back), arriving) + apply(get_matrix(sent, cell), held)


@pointwise
def _solve_line(system: System, row: int) -> None:
    lower, upper, change, columns = system.lower, system.upper, system.change, system.columns
    first = (row + MARGIN) * columns
    last = before = uniform(0.0)
    for cell in range(first, first + columns):
        known = get_vector(system.known, cell) + _received(
            system, system.downstream, cell, -columns
        )
        if row < system.coupled - 1:
            known = known + _received(system, system.upstream, cell, columns)
        solved = apply(get_matrix(lower, 3 * cell + 2), known)
        solved = solved - apply(get_matrix(lower, 3 * cell), before)
        before, last = last, solved - apply(get_matrix(lower, 3 * cell + 1), last)
        put_vector(change, cell, last)
    last = before = uniform(0.0)
    for cell in range(first + columns - 1, first - 1, -1):
        solved = get_vector(change, cell) - apply(get_matrix(upper, 2 * cell + 1), before)
        before, last = last, solved - apply(get_matrix(upper, 2 * cell), last)
        put_vector(change, cell, last)


@bare_kernel
def relax(system: System, first_row: int, end_row: int, direction: int, sweeps: int) -> None:
    """Solve the lines of range(first_row, end_row, direction), each given those beside it.

    Each further sweep follows two rows behind the one before, while those are still in the cache.
    """
    count = (end_row - first_row) * direction
    for front in range(count + 2 * (sweeps - 1)):
        for sweep in range(sweeps):
            if 0 <= front - 2 * sweep < count:
                _solve_line(system, first_row + direction * (front - 2 * sweep))

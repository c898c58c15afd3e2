"""Backward Euler on first-order Jacobians, solved by line Gauss-Seidel (Thomas and Walters 1987).

Each radial line is a block-tridiagonal system, solved exactly. Lines are swept downstream, which is
all that supersonic flow needs; the subsonic rows are swept back and forth. The unknowns are changes
relative to the density and the speed of sound. Single precision is enough, because the system only
steers the iteration: the answer is set by the residual.
"""

from typing import NamedTuple

import numpy as np

from fvm.boundaries import Ends, inlet_flux, outlet_flux, wall_flux
from fvm.fluid import Fluid, Flux, State, load, pressure_of, store
from fvm.flux import forward_flux
from fvm.grid import AREA, GHOST_ROWS, NR, NX, Grid
from fvm.matrices import (
    add_product,
    apply,
    gather,
    get_matrix,
    get_vector,
    inverse,
    multiply,
    put_matrix,
    put_vector,
    subtract,
)
from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise, run_time

_NUDGE = 1e-6
_WALL, _INLET, _OUTLET = range(3)


class Factors(NamedTuple):
    """Blocks for each cell, in row order. Each of the first three is d(flux sent) / d(state)."""

    downstream: Array
    upstream: Array
    outward: Array
    pivot: Array  # the inverse of the eliminated diagonal
    back: Array  # how a cell's change follows from that of the cell outside it
    subsonic: Array  # for each row, whether it sends anything upstream


def make_factors(grid: Grid) -> Factors:
    blocks = np.zeros((5, 16 * grid.rows * grid.columns), np.float32)
    return Factors(blocks[0], blocks[1], blocks[2], blocks[3], blocks[4], np.ones(grid.rows, bool))


@pointwise
def _nudged(state: State, variable: int) -> State:
    rho, u, v, a = state
    return State(
        rho + _NUDGE * rho * (variable == 0),
        u + _NUDGE * a * (variable == 1),
        v + _NUDGE * a * (variable == 2),
        a + _NUDGE * a * (variable == 3),
    )


@pointwise
def _difference(a: Flux, b: Flux) -> Flux:
    return Flux(a.mass - b.mass, a.axial - b.axial, a.radial - b.radial, a.energy - b.energy)


@kernel
def _split_jacobians(
    fluid: Fluid, states: Array, cell: int, faces: Array, face: int, sign: float, out: Array
) -> None:
    """d(flux sent) / d(state) along a row, into `out`, shaped (16, cells).

    By differences of the flux itself, so that it suits every gas and both energy fluxes.
    """
    nx, nr, area = faces[NX, face:], faces[NR, face:], faces[AREA, face:]
    for variable in range(4):
        column = out[4 * variable :]
        for k in range(out.shape[1]):
            state = load(states, cell + k)
            base = forward_flux(fluid, state, sign * nx[k], sign * nr[k])
            flux = forward_flux(fluid, _nudged(state, variable), sign * nx[k], sign * nr[k])
            store(column, k, _difference(flux, base), area[k] / _NUDGE)


@kernel
def _boundary_jacobian(
    fluid: Fluid,
    ends: Ends,
    kind: int,
    state: State,
    faces: Array,
    face: int,
    sign: float,
    column: int,
    out: Array,
) -> None:
    """Replace one cell's entry in `out` with the Jacobian of its boundary's own flux."""
    nx, nr = sign * faces[NX, face], sign * faces[NR, face]
    base = Flux(0.0, 0.0, 0.0, 0.0)
    for variable in range(-1, 4):
        inside = _nudged(state, variable)
        if kind == _WALL:
            flux = wall_flux(fluid, inside, nx, nr)
        elif kind == _INLET:
            flux = inlet_flux(fluid, ends, column, inside, nx, nr)
        else:
            flux = outlet_flux(fluid, ends, inside, nx, nr)
        if variable < 0:
            base = flux
        else:
            store(out[4 * variable :], column, _difference(flux, base), faces[AREA, face] / _NUDGE)


@kernel
def factorise(
    fluid: Fluid,
    grid: Grid,
    ends: Ends,
    states: Array,
    courant: float,
    factors: Factors,
    first_row: int,
    end_row: int,
) -> None:
    """Build and eliminate the radial lines of a range of rows.

    The time term is the sum of the cell's split Jacobians over the Courant number, so that every
    wave moves the same number of cells in a step (Van Leer, Lee and Roe 1991).
    """
    axial, radial, columns = grid.axial_faces, grid.radial_faces, grid.columns
    sent, diagonal = np.empty((4, 16, columns)), np.empty((16, columns))
    upstream, downstream, inward, outward = sent[0], sent[1], sent[2], sent[3]
    wall, inlet, outlet, axis = run_time(_WALL), run_time(_INLET), run_time(_OUTLET), run_time(0)
    for row in range(first_row, end_row):
        cell, last = (row + GHOST_ROWS) * grid.stride + 1, columns - 1
        east = cell + grid.stride
        _split_jacobians(fluid, states, cell, axial, cell, -1.0, upstream)
        _split_jacobians(fluid, states, cell, axial, east, 1.0, downstream)
        _split_jacobians(fluid, states, cell, radial, cell, -1.0, inward)
        _split_jacobians(fluid, states, cell, radial, cell + 1, 1.0, outward)
        _sum_faces(sent, 1 / courant, 0.0, diagonal)
        _boundary_jacobian(fluid, ends, wall, load(states, cell), radial, cell, -1.0, axis, inward)
        state = load(states, cell + last)
        _boundary_jacobian(fluid, ends, wall, state, radial, cell + columns, 1.0, last, outward)
        factors.subsonic[row] = False
        for k in range(columns):
            state = load(states, cell + k)
            factors.subsonic[row] |= upstream[0, k] != 0
            if row == 0:
                _boundary_jacobian(fluid, ends, inlet, state, axial, cell + k, -1.0, k, upstream)
            elif row == grid.rows - 1:
                _boundary_jacobian(fluid, ends, outlet, state, axial, east + k, 1.0, k, downstream)
            hoop = grid.hoop[cell + k] * pressure_of(fluid, state)
            diagonal[2, k] -= hoop
            diagonal[14, k] -= 2 * hoop
        _sum_faces(sent, 1.0, 1.0, diagonal)
        _eliminate(sent, diagonal, factors, row * columns)


@kernel
def _sum_faces(sent: Array, factor: float, keep: float, total: Array) -> None:
    for entry in range(16):
        for k in range(total.shape[1]):
            faces = sent[0, entry, k] + sent[1, entry, k] + sent[2, entry, k] + sent[3, entry, k]
            total[entry, k] = factor * faces + (total[entry, k] if keep else 0.0)


@kernel
def _eliminate(sent: Array, diagonal: Array, factors: Factors, first: int) -> None:
    """The Thomas algorithm's forward pass on one line, which starts at the block `first`."""
    upstream, downstream, inward, outward = sent[0], sent[1], sent[2], sent[3]
    pivot = inverse(gather(diagonal, 0))
    for k in range(diagonal.shape[1]):
        for entry in range(16):
            at = np.uint64(16 * (first + k) + entry)
            factors.upstream[at], factors.downstream[at] = upstream[entry, k], downstream[entry, k]
            factors.outward[at] = outward[entry, k]
        if k > 0:
            back = multiply(pivot, gather(inward, k))
            put_matrix(factors.back, first + k - 1, back)
            pivot = inverse(subtract(gather(diagonal, k), multiply(gather(outward, k - 1), back)))
        put_matrix(factors.pivot, first + k, pivot)


@kernel
def _solve_line(
    grid: Grid, factors: Factors, residual: Array, change: Array, row: int, look_ahead: bool
) -> None:
    columns, single = grid.columns, np.float32
    first, start = row * columns, (row + GHOST_ROWS) * grid.stride + 1
    mass, axial = residual[0, start:], residual[1, start:]
    radial, energy = residual[2, start:], residual[3, start:]
    solved = get_vector(change, first)
    for k in range(columns):
        block = first + k
        known = (single(-mass[k]), single(-axial[k]), single(-radial[k]), single(-energy[k]))
        if row > 0:
            west = block - columns
            known = add_product(
                known, get_matrix(factors.downstream, west), get_vector(change, west)
            )
        if look_ahead:
            east = block + columns
            known = add_product(known, get_matrix(factors.upstream, east), get_vector(change, east))
        if k > 0:
            known = add_product(known, get_matrix(factors.outward, block - 1), solved)
        solved = apply(get_matrix(factors.pivot, block), known)
        put_vector(change, block, solved)
    for block in range(first + columns - 2, first - 1, -1):
        solved = add_product(get_vector(change, block), get_matrix(factors.back, block), solved)
        put_vector(change, block, solved)


@kernel
def sweep(grid: Grid, factors: Factors, residual: Array, change: Array) -> None:
    """Solve for `change`, four values to a cell."""
    coupled = 0  # the rows before this one hear from the row after them
    for row in range(grid.rows):
        if factors.subsonic[row]:
            coupled = row
    change[: 4 * (coupled + 1) * grid.columns] = 0
    for row in range(coupled + 1):
        _solve_line(grid, factors, residual, change, row, row < coupled)
    for row in range(coupled - 1, 0, -1):
        _solve_line(grid, factors, residual, change, row, row < coupled)
    for row in range(grid.rows):
        _solve_line(grid, factors, residual, change, row, row < coupled)


@kernel
def advance(grid: Grid, states: Array, reference: Array, change: Array, limit: float) -> float:
    """Apply a change that is relative to `reference`, cut to `limit` in any one cell.

    Returns the largest change before cutting, or NaN. `change` is left as what was applied.
    """
    largest = 0.0
    for row in range(grid.rows):
        for column in range(grid.columns):
            cell, block = (row + GHOST_ROWS) * grid.stride + column + 1, row * grid.columns + column
            rho, u, v, a = get_vector(change, block)
            size = max(max(abs(rho), 2 * abs(a)), 0.5 * max(abs(u), abs(v)))
            if not np.isfinite(rho + u + v + a):
                return np.nan
            largest = max(largest, size)
            if size > limit:
                cut = np.float32(limit / size)
                rho, u, v, a = rho * cut, u * cut, v * cut, a * cut
                put_vector(change, block, (rho, u, v, a))
            states[0, cell] += rho * reference[0, cell]
            states[1, cell] += u * reference[3, cell]
            states[2, cell] += v * reference[3, cell]
            states[3, cell] += a * reference[3, cell]
    return largest

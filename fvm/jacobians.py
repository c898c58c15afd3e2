"""Backward Euler's linear system, from the Jacobians of the split fluxes."""

from typing import NamedTuple

import numpy as np

from fvm.boundaries import Ends, inlet_flux, outlet_flux, wall_flux
from fvm.compiled import pointwise, routine
from fvm.fluid import Fluid, Flux, State, load, pressure_of, store
from fvm.flux import forward_flux
from fvm.grid import AREA, GHOST_ROWS, NR, NX, Grid
from fvm.lines import MARGIN, System
from fvm.matrices import (
    Matrix,
    Vector,
    add,
    put_matrix,
    put_vector,
    subtract,
    uniform,
    vector,
    weighted,
)
from fvm.reconstruction import face_state, flatten_shocks, limited_slopes
from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_kernel

_NUDGE = 1e-6
_WALL, _INLET, _OUTLET = range(3)
_UPSTREAM, _DOWNSTREAM, _INWARD, _OUTWARD = range(4)
# One-sided slopes damp short waves more than the residual's centred ones, so they count for less.
_AXIAL_LEAN = 0.8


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


@routine
def _split_jacobians(
    fluid: Fluid, on_face: Array, faces: Array, face: int, sign: float, out: Array
) -> None:
    """d(flux sent) / d(state) along a row, into `out`, shaped (16, cells).

    By differences of the flux itself, so that it suits every gas and both energy fluxes.
    """
    nx, nr, area = faces[NX, face:], faces[NR, face:], faces[AREA, face:]
    for variable in range(4):
        column = out[4 * variable :]
        for k in range(out.shape[1]):
            state = load(on_face, k)
            base = forward_flux(fluid, state, sign * nx[k], sign * nr[k])
            flux = forward_flux(fluid, _nudged(state, variable), sign * nx[k], sign * nr[k])
            store(column, k, _difference(flux, base), area[k] / _NUDGE)


@routine
def _boundary_jacobian(
    fluid: Fluid,
    ends: Ends,
    kind: int,
    on_face: Array,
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
        inside = _nudged(load(on_face, column), variable)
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


@pointwise
def _column(entries: Array, first: int, index: int) -> Vector:
    e, k = entries, np.uint64(index)
    return vector(e[first, k], e[first + 1, k], e[first + 2, k], e[first + 3, k])


@routine
def _gathered(e: Array, k: int) -> Matrix:
    """One matrix from an array shaped (16, matrices)."""
    return _column(e, 0, k), _column(e, 4, k), _column(e, 8, k), _column(e, 12, k)


class _Workspace(NamedTuple):
    """One row's."""

    sent: Array
    pace: Array
    slopes: Array
    on_face: Array
    smooth: Array


def linearise(
    fluid: Fluid,
    grid: Grid,
    ends: Ends,
    states: Array,
    courant: float,
    order: float,
    system: System,
    first_row: int,
    end_row: int,
) -> None:
    """Fill the blocks of a range of rows. `order` is 1 for the residual's slopes, and 0 for none.

    The time term is the sum of the cell's split Jacobians over the Courant number, so that every
    wave moves the same number of cells in a step (Van Leer, Lee and Roe 1991).
    """
    shapes = (4, 16), (16,), (4,), (4,), (8,)
    work = _Workspace(*(np.empty((*shape, grid.columns)) for shape in shapes))
    _linearise(fluid, grid, ends, states, courant, order, system, work, first_row, end_row)


@bare_kernel
def _linearise(
    fluid: Fluid,
    grid: Grid,
    ends: Ends,
    states: Array,
    courant: float,
    order: float,
    system: System,
    work: _Workspace,
    first_row: int,
    end_row: int,
) -> None:
    columns, stride, last = grid.columns, grid.stride, grid.columns - 1
    sent, pace, slopes, on_face, smooth = work
    for row in range(first_row, end_row):
        cell = (row + GHOST_ROWS) * stride + 1
        _clear(pace, 16)
        for side in range(4):
            along, sign, out = side < _INWARD, 1.0 if side % 2 else -1.0, sent[side]
            step, faces = (stride, grid.axial_faces) if along else (1, grid.radial_faces)
            face = cell + step * (side % 2)
            if sign < 0:
                limited_slopes(states, cell, columns, step, slopes, smooth[2 * side :])
            if side == _UPSTREAM and ends.back_pressure > 0:
                flatten_shocks(states, cell, columns, step, slopes)
                flatten_shocks(states, cell, columns, step, smooth)
            for k in range(columns):
                rho, u, v, a = face_state(states, cell + k, slopes, k, sign * order)
                store(on_face, k, Flux(rho, u, v, a), 1.0)
            _split_jacobians(fluid, on_face, faces, face, sign, out)
            for entry in range(16):
                for k in range(columns):
                    pace[entry, k] += out[entry, k] / courant
            if not along:
                k = last if side == _OUTWARD else 0
                _boundary_jacobian(fluid, ends, _WALL, on_face, faces, face + k, sign, k, out)
            elif row == (grid.rows - 1 if side == _DOWNSTREAM else 0):
                kind = _OUTLET if side == _DOWNSTREAM else _INLET
                for k in range(columns):
                    _boundary_jacobian(fluid, ends, kind, on_face, faces, face + k, sign, k, out)
        for k in range(columns):
            hoop = grid.hoop[cell + k] * pressure_of(fluid, load(states, cell + k))
            pace[2, k] -= hoop
            pace[14, k] -= 2 * hoop
        # Where the state beyond an end is not given, it is continued, and adds no slope.
        if (row == 0 and ends.from_rest) or row == grid.rows - 1:
            _clear(smooth, 4)
        _assemble(system, row, sent, pace, smooth, order)


@routine
def _clear(lines: Array, count: int) -> None:
    """Numba's own assignment to a slice is slow to compile."""
    for line in range(count):
        for k in range(lines.shape[1]):
            lines[line, k] = 0.0


@routine
def _assemble(
    system: System, row: int, sent: Array, own: Array, smooth: Array, order: float
) -> None:
    """One line. A cell's radial face states are its change -+ w (outer change - inner change)."""
    columns, zero = system.columns, uniform(0.0)
    inner = inner_slope = nothing = (zero, zero, zero, zero)
    half, lean = uniform(0.5 * order), uniform(_AXIAL_LEAN * order)
    for k in range(columns):
        cell = (row + MARGIN) * columns + k
        put_matrix(system.downstream, cell, _gathered(sent[_DOWNSTREAM], k))
        if row < system.coupled:
            put_matrix(system.upstream, cell, _gathered(sent[_UPSTREAM], k))
        put_vector(system.lean, cell, lean * _column(smooth, 0, k))

        inward, outward = _gathered(sent[_INWARD], k), _gathered(sent[_OUTWARD], k)
        outward_slope = weighted(outward, half * _column(smooth, 4, k))
        slope = subtract(outward_slope, weighted(inward, half * _column(smooth, 4, k)))
        outer = outer_slope = nothing
        if k < columns - 1:
            outer = _gathered(sent[_INWARD], k + 1)
            outer_slope = weighted(outer, half * _column(smooth, 4, k + 1))
        far_in, near_in = inner_slope, subtract(nothing, add(inner, slope))
        centre = subtract(
            add(_gathered(own, k), add(inward, outward)), add(inner_slope, outer_slope)
        )
        near_out, far_out = subtract(slope, outer), outer_slope
        # The ghost cells: a mirror image at the axis, and a straight continuation at the wall.
        mirror = vector(1.0, 1.0, -1.0, 1.0)
        if k == 0:
            centre, near_in = add(centre, weighted(near_in, mirror)), nothing
        elif k == 1:
            near_in, far_in = add(near_in, weighted(far_in, mirror)), nothing
        if k == columns - 1:
            centre, near_in = add(centre, add(near_out, near_out)), subtract(near_in, near_out)
            near_out = nothing
        elif k == columns - 2:
            near_out, centre = add(near_out, add(far_out, far_out)), subtract(centre, far_out)
            far_out = nothing
        put_matrix(system.lower, 3 * cell, far_in)
        put_matrix(system.lower, 3 * cell + 1, near_in)
        put_matrix(system.lower, 3 * cell + 2, centre)
        put_matrix(system.upper, 2 * cell, near_out)
        put_matrix(system.upper, 2 * cell + 1, far_out)
        inner, inner_slope = outward, outward_slope

"""The second-order residual: the net outflow of mass, momentum and energy from every cell.

Rows are taken a strip at a time, so that face states and fluxes stay in the processor's cache.
"""

from typing import NamedTuple

import numpy as np

from fvm.boundaries import Ends, inlet_flux, outlet_flux, wall_flux
from fvm.compiled import pointwise, routine
from fvm.fluid import Fluid, State, load, pressure_of, store
from fvm.flux import euler_flux, van_leer
from fvm.grid import AREA, GHOST_ROWS, NR, NX, Grid
from fvm.matrices import put_vector, vector
from fvm.reconstruction import face_state, flatten_shocks, limited_slopes
from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_kernel

_STRIP_CELLS = 1000
_SURELY_SUPERSONIC = 1.3


class Scratch(NamedTuple):
    """Slopes and fluxes for `rows` rows of cells."""

    rows: int
    slopes: Array
    axial: Array
    radial: Array


def make_scratch(grid: Grid, rows: int | None = None) -> Scratch:
    rows = rows or max(8, _STRIP_CELLS // grid.stride)
    return Scratch(rows, *np.zeros((3, 4, (rows + 2) * grid.stride)))


@routine
def _face_fluxes(
    fluid: Fluid,
    states: Array,
    faces: Array,
    start: int,
    count: int,
    step: int,
    slopes: Array,
    out: Array,
) -> None:
    """Fluxes through the faces before `count` cells from `start`, with neighbours `step` apart.

    `slopes` starts with those of the cell `step` before `start`.
    """
    before = start - step
    nx, nr, area = faces[NX, start:], faces[NR, start:], faces[AREA, start:]
    if step > 1 and _well_supersonic(states, faces, before, count + step):
        # Nothing is sent back, so the splitting is the plain flux, at a third of the cost.
        for k in range(count):
            left = face_state(states, before + k, slopes, k, 1.0)
            store(out, k, euler_flux(fluid, left, nx[k], nr[k]), area[k])
        return
    for k in range(count):
        left = face_state(states, before + k, slopes, k, 1.0)
        right = face_state(states, start + k, slopes, k + step, -1.0)
        store(out, k, van_leer(fluid, left, right, nx[k], nr[k]), area[k])


@pointwise
def _well_supersonic(states: Array, faces: Array, start: int, count: int) -> bool:
    nx, nr, area = faces[NX, start:], faces[NR, start:], faces[AREA, start:]
    slow = 0
    for k in range(count):
        _, u, v, a = load(states, start + k)
        slow += (u * nx[k] + v * nr[k] - _SURELY_SUPERSONIC * a) * area[k] < 0
    return slow == 0


@routine
def _axial_fluxes(
    fluid: Fluid, grid: Grid, ends: Ends, states: Array, first: int, rows: int, scratch: Scratch
) -> None:
    """Fluxes through the faces before rows `first` to `first + rows`, into `scratch.axial`."""
    stride, faces, slopes, out = grid.stride, grid.axial_faces, scratch.slopes, scratch.axial
    start, count = (first + GHOST_ROWS) * stride, (rows + 1) * stride
    limited_slopes(states, start - stride, count + stride, stride, slopes, None)
    if ends.back_pressure > 0:
        flatten_shocks(states, start - stride, count + stride, stride, slopes)
    _face_fluxes(fluid, states, faces, start, count, stride, slopes, out)
    if first == 0:
        for k in range(1, grid.columns + 1):
            face = start + k
            inside = face_state(states, face, slopes, k + stride, -1.0)
            flux = inlet_flux(fluid, ends, k - 1, inside, faces[NX, face], faces[NR, face])
            store(out, k, flux, faces[AREA, face])
    if first + rows == grid.rows:
        for k in range(rows * stride + 1, count - 1):
            face = start + k
            inside = face_state(states, face - stride, slopes, k, 1.0)
            flux = outlet_flux(fluid, ends, inside, faces[NX, face], faces[NR, face])
            store(out, k, flux, faces[AREA, face])


@pointwise
def _radial_fluxes(
    fluid: Fluid, grid: Grid, states: Array, first: int, rows: int, scratch: Scratch
) -> None:
    """Fluxes through the face below each cell of the rows, into `scratch.radial`."""
    stride, faces, slopes, out = grid.stride, grid.radial_faces, scratch.slopes, scratch.radial
    start = (first + GHOST_ROWS) * stride
    limited_slopes(states, start - 1, rows * stride + 1, 1, slopes, None)
    _face_fluxes(fluid, states, faces, start, rows * stride, 1, slopes, out)
    for row in range(rows):
        k = row * stride + 1
        face = start + k
        inside = face_state(states, face, slopes, k + 1, -1.0)
        store(
            out, k, wall_flux(fluid, inside, -faces[NX, face], -faces[NR, face]), -faces[AREA, face]
        )
        k, face = k + grid.columns, face + grid.columns
        inside = face_state(states, face - 1, slopes, k, 1.0)
        store(out, k, wall_flux(fluid, inside, faces[NX, face], faces[NR, face]), faces[AREA, face])


@bare_kernel
def compute_residual(
    fluid: Fluid,
    grid: Grid,
    ends: Ends,
    states: Array,
    out: Array,
    scratch: Scratch,
    first_row: int,
    end_row: int,
) -> None:
    """Fill `out` for a range of rows. The ghost cells of `states` must be up to date."""
    stride = grid.stride
    for first in range(first_row, end_row, scratch.rows):
        rows = min(scratch.rows, end_row - first)
        _axial_fluxes(fluid, grid, ends, states, first, rows, scratch)
        _radial_fluxes(fluid, grid, states, first, rows, scratch)
        start, count = (first + GHOST_ROWS) * stride, rows * stride
        for variable in range(4):
            net, west, east = (
                out[variable, start:],
                scratch.axial[variable],
                scratch.axial[variable, stride:],
            )
            south, north = scratch.radial[variable], scratch.radial[variable, 1:]
            for k in range(count):
                net[k] = (east[k] - west[k]) + (north[k] - south[k])
        net, hoop, rho, a = out[2, start:], grid.hoop[start:], states[0, start:], states[3, start:]
        for k in range(count):
            net[k] -= hoop[k] * pressure_of(fluid, State(rho[k], 0.0, 0.0, a[k]))


@bare_kernel
def take_residual(
    grid: Grid,
    states: Array,
    residual: Array,
    known: Array,
    squares: Array,
    first_row: int,
    end_row: int,
) -> None:
    """For a range of rows, the right side of a step, and the sum of the squared imbalances.

    Each is over what flows through its cell, so the thin gas near the lip counts as much as the
    chamber.
    """
    for row in range(first_row, end_row):
        start = (row + GHOST_ROWS) * grid.stride + 1
        total = 0.0
        for k in range(grid.columns):
            (rho, u, _, a), area = (
                load(states, start + k),
                grid.axial_faces[AREA, np.uint64(start + k)],
            )
            mass, axial, radial, energy = load(residual, start + k)
            slowness = 1 / (u * u + a * a)
            momentum = axial * axial + radial * radial
            square = mass * mass + slowness * (momentum + slowness * energy * energy)
            total += square * slowness / (rho * area * rho * area)
        squares[row] = total
        for k in range(grid.columns):
            mass, axial, radial, energy = load(residual, start + k)
            put_vector(known, row * grid.columns + k, vector(-mass, -axial, -radial, -energy))

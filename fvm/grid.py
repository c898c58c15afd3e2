"""The block as the kernels see it: flat arrays with ghost cells, so that every loop is contiguous.

Cell (i, j) is at (i + GHOST_ROWS) * stride + j + 1. A face is stored with the cell after it.
Axisymmetric faces are weighted by radius, so the axis face vanishes, and the hoop term is the
cell's plane area times its pressure. Those close exactly, which keeps uniform flow uniform.
"""

from typing import NamedTuple

import numpy as np

from gasdynamics import Block, Geometry
from gasdynamics.arrays import Array

GHOST_ROWS = 2
NX, NR, AREA = range(3)


class Grid(NamedTuple):
    rows: int
    columns: int
    stride: int
    axial_faces: Array  # unit normal and area
    radial_faces: Array
    hoop: Array


def make_grid(block: Block, geometry: Geometry, scale: float) -> Grid:
    """Lengths are divided by `scale`, and the flow area at r = scale is 1."""
    rows, columns = block.shape
    x, r = block.x / scale, block.r / scale

    def faces(axis: int, sign: int) -> Array:
        dx, dr = np.diff(x, axis=axis), np.diff(r, axis=axis)
        length = np.hypot(dx, dr)
        weight = 2 * np.delete(r, -1, axis) + dr if geometry.axisymmetric else 1
        return _padded(np.array([sign * dr / length, -sign * dx / length, length * weight]), block)

    hoop = 2 * geometry.axisymmetric * block.cell_areas / scale**2
    axial, radial = faces(1, 1), faces(0, -1)
    return Grid(rows, columns, columns + 2, axial, radial, _padded(hoop[None], block)[0])


def _padded(values: Array, block: Block) -> Array:
    rows, columns = block.shape
    padded = np.zeros((len(values), rows + 2 * GHOST_ROWS, columns + 2))
    padded[:, GHOST_ROWS : GHOST_ROWS + values.shape[1], 1 : 1 + values.shape[2]] = values
    return padded.reshape(len(values), -1)


def with_ghosts(cells: Array) -> Array:
    """States shaped (4, rows, columns), as a flat array with room for the ghost cells."""
    padded = np.pad(cells, ((0, 0), (GHOST_ROWS, GHOST_ROWS), (1, 1)), mode="edge")
    return np.ascontiguousarray(padded.reshape(4, -1))


def interior(flat: Array, grid: Grid) -> Array:
    """A view of the real cells, shaped (variables, rows, columns)."""
    return flat.reshape(len(flat), -1, grid.stride)[:, GHOST_ROWS:-GHOST_ROWS, 1:-1]

"""A nozzle immersed in the grid, as the open share of each cell's faces."""

from dataclasses import dataclass

import numpy as np

from gasdynamics import Wall
from gasdynamics.arrays import Array
from les.grid import Grid
from les.inlets import lip_spacing

_STRIPS = 8  # each face is cut into these, and a strip's open length is exact
_THICKNESS = 1.6  # in cells: more than a diagonal, so that no cell has gas on both sides


@dataclass(frozen=True, eq=False)
class Body:
    """A cylinder with the nozzle bored through it. The grid has the lip at x = 0."""

    wall: Wall
    grid: Grid

    @property
    def outer_radius(self) -> float:
        widest = outer = float(self.wall.r.max())
        for _ in range(4):
            outer = widest + _THICKNESS * lip_spacing(self.grid, outer)
        return outer

    @property
    def planes(self) -> int:
        return int(np.count_nonzero(self.grid[0].faces < 0))

    def bore(self, x: Array) -> Array:
        wall = self.wall
        return wall.radius_at(np.clip(x + wall.length, wall.x[0], wall.length))

    def openings(self, plane: int) -> Array:
        x, y, z = (axis.faces for axis in self.grid)
        steps, outer = (np.arange(_STRIPS) + 0.5) / _STRIPS, self.outer_radius
        solid = np.zeros((3, len(y), len(z)))
        for step in steps:
            across = y[:-1] + step * np.diff(y)
            solid[0, :-1, :-1] += _covered(across, z, self.bore(x[plane]), outer)
            along = x[plane] + step * (x[plane + 1] - x[plane])
            if along < 0:
                solid[1, :, :-1] += _covered(y, z, self.bore(along), outer)
                solid[2, :-1, :] += _covered(z, y, self.bore(along), outer).T
        return np.round(1 - solid / _STRIPS, 6)


def _covered(offsets: Array, edges: Array, inner: Array, outer: float) -> Array:
    """The share of each segment between `edges`, at each offset, that lies in the annulus."""

    def within(radius: Array | float) -> Array:
        half_chord = np.sqrt(np.maximum(radius**2 - offsets**2, 0))[:, None]
        return np.diff(np.clip(edges, -half_chord, half_chord), axis=1)

    return (within(outer) - within(inner)) / np.diff(edges)

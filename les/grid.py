"""A stretched Cartesian grid, with x along the jet."""

from dataclasses import dataclass

import numpy as np

from gasdynamics.arrays import Array


@dataclass(frozen=True, eq=False)
class Axis:
    """The cells' centres and faces, and the mapping's derivative at the centres, in metres."""

    points: Array
    faces: Array
    widths: Array

    def __len__(self) -> int:
        return len(self.points)

    def nearest(self, position: float) -> int:
        return int(np.argmin(np.abs(self.points - position)))


Grid = tuple[Axis, Axis, Axis]


def one_sided(start: float, end: float, cells: int, stretch: float = 1.0) -> Axis:
    """Cells that widen as a parabola, to `stretch` times the first."""
    return _mapped(start, end - start, 0.0, cells, stretch)


def centred(half_width: float, cells: int, stretch: float = 1.0) -> Axis:
    """The same, outward from 0 both ways."""
    return _mapped(0.0, half_width, -1.0, cells, stretch)


def _mapped(origin: float, length: float, first: float, cells: int, stretch: float) -> Axis:
    halves = np.linspace(first, 1, 2 * cells + 1)
    if first:
        halves = (halves - halves[::-1]) / 2  # symmetric to the last bit
    scale = length / (1 + (stretch - 1) / 3)
    places = origin + scale * halves * (1 + (stretch - 1) * halves**2 / 3)
    widths = scale * (1 + (stretch - 1) * halves[1::2] ** 2) * (1 - first) / cells
    return Axis(places[1::2], places[::2], widths)


def radii(grid: Grid) -> Array:
    """Each [y, z] point's distance from the axis."""
    return np.hypot(grid[1].points[:, None], grid[2].points)


def cell_areas(grid: Grid) -> Array:
    return np.outer(grid[1].widths, grid[2].widths)

"""Averages around the axis."""

import numpy as np

from gasdynamics.arrays import Array
from les.grid import Grid

_ANGLES = 48


class Rings:
    """Circles at the grid's own spacing, sampled by bilinear interpolation."""

    def __init__(self, grid: Grid) -> None:
        y, z = grid[1].points, grid[2].points
        self.r = np.r_[0, y[(y > grid[1].widths.min() / 4) & (y <= z[-1])]]
        angles = (np.arange(_ANGLES) + 0.5) * 2 * np.pi / _ANGLES
        self._places = []
        for points, turn in ((y, np.cos(angles)), (z, np.sin(angles))):
            place = np.interp(np.outer(self.r, turn), points, np.arange(len(points)))
            cell = np.minimum(place.astype(int), len(points) - 2)
            self._places.append((cell, place - cell))

    def mean(self, planes: Array) -> Array:
        """[x, y, z] to [x, r]."""
        (j, a), (k, b) = self._places

        def around(plane: Array) -> Array:
            low = (1 - b) * plane[j, k] + b * plane[j, k + 1]
            high = (1 - b) * plane[j + 1, k] + b * plane[j + 1, k + 1]
            return np.mean((1 - a) * low + a * high, axis=1)

        return np.array([around(plane) for plane in planes])

"""The structured grid: what the mesher hands to the solver."""

from dataclasses import dataclass

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.errors import InputError


@dataclass(frozen=True, eq=False)
class Block:
    """Node coordinates in metres, indexed [inlet to outlet, axis to wall]."""

    x: Array
    r: Array

    def __post_init__(self) -> None:
        if self.x.ndim != 2 or self.x.shape != self.r.shape or min(self.x.shape) < 4:
            raise InputError("mesh", "needs x and r of one shape, with 3 or more cells each way")
        if not (self.cell_areas > 0).all():
            raise InputError("mesh", "has a folded or empty cell")

    @property
    def shape(self) -> tuple[int, int]:
        """Cells along and across the nozzle."""
        return self.x.shape[0] - 1, self.x.shape[1] - 1

    @property
    def cell_areas(self) -> Array:
        """Areas in the (x, r) plane: half the cross product of the diagonals."""
        x, r = self.x, self.r
        return 0.5 * (
            (x[1:, 1:] - x[:-1, :-1]) * (r[:-1, 1:] - r[1:, :-1])
            - (r[1:, 1:] - r[:-1, :-1]) * (x[:-1, 1:] - x[1:, :-1])
        )

    @property
    def centres(self) -> tuple[Array, Array]:
        x, r = (
            0.25 * (a[1:, 1:] + a[:-1, 1:] + a[1:, :-1] + a[:-1, :-1]) for a in (self.x, self.r)
        )
        return x, r

    @property
    def quads(self) -> Array:
        """Each cell's four nodes, anticlockwise, as indices into the flattened coordinates."""
        node = np.arange(self.x.size).reshape(self.x.shape)
        corners = node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]
        return np.stack(corners, axis=-1).reshape(-1, 4)

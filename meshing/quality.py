"""Figures of merit for a block."""

from dataclasses import dataclass

import numpy as np

from gasdynamics import Block


@dataclass(frozen=True)
class MeshQuality:
    """The worst cell by each measure. `max_growth` is the size ratio of neighbouring edges."""

    cells: int
    min_angle: float
    max_aspect_ratio: float
    max_growth: float


def mesh_quality(block: Block) -> MeshQuality:
    nodes = block.x + 1j * block.r
    along, across = np.diff(nodes, axis=0), np.diff(nodes, axis=1)
    corners = np.array(
        [
            side / base
            for base in (along[:, :-1], along[:, 1:])
            for side in (across[:-1], across[1:])
        ]
    )
    angles = np.angle(corners)
    growth = np.r_[(along[1:] / along[:-1]).ravel(), (across[:, 1:] / across[:, :-1]).ravel()]
    return MeshQuality(
        cells=block.cell_areas.size,
        min_angle=float(np.minimum(angles, np.pi - angles).min()),
        max_aspect_ratio=float(np.exp(np.abs(np.log(np.abs(corners))).max())),
        max_growth=float(np.exp(np.abs(np.log(np.abs(growth))).max())),
    )

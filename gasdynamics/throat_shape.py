"""What can be measured on a wall ahead of its throat."""

import numpy as np

from gasdynamics.wall import Wall

_LEVEL = 1e-7  # of the throat radius


def throat_start(wall: Wall) -> float:
    """Where the wall first reaches the throat's radius: before x = 0 if that is a cylinder."""
    ahead = wall.x < 0
    level = np.abs(wall.r / wall.throat_radius - 1) < _LEVEL
    level &= np.abs(wall.angle) < _LEVEL
    run = np.logical_and.accumulate(level[ahead][::-1])
    return float(wall.x[ahead][::-1][run].min(initial=0.0))


def characteristic_length(wall: Wall) -> float:
    """L*: the volume ahead of the throat, over its area."""
    x = wall.between(wall.x[0], throat_start(wall)).densified(1e-7 * wall.throat_radius).x
    middles = wall.area_ratio_at(0.5 * (x[1:] + x[:-1]))
    ends = wall.area_ratio_at(x)
    return float(np.sum(np.diff(x) * (ends[:-1] + 4 * middles + ends[1:])) / 6)

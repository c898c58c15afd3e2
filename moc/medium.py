"""The gas as the net sees it: its isentrope tabulated against the Prandtl-Meyer angle v.

The table is uniform in v^(1/3), which is smooth at the sonic point. Nothing else in the package
knows whether gamma is constant.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gasdynamics import Geometry, Isentrope
from gasdynamics.arrays import Array
from gasdynamics.compiled import pointwise

_NODES = 16384
_MACH_ANGLE, _MACH_ANGLE_SLOPE, _SPEED, _LOG_DENSITY, _LOG_PRESSURE = range(5)


class Medium(NamedTuple):
    table: Array
    nodes_per_root: float
    max_turn: float
    choked_flux: float
    axisymmetric: float  # 1 or 0: the factor on the source terms


@lru_cache(maxsize=1)
def tabulate(isentrope: Isentrope, geometry: Geometry) -> Medium:
    roots, step = np.linspace(0, np.cbrt(0.9999 * isentrope.max_turn), _NODES, retstep=True)
    state = isentrope.at_turn(roots**3)
    angle = np.arcsin(1 / np.r_[1.0, state.mach[1:]])
    slope = np.gradient(angle, step, edge_order=2)
    columns = angle, slope, state.speed, np.log(state.density), np.log(state.pressure)
    return Medium(
        np.column_stack(columns),
        float(1 / step),
        float(roots[-2] ** 3),
        float(isentrope.sonic.mass_flux),
        float(geometry.axisymmetric),
    )


@pointwise
def _look_up(medium: Medium, column: int, turn: float) -> float:
    if not 0.0 <= turn <= medium.max_turn:
        return np.nan
    position = np.cbrt(turn) * medium.nodes_per_root
    node = int(position)
    low, high = medium.table[node, column], medium.table[node + 1, column]
    return low + (position - node) * (high - low)


@pointwise
def mach_angle(medium: Medium, turn: float) -> float:
    return _look_up(medium, _MACH_ANGLE, turn)


@pointwise
def mach_angle_slope(medium: Medium, turn: float) -> float:
    """d(Mach angle) / d(Prandtl-Meyer angle)."""
    return _look_up(medium, _MACH_ANGLE_SLOPE, turn) / (3 * np.cbrt(turn) ** 2)


@pointwise
def speed(medium: Medium, turn: float) -> float:
    return _look_up(medium, _SPEED, turn)


@pointwise
def turn_at_speed(medium: Medium, value: float) -> float:
    """NaN below the speed of sound."""
    low, high = 0, len(medium.table) - 1
    if not medium.table[low, _SPEED] <= value <= medium.table[high, _SPEED]:
        return np.nan
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if medium.table[middle, _SPEED] <= value else (low, middle)
    slower, faster = medium.table[low, _SPEED], medium.table[high, _SPEED]
    return ((low + (value - slower) / (faster - slower)) / medium.nodes_per_root) ** 3


@pointwise
def density(medium: Medium, turn: float) -> float:
    return np.exp(_look_up(medium, _LOG_DENSITY, turn))


@pointwise
def pressure(medium: Medium, turn: float) -> float:
    return np.exp(_look_up(medium, _LOG_PRESSURE, turn))


@pointwise
def area_weight(medium: Medium, r: float) -> float:
    """d(area) / dr, in throat areas."""
    return 2 * r if medium.axisymmetric else 1.0

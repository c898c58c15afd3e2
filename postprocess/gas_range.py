"""Whether the flow keeps within the temperatures at which the gas's cp is known."""

import numpy as np
from numpy.typing import ArrayLike

from gasdynamics import Gas, ThermallyPerfectGas
from gasdynamics.arrays import Array
from moc import Design
from postprocess.checks import Check


def design_range_checks(design: Design) -> list[Check]:
    if isinstance(design.gas, ThermallyPerfectGas) and design.gas.valid_range[0] == 0:
        return []
    return range_checks("Design", design.gas, _temperatures(design))


def _temperatures(design: Design) -> Array:
    flow = design.flow
    return np.concatenate([p.temperature for p in (flow.wall, flow.axis, flow.exit_plane)])


def range_checks(method: str, gas: Gas, temperatures: ArrayLike) -> list[Check]:
    """Whether a method kept within the range of the gas's cp."""
    if not isinstance(gas, ThermallyPerfectGas):
        return []
    (low, high), coldest, hottest = gas.valid_range, np.min(temperatures), np.max(temperatures)
    outside = float(max(0.0, low - coldest, hottest - high * (1 + 1e-9)))
    advice = (
        f"The gas is at {coldest:.0f} to {hottest:.0f} K, and its cp is known from {low:g} to "
        f"{high:g} K: give a cp_table that covers it."
    )
    return [
        Check(f"{method}: temperature outside the range of cp", outside, 0, 0, "K", advice=advice)
    ]


def range_notes(design: Design) -> list[str]:
    gas, coldest = design.gas, _temperatures(design).min()
    if not isinstance(gas, ThermallyPerfectGas) or coldest >= gas.temperatures[0]:
        return []
    return [
        f"The gas cools to {coldest:.0f} K, and its cp is known down to "
        f"{gas.temperatures[0]:g} K. Below that, cp is held at its last value."
    ]

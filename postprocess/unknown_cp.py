"""How much a flow can be in error where it is colder than its table of cp.

The flow is computed with cp held at the table's last value. Here each stream tube is expanded to
the same area again, with cp as far below and as far above that value as is credible.
"""

from typing import NamedTuple

import numpy as np

from gasdynamics import Isentrope, ThermallyPerfectGas
from gasdynamics.arrays import Array
from gasdynamics.gas import MOLAR_GAS_CONSTANT

_MONATOMIC = 2.5  # cp / R: no gas has less
# Vibration freezes out gradually. Down to a third of the temperature, an Einstein mode's cp
# changes by at most this many times its slope in ln T: (3^2 - 1) / 2, if it is fully excited.
_SLOPES = 4.0
_END_OF_TABLE = 1.25  # the slope is taken up to this multiple of the first temperature
# Hydrogen's rotation freezes out too, and a warmer table shows no sign of it.
_LIGHT_GAS = 0.012  # kg/mol
# The tubes of a real flow press on each other, which can add a third to the error.
_MARGIN = 2.0


class Doubt(NamedTuple):
    """Relative errors: the one assumed in cp, and the largest that follow from it."""

    cp: float
    performance: float  # vacuum thrust, mass flow and specific impulse
    state: float  # pressure and temperature at the end of any stream tube


def doubt_below_table(
    gas: ThermallyPerfectGas, stagnation: float, temperatures: Array, mass_flows: Array
) -> Doubt:
    """For stream tubes that expand from the temperature `stagnation` to `temperatures`."""
    low = gas.valid_range[0]
    held, spread = float(gas.cp(low)), _credible_change(gas)
    known = np.geomspace(low, 1.01 * max(stagnation, low), 200)

    def isentrope(cold_cp: float) -> Isentrope:
        table = np.r_[0.99 * low, known], np.r_[cold_cp, gas.cp(known)]
        return Isentrope(ThermallyPerfectGas(*table, gas.gas_constant, coldest=0.0), stagnation)

    nominal = isentrope(held)
    states = nominal.at_turn(nominal.max_turn * np.linspace(0, 0.999, 400))
    flux = np.interp(-temperatures / stagnation, -states.temperature, states.mass_flux)
    areas = np.maximum(nominal.sonic.mass_flux / flux, 1 + 1e-6)

    def figures(path: Isentrope) -> Array:
        end = path.at_area_ratio(areas, supersonic=True)
        thrust = np.average(areas * (end.mass_flux * end.speed + end.pressure), weights=mass_flows)
        mass_flow = path.sonic.mass_flux
        return np.r_[thrust, mass_flow, thrust / mass_flow, end.pressure, end.temperature]

    others = np.array([figures(isentrope(held + sign * spread)) for sign in (-1, 1)])
    errors = _MARGIN * np.abs(others / figures(nominal) - 1)
    return Doubt(spread / held, float(errors[:, :3].max()), float(errors[:, 3:].max()))


def _credible_change(gas: ThermallyPerfectGas) -> float:
    """Of cp below the table, in J/(kg K)."""
    low, high = gas.valid_range
    held, near = float(gas.cp(low)), min(_END_OF_TABLE * low, high)
    most = max(min(held - _MONATOMIC * gas.gas_constant, 100 * gas.gas_constant - held), 0.0)
    if MOLAR_GAS_CONSTANT / gas.gas_constant < _LIGHT_GAS:
        return most
    slope = np.ptp(gas.cp(np.linspace(low, near, 9))) / np.log(near / low)
    return min(most, _SLOPES * float(slope))

"""The propellant's one isentrope.

An adiabatic tank expands isentropically as it empties, and so does the gas in the nozzle. So every
state of a blowdown, at any time and any place, lies on the curve through the tank's first state.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from gasdynamics import Chamber, Gas, InputError
from gasdynamics.arrays import Array
from gasdynamics.gas import MOLAR_GAS_CONSTANT, heat_capacity_ratio
from gasdynamics.transport import Transport


class Substance(NamedTuple):
    """Triple and critical points in K and Pa, from the reference equations that CoolProp cites."""

    coolprop_name: str
    molar_mass: float  # g/mol
    triple: tuple[float, float]
    critical: tuple[float, float]


SUBSTANCES = {
    "air": Substance("Air", 28.965, (59.75, 2.43e3), (132.53, 3786e3)),
    "argon": Substance("Argon", 39.948, (83.806, 68.89e3), (150.69, 4863e3)),
    "carbon-dioxide": Substance("CarbonDioxide", 44.010, (216.59, 518.0e3), (304.13, 7377e3)),
    "helium": Substance("Helium", 4.0026, (2.177, 5.04e3), (5.195, 228.3e3)),
    "hydrogen": Substance("Hydrogen", 2.0159, (13.957, 7.36e3), (33.145, 1296e3)),
    "krypton": Substance("Krypton", 83.798, (115.78, 73.5e3), (209.48, 5525e3)),
    "methane": Substance("Methane", 16.043, (90.694, 11.70e3), (190.56, 4599e3)),
    "nitrogen": Substance("Nitrogen", 28.013, (63.151, 12.52e3), (126.19, 3396e3)),
    "xenon": Substance("Xenon", 131.29, (161.4, 81.75e3), (289.73, 5842e3)),
}

_NODES = 3000
_DEEPEST = 16.0  # ln of the density ratio that the table spans


class Path(NamedTuple):
    """States from the tank's first one down, in SI units.

    From the row `saturated` on, the gas would condense, and is continued as a supercooled vapour.
    """

    density: Array
    pressure: Array
    temperature: Array
    enthalpy: Array
    sound_speed: Array
    viscosity: Array
    saturated: int


@dataclass(frozen=True)
class Propellant:
    """`gas` as an ideal gas or, with `real`, the named `substance` by CoolProp.

    Condensation is watched for whenever the substance is named.
    """

    gas: Gas
    substance: str | None = None
    real: bool = False

    def __post_init__(self) -> None:
        if self.substance is None and not self.real:
            return
        if self.substance not in SUBSTANCES:
            raise InputError("propellant", f"must be one of {', '.join(SUBSTANCES)}")
        molar_mass = 1e3 * MOLAR_GAS_CONSTANT / self.gas.gas_constant
        expected = SUBSTANCES[self.substance].molar_mass
        if abs(molar_mass / expected - 1) > 0.01:
            raise InputError(
                "propellant",
                f"{self.substance} has a molar mass of {expected:g} g/mol, but the gas section "
                f"gives {molar_mass:.5g}: make them agree",
            )

    def path(self, start: Chamber) -> Path:
        path = self._real_path(start) if self.real else self._ideal_path(start)
        if path.saturated < 2:
            raise self._not_a_gas(start)
        return path

    def _not_a_gas(self, start: Chamber) -> InputError:
        return InputError(
            "propellant",
            f"{self.substance} is not a gas at {start.pressure / 1e5:.4g} bar and "
            f"{start.temperature:g} K: lower the pressure or warm the tank",
        )

    def _ideal_path(self, start: Chamber) -> Path:
        gas = self.gas
        span = _DEEPEST * (float(heat_capacity_ratio(gas, start.temperature)) - 1)
        cooling = np.linspace(0, span, _NODES)
        temperature = start.temperature * np.exp(-cooling)
        cp = gas.cp(temperature)
        expansion = scipy.interpolate.CubicSpline(cooling, cp / gas.gas_constant).antiderivative()(
            cooling
        )
        pressure = start.pressure * np.exp(-expansion)
        return Path(
            pressure / (gas.gas_constant * temperature),
            pressure,
            temperature,
            -scipy.interpolate.CubicSpline(cooling, cp * temperature).antiderivative()(cooling),
            np.sqrt(heat_capacity_ratio(gas, temperature) * gas.gas_constant * temperature),
            Transport().viscosity_at(gas, temperature),
            self._first_saturated(pressure, temperature),
        )

    def _first_saturated(self, pressure: Array, temperature: Array) -> int:
        """By Clausius and Clapeyron's line through the triple and critical points."""
        if self.substance is None:
            return len(pressure)
        substance = SUBSTANCES[self.substance]
        (cold, low), (hot, high) = substance.triple, substance.critical
        line = np.log(high / low) * (1 / cold - 1 / temperature) / (1 / cold - 1 / hot)
        wet = (temperature < hot) & (np.log(pressure / low) > line)
        return int(np.argmax(wet)) if wet.any() else len(pressure)

    def _real_path(self, start: Chamber) -> Path:
        library = _coolprop()
        fluid = library.AbstractState("HEOS", SUBSTANCES[self.substance or ""].coolprop_name)
        try:
            fluid.update(library.PT_INPUTS, start.pressure, start.temperature)
        except ValueError as error:
            raise InputError("real_gas", f"CoolProp has no state for this tank: {error}") from None
        entropy, rows = fluid.smass(), []
        densities = fluid.rhomass() * np.exp(-np.linspace(0, _DEEPEST, _NODES))
        wet = library.iphase_twophase, library.iphase_liquid, library.iphase_supercritical_liquid
        for density in densities:
            try:
                fluid.update(library.DmassSmass_INPUTS, density, entropy)
                if fluid.phase() in wet or fluid.T() < fluid.Ttriple():
                    break
                rows.append((fluid.p(), fluid.T(), fluid.hmass(), fluid.speed_sound()))
            except ValueError:  # below the triple point, where the equation ends
                break
        if len(rows) < 2:
            raise self._not_a_gas(start)
        known, (p, t, h, a) = len(rows), rows[-1]
        # Go on at the last isentropic exponent, which keeps dh = dp / rho and a^2 = dp / drho.
        thinning, k = densities[known:] / densities[known - 1], densities[known - 1] * a * a / p
        ideal = float(heat_capacity_ratio(self.gas, t))
        more = (
            p * thinning**k,
            t * thinning ** (ideal - 1),
            h + a * a / (k - 1) * (thinning ** (k - 1) - 1),
            a * thinning ** ((k - 1) / 2),
        )
        pressure, temperature, enthalpy, sound = np.c_[np.transpose(rows), more]
        viscosity = Transport().viscosity_at(self.gas, temperature)
        frozen = t < 1.01 * fluid.Ttriple()
        saturated = max(known, self._first_saturated(pressure, temperature)) if frozen else known
        return Path(densities, pressure, temperature, enthalpy, sound, viscosity, saturated)


def _coolprop() -> Any:
    try:
        from CoolProp import CoolProp
    except ImportError:
        raise InputError("real_gas", "needs CoolProp: pip install CoolProp") from None
    return CoolProp

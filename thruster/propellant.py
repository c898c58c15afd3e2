"""The propellant's one isentrope.

An adiabatic tank expands isentropically as it empties, and so does the gas in the nozzle. So every
state of a blowdown, at any time and any place, lies on the curve through the tank's first state.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from gasdynamics import Chamber, Gas, InputError
from gasdynamics.arrays import Array
from gasdynamics.cubics import Cubics
from gasdynamics.gas import MOLAR_GAS_CONSTANT, heat_capacity_ratio
from gasdynamics.transport import Transport
from thruster.real_gas import real_isentrope

Change = Literal["condenses", "boils", "turns dense"]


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

    At the row `saturated` the fluid has undergone its `change`. A gas that condenses goes on as a
    supercooled vapour, and a dense fluid that boils as a mixture in equilibrium. An ideal gas turns
    dense if it cools to its critical temperature above its critical pressure.
    """

    density: Array
    pressure: Array
    temperature: Array
    enthalpy: Array
    sound_speed: Array
    viscosity: Array
    saturated: int
    change: Change = "condenses"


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
        if path.saturated < 2 and path.change == "turns dense":
            raise InputError(
                "real_gas",
                f"must be true: this {self.substance} is a dense fluid, and no ideal gas",
            )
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

        def cp(cooled: Array) -> Array:
            return gas.cp(start.temperature * np.exp(-cooled))

        expansion = Cubics.integral(cooling, cp)(cooling) / gas.gas_constant
        enthalpy_drop = Cubics.integral(cooling, lambda y: cp(y) * start.temperature * np.exp(-y))
        pressure = start.pressure * np.exp(-expansion)
        saturated = self._first_saturated(pressure, temperature)
        critical = SUBSTANCES[self.substance].critical[0] if self.substance else np.inf
        dense = 0 < saturated < _NODES and temperature[saturated - 1] >= critical
        return Path(
            pressure / (gas.gas_constant * temperature),
            pressure,
            temperature,
            -enthalpy_drop(cooling),
            np.sqrt(heat_capacity_ratio(gas, temperature) * gas.gas_constant * temperature),
            Transport().viscosity_at(gas, temperature),
            saturated,
            "turns dense" if dense else "condenses",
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
        name, step = SUBSTANCES[self.substance or ""].coolprop_name, _DEEPEST / _NODES
        real = real_isentrope(name, start, step, _DEEPEST)
        if real is None:
            raise self._not_a_gas(start)
        known = np.r_[real.single, real.mixture]
        rho, p, t, h, a = known[-1]
        # Go on at the last isentropic exponent, which keeps dh = dp / rho and a^2 = dp / drho.
        thinning = np.exp(-np.arange(step, _DEEPEST - np.log(known[0, 0] / rho), step))
        k, ideal = rho * a * a / p, float(heat_capacity_ratio(self.gas, t))
        more = np.c_[
            rho * thinning,
            p * thinning**k,
            t * thinning ** (ideal - 1),
            h + a * a / (k - 1) * (thinning ** (k - 1) - 1),
            a * thinning ** ((k - 1) / 2),
        ]
        density, pressure, temperature, enthalpy, sound = np.r_[known, more].T
        viscosity = Transport().viscosity_at(self.gas, temperature)
        saturated = len(real.single)
        if not real.saturates:
            saturated += self._first_saturated(more[:, 1], more[:, 2])
        change: Change = "boils" if len(real.mixture) else "condenses"
        return Path(density, pressure, temperature, enthalpy, sound, viscosity, saturated, change)

"""Gas models. A gas is its gas constant and its cp(T); everything else follows from those."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gasdynamics.arrays import Array
from gasdynamics.errors import InputError, require_above

MOLAR_GAS_CONSTANT = 8.314462618  # J/(mol K)


@dataclass(frozen=True)
class PerfectGas:
    """A gas of constant specific heats. The gas constant is in J/(kg K)."""

    gamma: float
    gas_constant: float

    def __post_init__(self) -> None:
        require_above(1, gamma=self.gamma)
        require_above(0, gas_constant=self.gas_constant)
        if not 1.01 <= self.gamma <= 2:
            raise InputError("gamma", f"must lie between 1.01 and 2, not {self.gamma:g}")

    def cp(self, temperature: ArrayLike) -> Array:
        """Specific heat at constant pressure, J/(kg K)."""
        return np.full(np.shape(temperature), self.gamma * self.gas_constant / (self.gamma - 1))


Gas = PerfectGas


def heat_capacity_ratio(gas: Gas, temperature: ArrayLike) -> Array:
    """The local cp / cv."""
    cp = gas.cp(temperature)
    return cp / (cp - gas.gas_constant)


@dataclass(frozen=True)
class Chamber:
    """Stagnation pressure (Pa) and temperature (K)."""

    pressure: float
    temperature: float

    def __post_init__(self) -> None:
        require_above(0, pressure=self.pressure, temperature=self.temperature)

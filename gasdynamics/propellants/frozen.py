"""Products whose composition no longer changes. Nor do their phases: a droplet stays liquid."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gasdynamics.propellants.caloric import Caloric, Fits
from gasdynamics.propellants.database import Species
from gasdynamics.propellants.equilibrium import Point

_NEWTON_STEPS = 30


class Frozen:
    """The composition of `start`, at other temperatures and pressures."""

    def __init__(self, species: Sequence[Species], start: Point) -> None:
        present = np.flatnonzero(start.moles > 0)
        self.start, self._moles = start, start.moles[present]
        self._fits = Fits([species[index] for index in present.tolist()])
        _, enthalpy, entropy = self._summed(start.temperature)
        self._offsets = start.enthalpy - enthalpy, start.entropy - entropy

    def caloric(self, temperatures: ArrayLike) -> Caloric:
        """Per kilogram. The entropy is that at the pressure of `start`."""
        cp, enthalpy, entropy = self._summed(temperatures)
        return Caloric(cp, enthalpy + self._offsets[0], entropy + self._offsets[1])

    def expanded(self, pressures: ArrayLike) -> list[Point]:
        """On the isentrope through `start`."""
        start, pressures = self.start, np.ravel(pressures)
        wanted = start.entropy + start.gas_constant * np.log(pressures / start.pressure)
        kelvin = np.full(len(pressures), start.temperature)
        for _ in range(_NEWTON_STEPS):
            cp, enthalpy, entropy = self.caloric(kelvin)
            step = (wanted - entropy) / cp
            if np.abs(step).max(initial=0) < 1e-7:  # the fits' spans meet to about this
                break
            kelvin = kelvin * np.exp(step)
        enthalpy, kelvin = enthalpy + cp * kelvin * step, kelvin * np.exp(step)
        gamma = cp / (cp - start.gas_constant)
        return [
            start._replace(pressure=p, temperature=t, enthalpy=h, exponent=g)
            for p, t, h, g in np.column_stack([pressures, kelvin, enthalpy, gamma]).tolist()
        ]

    def _summed(self, temperatures: ArrayLike) -> Caloric:
        return Caloric(*(column @ self._moles for column in self._fits.at(temperatures)))

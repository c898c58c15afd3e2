"""A real fluid's isentrope, from CoolProp's equation of state.

Where it meets saturation is found from the saturated states' own entropy, and the states before
that by evaluating the equation at a density and a temperature. So no flash has to tell the phase,
and one that fails is an error, never a sign of condensation.
"""

from typing import Any, NamedTuple

import numpy as np

from gasdynamics import Chamber, InputError
from gasdynamics.arrays import Array
from gasdynamics.roots import root_between

_FEWEST_NODES = 100
_MIXTURE_NODES = 1000
_NEAR_CRITICAL = 1 - 1e-4  # of the critical temperature; saturation is ill-defined any closer


class RealIsentrope(NamedTuple):
    """Rows of density, pressure, temperature, enthalpy and sound speed.

    `single` runs from the tank to saturation, or else to the triple point's temperature, where the
    equation ends. A fluid denser than critical boils there, and `mixture` goes on in equilibrium.
    """

    single: Array
    mixture: Array
    saturates: bool


def real_isentrope(name: str, start: Chamber, step: float, deepest: float) -> RealIsentrope | None:
    """In steps of at most `step` in ln(density), to `deepest`. None if the tank holds a liquid."""
    library = _coolprop()
    try:
        return _Fluid(library, name, start).isentrope(step, deepest)
    except ValueError as error:
        raise InputError(
            "real_gas",
            f"CoolProp has no state for this tank or its expansion ({error}): change the pressure "
            "or the temperature, or upgrade CoolProp",
        ) from None


class _Fluid:
    def __init__(self, library: Any, name: str, start: Chamber) -> None:
        self.library, self.start = library, start
        self.state = library.AbstractState("HEOS", name)
        self.state.update(library.PT_INPUTS, start.pressure, start.temperature)
        self.entropy, self.density = self.state.smass(), self.state.rhomass()
        self.triple, self.critical = self.state.Ttriple(), self.state.T_critical()
        self.single = library.AbstractState("HEOS", name)
        self.single.specify_phase(library.iphase_gas)  # any phase: it only turns the search off

    def isentrope(self, step: float, deepest: float) -> RealIsentrope | None:
        if self.start.temperature < self.critical and self.density > self.state.rhomass_critical():
            return None
        warmest = _NEAR_CRITICAL * self.critical
        liquid, vapour = (self._saturated(quality, warmest)[0] for quality in (0, 1))
        boils = self.entropy < 0.5 * (liquid + vapour)

        def short_of_saturation(temperature: float) -> float:
            surplus = self.entropy - self._saturated(0 if boils else 1, temperature)[0]
            return -surplus if boils else surplus

        saturates = short_of_saturation(self.triple) < 0
        if not saturates:
            if boils:
                raise ValueError("it would freeze")
            end, density = self.triple, self._vapour_density(self.triple)
        else:
            end = warmest
            if short_of_saturation(warmest) > 0:
                end = root_between(short_of_saturation, self.triple, warmest, 1e-10)
            density = self._mixed(end)[0]
        depth = min(np.log(self.density / density), deepest)
        if depth <= 0:
            return None
        nodes = np.linspace(0, depth, max(_FEWEST_NODES, int(depth / step) + 2))
        single = self._single_phase(self.density * np.exp(-nodes))
        return RealIsentrope(single, self._mixture(end) if boils else single[:0], saturates)

    def _single_phase(self, densities: Array) -> Array:
        """By Newton's method on ds = cv d(ln T), each state started from the one before."""
        state, temperature, rows = self.single, self.start.temperature, []
        for density in densities:
            for _ in range(50):
                state.update(self.library.DmassT_INPUTS, density, temperature)
                change = (self.entropy - state.smass()) / state.cvmass()
                if abs(change) < 1e-12:
                    break
                temperature *= np.exp(change)
            else:
                raise ValueError(f"none has the tank's entropy at {density:.4g} kg/m^3")
            rows.append((density, state.p(), temperature, state.hmass(), state.speed_sound()))
        return np.array(rows)

    def _vapour_density(self, temperature: float) -> float:
        def surplus(log_density: float) -> float:
            self.single.update(self.library.DmassT_INPUTS, np.exp(log_density), temperature)
            return float(self.single.smass() - self.entropy)

        densest = -np.log(self._saturated(1, temperature)[1])
        return float(np.exp(root_between(surplus, densest - 60, densest)))

    def _mixture(self, warmest: float) -> Array:
        """Homogeneous equilibrium flow, with the sound speed from a^2 = dp / d(density)."""
        share = np.linspace(0, 1, _MIXTURE_NODES) ** 1.5
        temperature = warmest + share * (self.triple - warmest)
        density, pressure, enthalpy = np.transpose([self._mixed(t) for t in temperature])
        sound = np.sqrt(np.gradient(pressure, density, edge_order=2))
        return np.c_[density, pressure, temperature, enthalpy, sound][1:]

    def _mixed(self, temperature: float) -> tuple[float, float, float]:
        """The density, pressure and enthalpy of the two phases that have the tank's entropy."""
        liquid, vapour = (self._saturated(quality, temperature) for quality in (0, 1))
        quality = (self.entropy - liquid[0]) / (vapour[0] - liquid[0])
        _, volume, pressure, enthalpy = liquid + quality * (vapour - liquid)
        return 1 / volume, pressure, enthalpy

    def _saturated(self, quality: int, temperature: float) -> Array:
        """Entropy, specific volume, pressure and enthalpy."""
        state = self.state
        state.update(self.library.QT_INPUTS, quality, temperature)
        return np.array([state.smass(), 1 / state.rhomass(), state.p(), state.hmass()])


def _coolprop() -> Any:
    try:
        from CoolProp import CoolProp
    except ImportError:
        raise InputError("real_gas", "needs CoolProp: pip install CoolProp") from None
    return CoolProp

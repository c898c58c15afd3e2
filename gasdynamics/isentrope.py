"""Isentropic expansion from rest, for any cp(T).

States are scaled by the chamber: p / p0, rho / rho0, T / T0 and V / sqrt(R T0), so that p = rho T.
They follow from two integrals over the cooling y = ln(T0 / T):

    V^2 / 2 = integral of (cp / R) T dy          ln p = -integral of (cp / R) dy
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gasdynamics.arrays import Array
from gasdynamics.cubics import Cubics
from gasdynamics.errors import InputError
from gasdynamics.gas import Gas, ThermallyPerfectGas, heat_capacity_ratio
from gasdynamics.roots import root_between

MAX_MACH = 50.0
_MIN_LOG_PRESSURE = -70.0
_NODES = 3000
_BRACKET = 3e-10


class State(NamedTuple):
    """Points on an isentrope, scaled by the chamber."""

    mach: Array
    speed: Array
    pressure: Array
    density: Array
    temperature: Array

    @property
    def mass_flux(self) -> Array:
        return self.density * self.speed


class Isentrope:
    """The states that `gas` passes through as it expands from rest at `temperature` kelvin.

    It ends at Mach 50 or p / p0 = exp(-70). A state beyond its ends is NaN, never clipped.
    """

    def __init__(self, gas: Gas, temperature: float) -> None:
        if isinstance(gas, ThermallyPerfectGas):
            low, high = gas.valid_range
            if not low < temperature <= high:
                raise InputError(
                    "temperature",
                    f"{temperature:g} K is outside the range of cp, {low:g} to {high:g} K",
                )
        self.gas = gas
        self.temperature = temperature
        hottest_cp = float(gas.cp(temperature)) / gas.gas_constant
        # 1.5 leaves room for a cp that falls as the gas cools.
        span = min(np.log1p(MAX_MACH**2 / 2), -1.5 * _MIN_LOG_PRESSURE / hottest_cp)
        cooling = np.linspace(0, span, _NODES)

        def cp(y: Array) -> Array:
            return gas.cp(temperature * np.exp(-y)) / gas.gas_constant

        self._kinetic_energy = Cubics.integral(cooling, lambda y: cp(y) * np.exp(-y))
        self._log_expansion = Cubics.integral(cooling, cp)
        states = self._state(cooling)
        inside = (states.mach <= MAX_MACH) & (self._log_expansion(cooling) <= -_MIN_LOG_PRESSURE)
        self._coldest = float(cooling[inside][-1])
        self._sonic_cooling = root_between(
            lambda y: self._state(y).mach - 1, 0, self._coldest, 1e-15
        )
        self.sonic = self._state(self._sonic_cooling)

    def at_mach(self, mach: ArrayLike) -> State:
        return self._where(lambda s: s.mach**2, np.square(mach), 0, self._coldest)

    def at_speed(self, speed: ArrayLike) -> State:
        """By Newton's method, from the chord of the table's piece."""
        energy, curve = 0.5 * np.square(speed), self._kinetic_energy
        most = curve(self._coldest)
        cooling = np.interp(energy, np.r_[curve.coefficients[-1], curve(curve.x[-1])], curve.x)
        for _ in range(2):
            cooling = cooling - (curve(cooling) - np.minimum(energy, most)) / curve.slope(cooling)
        return self._state(np.where(energy <= most + 1e-15, cooling, np.nan))

    def at_pressure(self, pressure: ArrayLike) -> State:
        return self._where(lambda s: np.log(s.pressure), np.log(pressure), 0, self._coldest)

    def at_area_ratio(self, area_ratio: ArrayLike, *, supersonic: bool) -> State:
        """One-dimensional flow where the area is `area_ratio` times the sonic area."""
        ends = (self._sonic_cooling, self._coldest) if supersonic else (0, self._sonic_cooling)
        return self._where(
            lambda s: s.mass_flux / self.sonic.mass_flux, 1 / np.asarray(area_ratio), *ends
        )

    def through_throat(self, area_ratio: Array, throat: int) -> State:
        """Choked one-dimensional flow: subsonic before the index `throat`, then supersonic."""
        before = self.at_area_ratio(area_ratio[:throat], supersonic=False)
        after = self.at_area_ratio(area_ratio[throat:], supersonic=True)
        return State(*np.concatenate([before, after], axis=1))

    def area_ratio(self, state: State) -> float:
        """The area at one state, over the sonic area."""
        return float(self.sonic.mass_flux / state.mass_flux)

    def at_turn(self, turn: ArrayLike) -> State:
        """The state whose Prandtl-Meyer angle is `turn` radians."""
        root = _within(self._prandtl_meyer[1], np.cbrt(turn))
        return self._state(self._sonic_cooling + root**2)

    def turn(self, state: State) -> Array:
        """The Prandtl-Meyer angle of a supersonic state."""
        excess = -np.log(state.temperature) - self._sonic_cooling
        root = np.sqrt(np.where(excess > -1e-12, np.abs(excess), np.nan))
        return _within(self._prandtl_meyer[0], root)

    @property
    def max_turn(self) -> float:
        return float(self._prandtl_meyer[1].x[-1] ** 3)

    @property
    def throat_gamma(self) -> float:
        """The constant gamma whose sound speed varies as this gas's does at Mach 1."""
        near = self._state(self._sonic_cooling * np.array([0.999, 1.001]))
        slope = np.diff(np.log(near.speed / near.mach)) / np.diff(np.log(near.density))
        return float(1 + 2 * slope[0])

    @cached_property
    def _prandtl_meyer(self) -> tuple[Cubics, Cubics]:
        """dv = sqrt(M^2 - 1) dV / V against w = sqrt(y - y*), and w against v^(1/3).

        Both are smooth at the sonic point, where v itself grows as (M - 1)^1.5.
        """

        def slope(root: Array) -> Array:
            cooling = self._sonic_cooling + root**2
            state = self._state(cooling)
            acceleration = self._kinetic_energy.slope(cooling) / state.speed**2
            return np.sqrt(np.abs(state.mach**2 - 1)) * acceleration * 2 * root

        roots = np.linspace(0, np.sqrt(self._coldest - self._sonic_cooling), _NODES)
        turn = Cubics.integral(roots, slope)
        third = np.cbrt(turn(roots))
        back = np.r_[roots[1] / third[1], 3 * third[1:] ** 2 / turn.slope(roots[1:])]
        return turn, Cubics.through(third, roots, back, back)

    def _state(self, cooling: ArrayLike) -> State:
        temperature = np.exp(-np.asarray(cooling))
        speed = np.sqrt(2 * np.abs(self._kinetic_energy(cooling)))
        pressure = np.exp(-self._log_expansion(cooling))
        gamma = heat_capacity_ratio(self.gas, self.temperature * temperature)
        mach = speed / np.sqrt(gamma * temperature)
        return State(mach, speed, pressure, pressure / temperature, temperature)

    def _where(
        self, quantity: Callable[[State], Array], target: Array, low: float, high: float
    ) -> State:
        """Where a monotonic quantity has its target: in ever finer parts, then along a chord."""
        first, last = quantity(self._state(np.array([low, high])))
        start, width = np.full(np.shape(target), float(low)), high - low
        parts = 2 + 200 // max(start.size, 1)  # a call costs as much as a few hundred states
        while width > _BRACKET * (high - low):
            width /= parts
            marks = quantity(self._state(np.add.outer(width * np.arange(1, parts), start)))
            start += width * ((marks < target) == (first < last)).sum(axis=0)
        before, after = quantity(self._state(np.array([start, start + width])))
        share = np.clip((target - before) / np.where(after == before, 1, after - before), 0, 1)
        inside = (min(first, last) - 2e-15 <= target) & (target <= max(first, last) + 2e-15)
        return self._state(np.where(inside, start + share * width, np.nan))


def _within(curve: Cubics, x: Array) -> Array:
    return curve(np.where((curve.x[0] <= x) & (x <= curve.x[-1]), x, np.nan))

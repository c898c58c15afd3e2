"""The gas as the kernels see it, and the state that they carry.

A state is (density, axial velocity, radial velocity, speed of sound), scaled by the chamber so that
p = rho T. Carrying the speed of sound keeps square roots out of the flux.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from fvm.compiled import pointwise
from gasdynamics import Gas, InputError, PerfectGas
from gasdynamics.arrays import Array, running_integral
from gasdynamics.compiled import INLINE_OPTIONS
from gasdynamics.gas import heat_capacity_ratio


class State(NamedTuple):
    rho: float
    u: float
    v: float
    a: float


class Flux(NamedTuple):
    mass: float
    axial: float
    radial: float
    energy: float


class PerfectFluid(NamedTuple):
    inverse_gamma: float
    enthalpy_factor: float  # h / a^2
    defect: float  # 1 / (gamma + 1) in Van Leer's energy flux, 0 in Haenel's


class TabulatedFluid(NamedTuple):
    """1 / gamma and h / a^2 at even steps of the speed of sound, from zero."""

    table: Array
    nodes_per_speed: float
    defect: float


Fluid = PerfectFluid | TabulatedFluid

_NODES = 8192
_HOTTEST = 3.0  # chamber temperatures; an iteration can overshoot


def make_fluid(gas: Gas, temperature: float, *, haenel: bool) -> Fluid:
    defect = 0.0 if haenel else 1 / (float(heat_capacity_ratio(gas, temperature)) + 1)
    if isinstance(gas, PerfectGas):
        return PerfectFluid(1 / gas.gamma, 1 / (gas.gamma - 1), defect)
    scaled = np.linspace(0, _HOTTEST, 16 * _NODES)
    gamma = heat_capacity_ratio(gas, scaled * temperature)
    enthalpy = running_integral(gamma / (gamma - 1), scaled)
    squared = gamma * scaled
    if not (np.diff(squared) > 0).all():
        raise InputError("cp_table", "rises so steeply that the speed of sound falls as T grows")
    factor = np.r_[1 / (gamma[0] - 1), enthalpy[1:] / squared[1:]]
    speeds, step = np.linspace(0, np.sqrt(squared[-1]), _NODES, retstep=True)
    columns = [np.interp(speeds**2, squared, values) for values in (1 / gamma, factor)]
    return TabulatedFluid(np.column_stack(columns), float(1 / step), defect)


def _constant(fluid: Any, a: Any) -> tuple[float, float]:
    return fluid.inverse_gamma, fluid.enthalpy_factor


def _tabulated(fluid: Any, a: Any) -> tuple[float, float]:
    position = a * fluid.nodes_per_speed
    node = np.uint64(position if 0 < position < _NODES - 2 else _NODES - 2)
    table, fraction, after = fluid.table, position - node, node + np.uint64(1)
    return (
        table[node, 0] + fraction * (table[after, 0] - table[node, 0]),
        table[node, 1] + fraction * (table[after, 1] - table[node, 1]),
    )


def caloric(fluid: Fluid, a: float) -> tuple[float, float]:
    """1 / gamma and h / a^2 at the speed of sound `a`."""
    return (_constant if isinstance(fluid, PerfectFluid) else _tabulated)(fluid, a)


@overload(caloric, jit_options=INLINE_OPTIONS, strict=False)
def _compiled_caloric(fluid: Any, a: Any) -> Callable[..., tuple[float, float]]:
    """Chosen when a kernel is compiled, so that a constant gamma pays nothing for the table."""
    return _constant if fluid.instance_class is PerfectFluid else _tabulated


@pointwise
def pressure_of(fluid: Fluid, state: State) -> float:
    return state.rho * state.a**2 * caloric(fluid, state.a)[0]


def temperatures(fluid: Fluid, sound_speeds: Array) -> Array:
    if isinstance(fluid, PerfectFluid):
        return sound_speeds**2 * fluid.inverse_gamma
    nodes = np.arange(_NODES) / fluid.nodes_per_speed
    return sound_speeds**2 * np.interp(sound_speeds, nodes, fluid.table[:, 0])


@pointwise
def load(states: Array, index: int) -> State:
    at = np.uint64(index)  # spares Numba its test for counting from the end, which is a branch
    return State(states[0, at], states[1, at], states[2, at], states[3, at])


@pointwise
def store(fluxes: Array, index: int, flux: Flux, area: float) -> None:
    fluxes[0, index] = area * flux.mass
    fluxes[1, index] = area * flux.axial
    fluxes[2, index] = area * flux.radial
    fluxes[3, index] = area * flux.energy

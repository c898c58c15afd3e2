"""The gas as the kernels see it, and the state that they carry.

A state is (density, axial velocity, radial velocity, speed of sound), scaled by the chamber so that
p = rho T. Carrying the speed of sound keeps square roots out of the flux.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from gasdynamics import Gas
from gasdynamics.arrays import Array
from gasdynamics.compiled import INLINE_OPTIONS, kernel, pointwise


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


Fluid = PerfectFluid


def make_fluid(gas: Gas, temperature: float, *, haenel: bool) -> Fluid:
    return PerfectFluid(1 / gas.gamma, 1 / (gas.gamma - 1), 0.0 if haenel else 1 / (gas.gamma + 1))


def _constant(fluid: Any, a: Any) -> tuple[float, float]:
    return fluid.inverse_gamma, fluid.enthalpy_factor


def caloric(fluid: Fluid, a: float) -> tuple[float, float]:
    """1 / gamma and h / a^2 at the speed of sound `a`."""
    return _constant(fluid, a)


@overload(caloric, jit_options=INLINE_OPTIONS, strict=False)
def _compiled_caloric(fluid: Any, a: Any) -> Callable[..., tuple[float, float]]:
    return _constant


@pointwise
def pressure_of(fluid: Fluid, state: State) -> float:
    return state.rho * state.a**2 * caloric(fluid, state.a)[0]


@kernel
def temperatures(fluid: Fluid, sound_speeds: Array) -> Array:
    result = np.empty(len(sound_speeds))
    for index, a in enumerate(sound_speeds):
        result[index] = a * a * caloric(fluid, a)[0]
    return result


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

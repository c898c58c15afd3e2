"""Fluxes through the boundaries, each from the state just inside."""

from typing import NamedTuple

import numpy as np

from fvm.compiled import pointwise
from fvm.fluid import Fluid, Flux, State, caloric, load, pressure_of
from fvm.flux import euler_flux, forward_flux
from gasdynamics.arrays import Array


class Ends(NamedTuple):
    """The inlet and the outlet.

    With `from_rest`, `inflow` is the subsonic isentrope at even steps of speed. Without, it is the
    supersonic state on each inlet face.
    """

    from_rest: bool
    inflow: Array
    back_pressure: float = 0.0


@pointwise
def wall_flux(fluid: Fluid, inside: State, nx: float, nr: float) -> Flux:
    """A slip wall with outward normal (nx, nr): the pressure that stops the normal velocity."""
    pressure = pressure_of(fluid, inside) + inside.rho * inside.a * (inside.u * nx + inside.v * nr)
    return Flux(0.0, pressure * nx, pressure * nr, 0.0)


@pointwise
def _on_isentrope(isentrope: Array, speed: float) -> State:
    last = isentrope.shape[1] - 1
    position = abs(speed) / isentrope[1, last] * last
    node = int(position) if position < last else last - 1
    low, high, fraction = load(isentrope, node), load(isentrope, node + 1), position - node
    rho, a = low.rho + fraction * (high.rho - low.rho), low.a + fraction * (high.a - low.a)
    return State(rho, speed, 0.0, a)


@pointwise
def inlet_flux(fluid: Fluid, ends: Ends, face: int, inside: State, nx: float, nr: float) -> Flux:
    """Axial inflow from rest, at the speed that keeps the outgoing wave p - rho a u."""
    if not ends.from_rest:
        return euler_flux(fluid, load(ends.inflow, face), nx, nr)
    impedance = inside.rho * inside.a
    outgoing = pressure_of(fluid, inside) - impedance * inside.u
    state = _on_isentrope(ends.inflow, inside.u)
    for _ in range(3):
        error = pressure_of(fluid, state) - impedance * state.u - outgoing
        state = _on_isentrope(ends.inflow, state.u + error / (impedance + state.rho * state.u))
    return euler_flux(fluid, state, nx, nr)


@pointwise
def outlet_flux(fluid: Fluid, ends: Ends, inside: State, nx: float, nr: float) -> Flux:
    """The flux where the outlet's pressure sends one wave upstream, if the flow lets it.

    Supersonic flow sweeps that wave out, unless it is a shock strong enough to stand against it.
    """
    if ends.back_pressure == 0:
        return forward_flux(fluid, inside, nx, nr)
    rho, u, v, a = inside
    gamma, normal = 1 / caloric(fluid, a)[0], u * nx + v * nr
    ratio = ends.back_pressure / pressure_of(fluid, inside)
    if ratio > 1:
        shock_mach = np.sqrt(1 + (gamma + 1) / (2 * gamma) * (ratio - 1))
        swept_out = normal > a * shock_mach
        compression = (gamma + 1) * shock_mach**2 / (2 + (gamma - 1) * shock_mach**2)
        gain = -a * shock_mach * (1 - 1 / compression)
    else:
        swept_out = normal > a
        sonic = (2 + (gamma - 1) * max(normal, 0.0) / a) / (gamma + 1)
        cooling = max(ratio ** ((gamma - 1) / (2 * gamma)), sonic)  # of the speed of sound
        ratio, compression = cooling ** (2 * gamma / (gamma - 1)), cooling ** (2 / (gamma - 1))
        gain = 2 * a * (1 - cooling) / (gamma - 1)
    if swept_out:
        return euler_flux(fluid, inside, nx, nr)
    behind = State(
        rho * compression, u + gain * nx, v + gain * nr, a * np.sqrt(ratio / compression)
    )
    return euler_flux(fluid, behind, nx, nr)

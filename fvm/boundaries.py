"""Fluxes through the boundaries, each from the state just inside."""

from typing import NamedTuple

from fvm.fluid import Fluid, Flux, State, load, pressure_of
from fvm.flux import euler_flux, forward_flux
from gasdynamics.arrays import Array
from gasdynamics.compiled import pointwise


class Ends(NamedTuple):
    """The inlet and the outlet.

    With `from_rest`, `inflow` is the subsonic isentrope at even steps of speed. Without, it is the
    supersonic state on each inlet face.
    """

    from_rest: bool
    inflow: Array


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
    """Outflow into vacuum: nothing comes back."""
    return forward_flux(fluid, inside, nx, nr)

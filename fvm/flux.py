"""Van Leer's flux-vector splitting (Van Leer 1982), with Haenel's energy flux as an option."""

from fvm.compiled import pointwise
from fvm.fluid import Fluid, Flux, State, caloric


@pointwise
def forward_flux(fluid: Fluid, state: State, nx: float, nr: float) -> Flux:
    """F+, the part of the flux that `state` sends along the unit normal (nx, nr).

    Clamping the Mach number joins the subsonic polynomials to the full flux with no branch. Van
    Leer's energy flux is written as the total enthalpy less a defect (Liou, Van Leer and Shuen
    1990), which holds for any cp(T); Haenel et al. (1987) drop the defect.
    """
    rho, u, v, a = state
    inverse_gamma, enthalpy_factor = caloric(fluid, a)
    normal = u * nx + v * nr
    mach = min(max(normal / a, -1.0), 1.0)
    share = 0.25 * rho * a * (mach + 1) ** 2
    mass = share + rho * max(normal - a, 0.0)
    pressure = share * a * inverse_gamma * (2 - mach)
    enthalpy = a * a * (enthalpy_factor - fluid.defect * (mach - 1) ** 2) + 0.5 * (u * u + v * v)
    return Flux(mass, mass * u + pressure * nx, mass * v + pressure * nr, mass * enthalpy)


@pointwise
def euler_flux(fluid: Fluid, state: State, nx: float, nr: float) -> Flux:
    """The whole flux, which is F+ where the normal velocity is supersonic."""
    rho, u, v, a = state
    inverse_gamma, enthalpy_factor = caloric(fluid, a)
    mass, pressure = rho * (u * nx + v * nr), rho * a * a * inverse_gamma
    enthalpy = a * a * enthalpy_factor + 0.5 * (u * u + v * v)
    return Flux(mass, mass * u + pressure * nx, mass * v + pressure * nr, mass * enthalpy)


@pointwise
def van_leer(fluid: Fluid, left: State, right: State, nx: float, nr: float) -> Flux:
    """F+(left) + F-(right). F- is the negative of F+ along the reversed normal."""
    forward, backward = forward_flux(fluid, left, nx, nr), forward_flux(fluid, right, -nx, -nr)
    return Flux(
        forward.mass - backward.mass,
        forward.axial - backward.axial,
        forward.radial - backward.radial,
        forward.energy - backward.energy,
    )

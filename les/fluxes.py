"""The fluxes of the filtered compressible Navier-Stokes equations."""

from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_inline, bare_routine
from les.lanes import WIDTH, Lanes, load, prefetch
from les.state import HEAT, VARIABLES, Fields, State, U, V, W, conserved, load_state, store_state


@bare_inline
def inviscid_flux(state: State, gamma: float) -> State:
    """Along the state's first velocity component."""
    speed, pressure = state[0], state[3] * state[4]
    normal, second, third, energy, _ = conserved(state, gamma)
    enthalpy = energy + pressure
    return normal * speed + pressure, second * speed, third * speed, enthalpy * speed, normal


@bare_inline
def _flux(state: State, gamma: float, stress: tuple[Lanes, Lanes, Lanes], heating: Lanes) -> State:
    a, b, c, energy, mass = inviscid_flux(state, gamma)
    work = state[0] * stress[0] + state[1] * stress[1] + state[2] * stress[2]
    return a - stress[0], b - stress[1], c - stress[2], energy - work - heating, mass


@bare_inline
def _gradients(field: Array, i: int, j: int, k: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    u, v = load(field, U, i, j, k), load(field, V, i, j, k)
    return u, v, load(field, W, i, j, k), load(field, HEAT, i, j, k)


@bare_routine
def plane_fluxes(
    fields: Fields, i: int, rows: int, gamma: float, along_y: Array, along_z: Array
) -> None:
    """Replace the derivatives in each direction by the fluxes in that direction."""
    along_x, transport, flow = fields.axial, fields.transport, fields.primitive
    only = i - i  # the scratch arrays have one plane
    for j in range(rows):
        for k in range(0, flow.shape[3], WIDTH):
            for n in range(VARIABLES):  # more streams than the processor follows by itself
                prefetch(along_x, n, i, j + 1, k)
                prefetch(flow, n, i, j + 1, k)
            prefetch(transport, 0, i, j + 1, k)
            prefetch(transport, 1, i, j + 1, k)
            u_x, v_x, w_x, heat_x = _gradients(along_x, i, j, k)
            u_y, v_y, w_y, heat_y = _gradients(along_y, only, j, k)
            u_z, v_z, w_z, heat_z = _gradients(along_z, only, j, k)
            viscosity, conductivity = load(transport, 0, i, j, k), load(transport, 1, i, j, k)
            bulk, twice = (u_x + v_y + w_z) * (1 / 3), 2.0 * viscosity
            xx, yy, zz = twice * (u_x - bulk), twice * (v_y - bulk), twice * (w_z - bulk)
            xy, yz, zx = viscosity * (u_y + v_x), viscosity * (v_z + w_y), viscosity * (w_x + u_z)
            u, v, w, heat, density = load_state(flow, i, j, k)
            f = _flux((u, v, w, heat, density), gamma, (xx, xy, zx), conductivity * heat_x)
            store_state(along_x, f, i, j, k)
            f = _flux((v, w, u, heat, density), gamma, (yy, yz, xy), conductivity * heat_y)
            store_state(along_y, (f[2], f[0], f[1], f[3], f[4]), only, j, k)
            f = _flux((w, u, v, heat, density), gamma, (zz, zx, yz), conductivity * heat_z)
            store_state(along_z, (f[1], f[2], f[0], f[3], f[4]), only, j, k)

"""MUSCL face states (Van Leer 1979), with the smooth limiter of Van Albada et al. (1982)."""

import numpy as np

from fvm.boundaries import Ends
from fvm.compiled import pointwise, routine
from fvm.fluid import Flux, State, load, store
from fvm.grid import GHOST_ROWS, Grid
from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_kernel

# Differences below this share of the density, or of the speed of sound, are hardly limited. That
# keeps smooth extrema at full order, and lets the residual fall to rounding.
_SMOOTH = 0.04
_SHOCK_RISE = 0.25  # of the density, across two cells


@pointwise
def van_albada(back: float, front: float, scale: float) -> float:
    """The share of the two differences that makes the slope: a half where they are alike."""
    floor = 0.5 * _SMOOTH**2 * scale * scale
    return (max(back * front, 0.0) + floor) / (back * back + front * front + 2 * floor)


@routine
def limited_slopes(
    states: Array, start: int, count: int, step: int, slopes: Array, shares: Array | None
) -> None:
    """The change from centre to face, for `count` cells from `start` with neighbours `step` apart.

    `shares` gets the limiter's own values.
    """
    for variable in range(4):
        behind, here = states[variable, start - step :], states[variable, start:]
        ahead, scale = states[variable, start + step :], states[3 if variable else 0, start:]
        out = slopes[variable]
        for k in range(count):
            back, front = here[k] - behind[k], ahead[k] - here[k]
            share = van_albada(back, front, scale[k])
            out[k] = 0.5 * share * (back + front)
            if shares is not None:
                shares[variable, k] = share


@routine
def flatten_shocks(states: Array, start: int, count: int, step: int, slopes: Array) -> None:
    """Take the slopes from cells inside a normal shock (Colella and Woodward 1984).

    With them, the shock never settles. Expansions keep theirs.
    """
    behind, here, ahead = states[0, start - step :], states[0, start:], states[0, start + step :]
    for k in range(count):
        kept = 1 / (1 + (max(ahead[k] - behind[k], 0.0) / (_SHOCK_RISE * here[k])) ** 4)
        for variable in range(4):
            slopes[variable, k] *= kept


@pointwise
def face_state(states: Array, cell: int, slopes: Array, index: int, side: float) -> State:
    """The state on a cell's face: the one after it for `side` 1, the one before for -1."""
    centre, slope = load(states, cell), load(slopes, index)
    return State(
        centre.rho + side * slope.rho,
        centre.u + side * slope.u,
        centre.v + side * slope.v,
        centre.a + side * slope.a,
    )


def edge_states(behind: Array, here: Array, ahead: Array) -> Array:
    """The states on the faces ahead of one line of cells, which is too few to compile for."""
    back, front = here - behind, ahead - here
    share = np.vectorize(van_albada, otypes=[float])(back, front, here[[0, 3, 3, 3]])
    return here + 0.5 * share * (back + front)


@pointwise
def beyond(variable: int, near: float, far: float) -> float:
    """Density and sound speed are continued geometrically, so that they stay positive."""
    return 2 * near - far if 0 < variable < 3 else near * near / far


@pointwise
def _continued(near: State, far: State) -> Flux:
    return Flux(
        beyond(0, near.rho, far.rho),
        beyond(1, near.u, far.u),
        beyond(2, near.v, far.v),
        beyond(3, near.a, far.a),
    )


@pointwise
def _extrapolate(states: Array, edge: int, outward: int) -> None:
    store(states, edge + outward, _continued(load(states, edge), load(states, edge - outward)), 1.0)


@bare_kernel
def fill_ghosts(states: Array, grid: Grid, ends: Ends) -> None:
    """Ghost cells give slopes only: each boundary has a flux of its own."""
    first = GHOST_ROWS * grid.stride + 1
    for row in range(grid.rows):
        cell = first + row * grid.stride
        rho, u, v, a = load(states, cell)
        store(states, cell - 1, Flux(rho, u, -v, a), 1.0)
        _extrapolate(states, cell + grid.columns - 1, 1)
    for column in range(grid.columns):
        cell = first + column
        # A given inflow must enter the first slope, or near Mach 1 nothing holds that cell's value.
        if ends.from_rest:
            _extrapolate(states, cell, -grid.stride)
        else:
            ghost = _continued(load(ends.inflow, column), load(states, cell))
            store(states, cell - grid.stride, ghost, 1.0)
        _extrapolate(states, cell + (grid.rows - 1) * grid.stride, grid.stride)

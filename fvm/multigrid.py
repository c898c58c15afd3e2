"""A multigrid cycle for the rows that hear from downstream, coarsened along the nozzle alone.

Line relaxation moves a slow wave a cell or two in a sweep, so by itself it would need more sweeps
on every finer mesh. Each coarser level joins the rows in pairs (semi-coarsening, Mulder 1989).

Van Leer's splitting sends part of every subsonic wave upstream, which on a coarse level would smear
the entropy and the shear far more than the real mesh does. So there only the sound wave goes
upstream, as in Steger and Warming's splitting (1981), and sweeps downstream carry the rest exactly.

In a slow chamber that is not enough. Upwinding damps the velocity in proportion to the speed of
sound, which swamps the flow's own inertia, so the coarse levels would hardly move an eddy. They
split the waves of Turkel's preconditioned equations (1987) instead, whose sound is about as slow as
the gas. And the real mesh does damp short waves of entropy and shear. A level with none of that
would overshoot them by a factor of order 1 / Mach, so each keeps a share of the splitting above it.
"""

from itertools import pairwise

import numpy as np

from fvm.compiled import pointwise
from fvm.fluid import Fluid, caloric, load
from fvm.grid import GHOST_ROWS, NR, NX, Grid, interior
from fvm.lines import MARGIN, System, make_system, relax
from fvm.matrices import (
    add,
    apply,
    get_matrix,
    get_vector,
    put_matrix,
    put_vector,
    subtract,
    uniform,
    vector,
    weighted,
)
from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_kernel

_NEARLY_SONIC = 1.02
_KEPT = 0.08  # of the finer level's splitting; a fourth difference would scale as 1 / 8 to 1 / 16
_SLOWEST_SOUND = 0.12  # of its true speed; at 0.05 the sweeps can diverge in a steep convergent
_STEADYING_ROWS = 6  # a level of so few rows needs all its damping, and one of twice as many half


def coupled_rows(grid: Grid, states: Array) -> int:
    """How many rows from the inlet on may send something upstream."""
    (_, u, v, a), (nx, nr, _) = interior(states, grid), interior(grid.axial_faces, grid)
    slow = np.flatnonzero((u * nx + v * nr < _NEARLY_SONIC * a).any(axis=1))
    return min(int(slow[-1]) + 2, grid.rows) if len(slow) else 0


def coarser_levels(fine: System) -> list[System]:
    """Empty ones, down to a single row."""
    if fine.coupled < 2:
        return []
    coarse = make_system((fine.coupled + 1) // 2, fine.columns)
    return [coarse, *coarser_levels(coarse)]


@pointwise
def _join(blocks: Array, sums: Array, count: int, first: int, second: int, cell: int) -> None:
    """Add up two cells' `count` vectors. An odd row at the end is its own `second`."""
    for index in range(count):
        more = uniform(second > first) * get_vector(blocks, count * second + index)
        put_vector(sums, count * cell + index, get_vector(blocks, count * first + index) + more)


@bare_kernel
def coarsen(fine: System, coarse: System, first_row: int, end_row: int) -> None:
    """Fill a range of the coarse rows, before the fine lines are factorised."""
    columns = fine.columns
    for row in range(first_row, end_row):
        paired, inner = 2 * row + 1 < fine.coupled, 0 < row < coarse.rows - 1
        for k in range(columns):
            cell, first = (row + MARGIN) * columns + k, (2 * row + MARGIN) * columns + k
            second = first + columns * paired
            _join(fine.lower, coarse.lower, 12, first, second, cell)
            _join(fine.upper, coarse.upper, 8, first, second, cell)
            put_matrix(coarse.upstream, cell, get_matrix(fine.upstream, first))
            put_matrix(coarse.downstream, cell, get_matrix(fine.downstream, second))
            lean = get_vector(fine.lean, first) + get_vector(fine.lean, second)
            put_vector(coarse.lean, cell, uniform(0.5 * inner) * lean)


def split_by_waves(fluid: Fluid, grid: Grid, states: Array, coarse: System, depth: int) -> None:
    """Share each face's whole Jacobian anew between its sides, `depth` levels below the mesh."""
    slowest = min(max(_SLOWEST_SOUND, _STEADYING_ROWS / coarse.rows), 1.0)
    _split(fluid, grid, states, coarse, 2**depth, slowest)


@bare_kernel
def _split(
    fluid: Fluid, grid: Grid, states: Array, coarse: System, span: int, slowest: float
) -> None:
    """In p / (rho a^2) and the normal Mach number, the wave that goes upstream is (ratio, -1)."""
    columns, faces = coarse.columns, grid.axial_faces
    for row in range(1, coarse.rows):
        for k in range(columns):
            cell = (row + MARGIN) * columns + k
            face = (span * row + GHOST_ROWS) * grid.stride + k + 1
            nx, nr = faces[NX, face], faces[NR, face]
            left, (_, u, v, a) = load(states, face - grid.stride), load(states, face)
            mach = (u * nx + v * nr) / a
            if left.u * nx + left.v * nr > left.a or mach > 1:
                continue
            slowing = min(max((u * u + v * v) / (a * a), slowest * slowest), 1.0)
            drift = 0.5 * (1 - slowing) * mach
            ratio = drift + np.sqrt(drift * drift + slowing)
            inverse_gamma = caloric(fluid, a)[0]
            wave = vector(ratio, -nx, -nr, 0.5 * ratio * (1 / inverse_gamma - 1))
            of_pressure = inverse_gamma * ratio / slowing
            share = uniform((1 - _KEPT) / (1 + ratio * ratio / slowing))
            strength = share * vector(-of_pressure, nx, nr, -2 * of_pressure)
            inherited = get_matrix(coarse.upstream, cell)
            whole = subtract(get_matrix(coarse.downstream, cell - columns), inherited)
            flux = apply(whole, wave)
            backward = add(
                weighted((flux, flux, flux, flux), strength), weighted(inherited, uniform(_KEPT))
            )
            put_matrix(coarse.upstream, cell, backward)
            put_matrix(coarse.downstream, cell - columns, add(whole, backward))


@bare_kernel
def _restrict(fine: System, coarse: System) -> None:
    columns = fine.columns
    for row in range(coarse.rows):
        paired = uniform(2 * row + 1 < fine.coupled)
        for k in range(columns):
            first = (2 * row + MARGIN) * columns + k
            total = get_vector(fine.known, first) + paired * get_vector(fine.known, first + columns)
            put_vector(coarse.known, (row + MARGIN) * columns + k, total)


@bare_kernel
def _prolong(coarse: System, fine: System) -> None:
    """Linearly. The row after the coupled ones gets the last value, for their one-sided slopes."""
    columns = fine.columns
    for row in range(min(fine.coupled + 1, fine.rows)):
        parent = min(row // 2, coarse.rows - 1)
        beside = min(max(parent + 2 * (row % 2) - 1, 0), coarse.rows - 1)
        for k in range(columns):
            near = get_vector(coarse.change, (parent + MARGIN) * columns + k)
            far = get_vector(coarse.change, (beside + MARGIN) * columns + k)
            put_vector(
                fine.change, (row + MARGIN) * columns + k, near + uniform(0.25) * (far - near)
            )


def estimate(levels: list[System]) -> None:
    """A first value for the change in the finest level's coupled rows, from the coarsest up."""
    for finer, coarse in pairwise(levels):
        _restrict(finer, coarse)
    for finer, coarse in reversed(list(pairwise(levels))):
        relax(coarse, 0, coarse.rows, 1, 2)
        _prolong(coarse, finer)
    if len(levels) == 1:
        (fine,) = levels
        fine.change[: 4 * (MARGIN + fine.coupled + 1) * fine.columns] = 0
        relax(fine, 0, fine.coupled, 1, 1)

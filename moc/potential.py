r"""The full-potential equation, div(rho grad phi) = 0, by bilinear finite elements.

        j + 1  o-------o-------o-------o      The density is taken at an element's centre. Where
               | i - 2 | i - 1 |   i   |      the flow is supersonic, the mass flux is extrapolated
        j      o-------o-------o-------o      from the two elements upstream (Osher, Hafez and
                     flow --->                Whitlow 1985), which admits no expansion shock.

The potential is zero on the inlet, so the gas enters axially, and is extrapolated to a supersonic
outlet. The mass flow is not imposed: it is the one that passes smoothly through Mach 1. Lengths are
in throat radii, and speed and density are over their sonic values.
"""

from typing import NamedTuple

import numpy as np

from gasdynamics import Isentrope
from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise
from gasdynamics.cubics import Cubics

_TABLE_STEPS = 160
_TABLE_MACH = 4.0
_LARGEST_CHANGE = 0.3  # of the speed, in one Newton step
_MOST_STEPS = 40
# Weights of the elements upstream, for an extrapolation of order 1 and 2.
_UPWIND = np.array([1.0, 0.0]), np.array([2.0, -1.0])
_GAUSS = (0.5 - 12**-0.5, 0.5 + 12**-0.5)


class DensityLaw(NamedTuple):
    """The logarithm of density on the isentrope, as cubics on equal steps of speed."""

    cubics: Array
    step: float


class Elements(NamedTuple):
    """Indexed [along, across]: what turns an element's four potentials into its flow.

    Its nodes are in the order (i, j), (i, j + 1), (i + 1, j), (i + 1, j + 1).
    """

    gradient: Array  # the velocity at its centre
    stiffness: Array  # what leaves each node at unit density


def density_law(isentrope: Isentrope) -> DensityLaw:
    sonic = isentrope.sonic
    fastest = float(isentrope.at_mach(_TABLE_MACH).speed / sonic.speed)
    step = 1 / round(_TABLE_STEPS / fastest)  # so that the sonic state is a node
    speed = step * np.arange(_TABLE_STEPS)
    state = isentrope.at_speed(speed * sonic.speed)
    slope = -np.r_[0, state.mach[1:] ** 2 / speed[1:]]
    curve = Cubics.through(speed, np.log(state.density / sonic.density), slope, slope)
    return DensityLaw(curve.coefficients, step)


def elements(x: Array, r: Array, axisymmetric: bool) -> Elements:
    """For nodes at x[i] and r[i, j]."""
    shape = len(x) - 1, r.shape[1] - 1
    grid = Elements(np.zeros((*shape, 2, 4)), np.zeros((*shape, 4, 4)))
    _integrate(x, r, axisymmetric, *grid)
    return grid


@kernel
def _integrate(x: Array, r: Array, axisymmetric: bool, gradient: Array, stiffness: Array) -> None:
    """By Gauss's rule of four points."""
    local = np.empty((2, 4))
    for i in range(len(x) - 1):
        for j in range(r.shape[1] - 1):
            _shape_gradients(x, r, i, j, 0.5, 0.5, gradient[i, j])
            for along in _GAUSS:
                for across in _GAUSS:
                    area, radius = _shape_gradients(x, r, i, j, along, across, local)
                    weight = 0.25 * area * (2 * radius if axisymmetric else 1.0)
                    for m in range(4):
                        for n in range(4):
                            product = local[0, m] * local[0, n] + local[1, m] * local[1, n]
                            stiffness[i, j, m, n] += weight * product


@pointwise
def _shape_gradients(
    x: Array, r: Array, i: int, j: int, along: float, across: float, out: Array
) -> tuple[float, float]:
    """Of the four nodes' shape functions, at a point of an element. Returns dA and r there."""
    near = r[i, j] + across * (r[i, j + 1] - r[i, j])
    far = r[i + 1, j] + across * (r[i + 1, j + 1] - r[i + 1, j])
    height = (1 - along) * (r[i, j + 1] - r[i, j]) + along * (r[i + 1, j + 1] - r[i + 1, j])
    run = x[i + 1] - x[i]
    for n in range(4):
        downstream, outer = n // 2, n % 2
        out[1, n] = (2 * outer - 1) * (along if downstream else 1 - along) / height
        by_along = (2 * downstream - 1) * (across if outer else 1 - across)
        out[0, n] = (by_along - (far - near) * out[1, n]) / run
    return run * height, near + along * (far - near)


def velocities(grid: Elements, potential: Array) -> Array:
    """At the elements' centres, indexed [along, across, axial or radial]."""
    return np.einsum("ijkn,ijn->ijk", grid.gradient, _by_element(potential))


def _by_element(nodal: Array) -> Array:
    return np.stack([nodal[:-1, :-1], nodal[:-1, 1:], nodal[1:, :-1], nodal[1:, 1:]], axis=-1)


def converge(
    law: DensityLaw, grid: Elements, potential: Array, order: int, tolerance: float
) -> float | None:
    """Newton's method, in place, until a step changes no speed by more than `tolerance`.

    Returns the discharge coefficient, or None if the steps do not settle.
    """
    upwind, (stations, width) = _UPWIND[order - 1], potential.shape
    for _ in range(_MOST_STEPS):
        band = np.zeros((potential.size, (len(upwind) + 2) * width + 3))
        residual, fluxes = np.zeros(potential.size), np.zeros((stations + len(upwind), 5))
        _linearise(law, grid, potential.ravel(), upwind, fluxes, band, residual)
        step = _solve_banded(band, residual, width + 1).reshape(potential.shape)
        change = np.abs(velocities(grid, step)).max()
        if not np.isfinite(change):
            break
        potential -= min(1, _LARGEST_CHANGE / max(change, tolerance)) * step
        if change < tolerance:
            return _inflow(law, grid, potential)
    return None


def _inflow(law: DensityLaw, grid: Elements, potential: Array) -> float:
    nodes = _by_element(potential[:2])[0]
    speed = np.hypot(*np.einsum("jkn,jn->kj", grid.gradient[0], nodes))
    density = np.exp([_log_density(law, value)[0] for value in speed])
    return float(np.einsum("j,jmn,jn->", density, grid.stiffness[0, :, 2:], nodes))


@pointwise
def _log_density(law: DensityLaw, speed: float) -> tuple[float, float]:
    """With its slope. An iterate that is past the table's end goes on along the tangent."""
    node = min(int(speed / law.step), law.cubics.shape[1] - 1)
    offset = speed - node * law.step
    within = min(offset, law.step)
    a, b, c = law.cubics[0, node], law.cubics[1, node], law.cubics[2, node]
    slope = (3 * a * within + 2 * b) * within + c
    value = ((a * within + b) * within + c) * within + law.cubics[3, node]
    return value + slope * (offset - within), slope


@kernel
def _linearise(
    law: DensityLaw,
    grid: Elements,
    phi: Array,
    upwind: Array,
    flux: Array,
    band: Array,
    residual: Array,
) -> None:
    """Add the mass that each node gains, and its derivatives as the rows of a band matrix.

    `flux` is room for a row of elements: the four derivatives of the logarithm of the supersonic
    mass flux, and then that.
    """
    stations, width, reach = grid.gradient.shape[0] + 1, grid.gradient.shape[1] + 1, len(upwind)
    diagonal = (reach + 1) * width + 1
    by_density = np.empty(4)
    offsets = (0, 1, width, width + 1)
    for j in range(width - 1):
        for i in range(stations - 1):
            first, u, v = i * width + j, 0.0, 0.0
            for n in range(4):
                u += grid.gradient[i, j, 0, n] * phi[first + offsets[n]]
                v += grid.gradient[i, j, 1, n] * phi[first + offsets[n]]
            speed = np.sqrt(u * u + v * v)
            own, slope = _log_density(law, speed)
            flux[i + reach, 4], flux_slope = 0.0, 0.0
            if speed > 1:
                flux[i + reach, 4], flux_slope = own + np.log(speed), slope + 1 / speed
            for n in range(4):
                by_speed = (u * grid.gradient[i, j, 0, n] + v * grid.gradient[i, j, 1, n]) / speed
                flux[i + reach, n] = flux_slope * by_speed
                by_density[n] = (slope - flux_slope) * by_speed
            biased = own - flux[i + reach, 4]
            for back in range(1, reach + 1):
                biased += upwind[back - 1] * flux[i + reach - back, 4]
            density = np.exp(biased)
            for m in range(4):
                row, leaving = first + offsets[m], 0.0
                if not width <= row < len(phi) - width:
                    continue
                for n in range(4):
                    leaving += density * grid.stiffness[i, j, m, n] * phi[first + offsets[n]]
                residual[row] += leaving
                for n in range(4):
                    place = diagonal + offsets[n] - offsets[m]
                    band[row, place] += density * grid.stiffness[i, j, m, n]
                    band[row, place] += leaving * by_density[n]
                    for back in range(1, reach + 1):
                        share = upwind[back - 1] * flux[i + reach - back, n]
                        band[row, place - back * width] += leaving * share
    for j in range(width):
        band[j, diagonal], residual[j] = 1.0, phi[j]
        row = len(phi) - width + j
        for back, weight in enumerate((1.0, -3.0, 3.0, -1.0)):
            band[row, diagonal - back * width] = weight
            residual[row] += weight * phi[row - back * width]


@kernel
def _solve_banded(band: Array, right: Array, above: int) -> Array:
    """Gauss's elimination, in place. Both kinds of flow give pivots that need no exchange."""
    size, below = len(right), band.shape[1] - above - 1
    for row in range(size):
        for place in range(max(0, below - row), below):
            factor, earlier = band[row, place], row - below + place
            if factor != 0:
                target, source = band[row, place + 1 :], band[earlier, below + 1 :]
                for k in range(above):
                    target[k] -= factor * source[k]
                right[row] -= factor * right[earlier]
        scale = 1 / band[row, below]
        right[row] *= scale
        for k in range(above):
            band[row, below + 1 + k] *= scale
    for row in range(size - 2, -1, -1):
        for k in range(min(above, size - 1 - row)):
            right[row] -= band[row, below + 1 + k] * right[row + 1 + k]
    return right

"""A marched boundary layer in SI units, and how well it keeps its books."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gasdynamics.arrays import Array, running_integral
from gasdynamics.state_table import StateTable
from moc.layer import march as found
from moc.layer.edge import Edge
from moc.layer.fluid import fluid_along
from moc.layer.station import Work

Regime = Literal["laminar", "turbulent"]

_FIRST_STEP, _GROWTH = 0.015, 0.06  # of eta, and of each step over the one below
_TOP = 1e4
_FRICTION_SPEED = 0.04  # over the edge's, roughly


class LayerError(ArithmeticError):
    """The march has no answer. Its text says why."""


@dataclass(frozen=True, eq=False)
class Layer:
    """At the edge's stations. `heat_flux` is into the wall, and thicknesses are normal to it.

    `enthalpy_deficit` (W) is what the layer lacks of the free stream's. `borne` is the share of a
    pressure rise that the layer took without separating: 1 wherever it is attached.
    """

    edge: Edge
    regime: Regime
    shear: Array
    heat_flux: Array
    wall_temperature: Array
    displacement_thickness: Array
    momentum_thickness: Array
    thickness: Array
    enthalpy_deficit: Array
    edge_viscosity: Array
    borne: Array

    @property
    def momentum_deficit(self) -> Array:
        """In newtons, along the wall."""
        edge = self.edge
        return edge.girth * edge.density * edge.speed**2 * self.momentum_thickness

    @property
    def heat(self) -> Array:
        """All that the wall has taken up to each station, in watts."""
        return self._summed(self.heat_flux)

    @property
    def acceleration(self) -> Array:
        """Launder's parameter, nu (du/ds) / u^2."""
        edge = self.edge
        return self.edge_viscosity / edge.density * np.gradient(edge.speed, edge.s) / edge.speed**2

    @property
    def momentum_error(self) -> float:
        """Von Karman's integral balance, as a share of the deficit at the end."""
        edge = self.edge
        displaced = edge.girth * edge.density * edge.speed * self.displacement_thickness
        lost = self._summed(self.shear)[-1] - np.trapezoid(displaced, edge.speed)
        return float(lost / self.momentum_deficit[-1] - 1)

    @property
    def energy_error(self) -> float:
        """Wall heat against the enthalpy deficit; over a tenth of the friction's work, if more."""
        heat = self._summed(np.abs(self.heat_flux))[-1]
        scale = max(heat, 0.1 * abs(self.momentum_deficit[-1]) * self.edge.speed[-1])
        return float((self.heat[-1] - self.enthalpy_deficit[-1]) / scale)

    def _summed(self, flux: Array) -> Array:
        """In the root of s, in which a leading edge's flux is smooth."""
        root = np.sqrt(self.edge.s)
        rate = 2 * root * flux * self.edge.girth
        return rate[0] * root[0] + running_integral(rate, root)


def solve_layer(
    edge: Edge,
    states: StateTable,
    regime: Regime,
    wall_temperature: Array | None = None,
    fineness: float = 1.0,
) -> Layer:
    """By Cebeci and Smith's (1974) method, with no transverse curvature.

    With no `wall_temperature` the wall is adiabatic. `fineness` divides the steps across the layer.
    """
    _require_within(states, "the gas", edge.temperature)
    fluid = fluid_along(states, edge.pressure, edge.temperature, edge.speed)
    wall_enthalpy = np.full(len(edge.s), np.nan)
    if wall_temperature is not None:
        _require_within(states, "the wall", wall_temperature)
        wall_enthalpy = fluid.enthalpy_at(wall_temperature)
    viscosity, flux = fluid.edge_viscosity, edge.density * edge.speed
    rate = flux * viscosity * edge.girth**2
    xi = rate[0] * edge.s[0] + running_integral(rate, edge.s)
    reynolds = np.sqrt(2 * xi) / (viscosity * edge.girth)
    eta = _heights(reynolds.max() if regime == "turbulent" else 1.0, fineness)
    work = Work._make(
        [np.zeros(len(eta), np.int64), *np.zeros((8, len(eta))), np.zeros((3, len(eta)))]
    )
    columns, turbulent = np.empty((len(xi), 8)), regime == "turbulent"
    profiles = _first_guess(eta, wall_enthalpy[0])
    solved = found.march(
        eta,
        xi,
        edge.speed,
        reynolds,
        fluid.table,
        wall_enthalpy,
        turbulent,
        profiles,
        work,
        columns,
    )
    if solved < len(xi):
        raise LayerError(f"the {regime} layer has no solution at x = {edge.x[solved]:.4g} m")
    length, columns = reynolds * viscosity / flux, columns.T
    if wall_temperature is None:
        wall_temperature = fluid.temperature_at(columns[found.WALL_ENTHALPY])
    return Layer(
        edge,
        regime,
        shear=columns[found.SHEAR] * viscosity * edge.speed / length,
        heat_flux=columns[found.HEAT] * viscosity / length,
        wall_temperature=wall_temperature,
        displacement_thickness=columns[found.DISPLACEMENT] * length,
        momentum_thickness=columns[found.MOMENTUM] * length,
        thickness=columns[found.THICKNESS] * length,
        enthalpy_deficit=columns[found.ENERGY] * np.sqrt(2 * xi),
        edge_viscosity=viscosity,
        borne=columns[found.BORNE].copy(),
    )


def _require_within(states: StateTable, what: str, temperature: Array) -> None:
    low, high = states.temperatures[[0, -1]]
    if outside := [t for t in (temperature.min(), temperature.max()) if not low <= t <= high]:
        raise LayerError(
            f"{what} reaches {outside[0]:.4g} K, outside the gas's data, {low:.4g} to {high:.4g} K"
        )


def _heights(reynolds: float, fineness: float) -> Array:
    """Geometric, with the first under half a wall unit up."""
    first = min(_FIRST_STEP, 0.2 / (_FRICTION_SPEED * reynolds))
    last = np.log1p(_TOP * _GROWTH / first)
    return first / _GROWTH * np.expm1(np.arange(0, last, _GROWTH / fineness))


def _first_guess(eta: Array, wall_enthalpy: float) -> Array:
    speed = np.tanh(0.5 * eta + 0.05 * eta**2)
    stream = running_integral(speed, eta)
    return np.array([[speed, stream, np.nan_to_num(wall_enthalpy) * (1 - speed)]] * 4)

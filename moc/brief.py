"""All that a design is given but its contour, and how a contour is sized and refined to meet it."""

from dataclasses import dataclass, field

import numpy as np

from gasdynamics import Chamber, Isentrope, Performance
from gasdynamics.performance import choked_mass_flux
from gasdynamics.separation import OffDesign
from moc.entry import enter
from moc.expansion import Expansion, OutOfRangeError
from moc.flow import wall_profile
from moc.inlet import Inlet
from moc.net import Net
from moc.target import Target
from moc.throat import Throat

_ERROR_AIM = 6e-5
_MAX_REFINEMENT = 5.0
_TYPICAL_THRUST_COEFFICIENT = 1.6


@dataclass(frozen=True, eq=False, kw_only=True)
class Brief:
    """`size` is throat_radius, mass_flow or thrust, and `amount` its value.

    `evened` gives up the characteristics ahead of the divergent, and feeds that with uniform flow.
    """

    isentrope: Isentrope
    chamber: Chamber
    throat: Throat
    inlet: Inlet
    size: str
    amount: float
    ambient_pressure: float
    design_pressure: float | None
    refinement: float | None
    evened: bool = False
    _expansions: dict[tuple[float, float], Expansion] = field(default_factory=dict, init=False)

    @property
    def rough_radius(self) -> float:
        """The throat radius if that is the size, and otherwise a first guess."""
        if self.size == "throat_radius":
            return self.amount
        per_area = {
            "mass_flow": choked_mass_flux(self.isentrope, self.chamber),
            "thrust": _TYPICAL_THRUST_COEFFICIENT * self.chamber.pressure,
        }
        return self.inlet.convergent.geometry.radius(self.amount / per_area[self.size])

    def build(self, contour: Target) -> tuple[Net, float]:
        """The contour's net and its throat radius."""
        fineness = self.refinement or 1.0
        net, radius = self._sized(contour, fineness)
        while not self.refinement and fineness < _MAX_REFINEMENT and net.error > _ERROR_AIM:
            needed = 1.1 * fineness * np.sqrt(net.error / _ERROR_AIM)  # second order
            fineness = min(np.ceil(4 * needed) / 4, _MAX_REFINEMENT)
            net, radius = self._sized(contour, fineness)
        return net, radius

    def in_metres(self, net: Net, radius: float) -> OffDesign:
        wall = self.inlet.wall(radius).followed_by(net.divergent).scaled(radius)
        chamber = self.chamber
        discharge = net.expansion.discharge_coefficient
        full = Performance.from_coefficients(
            discharge, net.thrust, wall, self.isentrope, chamber, self.ambient_pressure
        )
        flow = wall_profile(net, chamber, radius)
        return OffDesign(wall, flow, full, self.isentrope.gas, chamber)

    def _sized(self, contour: Target, fineness: float) -> tuple[Net, float]:
        """A length in metres ties the shape to the size, so the two are found together."""
        geometry, radius = self.inlet.convergent.geometry, self.rough_radius
        tied = "length" in contour.requested or self.throat.length > 0
        pressure = self.ambient_pressure if self.design_pressure is None else self.design_pressure
        for _ in range(30):
            net = contour.build(
                self._expansion(fineness, radius), radius, pressure / self.chamber.pressure
            )
            if self.size == "throat_radius":
                return net, radius
            delivered = getattr(self.in_metres(net, radius).at(self.ambient_pressure), self.size)
            factor = (self.amount / delivered) ** (1 / geometry.exponent)
            if not tied or abs(factor - 1) < 1e-6:
                return net, radius * factor
            radius *= factor
        raise OutOfRangeError(f"no throat size gives this {self.size} at this length")

    def _expansion(self, fineness: float, radius: float) -> Expansion:
        geometry, flat = self.inlet.convergent.geometry, self.inlet.flat_at(radius)
        if (fineness, flat) not in self._expansions:
            entry = enter(self.inlet, self.throat, flat, fineness, evened=self.evened)
            expansion = Expansion(self.isentrope, geometry, self.throat, fineness, entry)
            self._expansions[fineness, flat] = expansion
        return self._expansions[fineness, flat]

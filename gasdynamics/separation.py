"""What a nozzle delivers at an ambient pressure, when it may not flow full."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.duct import DuctSolver, Losses
from gasdynamics.gas import Chamber, Gas
from gasdynamics.performance import STANDARD_GRAVITY, Performance
from gasdynamics.profile import Profile
from gasdynamics.wall import Wall

Criterion = Callable[[Array], Array]

# Above this share of the chamber pressure no free jet is supersonic, and the criteria do not hold.
_LOWEST_PRESSURE_RATIO = 0.55
_HIGHEST_GAMMA = 2.0  # that a gas may have


def summerfield(mach: Array) -> Array:
    """Wall over ambient pressure at separation (Summerfield, Foster and Swan 1954)."""
    return np.full(np.shape(mach), 0.4)


def schmucker(mach: Array) -> Array:
    """Wall over ambient pressure at separation (Schmucker 1973)."""
    return (1.88 * mach - 1) ** -0.64


def stark(mach: Array) -> Array:
    """Wall over ambient pressure at separation (Stark 2005)."""
    return np.pi / (3 * mach)


CRITERIA = {"summerfield": summerfield, "schmucker": schmucker, "stark": stark}


@dataclass(frozen=True)
class Operation:
    """Thrust and mass flow at one ambient pressure, and where each criterion puts separation.

    `full` is the design's own flow. `separated` is an estimate, with ambient pressure on the wall
    after the earlier of the two points. `shock` and `subsonic` are quasi-one-dimensional estimates.
    """

    state: Literal["full", "separated", "shock", "subsonic"]
    thrust: float
    mass_flow: float
    summerfield_x: float | None
    schmucker_x: float | None

    @property
    def specific_impulse(self) -> float:
        return self.thrust / (self.mass_flow * STANDARD_GRAVITY)


@dataclass(frozen=True, eq=False)
class OffDesign:
    """`flow` is along the wall of the nozzle flowing full, whose performance is `full`."""

    wall: Wall
    flow: Profile
    full: Performance
    gas: Gas
    chamber: Chamber

    def at(self, ambient: float) -> Operation:
        places = self.separation(summerfield, ambient), self.separation(schmucker, ambient)
        first = min((x for x in places if x is not None), default=None)
        feeble = ambient > _LOWEST_PRESSURE_RATIO * self.chamber.pressure
        inviscid = feeble or (first is None and ambient > self.flow.pressure[-1])
        if inviscid and self._holds_shock(ambient):
            flow = self._duct.flow(ambient)
            # The exit sets an unchoked flow, until it is all that the real throat can pass.
            share = min(1.0, self.full.mass_flow / flow.mass_flow)
            state: Literal["shock", "subsonic"] = "shock" if flow.regime == "shock" else "subsonic"
            return Operation(state, share * flow.thrust, share * flow.mass_flow, *places)
        end = self.wall.length if first is None else first
        x = np.r_[end, self.flow.x[self.flow.x > end]]
        area = self.wall.area_ratio_at(x) * self.wall.throat_area
        lost = np.trapezoid(np.interp(x, self.flow.x, self.flow.pressure), area)
        thrust = float(self._vacuum_thrust - lost - ambient * area[0])
        return Operation(
            "full" if first is None else "separated", thrust, self.full.mass_flow, *places
        )

    def onset(self, criterion: Criterion) -> float:
        """The ambient pressure above which the flow separates somewhere."""
        return float(self._bearable(criterion)[1].min())

    def _bearable(self, criterion: Criterion) -> tuple[Array, Array]:
        supersonic = (self.flow.x >= 0) & (self.flow.mach >= 1)
        supersonic[-1] = True
        pressure, mach = self.flow.pressure[supersonic], np.maximum(self.flow.mach[supersonic], 1)
        return self.flow.x[supersonic], pressure / criterion(mach)

    def separation(self, criterion: Criterion, ambient: float) -> float | None:
        """Its x, or None if the flow stays attached."""
        x, bearable = self._bearable(criterion)
        if not (bearable < ambient).any():
            return None
        index = int(np.argmax(bearable < ambient))
        pair = [index, max(index - 1, 0)]
        return float(np.interp(ambient, bearable[pair], x[pair]))

    @property
    def _vacuum_thrust(self) -> float:
        return self.full.thrust_coefficient_vacuum * self.chamber.pressure * self.wall.throat_area

    def _holds_shock(self, ambient: float) -> bool:
        """Behind one, p A (1 + gamma M^2) is the vacuum thrust, and M < 1. That settles most."""
        exit_area = self.wall.area_ratio * self.wall.throat_area
        least = self._vacuum_thrust / (exit_area * (1 + _HIGHEST_GAMMA))
        return ambient > least and ambient > self._duct.bounds.shock_at_exit

    @cached_property
    def _duct(self) -> DuctSolver:
        return DuctSolver(self.wall, self.gas, self.chamber, Losses())

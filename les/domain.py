"""A problem as the solver sees it: the grid, the gas, the boundaries and the scheme's settings."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from gasdynamics import InputError, PerfectGas
from gasdynamics.arrays import Array
from gasdynamics.errors import require_above
from les.grid import Grid

VISCOSITY_EXPONENT, CONDUCTIVITY_EXPONENT, PRANDTL = 0.7, 0.81, 0.72
_STABLE_COURANT = 0.87  # sqrt(3) for the Runge-Kutta scheme, over 1.99 for the derivative


@dataclass(frozen=True)
class Ambient:
    """The still gas around the jet, which is the jet's own gas: Pa, K and Pa s."""

    gas: PerfectGas
    pressure: float
    temperature: float
    viscosity: float

    def __post_init__(self) -> None:
        require_above(0, ambient_pressure=self.pressure, ambient_temperature=self.temperature)
        if self.viscosity:
            require_above(0, viscosity=self.viscosity)

    @property
    def heat(self) -> float:
        return self.gas.gas_constant * self.temperature

    @property
    def density(self) -> float:
        return self.pressure / self.heat

    def viscosity_at(self, temperature: float) -> float:
        return float(self.viscosity * (temperature / self.temperature) ** VISCOSITY_EXPONENT)

    @property
    def sound_speed(self) -> float:
        return float((self.gas.gamma * self.heat) ** 0.5)


@dataclass(frozen=True)
class Scheme:
    """`filter` is the filter's alpha: the nearer 0.5, the less it removes."""

    courant: float = 0.8
    filter: float = 0.47
    subgrid: Literal["structure-function", "none"] = "structure-function"
    shock_capturing: bool = True

    def __post_init__(self) -> None:
        if not 0.01 <= self.courant <= _STABLE_COURANT:
            raise InputError("courant", f"must lie between 0.01 and {_STABLE_COURANT} to be stable")
        if not 0.3 <= self.filter < 0.5:
            raise InputError("filter", f"must be 0.3 or more and below 0.5, not {self.filter:g}")
        if self.subgrid not in ("structure-function", "none"):
            raise InputError("subgrid", f"must be structure-function or none, not {self.subgrid!r}")


class Inlet(Protocol):
    """The first plane. Where gas is fed through a share of a cell's face, the cell is upwind."""

    reservoir: bool

    def at(self, time: float) -> Array:
        """[u, v, w, heat, density, fed share, rate of the pull toward u] by [y, z]."""


@dataclass(frozen=True, eq=False)
class Absorber:
    """The sponge: see `les.boundaries.Sponge`. `subgrid` multiplies the eddy viscosity by plane."""

    sides: Array
    end: Array
    clear_of_jet: Array
    memory: float
    subgrid: Array


@dataclass(frozen=True, eq=False)
class Domain:
    """Both ends of a direction are mirrors or open. `outlet_rates` (1/s) hold the open ones.

    A flow above `jet_speed` leaves the far end freely. For the first `settling` seconds, all the
    open ends give way to slow flow at once, at the price of reflecting more sound.

    `openings(plane)` is the open share of that plane's low faces, [direction, y + 1, z + 1], for
    the first `wall_planes` planes. `start(x)` is the primitive state at time 0, if not ambient.
    """

    grid: Grid
    ambient: Ambient
    mirror: tuple[bool, bool, bool] = (False, False, False)
    outlet_rates: tuple[float, float, float] = (0.0, 0.0, 0.0)
    jet_speed: float = math.inf
    settling: float = 0.0
    inlet: Inlet | None = None
    absorber: Absorber | None = None
    wall_planes: int = 0
    openings: Callable[[int], Array] | None = None
    start: Callable[[float], Array] | None = None

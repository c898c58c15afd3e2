"""What goes into a quasi-one-dimensional flow, and what comes out."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.errors import InputError, require_above
from gasdynamics.transport import Transport

Regime = Literal["subsonic", "shock", "overexpanded", "adapted", "underexpanded"]


@dataclass(frozen=True)
class Losses:
    """What the wall does to the gas; by default, nothing.

    `friction` is True for Churchill's law, with a `roughness` in metres or relative to the local
    diameter, or is a constant Darcy factor. Heat comes from a `wall_temperature`, or from a
    `heat_flux` into the gas in W/m^2.
    """

    friction: bool | float = False
    roughness: float = 0.0
    relative_roughness: float = 0.0
    wall_temperature: float | None = None
    heat_flux: float = 0.0
    transport: Transport = field(default_factory=Transport)

    def __post_init__(self) -> None:
        require_above(0, wall_temperature=self.wall_temperature)
        for key, most in (("friction", 1), ("roughness", np.inf), ("relative_roughness", 0.1)):
            if not 0 <= getattr(self, key) <= most:
                raise InputError(key, f"must lie between 0 and {most:g}")
        if self.wall_temperature and self.heat_flux:
            raise InputError("heat_flux", "contradicts wall_temperature: keep one of them")
        if self.roughness and self.relative_roughness:
            raise InputError("roughness", "contradicts relative_roughness: keep one of them")
        if (self.roughness or self.relative_roughness) and self.friction is not True:
            raise InputError("friction", "must be true for a roughness to have any effect")


@dataclass(frozen=True)
class Bounds:
    """Back pressures that bound the regimes, from high to low.

    Above `choking` the flow is subsonic. Down to `shock_at_exit` a shock stands inside. At
    `adapted` the supersonic exit matches it; that is None if the losses allow no supersonic exit.
    """

    choking: float
    shock_at_exit: float
    adapted: float | None


@dataclass(frozen=True, eq=False)
class DuctFlow:
    """SI units. A shock's x appears twice, once for each side.

    `entropy` is counted from the inlet, `entropy_generation` is per volume and leaves out the
    shock's, and `heat_flux` is into the gas. `imbalance` holds the worst relative errors in mass,
    momentum and energy; the momentum equation is not marched, so it is an independent check.
    """

    regime: Regime
    bounds: Bounds
    mass_flow: float
    thrust: float
    sonic_position: float | None
    shock_position: float | None
    x: Array
    r: Array
    pressure: Array
    temperature: Array
    velocity: Array
    mach: Array
    entropy: Array
    entropy_generation: Array
    heat_flux: Array
    heat_rate: float
    imbalance: tuple[float, ...]

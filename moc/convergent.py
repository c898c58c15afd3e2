"""The subsonic wall: chamber, fillet, cone and upstream throat arc."""

import math
from dataclasses import dataclass

import numpy as np

from gasdynamics import Geometry, InputError, Isentrope, Wall
from gasdynamics.arrays import Array
from gasdynamics.errors import require_above

_STEEPEST = math.radians(60)
_ARC_STEP = math.radians(1)


@dataclass(frozen=True)
class Convergent:
    """Chamber area over throat area, the cone's half-angle, and the fillet in throat radii.

    With no angle, the cone leaves the arc where the one-dimensional speed is half the sonic speed
    (González Villa 2016), or as near there as the chamber allows. One chamber radius of straight
    wall leads in, so that the inflow is uniform.
    """

    contraction_ratio: float = 3.0
    angle: float | None = None
    fillet: float = 1.0

    def __post_init__(self) -> None:
        require_above(1, contraction_ratio=self.contraction_ratio)
        if not 1.2 <= self.contraction_ratio <= 100:
            raise InputError("contraction_ratio", "must lie between 1.2 and 100")
        if not 0 <= self.fillet < math.inf:
            raise InputError("fillet", "must be 0 or more throat radii")
        if self.angle is not None and not math.radians(2) <= self.angle <= _STEEPEST + 1e-12:
            raise InputError("convergent_angle", "must lie between 2 and 60 degrees")

    def wall(self, isentrope: Isentrope, geometry: Geometry, arc: float) -> Wall:
        """The wall up to the throat, in throat radii, for an upstream arc of radius `arc`."""
        chamber = self.contraction_ratio ** (1 / geometry.exponent)
        widest = math.acos(max(0, 1 - (chamber - 1) / (arc + self.fillet)))
        angle = self.angle or min(_half_speed_angle(isentrope, geometry, arc), widest, _STEEPEST)
        arcs_rise = (arc + self.fillet) * (1 - math.cos(angle))
        if angle > widest + 1e-9:
            needed = math.ceil(100 * (1 + arcs_rise) ** geometry.exponent) / 100
            raise InputError(
                "contraction_ratio",
                f"a chamber of {self.contraction_ratio:g} throat areas is too narrow for "
                f"upstream_arc {arc:g} and fillet {self.fillet:g} at {math.degrees(angle):.4g} "
                f"degrees: raise it to {needed:g}, lower convergent_angle to "
                f"{math.floor(10 * math.degrees(widest)) / 10:g} degrees, or use smaller arcs",
            )
        turn = np.linspace(0, angle, math.ceil(angle / _ARC_STEP) + 1)
        cone_run = (chamber - 1 - arcs_rise) / math.tan(angle)
        fillet_start = -(arc + self.fillet) * math.sin(angle) - cone_run
        pieces: list[tuple[Array, Array, Array]] = [
            (np.array([fillet_start - chamber]), np.array([chamber]), np.zeros(1)),
            (
                fillet_start + self.fillet * np.sin(turn),
                chamber - self.fillet * (1 - np.cos(turn)),
                -turn,
            ),
            (0 - arc * np.sin(turn[::-1]), 1 + arc * (1 - np.cos(turn[::-1])), 0 - turn[::-1]),
        ]
        x, r, direction = np.concatenate(pieces, axis=1)
        # A fillet or a cone of no length leaves repeated points: the ends of a run are kept.
        apart = np.diff(x) > 1e-9
        first, last = np.r_[True, apart], np.r_[apart, True]
        return Wall(x[last], r[last], direction[last], direction[first], geometry)


def _half_speed_angle(isentrope: Isentrope, geometry: Geometry, arc: float) -> float:
    area = isentrope.area_ratio(isentrope.at_speed(isentrope.sonic.speed / 2))
    return math.acos(max(0, 1 - (area ** (1 / geometry.exponent) - 1) / arc))

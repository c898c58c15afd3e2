"""The subsonic wall: chamber, fillet, cone and upstream throat arc."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gasdynamics import Geometry, InputError, Isentrope, Wall
from gasdynamics.arrays import Array
from gasdynamics.errors import require_above
from gasdynamics.throat_shape import throat_start

_STEEPEST = math.radians(60)
_LEAST_NARROWING = 1.001
_ARC_STEP = math.radians(1)


@dataclass(frozen=True)
class Convergent:
    """Chamber area over throat area, the cone's half-angle, and the fillet in throat radii.

    With no angle, the cone leaves the arc where the one-dimensional speed is half the sonic speed
    (González Villa 2016), or as near there as the chamber allows. One chamber radius of straight
    wall leads in, unless `chamber_length`, from the injector face to the throat, or `l_star`, that
    volume over the throat's area, sets the length. Those two are in metres.
    """

    contraction_ratio: float = 3.0
    angle: float | None = None
    fillet: float = 1.0
    chamber_length: float | None = None
    l_star: float | None = None

    def __post_init__(self) -> None:
        require_above(1, contraction_ratio=self.contraction_ratio)
        require_above(0, chamber_length=self.chamber_length, l_star=self.l_star)
        if self.chamber_length and self.l_star:
            raise InputError("chamber_length", "contradicts l_star: keep one of them")
        if not 1.2 <= self.contraction_ratio <= 100:
            raise InputError("contraction_ratio", "must lie between 1.2 and 100")
        if not 0 <= self.fillet < math.inf:
            raise InputError("fillet", "must be 0 or more throat radii")
        if self.angle is not None and not math.radians(2) <= self.angle <= _STEEPEST + 1e-12:
            raise InputError("convergent_angle", "must lie between 2 and 60 degrees")

    def wall(self, isentrope: Isentrope, geometry: Geometry, arc: float) -> Wall:
        """The wall up to the throat, in throat radii, for an upstream arc of radius `arc`."""
        chamber = self.contraction_ratio ** (1 / geometry.exponent)
        widest = _turn_to_rise(chamber - 1, arc + self.fillet)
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


@dataclass(frozen=True, kw_only=True)
class GivenConvergent(Convergent):
    """Another nozzle's, in throat radii up to x = 0."""

    shape: Wall

    def wall(self, isentrope: Isentrope, geometry: Geometry, arc: float) -> Wall:
        return self.shape


def convergent_of(wall: Wall) -> Wall | None:
    """The part ahead of the throat, in throat radii and ending at x = 0, if it narrows at all."""
    end, radius = throat_start(wall), wall.throat_radius
    if end <= wall.x[0] or wall.r[wall.x < end].max() < _LEAST_NARROWING * radius:
        return None
    part = wall.between(wall.x[0], end)
    return replace(part, x=part.x - end).scaled(1 / radius)


def _half_speed_angle(isentrope: Isentrope, geometry: Geometry, arc: float) -> float:
    area = isentrope.area_ratio(isentrope.at_speed(isentrope.sonic.speed / 2))
    return _turn_to_rise(area ** (1 / geometry.exponent) - 1, arc)


def _turn_to_rise(rise: float, arc: float) -> float:
    """How far an arc turns from level until it has risen by `rise`: a right angle at most."""
    return math.acos(1 - rise / max(arc, rise))

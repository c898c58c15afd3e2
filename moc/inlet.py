"""All of the wall ahead of the divergent: chamber, convergent and cylindrical throat."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gasdynamics import InputError, Isentrope, Wall
from gasdynamics.throat_shape import characteristic_length
from moc.choking import ChokedFlow, choked_flow, mean_arc

_HARSH_ARC = 0.3
_TAPER = np.radians(3)
_LONGEST_FLAT = 100.0  # throat radii
_LONGEST_CHAMBER = 2000.0


@dataclass(frozen=True, eq=False)
class Inlet:
    """`convergent` ends at x = 0. It and `flat`, which follows it, are in throat radii.

    The other lengths are in metres, so the wall's shape depends on its size.
    """

    isentrope: Isentrope
    convergent: Wall
    flat: float = 0.0
    throat_length: float = 0.0
    chamber_length: float | None = None
    l_star: float | None = None

    @cached_property
    def flow(self) -> ChokedFlow | None:
        """The chamber's length is left out: the flow at the throat does not feel it."""
        return choked_flow(self.isentrope, self.convergent)

    @cached_property
    def discharge_coefficient(self) -> float | None:
        """None if no choked flow is found.

        A throat that is all but a cylinder chokes at its shoulder, where the steep part ends, and
        has shocks in it that the potential flow cannot follow.
        """
        if self.flow:
            return self.flow.discharge_coefficient
        wall = self.convergent
        shoulder = np.flatnonzero(wall.arriving_angle[1:] < -_TAPER).max(initial=-1) + 1
        if not 0 < shoulder < len(wall.x) - 1:
            return None
        steep, radius = wall.between(wall.x[0], wall.x[shoulder]), wall.r[shoulder]
        steep = replace(steep, x=steep.x - steep.length).scaled(1 / radius)
        flow = choked_flow(self.isentrope, steep)
        discharge = flow.discharge_coefficient * radius**wall.geometry.exponent if flow else 1.0
        return float(discharge) if discharge < 1 else None

    @property
    def harsh(self) -> bool:
        """Whether it overexpands the gas along the wall so far that a shock must follow at once."""
        return self.flat + self.throat_length > 0 or mean_arc(self.convergent) < 0.99 * _HARSH_ARC

    def flat_at(self, radius: float) -> float:
        flat = self.flat + self.throat_length / radius
        if flat > _LONGEST_FLAT:
            raise InputError(
                "throat_length" if self.throat_length else "path",
                f"the cylindrical throat is {flat:.3g} throat radii long, past the limit of "
                f"{_LONGEST_FLAT:g}. Friction rules in such a pipe: check the unit, or solve it as "
                "a quasi_1d.duct",
            )
        return flat

    def wall(self, radius: float) -> Wall:
        """In throat radii, up to x = 0, with the convergent's own stretch of chamber."""
        flat = self.flat_at(radius)
        if flat == 0:
            return self.convergent
        moved = replace(self.convergent, x=self.convergent.x - flat)
        return moved.followed_by(level_wall(-flat, 0, moved))

    def with_chamber(self, wall: Wall) -> Wall:
        """A whole nozzle in metres, with its chamber as long as was asked for."""
        key = "chamber_length" if self.l_star is None else "l_star"
        wanted, radius = getattr(self, key), wall.throat_radius
        if wanted is None:
            return wall
        tapered = self.convergent.between(self.convergent.x[1], 0).scaled(radius)
        least, per_metre = -tapered.x[0], 1.0
        if key == "l_star":
            least, per_metre = characteristic_length(tapered), float(wall.area_ratio_at(wall.x[0]))
        straight = (wanted - least) / per_metre
        if straight < 1e-6 * radius:
            problem = f"{wanted:g} m is too short, since the convergent alone takes {least:.4g} m"
            raise InputError(key, f"{problem}: raise it, or steepen the convergent")
        if straight > _LONGEST_CHAMBER * radius:
            problem = f"gives a chamber of over {_LONGEST_CHAMBER:g} throat radii: check its unit"
            raise InputError(key, problem)
        return replace(wall, x=np.r_[wall.x[1] - straight, wall.x[1:]])


def level_wall(start: float, end: float, like: Wall) -> Wall:
    """A cylinder of one throat radius."""
    return Wall.smooth(np.array([start, end]), np.ones(2), np.zeros(2), like.geometry)

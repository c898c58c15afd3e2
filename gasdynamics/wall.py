"""The nozzle wall: what the design hands to the mesher."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from gasdynamics.arrays import Array
from gasdynamics.cubics import Cubics
from gasdynamics.errors import InputError, require_above


@dataclass(frozen=True)
class Geometry:
    """Round, or planar between side walls `width` metres apart, where r is the half-height."""

    kind: Literal["axisymmetric", "planar"] = "axisymmetric"
    width: float = 1.0

    def __post_init__(self) -> None:
        if self.kind not in ("axisymmetric", "planar"):
            raise InputError("geometry", f"must be axisymmetric or planar, not {self.kind!r}")
        require_above(0, width=self.width)

    @property
    def axisymmetric(self) -> bool:
        return self.kind == "axisymmetric"

    @property
    def exponent(self) -> int:
        """The power of r that the flow area grows with."""
        return 2 if self.axisymmetric else 1

    def area(self, radius: float) -> float:
        return np.pi * radius**2 if self.axisymmetric else 2 * radius * self.width

    def radius(self, area: float) -> float:
        return float((area / self.area(1.0)) ** (1 / self.exponent))


@dataclass(frozen=True, eq=False)
class Wall:
    """Points (x, r) joined by cubics, with the throat at x = 0.

    `angle` is the wall's direction leaving each point and `arriving_angle` its direction coming
    in. They differ only at a corner.
    """

    x: Array
    r: Array
    angle: Array
    arriving_angle: Array
    geometry: Geometry

    def __post_init__(self) -> None:
        columns = (self.x, self.r, self.angle, self.arriving_angle)
        if len(self.x) < 2 or any(np.shape(column) != np.shape(self.x) for column in columns):
            raise InputError("wall", "needs two or more points, each with x, r and an angle")
        if not np.isfinite(columns).all() or (self.r <= 0).any() or (np.diff(self.x) <= 0).any():
            raise InputError("wall", "needs an x that increases and an r above 0")

    @classmethod
    def smooth(cls, x: Array, r: Array, angle: Array, geometry: Geometry) -> Self:
        """A wall with no corner."""
        return cls(x, r, angle, angle, geometry)

    def radius_at(self, x: ArrayLike) -> Array:
        return self._curve(x)

    def angle_at(self, x: ArrayLike) -> Array:
        return np.arctan(self._curve.slope(x))

    def area_ratio_at(self, x: ArrayLike) -> Array:
        return (self.radius_at(x) / self.throat_radius) ** self.geometry.exponent

    @property
    def throat_radius(self) -> float:
        return float(self.radius_at(0.0))

    @property
    def throat_area(self) -> float:
        return self.geometry.area(self.throat_radius)

    @property
    def sharp_throat(self) -> bool:
        """Whether the divergent starts with a corner."""
        return bool(self.angle_at(0.0) > 1e-6)

    @property
    def length(self) -> float:
        """From the throat to the lip."""
        return float(self.x[-1])

    @property
    def area_ratio(self) -> float:
        return float(self.area_ratio_at(self.length))

    @property
    def divergent_area(self) -> float:
        """The wetted area from throat to lip; in planar flow, without the side walls."""
        points = self.between(0, self.length).densified(1e-6 * self.throat_radius)
        r, along = points.r, np.hypot(np.diff(points.x), np.diff(points.r))
        girth = np.pi * (r[1:] + r[:-1]) if self.geometry.axisymmetric else 2 * self.geometry.width
        return float(np.sum(girth * along))

    def densified(self, sag: float, longest: float = np.inf) -> "Wall":
        """With points added until no chord is `longest`, or strays from the curve by `sag`."""
        step = np.diff(self.x)
        chord = np.arctan2(np.diff(self.r), step)
        turn = np.abs(self.angle[:-1] - chord) + np.abs(self.arriving_angle[1:] - chord)
        parts = np.maximum(np.sqrt(turn * step / np.cos(chord) / (8 * sag)), step / longest)
        counts = np.r_[0, np.cumsum(np.maximum(np.ceil(parts), 1))].astype(int)
        x = np.interp(np.arange(counts[-1] + 1), counts, self.x)
        leaving, arriving = self.angle_at(x), self.angle_at(x)
        leaving[counts], arriving[counts] = self.angle, self.arriving_angle
        return Wall(x, self.radius_at(x), leaving, arriving, self.geometry)

    def scaled(self, factor: float) -> Self:
        return replace(self, x=self.x * factor, r=self.r * factor)

    def between(self, start: float, end: float) -> "Wall":
        """The part of the wall from x = `start` to x = `end`."""
        margin = 1e-9 * (end - start)
        inside = (self.x > start + margin) & (self.x < end - margin)
        x = np.r_[start, self.x[inside], end]
        first, last = self.angle_at(start), self.angle_at(np.nextafter(end, start))
        return Wall(
            x,
            self.radius_at(x),
            np.r_[first, self.angle[inside], last],
            np.r_[first, self.arriving_angle[inside], last],
            self.geometry,
        )

    def followed_by(self, other: "Wall") -> "Wall":
        """This wall continued by one that starts at its last point."""
        return Wall(
            np.r_[self.x[:-1], other.x],
            np.r_[self.r[:-1], other.r],
            np.r_[self.angle[:-1], other.angle],
            np.r_[self.arriving_angle, other.arriving_angle[1:]],
            self.geometry,
        )

    @property
    def cubics(self) -> Array:
        """For each piece, the radius in powers of the distance from its start, highest first."""
        return self._curve.coefficients

    @cached_property
    def _curve(self) -> Cubics:
        return Cubics.through(self.x, self.r, np.tan(self.angle), np.tan(self.arriving_angle))

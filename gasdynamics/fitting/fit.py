"""The fit in the user's own units."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gasdynamics.arrays import Array
from gasdynamics.errors import InputError
from gasdynamics.fitting.chain import Chain, Contact
from gasdynamics.fitting.nodes import from_throat, polyline, wall_along
from gasdynamics.fitting.points import checked, weighed
from gasdynamics.fitting.refine import fit_chain
from gasdynamics.fitting.shapes import Arc
from gasdynamics.wall import Geometry, Wall


class Stretch(NamedTuple):
    """A cylinder, line, arc or curve, from x = `start` to `end`. Only an arc has a `radius`."""

    kind: str
    start: float
    end: float
    radius: float | None = None


@dataclass(frozen=True, eq=False)
class WallFit:
    """A wall with its points and its pieces, all with the throat at x = 0.

    `rounding` is each point's, measured square to the wall. `scatter` is the standard deviation of
    any noise that the rounding does not explain.
    """

    wall: Wall
    x: Array
    r: Array
    rounding: Array
    scatter: float
    stretches: list[Stretch]

    @property
    def gaps(self) -> Array:
        """How far each point lies outside the wall, square to it."""
        return (self.r - self.wall.radius_at(self.x)) * np.cos(self.wall.angle_at(self.x))


def fit_duct(
    x: ArrayLike,
    r: ArrayLike,
    geometry: Geometry | None = None,
    rounding: ArrayLike = 0.0,
    *,
    x_rounding: ArrayLike | None = None,
    join: str | None = None,
) -> Wall:
    """The wall through points of increasing x, which it leaves by no more than their rounding.

    `rounding` is the last digit that the radii were written to: one number, or one for each point.
    `x_rounding` is the same for x, and equals `rounding` unless it is given. `join` is "straight"
    for a polyline, "smooth" for no corners, or None to judge that piece by piece.
    """
    table = checked(x, r, rounding, x_rounding)
    return _placed(_fitted(table.tobytes(), join)[0], table, table[0, 0], geometry)


def fit_wall(
    x: ArrayLike,
    r: ArrayLike,
    geometry: Geometry | None = None,
    rounding: ArrayLike = 0.0,
    *,
    x_rounding: ArrayLike | None = None,
    join: str | None = None,
) -> Wall:
    """As `fit_duct`, moved so that the throat, or the end of a cylindrical one, is at x = 0."""
    return describe_fit(x, r, geometry, rounding, x_rounding=x_rounding, join=join).wall


def describe_fit(
    x: ArrayLike,
    r: ArrayLike,
    geometry: Geometry | None = None,
    rounding: ArrayLike = 0.0,
    *,
    x_rounding: ArrayLike | None = None,
    join: str | None = None,
) -> WallFit:
    """The wall of `fit_wall`, with what was recognised in it."""
    table = checked(x, r, rounding, x_rounding)
    duct, stretches, noise = _fitted(table.tobytes(), join)
    x, r, r_digit, x_digit = table
    size = r.min()
    wall, throat = from_throat(duct, r_digit[0] / size)
    if wall.length == 0:
        raise InputError("wall", "is narrowest at its end: x must increase toward the exit")
    wall, x = _placed(wall, table, 0.0, geometry), x - x[0] - throat * size
    angle = wall.angle_at(x)
    stretches = [
        Stretch(
            kind,
            max((start - throat) * size, wall.x[0]),
            (end - throat) * size,
            radius and radius * size,
        )
        for kind, start, end, radius in stretches
        if (end - throat) * size > wall.x[0]
    ]
    across = r_digit * np.cos(angle) + x_digit * np.abs(np.sin(angle))
    return WallFit(wall, x, r, across, noise * size, stretches)


def _placed(wall: Wall, table: Array, origin: float, geometry: Geometry | None) -> Wall:
    size = table[1].min()
    angles = wall.angle.copy(), wall.arriving_angle.copy()
    return Wall(wall.x * size + origin, wall.r * size, *angles, geometry or Geometry())


@lru_cache(maxsize=4)  # a run asks for the same wall several times
def _fitted(table: bytes, join: str | None) -> tuple[Wall, list[Stretch], float]:
    """From the first point on, in units of the least radius."""
    if join not in (None, "straight", "smooth"):
        raise InputError("join", f"must be straight or smooth, not {join!r}")
    x, r, r_digit, x_digit = np.frombuffer(table).reshape(4, -1)
    points = weighed(*(np.array([x - x[0], r, r_digit, x_digit]) / r.min()))
    if join == "straight":
        wall = polyline(points)
        kinds = np.where(wall.angle[:-1] == 0, "cylinder", "line").tolist()
        stretches = list(map(Stretch, kinds, wall.x, wall.x[1:]))
    else:
        chain = fit_chain(points, join == "smooth")
        wall, stretches = wall_along(points, chain), _stretches(chain)
    return wall, stretches, float(points.scatter.max())


def _stretches(chain: Chain) -> list[Stretch]:
    stretches: list[Stretch] = []
    for (shape, *_), (start, end) in zip(chain.pieces, pairwise(chain.joints), strict=True):
        radius = 1 / abs(shape.parameters[2]) if isinstance(shape, Arc) else None
        begins = stretches.pop().start if start.contact == Contact.SMOOTH else start.x
        stretches.append(Stretch(shape.kind.name.lower(), begins, end.x, radius))
    return stretches

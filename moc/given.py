"""The user's own wall."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from gasdynamics import InputError, Wall
from gasdynamics.throat_shape import throat_start
from moc.analysis import analyse
from moc.choking import mean_arc
from moc.convergent import convergent_of
from moc.expansion import MAX_WALL_ANGLE, Expansion
from moc.net import Net
from moc.points import ANGLE, X
from moc.target import Target
from moc.throat import TIGHTEST_ARC, WIDEST_ARC, Throat

_FIT_ANGLE = np.radians(13)
_STEEPEST_CONVERGENT = np.radians(70)


@dataclass(frozen=True, kw_only=True)
class GivenWall(Target):
    """Any wall, with or without its convergent: see `gasdynamics.fit_wall` to make one.

    It keeps its size unless the design is given another. If it has a convergent, the throat's flow
    is solved in that, and otherwise in the design's.
    """

    name: ClassVar[str] = "file"
    wall: Wall

    def __post_init__(self) -> None:
        for key in self.requested:
            raise InputError(key, "is set by the wall itself: remove it")
        wall = self.wall
        if wall.length <= 0 or wall.area_ratio <= 1:
            raise InputError("path", "the wall has no divergent after its narrowest point")
        for angle, limit in ((wall.angle, MAX_WALL_ANGLE), (-wall.angle, _STEEPEST_CONVERGENT)):
            if angle.max() > limit:
                raise InputError(
                    "path",
                    f"the wall slopes at {np.degrees(angle.max()):.0f} degrees, "
                    f"{wall.x[np.argmax(angle)] / wall.throat_radius:.3g} throat radii from the "
                    f"throat, and the limit there is {np.degrees(limit):.0f}. Check that x and r "
                    "are in one unit and that r is a radius",
                )

    @cached_property
    def convergent(self) -> Wall | None:
        """In throat radii."""
        return convergent_of(self.wall)

    @property
    def flat(self) -> float:
        """The length of a cylindrical throat, in throat radii."""
        return -throat_start(self.wall) / self.wall.throat_radius

    @cached_property
    def upstream_arc(self) -> float | None:
        """The circle through the convergent's last stretch, if it is one that the series suits."""
        inlet = self.convergent
        if inlet is None:
            return None
        x = -np.geomspace(1e-3, -inlet.x[0], 4000)
        slope = -inlet.angle_at(x)
        steepest = min(_FIT_ANGLE, 0.7 * slope.max())
        near, far = x[np.argmax(slope >= steepest / 4)], x[np.argmax(slope >= steepest)]
        if near - far < 0.02:
            return None
        # A flat or a corner shows as a circle, fitted clear of the throat, that does not end in it.
        centre, outer_arc = _circle(inlet, far, near)
        arc = float(f"{_circle(inlet, far, 0.0)[1]:.3g}")
        in_range = TIGHTEST_ARC["kliegel-levine"] <= arc <= WIDEST_ARC
        return arc if in_range and abs(centre) < 0.15 * np.sqrt(outer_arc) else None

    def fit_throat(self, throat: Throat) -> Throat:
        if self.convergent is None:
            return super().fit_throat(throat)
        if throat.length:
            raise InputError("throat_length", "is set by the wall itself: remove it")
        if throat.model in TIGHTEST_ARC and self.upstream_arc is None:
            raise InputError(
                "throat_model",
                "needs a convergent that ends in an arc of 0.5 throat radii or more: remove it",
            )
        arc = self.upstream_arc or min(round(mean_arc(self.convergent), 3), WIDEST_ARC)
        return super().fit_throat(replace(throat, upstream_arc=arc))

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        divergent = self.wall.between(0, self.wall.length).scaled(1 / self.wall.throat_radius)
        net = analyse(expansion, divergent, [expansion.start])
        # The arc is taken to end where the wall first all but reaches its greatest angle.
        angles = net.wall[:, ANGLE]
        arc_lines = int(np.argmax(angles >= 0.98 * angles.max())) + 1
        if divergent.angle[0] > 0:
            arc_lines = int(np.count_nonzero(net.wall[:, X] == 0))
        return replace(net, arc_lines=arc_lines)


def _circle(wall: Wall, start: float, end: float) -> tuple[float, float]:
    """The x of its centre, and its radius."""
    from gasdynamics.fitting import fit_circle

    x = np.linspace(start, end, 50)
    centre_x, _, radius = fit_circle(x, wall.radius_at(x))
    return centre_x, radius

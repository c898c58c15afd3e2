"""The user's own wall."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from gasdynamics import InputError, Wall
from moc.analysis import analyse
from moc.expansion import MAX_WALL_ANGLE, Expansion, OutOfRangeError
from moc.net import Net
from moc.points import ANGLE, X
from moc.target import Target
from moc.throat import TIGHTEST_ARC, Throat

_FIT_ANGLE = np.radians(12)
_STEEPEST_CONVERGENT = np.radians(70)


@dataclass(frozen=True, kw_only=True)
class GivenWall(Target):
    """Any wall, with or without its convergent: see `gasdynamics.fit_wall` to make one.

    It keeps its size unless the design is given another. If it has a convergent, the upstream arc
    is measured on it, and a throat too sharp for the series gets a straight sonic line.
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

    @property
    def convergent(self) -> Wall | None:
        """In throat radii."""
        if self.wall.x[0] >= 0:
            return None
        return self.wall.between(self.wall.x[0], 0).scaled(1 / self.wall.throat_radius)

    def fit_throat(self, throat: Throat) -> Throat:
        inlet = self.convergent
        if inlet is None:
            return super().fit_throat(throat)
        x = -np.geomspace(1e-3, -inlet.x[0], 2000)
        slope = -inlet.angle_at(x)
        x_fit = x[np.argmax(slope >= min(_FIT_ANGLE, 0.7 * slope.max()))]
        rise = float(inlet.radius_at(x_fit)) - 1
        arc = (x_fit**2 + rise**2) / (2 * rise) if rise > 0 else np.inf
        sharp = not TIGHTEST_ARC["kliegel-levine"] * (1 - 1e-3) <= arc < np.inf
        model = throat.model or ("sonic-line" if sharp else "kliegel-levine")
        if model == "sonic-line":
            return replace(throat, model=model)
        return replace(throat, upstream_arc=float(f"{arc:.3g}"), model=model)

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        divergent = self.wall.between(0, self.wall.length).scaled(1 / self.wall.throat_radius)
        try:
            net = analyse(expansion, divergent, [expansion.start])
        except OutOfRangeError as error:
            raise InputError("path", f"this wall cannot be analysed: {error}") from None
        # The arc is taken to end where the wall first all but reaches its greatest angle.
        angles = net.wall[:, ANGLE]
        arc_lines = int(np.argmax(angles >= 0.98 * angles.max())) + 1
        if divergent.angle[0] > 0:
            arc_lines = int(np.count_nonzero(net.wall[:, X] == 0))
        return replace(net, arc_lines=arc_lines)

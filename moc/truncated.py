"""An ideal nozzle cut short and, if asked, compressed along its axis (Hoffman 1987)."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from gasdynamics import InputError, Wall
from gasdynamics.errors import require_above
from gasdynamics.roots import root_between
from moc.analysis import analyse, cut
from moc.expansion import MAX_WALL_ANGLE, Expansion, OutOfRangeError
from moc.ideal import ideal_net
from moc.net import Net
from moc.points import ANGLE, X
from moc.target import Goal, Target


@dataclass(frozen=True, kw_only=True)
class TruncatedIdeal(Target):
    """The ideal nozzle for `design_mach`, cut at the target.

    Given both an area ratio and a length, it is cut at the first and compressed to the second.
    """

    name: ClassVar[str] = "truncated-ideal"
    design_mach: float | None = None

    def __post_init__(self) -> None:
        if self.design_mach is None:
            raise InputError("design_mach", "is missing: give the exit Mach number before the cut")
        require_above(1, design_mach=self.design_mach)
        self._require_targets(pair_allowed=True)

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        try:
            whole = ideal_net(expansion, Goal("exit_mach", self.design_mach or 0.0))
        except OutOfRangeError as error:
            raise InputError("design_mach", f"gives no ideal nozzle, because {error}") from None
        first, *second = self.goals(expansion, throat_radius)
        net = cut(whole, whole.divergent, partial(first.excess, expansion))
        if not second or abs(second[0].value / net.length - 1) < 1e-6:
            return net
        if second[0].value > net.length:
            raise OutOfRangeError("the cut nozzle is already shorter than that")
        return _compressed(whole, net.divergent.r[-1], second[0].value)


def _compressed(whole: Net, exit_radius: float, length: float) -> Net:
    """The wall after B is shortened in x alone, and joined to the arc where that is as steep."""
    expansion, wall, b = whole.expansion, whole.divergent, whole.wall[whole.arc_lines - 1]
    throat = expansion.throat

    def shaped(factor: float) -> tuple[float, Wall]:
        start_angle = float(np.arctan(np.tan(b[ANGLE]) / factor))
        start_x, start_r = throat.arc_point(start_angle)
        lift = start_r - float(wall.radius_at(b[X]))
        if wall.radius_at(b[X]) >= exit_radius - lift:
            raise OutOfRangeError("the nozzle would end on the throat arc")
        end = root_between(lambda x: wall.radius_at(x) + lift - exit_radius, b[X], wall.length)
        bell = wall.between(b[X], end)
        angle = np.arctan(np.tan(bell.angle) / factor)
        bell = Wall.smooth(start_x + factor * (bell.x - b[X]), bell.r + lift, angle, wall.geometry)
        return start_angle, throat.lead_into(bell)

    shortest = np.tan(b[ANGLE]) / np.tan(MAX_WALL_ANGLE)
    if shaped(shortest)[1].length > length:
        raise OutOfRangeError("compressed so far, the wall would be too steep")
    factor = root_between(
        lambda factor: shaped(factor)[1].length - length, shortest, 1, tolerance=1e-13
    )
    start_angle, shape = shaped(factor)
    net = analyse(expansion, shape, expansion.lines_to(start_angle))
    net.notes.append(f"The cut nozzle is compressed to {100 * factor:.1f} % along its axis.")
    return net

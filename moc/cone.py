"""A straight cone, or wedge, tangent to the throat arc."""

import math
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from gasdynamics import InputError, Wall
from gasdynamics.roots import root_between
from moc.analysis import analyse, cut
from moc.expansion import MAX_WALL_ANGLE, Expansion, OutOfRangeError
from moc.net import Net
from moc.target import REFERENCE_CONE, Target


@dataclass(frozen=True, kw_only=True)
class Cone(Target):
    """The half-angle is 15 degrees unless it is given, or set by an area ratio and a length."""

    name: ClassVar[str] = "cone"
    half_angle: float | None = None

    def __post_init__(self) -> None:
        self._require_targets(pair_allowed=True)
        if self.half_angle is None:
            return
        if len(self.requested) > 1:
            raise InputError("half_angle", "contradicts area_ratio with a length: keep two of them")
        if not math.radians(0.5) <= self.half_angle <= MAX_WALL_ANGLE:
            raise InputError("half_angle", "must lie between 0.5 and 55 degrees")

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        goal, *length = self.goals(expansion, throat_radius)
        angle, exponent = self.half_angle or REFERENCE_CONE, expansion.geometry.exponent

        def length_to(area_ratio: float, angle: float) -> float:
            x, r = expansion.throat.arc_point(angle)
            return float(x + (area_ratio ** (1 / exponent) - r) / np.tan(angle))

        if length:
            if length_to(goal.value, MAX_WALL_ANGLE) > length[0].value:
                raise OutOfRangeError("the cone would be too steep")
            angle = root_between(
                lambda a: length_to(goal.value, a) - length[0].value, 1e-9, MAX_WALL_ANGLE
            )
        if goal.quantity != "exit_mach":
            end = goal.value if goal.quantity == "length" else length_to(goal.value, angle)
            return _cone_net(expansion, angle, end)
        isentrope = expansion.isentrope
        area_ratio = isentrope.area_ratio(isentrope.at_mach(goal.value))
        if math.isnan(area_ratio):
            raise OutOfRangeError("the gas would expand to vacuum")
        long = _cone_net(expansion, angle, length_to(2 * area_ratio, angle))
        return cut(long, long.divergent, partial(goal.excess, expansion))


def _cone_net(expansion: Expansion, angle: float, length: float) -> Net:
    start_x, start_r = expansion.throat.arc_point(angle)
    if length <= start_x + 1e-3:
        raise OutOfRangeError("the nozzle would end on the throat arc")
    x = np.array([start_x, length])
    cone = Wall.smooth(
        x, start_r + (x - start_x) * np.tan(angle), np.full(2, angle), expansion.geometry
    )
    return analyse(expansion, expansion.throat.lead_into(cone), expansion.lines_to(angle))

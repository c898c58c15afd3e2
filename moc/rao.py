"""Rao's contour of greatest thrust (Jet Propulsion 28(6), 1958).

Two unknowns fix it: the angle at B, where the throat arc ends, and the place of D on the C- from B.
The first goal leaves one wall for each B (`rao_family`). B is then found from the second goal or,
with only one, from the lip condition. With an ambient pressure that condition can have two roots,
so B is scanned before it is bracketed; or none, and then `overexpanded` chooses.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from moc.control_surface import fan_deflection
from moc.expansion import Expansion, OutOfRangeError
from moc.net import Net
from moc.overexpanded import Overexpanded
from moc.points import ANGLE, TURN
from moc.rao_family import SCAN, Family, Trial
from moc.target import Goal, Target
from moc.turning import turn_flow


@dataclass(frozen=True, kw_only=True)
class Rao(Target):
    """The wall of greatest thrust for its length, at the design's ambient pressure."""

    name: ClassVar[str] = "rao"

    def __post_init__(self) -> None:
        self._require_targets(pair_allowed=True)

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        goals = self.goals(expansion, throat_radius)
        best, overexpanded = find_optimum(expansion, goals, ambient)
        surface, mass = Family(expansion, goals[0]).surface(best)
        net = turn_flow(expansion, best.lines, best.position, surface, mass)
        if overexpanded:
            net.notes.append(overexpanded.note(net.thrust))
        if deflection := fan_deflection(expansion.medium, best.start[ANGLE], best.start[TURN]):
            net.notes.append(
                "This nozzle is too short for Rao's shock-free optimum. It is built with a "
                f"compression fan of {np.degrees(deflection):.2f} degrees centred on D (Rao and "
                "Beck 1994). The shock that starts there does not reach the wall."
            )
        return net


def find_optimum(
    expansion: Expansion, goals: list[Goal], ambient: float
) -> tuple[Trial, Overexpanded | None]:
    """The wall and, if the lip condition gave it no length, what chose one."""
    family = Family(expansion, goals[0])
    # In vacuum there is one root, so longer strides cannot miss it.
    angles = SCAN if ambient > 0 else np.r_[SCAN[:-1:3], SCAN[-1]]
    if len(goals) > 1:
        if trial := family.where(lambda t: -goals[1].excess(expansion, t.lip), angles):
            return trial, None
        raise OutOfRangeError("no optimum wall has both this length and this area ratio")
    longest = family.longest() if ambient > 0 else None
    if longest and ambient >= family.suited_ambient(longest):
        if goals[0].quantity == "length":
            raise OutOfRangeError(
                "a shorter nozzle already expands the gas to the ambient pressure in a parallel "
                "stream, and no longer one gives more thrust"
            )
        overexpanded = Overexpanded(family, longest, ambient)
        return overexpanded.chosen, overexpanded

    def lip_condition(trial: Trial) -> float:
        return (ambient - family.suited_ambient(trial)) / family.lip_pressure(trial)

    if trial := family.where(lip_condition, angles):
        return trial, None
    raise OutOfRangeError("no optimum wall of this size can follow this throat")

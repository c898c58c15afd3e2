"""Rao's parabolic approximation to his optimum (ARS Journal 30(6), 1960)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from gasdynamics import Wall
from moc.analysis import analyse
from moc.expansion import Expansion, OutOfRangeError
from moc.net import Net
from moc.points import ANGLE, R, X
from moc.rao import find_optimum
from moc.target import Goal, Target

_POINTS = 200
_MACH_TOLERANCE = 5e-5


@dataclass(frozen=True, kw_only=True)
class Parabola(Target):
    """A parabola with the two ends, and the two end angles, of the optimum for the same targets."""

    name: ClassVar[str] = "parabola"

    def __post_init__(self) -> None:
        self._require_targets(pair_allowed=True)

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        goals = self.goals(expansion, throat_radius)
        net = _parabola_net(expansion, goals, ambient)
        # The parabola's lip Mach number is not the optimum's, so that target is met by aiming off.
        aim, slope = goals[0], 1.0
        for _ in range(12):
            miss = goals[0].excess(expansion, net.wall[-1])
            if abs(miss) < _MACH_TOLERANCE:
                return net
            step = -miss / slope
            aim = Goal(aim.quantity, aim.value + step * goals[0].value)
            net = _parabola_net(expansion, [aim], ambient)
            slope = float(np.clip((goals[0].excess(expansion, net.wall[-1]) - miss) / step, 0.5, 2))
        raise OutOfRangeError("no parabola has this Mach number at its lip")


def _parabola_net(expansion: Expansion, goals: list[Goal], ambient: float) -> Net:
    optimum = find_optimum(expansion, goals, ambient)
    start, lip = optimum.lines[-1][0], optimum.lip
    first, last = complex(start[X], start[R]), complex(lip[X], lip[R])
    leaving, arriving = np.exp(1j * start[ANGLE]), np.exp(1j * lip[ANGLE])
    # The quadratic Bezier curve whose middle control point is where the two tangents meet.
    middle = first + leaving * ((last - first) / arriving).imag / (leaving / arriving).imag
    if not first.real < middle.real < last.real:
        raise OutOfRangeError("no parabola joins the optimum's two ends at its angles")
    t = np.linspace(0, 1, _POINTS)
    points = (1 - t) ** 2 * first + 2 * t * (1 - t) * middle + t**2 * last
    angle = np.angle((1 - t) * (middle - first) + t * (last - middle))
    bell = Wall.smooth(points.real, points.imag, angle, expansion.geometry)
    return analyse(expansion, expansion.throat.lead_into(bell), optimum.lines)

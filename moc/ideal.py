"""Contours that leave a uniform, parallel stream (Haoui 2014; Zebbiche 2010).

The kernel ends with the C- that reaches the exit Mach number on the axis, at K. From K a straight
C+ bounds the uniform flow, and is as long as the mass that crosses the kernel's last line needs.
So the exit radius is a result of the net, and its agreement with the mass flow is a check.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.roots import root_between
from moc.expansion import MAX_WALL_ANGLE, Expansion, OutOfRangeError
from moc.lines import mass_across, states_along
from moc.net import Net
from moc.points import MACH_ANGLE, R, X
from moc.target import Goal, Target
from moc.throat import Throat
from moc.turning import turn_flow

_SURFACE_STEPS = 200
_SCAN_STEP = 0.02


@dataclass(frozen=True, kw_only=True)
class Ideal(Target):
    """Uniform flow from a throat with an arc."""

    name: ClassVar[str] = "ideal"

    def __post_init__(self) -> None:
        self._require_targets(pair_allowed=False)

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        return ideal_net(expansion, self.goals(expansion, throat_radius)[0])


@dataclass(frozen=True, kw_only=True)
class MinimumLength(Target):
    """Uniform flow from a sharp throat. `corner_angle` can stand in for the other targets."""

    name: ClassVar[str] = "minimum-length"
    corner_angle: float | None = None

    def __post_init__(self) -> None:
        if self.corner_angle is None:
            self._require_targets(pair_allowed=False)
        else:
            require_one_of(**self.requested)
            require_above(0, corner_angle=math.degrees(self.corner_angle))

    @property
    def requested(self) -> dict[str, float]:
        return super().requested | (
            {"corner_angle": self.corner_angle} if self.corner_angle else {}
        )

    def fit_throat(self, throat: Throat) -> Throat:
        return replace(throat, downstream_arc=0.0, model=throat.model or "sonic-line")

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        if self.corner_angle is None:
            return ideal_net(expansion, self.goals(expansion, throat_radius)[0])
        if self.corner_angle > MAX_WALL_ANGLE:
            raise OutOfRangeError("the corner is too sharp")
        return _net_from(expansion, expansion.lines_to(self.corner_angle))


def ideal_net(expansion: Expansion, goal: Goal) -> Net:
    def excess(angle: float) -> float:
        line = expansion.lines_to(angle)[-1]
        return goal.excess(expansion, _uniform_surface(expansion, line, 1)[0][-1])

    low = 0.0
    if excess(low) >= 0:
        raise OutOfRangeError("the flow is already past it at the throat")
    for high in np.arange(_SCAN_STEP, MAX_WALL_ANGLE, _SCAN_STEP):
        if excess(high) >= 0:
            return _net_from(
                expansion, expansion.lines_to(root_between(excess, low, high, tolerance=1e-11))
            )
        low = high
    raise OutOfRangeError("the wall would be too steep")


def _net_from(expansion: Expansion, lines: list[Array]) -> Net:
    surface, mass = _uniform_surface(expansion, lines[-1], expansion.count(_SURFACE_STEPS))
    return turn_flow(expansion, lines, len(lines[-1]) - 1, surface, mass)


def _uniform_surface(expansion: Expansion, line: Array, steps: int) -> tuple[Array, Array]:
    """The straight C+ from the foot of `line` to the lip, and the mass that crosses it."""
    medium, foot = expansion.medium, line[-1]
    if foot[R] > 0:
        raise OutOfRangeError("the gas on the axis would expand to vacuum")
    speed, density, _ = states_along(medium, line[-1:])
    mass, exponent = mass_across(medium, line)[-1], 1 + medium.axisymmetric
    radius = (mass * medium.choked_flux / (density[0] * speed[0])) ** (1 / exponent)
    # Closest beside K, because those C- lines shape the wall where it bends most.
    share = np.linspace(0, 1, steps + 1) ** 1.5
    surface = np.tile(foot, (steps + 1, 1))
    surface[:, R] = radius * share
    surface[:, X] += surface[:, R] / np.tan(foot[MACH_ANGLE])
    return surface, mass * share**exponent

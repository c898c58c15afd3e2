"""Rao's walls that meet one goal at the lip: one for each angle at B, where the throat arc ends.

For each B, D is placed on the C- from it to meet the goal; lip Mach number, area ratio and length
all grow as D moves toward the axis. The least angle that serves has D on the axis, and gives the
ideal nozzle. A larger one gives a shorter wall, with a steeper lip and less thrust.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel
from gasdynamics.roots import root_between
from moc.control_surface import control_surface, lip_of
from moc.expansion import MAX_WALL_ANGLE, Expansion
from moc.lines import mass_across, points_at, states_along
from moc.medium import Medium
from moc.points import ANGLE, MACH_ANGLE, R
from moc.target import Goal

SCAN = np.r_[np.radians([0.1, 0.3, 0.6, 1, 1.5]), np.arange(0.035, MAX_WALL_ANGLE, 0.03)]

_SURFACE_STEPS = 160
_ROOT_TOLERANCE = 1e-4


class Trial(NamedTuple):
    """A choice of B and D, and the lip that it leads to."""

    lines: list[Array]
    position: float  # of D, as a fractional index on the last line
    start: Array  # the point D
    mass: float  # across BD
    lip: Array
    excess: float  # over the goal: zero unless no D on this line meets it

    @property
    def angle(self) -> float:
        """At B."""
        return float(self.lines[-1][0, ANGLE])


@dataclass(frozen=True)
class Family:
    expansion: Expansion
    goal: Goal

    def where(self, residual: Callable[[Trial], float], angles: Iterable[float]) -> Trial | None:
        """The first wall at which `residual` rises through zero, as B steps through `angles`."""

        def signed(trial: Trial) -> float:
            """Where the goal is out of reach, says which way to go."""
            reached = abs(trial.excess) <= _ROOT_TOLERANCE
            return residual(trial) if reached else float(np.sign(trial.excess))

        low, below = 0.0, False
        for angle in angles:
            trial = self.at(angle)
            was_below, below = below, signed(trial) < 0
            if was_below and not below:
                root = self.at(root_between(lambda a: signed(self.at(a)), low, angle, 1e-9))
                if abs(signed(root)) < _ROOT_TOLERANCE:  # a root, not the edge of the range
                    return root
            if trial.position == 0:
                break
            low = angle
        return None

    def shortened(self, longer: Trial, residual: Callable[[Trial], float]) -> Trial | None:
        """As `where`, among the walls shorter than `longer`."""
        return self.where(residual, [longer.angle, *SCAN[longer.angle < SCAN]])

    def longest(self) -> Trial | None:
        """The ideal nozzle, or the wall with no arc if the throat's flow is past the goal."""

        def excess(angle: float) -> float:
            lines = self.expansion.lines_to(angle)
            over = self._trials(lines)(len(lines[-1]) - 1).excess
            return 1.0 if np.isnan(over) else over  # the axis has expanded to vacuum

        low = 0.0
        for angle in (low, *SCAN):
            if excess(angle) >= 0:
                trial = self.at(angle and root_between(excess, low, angle, 1e-9))
                return trial if abs(trial.excess) <= _ROOT_TOLERANCE else None
            low = angle
        return None

    def at(self, angle: float) -> Trial:
        lines = self.expansion.lines_to(angle)
        trial = self._trials(lines)
        # Walk down the line: its far end can be too near vacuum to mean anything.
        short = trial(0)
        for position in np.linspace(0, len(lines[-1]) - 1, 7)[1:] if short.excess < 0 else ():
            long = trial(position)
            if long.excess >= 0:
                return trial(
                    root_between(lambda p: trial(p).excess, short.position, position, 1e-7)
                )
            if np.isnan(long.excess):
                break
            short = long
        return short

    def surface(self, trial: Trial) -> tuple[Array, Array]:
        """The points of DE, and the mass that crosses it from D to each."""
        expansion = self.expansion
        steps, fan_step = expansion.count(_SURFACE_STEPS), expansion.angle_step / 4
        return control_surface(expansion.medium, trial.start, trial.mass, steps, fan_step)

    def area_ratio(self, trial: Trial) -> float:
        return float(trial.lip[R] ** self.expansion.geometry.exponent)

    def lip_pressure(self, trial: Trial) -> float:
        return float(states_along(self.expansion.medium, trial.lip[None])[2][0])

    def suited_ambient(self, trial: Trial) -> float:
        """The pa for which the wall is the optimum: sin 2t = (p - pa) cot m / (rho V^2 / 2)."""
        lip = trial.lip
        speed, density, pressure = np.ravel(states_along(self.expansion.medium, lip[None]))
        dynamic = 0.5 * density * speed**2
        return float(pressure - dynamic * np.tan(lip[MACH_ANGLE]) * np.sin(2 * lip[ANGLE]))

    def _trials(self, lines: list[Array]) -> Callable[[float], Trial]:
        medium, line = self.expansion.medium, lines[-1]
        crossed = mass_across(medium, line)

        def trial(position: float) -> Trial:
            start, mass, lip = _try_d(medium, line, crossed, float(position))
            return Trial(lines, position, start, mass, lip, self.goal.excess(self.expansion, lip))

        return trial


@kernel
def _try_d(
    medium: Medium, line: Array, crossed: Array, position: float
) -> tuple[Array, float, Array]:
    """D at a fractional index on the line from B, the mass across BD, and the lip."""
    ends = np.empty(2)
    ends[0], ends[1] = min(int(position), len(line) - 2), position
    segment = points_at(medium, line, ends)
    mass = crossed[int(ends[0])] + mass_across(medium, segment)[-1]
    if not mass > 0:
        return segment[1], mass, segment[1]
    return segment[1], mass, lip_of(medium, segment[1], mass)

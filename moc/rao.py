"""Rao's contour of greatest thrust (Jet Propulsion 28(6), 1958).

Two unknowns fix it: the angle at B, where the throat arc ends, and the place of D on the C- from B.
For each B, D is placed to meet the first goal; lip Mach number, area ratio and length all grow as
D moves toward the axis. B is then found from the second goal or, with only one, from the lip
condition sin 2t = (p - pa) cot m / (rho V^2 / 2). With an ambient pressure that condition can have
two roots or none, so B is scanned before it is bracketed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel
from gasdynamics.roots import root_between
from moc.control_surface import control_surface, fan_deflection, lip_of
from moc.expansion import MAX_WALL_ANGLE, Expansion, OutOfRangeError
from moc.lines import mass_across, points_at, states_along
from moc.medium import Medium
from moc.net import Net
from moc.points import ANGLE, MACH_ANGLE, TURN
from moc.target import Goal, Target
from moc.turning import turn_flow

_SCAN = np.r_[np.radians([0.1, 0.3, 0.6, 1, 1.5]), np.arange(0.035, MAX_WALL_ANGLE, 0.03)]
_SURFACE_STEPS = 160
_ROOT_TOLERANCE = 1e-4


class OverexpandedError(OutOfRangeError):
    """The lip condition has no root at this ambient pressure."""


@dataclass(frozen=True, kw_only=True)
class Rao(Target):
    """The wall of greatest thrust for its length, at the design's ambient pressure."""

    name: ClassVar[str] = "rao"

    def __post_init__(self) -> None:
        self._require_targets(pair_allowed=True)

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        best = find_optimum(expansion, self.goals(expansion, throat_radius), ambient)
        surface, mass = control_surface(
            expansion.medium,
            best.start,
            best.mass,
            expansion.count(_SURFACE_STEPS),
            expansion.angle_step / 4,
        )
        net = turn_flow(expansion, best.lines, best.position, surface, mass)
        if deflection := fan_deflection(expansion.medium, best.start[ANGLE], best.start[TURN]):
            net.notes.append(
                "This nozzle is too short for Rao's shock-free optimum. It is built with a "
                f"compression fan of {np.degrees(deflection):.2f} degrees centred on D (Rao and "
                "Beck 1994). The shock that starts there does not reach the wall."
            )
        return net


class Trial(NamedTuple):
    """A choice of B and D, and the lip that it leads to."""

    lines: list[Array]
    position: float  # of D, as a fractional index on the last line
    start: Array  # the point D
    mass: float  # across BD
    lip: Array
    excess: float  # over the first goal: zero unless no D on this line meets it


def find_optimum(expansion: Expansion, goals: list[Goal], ambient: float) -> Trial:
    def trial_at(angle: float) -> Trial:
        return _place_d(expansion, expansion.lines_to(angle), goals[0])

    def residual(trial: Trial) -> float:
        """Grows with the angle at B. Where the first goal is out of reach, says which way to go."""
        if abs(trial.excess) > _ROOT_TOLERANCE:
            return float(np.sign(trial.excess))
        if len(goals) > 1:
            return -goals[1].excess(expansion, trial.lip)
        return _lip_condition(expansion.medium, trial.lip, ambient)

    def brackets() -> Iterator[tuple[float, float]]:
        low, below = 0.0, False
        # In vacuum there is one root, so longer strides cannot miss it.
        for angle in _SCAN if ambient > 0 else np.r_[_SCAN[:-1:3], _SCAN[-1]]:
            trial = trial_at(angle)
            was_below, below = below, residual(trial) < 0
            if was_below and not below:
                yield low, angle
            if trial.position == 0:
                return
            low = angle

    for low, high in brackets():
        angle = root_between(lambda angle: residual(trial_at(angle)), low, high, tolerance=1e-9)
        trial = trial_at(angle)
        if abs(residual(trial)) < _ROOT_TOLERANCE:  # a root, not the edge of the range
            return trial
    if len(goals) > 1:
        raise OutOfRangeError("no optimum wall has both this length and this area ratio")
    if ambient > 0:
        raise OverexpandedError("no optimum wall of this size exists at this ambient pressure")
    raise OutOfRangeError("no optimum wall of this size can follow this throat")


def _place_d(expansion: Expansion, lines: list[Array], goal: Goal) -> Trial:
    medium, line = expansion.medium, lines[-1]
    crossed = mass_across(medium, line)

    def trial(position: float) -> Trial:
        start, mass, lip = _try_d(medium, line, crossed, float(position))
        return Trial(lines, position, start, mass, lip, goal.excess(expansion, lip))

    # Walk down the line: its far end can be too near vacuum to mean anything.
    short = trial(0)
    for position in np.linspace(0, len(line) - 1, 7)[1:] if short.excess < 0 else ():
        long = trial(position)
        if long.excess >= 0:
            return trial(
                root_between(lambda p: trial(p).excess, short.position, position, tolerance=1e-7)
            )
        if np.isnan(long.excess):
            break
        short = long
    return short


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


def _lip_condition(medium: Medium, lip: Array, ambient: float) -> float:
    speed, density, pressure = (value[0] for value in states_along(medium, lip[None]))
    push = (pressure - ambient) / (0.5 * density * speed**2 * np.tan(lip[MACH_ANGLE]))
    return float(np.sin(2 * lip[ANGLE]) - push)

"""Rao's parabolic approximation to his optimum (ARS Journal 30(6), 1960)."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cache
from typing import ClassVar

import numpy as np

from gasdynamics import InputError, Wall
from gasdynamics.roots import root_between
from moc.analysis import analyse
from moc.expansion import MAX_WALL_ANGLE, Expansion, OutOfRangeError
from moc.net import Net
from moc.points import ANGLE, R, X
from moc.rao import find_optimum
from moc.target import Goal, Target, cone_length
from moc.throat import Throat

_POINTS = 200
_MACH_TOLERANCE = 5e-5
_MACH_PER_SIZE = 0.15  # d ln(Mach) / d ln(area ratio - 1), on the low side so that a step brackets
_LEAST_START_ANGLE = math.radians(1)
_LEAST_BEND = 0.02  # of the chord's angle, between it and an end angle that is chosen here
_CHORD_MARGIN = 0.2  # of the whole turn, between the chord and each end, where the length is free


@dataclass(frozen=True, kw_only=True)
class Parabola(Target):
    """A parabola that leaves the throat arc at `start_angle` and reaches the lip at `exit_angle`.

    What is not given is the optimum's for the same targets, as nearly as a parabola allows.
    """

    name: ClassVar[str] = "parabola"
    start_angle: float | None = None
    exit_angle: float | None = None

    def __post_init__(self) -> None:
        self._require_targets(pair_allowed=True)
        start, end = self.start_angle, self.exit_angle
        if start is not None and not _LEAST_START_ANGLE <= start <= MAX_WALL_ANGLE:
            raise InputError("start_angle", "must lie between 1 and 55 degrees")
        if end is not None and not 0 <= end < (start or MAX_WALL_ANGLE):
            bound = "start_angle; for a straight wall, use contour: cone" if start else "55 degrees"
            raise InputError("exit_angle", f"must be 0 or more, and below {bound}")

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        goals = self.goals(expansion, throat_radius)
        if goals[0].quantity == "exit_mach":
            return self._at_mach(expansion, goals[0], ambient)
        return self._net(expansion, goals, ambient)

    def _at_mach(self, expansion: Expansion, goal: Goal, ambient: float) -> Net:
        """The parabola's lip Mach number is not the optimum's, so its area ratio is sought."""

        @cache
        def net(size: float) -> Net:
            return self._net(expansion, [Goal("area_ratio", 1 + math.exp(size))], ambient)

        def miss(size: float) -> float:
            excess = goal.excess(expansion, net(size).wall[-1])
            return excess if abs(excess) > _MACH_TOLERANCE else 0.0

        lip = find_optimum(expansion, [goal], ambient)[0].lip
        here = math.log(lip[R] ** expansion.geometry.exponent - 1)
        step = -miss(here) / _MACH_PER_SIZE
        while miss(here) * miss(here + step) > 0 and abs(step) < 2:
            here, step = here + step, 2 * step
        if miss(here) * miss(here + step) <= 0:
            size = root_between(miss, here, here + step, 1e-7) if step else here
            if miss(size) == 0:
                return net(size)
        raise OutOfRangeError("no parabola has this Mach number at its lip")

    def _net(self, expansion: Expansion, goals: list[Goal], ambient: float) -> Net:
        start, end = self.start_angle, self.exit_angle
        if start is not None and end is not None and len(goals) == 2:
            lip = complex(goals[1].value, goals[0].value ** (1 / expansion.geometry.exponent))
            return _parabola_net(expansion, start, end, lip)
        optimum, overexpanded = find_optimum(expansion, goals, ambient)
        lip = complex(optimum.lip[X], optimum.lip[R])
        # A small optimum goes on turning outward after its arc, which no parabola does.
        if start is None:
            start = max(optimum.angle, (1 + _LEAST_BEND) * _cone_angle(expansion.throat, lip))
        first = complex(*expansion.throat.arc_point(start))
        if end is None:
            end = min(float(optimum.lip[ANGLE]), (1 - _LEAST_BEND) * cmath.phase(lip - first))
        if self.start_angle is self.exit_angle is None:
            net = _parabola_net(expansion, start, end, lip)
            return replace(net, notes=[overexpanded.note(net.thrust)] if overexpanded else [])
        if not (self.length or self.length_fraction):
            lip = _suited_lip(first, start, end, lip)
        note = self._chosen_note(expansion.geometry.exponent, start, end, lip)
        return replace(_parabola_net(expansion, start, end, lip), notes=[note])

    def _chosen_note(self, exponent: float, start: float, end: float, lip: complex) -> str:
        area_ratio = lip.imag**exponent
        fraction = lip.real / cone_length(area_ratio, exponent)
        values = (
            (f"start_angle {math.degrees(start):.2f} deg", self.start_angle),
            (f"exit_angle {math.degrees(end):.2f} deg", self.exit_angle),
            (f"area_ratio {area_ratio:.4g}", self.area_ratio or self.exit_mach),
            (f"length_fraction {100 * fraction:.1f} %", self.length or self.length_fraction),
        )
        chosen = ", ".join(value for value, given in values if given is None)
        return (
            "What the parabola was not given is as near to Rao's optimum as its angles allow: "
            f"{chosen}."
        )


def _cone_angle(throat: Throat, lip: complex) -> float:
    """Of the line from the lip that touches the throat arc."""
    from_centre = lip - 1j * (1 + throat.downstream_arc)
    return cmath.phase(from_centre) + math.asin(min(throat.downstream_arc / abs(from_centre), 1))


def _suited_lip(first: complex, start: float, end: float, lip: complex) -> complex:
    """The lip, moved along the axis if the parabola to it would bend all at one end, or not fit."""
    if end >= start or lip.imag <= first.imag:
        return lip
    margin = _CHORD_MARGIN * (start - end)
    chord = min(max(cmath.phase(lip - first), end + margin), start - margin)
    return complex(first.real + (lip.imag - first.imag) / math.tan(chord), lip.imag)


def _parabola_net(expansion: Expansion, start: float, end: float, lip: complex) -> Net:
    wall = expansion.throat.lead_into(_bell(expansion, start, end, lip))
    return analyse(expansion, wall, expansion.lines_to(start))


def _bell(expansion: Expansion, start: float, end: float, lip: complex) -> Wall:
    """The quadratic Bezier curve whose middle control point is where the two tangents meet."""
    first = complex(*expansion.throat.arc_point(start))
    if not (lip.real > first.real and lip.imag > first.imag):
        raise OutOfRangeError(
            f"the throat arc passes the lip before it has turned to {math.degrees(start):.4g} "
            "degrees: lower start_angle or downstream_arc"
        )
    if not end < cmath.phase(lip - first) < start:
        raise OutOfRangeError(_misfit(expansion, start, end, lip))
    leaving, arriving = cmath.exp(1j * start), cmath.exp(1j * end)
    middle = first + leaving * ((lip - first) / arriving).imag / (leaving / arriving).imag
    t = np.linspace(0, 1, _POINTS)
    points = (1 - t) ** 2 * first + 2 * t * (1 - t) * middle + t**2 * lip
    angle = np.angle((1 - t) * (middle - first) + t * (lip - middle))
    return Wall.smooth(points.real, points.imag, angle, expansion.geometry)


def _misfit(expansion: Expansion, start: float, end: float, lip: complex) -> str:
    """Why no parabola has these ends and angles, and which angles or lengths would have one."""
    x, r = expansion.throat.arc_point(start)
    exponent = expansion.geometry.exponent
    cone = cone_length(lip.imag**exponent, exponent)

    def percent(chord_angle: float) -> str:
        return f"{100 * (x + (lip.imag - r) / math.tan(chord_angle)) / cone:.1f} %"

    reason = (
        f"the line from the arc's end to the lip rises at "
        f"{math.degrees(math.atan2(lip.imag - r, lip.real - x)):.2f} degrees, and a parabola needs "
        f"a start_angle above that and an exit_angle below it, not {math.degrees(start):.4g} and "
        f"{math.degrees(end):.4g}"
    )
    if end >= start:
        return reason
    span = f"between {percent(start)} and {percent(end)}" if end else f"above {percent(start)}"
    return f"{reason}. At this area ratio those two need a length_fraction {span}"

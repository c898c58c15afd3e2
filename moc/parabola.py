"""Rao's parabolic approximation to his optimum (ARS Journal 30(6), 1960)."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from gasdynamics import InputError, Wall
from moc.analysis import analyse
from moc.expansion import MAX_WALL_ANGLE, Expansion, OutOfRangeError
from moc.net import Net
from moc.points import ANGLE, R, X
from moc.rao import find_optimum
from moc.target import Goal, Target, cone_length

_POINTS = 200
_MACH_TOLERANCE = 5e-5
_LEAST_START_ANGLE = math.radians(1)


@dataclass(frozen=True, kw_only=True)
class Parabola(Target):
    """A parabola that leaves the throat arc at `start_angle` and reaches the lip at `exit_angle`.

    An angle, a length or an area ratio that is not given is the optimum's for the same targets.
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
        net = self._net(expansion, goals, ambient)
        # The parabola's lip Mach number is not the optimum's, so that target is met by aiming off.
        aim, slope = goals[0], 1.0
        for _ in range(12):
            miss = goals[0].excess(expansion, net.wall[-1])
            if abs(miss) < _MACH_TOLERANCE:
                return net
            step = -miss / slope
            aim = Goal(aim.quantity, aim.value + step * goals[0].value)
            net = self._net(expansion, [aim], ambient)
            slope = float(np.clip((goals[0].excess(expansion, net.wall[-1]) - miss) / step, 0.5, 2))
        raise OutOfRangeError("no parabola has this Mach number at its lip")

    def _net(self, expansion: Expansion, goals: list[Goal], ambient: float) -> Net:
        start, end, notes = self.start_angle, self.exit_angle, []
        if start is not None and end is not None and len(goals) == 2:
            lip = complex(goals[1].value, goals[0].value ** (1 / expansion.geometry.exponent))
        else:
            optimum = find_optimum(expansion, goals, ambient)
            lip = complex(optimum.lip[X], optimum.lip[R])
            start = float(optimum.lines[-1][0, ANGLE]) if start is None else start
            end = float(optimum.lip[ANGLE]) if end is None else end
            notes += self._borrowed(expansion, goals, start, end, lip)
        bell = _bell(expansion, start, end, lip)
        net = analyse(expansion, expansion.throat.lead_into(bell), expansion.lines_to(start))
        return replace(net, notes=notes)

    def _borrowed(
        self, expansion: Expansion, goals: list[Goal], start: float, end: float, lip: complex
    ) -> list[str]:
        """Tells a user who gave an angle what came from the optimum."""
        if self.start_angle is self.exit_angle is None:
            return []
        exponent = expansion.geometry.exponent
        area_ratio, given = lip.imag**exponent, {goal.quantity for goal in goals}
        fraction = lip.real / cone_length(area_ratio, exponent)
        values = (
            (f"start_angle {math.degrees(start):.2f} deg", self.start_angle is None),
            (f"exit_angle {math.degrees(end):.2f} deg", self.exit_angle is None),
            (f"area_ratio {area_ratio:.4g}", "area_ratio" not in given),
            (f"length_fraction {100 * fraction:.1f} %", "length" not in given),
        )
        taken = ", ".join(value for value, missing in values if missing)
        return [f"The parabola takes from Rao's optimum what was not given: {taken}."]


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

"""The length of a Rao nozzle that is matched or overexpanded, where the lip condition has no root.

As the ambient pressure rises to the ideal nozzle's exit pressure, the root lengthens into that
nozzle. Beyond, it is still the best wall, but its last third adds almost nothing. So the wall is
shortened until it gives up a set share of that thrust. The share starts from zero, so that neither
the wall nor its performance jumps where the root ends.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gasdynamics.separation import schmucker, summerfield
from moc.expansion import OutOfRangeError
from moc.lines import points_at, pressure_force, thrust_across
from moc.points import MACH_ANGLE, X
from moc.rao_family import Family, Trial
from moc.target import Goal, cone_length

_MOST_LOSS = 0.003  # which leaves room under 0.5 % for what a parabola adds
_LOSS_PER_OVEREXPANSION = 0.1
# Behind a wide arc even a wall that ends on it can lose less. This share of the longest wall's mass
# must still cross BD, so that there is a bell to build.
_LEAST_MASS = 0.25
_USUAL_FRACTIONS = (1.0, 0.8, 0.6, 0.4)


@dataclass(frozen=True)
class Overexpanded:
    """`ambient` is over the chamber's pressure, and above the one that suits `longest`."""

    family: Family
    longest: Trial
    ambient: float

    @cached_property
    def chosen(self) -> Trial:
        family, longest = self.family, self.longest
        overexpansion = self.ambient / family.suited_ambient(longest) - 1
        allowed = min(_MOST_LOSS, _LOSS_PER_OVEREXPANSION * overexpansion)

        def residual(trial: Trial) -> float:
            return max(self._loss(trial) - allowed, _LEAST_MASS - trial.mass / longest.mass)

        if residual(family.at(longest.angle)) >= 0:  # on the edge itself, to within rounding
            return longest
        if trial := family.shortened(longest, residual):
            return trial
        raise OutOfRangeError("no optimum wall of this size can follow this throat")

    def note(self, thrust: float) -> str:
        """For the wall as it was built, whose vacuum thrust over p0 At is `thrust`."""
        chosen = self.chosen
        attached = self._attached_ambient(chosen)
        condition = (
            "at the design's ambient pressure"
            if attached == self.ambient
            else "at the highest ambient pressure at which it flows full"
        )
        area_ratio = self.family.area_ratio(chosen)
        best = self._best_thrust(area_ratio) - attached * area_ratio
        loss = self._shortfall(chosen, thrust) / best
        note = (
            "This nozzle is matched or overexpanded, so Rao's lip condition gives it no length. "
            f"It has a length_fraction of {100 * self._fraction(chosen):.0f} %, and {condition} "
            f"it gives up {100 * loss:z.2f} % of the thrust that its area ratio can give."
        )
        if costs := self._shorter_bells(best):
            note += f" Rao's shorter bell would give up {' and '.join(costs)}."
        return f"{note} To choose the length, give area_ratio with length_fraction."

    def _shorter_bells(self, best: float) -> list[str]:
        """What two of them lose, as shares of the net thrust `best`."""
        chosen, own = self.chosen, self._fraction(self.chosen)
        goal = Goal("area_ratio", self.family.area_ratio(chosen))
        family = Family(self.family.expansion, goal)

        def cost(fraction: float) -> str | None:
            try:
                bell = family.shortened(chosen, lambda t: 1 - self._fraction(t) / fraction)
            except OutOfRangeError:
                return None
            if bell is None:
                return None
            loss = self._shortfall(bell, self._thrust(bell)) / best
            return f"{100 * loss:.2f} % at a length_fraction of {100 * fraction:.0f} %"

        usual = [fraction for fraction in _USUAL_FRACTIONS if fraction < 0.95 * own][:2]
        costs = list(filter(None, map(cost, usual)))
        return costs or list(filter(None, [cost(round(0.9 * own, 2))]))

    def _loss(self, trial: Trial) -> float:
        """Counted from the longest wall's, which takes out the error of the quadrature."""
        thrust = self._thrust(trial)
        net = thrust - self._attached_ambient(trial) * self.family.area_ratio(trial)
        return (self._shortfall(trial, thrust) - self._least_shortfall) / net

    @cached_property
    def _least_shortfall(self) -> float:
        return self._shortfall(self.longest, self._thrust(self.longest))

    def _shortfall(self, trial: Trial, thrust: float) -> float:
        return self._best_thrust(self.family.area_ratio(trial)) - thrust

    def _attached_ambient(self, trial: Trial) -> float:
        """Past separation a full nozzle's thrust means nothing, and soon falls below zero."""
        mach = np.asarray(1 / np.sin(trial.lip[MACH_ANGLE]))
        criterion = max(float(summerfield(mach)), float(schmucker(mach)))
        return min(self.ambient, self.family.lip_pressure(trial) / criterion)

    def _best_thrust(self, area_ratio: float) -> float:
        """In vacuum, of a uniform and parallel stream with the throat's mass flow."""
        expansion = self.family.expansion
        discharge = expansion.discharge_coefficient
        state = expansion.isentrope.at_area_ratio(area_ratio / discharge, supersonic=True)
        return float(area_ratio * (state.mass_flux * state.speed + state.pressure))

    def _thrust(self, trial: Trial) -> float:
        """In vacuum: the throat's and the arc's, and the gain in momentum from BD to DE."""
        expansion, medium = self.family.expansion, self.family.expansion.medium
        arc = np.array([line[0] for line in trial.lines])
        bd = points_at(medium, trial.lines[-1], np.r_[0.0 : trial.position, trial.position])
        ed = self.family.surface(trial)[0][::-1].copy()
        gain = thrust_across(medium, ed) - thrust_across(medium, bd)
        return expansion.throat_thrust + pressure_force(medium, arc) + gain

    def _fraction(self, trial: Trial) -> float:
        exponent = self.family.expansion.geometry.exponent
        return float(trial.lip[X] / cone_length(self.family.area_ratio(trial), exponent))

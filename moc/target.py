"""What a contour is asked to reach at its lip."""

import math
from dataclasses import dataclass, fields, replace
from typing import ClassVar, Literal

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from gasdynamics.errors import require_above, require_one_of
from moc.expansion import Expansion
from moc.net import Net
from moc.points import MACH_ANGLE, R, X
from moc.throat import Throat

REFERENCE_CONE = math.radians(15)


def cone_length(area_ratio: float, exponent: float) -> float:
    """The 15-degree cone from a sharp throat, in throat radii: the yardstick of bell lengths."""
    return (area_ratio ** (1 / exponent) - 1) / math.tan(REFERENCE_CONE)


@dataclass(frozen=True)
class Goal:
    """One condition at the lip. A length is in throat radii."""

    quantity: Literal["exit_mach", "area_ratio", "length"]
    value: float

    def excess(self, expansion: Expansion, lip: Array) -> float:
        """How far a lip overshoots the goal, as a fraction."""
        if self.quantity == "exit_mach":
            reached = 1 / np.sin(lip[MACH_ANGLE])
        elif self.quantity == "area_ratio":
            reached = lip[R] ** (1 + expansion.medium.axisymmetric)
        else:
            reached = lip[X]
        return float(reached / self.value - 1)


@dataclass(frozen=True, kw_only=True)
class Target:
    """The size of a contour: the Mach number at the lip, the area ratio, or the length in metres.

    Some contours also take the area ratio together with a length, or with `length_fraction`, the
    share of the length of a 15-degree cone.
    """

    name: ClassVar[str]
    exit_mach: float | None = None
    area_ratio: float | None = None
    length: float | None = None
    length_fraction: float | None = None

    def build(self, expansion: Expansion, throat_radius: float, ambient: float) -> Net:
        """The contour's net. `ambient` is the ambient pressure over the chamber's."""
        raise NotImplementedError

    def fit_throat(self, throat: Throat) -> Throat:
        """The throat as this contour uses it, with its model chosen."""
        return replace(throat, model=throat.model or "potential")

    def _require_targets(self, *, pair_allowed: bool) -> None:
        require_above(1, exit_mach=self.exit_mach, area_ratio=self.area_ratio)
        require_above(0, length=self.length, length_fraction=self.length_fraction)
        for key, most in (
            ("exit_mach", 50),
            ("area_ratio", 1e6),
            ("length", 1e5),
            ("length_fraction", 1e3),
        ):
            if (getattr(self, key) or 0) > most:
                raise InputError(key, f"is past the limit of {most:g}")
        if self.length_fraction is not None and not (pair_allowed and self.area_ratio):
            advice = "give area_ratio with it" if pair_allowed else "this contour cannot take it"
            raise InputError("length_fraction", advice)
        if pair_allowed and self.area_ratio and (self.length or self.length_fraction):
            require_one_of(
                length=self.length, length_fraction=self.length_fraction, exit_mach=self.exit_mach
            )
        else:
            require_one_of(exit_mach=self.exit_mach, area_ratio=self.area_ratio, length=self.length)

    @property
    def requested(self) -> dict[str, float]:
        """The targets that are given. The last is the one to change if they cannot be met."""
        values = ((field.name, getattr(self, field.name)) for field in fields(Target))
        return {name: value for name, value in values if value is not None}

    def goals(self, expansion: Expansion, throat_radius: float) -> list[Goal]:
        goals = []
        if self.exit_mach:
            goals.append(Goal("exit_mach", self.exit_mach))
        if self.area_ratio:
            goals.append(Goal("area_ratio", self.area_ratio))
        if self.length:
            goals.append(Goal("length", self.length / throat_radius))
        if self.length_fraction and self.area_ratio:
            cone = cone_length(self.area_ratio, 1 + expansion.medium.axisymmetric)
            goals.append(Goal("length", self.length_fraction * cone))
        return goals

"""All that a case's steps have produced."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fvm import Solution
from gasdynamics.duct import DuctFlow, duct_flow
from moc import Design
from thruster import Mission

if TYPE_CHECKING:
    from les import JetResult


@dataclass(frozen=True, eq=False)
class Results:
    """`case` is the resolved case. A duct has no design, and a design alone has no solutions.

    `overlays` and `constant_gamma` are other designs to compare with, by name.
    """

    case: Mapping[str, Any]
    design: Design | None = None
    solutions: Sequence[Solution] = ()
    quasi_1d: DuctFlow | None = None
    mission: Mission | None = None
    overlays: Mapping[str, Design] = field(default_factory=dict)
    constant_gamma: Mapping[str, Design | None] = field(default_factory=dict)
    jet: "JetResult | None" = None

    @property
    def nozzle(self) -> Design:
        if self.design is None:
            raise ValueError("this case has no nozzle")
        return self.design

    @property
    def finest(self) -> Solution | None:
        return self.solutions[-1] if self.solutions else None

    @cached_property
    def lossless(self) -> DuctFlow | None:
        """The quasi-1D counterpart of a CFD solution at an imposed back pressure."""
        if not self.solutions or self.case["solver"]["outlet"] != "ambient":
            return None
        nozzle = self.nozzle
        return duct_flow(nozzle.wall, nozzle.gas, nozzle.chamber, nozzle.ambient_pressure)

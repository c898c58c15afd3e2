"""A nozzle's design and its Euler solutions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fvm import Solution
from gasdynamics import PerfectGas
from gasdynamics.duct import DuctFlow, duct_flow
from moc import Design
from postprocess.checks import Tolerances
from postprocess.gas_range import range_notes
from postprocess.labels import case_label
from postprocess.parts import Findings, Inputs, Part, Results, Summary
from postprocess.plotting import Figure
from postprocess.publication import read_columns
from postprocess.sections.nozzle.altitude import (
    altitude_figures,
    altitude_summary,
    operation_warnings,
)
from postprocess.sections.nozzle.design_limits import rough_warnings, shock_notes, sonic_line_notes
from postprocess.sections.nozzle.figures import NozzleFigures
from postprocess.sections.nozzle.given_wall import (
    given_wall_figures,
    given_wall_notes,
    given_wall_summary,
)
from postprocess.sections.nozzle.measurements import Measured, compare_measurements
from postprocess.sections.nozzle.summary import nozzle_summary, told_of, yardstick_summary
from postprocess.sections.nozzle.verification import assess

if TYPE_CHECKING:
    from gasdynamics.fitting import WallFit

_DEFAULT_MESH = (320, 80)


@dataclass(frozen=True, eq=False)
class NozzlePart(Part):
    """A design alone has no solutions. `tolerances` are those that the case sets.

    `back_pressure` says that the CFD's outlet feels the ambient. `overlays` and `constant_gamma`
    are other designs to compare with, by name. A user's wall has its `fit`, and `reading` is what
    was judged in its file.
    """

    key = "design"
    columns: ClassVar = {
        "design.thrust_N": None,
        "design.specific_impulse_s": None,
        "design.length_m": "length, throat to lip (m)",
        "design.mass_flow_kg_s": None,
        "design.throat_radius_m": None,
        "design.exit_radius_m": None,
        "design.area_ratio": None,
        "design.exit_mach": None,
        "design.exit_angle_deg": None,
        "design.discharge_coefficient": None,
        "design.thrust_coefficient_vacuum": None,
        "design.flow_state": None,
        "cfd.thrust_N": None,
        "cfd.mass_flow_kg_s": None,
        "cfd.discharge_coefficient": None,
        "cfd.thrust_coefficient_vacuum": None,
        "cfd.converged": None,
        "headline.source": None,
        "headline.thrust_N": "thrust (N)",
        "headline.specific_impulse_s": "specific impulse (s)",
        "headline.mass_flow_kg_s": "mass flow (kg/s)",
    }
    trades: ClassVar = {"length": ("design.length_m", "headline.specific_impulse_s")}
    links: ClassVar = {
        "contour": "Contour",
        "given-wall": "Given wall",
        "field": "Mach field",
        "gas": "Constant gamma",
        "comparisons": "Comparisons",
        "altitude": "Altitude",
        "convergence": "Convergence",
        "assumptions": "Assumptions",
    }
    glance = ("net", "field", "wall-pressure")

    design: Design
    solutions: Sequence[Solution] = ()
    tolerances: Mapping[str, float] = field(default_factory=dict)
    back_pressure: bool = False
    measured: Measured | None = None
    fit: "WallFit | None" = None
    reading: str | None = None
    overlays: Mapping[str, Design] = field(default_factory=dict)
    constant_gamma: Mapping[str, Design | None] = field(default_factory=dict)

    @property
    def finest(self) -> Solution | None:
        return self.solutions[-1] if self.solutions else None

    @cached_property
    def lossless(self) -> DuctFlow | None:
        """The quasi-1D counterpart of a CFD solution at an imposed back pressure."""
        if not (self.solutions and self.back_pressure):
            return None
        design = self.design
        return duct_flow(design.wall, design.gas, design.chamber, design.ambient_pressure)

    def findings(self, results: Results) -> Findings:
        design, finest, limits = self.design, self.finest, dict(self.tolerances)
        if finest and all(np.greater_equal(finest.block.shape, _DEFAULT_MESH)):
            limits = {**results.tolerances, **limits}
        real = next(filter(None, (part.wall_pressure() for part in results.parts)), None)
        found = Findings(
            nozzle_summary(design, self.solutions, self.lossless)
            | yardstick_summary(self.overlays, self.constant_gamma),
            assess(design, self.solutions, Tolerances(**limits), self.lossless),
            ([] if real else operation_warnings(design.operation, design.ambient_pressure))
            + rough_warnings(design),
            [*design.notes, *sonic_line_notes(design), *shock_notes(design), *range_notes(design)],
        )
        if self.fit:
            found.summary["given_wall"] = given = given_wall_summary(self.fit, design)
            found.notes += given_wall_notes(given, design)
        if self.reading:
            found.notes.append(f"In reading the wall's file: {self.reading}.")
        if finest:
            found.summary["altitude"] = altitude_summary(design)
        if finest and self.tolerances:
            own = (case_label(f"tolerances.{key}").words.split(": ")[1] for key in self.tolerances)
            found.notes.append(f"The case sets its own tolerances for {', '.join(own)}.")
        if self.measured:
            computed = real or (finest.wall if finest else design.flow.wall)
            found.summary["measurements"], checks, notes = compare_measurements(
                self.measured, design.wall, computed, design.chamber.pressure
            )
            found.checks += checks
            found.notes += notes
        return found

    def figures(self, results: Results, summary: Summary) -> dict[str, Figure]:
        table = read_columns(results.wall_table) if results.wall_table else None
        figures = NozzleFigures(self.design, self.solutions, self.lossless, table, summary).all()
        if "given_wall" in summary:
            figures |= given_wall_figures(summary["given_wall"], self.design)
        altitude = summary.get("altitude") or altitude_summary(self.design)
        return figures | altitude_figures(altitude, self.design.wall.length)

    def as_built(self) -> Inputs:
        design, gas = self.design, self.design.gas
        return {
            "gas.gamma": gas.gamma if isinstance(gas, PerfectGas) else "varies",
            "gas.gas_constant": gas.gas_constant,
            "chamber.pressure": design.chamber.pressure,
            "chamber.temperature": design.chamber.temperature,
            "ambient.pressure": design.ambient_pressure,
            "ambient.pressure, over the chamber's": design.ambient_pressure
            / design.chamber.pressure,
            "nozzle.contour": design.contour,
            "nozzle.geometry": design.wall.geometry.kind,
            "nozzle.half_angle": float(np.degrees(design.exit_angle)),
            "nozzle.convergent_angle": float(-np.degrees(design.wall.angle.min())),
            "nozzle.upstream_arc": design.throat.upstream_arc,
            "nozzle.downstream_arc": design.throat.downstream_arc,
            "nozzle.throat_length": design.throat.length,
            "nozzle.throat_model": str(design.throat.model),
            **{f"nozzle.{target.name}": target.requested for target in design.targets},
        }

    @classmethod
    def told(cls, summary: Summary) -> str:
        return told_of(summary)

    @classmethod
    def row(cls, summary: Summary) -> dict[str, Any]:
        """Nothing from an unconverged CFD, since a column would be used without its status."""
        cells = super().row(summary)
        if cells.get("cfd.converged", True):
            return cells
        return {k: v for k, v in cells.items() if not k.startswith("cfd.") or k == "cfd.converged"}

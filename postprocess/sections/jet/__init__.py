"""A simulated jet."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from postprocess.parts import Findings, Part, Results, Summary
from postprocess.plotting import Figure
from postprocess.sections.jet.figures import jet_figures
from postprocess.sections.jet.summary import jet_checks, jet_notes, jet_summary, jet_warnings
from postprocess.sections.nozzle import NozzlePart

if TYPE_CHECKING:
    from les import JetResult


@dataclass(frozen=True, eq=False)
class JetPart(Part):
    key = "jet"
    headline = (
        "jet: {steps} steps in {solve_seconds:.0f} s, "
        "{flow_throughs_averaged:.3g} flow-through times averaged"
    )
    columns: ClassVar = {
        "jet.mass_flow_kg_s": "the jet's mass flow (kg/s)",
        "jet.core_length_m": "the jet's core (m)",
        "jet.mach_disk_m": "Mach disk (m)",
        "jet.peak_dissipation": "peak dissipation",
        "jet.mean_uncertainty": None,
    }
    links: ClassVar = {"jet": "Jet"}
    glance = ("jet-animation",)

    jet: "JetResult"

    def findings(self, results: Results) -> Findings:
        nozzle, entry = results.find(NozzlePart), jet_summary(self.jet)
        return Findings(
            {self.key: entry},
            [*jet_checks(self.jet, nozzle.finest if nozzle else None)],
            jet_warnings(self.jet, entry),
            jet_notes(self.jet, results.gas),
        )

    def figures(self, results: Results, summary: Summary) -> dict[str, Figure]:
        return jet_figures(self.jet)

"""A nozzle: designed by characteristics, meshed, solved again by CFD, and exported."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fvm import Solution
from gasdynamics import InputError
from moc import Design
from postprocess import Tolerances
from postprocess.sections.nozzle import NozzlePart
from postprocess.sections.nozzle.measurements import Measured
from workflows.analyses.analysis import Analysis
from workflows.analyses.nozzle import build
from workflows.analyses.nozzle.keys import (
    ExportsSection,
    MeshSection,
    NozzleSection,
    SolverSection,
    TolerancesSection,
)
from workflows.analyses.nozzle.measurements import MeasurementsSection
from workflows.analyses.nozzle.resolve import resolve_exports, resolve_nozzle
from workflows.analyses.nozzle.steps import DESIGN, EXPORT, MESH, SOLVE, levels, stored_design
from workflows.analyses.nozzle.yardsticks import at_constant_gamma, overlays
from workflows.case import Case
from workflows.case.section import Section, under
from workflows.exports.files import FILES
from workflows.system.folder import Folder
from workflows.system.records import stored


class NozzleAnalysis(Analysis):
    sections = (
        NozzleSection,
        MeshSection,
        SolverSection,
        TolerancesSection,
        MeasurementsSection,
        ExportsSection,
    )
    steps = (DESIGN, MESH, SOLVE, EXPORT)
    part = NozzlePart
    reusable = (DESIGN.writes[1], FILES["xlsx"], FILES["dxf"])

    def admit(self, case: Case) -> None:
        require_nozzle(case, MeasurementsSection)
        require_nozzle(case, ExportsSection)
        build.mesh_sizes(case)
        build.solver_settings(case)
        with under("tolerances"):
            Tolerances(**case[TolerancesSection].given())

    def resolve(self, case: Case, folder: Path) -> None:
        with under("nozzle"):
            resolve_nozzle(case[NozzleSection], folder)
        chamber = build.design_arguments(case)["chamber"]
        if measurements := case.find(MeasurementsSection):
            with under("measurements"):
                measurements.resolve(chamber.pressure, folder)
        if exports := case.find(ExportsSection):
            with under("exports"):
                resolve_exports(exports)
                if "openfoam" in (exports.formats or ()) and case.gas.reacts:
                    raise InputError(
                        "formats",
                        "OpenFOAM's polynomials for cp cannot follow a reacting gas: leave "
                        "openfoam out, or set gas.chemistry to frozen",
                    )

    def load(self, case: Case, folder: Folder) -> NozzlePart:
        return _part(case, stored_design(folder), _solutions(case, folder))

    def to_summarise(self, case: Case, folder: Folder) -> NozzlePart:
        design = stored_design(folder)
        return replace(
            nozzle_part(case, design, _solutions(case, folder)),
            overlays=overlays(design),
            constant_gamma=at_constant_gamma(case, design),
        )

    def designed(self, case: Case) -> NozzlePart:
        return nozzle_part(case, build.design(case))


def _solutions(case: Case, folder: Folder) -> list[Solution]:
    fields = [folder.path / name for name in levels(case, SOLVE.writes[0])]
    solved = all(path.exists() for path in fields)
    return [stored(path, Solution) for path in fields] if solved else []


def nozzle_part(case: Case, design: Design, solutions: Sequence[Solution] = ()) -> NozzlePart:
    """To summarise."""
    nozzle = case[NozzleSection]
    fit = build.fitted(nozzle) if nozzle.points else None
    return replace(_part(case, design, solutions), fit=fit)


def _part(case: Case, design: Design, solutions: Sequence[Solution]) -> NozzlePart:
    taps = case.find(MeasurementsSection)
    return NozzlePart(
        design,
        solutions,
        case[TolerancesSection].given(),
        back_pressure=case[SolverSection].outlet == "ambient",
        measured=Measured(**taps.given()) if taps else None,
        reading=case[NozzleSection].reading,
    )


def require_nozzle(case: Case, kind: type[Section]) -> None:
    """If the case has that section."""
    if case.find(kind) and not case.find(NozzleSection):
        raise InputError(kind.key, "needs a nozzle section: add one, or remove this")

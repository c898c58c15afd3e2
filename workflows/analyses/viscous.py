"""Steady Navier-Stokes flow through the case's nozzle, attached or separated."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from gasdynamics import Block, InputError
from gasdynamics.separation import CRITERIA
from moc import Design
from moc.delivered import Options
from moc.delivered.chain import layer_alone
from moc.layer import LayerError
from postprocess.sections.viscous import ViscousPart
from workflows.analyses.analysis import Analysis, Job, Step, log
from workflows.analyses.costs import Estimate, Machine, Needs, Takes, light_job
from workflows.analyses.delivered.wall import Wetting, resolve_wall, transport_of, wall_temperature
from workflows.analyses.nozzle import build, require_nozzle
from workflows.analyses.nozzle.steps import DESIGN, any_levels, stored_design
from workflows.case import Case
from workflows.case.fields import Choice, Count, Temperature
from workflows.case.section import under
from workflows.system.folder import Folder

if TYPE_CHECKING:  # a case without this section loads none of the solver
    from fvm.viscous import ViscousNozzle, ViscousSettings

_CLEAR_OF_ONSET = 0.8  # of the ambient pressure at which the earliest criterion has it separate
_CELLS_A_MINUTE = 2e4  # of the finest mesh, in separated flow


class ViscousSection(Wetting):
    key = "viscous"

    model: Annotated[Literal["spalart-allmaras", "laminar"], Choice] = "spalart-allmaras"
    ambient_temperature: Temperature | None = None
    plume: bool | None = None
    axial: Count | None = None
    radial: Count | None = None
    levels: Count | None = None
    max_iterations: Count | None = None

    def settings(self, threads: int = 1) -> "ViscousSettings":
        from fvm.viscous import ViscousSettings

        with under("viscous"):
            given = self.given("axial", "radial", "levels", "max_iterations")
            return ViscousSettings(**given, threads=threads)


class ViscousStep(Step):
    name, writes = "viscous", ("viscous.h5", "viscous.vtu")
    reads = ("viscous", "wall.temperature", "transport")
    local = False

    def after(self, case: Case) -> Sequence[Step]:
        return [DESIGN]

    def outputs(self, case: Case) -> list[str]:
        sizes = case[ViscousSection].settings().sizes
        meshes = (f"viscous-{axial}x{radial}.msh" for axial, radial in sizes)
        return [*self.writes, *_levels(case)[:-1], *meshes]

    def written(self, folder: Folder) -> list[Path]:
        return any_levels(folder, "viscous")

    def rehearse(self, case: Case, machine: Machine) -> None:
        _nozzle(case, build.design(case))

    def needs(self, case: Case, machine: Machine, estimate: Estimate | None) -> Needs:
        settings = case[ViscousSection].settings()
        cells = settings.axial * settings.radial
        minutes = cells / _CELLS_A_MINUTE * max(1, cells / 3e4) ** 0.5
        return light_job(5e-3 * cells, minutes, min(1 + cells // 100_000, 8))

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        """Attached flow. A separation takes several times as long."""
        cells = sum(map(math.prod, case[ViscousSection].settings().sizes))
        return Takes(2e-4 * cells, 280 * cells)

    def run(self, job: Job) -> None:
        from fvm.viscous import solve_viscous
        from meshing.viscous import viscous_mesher

        case, folder = job.case, job.folder.path
        nozzle = _nozzle(case, stored_design(job.folder))
        settings = case[ViscousSection].settings(job.threads)

        def progress(block: Block, iteration: int, residual: float) -> None:
            job.progress(*build.solver_progress(block, residual, settings.tolerance))

        solutions = solve_viscous(nozzle, viscous_mesher(nozzle.wall, folder), settings, progress)
        for path in self.written(job.folder):
            if path.name not in self.outputs(case):  # the meshes that it only started on
                path.unlink()
        solutions[-1].write_vtu(folder / self.writes[1])
        for solution, name in zip(solutions, _levels(case), strict=True):
            solution.save(folder / name)
            log.info("%s: %s after %d iterations", name, solution.outcome, solution.iterations)


class ViscousAnalysis(Analysis):
    sections, steps, part = (ViscousSection,), (ViscousStep(),), ViscousPart

    def admit(self, case: Case) -> None:
        require_nozzle(case, ViscousSection)

    def resolve(self, case: Case, folder: Path) -> None:
        resolve_wall(case, folder)
        given = case[ViscousSection]
        settings = given.settings()
        given.axial, given.radial, given.levels = settings.axial, settings.radial, settings.levels
        if given.plume and not case.ambient_pressure:
            raise InputError("viscous.plume", "needs an ambient pressure above 0")

    def load(self, case: Case, folder: Folder) -> ViscousPart:
        from fvm.viscous import ViscousSolution

        # As they were stored, whatever today's meshes would be.
        stored = (ViscousSolution.load(path) for path in folder.path.glob("viscous-*x*.h5"))
        coarser = sorted(stored, key=lambda solution: solution.cells)
        finest = ViscousSolution.load(folder.path / ViscousStep.writes[0])
        cooled = wall_temperature(case) is not None
        return ViscousPart([*coarser, finest], case[ViscousSection].model, cooled)

    def to_summarise(self, case: Case, folder: Folder) -> ViscousPart:
        part, design = self.load(case, folder), stored_design(folder)
        options = Options(case.products(), transport_of(case), wall_temperature(case))
        try:
            march = layer_alone(
                design, options, "laminar" if part.model == "laminar" else "turbulent"
            )
        except LayerError as error:
            return replace(part, march=str(error))
        return replace(part, march=march)


def _levels(case: Case) -> list[str]:
    """The solutions' files, coarsest first."""
    coarser = case[ViscousSection].settings().sizes[:-1]
    return [*(f"viscous-{axial}x{radial}.h5" for axial, radial in coarser), ViscousStep.writes[0]]


def _nozzle(case: Case, design: Design) -> "ViscousNozzle":
    from fvm.viscous import ViscousNozzle

    given, kelvin = case[ViscousSection], wall_temperature(case)
    try:
        return ViscousNozzle(
            wall=design.built_wall,
            gas=design.gas,
            chamber=design.chamber,
            ambient_pressure=design.ambient_pressure,
            may_separate=_may_separate(design, given.model) if given.plume is None else given.plume,
            transport=transport_of(case),
            wall_temperature=kelvin and partial(kelvin, design.wall),
            **given.given("model", "ambient_temperature"),
        )
    except InputError as error:
        keys = {"wall_temperature": "wall.temperature", "wall": "nozzle"}
        raise InputError(keys.get(error.key, f"viscous.{error.key}"), error.problem) from None


def _may_separate(design: Design, model: str) -> bool:
    """A laminar layer bears almost no overexpansion."""
    if design.operation.state != "full":
        return True
    if model == "laminar":
        return design.ambient_pressure > float(design.flow.wall.pressure[-1])
    onset = min(design.off_design.onset(criterion) for criterion in CRITERIA.values())
    return design.ambient_pressure > _CLEAR_OF_ONSET * onset

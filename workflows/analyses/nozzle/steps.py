"""The steps of a nozzle: its design, meshes, solutions and exports."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import fvm
from gasdynamics import Block, Wall
from gasdynamics.storage import write_text
from meshing import generate_mesh, read_block
from moc import Design
from workflows.analyses.analysis import Job, Step, log
from workflows.analyses.costs import Estimate, Machine, Needs, Takes, light_job
from workflows.analyses.nozzle import build
from workflows.analyses.nozzle.keys import ExportsSection, MeshSection, SolverSection
from workflows.case import Case
from workflows.exports.files import FILES, Request, write_exports
from workflows.exports.tables import write_contour
from workflows.system.folder import Folder, stored_bytes
from workflows.system.records import recalled, remember, store, stored

_CELLS_A_MINUTE = 4e5
# Seconds and bytes, of those that hold no mesh.
_EXPORTS = {"dxf": (0.05, 35e3), "xlsx": (0.2, 65e3), "step": (0.1, 230e3), "stl": (0.3, 17e6)}


def stored_design(folder: Folder) -> Design:
    return stored(folder.path / DesignStep.writes[0], Design)


def stored_wall(folder: Folder) -> Wall:
    return stored_design(folder).wall


def levels(case: Case, finest: str) -> list[str]:
    """The names of a mesh's or a field's files, coarsest first. The finest has no size in it."""
    stem, suffix = finest.split(".")
    return [*(f"{stem}-{size}.{suffix}" for size in build.mesh_sizes(case)[:-1]), finest]


def cells(case: Case) -> int:
    return case[MeshSection].axial * case[MeshSection].radial


def _all_cells(case: Case) -> int:
    return sum(size.axial * size.radial for size in build.mesh_sizes(case))


def any_levels(folder: Folder, stem: str) -> list[Path]:
    pattern = re.compile(rf"{stem}(-\d+x\d+)?\.(msh|h5|vtu)")
    return [path for path in folder.path.glob(f"{stem}*") if pattern.fullmatch(path.name)]


class DesignStep(Step):
    name, writes = "design", ("design.h5", "contour.csv")
    with_design = True

    def settings(self, case: Case) -> dict[str, Any]:
        return build.design_settings(case)

    def rehearse(self, case: Case, machine: Machine) -> None:
        build.design(case)

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        return Takes(0.2 if case.gas.reacts else 0.07, 850e3, 20e3)

    def bulk(self, folder: Folder) -> list[Path]:
        return self.written(folder)[:1]

    def run(self, job: Job) -> None:
        design, (record, contour) = build.design(job.case), self.writes
        write_contour(job.folder.path / contour, design.built_wall)
        store(job.folder.path / record, design)
        for aim in design.targets:
            log.info("%s: requested %.8g, achieved %.8g", aim.name, aim.requested, aim.achieved)


class MeshStep(Step):
    name, reads, writes = "mesh", ("mesh", "solver.outlet"), ("mesh.msh",)
    local, group = False, "cfd"

    def after(self, case: Case) -> Sequence[Step]:
        return [DESIGN]

    def outputs(self, case: Case) -> list[str]:
        return levels(case, self.writes[0])

    def written(self, folder: Folder) -> list[Path]:
        return any_levels(folder, "mesh")

    def needs(self, case: Case, machine: Machine, estimate: Estimate | None) -> Needs:
        return light_job(1.5e-3 * cells(case), cells(case) / _CELLS_A_MINUTE)

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        return Takes(0.03 + 2e-6 * _all_cells(case), 80 * _all_cells(case))

    def run(self, job: Job) -> None:
        wall = build.cfd_wall(job.case, stored_design(job.folder))
        for size, name in zip(build.mesh_sizes(job.case), self.outputs(job.case), strict=True):
            remember(job.folder.path / name, generate_mesh(wall, size, job.folder.path / name))
            log.info("%s: %s cells", name, size)


class SolveStep(Step):
    name, reads, writes = "solve", ("mesh", "solver"), ("field.h5", "field.vtu")
    local, group = False, "cfd"

    def after(self, case: Case) -> Sequence[Step]:
        return [MESH]

    def outputs(self, case: Case) -> list[str]:
        return [name for finest in self.writes for name in levels(case, finest)]

    def written(self, folder: Folder) -> list[Path]:
        return any_levels(folder, "field")

    def needs(self, case: Case, machine: Machine, estimate: Estimate | None) -> Needs:
        """Iterations grow with the mesh, and with subsonic flow."""
        size, subsonic = cells(case) / _CELLS_A_MINUTE, case[SolverSection].outlet == "ambient"
        minutes, threads = size + size**1.5 * (5 if subsonic else 1), 1 + cells(case) // 100_000
        return light_job(2.5e-3 * cells(case), minutes, min(threads, 8))

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        harder = (3 if case[SolverSection].outlet == "ambient" else 1) * (1 + case.gas.reacts / 2)
        return Takes(0.03 + 8e-6 * harder * _all_cells(case), 165 * _all_cells(case))

    def run(self, job: Job) -> None:
        case, folder = job.case, job.folder.path
        (gas, chamber), settings = case.conditions(), build.solver_settings(case, job.threads)
        blocks = [recalled(folder / name, read_block) for name in MESH.outputs(case)]

        def progress(block: Block, iteration: int, residual: float) -> None:
            job.progress(*build.solver_progress(block, residual, settings.tolerance))

        solutions = fvm.solve(
            blocks,
            stored_wall(job.folder),
            gas,
            chamber,
            ambient_pressure=case.ambient_pressure,
            inflow=fvm.sonic_inflow(gas, chamber) if blocks[0].x[0, 0] >= 0 else None,
            settings=settings,
            progress=progress,
        )
        for solution, name in zip(solutions, levels(case, self.writes[0]), strict=True):
            if not job.summary_only:
                solution.write_vtu((folder / name).with_suffix(".vtu"))
            store(folder / name, solution)
            outcome = "converged" if solution.converged else "NOT CONVERGED"
            log.info("%s: %s after %d iterations", name, outcome, solution.iterations)


class ExportStep(Step):
    """Its manifest lists the exported files. It comes last, to stand only beside a whole set."""

    name, writes = "export", ("settings/exported.txt",)
    reads = ("exports", "mesh", "solver.outlet", "title")
    in_summary, with_design = False, True

    def after(self, case: Case) -> Sequence[Step]:
        return [DESIGN, MESH] if "openfoam" in _formats(case) else [DESIGN]

    def outputs(self, case: Case) -> list[str]:
        return [*self.writes, *(FILES[kind] for kind in _formats(case))]

    def written(self, folder: Folder) -> list[Path]:
        """Only the files that a run wrote, and last the manifest that says so."""
        listed = stored_bytes(manifest := folder.path / self.writes[0]).decode().split()
        return [*(folder.path / name for name in FILES.values() if name in listed), manifest]

    def needs(self, case: Case, machine: Machine, estimate: Estimate | None) -> Needs:
        return MESH.needs(case, machine, estimate)

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        costs = (_EXPORTS.get(kind, (0.3, 100 * cells(case))) for kind in _formats(case))
        seconds, disk = map(sum, zip((0.0, 0.0), *costs, strict=True))
        return Takes(seconds, disk, disk)

    def bulk(self, folder: Folder) -> list[Path]:
        """Nothing, since they were asked for by name."""
        return []

    def run(self, job: Job) -> None:
        case, folder, formats = job.case, job.folder.path, _formats(job.case)
        if formats:
            options, design = case[ExportsSection], stored_design(job.folder)
            request = Request(
                design,
                folder.name if case.title is None else case.title,
                options.unit,
                options.thickness,
                build.cfd_wall(case, design),
                build.mesh_sizes(case)[-1],
                folder / MESH.writes[0],
            )
            write_exports(request, formats, folder)
        write_text(folder / self.writes[0], "".join(f"{FILES[kind]}\n" for kind in formats))
        log.info("exported: %s", ", ".join(formats) or "nothing")


def _formats(case: Case) -> list[str]:
    exports = case.find(ExportsSection)
    return list(dict.fromkeys(exports.formats or ())) if exports else []


DESIGN, MESH, SOLVE, EXPORT = DesignStep(), MeshStep(), SolveStep(), ExportStep()

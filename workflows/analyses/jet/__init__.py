"""A large-eddy simulation of a jet: the nozzle's exhaust, or a plain one."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fvm import Solution
from postprocess.sections.jet import JetPart
from postprocess.sections.nozzle.comparison import one_dimensional_flow
from workflows.analyses.analysis import Analysis, Job, Step, log
from workflows.analyses.costs import Estimate, Machine, Needs, Takes
from workflows.analyses.jet.build import simulation
from workflows.analyses.jet.cost import jet_needs, plan_jet
from workflows.analyses.jet.keys import JetSection
from workflows.analyses.nozzle import build
from workflows.analyses.nozzle.keys import NozzleSection
from workflows.analyses.nozzle.steps import DESIGN, SOLVE, stored_wall
from workflows.case import Case
from workflows.case.section import under
from workflows.system import slurm
from workflows.system.first_use import announce_first_use
from workflows.system.folder import Folder


class JetStep(Step):
    """Its checkpoint is no output, since Snakemake deletes those when a job fails.

    A job that runs out of time fails, and its retry goes on from there. So does a longer averaging.
    """

    name, reads = "jet", ("gas", "ambient", "jet")
    writes = ("jet/result.h5", "jet/fields.h5", "jet/fields.xdmf")
    resources = ("mem_mb_per_cpu", "runtime", "tasks", "mpi")
    local, long = False, True

    def after(self, case: Case) -> Sequence[Step]:
        given = case[JetSection]
        return [] if given.plain else [SOLVE if given.inflow == "exit" else DESIGN]

    def settings(self, case: Case) -> dict[str, Any]:
        """Its checkpoint outlives the steps before it, so it is matched against theirs too."""
        sections = case.excerpt(self.reads)
        for step in self.ancestors(case):
            for name, keys in step.settings(case).items():
                sections[name] = sections.get(name, {}) | keys
        del sections["jet"]["checkpoint_interval"]
        return sections

    def rehearse(self, case: Case, machine: Machine) -> Estimate:
        """With one-dimensional flow, since there is no Euler solution yet."""
        announce_first_use()
        wall = leaving = None
        if not case[JetSection].plain:
            wall = (design := build.design(case)).wall
            leaving = one_dimensional_flow(design, np.array([wall.length]))
        with under("jet"):
            return plan_jet(simulation(case, wall, leaving), machine)

    def needs(self, case: Case, machine: Machine, estimate: Estimate | None) -> Needs:
        return jet_needs(estimate or Estimate(1, 1, 0, 0, ""), machine)

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        if estimate is None:
            return Takes(0.0, 0.0)
        return Takes(estimate.seconds * estimate.ranks * estimate.threads, estimate.disk)

    def bulk(self, folder: Folder) -> list[Path]:
        return [*self.written(folder), *folder.path.glob("jet/checkpoint*.h5")]

    def run(self, job: Job) -> None:
        from workflows.analyses.jet.identity import identified
        from workflows.analyses.jet.ranks import Order, run_jet

        given, folder, ranks = job.case[JetSection], job.folder, job.resources["tasks"]
        wall = None if given.plain else stored_wall(folder)
        solved = given.inflow == "exit"
        leaving = Solution.load(folder.path / SOLVE.writes[0]).exit_plane if solved else None
        minutes = job.resources["runtime"] if job.on_slurm else None
        jet, settings = simulation(job.case, wall, leaving), folder.settings(self.name)
        jet, identity = identified(jet, settings, folder.path / "jet")
        order = Order(
            jet,
            folder.path / "jet",
            threads=job.threads if job.on_slurm else max(1, job.threads // ranks),
            ranks=ranks,
            checkpoint_seconds=given.checkpoint_interval,
            identity=identity,
            deadline=slurm.seconds_to_work(minutes) + time.time(),
        )
        run_jet(order, job.resources["mpi"], job.progress)
        result = _stored(folder).jet
        ending = f"DIVERGED: {result.divergence}" if result.divergence else "done"
        log.info(
            "%d steps in %.0f s on %d rank(s): %s", result.steps, result.seconds, ranks, ending
        )


class JetAnalysis(Analysis):
    sections, steps, part = (JetSection,), (JetStep(),), JetPart

    def admit(self, case: Case) -> None:
        if given := case.find(JetSection):
            given.inflow = given.inflow or ("exit" if case.find(NozzleSection) else "round")

    def needs_chamber(self, case: Case) -> bool:
        return not case[JetSection].plain

    def resolve(self, case: Case, folder: Path) -> None:
        nozzle = case.find(NozzleSection)
        round_nozzle = nozzle is not None and nozzle.geometry == "axisymmetric"
        with under("jet"):
            case[JetSection].resolve(case.ambient_pressure, round_nozzle=round_nozzle)

    def load(self, case: Case, folder: Folder) -> JetPart:
        return _stored(folder)


def _stored(folder: Folder) -> JetPart:
    from les import JetResult

    return JetPart(JetResult.load(folder.path / JetStep.writes[0]))

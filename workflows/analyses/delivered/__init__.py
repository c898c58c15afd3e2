"""What the engine delivers, after its chemistry, its boundary layer and its injector."""

from collections.abc import Sequence
from pathlib import Path

from gasdynamics.storage import load_record, save_record
from moc.delivered import Delivery
from postprocess.sections.delivered import DeliveredPart
from workflows.analyses.analysis import Analysis, Job, Step, log
from workflows.analyses.costs import Estimate, Machine, Takes
from workflows.analyses.delivered.keys import SECTIONS, DeliveredSection, chain, options_of
from workflows.analyses.delivered.wall import (
    TransportSection,
    WallSection,
    admit_wall,
    resolve_wall,
)
from workflows.analyses.nozzle import require_nozzle
from workflows.analyses.nozzle.steps import DESIGN, stored_design
from workflows.case import Case
from workflows.system.folder import Folder


class DeliveredStep(Step):
    name, reads, writes = "delivered", SECTIONS, ("delivered.h5",)
    with_design = True

    def after(self, case: Case) -> Sequence[Step]:
        return [DESIGN]

    def rehearse(self, case: Case, machine: Machine) -> None:
        chain(case)

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        return Takes(0.4, 70e3)

    def run(self, job: Job) -> None:
        design, delivery = chain(job.case, stored_design(job.folder))
        save_record(job.folder.path / self.writes[0], delivery)
        for name, stage in delivery.stages(design).items():
            log.info("%s: %.6g s", name, stage.specific_impulse)


class DeliveredAnalysis(Analysis):
    sections = (DeliveredSection, WallSection, TransportSection)
    steps, part = (DeliveredStep(),), DeliveredPart

    def admit(self, case: Case) -> None:
        require_nozzle(case, DeliveredSection)
        admit_wall(case)

    def resolve(self, case: Case, folder: Path) -> None:
        resolve_wall(case, folder)
        options_of(case)

    def load(self, case: Case, folder: Folder) -> DeliveredPart:
        return _part(case, load_record(folder.path / DeliveredStep.writes[0], Delivery))

    def designed(self, case: Case) -> DeliveredPart:
        return _part(case, chain(case)[1])


def _part(case: Case, delivery: Delivery) -> DeliveredPart:
    wall = case.find(WallSection)
    temperature = wall.temperature if wall else None
    return DeliveredPart(
        delivery,
        burnt=case.products() is not None,
        cooled=temperature is not None,
        tabled=(temperature.x[0], temperature.x[-1]) if temperature and temperature.x else None,
        efficiency_given=case[DeliveredSection].cstar_efficiency is not None,
    )

"""A nozzle's design without its CFD, which needs no Snakemake."""

from pathlib import Path

from gasdynamics import InputError
from postprocess.report.summary import write_json
from postprocess.sections.nozzle import NozzlePart
from workflows.analyses.analysis import Job
from workflows.analyses.nozzle import build, nozzle_part
from workflows.analyses.nozzle.keys import NozzleSection
from workflows.analyses.nozzle.steps import DESIGN, EXPORT
from workflows.case import Case
from workflows.intake.case_file import check_case
from workflows.intake.source import Source
from workflows.state.graph import summary_of
from workflows.state.staleness import has_done, update_settings
from workflows.state.work import reusable_outputs
from workflows.sweeps.members import split
from workflows.system.folder import Folder, locked


def designed(source: Source, folder: Folder | None = None) -> tuple[Case, NozzlePart]:
    """Nothing is written. The case may not read a result in `folder`."""
    with source.blamed():
        data, swept = split(source.read())
        if swept is not None:
            raise InputError("sweep", "has many nozzles, and design makes one: use run")
        case = check_case(data, source.path.parent, reusable_outputs(folder) if folder else ())
        if not case.find(NozzleSection):
            raise InputError("nozzle", "is missing, so there is nothing to design: use run")
        return case, nozzle_part(case, build.design(case))


def design_into(source: Source, directory: Path) -> Folder:
    """Results of a full run of the same case are left as they are."""
    folder = Folder(directory / source.name)
    case, part = designed(source, folder)
    with locked([folder]):
        update_settings(folder, case)
        for step in (DESIGN, EXPORT):
            if not has_done(folder, step, case):
                step.run(Job(case, folder))
        if not folder.summary.exists():
            write_json(folder.summary, summary_of(case, [part]))
    return folder

# `snakemake --cores 2` runs the default case into results/. For another: --config case=FILE
from pathlib import Path
from tempfile import TemporaryDirectory

from gasdynamics import InputError
from workflows import plan
from workflows.running.loading import load_work
from workflows.analyses.costs import Machine

RESULTS = Path(config.get("results", "results")).absolute()
MACHINE = Machine(workflow.resource_settings.cores or 1)
WORK = load_work([config.get("case", "rao-1958")], RESULTS, MACHINE)
SCRATCH = TemporaryDirectory()
DRY_RUN = workflow.output_settings.dryrun
if WORK.sweeps:
    raise InputError("sweep", "needs the command throatline run")
# Every job reads this file again, and must not clear away what another is writing.
if workflow.is_main_process and not DRY_RUN:
    plan.store_settings(WORK, WORK.cases, RESULTS)
config.update(plan.config(WORK, WORK.cases, RESULTS, MACHINE, Path(SCRATCH.name), dry_run=DRY_RUN))


workdir: RESULTS


include: "workflows/rules/common.smk"
include: "workflows/rules/nozzle.smk"
include: "workflows/rules/off_design.smk"
include: "workflows/rules/jet.smk"
include: "workflows/rules/report.smk"
include: "workflows/rules/sweep.smk"


rule all:
    default_target: True
    input:
        targets(),

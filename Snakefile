# `snakemake --cores 2` runs the default case into results/. For another: --config case=FILE
from pathlib import Path
from tempfile import TemporaryDirectory

from workflows.intake import load_cases
from workflows.launch import store_settings, workflow_config

RESULTS = Path(config.get("results", "results")).absolute()
CASES = load_cases([config.get("case", "rao-1958")], RESULTS)
SCRATCH = TemporaryDirectory()
DRY_RUN = workflow.output_settings.dryrun
# Every job reads this file again, and must not clear away what another is writing.
if workflow.is_main_process and not DRY_RUN:
    store_settings(CASES, RESULTS)
config.update(workflow_config(CASES, RESULTS, Path(SCRATCH.name) if DRY_RUN else None))


workdir: RESULTS


include: "workflows/rules/common.smk"
include: "workflows/rules/nozzle.smk"
include: "workflows/rules/off_design.smk"
include: "workflows/rules/report.smk"


rule all:
    default_target: True
    input:
        reports(),

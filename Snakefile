# `snakemake --cores 2` runs the default case into results/. For another: --config case=FILE
from pathlib import Path
from tempfile import TemporaryDirectory

from workflows.intake import load_cases
from workflows.launch import prepare

RESULTS = Path(config.get("results", "results")).absolute()
CASES = load_cases([config.get("case", "rao-1958")], RESULTS)
SCRATCH = TemporaryDirectory()
DRY_RUN = workflow.output_settings.dryrun
config.update(prepare(CASES, RESULTS, Path(SCRATCH.name) if DRY_RUN else None))


workdir: RESULTS


include: "workflows/rules/common.smk"
include: "workflows/rules/nozzle.smk"
include: "workflows/rules/off_design.smk"
include: "workflows/rules/report.smk"


rule all:
    default_target: True
    input:
        reports(),

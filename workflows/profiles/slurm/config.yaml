# What `--profile slurm` gives Snakemake. Each job's threads, memory and time come from its case.
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 30  # for a shared file system to show a job's outputs
slurm-init-seconds-before-status-checks: 10
slurm-pass-command-as-script: true  # or a shell would expand what is in a case's name

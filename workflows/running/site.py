"""Where Snakemake's options send the jobs, and what those need there."""

import os
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path


def site_of(options: Sequence[str]) -> tuple[Sequence[str], int, bool]:
    """The options with our profile found, the cores here, and whether jobs go to SLURM."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if len(options) == 2 and options[0] == "--cores":  # as usual, and quick to tell
        return options, (usable or 1) if options[1] == "all" else int(options[1]), False
    from workflows.system.slurm import with_bundled_profile

    options = with_bundled_profile(options)
    parsed = import_module("snakemake.cli").parse_args(list(options))[1]
    cores = parsed.cores if isinstance(parsed.cores, int) else usable or 1
    return options, cores, parsed.executor == "slurm" or "--executor=slurm" in options


def for_cluster_jobs(scratch: Path) -> dict[str, str]:
    """A compute node may lack the home that the login node has."""
    from workflows.system.home import caches_in
    from workflows.system.slurm import keeping_configuration

    return caches_in(scratch / "cache") | keeping_configuration(scratch / "bin")

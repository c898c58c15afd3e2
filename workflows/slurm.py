"""What Throatline asks of SLURM itself. Submitting is left to Snakemake's plugin."""

import math
import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from gasdynamics import InputError

_SPARE_SHARE, _SPARE_SECONDS = 0.03, 20  # of a job's time, kept for its last checkpoint


def _ask(*command: str) -> str | None:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.strip()


def seconds_to_work() -> float:
    """Until this job should stop for its last checkpoint. Infinite outside a job with a limit."""
    job = os.environ.get("SLURM_JOB_ID")
    left = job and _ask("squeue", "--noheader", "--jobs", job, "--format", "%L")
    match = re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)", left or "")
    if not match:
        return math.inf
    parts = zip(match.groups(), (86400, 3600, 60, 1), strict=True)
    seconds = sum(int(count or 0) * unit for count, unit in parts)
    spare = os.environ.get("THROATLINE_SPARE_SECONDS") or _SPARE_SHARE * seconds + _SPARE_SECONDS
    return seconds - float(spare)


def with_bundled_profile(options: Sequence[str]) -> list[str]:
    """`--profile slurm` is ours, unless the user has a Snakemake profile of that name."""
    options = list(options)
    at = options.index("--profile") + 1 if "--profile" in options[:-1] else None
    if at is None or options[at] != "slurm":
        return options
    from platformdirs import site_config_path, user_config_path

    homes = Path(), user_config_path("snakemake"), site_config_path("snakemake")
    if any(any((home / "slurm").glob("*.yaml")) for home in homes):
        return options
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError("--profile slurm", 'needs the slurm extra: pip install ".[slurm]"')
    if not shutil.which("sbatch"):
        raise InputError("--profile slurm", "finds no sbatch here: run it on the login node")
    options[at] = str(files("workflows") / "profiles" / "slurm")
    # Without accounting, the plugin would wait for ever for sacct to know its jobs.
    accounting = _ask("sacct", "--noheader", "--starttime", "now") is not None
    return options if accounting else ["--slurm-status-command", "squeue", *options]

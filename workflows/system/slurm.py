"""What Throatline asks of SLURM itself. Submitting is left to Snakemake's plugin."""

import logging
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from gasdynamics import InputError

_SPARE_SHARE, _SPARE_SECONDS = 0.03, 20  # of a job's time, kept for its last checkpoint
_SQUEUE_TRIES = 3  # a busy controller drops requests
_COMMANDS = "sacct", "sacctmgr", "sbatch", "scancel", "scontrol", "sinfo", "squeue", "srun"
_WRAPPER = """\
#!/bin/sh
if [ -z "$SLURM_CONF" ] && [ -r {file} ]; then export SLURM_CONF={file}; fi
exec "$(PATH={path} command -v {command})" "$@"
"""

log = logging.getLogger("throatline")


class _NoAnswerError(Exception):
    """Says why."""


def _ask(*command: str) -> str:
    try:
        done = subprocess.run(command, capture_output=True, errors="replace", timeout=60)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise _NoAnswerError(error) from None
    if done.returncode:
        raise _NoAnswerError(" ".join(done.stderr.split()) or f"status {done.returncode}")
    return done.stdout.strip()


def seconds_to_work(requested_minutes: float | None = None) -> float:
    """Until this job should stop for its last checkpoint. Infinite outside a job with a limit."""
    job = os.environ.get("SLURM_JOB_ID")
    seconds = _seconds_left(job, requested_minutes) if job else math.inf
    if math.isinf(seconds):
        return seconds
    spare = os.environ.get("THROATLINE_SPARE_SECONDS") or _SPARE_SHARE * seconds + _SPARE_SECONDS
    return seconds - float(spare)


def _seconds_left(job: str, requested_minutes: float | None) -> float:
    for pause in range(_SQUEUE_TRIES):
        time.sleep(pause)
        try:
            return _seconds(_ask("squeue", "--noheader", "--jobs", job, "--format", "%L"))
        except _NoAnswerError as error:
            cause = str(error)
    if (end := os.environ.get("SLURM_JOB_END_TIME", "")).isdecimal():
        seconds, instead = int(end) - time.time(), "goes by SLURM_JOB_END_TIME"
    elif requested_minutes:
        seconds, instead = 60 * requested_minutes, f"goes by the {requested_minutes} min asked for"
    else:
        seconds, instead = math.inf, "may be killed, and lose its work since the last checkpoint"
    warning = f"WARNING: squeue did not give this job's time limit ({cause}), so the jet {instead}"
    log.info(warning)
    print(warning, file=sys.stderr, flush=True)
    return seconds


def _seconds(left: str) -> float:
    if left == "UNLIMITED":
        return math.inf
    if not (match := re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)", left)):
        raise _NoAnswerError(f"it said {left!r}")
    parts = zip(match.groups(), (86400, 3600, 60, 1), strict=True)
    return sum(int(count or 0) * unit for count, unit in parts)


def keeping_configuration(folder: Path) -> dict[str, str]:
    """The environment in which SLURM's commands still see SLURM_CONF, if the site sets it.

    Snakemake's plugins delete it, even before their own srun. So wrappers in `folder` put it back.
    """
    file, path = os.environ.get("SLURM_CONF"), os.environ.get("PATH", os.defpath)
    if not file:
        return {}
    if os.pathsep in str(folder):
        raise InputError("--output", "cannot have a colon in its path where SLURM_CONF is set")
    folder.mkdir()
    quoted = {"file": shlex.quote(str(Path(file).absolute())), "path": shlex.quote(path)}
    for command in filter(shutil.which, _COMMANDS):
        (folder / command).write_bytes(os.fsencode(_WRAPPER.format(command=command, **quoted)))
        (folder / command).chmod(0o755)
    return {"PATH": f"{folder}{os.pathsep}{path}"}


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
    try:
        _ask("sacct", "--noheader", "--starttime", "now")
    except _NoAnswerError:  # without accounting, the plugin would wait for ever for sacct
        return ["--slurm-status-command", "squeue", *options]
    return options

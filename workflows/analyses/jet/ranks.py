"""The jet's step: in this process, or as MPI ranks that each run this module."""

import ctypes
import json
import logging
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import les
from fvm import Solution
from gasdynamics import Wall
from gasdynamics.storage import load_record
from workflows import jet, slurm
from workflows.system.folder import Folder
from workflows.system.progress import jet_bar
from workflows.system.provenance import case_hash

_TAG = "throatline:"  # starts the lines that rank 0 sends to the step
_SET_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG

log = logging.getLogger("throatline")


def run_jet(
    folder: Folder,
    threads: int,
    ranks: int = 1,
    launcher: str = "mpiexec",
    minutes: float | None = None,
) -> None:
    """`threads` is for each rank. A SLURM job, which asked for `minutes`, stops before its end."""
    deadline = slurm.seconds_to_work(minutes) + time.time()
    with jet_bar(folder.path.name) as progress:
        if ranks == 1:
            _simulate(folder, threads, deadline, progress)
        else:
            _launch(
                [str(folder.path), threads, ranks, deadline], ranks, threads, launcher, progress
            )
    result = les.JetResult.load(folder.jet_result)
    ending = f"DIVERGED: {result.divergence}" if result.divergence else "done"
    log.info("%d steps in %.0f s on %d rank(s): %s", result.steps, result.seconds, ranks, ending)


def _simulate(
    folder: Folder,
    threads: int,
    deadline: float,
    progress: Callable[[int, float], None] | None,
    communicator: Any = None,
) -> None:
    case = folder.settings("jet")
    inflow = case["jet"]["inflow"]
    wall = None if inflow in jet.PLAIN_INFLOWS else load_record(folder.design, Wall, "wall")
    leaving = Solution.load(folder.path / "field.h5").exit_plane if inflow == "exit" else None
    les.simulate(
        jet.simulation(case, wall, leaving),
        folder.jet,
        threads=threads,
        communicator=communicator,
        checkpoint_seconds=folder.settings("compare")["jet"]["checkpoint_interval"],
        identity=case_hash(case),  # not the program's version, so that an upgrade can resume
        progress=progress,
        stop=lambda: time.time() > deadline,
    )


def _launch(
    arguments: list[Any],
    ranks: int,
    threads: int,
    launcher: str,
    progress: Callable[[int, float], None],
) -> None:
    program, *options = shlex.split(launcher, posix=os.name != "nt")
    beside = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    # Through mpi4py, so that an exception in one rank ends them all.
    rank = [sys.executable, "-m", "mpi4py", "-m", __name__, json.dumps(arguments)]
    stopped, last = "", ""
    with subprocess.Popen(
        [shutil.which(program, path=beside) or program, *options, "-n", str(ranks), *rank],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        env={**os.environ, "SRUN_CPUS_PER_TASK": str(threads)},
        preexec_fn=_ending_with_parent(),
    ) as process:
        for line in process.stdout or ():
            kind, *values = json.loads(line[len(_TAG) :]) if line.startswith(_TAG) else ("", line)
            if kind == "progress":
                progress(*values)
            else:
                log.info("%s", values[0].rstrip())
                stopped = values[0] if kind == "stopped" else stopped
                last = values[0].strip() if "Error" in values[0] else last
    if stopped:
        raise les.StoppedError(stopped)
    if process.returncode:
        raise RuntimeError(f"{program} ended with status {process.returncode}. {last}")


def _ending_with_parent() -> Callable[[], Any] | None:
    """So that no rank goes on writing after the run is killed."""
    if sys.platform != "linux":
        return None
    control = ctypes.CDLL(None).prctl
    return lambda: control(_SET_DEATH_SIGNAL, signal.SIGKILL)


def _tell(*message: Any) -> None:
    print(_TAG + json.dumps(message), flush=True)


class _Relay(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _tell("log", record.getMessage())


def _be_a_rank(path: str, threads: int, ranks: int, deadline: float) -> None:
    from mpi4py.MPI import COMM_WORLD as world

    if world.size != ranks:
        raise RuntimeError(
            f"{ranks} MPI ranks were asked for, but this one sees {world.size}: the launcher does "
            "not suit the MPI library (see docs/clusters.md)"
        )
    progress = None
    if world.rank == 0:
        log.addHandler(_Relay())
        log.setLevel(logging.INFO)

        def progress(step: int, done: float) -> None:
            _tell("progress", step, done)

    try:
        _simulate(Folder(Path(path)), threads, deadline, progress, world)
    except les.StoppedError as error:
        if world.rank == 0:
            _tell("stopped", str(error))


if __name__ == "__main__":
    _be_a_rank(*json.loads(sys.argv[1]))

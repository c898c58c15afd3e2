"""Running a jet: in this process, or as MPI ranks that each run this module."""

import ctypes
import json
import logging
import os
import pickle
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import les
from gasdynamics.storage import PARTIAL
from workflows.system.progress import spoken

_TAG = "throatline:"  # starts the lines that rank 0 sends to the step
_RANK = f"import sys, {__name__} as ranks; ranks.be_a_rank(sys.argv[1])"
_SET_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG

log = logging.getLogger("throatline")


@dataclass(frozen=True)
class Order:
    """`threads` is for each rank. At the `deadline` the jet stops at a checkpoint."""

    jet: les.Jet
    folder: Path
    threads: int
    ranks: int
    checkpoint_seconds: float
    identity: str
    deadline: float


def run_jet(order: Order, launcher: str, tell: Callable[[str, float], None]) -> None:
    first: tuple[float, float] | None = None

    def progress(step: int, done: float) -> None:
        nonlocal first
        now = time.monotonic()
        first = first or (now, done)
        if done > first[1]:
            left = (now - first[0]) * (1 - done) / (done - first[1])
            tell(f"{done:.0%}, step {step}, {spoken(left)} left", done)

    if order.ranks == 1:
        _simulate(order, progress)
        return
    order.folder.mkdir(exist_ok=True)
    file = order.folder / f"{PARTIAL}order"  # where the ranks on other nodes can read it
    file.write_bytes(pickle.dumps(order))
    try:
        _launch(file, order.ranks, order.threads, launcher or "mpiexec", progress)
    finally:
        file.unlink(missing_ok=True)


def _simulate(
    order: Order, progress: Callable[[int, float], None] | None, communicator: Any = None
) -> None:
    les.simulate(
        order.jet,
        order.folder,
        threads=order.threads,
        communicator=communicator,
        checkpoint_seconds=order.checkpoint_seconds,
        identity=order.identity,
        progress=progress,
        stop=lambda: time.time() > order.deadline,
    )


def _launch(
    order: Path, ranks: int, threads: int, launcher: str, progress: Callable[[int, float], None]
) -> None:
    program, *options = shlex.split(launcher, posix=os.name != "nt")
    beside = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    # Through mpi4py, so that an exception in one rank ends them all.
    rank = [sys.executable, "-m", "mpi4py", "-c", _RANK, str(order)]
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


def be_a_rank(path: str) -> None:
    from mpi4py.MPI import COMM_WORLD as world

    order: Order = pickle.loads(Path(path).read_bytes())
    if world.size != (ranks := order.ranks):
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
        _simulate(order, progress, world)
    except les.StoppedError as error:
        if world.rank == 0:
            _tell("stopped", str(error))

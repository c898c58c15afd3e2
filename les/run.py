"""A whole run: resume, step, checkpoint, and write the results."""

import hashlib
import logging
import sys
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics.storage import save_record
from les.cost import estimate, require_memory
from les.files import checkpoint_identity, load_checkpoint, save_checkpoint, write_fields
from les.jet import Jet
from les.recorder import Recorder
from les.result import JetResult, reduce
from les.solver import Flow
from les.team import Team

CHECKPOINT, RESULT, FIELDS = "checkpoint.h5", "result.h5", "fields.h5"
_COLLAPSE = 0.005  # of the expected step: a run that needs less would never end

log = logging.getLogger("throatline.les")


class StoppedError(Exception):
    """The run was asked to stop, and has left a checkpoint."""


def simulate(
    jet: Jet,
    folder: str | Path,
    *,
    threads: int = 1,
    communicator: Any = None,
    checkpoint_seconds: float = 60.0,
    identity: str | None = None,
    progress: Callable[[int, float], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> JetResult:
    """Run the jet into `folder`: result.h5, fields.h5 and fields.xdmf.

    It goes on from the folder's checkpoint if that has the same `identity`, by default a hash of
    `jet`. The result is the same whatever the threads, the ranks of mpi4py's `communicator` and the
    interruptions. `progress` is given the step and the share done. When `stop` returns True on any
    rank, the run checkpoints and raises StoppedError. A run that diverges returns a result that
    says so, and leaves its last good state in the checkpoint and the fields.
    """
    folder, team, identity = Path(folder), Team(threads, communicator), identity or _digest(jet)
    cost = estimate(jet, threads, team.size)
    require_memory(cost.memory)
    flow, checkpoint = Flow(jet.domain(), jet.scheme, team), folder / CHECKPOINT
    recorder = Recorder(jet, flow)
    if team.everyone(team.rank == 0 and _resumable(checkpoint, identity))[0]:
        earlier = load_checkpoint(checkpoint, recorder)
        log.info("resumed at step %d, %.0f %% done", flow.steps, 100 * flow.time / jet.duration)
    else:
        earlier = 0.0
        recorder.record()
    saved = clock = time.monotonic()
    fault, first_step = None, flow.steps
    while flow.time < jet.duration and not fault:
        fault = flow.advance(jet.duration, _COLLAPSE * jet.duration / cost.steps)
        if not fault:
            recorder.record()
        if flow.steps == first_step + 1:
            saved = clock = time.monotonic()  # the first step also loads or compiles the kernels
        if progress:
            progress(flow.steps, flow.time / jet.duration)
        votes = time.monotonic() - saved > checkpoint_seconds, bool(stop and stop())
        due, stopping = np.any(team.everyone(votes), axis=0)
        if due or stopping or fault:
            save_checkpoint(checkpoint, recorder, identity, earlier + time.monotonic() - clock)
            log.info(
                "checkpoint at step %d, %.0f %% done", flow.steps, 100 * flow.time / jet.duration
            )
            saved = time.monotonic()
        if stopping and not fault and flow.time < jet.duration:
            team.everyone(None)  # until rank 0 has closed the file
            raise StoppedError(f"stopped at a checkpoint, {flow.time / jet.duration:.0%} done")
    result = reduce(recorder, fault, earlier + time.monotonic() - clock)
    write_fields(folder / FIELDS, recorder)
    if team.rank == 0:
        save_record(folder / RESULT, result)
        if not fault:
            checkpoint.unlink(missing_ok=True)
    team.everyone(None)
    return result


def _resumable(checkpoint: Path, identity: str) -> bool:
    if not checkpoint.exists():
        return False
    if checkpoint_identity(checkpoint) == identity:
        return True
    kept = checkpoint.replace(checkpoint.with_stem("checkpoint-of-another-case"))
    log.warning("the checkpoint is of other settings, and is kept as %s", kept.name)
    return False


def _digest(jet: Jet) -> str:
    with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
        return hashlib.sha256(repr(asdict(jet)).encode()).hexdigest()

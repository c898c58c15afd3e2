"""What a Snakemake rule calls. It imports no analysis, since the work may be a worker's."""

import json
from collections.abc import Iterable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path
from typing import Any

from gasdynamics.storage import FORMAT_VERSION, write_text
from workflows.running import workers
from workflows.system.folder import Failure, Folder


class StepError(Exception):
    """A step broke. The message gives the cause, and the log has the traceback."""


def run_step(rule: str, place: str, **granted: Any) -> None:
    """`place` is the case's folder within the results directory, and `granted` goes to its Job."""
    folder = Folder(Path(place).absolute())
    sweep = Folder(folder.path.parents[1]) if "/" in place else None
    if (folder.read_failure() or {}).get("step") == rule:
        folder.failure.unlink(missing_ok=True)
    try:
        failure = workers.call(_perform, rule, folder, sweep, granted)
    except BrokenProcessPool:
        failure = {"reason": f"{rule} was killed, perhaps for want of memory", "bad_input": False}
    if failure:
        record = {"format_version": FORMAT_VERSION, "step": rule, **failure}
        with suppress(OSError):  # the disk may be full
            write_text(folder.failure, json.dumps(record))
        raise StepError(failure["reason"])


def run_member(place: str, summary_only: bool) -> None:
    """A member that breaks is a row of the sweep's table, and stops no other."""
    with suppress(StepError):
        run_step("member", place, summary_only=summary_only)


def gather_the_rest(sweeps: Iterable[str]) -> None:
    """For sweeps whose own job could not start, because one of a member's was lost."""
    for name in sweeps:
        if not Folder(Path(name)).report.exists():
            with suppress(StepError):
                run_step("sweep", name)


def _perform(*arguments: Any) -> Failure | None:
    from workflows.running.performing import perform

    return perform(*arguments)

"""A step's work, with its log, in whichever process the job has."""

import logging
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gasdynamics import InputError
from gasdynamics.locks import lock
from gasdynamics.storage import InUseError, atomic, write_text
from workflows.analyses.analysis import Job, Step, log
from workflows.state.graph import REPORT, STEPS, steps_of, stored_case
from workflows.state.staleness import fingerprint, has_done, prune
from workflows.sweeps.results import SWEEP, write_sweep
from workflows.system.folder import Failure, Folder
from workflows.system.progress import reporting
from workflows.system.records import remembering

_PRUNE = "prune"

log.propagate = False
log.setLevel(logging.INFO)


def perform(
    rule: str, folder: Folder, sweep: Folder | None, granted: Mapping[str, Any]
) -> Failure | None:
    """The rule "member" is all the steps that are left. Only a member has a `sweep`."""
    names = [rule]
    if rule == "member":
        case = stored_case(folder)
        names = [step.name for step in steps_of(case) if not has_done(folder, step, case)]
        names.append(_PRUNE if granted["summary_only"] else REPORT.name)
    for name in names:
        try:
            with _logged(name, folder), reporting(folder.progress_file(name)) as progress:
                if name == SWEEP:
                    write_sweep(folder)
                    log.info("gathered into %s", folder.sweep_table.name)
                elif name == _PRUNE:
                    prune(folder, stored_case(folder))
                    log.info("kept the summary alone")
                else:
                    job = Job(
                        stored_case(folder), folder, progress=progress, sweep=sweep, **granted
                    )
                    with remembering():
                        _run(STEPS[name], job)
        except InputError as error:
            return {"reason": str(error), "bad_input": True}
        except InUseError as error:
            return {"reason": str(error), "bad_input": False}
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            if isinstance(error, OSError) and error.errno and not error.filename:
                cause = os.strerror(error.errno)  # HDF5's own words run to several lines
            return {"reason": f"{name} failed: {cause}", "bad_input": False}
    return None


@contextmanager
def _logged(step: str, folder: Folder) -> Iterator[None]:
    log_file = folder.path / "logs" / f"{step}.log"
    log_file.parent.mkdir(exist_ok=True)
    handler = logging.FileHandler(log_file, mode="w", encoding="utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log.addHandler(handler)
    try:
        with folder.step_lock(step):
            yield
    except Exception:
        log.exception("%s failed", step)
        raise
    finally:
        log.removeHandler(handler)
        handler.close()


def _run(step: Step, job: Job) -> None:
    if job.sweep is None or job.summary_only or not step.shareable:
        step.run(job)
        return
    # Members wait here for one another, and the first leaves word of where its work is.
    word = job.sweep.path / "shared" / f"{step.name}-{fingerprint(job.folder, step, job.case)}"
    with lock(word.with_suffix(".lock")):
        if source := _copy_from_member(word, step, job):
            log.info("the same as in %s, and copied from there", source)
        else:
            step.run(job)
            write_text(word, job.folder.path.name)


def _copy_from_member(word: Path, step: Step, job: Job) -> str | None:
    """The member that has done this very step, if it still has the outputs."""
    if not word.exists():
        return None
    case, folder = job.case, job.folder
    other = Folder(folder.path.with_name(word.read_text(encoding="utf-8")))
    same = fingerprint(other, step, case) == fingerprint(folder, step, case)
    if other == folder or not (same and has_done(other, step, case)):
        return None
    for name in step.outputs(case):
        with atomic(folder.path / name) as scratch:
            shutil.copyfile(other.path / name, scratch)
    return other.path.name

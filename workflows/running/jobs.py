"""What a Snakemake rule calls: one step with its log, or all the steps of a sweep's member."""

import json
import logging
import os
import shutil
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path
from typing import Any

from gasdynamics import InputError
from gasdynamics.locks import lock
from gasdynamics.storage import FORMAT_VERSION, InUseError, atomic, write_text
from workflows import workers
from workflows.system.folder import Folder
from workflows.running.graph import steps_of

Failure = dict[str, Any]


class StepError(Exception):
    """A step broke. The message gives the cause, and the log has the traceback."""


def run_step(step: str, case: str, threads: int = 1, **options: Any) -> None:
    """`case` is its folder within the results directory. The step "member" is all that are left."""
    folder = Folder(Path(case).absolute())
    shared = folder.path.parents[1] / "shared" if "/" in case else None
    if (read_failure(folder) or {}).get("step") == step:
        folder.failure.unlink(missing_ok=True)
    try:
        failure = workers.call(_perform, step, folder, shared, threads, options)
    except BrokenProcessPool:
        failure = {"reason": f"{step} was killed, perhaps for want of memory", "bad_input": False}
    if failure:
        record = {"format_version": FORMAT_VERSION, "step": step, **failure}
        with suppress(OSError):  # the disk may be full
            write_text(folder.failure, json.dumps(record))
        raise StepError(failure["reason"])


def read_failure(folder: Folder) -> Failure | None:
    """Its `reason`, and whether it was `bad_input`, which would only fail again."""
    path = folder.failure
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else None


def _perform(
    step: str, folder: Folder, shared: Path | None, threads: int, options: dict[str, Any]
) -> Failure | None:
    names = [step]
    if step == "member":
        case = folder.settings("compare")
        names = [*(name for name in steps_of(case) if not folder.has_done(name, case)), "report"]
    for name in names:
        try:
            _logged(name, folder, shared, threads, options)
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


def _logged(
    step: str, folder: Folder, shared: Path | None, threads: int, options: dict[str, Any]
) -> None:
    from workflows import steps

    log_file = folder.path / "logs" / f"{step}.log"
    log_file.parent.mkdir(exist_ok=True)
    handler = logging.FileHandler(log_file, mode="w", encoding="utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    steps.log.addHandler(handler)
    try:
        with folder.step_lock(step):
            if shared is None or step in ("compare", "report"):
                getattr(steps, step)(folder, threads, **options)
                return
            # Members wait here for one another, and the first leaves word of where its work is.
            case = folder.settings("compare")
            word = shared / f"{step}-{folder.fingerprint(step, case)}"
            with lock(word.with_suffix(".lock")):
                if source := _copy_from_member(word, step, folder, case):
                    steps.log.info("the same as in %s, and copied from there", source)
                else:
                    getattr(steps, step)(folder, threads, **options)
                    write_text(word, folder.path.name)
    except Exception:
        steps.log.exception("%s failed", step)
        raise
    finally:
        steps.log.removeHandler(handler)
        handler.close()


def _copy_from_member(word: Path, step: str, folder: Folder, case: dict[str, Any]) -> str | None:
    """The member that has done this very step, if it still has the outputs."""
    if not word.exists():
        return None
    other = Folder(folder.path.with_name(word.read_text(encoding="utf-8")))
    same = other.fingerprint(step, case) == folder.fingerprint(step, case)
    if other == folder or not (same and other.has_done(step, case)):
        return None
    for source, target in zip(other.outputs(case)[step], folder.outputs(case)[step], strict=True):
        with atomic(target) as scratch:
            shutil.copyfile(source, scratch)
    return other.path.name

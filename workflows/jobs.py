"""What a Snakemake rule calls: one step, with its log."""

import logging
from pathlib import Path

from workflows import workers


class StepError(Exception):
    """A step broke. The message gives the cause, and the log has the traceback."""


def run_step(step: str, log_file: str, threads: int = 1) -> None:
    """The log lies in the `logs` folder of the case."""
    failure = workers.call(_logged, step, Path(log_file).absolute(), threads)
    if failure:
        raise StepError(f"{step} failed: {failure}")


def _logged(step: str, log_file: Path, threads: int) -> str | None:
    from workflows import steps
    from workflows.folder import Folder

    handler = logging.FileHandler(log_file, mode="w", encoding="utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    steps.log.addHandler(handler)
    steps.log.setLevel(logging.INFO)
    try:
        getattr(steps, step)(Folder(log_file.parents[1]), threads)
    except Exception as error:
        steps.log.exception("%s failed", step)
        return f"{type(error).__name__}: {error}"
    finally:
        steps.log.removeHandler(handler)
        handler.close()
    return None

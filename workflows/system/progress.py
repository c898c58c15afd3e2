"""How far a step has got. It goes through a file, which also serves MPI ranks and cluster jobs."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_INTERVAL = 0.2  # seconds


@contextmanager
def reporting(file: Path) -> Iterator[Callable[[str, float], None]]:
    """Gives a function that takes a few words and the share that is done."""
    due = time.monotonic() + _INTERVAL

    def report(words: str, share: float) -> None:
        nonlocal due
        if (now := time.monotonic()) > due:
            due = now + _INTERVAL
            with suppress(OSError):  # it is only for show
                file.write_text(json.dumps([words, share]), encoding="utf-8")

    try:
        yield report
    finally:
        with suppress(OSError):
            file.unlink()


def reported(file: Path) -> tuple[str, float] | None:
    """None if the step has said nothing, or is saying it just now."""
    try:
        words, share = json.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return words, share


def spoken(seconds: float) -> str:
    for unit, size, most in (("s", 1, 100), ("min", 60, 100)):
        if seconds < most * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds / 3600:.1f} h"

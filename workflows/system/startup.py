"""Settings for a process of our own, made before it imports anything large."""

import atexit
import gc
import io
import os
import sys


def start_quickly() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our own threads have the cores
    # The libraries make a million objects that all live to the end: searching them is wasted time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def print_any_name() -> None:
    """What the console's code page lacks comes out as an escape, as it does on standard error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")

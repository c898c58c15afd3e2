"""Settings for a process of our own, made before it imports anything large."""

import atexit
import gc
import os


def start_quickly() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our own threads have the cores
    # The libraries make a million objects that all live to the end: searching them is wasted time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)

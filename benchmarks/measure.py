"""Timing a call or a whole command, and printing the result."""

import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

THROATLINE = sys.executable, "-m", "throatline"


def best_seconds(call: Callable[[], object], repeat: int = 7, number: int = 1) -> float:
    call()  # loads the compiled code
    return min(timeit.repeat(call, repeat=repeat, number=number)) / number


def command(*arguments: str | Path, env: Mapping[str, str] | None = None) -> tuple[float, float]:
    """Seconds and peak bytes of a `throatline` command, its worker processes included."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [*THROATLINE, *map(str, arguments)],
        env={**os.environ, **(env or {})},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.NoSuchProcess:
            pass
        time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"throatline {arguments} ended with status {process.returncode}")
    return time.perf_counter() - start, peak


def process_seconds(*words: str) -> float:
    """The time of a whole process, in an empty folder."""
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(words, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


def typical_seconds(*arguments: str, repeat: int = 7) -> float:
    """The median time of a `throatline` command."""
    return float(np.median([process_seconds(*THROATLINE, *arguments) for _ in range(repeat)]))


def show(name: str, value: float, unit: str) -> None:
    print(f"{name:56}{value:9.3g} {unit}", flush=True)


def copy_seconds() -> float:
    """For each point of a plain copy, so that figures from different machines can be compared."""
    source, target = np.ones((2, 160 * 109 * 109))
    return best_seconds(lambda: np.copyto(target, source), number=10) / source.size


def show_machine() -> None:
    show("copy of 1.9 million doubles", 1e9 * copy_seconds(), "ns each")

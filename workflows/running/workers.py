"""Processes that outlive a step.

Importing the numerical libraries and loading the compiled kernels takes longer than most steps do.
So on one machine Snakemake's jobs are threads that hand their step to a waiting worker process.
"""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from workflows.system.startup import print_any_name, start_quickly

Result = TypeVar("Result")


class Workers:
    """A process for each call at once, up to `most`. One that dies fails only its own call."""

    def __init__(self, most: int) -> None:
        self._free = threading.Semaphore(most)
        self._idle: list[ProcessPoolExecutor] = []

    def allow(self, more: int) -> None:
        for _ in range(more):
            self._free.release()

    def start(self, function: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        """Begin a call, and return the function that waits for its result."""
        self._free.acquire()
        try:
            worker = self._idle.pop()
            future: Future[Result] = worker.submit(function, *arguments)
        except (IndexError, BrokenProcessPool):  # none is idle, or it was killed while it was
            spawn = multiprocessing.get_context("spawn")
            worker = ProcessPoolExecutor(1, spawn, initializer=_set_up_worker)
            future = worker.submit(function, *arguments)

        def result() -> Result:
            if not isinstance(future.exception(), BrokenProcessPool):
                self._idle.append(worker)
            self._free.release()
            return future.result()

        return result

    def close(self) -> None:
        for process in multiprocessing.active_children():
            process.kill()  # idle or abandoned, and every output is written atomically
        while self._idle:
            self._idle.pop().shutdown()


_active: list[Workers] = []


@contextmanager
def workers(most: int) -> Iterator[Workers]:
    """While this is open, `call` uses worker processes."""
    _active.append(Workers(most))
    try:
        yield _active[-1]
    finally:
        _active.pop().close()


def call(function: Callable[..., Result], *arguments: Any) -> Result:
    """In a worker if there are any; otherwise here, as in a cluster job."""
    return _active[-1].start(function, *arguments)() if _active else function(*arguments)


def start_aside(function: Callable[[], None]) -> None:
    """In a process that nothing waits for, and that ends with this one."""
    spawn = multiprocessing.get_context("spawn")
    spawn.Process(target=_work_aside, args=(function,), daemon=True).start()


def _work_aside(function: Callable[[], None]) -> None:
    _set_up_worker()
    with suppress(KeyboardInterrupt):
        function()


def _set_up_worker() -> None:
    start_quickly()
    print_any_name()

    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent:
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()

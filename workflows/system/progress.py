"""The solvers' progress bars."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from gasdynamics import Block


@contextmanager
def residual_bar(name: str, tolerance: float) -> Iterator[Callable[[Block, int, float], None]]:
    """A bar that fills as the residual falls to `tolerance`. Drawn only on a terminal."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(f"{name}: loading the solver (compiled on first use)", total=None)

        def update(block: Block, iteration: int, residual: float) -> None:
            rows, columns = block.shape
            text = f"{name}: {rows} x {columns}, iteration {iteration}, residual {residual:.1e}"
            done = math.log(residual) / math.log(tolerance) if 0 < residual < 1 else 0
            bar.update(task, description=text, total=1, completed=min(done, 0.999))

        yield update


def spoken(seconds: float) -> str:
    for unit, size, most in (("s", 1, 100), ("min", 60, 100)):
        if seconds < most * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds / 3600:.1f} h"


@contextmanager
def jet_bar(name: str) -> Iterator[Callable[[int, float], None]]:
    """The share done and the time left: a bar on a terminal, or else a line for each tenth."""
    console, first, told = Console(stderr=True), None, 0
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(f"{name}: loading the jet solver (compiled on first use)", total=None)

        def update(step: int, done: float) -> None:
            nonlocal first, told
            now = time.monotonic()
            first = first or (now, done)
            if done <= first[1]:
                return
            left = (now - first[0]) * (1 - done) / (done - first[1])
            text = f"{name}: jet {done:.0%}, step {step}, {spoken(left)} left"
            bar.update(task, description=text, total=1, completed=done)
            if not console.is_terminal and told < (told := int(10 * done)) < 10:
                console.print(text, markup=False, highlight=False, soft_wrap=True)

        yield update

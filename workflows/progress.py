"""The solver's progress bar."""

import math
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

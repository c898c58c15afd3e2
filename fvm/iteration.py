"""The march to a steady state on one grid."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fvm.anderson import Anderson
from fvm.boundaries import Ends
from fvm.fluid import Fluid
from fvm.grid import Grid
from fvm.implicit import advance, factorise, make_factors, sweep
from fvm.reconstruction import fill_ghosts
from fvm.residual import compute_residual, make_scratch, residual_norm
from gasdynamics.arrays import Array

_FIRST_COURANT, _LAST_COURANT = 10.0, 300.0
_STEP_LIMIT = 0.3
_FREEZE_BELOW = 0.1  # the Jacobians are kept while no cell has drifted further than this
_FROZEN_STEPS = 40
_PATIENCE = 30
_GIVE_UP = 500  # iterations without progress
_PLAIN_SHARE = 0.8
_RUNAWAY, _SETTLED = 30.0, 0.1  # a residual this many times the least, or this level, has run away
_CELLS_PER_THREAD = 10_000


class Problem(NamedTuple):
    fluid: Fluid
    grid: Grid
    ends: Ends


def converge(
    problem: Problem,
    states: Array,
    tolerance: float,
    max_iterations: int,
    threads: int,
    report: Callable[[int, float], None],
) -> list[float]:
    """Drive `states` toward a zero residual, in place, and return the residual's history.

    The Courant number grows while the steps stay small. Once they do, the factors are kept and
    Anderson acceleration takes over. If the residual runs away, the best state is taken up again
    with shorter steps.
    """
    grid = problem.grid
    parts = _row_ranges(grid, threads)
    scratches = [make_scratch(grid) for _ in parts]
    residual, reference = np.zeros_like(states), states.copy()
    factors = make_factors(grid)
    step, applied = np.zeros((2, 4 * grid.rows * grid.columns), np.float32)
    anderson = Anderson(len(step))
    history: list[float] = []
    courant, ceiling, drift, age = _FIRST_COURANT, _LAST_COURANT, np.inf, 0

    with ThreadPoolExecutor(len(parts)) as pool:

        def on_every_part(work: Callable[[int], None]) -> None:
            others = [pool.submit(work, part) for part in range(1, len(parts))]
            work(0)
            for other in others:
                other.result()

        def measure() -> float:
            fill_ghosts(states, grid, problem.ends)
            on_every_part(
                lambda k: compute_residual(*problem, states, residual, scratches[k], *parts[k])
            )
            return residual_norm(grid, states, residual)

        def refactorise(courant: float) -> None:
            reference[:] = states
            on_every_part(lambda k: factorise(*problem, states, courant, factors, *parts[k]))
            anderson.restart()

        history.append(measure())
        resting = False
        best, least = states.copy(), history[0]
        while history[-1] > tolerance and len(history) <= max_iterations:
            if drift > _FREEZE_BELOW or age >= _FROZEN_STEPS or (courant < ceiling and age):
                if history[-1] < least:
                    best[:], least = states, history[-1]
                refactorise(courant)
                drift, age = 0.0, 0
            sweep(grid, factors, residual, step)
            if resting:
                applied[:] = _PLAIN_SHARE * step
            else:
                anderson.accelerate(step, applied)
            largest = advance(grid, states, reference, applied, _STEP_LIMIT)
            drift, age = drift + largest, age + 1
            norm = measure() if np.isfinite(largest) else np.nan
            if not norm < _RUNAWAY * max(least, _SETTLED):
                states[:] = best
                ceiling = max(ceiling / 4, 1.0)
                courant, drift, norm = min(ceiling, _FIRST_COURANT) / 4, np.inf, measure()
            elif largest > 2 * _STEP_LIMIT:
                courant = max(courant / 2, 0.5)
            else:
                courant = min(courant * (10 if largest < _FREEZE_BELOW else 1.5), ceiling)
            history.append(norm)
            if len(history) % _PATIENCE == 0:
                # Acceleration can settle where the steps are least but not zero, as when a shock
                # has to cross a cell. Plain steps move on from there.
                if resting:
                    drift = np.inf
                if _stalled(history, _GIVE_UP):
                    break
                resting = not resting and _stalled(history, _PATIENCE)
            report(len(history) - 1, norm)
    return history


def _stalled(history: list[float], window: int) -> bool:
    """Whether the last `window` iterations have brought the residual no lower to speak of."""
    return len(history) > window and min(history[-window:]) > 0.7 * min(history[:-window])


def _row_ranges(grid: Grid, threads: int) -> list[tuple[int, int]]:
    """Whole strips for each thread, so that the result does not depend on how many there are."""
    strip = make_scratch(grid).rows
    count = max(1, min(threads, grid.rows * grid.columns // _CELLS_PER_THREAD, grid.rows // strip))
    cuts = [strip * round(part * grid.rows / count / strip) for part in range(count)]
    return list(pairwise([*cuts, grid.rows]))

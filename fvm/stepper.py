"""One implicit step, and how its work is shared among threads. No result depends on the sharing."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fvm.anderson import Anderson
from fvm.boundaries import Ends
from fvm.fluid import Fluid
from fvm.grid import GHOST_ROWS, Grid
from fvm.jacobians import linearise
from fvm.lines import System, eliminate, make_system, relax
from fvm.matrices import get_vector, numbers, put_vector, uniform
from fvm.multigrid import coarsen, coarser_levels, coupled_rows, estimate, split_by_waves
from fvm.reconstruction import fill_ghosts
from fvm.residual import compute_residual, make_scratch, take_residual
from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_kernel

STEP_LIMIT = 0.3
_PLAIN_SHARE = 0.8
_CELLS_PER_THREAD = 10_000


class Problem(NamedTuple):
    fluid: Fluid
    grid: Grid
    ends: Ends


class Stepper:
    """Moves `states` in place. The factors are kept from one `factorise` to the next."""

    def __init__(self, problem: Problem, states: Array, pool: Executor, threads: int) -> None:
        grid = problem.grid
        self.problem, self.states, self._pool = problem, states, pool
        self._threads = max(1, min(threads, grid.rows * grid.columns // _CELLS_PER_THREAD))
        self._scratches = [make_scratch(grid) for _ in range(self._threads)]
        self._residual, self._reference = np.zeros((2, *states.shape))
        self._squares, self._sizes = np.zeros((2, grid.rows))
        self._levels = [system := make_system(grid.rows, grid.columns)]
        self._known, self._step = (
            vector[system.real].reshape(grid.rows, -1) for vector in (system.known, system.change)
        )
        self._applied = np.zeros_like(self._step)
        self._anderson = Anderson(self._step, self._applied)
        self._begun = False  # whether the next step has its estimate

    def measure(self) -> float:
        """The residual's norm: the rms imbalance of a cell, times the cells along the nozzle.

        So it is the relative error that would build up from inlet to lip, on any mesh.
        """
        grid, states, residual = self.problem.grid, self.states, self._residual
        fill_ghosts(states, grid, self.problem.ends)
        fine, strip = self._levels[0], self._scratches[0].rows

        def work(thread: int, first: int, end: int) -> None:
            rows = first * strip, min(end * strip, grid.rows)
            compute_residual(*self.problem, states, residual, self._scratches[thread], *rows)
            take_residual(grid, states, residual, self._known, self._squares, *rows)

        # The coarse sweeps cannot be shared, so one thread starts the next step's when it can.
        self._begun = self._threads > 1 and len(self._levels) > 1
        coupled, strips = (-(-rows // strip) for rows in (fine.coupled, grid.rows))
        self._share(range(coupled if self._begun else strips), work)
        if self._begun:
            self._share(range(coupled, strips), work, partial(estimate, self._levels))
        return float(grid.rows * np.sqrt(self._squares.sum() / self._known.size))

    def factorise(self, courant: float, *, bold: bool) -> None:
        """A bold system has the residual's slopes and coarser levels; a careful one, neither."""
        (fluid, grid, ends), states = self.problem, self.states
        self._reference[:] = states
        fine = self._levels[0]._replace(coupled=coupled_rows(grid, states))
        coarser = self._levels[1:]
        if not (bold and ends.from_rest):  # a given inflow is only ever subsonic in thin pockets
            coarser = []
        elif not coarser or fine.coupled != self._levels[0].coupled:
            coarser = coarser_levels(fine)
        self._levels = [fine, *coarser]
        self._share_rows(fine, linearise, *self.problem, states, courant, float(bold), fine)
        for depth, (finer, coarse) in enumerate(pairwise(self._levels), start=1):
            self._share_rows(coarse, coarsen, finer, coarse)
            split_by_waves(fluid, grid, states, coarse, depth)
        for level in self._levels:
            self._share_rows(level, eliminate, level)
        self._anderson.restart()
        self._begun = False

    def step(self, *, accelerated: bool) -> float:
        """Step from the last `measure`. Returns the largest change that a cell wanted, or NaN."""
        fine, grid = self._levels[0], self.problem.grid
        if not self._begun:
            estimate(self._levels)
        self._smooth(range(fine.coupled - 2, -1, -1))
        self._smooth(range(fine.coupled))
        march = partial(relax, fine, fine.coupled, fine.rows, 1, 1)

        def record(_: int, first: int, end: int) -> None:
            self._anderson.record(first, end)

        def apply(_: int, first: int, end: int) -> None:
            if accelerated:
                self._anderson.mix(first, end)
            _advance(grid, self.states, self._reference, self._applied, self._sizes, first, end)

        if accelerated:
            self._share(range(fine.coupled), record, march)
            self._share(range(fine.coupled, fine.rows), record)
            self._anderson.weigh()
        else:
            march()
            np.multiply(self._step, _PLAIN_SHARE, out=self._applied)
        self._share(range(fine.rows), apply)
        return float(self._sizes.max())

    def _smooth(self, rows: range) -> None:
        """A sweep. A long one that only mends a coarser level's estimate goes as two halves.

        The two rows between them come first, so that neither half reads what the other writes.
        """
        fine, middle = self._levels[0], len(rows) // 2

        def sweep(part: range) -> None:
            relax(fine, part.start, part.stop, part.step, 1)

        if len(self._levels) == 1 or middle * fine.columns < _CELLS_PER_THREAD:
            sweep(rows)
        else:
            sweep(rows[middle : middle + 2])
            self._at_once(partial(sweep, rows[:middle]), partial(sweep, rows[middle + 2 :]))

    def _share_rows(self, level: System, work: Callable[..., None], *arguments: object) -> None:
        self._share(range(level.rows), lambda _, first, end: work(*arguments, first, end))

    def _share(
        self,
        span: range,
        work: Callable[[int, int, int], None],
        meanwhile: Callable[[], None] | None = None,
    ) -> None:
        """Call `work` with each thread's number and part of `span`. One thread has `meanwhile`."""
        count = max(1, self._threads - bool(meanwhile))
        cuts = [span.start + len(span) * part // count for part in range(count + 1)]
        jobs = [partial(work, thread, *part) for thread, part in enumerate(pairwise(cuts))]
        self._at_once(*([meanwhile, *jobs] if meanwhile else jobs))

    def _at_once(self, ours: Callable[[], None], *others: Callable[[], None]) -> None:
        waits = others if self._threads == 1 else [self._pool.submit(job).result for job in others]
        ours()
        for wait in waits:
            wait()


@bare_kernel
def _advance(
    grid: Grid,
    states: Array,
    reference: Array,
    change: Array,
    sizes: Array,
    first_row: int,
    end_row: int,
) -> None:
    """Apply a change that is relative to `reference`, cut to the limit in any one cell.

    `sizes` gets each row's largest change before cutting. `change` is left as what was applied.
    """
    for row in range(first_row, end_row):
        largest = total = 0.0
        for column in range(grid.columns):
            cell = np.uint64((row + GHOST_ROWS) * grid.stride + column + 1)
            block = row * grid.columns + column
            rho, u, v, a = numbers(get_vector(change, block))
            size = max(max(abs(rho), 2 * abs(a)), 0.5 * max(abs(u), abs(v)))
            largest, total = max(largest, size), total + (rho + u + v + a)
            if size > STEP_LIMIT:
                put_vector(change, block, get_vector(change, block) * uniform(STEP_LIMIT / size))
                rho, u, v, a = numbers(get_vector(change, block))
            states[0, cell] += rho * reference[0, cell]
            states[1, cell] += u * reference[3, cell]
            states[2, cell] += v * reference[3, cell]
            states[3, cell] += a * reference[3, cell]
        sizes[row] = largest if np.isfinite(total) else np.nan

"""The first use of an install, which has to compile."""

from pathlib import Path

import numpy as np

import fvm
from gasdynamics import Block, Chamber, Geometry, PerfectGas, Wall
from gasdynamics.compiled import has_compiled
from workflows.running.workers import start_aside


def compile_solver_aside() -> None:
    """On a spare core, while this process compiles the design."""
    if not has_compiled(Path(fvm.__file__).parent):
        start_aside(_solve_a_small_nozzle)


def _solve_a_small_nozzle() -> None:
    x = np.linspace(-2, 2, 41)
    wall = Wall.smooth(x, 1 + 0.1 * x**2, np.arctan(0.2 * x), Geometry())
    r = np.outer(wall.r, np.linspace(0, 1, 9))
    fvm.solve([Block(x[:, None] + 0 * r, r)], wall, PerfectGas(1.4, 287.0), Chamber(1e6, 300.0))

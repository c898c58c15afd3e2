"""The design, the solver and the whole command on rao-1958: `python -m benchmarks.nozzle`."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import fvm
from benchmarks.measure import best_seconds, command, show, show_machine
from fvm.grid import with_ghosts
from fvm.reconstruction import fill_ghosts
from fvm.residual import compute_residual, make_scratch
from fvm.solver import Nozzle
from meshing import generate_mesh, read_block
from workflows import build, off_design
from workflows.bundled import locate
from workflows.case_file import load_case


def main(scratch: Path) -> None:
    show_machine()
    case = load_case(locate("rao-1958"))
    show("design, with its whole field", best_seconds(lambda: build.design(case), 30), "s", 0.1)

    wall, blocks = build.design(case).wall, []
    for size in build.mesh_sizes(case):
        generate_mesh(wall, size, scratch / "mesh.msh")
        blocks.append(read_block(scratch / "mesh.msh"))
    conditions = build.conditions(case)
    nozzle = Nozzle(wall, **conditions, inflow=None, settings=fvm.Settings())
    problem, states = nozzle.problem(blocks[-1]), with_ghosts(nozzle.first_guess(blocks[-1]))
    out, work = np.zeros_like(states), make_scratch(problem.grid)

    def residual() -> None:
        fill_ghosts(states, problem.grid, problem.ends)
        compute_residual(*problem, states, out, work, 0, problem.grid.rows)

    per_cell = best_seconds(residual, repeat=300, number=10) / blocks[-1].cell_areas.size
    show("residual at 320 x 80, one core", 1e9 * per_cell, "ns a cell", 25)
    for threads in (1, 2):
        settings = fvm.Settings(threads=threads)
        seconds = best_seconds(partial(fvm.solve, blocks, wall, **conditions, settings=settings), 3)
        show(f"three solves to 1e-8, {threads} thread(s)", seconds, "s", 3)

    duct = load_case(locate("naydenov-2016"))
    for pressure, regime in ((0.0, "flowing full"), (3e5, "with a shock")):
        solve = partial(off_design.quasi_1d_flow, duct | {"ambient": {"pressure": pressure}}, None)
        show(f"quasi-1D with friction and heat, {regime}", 1e3 * best_seconds(solve), "ms", 50)

    seconds, peak = command("run", "rao-1958", "-o", scratch / "warm")
    show("throatline run", seconds, "s", 20)
    show("throatline run, memory of all its processes", peak / 1e9, "GB", 1)
    show("throatline design", command("design", "rao-1958", "-o", scratch / "design")[0], "s")
    show("throatline validate", command("validate", "-o", scratch / "all")[0], "s", 300)
    empty_cache = {"NUMBA_CACHE_DIR": str(scratch / "cache")}
    first = command("run", "rao-1958", "-o", scratch / "cold", env=empty_cache)[0]
    show("throatline run, compiling everything", first, "s", 120)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))

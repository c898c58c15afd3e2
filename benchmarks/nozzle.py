"""The design and the solver on rao-1958: `python -m benchmarks.nozzle`."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import fvm
from benchmarks.measure import best_seconds, show, show_machine
from fvm.grid import with_ghosts
from fvm.reconstruction import fill_ghosts
from fvm.residual import compute_residual, make_scratch
from fvm.solver import Nozzle
from meshing import MeshSize
from moc import design_nozzle
from workflows.analyses.nozzle import build
from workflows.analyses.nozzle.keys import NozzleSection
from workflows.analyses.quasi_1d import Quasi1DSection, quasi_1d_flow
from workflows.exports.files import meshed
from workflows.intake.bundled import locate
from workflows.intake.case_file import load_case


def _throat_seconds(name: str) -> float:
    """A design with the potential flow, less the same one with the series."""
    arguments = build.design_arguments(load_case(locate(name)))
    exact, rough = (
        best_seconds(partial(design_nozzle, **arguments | {"throat": throat}), 30)
        for throat in (arguments["throat"], replace(arguments["throat"], model="kliegel-levine"))
    )
    return exact - rough


def _iterations(contraction_ratio: float) -> list[int]:
    case = load_case(locate("rao-1958"))
    case[NozzleSection].contraction_ratio = contraction_ratio
    design = build.design(case)
    blocks = [meshed(design.wall, size) for size in build.mesh_sizes(case)]
    return [s.iterations for s in fvm.solve(blocks, design.wall, design.gas, design.chamber)]


def main() -> None:
    show_machine()
    case = load_case(locate("rao-1958"))
    show(
        "design, with its whole field",
        best_seconds(partial(design_nozzle, **build.design_arguments(case)), 30),
        "s",
    )
    for name in ("rao-1958", "jpl-45-15"):
        show(f"what the potential throat adds to {name}", 1e3 * _throat_seconds(name), "ms")

    wall = build.design(case).wall
    blocks = [meshed(wall, size) for size in MeshSize(1280, 320).sequence(5)]
    default = blocks[2]
    conditions: dict[str, Any] = dict(zip(("gas", "chamber"), case.conditions(), strict=True))
    nozzle = Nozzle(wall, **conditions, ambient_pressure=0.0, inflow=None, settings=fvm.Settings())
    problem, states = nozzle.problem(default), with_ghosts(nozzle.first_guess(default))
    out, work = np.zeros_like(states), make_scratch(problem.grid)

    def residual() -> None:
        fill_ghosts(states, problem.grid, problem.ends)
        compute_residual(*problem, states, out, work, 0, problem.grid.rows)

    per_cell = best_seconds(residual, repeat=300, number=10) / default.cell_areas.size
    show("residual at 320 x 80, one core", 1e9 * per_cell, "ns a cell")

    def solved(levels: int, threads: int) -> list[fvm.Solution]:
        return fvm.solve(
            blocks[:levels], wall, **conditions, settings=fvm.Settings(threads=threads)
        )

    show("three solves to 1e-8, one thread", best_seconds(lambda: solved(3, 1)), "s")

    # In turn, so that a shared machine's moods touch both alike.
    rounds = [(solved(5, 1), solved(5, 2)) for _ in range(7)]
    seconds = np.median([[[s.seconds for s in run] for run in pair] for pair in rounds], axis=0)
    counts = [solution.iterations for solution in rounds[0][0]]
    for block, count, (one, two) in zip(blocks, counts, seconds.T, strict=True):
        print(f"{block.shape}: {count} iterations, {one:.3g} s on one thread, {two:.3g} s on two")
    show("iterations at 1280 x 320 over 160 x 40", counts[-1] / counts[1], "times")
    speed_up = seconds[0, -1] / seconds[1, -1]
    show("speed on two threads over one, at 1280 x 320", speed_up, "times")
    usual, slow = _iterations(3), _iterations(99)
    print(f"iterations on the three default meshes: {usual} at a contraction of 3, {slow} at 99")
    show("iterations at a contraction ratio of 99 over 3", sum(slow) / sum(usual), "times")

    duct = load_case(locate("naydenov-2016"))
    for pressure, regime in ((0.0, "flowing full"), (3e5, "with a shock")):
        duct.ambient.pressure = pressure
        given = duct[Quasi1DSection].duct
        assert given
        solve = partial(quasi_1d_flow, duct, given.wall())
        show(f"quasi-1D with friction and heat, {regime}", 1e3 * best_seconds(solve), "ms")


if __name__ == "__main__":
    main()

"""The viscous solver's speed and memory: `python -m benchmarks.viscous`.

Times are processor seconds with the code compiled, and include gmsh and the rough solves.
"""

import time
import tracemalloc
from functools import cache

from benchmarks.measure import show, show_machine
from benchmarks.viscous_nozzles import published
from fvm.viscous import ViscousNozzle, ViscousSettings, ViscousSolution, solve_viscous
from fvm.viscous.solver import Mesher
from meshing.viscous import viscous_mesher


def timed(
    nozzle: ViscousNozzle, settings: ViscousSettings, mesher: Mesher | None = None
) -> tuple[float, ViscousSolution]:
    start = time.process_time()
    levels = solve_viscous(nozzle, mesher or viscous_mesher(nozzle.wall), settings)
    if not all(level.converged for level in levels):
        raise RuntimeError(f"not converged: {[level.outcome for level in levels]}")
    return time.process_time() - start, levels[-1]


def main() -> None:
    show_machine()
    attached = published.back(268)
    mesher = cache(viscous_mesher(attached.wall))
    small, large = (ViscousSettings(*size, levels=1) for size in ((170, 48), (538, 152)))
    timed(attached, small, mesher)  # loads the compiled code
    for settings in (small, large):
        name = f"Back's cooled nozzle, {settings.axial} x {settings.radial}"
        seconds, solution = timed(attached, settings)
        show(name, seconds, "s")
        show("  steps on that mesh", solution.iterations, "")
        tracemalloc.start()
        timed(attached, settings, mesher)
        show("  peak of its arrays", tracemalloc.get_traced_memory()[1] / 1e6, "MB")
        tracemalloc.stop()
        show("  without the meshing", timed(attached, settings, mesher)[0], "s")
    for threads in (1, 2):
        settings = ViscousSettings(large.axial, large.radial, levels=1, threads=threads)
        show(f"  on the clock, with {threads}", timed(attached, settings, mesher)[1].seconds, "s")
    show("the same, on the three default meshes", timed(attached, ViscousSettings())[0], "s")
    for ratio in (14, 30):
        seconds, _ = timed(published.dlr(ratio), ViscousSettings())
        show(f"DLR's bell at {ratio}, on the three default meshes", seconds, "s")


if __name__ == "__main__":
    main()

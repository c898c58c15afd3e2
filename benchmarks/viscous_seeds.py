"""How often the viscous solver converges untuned: `python -m benchmarks.viscous_seeds`.

30 attached and 20 separated nozzles, with every setting at its default. It takes about 20 minutes.
A number after the command draws other nozzles, from that seed on.
"""

import sys
import time

import numpy as np

from benchmarks.measure import show
from benchmarks.viscous_nozzles import seeded
from fvm.viscous import ViscousNozzle, ViscousSolution, solve_viscous
from meshing.viscous import viscous_mesher


def solved(number: int, nozzle: ViscousNozzle) -> tuple[list[ViscousSolution], float]:
    start = time.process_time()
    levels = solve_viscous(nozzle, viscous_mesher(nozzle.wall))
    seconds, (*_, middle, finest) = time.process_time() - start, levels
    places = (
        f"{level.separation.x / nozzle.wall.length:.3f}" if level.separation else "-"
        for level in levels
    )
    print(
        f"{number:4} {seconds:5.1f} s",
        *(f"{level.outcome} in {level.iterations}," for level in levels),
        f"residual {finest.residuals[-1]:.0e}, y+ {finest.largest_y_plus:.2f},",
        f"thrust {finest.performance.thrust / middle.performance.thrust - 1:+.3%} from the middle",
        "mesh's, separated at",
        *places,
        flush=True,
    )
    return levels, seconds


def main(first: int) -> None:
    for name, draw, count in (
        ("attached", seeded.attached_nozzle, 30),
        ("separated", seeded.separated_nozzle, 20),
    ):
        runs = [solved(number, draw(number)) for number in range(first, first + count)]
        finest = sum(levels[-1].converged for levels, _ in runs)
        every = sum(all(level.converged for level in levels) for levels, _ in runs)
        show(f"{name}: converged on the finest mesh", finest, f"of {count}")
        show("  on all three", every, f"of {count}")
        show("  median processor time", float(np.median([seconds for _, seconds in runs])), "s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 0)

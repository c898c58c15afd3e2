"""Our designs beside rockmoc's: `python -m benchmarks.rockmoc PYTHON_THAT_HAS_ROCKMOC`.

The ratio is for its coarsest net whose wall is as good as ours, or else for the finest that is
tried, which is its default. Ours is the whole default design, with its field.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import best_seconds, show, show_machine
from gasdynamics import Chamber, PerfectGas
from gasdynamics.arrays import Array
from moc import Design, MinimumLength, Rao, Throat, design_nozzle
from postprocess.publication import read_columns

Errors = Callable[[Array, Array, float], tuple[float, str]]
_design = partial(design_nozzle, chamber=Chamber(1e6, 2000), throat_radius=1.0)


def compare(
    python: str,
    make: Callable[[], Design],
    angle: str,
    errors: Errors,
    jobs: Sequence[tuple[str | float, ...]],
) -> None:
    """`errors` gives a wall's error and words on it. A job's second entry is its net's size."""
    design, ours = make(), best_seconds(make, 20)
    wall = design.wall.between(0, design.wall.length).densified(1e-7)
    least, words = errors(wall.x, wall.r, float(np.degrees(getattr(design, angle))))
    show("  Throatline", ours, f"s   {words}")
    results = []
    for job in jobs:
        script = Path(__file__).with_name("rockmoc_run.py")
        output = subprocess.check_output([python, "-I", script, json.dumps(job)])
        seconds, x, r, degrees = json.loads(output)
        error, words = errors(np.array(x), np.array(r), degrees)
        show(f"  rockmoc, {job[1]} characteristics", seconds, f"s   {words}")
        results.append((seconds, error))
    fair = next((seconds for seconds, error in results if error <= least), results[-1][0])
    show("  its time over ours", fair / ours, "times")


def rao_1958(python: str) -> None:
    table = read_columns("rao_1958_wall")
    length, radius = float(table["x"][-1]), float(table["r"][-1])

    def errors(x: Array, r: Array, lip_angle: float) -> tuple[float, str]:
        worst = float(np.abs(np.interp(table["x"], x, r) / table["r"] - 1).max())
        return worst, f"radius {worst:.3%}, lip angle {lip_angle - table['angle_deg'][-1]:+.3f} deg"

    print("Rao's nozzle, given his length and exit radius. Worst errors against his table:")
    make = partial(
        _design,
        Rao(area_ratio=radius**2, length=length),
        PerfectGas(1.23, 380.0),
        throat=Throat(model="kliegel-levine"),
    )  # a series, as rockmoc's
    jobs = [("rao", count, length, radius) for count in (20, 22, 24, 32, 64)]  # 16 fails
    compare(python, make, "exit_angle", errors, jobs)


def minimum_length(python: str) -> None:
    make = partial(_design, MinimumLength(exit_mach=3.0), PerfectGas(1.402, 287.0))
    fine = make(refinement=5)

    def errors(x: Array, r: Array, corner: float) -> tuple[float, str]:
        worst = float(np.abs(r / fine.wall.radius_at(np.minimum(x, fine.wall.length)) - 1).max())
        longer, sharper = x[-1] / fine.wall.length - 1, corner - np.degrees(fine.start_angle)
        return worst, f"radius {worst:.4%}, length {longer:+.4%}, corner {sharper:+.4f} deg"

    print("Minimum length, Mach 3, gamma 1.402. Worst errors against our net five times as fine:")
    compare(python, make, "start_angle", errors, [("mln", count) for count in (8, 20, 80, 160)])


if __name__ == "__main__":
    show_machine()
    rao_1958(sys.argv[1])
    minimum_length(sys.argv[1])

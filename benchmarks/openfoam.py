"""Our Euler solver beside two of OpenFOAM's: `python -m benchmarks.openfoam`.

JPL's 45-15 nozzle on one 200 x 40 mesh, on one core. All start from the same
quasi-one-dimensional flow. Times are processor seconds.
"""

import math
import re
import shutil
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import fvm
from benchmarks.measure import show, show_machine
from benchmarks.steady_foam_case import Steady, steady_case
from gasdynamics import Block
from meshing import MeshSize
from workflows.analyses.nozzle import build
from workflows.exports.files import meshed
from workflows.exports.openfoam import openfoam_case
from workflows.intake.bundled import locate
from workflows.intake.case_file import load_case

_MEASURED_DISCHARGE = 0.985  # Cuffel, Back and Massier 1969
_MESH, _BAND = (200, 40), 0.002
# Limiter, Courant number and steps: the quickest to settle that we found; and the exported
# case's scheme, which is more accurate but keeps ringing.
_EXPLICIT = ("Minmod", 0.2, 6500), ("vanLeer", 0.2, 8000)
# The quickest with second-order convection, though its density is first order; and the only one
# that settled on this mesh at second order throughout.
_STEADY = (
    Steady("linearUpwind default", "upwind", momentum=0.85, energy=1, steps=200),
    Steady("limitedLinear 1", "limitedLinear 1", momentum=0.9, energy=0.8, steps=1600),
)


def run_peer(folder: Path, files: dict[str, str]) -> tuple[float | None, float, float]:
    """Seconds until the mass flow stays in its band, if it does; then mass flow and thrust."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    subprocess.run(["sh", folder / "Allrun"], check=True, stdout=subprocess.DEVNULL)
    step, flow, thrust = np.loadtxt(folder / "history.dat", unpack=True)
    late = len(step) * 3 // 4
    settled = 1 + np.flatnonzero(np.abs(flow / flow[late:].mean() - 1) > _BAND).max(initial=-1)
    clock = re.findall(r"^ExecutionTime = (\S+)", (folder / "log").read_text(), re.MULTILINE)
    seconds = float(clock[int(step[settled]) - 1]) if settled <= late else None
    show("  for each cell and step", 1e9 * float(clock[-1]) / len(clock) / math.prod(_MESH), "ns")
    when = f"settled at step {step[settled]:.0f} of" if seconds else "NOT SETTLED in"
    print(f"  {when} {len(clock)}")
    return seconds, flow[late:].mean(), thrust[late:].mean()


def main(scratch: Path) -> None:
    if not shutil.which("rhoCentralFoam"):
        print("OpenFOAM is not installed, so it was NOT MEASURED")
        return
    show_machine()
    case = load_case(locate("jpl-45-15"))
    design = build.design(case)

    def mesh(axial: int, radial: int) -> Block:
        return meshed(design.wall, MeshSize(axial, radial))

    def solved(block: Block) -> tuple[float, fvm.Solution]:
        start = time.process_time()
        (solution,) = fvm.solve([block], design.wall, design.gas, design.chamber)
        assert solution.converged
        return time.process_time() - start, solution

    block, fine = mesh(*_MESH), solved(mesh(800, 160))[1].performance

    def show_errors(flow: float, thrust: float) -> None:
        discharge = fine.discharge_coefficient * flow / fine.mass_flow
        show("  discharge, against the measured", 100 * (discharge / _MEASURED_DISCHARGE - 1), "%")
        show("  discharge, against ours on 800 x 160", 100 * (flow / fine.mass_flow - 1), "%")
        show("  thrust, against the same", 100 * (thrust / fine.thrust - 1), "%")
        show("  thrust, against the design's", 100 * (thrust / design.performance.thrust - 1), "%")

    def timed() -> float:
        return float(np.median([solved(block)[0] for _ in range(15)]))

    found = solved(block)[1].performance
    show("Throatline, to a residual of 1e-8", timed(), "s")
    show_errors(found.mass_flow, found.thrust)
    peers = {
        f"rhoSimpleFoam: {choices.convection}, and {choices.pressure} for the pressure": (
            steady_case(design, block, choices)
        )
        for choices in _STEADY
    }
    for limiter, courant, steps in _EXPLICIT:
        name = f"rhoCentralFoam: Kurganov, {limiter}, local time steps, maxCo {courant}"
        peers[name] = openfoam_case(design, block, limiter, courant, steps)
    for index, (name, files) in enumerate(peers.items()):
        print(name, flush=True)
        seconds, flow, thrust = run_peer(scratch / str(index), files)
        show_errors(flow, thrust)
        show("  thrust, against ours on this mesh", 100 * (thrust / found.thrust - 1), "%")
        if seconds:
            show("  until its discharge stays within 0.2 %", seconds, "s")
            again = timed()  # a shared machine's speed drifts within minutes
            show("  ours, just after", again, "s")
            show("  its time over ours", seconds / again, "times")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))

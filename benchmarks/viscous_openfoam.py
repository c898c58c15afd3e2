"""Our viscous solver beside OpenFOAM's rhoCentralFoam: `python -m benchmarks.viscous_openfoam`.

A laminar venturi and Back's cooled nozzle, each on one 170 x 48 mesh, on one core, from one first
guess. OpenFOAM gets 150 processor seconds for each, or as many as follow the command. Its settings
are the quickest that `benchmarks.openfoam` found for inviscid flow.
"""

import os
import re
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from benchmarks.measure import show, show_machine
from benchmarks.viscous import timed
from benchmarks.viscous_foam_case import viscous_case, with_foams_gas
from benchmarks.viscous_nozzles import published
from fvm.viscous import ViscousNozzle, ViscousSettings
from gasdynamics.arrays import Array
from meshing.polymesh import whole_over_part
from meshing.viscous import viscous_mesher

# It has settled once it stays this near its last values, and within five times this of the answer.
_FLOW_BAND, _HEAT_BAND = 0.002, 0.02


def run_peer(folder: Path, files: dict[str, str], limit: float) -> tuple[Array, Array, Array]:
    """Its processor seconds, its mass flow and its wedge's wall heat, at every fiftieth step."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    env = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "PWD": str(folder)}
    with (folder / "log").open("w") as log:
        peer = psutil.Popen(
            "rhoCentralFoam", cwd=folder, env=env, stdout=log, stderr=subprocess.STDOUT
        )
        try:
            while peer.poll() is None and sum(peer.cpu_times()[:2]) < limit:
                time.sleep(0.5)
            if peer.poll() is not None:
                raise RuntimeError((folder / "log").read_text()[-2000:])
        finally:
            if peer.poll() is None:
                peer.kill()
            peer.wait()
    clock = re.findall(r"^ExecutionTime = (\S+) s", (folder / "log").read_text(), re.MULTILINE)
    (steps, flow), (_, heat) = (
        np.loadtxt(next(folder.glob(f"postProcessing/{name}/*/*.dat")), usecols=(0, -1)).T
        for name in ("flow", "heat")
    )
    count = min(len(flow), len(heat), int((steps <= len(clock)).sum()))
    print(f"  rhoCentralFoam took {len(clock)} steps in {clock[-1]} s")
    return np.array(clock, float)[steps[:count].astype(int) - 1], flow[:count], -heat[:count]


def _astray(history: Array, answer: float, band: float) -> Array:
    last = history[len(history) * 3 // 4 :].mean()
    return (np.abs(history / last - 1) > band) | (np.abs(history / answer - 1) > 5 * band)


def compare(nozzle: ViscousNozzle, folder: Path, limit: float) -> None:
    mesher, settings = cache(viscous_mesher(nozzle.wall)), ViscousSettings(170, 48, levels=1)
    _, found = timed(nozzle, settings, mesher)
    ours = float(np.median([timed(nozzle, settings, mesher)[0] for _ in range(5)]))
    _, fine = timed(nozzle, ViscousSettings(432, 162, levels=1))

    def show_errors(flow: float, heat: float) -> None:
        show(
            "    mass flow, against ours on 432 x 162",
            100 * (flow / fine.performance.mass_flow - 1),
            "%",
        )
        if nozzle.wall_temperature:
            show("    wall heat, against the same", 100 * (heat / fine.wall_heat - 1), "%")

    show("  Throatline, to a residual of 1e-8", ours, "s")
    show_errors(found.performance.mass_flow, found.wall_heat)
    seconds, flow, heat = run_peer(folder, viscous_case(nozzle, found.nozzle.block), limit)
    heat, late = heat * whole_over_part(nozzle.wall.geometry), len(seconds) * 3 // 4
    show_errors(flow[late:].mean(), heat[late:].mean())
    astray = _astray(flow, fine.performance.mass_flow, _FLOW_BAND)
    show(
        "    range of its mass flow in the last half",
        100 * np.ptp(flow[len(flow) // 2 :]) / flow[-1],
        "%",
    )
    if nozzle.wall_temperature:
        astray |= _astray(heat, fine.wall_heat, _HEAT_BAND)
        show("    range of its wall heat", 100 * np.ptp(heat[len(flow) // 2 :]) / heat[-1], "%")
    settled = 1 + np.flatnonzero(astray).max(initial=-1)
    if settled <= len(seconds) // 2:
        show("    until it stays within its bands", seconds[settled], "s")
        show("  its time over ours", seconds[settled] / ours, "times")
    else:
        last = seconds[settled - 1]
        show("  NOT SETTLED: its time over ours is more than", last / ours, "times")


def main(limit: float) -> None:
    if not shutil.which("rhoCentralFoam"):
        print("OpenFOAM is not installed, so it was NOT MEASURED")
        return
    show_machine()
    for name, nozzle in (
        ("ISO 9300's venturi, laminar at Re = 1e5", published.iso_9300(1e5)),
        ("Back's test 268, with Spalart-Allmaras", published.back(268)),
    ):
        print(name, flush=True)
        with TemporaryDirectory() as folder:
            compare(with_foams_gas(nozzle), Path(folder), limit)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 150.0)

"""Sweeps, and a large mesh: `python -m benchmarks.batches`."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import command, show, show_machine

_CASE = """\
gas: {gamma: 1.23, molar_mass: 22 g/mol}
chamber: {pressure: 50 bar, temperature: 3400 K}
nozzle: {contour: rao, throat_radius: 50 mm, area_ratio: 20}
"""
# No two members share a step.
_SWEEP = """\
mesh: {axial: 160, radial: 40}
sweep:
  gas.gamma: {from: 1.15, to: 1.33, count: 10}
  nozzle.area_ratio: {from: 5, to: 50, count: %d}
"""


def main(scratch: Path) -> None:
    show_machine()

    def run(name: str, more: str, *options: str) -> tuple[float, float]:
        (scratch / f"{name}.yaml").write_text(_CASE + more)
        return command("run", scratch / f"{name}.yaml", "-o", scratch, "--cores", "2", *options)

    run("warm", "mesh: {axial: 160, radial: 40}")
    seconds, peak = run("hundred", _SWEEP % 10)
    show("100 members at 160 x 40, on two cores", seconds, "s", 240)
    show("their memory, all processes", peak / 1e9, "GB")
    show("the same again, with nothing to do", run("hundred", _SWEEP % 10)[0], "s")
    show("a dry run of 1000 members", run("thousand", _SWEEP % 100, "--dry-run")[0], "s", 30)
    seconds, peak = run("large", "mesh: {axial: 1008, radial: 256}")
    cfd = json.loads((scratch / "large" / "summary.json").read_text())["cfd"]
    show("1008 x 256, ten times the default: its three solves", cfd["solve_seconds"], "s")
    show("its whole run", seconds, "s")
    show("its memory, all processes", peak / 1e9, "GB")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))

"""Sweeps, and a large mesh: `python -m benchmarks.batches`."""

import json
import statistics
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
sweep:
  gas.gamma: {from: 1.15, to: 1.33, count: 10}
  nozzle.area_ratio: {from: 5, to: 50, count: %d}
"""


def main(scratch: Path) -> None:
    show_machine()

    def run(name: str, more: str, *options: str, cores: int = 2) -> tuple[float, float]:
        (case := scratch / f"{name}.yaml").write_text(_CASE + more)
        return command("run", case, "-o", scratch, "--cores", str(cores), *options)

    run("warm", "")
    for keep in ("everything", "summary"):
        # The difference of two sweeps leaves out the start, which all their members share.
        few, many = (
            run(f"{keep}-{count}", f"keep: {keep}\n{_SWEEP % count}", cores=1)[0]
            for count in (2, 5)
        )
        members = list((scratch / f"{keep}-5" / "members").iterdir())
        summaries = (json.loads((one / "summary.json").read_text()) for one in members)
        solves = statistics.mean(summary["cfd"]["solve_seconds"] for summary in summaries)
        sizes = (path.stat().st_size for one in members for path in one.rglob("*.*"))
        show(f"a member that keeps {keep}, on one core", (many - few) / 30, "s")
        show("  over the time of its three solves", (many - few) / 30 / solves, "times")
        show("  on the disk", sum(sizes) / len(members) / 1e6, "MB")
    seconds, peak = run("hundred", _SWEEP % 10)
    show("100 members, on two cores", seconds, "s")
    show("their memory, all processes", peak / 1e9, "GB")
    show("the same again, with nothing to do", run("hundred", _SWEEP % 10)[0], "s")
    show("a dry run of 1000 members", run("thousand", _SWEEP % 100, "--dry-run")[0], "s")
    seconds, peak = run("large", "mesh: {axial: 1008, radial: 256}")
    cfd = json.loads((scratch / "large" / "summary.json").read_text())["cfd"]
    show("1008 x 256, ten times the default: its three solves", cfd["solve_seconds"], "s")
    show("its whole run", seconds, "s")
    show("its memory, all processes", peak / 1e9, "GB")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))

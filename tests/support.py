"""What several test files need."""

import csv
import json
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from fvm import Settings, solve, sonic_inflow
from gasdynamics import Chamber, PerfectGas
from meshing import MeshSize, generate_mesh, read_block
from moc import design_nozzle
from workflows.analyses.nozzle.keys import NozzleSection

ROOT = Path(__file__).parents[1]
CHAMBER = Chamber(5e6, 3000.0)

SMALL_CASE = """\
gas: {gamma: 1.3, molar_mass: 24 g/mol}
chamber: {pressure: 30 bar, temperature: 2800 K}
nozzle:
  contour: rao
  throat_radius: 20 mm
  area_ratio: 12
mesh: {axial: 160, radial: 40, levels: 2}
"""
SMALL_JET = """\
gas: {gamma: 1.4, gas_constant: 287}
ambient: {pressure: 1 bar}
jet: {diameter: 10 mm, mach: 0.9, grid: [16, 15, 15], length: 2, width: 3, stretch: 2}
"""


def design(contour, gas=1.23, **options):
    gas = PerfectGas(gas, 380.0) if isinstance(gas, float) else gas
    if not {"mass_flow", "thrust"} & set(options):
        options.setdefault("throat_radius", 1.0)
    return design_nozzle(contour, gas, options.pop("chamber", CHAMBER), **options)


def meshes(wall, axial, radial, levels=1):
    with tempfile.TemporaryDirectory() as folder:
        path, blocks = Path(folder) / "mesh.msh", []
        for size in MeshSize(axial, radial).sequence(levels):
            generate_mesh(wall, size, path)
            blocks.append(read_block(path))
    return blocks


def solved(nozzle, axial=160, radial=40, levels=1, **settings):
    blocks = meshes(nozzle.verified_wall, axial, radial, levels)
    inflow = sonic_inflow(nozzle.gas, nozzle.chamber) if nozzle.sonic_start else None
    options = {"inflow": inflow, "settings": Settings(**settings)}
    return solve(blocks, nozzle.wall, nozzle.gas, nozzle.chamber, **options)


def throatline(*arguments, cwd, **options):
    command = [sys.executable, "-m", "throatline", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=900, **options)


def wall_keys(folder, **keys):
    """A nozzle's keys, once its file has been read."""
    nozzle = NozzleSection(contour="file", **keys)
    nozzle.width = 1.0 if nozzle.geometry == "planar" else None
    wall = nozzle.read_wall(folder / nozzle.path, nozzle=True, sized="throat_radius" in keys)
    return nozzle.as_data() | ({"reading": "; ".join(wall.judged)} if wall.judged else {})


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def sweep_rows(folder):
    with (folder / "sweep.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def stamps(folder):
    """When each result was last written."""
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {str(path.relative_to(folder)): path.stat().st_mtime_ns for path in paths}


def external_file(name):
    """Other people's data, which is not ours to ship."""
    path = ROOT.parent / "shared" / "reference" / "external" / name
    if not path.exists():
        pytest.skip(f"the third-party table {name} is not beside this checkout")
    return path


def external_rows(name):
    lines = external_file(name).read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def area_ratio(mach, gamma):
    power = (gamma + 1) / (2 * (gamma - 1))
    return ((2 + (gamma - 1) * mach**2) / (gamma + 1)) ** power / mach


def prandtl_meyer(mach, gamma):
    k, beta = np.sqrt((gamma + 1) / (gamma - 1)), np.sqrt(mach**2 - 1)
    return k * np.arctan(beta / k) - np.arctan(beta)


def source_flow_mach(distance, gamma, exponent=2):
    """Exact radial flow from a source whose sonic surface is at distance 1."""
    mach = np.linspace(1, 8, 400_001)
    return np.interp(distance**exponent, area_ratio(mach, gamma), mach)


def orders(errors):
    return np.log2(np.array(errors[:-1]) / np.array(errors[1:]))


@contextmanager
def started(*arguments, cwd):
    """A command in the background, which is killed at the end if it still runs."""
    command = [sys.executable, "-m", "throatline", *map(str, arguments)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=cwd, **quiet) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, "the run ended first"
        time.sleep(0.01)

"""The OpenFOAM export, checked and solved by the real OpenFOAM."""

import os
import re
import shutil
import subprocess
import tarfile

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Geometry
from meshing.polymesh import whole_over_part
from moc import Cone
from support import design, meshes, summary_of, throatline
from workflows.exports.openfoam import write_openfoam

pytestmark = pytest.mark.slow

CASE = """\
gas: {gas}
chamber: {{pressure: 20 bar, temperature: 2000 K}}
ambient: {{pressure: 0.3 bar}}
nozzle: {{throat_radius: 10 mm, {nozzle}}}
mesh: {{axial: 48, radial: 8, levels: 1}}
exports: {{formats: [openfoam]}}
"""


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    if not shutil.which("rhoCentralFoam"):
        assert not os.environ.get("CI"), "CI must have OpenFOAM"
        pytest.skip("no rhoCentralFoam on the PATH")
    monkeypatch.setenv("WM_PROJECT_DIR", os.environ.get("WM_PROJECT_DIR", "/usr/share/openfoam"))


def unpacked(archive, into):
    with tarfile.open(archive) as file:
        file.extractall(into, filter="data")
    return into / "openfoam"


@pytest.mark.parametrize("geometry", [Geometry(), Geometry("planar", 0.7)], ids=lambda g: g.kind)
def test_the_mesh_is_sound_and_has_the_nozzles_volume(geometry, tmp_path):
    nozzle = design(Cone(area_ratio=3), geometry=geometry)
    (block,) = meshes(nozzle.wall, 32, 8)
    write_openfoam(tmp_path / "case.tar.gz", nozzle, block)
    case = unpacked(tmp_path / "case.tar.gz", tmp_path)
    said = subprocess.run(["checkMesh"], cwd=case, capture_output=True, text=True).stdout
    assert "Mesh OK" in said
    step, a, b = np.diff(block.x[:, -1]), block.r[:-1, -1], block.r[1:, -1]
    mean_area = np.pi * (a * a + a * b + b * b) / 3 if geometry.axisymmetric else 0.7 * (a + b)
    volume = float(re.search(r"Total volume = (\S+)\. ", said)[1]) * whole_over_part(geometry)
    assert volume == approx(step @ mean_area, rel=1e-6)


@pytest.mark.parametrize(
    ("gas", "nozzle", "within"),
    [
        ("{gamma: 1.2, molar_mass: 22}", "contour: rao, area_ratio: 8", 0.02),
        ("{gamma: 1.4, molar_mass: 29}", "geometry: planar, width: 5 cm, area_ratio: 2", 0.02),
        # With no chamber to resolve it is close enough to tell cp(T) from a constant gamma.
        ("{model: air}", "contour: minimum-length, exit_mach: 3", 0.004),
    ],
    ids=["round", "planar", "sonic inflow of hot air"],
)
def test_openfoam_agrees_with_the_design_on_a_coarse_mesh(gas, nozzle, within, tmp_path):
    (tmp_path / "case.yaml").write_text(CASE.format(gas=gas, nozzle=nozzle))
    assert throatline("design", "case.yaml", cwd=tmp_path).returncode == 0
    folder = tmp_path / "results" / "case"
    case = unpacked(folder / "openfoam.tar.gz", tmp_path / "a folder")
    assert "space" in subprocess.run([case / "Allrun"], capture_output=True, text=True).stderr
    case = case.rename(tmp_path / "moved")
    printed = subprocess.check_output([case / "Allrun"], text=True)
    wanted = summary_of(folder)["design"]
    for words, key in (("mass flow in kg/s", "mass_flow_kg_s"), ("thrust in N", "thrust_N")):
        found, off = map(float, re.search(rf"{words} (\S+): (\S+) %", printed).groups())
        assert found == approx(wanted[key], rel=within)
        assert off == approx(100 * (found / wanted[key] - 1), abs=2e-3)


def test_a_longer_run_goes_on_from_the_last(tmp_path):
    nozzle = design(Cone(area_ratio=3))
    write_openfoam(tmp_path / "case.tar.gz", nozzle, meshes(nozzle.wall, 16, 4)[0])
    case = unpacked(tmp_path / "case.tar.gz", tmp_path)
    control, histories = case / "system" / "controlDict", []
    for steps in (1200, 1500, 1500):
        control.write_text(re.sub(r"endTime \d+", f"endTime {steps}", control.read_text()))
        subprocess.run([case / "Allrun"], check=True)
        histories.append(np.loadtxt(case / "history.dat"))
    first, longer, again = histories
    assert longer[:, 0] == approx(np.arange(20, 1501, 20))
    assert longer[:60] == approx(first) and again == approx(longer, rel=1e-4)  # not counted twice
    assert longer[60:, 2] == approx(nozzle.performance.thrust, rel=0.1)

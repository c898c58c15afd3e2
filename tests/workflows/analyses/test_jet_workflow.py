"""A small jet through the whole workflow, with real processes and the real MPI."""

import re
import shutil
import signal
import subprocess
import sys
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from pytest import approx

from fvm import Solution
from gasdynamics.storage import load_record
from les.grid import cell_areas
from moc import Design
from support import SMALL_CASE, started, summary_of, throatline, wait_for
from workflows.analyses.jet.build import simulation
from workflows.intake.case_file import typed_case

pytestmark = pytest.mark.slow

NOZZLE = """\
gas: {gamma: 1.4, gas_constant: 287}
chamber: {pressure: 5 bar, temperature: 300 K}
ambient: {pressure: 1 atm}
nozzle: {contour: ideal, exit_mach: 1.5, throat_radius: 10 mm}
mesh: {axial: 160, radial: 40, levels: 1}
"""
CASE = f"""{NOZZLE}\
jet:
  grid: 24 x 19 x 19
  length: 3
  width: 3.5
  averaging: 5
  checkpoint_interval: 0.2 s
"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jet")
    (folder / "small jet.yaml").write_text(CASE)
    done = throatline("run", "small jet.yaml", "--cores", "1", cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"about [\d,]+ steps, .* GB", done.stdout)
    assert re.fullmatch(
        r"(small jet: jet \d+%, step \d+, \d+ s left\n)*", done.stderr.rpartition("once.\n")[2]
    )
    return folder


def results(root):
    return root / "results" / "small jet"


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(
            lambda k, v: found.update({k: v[()]} if isinstance(v, h5py.Dataset) else {})
        )
    return found


def test_the_jet_carries_the_euler_solutions_flow(finished):
    folder = results(finished)
    summary = summary_of(folder)
    assert summary["jet"]["flow_throughs_averaged"] == approx(5)
    assert 0 < summary["jet"]["mean_uncertainty"] < 0.1
    euler, wall = (
        Solution.load(folder / "field.h5"),
        load_record(folder / "design.h5", Design).wall,
    )
    fed = simulation(typed_case(summary["provenance"]["case"]), wall, euler.exit_plane)
    u, _, _, _, density, share, _ = fed.domain().inlet.at(1e-4)
    flow = np.sum(density * u * share * cell_areas(fed.grid))
    assert flow == approx(euler.performance.mass_flow, rel=0.01)
    assert summary["jet"]["centreline"]["mach"][0] == approx(1.5, rel=0.01)
    # Pack's formula, for Mach 1.70 and an area 1.137 times the exit's.
    length = 1.306 * np.sqrt(1.137 * (1.70**2 - 1)) * 2 * wall.r[-1]
    assert summary["jet"]["prandtl_pack_spacing_m"] == approx(length, rel=0.005)


def test_a_longer_averaging_goes_on_from_where_the_run_ended(finished, tmp_path):
    root = shutil.copytree(finished, tmp_path / "copy")
    (root / "small jet.yaml").write_text(CASE.replace("averaging: 5", "averaging: 6"))
    done = throatline("run", "small jet.yaml", cwd=root)
    assert done.returncode == 0, done.stdout + done.stderr
    before, log = summary_of(results(finished))["jet"], results(root) / "logs" / "jet.log"
    assert f"resumed at step {before['coarse_steps'] + before['steps']}," in log.read_text()
    assert summary_of(results(root))["jet"]["flow_throughs_averaged"] == approx(6)


def test_the_xdmf_file_describes_the_fields(finished):
    folder = results(finished) / "jet"
    fields, items = datasets(folder / "fields.h5"), ElementTree.parse(folder / "fields.xdmf")
    named = {item.text.removeprefix("fields.h5:/"): item for item in items.iter("DataItem")}
    assert set(named) == set(fields) >= {"instant/mach", "mean/pressure_Pa", "rms/velocity_x_m_s"}
    for name, item in named.items():
        assert item.get("Dimensions").split() == [str(n) for n in fields[name].shape]
        assert int(item.get("Precision")) == fields[name].itemsize
    law = 287 * fields["instant/density_kg_m3"] * fields["instant/temperature_K"]
    assert fields["instant/pressure_Pa"] == approx(law)
    assert fields["mean/pressure_Pa"][0, 0] == approx(101325, rel=0.02)


def test_the_report_shows_the_jet_and_plays_it(finished, open_page):
    page = open_page(results(finished) / "report.html")
    assert "Over 5 flow-through times" in page.locator("body").inner_text()
    for plot in ("shadowgraph", "mean"):
        assert page.locator(f"#plot-jet-{plot} image").count() == 1
    for plot in ("centreline", "pressure", "profiles", "spectra", "strouhal", "momentum"):
        assert page.locator(f"#plot-jet-{plot} .js-line").count()
    last = page.locator("#plot-jet-animation image").get_attribute("href")
    page.locator("#plot-jet-animation .updatemenu-button").first.click()
    changed = "last => document.querySelector('#plot-jet-animation image').href.baseVal != last"
    page.wait_for_function(changed, arg=last)


def test_a_killed_run_resumes_on_other_ranks_and_ends_the_same(finished, tmp_path):
    root = shutil.copytree(finished, tmp_path / "copy")
    folder = results(root)
    shutil.rmtree(folder / "jet")
    checkpoint, resumed = folder / "jet" / "checkpoint.h5", 0
    for options in (("--cores", "2"), ("--ranks", "2")):
        before = checkpoint.exists() and checkpoint.stat().st_ino
        with started("run", "small jet.yaml", *options, cwd=root) as process:
            wait_for(
                lambda b=before: checkpoint.exists() and checkpoint.stat().st_ino != b, process
            )
            process.send_signal(signal.SIGKILL)
        assert not (folder / "report.html").exists()
        resumed += "resumed at step" in (folder / "logs" / "jet.log").read_text()
    done = throatline("run", "small jet.yaml", cwd=root)
    assert done.returncode == 0, done.stdout + done.stderr
    assert resumed == 1 and "resumed at step" in (folder / "logs" / "jet.log").read_text()
    assert not list(folder.rglob(".partial*"))
    for name in ("fields.h5", "result.h5"):
        ours, theirs = datasets(folder / "jet" / name), datasets(results(finished) / "jet" / name)
        for key, values in theirs.items():
            np.testing.assert_array_equal(ours[key], values, key)


RANK = """
import sys
import numpy as np
from mpi4py.MPI import COMM_WORLD
import les
from gasdynamics import Chamber, Geometry, PerfectGas, Wall

x = np.linspace(-0.02, 0.03, 51)
wall = Wall.smooth(x, 0.01 + 6 * x**2, np.arctan(12 * x), Geometry())
ambient = les.Ambient(PerfectGas(1.4, 287.0), 1e5, 300.0, 2e-5)
box = les.Box((22, 17, 15), length=1.5, width=2.6, stretch=1.5)
nozzle = les.ImmersedNozzle(wall, Chamber(2e6, 300.0))
jet = les.Jet(nozzle, ambient, box, settling=0.6, averaging=0.3)
les.simulate(jet, sys.argv[1] + "/nozzle", communicator=COMM_WORLD)
# It starts on a grid that two ranks share, and that is too short for four.
source, box = les.round_jet(0.01, 0.9, 1e5, 300.0), les.Box((24, 17, 19), 3, 3, 3)
jet = les.Jet(source, ambient, box, averaging=1.5)
les.simulate(jet, sys.argv[1] + "/round", communicator=COMM_WORLD)
"""


def test_one_two_and_four_ranks_agree(tmp_path):
    (tmp_path / "rank.py").write_text(RANK)
    mpiexec = shutil.which("mpiexec", path=f"{sys.prefix}/bin") or "mpiexec"
    for ranks in "124":
        command = [mpiexec, "-n", ranks, sys.executable, "-m", "mpi4py", "rank.py", ranks]
        subprocess.run(command, cwd=tmp_path, check=True, timeout=500)
    for case, fastest in (("nozzle", 1.5), ("round", 0.8)):
        one, *others = (
            datasets(tmp_path / n / case / "fields.h5")
            | datasets(tmp_path / n / case / "result.h5")
            for n in "124"
        )
        assert one["instant/mach"].max() > fastest
        for key, values in one.items():
            for more in others:
                limit = 1e-10 * np.abs(values).max(initial=0)
                assert (np.abs(more[key] - values) <= limit).all(), key
    assert "far_field/strength" in one


def test_a_diverged_jet_says_so_and_keeps_its_last_good_state(tmp_path):
    (tmp_path / "blast.yaml").write_text(
        "gas: {gamma: 1.4, gas_constant: 287}\nambient: {pressure: 1 kPa}\n"
        "jet: {diameter: 10 mm, mach: 3, pressure: 10 bar, grid: [16, 16, 16], length: 3, width: 3,"
        " stretch: 2, shock_capturing: false}\n"
    )
    done = throatline("run", "blast.yaml", cwd=tmp_path)
    folder = tmp_path / "results" / "blast"
    summary = summary_of(folder)
    assert done.returncode == 1
    assert re.search(r"DIVERGED: .* x = .* in step \d+", done.stdout)
    assert "centreline" not in summary["jet"] and not summary["passed"]
    assert "THE JET DIVERGED" in (folder / "report.html").read_text()
    assert (datasets(folder / "jet" / "checkpoint.h5")["conserved"][3:] > 0).all()
    assert summary["jet"]["divergence"]["step"] == summary["jet"]["steps"]


def test_a_case_without_a_jet_never_loads_its_solver(tmp_path):
    (tmp_path / "case.yaml").write_text(SMALL_CASE)
    code = (
        "import sys, throatline; throatline.design('case.yaml', '.').figures;"
        "assert 'les' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)

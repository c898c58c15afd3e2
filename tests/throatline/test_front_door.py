"""`import throatline`, as a script or a notebook uses it."""

import html
import json
import re
import subprocess
import sys
import tarfile

import numpy as np
import pytest
from pytest import approx

import throatline
from gasdynamics.sources import INSTALL
from support import ROOT, SMALL_CASE, area_ratio

ENGINE = {
    "gas": {"gamma": 1.3, "molar_mass": "24 g/mol"},
    "chamber": {"pressure": "30 bar", "temperature": np.float64(2800)},
    "nozzle": {"contour": "ideal", "throat_radius": "20 mm", "exit_mach": 2.5},
    "mesh": {"axial": 160, "radial": 40, "levels": 2},
}


def python(*arguments, cwd):
    return subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, text=True)


@pytest.fixture(scope="module")
def scripted(tmp_path_factory):
    """A script with no __main__ guard, which notes each time that it is run."""
    folder = tmp_path_factory.mktemp("script")
    (folder / "engine.yaml").write_text(SMALL_CASE + "title: <img src=x onerror=alert(1)>\n")
    script = "import throatline\nprint('once')\nprint(throatline.run('engine.yaml', 'out'))\n"
    (folder / "script.py").write_text(script)
    done = python("script.py", cwd=folder)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("once") == 1 and "engine: passed all" in done.stdout
    return folder / "out" / "engine"


def test_a_design_from_a_dict_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = throatline.design(ENGINE)
    design = result.design
    needed = area_ratio(2.5, 1.3) * design.performance.discharge_coefficient
    assert design.wall.area_ratio == approx(needed, rel=1e-4)
    assert result.passed and result.solutions == () and result.folder is None
    assert json.loads(json.dumps(result.summary)) == result.summary
    assert "net" in result.figures and not list(tmp_path.iterdir())
    assert throatline.design(ENGINE, "out", name="mine").summary == result.summary
    assert (tmp_path / "out" / "mine" / "contour.csv").exists()


def test_a_loaded_run_has_its_solutions_and_the_reports_figures(scripted):
    result = throatline.load(scripted)
    assert result.passed and [s.block.shape for s in result.solutions] == [(80, 20), (160, 40)]
    assert result.solutions[-1].performance.thrust == result.summary["cfd"]["thrust_N"]
    in_report = re.findall(r'id="plot-([\w-]+)"', (scripted / "report.html").read_text("utf-8"))
    assert set(in_report) <= set(result.figures)
    assert result.figures["wall-pressure"].layout.yaxis.type == "log"


def test_a_result_shows_itself(scripted, tmp_path, open_page):
    shown = throatline.load(scripted)._repr_html_()
    page = html.unescape(re.fullmatch(r'<iframe srcdoc="([^"]*)"[^>]*></iframe>', shown)[1])
    (tmp_path / "cell.html").write_text(page, encoding="utf-8")
    opened = open_page(tmp_path / "cell.html")
    assert (
        opened.inner_text("#verdict").startswith("Passed") and opened.locator(".plot").count() == 3
    )


@pytest.mark.parametrize("call", [throatline.design, throatline.run])
def test_bad_input_raises_with_its_key(call, tmp_path):
    with pytest.raises(throatline.InputError) as caught:
        call(ENGINE | {"chamber": {"pressure": "30 kg", "temperature": 2800}}, tmp_path)
    assert caught.value.key == "chamber.pressure" and not list(tmp_path.iterdir())


def test_load_says_what_is_wrong_with_a_folder(scripted, tmp_path):
    with pytest.raises(throatline.InputError, match="one of the folders in it: engine"):
        throatline.load(scripted.parent)
    (tmp_path / "summary.json").write_bytes((scripted / "summary.json").read_bytes())
    with pytest.raises(throatline.InputError, match="lost or damaged"):
        throatline.load(tmp_path)


def test_a_released_result_loads(tmp_path):
    with tarfile.open(ROOT / "tests" / "stored" / "version-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    result = throatline.load(tmp_path)
    assert result.design.performance.thrust == result.summary["design"]["thrust_N"]
    assert result.solutions and "field" in result.figures
    assert "checks" in repr(result) and result._repr_html_()


@pytest.mark.slow
def test_a_sweep_from_a_dict(tmp_path):
    result = throatline.run(ENGINE | {"sweep": {"nozzle.exit_mach": np.array([2, 3])}}, tmp_path)
    machs = [throatline.load(folder).design.exit_mach for folder in result.members.values()]
    assert machs == approx([2, 3]) and result.design is None
    assert result.figures and result._repr_html_()


@pytest.mark.parametrize("own", ["postprocess.py", "meshing/__init__.py", "gasdynamics.py"])
@pytest.mark.parametrize("how", [("-c", "import throatline"), ("-m", "throatline", "--help")])
def test_a_users_file_that_hides_a_package_is_named(tmp_path, own, how):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).write_text("raise SystemExit('it was run')")
    said = python(*how, cwd=tmp_path).stderr
    assert own.removesuffix("__init__.py") in said and "hides Throatline's own package" in said


def test_a_folder_of_data_hides_nothing(tmp_path):
    (tmp_path / "meshing").mkdir()
    assert python("-m", "throatline", "--help", cwd=tmp_path).returncode == 0


def test_the_core_names_no_analysis():
    sources = (
        p for top in ("workflows", "postprocess", "throatline") for p in (INSTALL / top).rglob("*")
    )
    naming = {
        path.relative_to(INSTALL).as_posix()
        for path in sources
        if path.suffix in (".py", ".html", ".smk") and "thruster" in path.read_text("utf-8").lower()
    }
    own = ("workflows/analyses/thruster", "postprocess/sections/thruster", "postprocess/published")
    assert {name for name in naming if not name.startswith(own)} == {
        "workflows/analyses/__init__.py"
    }

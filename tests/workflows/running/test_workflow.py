"""The command line, with the real Snakemake, gmsh and browser."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Geometry, Wall
from meshing import MeshSize, generate_mesh
from support import SMALL_CASE, stamps, summary_of, sweep_rows, throatline

HOSTILE = "<img src=x onerror=alert(1)></script>{{ 7 * 7 }}"
NAME = "my düse $(touch hacked) 'a'"


@pytest.fixture(scope="module")
def rao_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rao")
    done = throatline("run", "rao-1958", cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder / "results" / "rao-1958"


@pytest.fixture(scope="module")
def small_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    (folder / f"{NAME}.yaml").write_text(f"{SMALL_CASE}title: '{HOSTILE}'\n")
    done = throatline("run", f"{NAME}.yaml", "-o", "out put", cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


class Project:
    """A private copy of a finished run."""

    def __init__(self, root):
        self.root, self.case = root, root / f"{NAME}.yaml"
        self.results = root / "out put" / NAME

    def edit(self, old, new):
        self.case.write_text(self.case.read_text().replace(old, new))

    def command(self, name="run", *options):
        """The finished process, and the results that it wrote."""
        before = stamps(self.results)
        done = throatline(name, self.case.name, "-o", "out put", *options, cwd=self.root)
        assert "Traceback" not in done.stderr
        after = stamps(self.results)
        return done, {key for key in before | after if before.get(key) != after.get(key)}

    def failed_checks(self):
        summary = summary_of(self.results)
        assert summary["passed"] is False
        assert "Failed:" in (self.results / "report.html").read_text()
        return {check["name"] for check in summary["checks"] if not check["passed"]}


@pytest.fixture
def project(small_run, tmp_path):
    return Project(shutil.copytree(small_run, tmp_path / "copy"))


def test_rao_1958_agrees_as_promised(rao_run):
    summary = summary_of(rao_run)
    design, cfd = summary["design"], summary["cfd"]
    checks = {check["name"]: check for check in summary["checks"]}
    assert summary["passed"] and cfd["converged"] and summary["format_version"] == 1
    assert [(m["axial"], m["radial"]) for m in cfd["levels"]] == [(80, 20), (160, 40), (320, 80)]
    for key in ("thrust_coefficient_vacuum", "discharge_coefficient"):
        assert cfd[key] == approx(design[key], rel=3e-4)
    for quantity in ("pressure", "Mach number"):
        assert 0 < checks[f"CFD against MOC: wall {quantity}, rms difference"]["value"] < 3e-3
    assert checks["CFD: mass flow constant along the nozzle"]["value"] < 1e-6
    assert sum(name.startswith("Rao 1958") for name in checks) == 5
    for check in checks.values():
        assert check["passed"] == (abs(check["value"] - check["reference"]) <= check["tolerance"])


def test_results_folder(rao_run):
    for suffix in ("msh", "vtu"):
        assert len(list(rao_run.glob(f"*.{suffix}"))) == 3
    assert all(log.read_text() for log in (rao_run / "logs").iterdir())
    assert (rao_run / "contour.csv").read_text().startswith("x_m,r_m\n")
    x, r = np.loadtxt(rao_run / "contour.csv", delimiter=",", skiprows=1).T
    assert (np.diff(x) > 0).all()
    assert (x[np.argmin(r)], r.min(), r[0]) == approx((0, 0.1, 0.1 * np.sqrt(3)))


def test_report_opens_offline_zooms_and_shows_values(rao_run, open_page):
    assert (rao_run / "report.html").stat().st_size < 10e6
    page = open_page(rao_run / "report.html")
    assert page.locator("#verdict").inner_text().startswith("Passed")
    assert page.locator("#verdict").bounding_box()["y"] < 300
    assert page.locator("#plot-field image").count() == 1
    plot = page.locator("#plot-exit-mach")
    plot.scroll_into_view_if_needed()
    box = plot.locator(".nsewdrag").bounding_box()

    def move(right, down):
        page.mouse.move(box["x"] + right * box["width"], box["y"] + down * box["height"], steps=3)

    move(0.1, 0.13)
    plot.locator(".hovertext").first.wait_for()
    assert "4." in plot.locator(".hovertext").first.text_content()
    span = "p => p._fullLayout.xaxis.range[1] - p._fullLayout.xaxis.range[0]"
    whole = plot.evaluate(span)
    move(0.3, 0.3)
    page.mouse.down()
    move(0.6, 0.7)
    page.mouse.up()
    page.wait_for_function(f"({span})(document.getElementById('plot-exit-mach')) < {whole / 2}")


def test_users_text_stays_text_and_a_phone_can_read_the_report(project, open_page):
    page = open_page(project.results / "report.html", width=390)
    assert page.locator("#plot-isolines .annotation:visible").count() > 4
    assert page.locator("h1").inner_text() == NAME
    assert HOSTILE in page.locator("body").inner_text()
    assert page.locator("img").count() == 0
    assert not list(project.root.rglob("hacked"))


def test_a_second_run_does_nothing_even_with_a_new_comment(project):
    project.edit("gas:", "# a remark\ngas:")
    done, written = project.command()
    assert (done.returncode, written) == (0, set())
    done, written = project.command("design")
    assert (done.returncode, written) == (0, set())


def test_a_new_mesh_does_not_redo_the_design(project):
    project.edit("axial: 160", "axial: 192")
    done, written = project.command("run", "--dry-run")
    assert (done.returncode, written) == (0, set())
    assert "rule mesh" in done.stdout + done.stderr
    assert "rule design" not in done.stdout + done.stderr
    done, written = project.command("run", "--cores", "1", "--", "--latency-wait", "1")
    assert done.returncode == 0
    assert {"mesh.msh", "field.h5", "report.html"} <= written
    assert not {"design.h5", "contour.csv"} & written
    assert sorted(p.name for p in project.results.glob("*.msh")) == ["mesh-96x20.msh", "mesh.msh"]


def test_a_lost_file_is_made_again(project):
    (project.results / "mesh-80x20.msh").unlink()
    done, written = project.command()
    assert done.returncode == 0
    assert "mesh-80x20.msh" in written and "design.h5" not in written


def test_a_bent_wall_fails(project):
    x, r = np.loadtxt(project.results / "contour.csv", delimiter=",", skiprows=1).T
    r = r * (1 + 0.01 * np.exp(-(((x / x[-1] - 0.5) / 0.15) ** 2)))
    bent = Wall.smooth(x, r, np.arctan(np.gradient(r, x)), Geometry())
    generate_mesh(bent, MeshSize(160, 40), project.results / "mesh.msh")
    assert project.command()[0].returncode == 1
    assert "CFD against MOC: wall pressure, rms difference" in project.failed_checks()


def test_a_solver_stopped_early_fails_and_goes_on_failing(project):
    project.edit("mesh:", "solver: {max_iterations: 5}\nmesh:")
    done, written = project.command()
    assert done.returncode == 1
    assert "mesh.msh" not in written
    assert "CFD: converged on 160 x 40" in project.failed_checks()
    assert summary_of(project.results)["cfd"]["converged"] is False
    assert project.command()[0].returncode == 1


@pytest.mark.parametrize("command", ["run", "design"])
def test_bad_input_leaves_earlier_results_untouched(project, command):
    project.edit("contour: rao", "length_fraction: 9")
    done, written = project.command(command)
    assert (done.returncode, written) == (2, set())
    assert "nozzle.length_fraction" in done.stderr


def test_a_new_design_takes_the_old_verdict_away(project):
    project.edit("area_ratio: 12", "area_ratio: 14")
    assert project.command("design")[0].returncode == 0
    assert not [*project.results.glob("*.html"), *project.results.glob("field*")]
    summary = summary_of(project.results)
    assert summary["design"]["area_ratio"] == approx(14)
    assert "cfd" not in summary
    assert project.command()[0].returncode == 0
    assert summary_of(project.results)["cfd"]["converged"]


def test_init_lists_writes_and_never_overwrites(tmp_path):
    assert "rao-1958" in throatline("init", cwd=tmp_path).stdout
    assert throatline("init", "rao-1958", cwd=tmp_path).returncode == 0
    case = tmp_path / "rao-1958.yaml"
    edited = case.read_text().replace("gamma: 1.23", "gamma: 1.3")
    case.write_text(edited)
    assert throatline("init", "rao-1958", cwd=tmp_path).returncode == 2
    assert case.read_text() == edited
    done = throatline("design", case, cwd=tmp_path)
    assert done.returncode == 0
    assert "differs from it in gamma" in done.stdout


def test_a_run_is_quiet_unless_asked(project):
    project.edit("axial: 160", "axial: 192")
    done, _ = project.command()
    lines = done.stdout.splitlines()
    assert lines[0].startswith(f"{NAME}: passed all") and all(x[:2] == "  " for x in lines[1:])
    assert all(line.startswith(f"{NAME}: ") for line in done.stderr.splitlines())
    newest = max((project.root / "out put" / ".snakemake" / "log").iterdir())
    assert "rule solve" in newest.read_text(encoding="utf-8")
    (project.results / "report.html").unlink()
    assert "rule report" in project.command("run", "--verbose")[0].stderr


def snakemake(*options, cwd):
    snakefile = throatline("snakefile", cwd=cwd).stdout.strip()
    command = [sys.executable, "-m", "snakemake", "-s", snakefile, "--cores", "2", *options]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


@pytest.mark.slow
def test_snakemake_alone_runs_a_case_and_a_sweep(tmp_path):
    (tmp_path / "small.yaml").write_text(SMALL_CASE)
    (tmp_path / "trade.yaml").write_text(SMALL_CASE + "sweep: {nozzle.area_ratio: [1.0001, 8]}")
    both = "--config", "case=[small.yaml, trade.yaml]"
    assert snakemake("--dry-run", *both, cwd=tmp_path).returncode == 0
    assert not (tmp_path / "results" / "small").exists()
    done = snakemake(*both, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert summary_of(tmp_path / "results" / "small")["passed"]
    sweep = tmp_path / "results" / "trade"
    assert [row["status"] for row in sweep_rows(sweep)] == ["refused", "passed"]
    before = stamps(sweep)
    assert snakemake(*both, cwd=tmp_path).returncode == 0 and stamps(sweep) == before


def test_snakemake_alone_names_bad_input(tmp_path):
    (tmp_path / "bad.yaml").write_text(SMALL_CASE.replace("area_ratio", "area_ration"))
    done = snakemake("--config", "case=bad.yaml", cwd=tmp_path)
    assert done.returncode and "Did you mean area_ratio" in done.stderr
    assert "Traceback" not in done.stderr

"""Every bundled case, through the command line."""

import json

import pytest
from pytest import approx

from postprocess.published import PUBLICATIONS
from support import stamps, summary_of, throatline
from workflows.intake.bundled import bundled_cases

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def validated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("validate")
    done = throatline("validate", "-o", ".", cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


def test_every_published_value_is_met(validated):
    validation = json.loads((validated / "validation.json").read_text())
    assert validation["passed"] is True
    assert all(check["passed"] for check in validation["checks"])
    assert {name for name, p in PUBLICATIONS.items() if not (p.slow or p.viscous)} <= set(
        validation["cases"]
    )
    assert sum("inflection angle" in check["name"] for check in validation["checks"]) == 24


def test_the_reports_open(validated, open_page):
    page = open_page(validated / "validation.html")
    assert page.locator("#verdict").inner_text().startswith("Passed")
    assert "0.1293 m" in page.locator("body").inner_text()
    checks = json.loads((validated / "validation.json").read_text())["checks"]
    assert page.locator("#plot-margins .scatterlayer .point").count() == len(checks)
    worst = page.locator("#plot-shown").evaluate("plot => Math.max(...plot.data[0].x)")
    assert worst == approx(19, abs=1)  # Haoui's lip angle
    rao_angle = page.locator(".plot", has_text="wall angle (deg)")
    assert rao_angle.locator(".scatterlayer .js-line").count() == 1
    for link in page.get_by_text("Its report").all():
        assert (validated / link.get_attribute("href")).stat().st_size < 10e6
    hot = open_page(validated / "zebbiche-2010" / "report.html")
    assert "constant gamma" in hot.locator("#gas").inner_text()


def test_a_constant_gamma_gets_zebbiches_nozzle_wrong(validated):
    summary = summary_of(validated / "zebbiche-2010")
    cold = next(design for name, design in summary["constant_gamma"].items() if "300 K" in name)
    # His two printed exit radii are 2.054 and 2.2351 throat radii.
    assert cold["exit_radius_m"] / summary["design"]["exit_radius_m"] == approx(
        2.054 / 2.2351, rel=3e-3
    )


def test_the_other_bundled_cases_run_and_export(tmp_path):
    """The jets take minutes each, and are in test_jet_case.py."""
    quick = (name for name, path in bundled_cases().items() if "\njet:" not in path.read_text())
    others = sorted(set(quick) - set(PUBLICATIONS))
    done = throatline("run", *others, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    folder = tmp_path / "results" / "methalox"
    assert summary_of(folder)["design"]["thrust_N"] == approx(5000)
    assert {"contour.dxf", "nozzle.step", "nozzle.stl", "tables.xlsx"} <= set(stamps(folder))

    plain = bundled_cases()["methalox"].read_text().split("exports:")[0]
    (tmp_path / "methalox.yaml").write_text(plain.replace("5 kN", "6 kN"))
    assert throatline("design", "methalox.yaml", cwd=tmp_path).returncode == 0
    assert not (folder / "nozzle.step").exists()


def test_the_off_design_reports(validated, open_page):
    thruster = summary_of(validated / "cold-gas-thruster")["thruster"]
    assert thruster["delta_v_m_s"] == approx(37, rel=0.12)
    assert thruster["orbit_after"]["lifetime_days"] < thruster["orbit_before"]["lifetime_days"]
    assert summary_of(validated / "nasa-cdv")["cfd"]["regime"] == "shock"
    for name, plot in (("cold-gas-thruster", "burn-thrust"), ("naydenov-2016", "duct-heat")):
        assert (
            open_page(validated / name / "report.html")
            .locator(f"#plot-{plot} .point, #plot-{plot} .js-line")
            .count()
        )

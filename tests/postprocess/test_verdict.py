"""What was not compared is named, advice fits its cause, and the right figures lead."""

import numpy as np
import pytest
from pytest import approx

from postprocess import grid_convergence
from postprocess.report.console import result_lines
from support import solved, summary_of, throatline
from workflows.analyses import PARTS
from workflows.analyses.nozzle import build, nozzle_part
from workflows.intake.case_file import check_case
from workflows.state import graph

ENGINE = {
    "gas": {"gamma": 1.2, "molar_mass": 22},
    "chamber": {"pressure": "30 bar", "temperature": "3200 K"},
}
CONE = {"contour": "cone", "throat_diameter": "20 mm", "area_ratio": 4}
TURNED = """\
gas: {gamma: 1.137, molar_mass: 39.9}
chamber: {pressure: 1000 psi, temperature: 1600 K}
ambient: {altitude: 0 m}
mesh: {axial: 160, radial: 40}
nozzle:
  contour: cone
  throat_diameter: 10 mm
  throat_length: 3 mm
  upstream_arc: 0
  downstream_arc: 0
  fillet: 0
  contraction_ratio: 16
  convergent_angle: 30
  half_angle: 12
  area_ratio: 8
"""


def resolved(**nozzle):
    return check_case({**ENGINE, "nozzle": CONE | nozzle}, None)


def summary(mesh=(160, 40, 2), iterations=2000, **nozzle):
    case = resolved(**nozzle)
    design = build.design(case)
    solutions = solved(design, *mesh, max_iterations=iterations) if mesh else []
    return graph.summary_of(case, [nozzle_part(case, design, solutions)])


def advice(found):
    failed = [c for c in found["checks"] if not c["passed"] and "against MOC" in c["name"]]
    assert failed
    return " ".join(check["advice"] for check in failed)


def test_every_comparison_is_either_made_or_named():
    def names(found):
        return sorted(entry["name"] for entry in found["checks"] + found["skipped"])

    smooth, sonic = summary(), summary(throat_model="sonic-line", downstream_arc=0)
    assert names(smooth) == names(sonic)
    skipped = {entry["name"]: entry["reason"] for entry in sonic["skipped"]}
    assert "sonic line" in skipped["CFD against MOC: discharge coefficient"]
    assert "corner" in skipped["CFD against MOC: wall Mach number, rms difference"]
    cost = 100 * (1 - smooth["design"]["discharge_coefficient"])
    assert any(f"passes {cost:.2f} % less mass" in note for note in sonic["notes"])


def test_a_design_alone_says_that_it_is_unverified_and_rough():
    printed = " ".join(result_lines("one", summary(None, throat_length="5 mm"), "there", PARTS))
    assert "the CFD has not been run" in printed and "roughly: mass flow" in printed


def test_advice_fits_the_cause():
    assert "mesh is too coarse" in advice(summary((48, 12, 2)))
    assert "has not converged" in advice(summary((48, 12, 2), iterations=3))
    series = advice(summary(throat_model="sauer"))
    assert "remove throat_model" in series and "too coarse" not in series


def test_a_low_observed_order_does_not_blow_the_error_up():
    study = grid_convergence([1.0201, 1.01, 1.0])
    assert study.observed_order < 0.02 and study.index == approx(3 * 0.01 / (2**0.5 - 1))


@pytest.mark.parametrize(
    ("given", "changed"),
    [
        ({}, "contraction_ratio"),
        ({"contraction_ratio": 2.5}, "fillet"),
        ({"contraction_ratio": 2.5, "fillet": 1}, "upstream_arc"),
    ],
)
def test_a_default_gives_way_to_what_the_user_set(given, changed):
    case = resolved(convergent_angle=45, **given)
    untouched = {"contraction_ratio": 3, "fillet": 1, "upstream_arc": 1.5} | given
    assert [key for key, value in untouched.items() if getattr(case.nozzle, key) != value] == [
        changed
    ]
    assert np.degrees(build.design(case).wall.angle.min()) == approx(-45)


def test_a_turned_nozzle_leads_with_the_cfd(tmp_path, open_page):
    (tmp_path / "turned.yaml").write_text(TURNED)
    done = throatline("run", "turned.yaml", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    found = summary_of(tmp_path / "results" / "turned")
    lead, cfd = found["headline"], found["cfd"]
    assert (lead["source"], lead["thrust_N"]) == ("cfd", cfd["thrust_N"])
    assert found["design"]["mass_flow_kg_s"] == approx(cfd["mass_flow_kg_s"], rel=5e-3)
    assert f"by CFD: mass flow {cfd['mass_flow_kg_s']:.5g} kg/s +/- " in done.stdout
    assert f"with {len(found['skipped'])} not made" in done.stdout
    page = open_page(tmp_path / "results" / "turned" / "report.html")
    assert "thrust coefficient" in page.inner_text("#skipped")
    assert "Thrust by CFD ±" in page.inner_text(".tiles")

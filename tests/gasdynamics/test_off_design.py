"""Back pressure in the Euler solver, separation and altitude."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fvm import Settings, solve
from gasdynamics.duct import duct_flow
from moc import Cone, Rao, Throat
from postprocess import verify
from postprocess.sections.nozzle.altitude import altitude_summary
from support import CHAMBER, SMALL_CASE, design, meshes, solved, summary_of, throatline


@pytest.fixture(scope="module")
def slender():
    return design(Cone(area_ratio=2, half_angle=np.radians(5)), 1.4, throat=Throat(4, 4))


@pytest.mark.parametrize(
    ("share", "regime"),
    [(0.96, "subsonic"), (0.7, "shock"), (0.56, "shock"), (0.3, "overexpanded")],
)
def test_the_euler_solver_at_any_back_pressure(slender, share, regime):
    arguments = slender.wall, slender.gas, CHAMBER
    back = share * CHAMBER.pressure
    reference = duct_flow(*arguments, back)
    blocks = meshes(slender.wall, 160, 40, levels=2)
    solutions = solve(
        blocks, *arguments, ambient_pressure=back, settings=Settings(outlet="ambient")
    )
    finest = solutions[-1]
    assert reference.regime == regime
    assert [c for c in verify(slender, solutions, back_pressure=reference) if not c.passed] == []
    assert finest.performance.mass_flow == approx(reference.mass_flow, rel=0.01)
    assert finest.shock_position == approx(reference.shock_position, abs=0.02 * slender.wall.length)
    assert finest.flows_full == (regime == "overexpanded")
    if finest.flows_full:
        assert finest.pressure == approx(solved(slender)[0].pressure, rel=1e-4)
    else:
        assert finest.exit_plane.pressure == approx(back, rel=2e-3)


def test_separation_lies_where_each_criterion_puts_it(rao):
    ambient, wall = 2.5e5, rao.flow.wall
    operation = rao.off_design.at(ambient)
    assert operation.state == "separated"
    assert np.interp(operation.summerfield_x, wall.x, wall.pressure) == approx(0.4 * ambient)
    pressure, mach = (
        np.interp(operation.schmucker_x, wall.x, v) for v in (wall.pressure, wall.mach)
    )
    assert pressure / ambient == approx((1.88 * mach - 1) ** -0.64, rel=1e-4)


def test_a_separated_nozzle_pushes_like_one_cut_off_there():
    whole = design(Cone(area_ratio=40), ambient_pressure=1e5)
    end = min(whole.operation.summerfield_x, whole.operation.schmucker_x)
    cut = design(Cone(length=end), ambient_pressure=1e5)
    assert whole.operation.thrust == approx(cut.performance.thrust, rel=1e-3)
    assert whole.operation.thrust > whole.performance.thrust


def test_an_unchoked_nozzle_passes_what_its_exit_sets():
    nozzle, share = design(Cone(area_ratio=2), 1.4, throat=Throat(0.625)), 0.97
    operation = nozzle.off_design.at(share * CHAMBER.pressure)
    gas_heat = 380 * CHAMBER.temperature
    speed = np.sqrt(7 * gas_heat * (1 - share ** (2 / 7)))
    mass_flow = CHAMBER.pressure / gas_heat * share ** (5 / 7) * speed * 2 * np.pi
    assert operation.state == "subsonic"
    assert (operation.mass_flow, operation.thrust) == approx((mass_flow, mass_flow * speed))


def test_the_flow_rises_to_the_choked_one_without_a_jump():
    nozzle = design(Cone(area_ratio=2), 1.4, throat=Throat(0.625))
    edge = duct_flow(nozzle.wall, nozzle.gas, CHAMBER).bounds.choking
    shares = 1.01, 1.001, 1 + 1e-6, 1 - 1e-6
    points = [nozzle.off_design.at(edge * share) for share in shares]
    flows = np.array([point.mass_flow for point in points]) / nozzle.performance.mass_flow
    assert [point.state for point in points[2:]] == ["subsonic", "shock"]
    assert flows[0] < 0.99 and flows[1:] == approx(1)
    assert points[2].thrust == approx(points[3].thrust, rel=1e-4)


@given(st.floats(0, 0.998))
def test_thrust_is_never_negative_nor_above_the_vacuums(rao, share):
    assert (
        0 < rao.off_design.at(share * CHAMBER.pressure).thrust <= rao.performance.thrust * 1.000001
    )


def test_a_separated_nozzle_is_sized_for_the_thrust_it_gives():
    nozzle = design(Rao(area_ratio=60), thrust=1e4, ambient_pressure=1e5, design_pressure=0.0)
    assert (nozzle.operation.state, nozzle.operation.thrust) == ("separated", approx(1e4))


def test_altitude(rao):
    table = altitude_summary(rao)
    exit_area, lip = np.pi * rao.wall.r[-1] ** 2, rao.flow.wall.pressure[-1]
    assert table["thrust_N"][0] == approx(rao.performance.thrust - 101325 * exit_area)
    geopotential = 288.15 / 0.0065 * (1 - (lip / 101325) ** (1 / 5.25588))  # in the troposphere
    assert table["adapted"]["altitude_m"] == approx(geopotential, rel=2e-3)
    assert table["summerfield"] == {"ambient_Pa": approx(lip / 0.4), "altitude_m": None}


def test_a_separated_nozzle_gets_a_warning_and_no_full_flowing_thrust(tmp_path, open_page):
    case = SMALL_CASE.replace("area_ratio: 12", "area_ratio: 40\n  design_pressure: 0")
    (tmp_path / "bell.yaml").write_text(
        case + "ambient: {pressure: 2 bar}\nquasi_1d: {roughness: 5 um}\n"
    )
    done = throatline("run", "bell.yaml", cwd=tmp_path)
    summary = summary_of(tmp_path / "results" / "bell")
    assert done.returncode == 0 and "THE FLOW SEPARATES" in done.stdout
    assert summary["design"]["thrust_coefficient_vacuum"] - 40 * 2 / 30 < 0  # if it flowed full
    assert summary["cfd"]["thrust_N"] == approx(summary["design"]["thrust_N"], rel=5e-3)
    assert summary["design"]["thrust_N"] > 0 and summary["isentropic_1d"]["thrust_N"] is None
    assert summary["quasi_1d"]["regime"] == "shock"
    page = open_page(tmp_path / "results" / "bell" / "report.html")
    assert "SEPARATES" in page.locator(".warning").inner_text()
    assert page.locator("#plot-separation, #plot-duct-generation").count() == 2


def test_no_steady_state_is_said_and_fails(tmp_path):
    case = SMALL_CASE.replace("contour: rao", "contour: cone").replace(
        "160, radial: 40", "80, radial: 20"
    )
    (tmp_path / "cone.yaml").write_text(
        case + "ambient: {pressure: 6 bar}\nsolver: {outlet: ambient}\n"
    )
    done = throatline("run", "cone.yaml", cwd=tmp_path)
    assert done.returncode == 1
    assert "no steady state" in done.stdout
    assert "no steady state" in (tmp_path / "results" / "cone" / "report.html").read_text()

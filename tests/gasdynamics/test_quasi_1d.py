import numpy as np
import pytest
from fluids.friction import Churchill_1977
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from gasdynamics import Chamber, Geometry, InputError, PerfectGas, fit_wall, hot_air
from gasdynamics.duct import Losses, duct_flow
from gasdynamics.duct_physics import churchill
from gasdynamics.fitting import fit_duct
from gasdynamics.transport import Transport
from postprocess.published.exact import cdv_regimes, fanno_and_rayleigh
from postprocess.sections.quasi_1d import duct_checks
from support import external_rows, source_flow_mach

AIR, TANK = PerfectGas(1.4, 287.0), Chamber(1e6, 300.0)
X = np.linspace(-0.05, 0.1, 61)
NOZZLE = fit_wall(X, 0.01 * np.sqrt(1 + 300 * X**2))  # area ratio 4


@pytest.mark.parametrize("table", [fanno_and_rayleigh, cdv_regimes])
def test_exact_solutions(table):
    assert [check for check in table() if not check.passed] == []


def test_nasas_subsonic_table():
    table = np.array([[float(v) for v in row.values()] for row in external_rows("nparc_cdv.csv")])
    x = np.linspace(0, 10, 201)
    wave = np.cos((0.2 * x - 1) * np.pi)
    wall = fit_wall(x, np.where(x < 5, 1.75 - 0.75 * wave, 1.25 - 0.25 * wave), Geometry("planar"))
    flow = duct_flow(wall, AIR, TANK, 0.89e6)
    assert np.interp(table[:, 0] - 5, flow.x, flow.mach) == approx(table[:, 1], rel=1e-5)


def test_the_regimes_and_their_bounds():
    mach = source_flow_mach(4, 1.4, exponent=1)
    adapted = 1e6 * (1 + 0.2 * mach**2) ** -3.5
    behind_shock = adapted * (7 * mach**2 - 1) / 6
    bounds = duct_flow(NOZZLE, AIR, TANK).bounds
    assert (bounds.adapted, bounds.shock_at_exit) == approx((adapted, behind_shock), rel=1e-6)
    assert bounds.choking == approx(0.98511e6, rel=1e-5)  # NACA 1135, at area ratio 4
    pressures = 0.99e6, 0.98e6, 1.01 * behind_shock, 0.99 * behind_shock, adapted, 0.9 * adapted
    regimes = [duct_flow(NOZZLE, AIR, TANK, p).regime for p in pressures]
    assert regimes == ["subsonic", "shock", "shock", "overexpanded", "adapted", "underexpanded"]


def test_the_shock_is_rankine_and_hugoniots():
    flow = duct_flow(NOZZLE, AIR, TANK, 6e5)
    (before, after), (low, high) = (
        v[flow.x == flow.shock_position] for v in (flow.mach, flow.pressure)
    )
    assert after**2 == approx((5 + before**2) / (7 * before**2 - 1))
    assert high / low == approx((7 * before**2 - 1) / 6)
    assert flow.pressure[-1] == approx(6e5)


def test_friction_moves_the_sonic_point_downstream_and_nothing_jumps_there():
    flow = duct_flow(NOZZLE, AIR, TANK, losses=Losses(friction=0.05))
    slope = np.tan(NOZZLE.angle_at(flow.sonic_position))
    assert slope == approx(1.4 * 0.05 / 8, rel=1e-4)  # Shapiro: dA / A = gamma f dx / (2 D)
    assert np.interp(flow.sonic_position, flow.x, flow.mach) == approx(1, abs=1e-4)
    assert (np.diff(flow.mach) > -1e-4).all() and np.diff(flow.mach).max() < 0.06


def test_a_long_tail_pipe_forces_a_shock_even_into_vacuum():
    wall = fit_duct([0, 0.1, 0.2, 0.8], [0.02, 0.01, 0.016, 0.016])
    flow = duct_flow(wall, AIR, TANK, losses=Losses(friction=0.03))
    assert (flow.regime, flow.bounds.adapted) == ("shock", None)
    assert flow.mach[-1] == approx(1, abs=1e-3)


def test_a_short_throat_before_a_long_pipe_is_not_stepped_over():
    wall = fit_duct([0, 0.03, 0.08, 4], [0.02, 0.01, 0.015, 0.015])
    narrowest = wall.radius_at(np.linspace(0, 0.08, 8001)).min()
    choked = np.pi * narrowest**2 * 1e6 * np.sqrt(1.4 / (287 * 300)) / 1.2**3
    assert duct_flow(wall, AIR, TANK).mass_flow == approx(choked, rel=1e-6)


def test_laminar_pipe_flow_is_poiseuilles():
    radius, length, viscosity, low = 1e-4, 0.5, 1.8e-5, 0.995e6
    losses = Losses(friction=True, transport=Transport(viscosity=viscosity))
    flow = duct_flow(fit_duct([0, length], [radius] * 2), AIR, TANK, low, losses)
    exact = np.pi * radius**4 * (1e12 - low**2) / (16 * viscosity * length * 287 * 300)
    assert flow.mass_flow == approx(exact, rel=2e-3)


def test_a_cooled_pipe_follows_dittus_and_boelter():
    transport = Transport(viscosity=1.8e-5, prandtl=0.7)
    losses = Losses(friction=True, wall_temperature=297, transport=transport)
    flow = duct_flow(fit_duct([0, 1], [0.01] * 2), AIR, TANK, 0.9999e6, losses)
    reynolds = 4 * flow.mass_flow / (np.pi * 0.02 * 1.8e-5)
    stanton = 0.023 * reynolds**-0.2 * 0.7**-0.6
    assert flow.temperature[-1] - 297 == approx(3 * np.exp(-4 * stanton / 0.02), rel=0.01)


@given(st.floats(2, 8), st.floats(0, 0.02))
def test_churchills_law_is_the_fluids_librarys(log_reynolds, roughness):
    assert churchill(10**log_reynolds, roughness) == approx(
        Churchill_1977(10**log_reynolds, roughness)
    )


@given(st.floats(0, 0.995), st.floats(300, 3000), st.floats(0, 0.01), st.booleans())
def test_any_flow_is_balanced_and_obeys_the_second_law(back, wall, roughness, static):
    losses = Losses(True, relative_roughness=roughness, wall_temperature=wall)
    flow = duct_flow(NOZZLE, hot_air(), Chamber(2e6, 1500), back * 2e6, losses, static_inlet=static)
    assert [check for check in duct_checks(flow) if not check.passed] == []
    wetted = 2 * np.pi * flow.r / np.cos(NOZZLE.angle_at(flow.x))
    assert np.trapezoid(flow.heat_flux * wetted, flow.x) == approx(flow.heat_rate, rel=5e-3, abs=1)


def test_no_flow_against_the_chambers_own_pressure():
    with pytest.raises(InputError, match="below the chamber"):
        duct_flow(NOZZLE, AIR, TANK, 1e6)

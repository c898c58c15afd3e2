"""The throat series and the unit processes, against exact solutions."""

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Geometry, Isentrope, PerfectGas
from moc import Throat
from moc.expansion import Expansion
from moc.lines import line_from_wall
from moc.medium import tabulate
from moc.points import ANGLE, MACH_ANGLE, R, X
from moc.transonic import throat_flow, velocity
from support import area_ratio, external_rows, orders, prandtl_meyer

GAMMA = 1.3


def series_defects(arc, axisymmetric):
    """How far the series is from irrotational, from the gas-dynamic equation, and from its wall."""
    flow = throat_flow(GAMMA, arc, axisymmetric=axisymmetric, sauer=False)
    x, r, h = 0.2 / np.sqrt(arc), 0.7, 1e-5

    def at(x, r):
        return np.array(velocity(flow, x, r))

    (u, v), (ux, vx) = at(x, r), (at(x + h, r) - at(x - h, r)) / (2 * h)
    ur, vr = (at(x, r + h) - at(x, r - h)) / (2 * h)
    a2 = (GAMMA + 1) / 2 - (GAMMA - 1) / 2 * (u * u + v * v)
    equation = (a2 - u * u) * ux + (a2 - v * v) * vr - u * v * (ur + vx) + axisymmetric * a2 * v / r
    u, v = at(x, 1 + arc - np.sqrt(arc**2 - x**2))
    return np.abs([ur - vx, equation, v / u - x / np.sqrt(arc**2 - x**2)])


@pytest.mark.parametrize("axisymmetric", [True, False])
def test_throat_series_is_right_through_its_third_order(axisymmetric):
    # Each order is one power of the arc: the first terms left out go as R^-4, R^-4.5 and R^-4.5.
    found = np.log2(series_defects(40.0, axisymmetric) / series_defects(80.0, axisymmetric))
    assert (found > [3.8, 4.2, 4.2]).all()


def test_throat_series_is_kliegel_and_levines():
    arc, x, r = 1.2, 0.15, 0.8
    e, z = 1 / (arc + 1), x * np.sqrt(2 * arc / (GAMMA + 1))
    t = dict.fromkeys(["u1", "u2", "u3", "v1", "v2", "v3"], 0.0)
    for row in external_rows("kliegel_levine.csv"):
        size = np.polyval([int(row[c]) for c in ("c2", "c1", "c0")], GAMMA) / int(row["den"])
        t[row["term"]] += size * r ** int(row["r_power"]) * z ** int(row["z_power"])
    u = 1 + e * t["u1"] + e**2 * (t["u1"] + t["u2"]) + e**3 * (t["u1"] + 2 * t["u2"] + t["u3"])
    v = e * t["v1"] + e**2 * (1.5 * t["v1"] + t["v2"])
    v += e**3 * (15 / 8 * t["v1"] + 2.5 * t["v2"] + t["v3"])
    flow = throat_flow(GAMMA, arc, axisymmetric=True, sauer=False)
    assert velocity(flow, x, r) == approx((u, v * np.sqrt((GAMMA + 1) * e / 2)), rel=1e-12)


@pytest.mark.parametrize(("kind", "denominator"), [("axisymmetric", 96), ("planar", 90)])
def test_discharge_coefficient_tends_to_halls(kind, denominator):
    isentrope = Isentrope(PerfectGas(GAMMA, 300), 1000)
    found = Expansion(isentrope, Geometry(kind), Throat(100.0), 4).discharge_coefficient
    assert 1 - found == approx((GAMMA + 1) / denominator / 100**2, rel=0.03)


def source_flow_error(points):
    """March a net through a 15-degree cone from an exact C-, and compare it with radial flow."""
    half_angle = np.radians(15)
    mach = np.linspace(2, 6, 200_001)
    turn, distance = prandtl_meyer(mach, GAMMA), np.sqrt(area_ratio(mach, GAMMA))
    angle = np.linspace(half_angle, 0, points + 1)
    start_turn = turn[0] + 2 * (half_angle - angle)  # along a C- of this flow, v + 2t is constant
    radius, mu = (
        np.interp(start_turn, turn, distance),
        np.interp(start_turn, turn, np.arcsin(1 / mach)),
    )
    line = np.c_[
        radius * np.cos(angle), radius * np.sin(angle), angle, start_turn, mu, 0 * mu, 0 * mu
    ]
    medium = tabulate(Isentrope(PerfectGas(GAMMA, 300), 1000), Geometry())
    for x in line[0, X] * np.geomspace(1, 2, points + 1)[1:]:
        line = line_from_wall(medium, line, x, x * np.tan(half_angle), half_angle)
    exact = np.interp(np.hypot(line[:, X], line[:, R]), distance, mach)
    errors = (
        1 / np.sin(line[:, MACH_ANGLE]) / exact - 1,
        line[:, ANGLE] - np.arctan2(line[:, R], line[:, X]),
    )
    return np.sqrt(np.mean(np.square(errors)))


def test_net_is_second_order_on_source_flow():
    errors = [source_flow_error(points) for points in (20, 40, 80)]
    print("orders of the net:", orders(errors))
    assert (orders(errors) > 1.9).all()
    assert errors[-1] < 1e-5

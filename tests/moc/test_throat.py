"""The potential flow through the real convergent, and the throats that people turn."""

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Geometry, InputError, Isentrope, PerfectGas, Wall, hot_air
from gasdynamics.throat_shape import characteristic_length, throat_start
from moc import Cone, Convergent, GivenWall, MinimumLength, Rao, Throat
from moc.choking import choked_flow
from postprocess import verify
from seeded_nozzles import harsh_nozzle, seeded_nozzle
from support import design, solved

DEGREE = np.radians(1)


def discharge(gas, arc, contraction, degrees, kind="axisymmetric"):
    isentrope = Isentrope(PerfectGas(gas, 300.0) if isinstance(gas, float) else gas, 3000.0)
    wall = Convergent(contraction, degrees * DEGREE).wall(isentrope, Geometry(kind), arc)
    return choked_flow(isentrope, wall).discharge_coefficient


def polygon(x, r):
    slopes = np.arctan2(np.diff(r), np.diff(x))
    leaving, arriving = np.r_[slopes, slopes[-1]], np.r_[slopes[0], slopes]
    return GivenWall(
        wall=Wall(np.array(x, float), np.array(r, float), leaving, arriving, Geometry())
    )


def failures(nozzle, solutions):
    return [check.name for check in verify(nozzle, solutions) if not check.passed]


@pytest.mark.parametrize(
    ("throat", "expected"), [((1.23, 1.5, 3, 30), 0.994536), ((1.4, 0.625, 9.766, 45), 0.981383)]
)
def test_discharge_is_that_of_an_independent_finite_volume_solution(throat, expected):
    gamma, arc, contraction, degrees = throat
    options = {"throat": Throat(arc), "convergent": Convergent(contraction, degrees * DEGREE)}
    found = design(Cone(area_ratio=3), gamma, **options).performance.discharge_coefficient
    assert found == approx(expected, rel=3e-5)


@pytest.mark.parametrize("arc", [30.0, 300.0])
@pytest.mark.parametrize(("kind", "divisor"), [("axisymmetric", 96), ("planar", 90)])
def test_a_gentle_throat_has_halls_discharge(kind, divisor, arc):
    shortfall = 1 - discharge(1.4, arc, 100, 10, kind)
    assert shortfall == approx(2.4 / divisor / arc**2, rel=2 / arc, abs=1e-7)  # its next term


def test_the_gas_enters_by_its_isentrope():
    gamma = Isentrope(hot_air(), 3000.0).throat_gamma
    real, same, cold = (1 - discharge(gas, 1.0, 6, 40) for gas in (hot_air(), gamma, 1.4))
    assert real == approx(same, rel=2e-3) and real != approx(cold, rel=0.02)


def test_a_tighter_arc_or_a_steeper_cone_passes_less():
    by_arc = [discharge(1.2, arc, 10, 45) for arc in (0.0, 0.03, 0.1, 0.3, 1.0)]
    by_angle = [discharge(1.2, 0.0, 10, degrees) for degrees in (60, 40, 20, 5)]
    assert (np.diff(by_arc) > 0).all() and (np.diff(by_angle) > 0).all() and by_angle[-1] < 1


def test_raos_nozzle_meets_the_cfd():
    nozzle = design(Rao(exit_mach=3.5), convergent=Convergent(3, 30 * DEGREE))
    cfd, moc = solved(nozzle, 320, 80)[-1].performance, nozzle.performance
    assert cfd.thrust == approx(moc.thrust, rel=5e-5)
    assert cfd.mass_flow == approx(moc.mass_flow, rel=5e-5)


@pytest.mark.parametrize("number", range(7))
def test_a_nozzle_of_each_family_passes(number):
    nozzle = seeded_nozzle(number)
    assert not nozzle.rough and failures(nozzle, solved(nozzle, 320, 80)) == []


@pytest.mark.slow
def test_nearly_all_of_200_nozzles_pass():
    nozzles = map(seeded_nozzle, range(200))
    failed = [failures(nozzle, solved(nozzle, 320, 80, levels=3)) for nozzle in nozzles]
    assert failed.count([]) >= 198


@pytest.mark.slow
def test_40_harsh_throats_pass():
    nozzles = map(harsh_nozzle, range(40))
    assert [failures(nozzle, solved(nozzle, 320, 80, levels=3)) for nozzle in nozzles] == [[]] * 40


@pytest.mark.parametrize(
    ("contour", "throat", "kind"),
    [
        (Cone(area_ratio=4), Throat(0.1, 0), "axisymmetric"),
        (Cone(area_ratio=8), Throat(0, 0, length=0.6), "axisymmetric"),
        (Rao(area_ratio=8), Throat(1, 0.4, length=0.5), "axisymmetric"),
        (Cone(area_ratio=3), Throat(0, 0), "planar"),
        (polygon([-4, -2.5, -1, 0, 4], [2, 2, 1.02, 1, 2]), Throat(), "axisymmetric"),
    ],
    ids=["tight", "turned", "bell after a cylinder", "planar corner", "tapered"],
)
def test_a_harsh_throat_keeps_its_convergent_and_its_mass_flow(contour, throat, kind):
    inlet = Convergent(10, 45 * DEGREE, fillet=0)
    nozzle = design(contour, 1.2, throat=throat, convergent=inlet, geometry=Geometry(kind))
    solutions = solved(nozzle, levels=2)
    cfd, moc = solutions[-1].performance, nozzle.performance
    assert solutions[-1].block.x[0, 0] == approx(nozzle.wall.x[0])
    assert nozzle.rough and not nozzle.irregular_throat and failures(nozzle, solutions) == []
    assert moc.mass_flow == approx(cfd.mass_flow, rel=5e-3)
    assert moc.thrust == approx(cfd.thrust, rel=0.01)


def test_only_a_named_sonic_line_or_the_minimum_length_theory_leaves_the_convergent_out():
    assert design(MinimumLength(exit_mach=2)).sonic_start
    assert design(Cone(area_ratio=4), throat=Throat(model="sonic-line")).sonic_start
    assert not design(Cone(area_ratio=4), throat=Throat(downstream_arc=0)).sonic_start
    assert not design(polygon([0, 4], [1, 2])).sonic_start


def test_the_fan_at_a_corner_turns_the_whole_way():
    nozzle = design(polygon([0, 4], [1, 1.85]))
    assert nozzle.start_angle == approx(np.arctan(0.85 / 4)) and nozzle.inflection.x == 0


def test_a_wall_that_turns_the_flow_subsonic_gets_a_rough_design():
    nozzle = design(polygon([0, 0.1, 0.5, 6], [1, 1.02, 1.001, 2]))
    assert nozzle.rough and nozzle.wall.length == approx(6)
    assert nozzle.flow.wall.x[-1] == approx(6) and np.isfinite(nozzle.performance.thrust)


def test_a_cylindrical_throat_keeps_its_length_in_metres_when_thrust_sets_the_size():
    nozzle = design(Cone(area_ratio=6), thrust=900.0, throat=Throat(length=0.003))
    assert throat_start(nozzle.wall) == approx(-0.003, rel=1e-5)
    assert nozzle.performance.thrust == approx(900, rel=1e-5)


def test_the_chamber_has_its_length_or_its_volume():
    def wall(**length):
        inlet = Convergent(9, 45 * DEGREE, fillet=0, **length)
        sharp = Throat(0, 0.4, "sonic-line", length=0.004)
        return design(Cone(area_ratio=4), throat_radius=0.01, throat=sharp, convergent=inlet).wall

    assert wall(chamber_length=0.15).x[0] == approx(-0.154)
    cone = 0.02 * (9 + 3 + 1) / 3  # a frustum's volume, over the throat's area
    assert wall(l_star=1.0).x[0] == approx(-0.024 - (1 - cone) / 9)
    assert characteristic_length(wall(l_star=1.0)) == approx(1)
    with pytest.raises(InputError, match=r"alone takes 0\.02 m"):
        wall(chamber_length=0.01)
    with pytest.raises(InputError, match=r"alone takes 0\.08667 m"):
        wall(l_star=0.05)


@pytest.mark.parametrize("model", ["kliegel-levine", "sauer"])
def test_a_series_refuses_a_corner(model):
    with pytest.raises(InputError, match="remove throat_model"):
        Throat(0, model=model)

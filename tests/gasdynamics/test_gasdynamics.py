import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from gasdynamics import Geometry, InputError, Isentrope, PerfectGas, Wall
from gasdynamics.storage import atomic, load_record, save_record
from moc import Design
from support import area_ratio, prandtl_meyer


@given(st.floats(1.02, 1.9), st.floats(1.001, 9))
def test_isentrope_matches_the_closed_forms(gamma, mach):
    isentrope = Isentrope(PerfectGas(gamma, 300), 2000)
    state = isentrope.at_mach(mach)
    cooling = 1 + (gamma - 1) / 2 * mach**2
    assert state.temperature == approx(1 / cooling, rel=1e-9)
    assert state.pressure == approx(cooling ** (-gamma / (gamma - 1)), rel=1e-9)
    assert isentrope.turn(state) == approx(prandtl_meyer(mach, gamma), rel=1e-7)
    assert isentrope.at_turn(prandtl_meyer(mach, gamma)).mach == approx(mach, rel=1e-8)
    assert isentrope.at_area_ratio(area_ratio(mach, gamma), supersonic=True).mach == approx(mach)
    assert isentrope.at_area_ratio(area_ratio(1 / mach, gamma), supersonic=False).mach == approx(
        1 / mach
    )
    assert isentrope.throat_gamma == approx(gamma)


def test_a_state_beyond_the_isentrope_is_not_clipped():
    isentrope = Isentrope(PerfectGas(1.4, 287), 300)
    assert np.isnan(isentrope.at_mach(80).pressure)
    assert np.isnan(isentrope.at_area_ratio(0.9, supersonic=True).mach)
    assert np.isnan(isentrope.at_turn(np.radians(131)).mach)


def test_wall_reproduces_a_cubic_and_keeps_its_corners():
    x = np.array([0.0, 0.7, 2.0])
    cubic = Wall.smooth(x, 1 + 0.1 * x**3, np.arctan(0.3 * x**2), Geometry())
    assert cubic.radius_at(1.3) == approx(1 + 0.1 * 1.3**3)
    cone = Wall.smooth(np.array([-1.0, 0]), np.array([2.0, 1]), np.full(2, -np.pi / 4), Geometry())
    joined = cone.followed_by(cubic)
    assert joined.radius_at([-0.01, 0.01]) == approx([1.01, 1 + 1e-7])
    assert joined.between(-0.5, 0).radius_at(-0.25) == approx(1.25)


def test_a_design_survives_its_file(rao, tmp_path):
    save_record(tmp_path / "design.h5", rao)
    back = load_record(tmp_path / "design.h5", Design)
    for name in ("gas", "chamber", "throat", "performance", "targets", "notes", "start_angle"):
        assert getattr(back, name) == getattr(rao, name)
    assert back.flow.shock == rao.flow.shock
    np.testing.assert_array_equal(back.flow.field.mach, rao.flow.field.mach)
    np.testing.assert_array_equal(back.wall.angle, rao.wall.angle)


def test_a_newer_format_is_refused(rao, tmp_path):
    save_record(tmp_path / "design.h5", rao)
    with h5py.File(tmp_path / "design.h5", "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(InputError, match="version 99"):
        load_record(tmp_path / "design.h5", Design)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "result.txt"
    path.write_text("old")
    with pytest.raises(OSError, match="full"), atomic(path) as scratch:
        scratch.write_text("half")
        raise OSError("disk full")
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_states_beyond_the_isentropes_ends_are_nan():
    isentrope = Isentrope(PerfectGas(1.4, 287.0), 300.0)
    assert isentrope.at_mach([0, 1e-4, 49]).mach == approx([0, 1e-4, 49], rel=1e-9)
    beyond = (
        isentrope.at_mach(51),
        isentrope.at_pressure(1.001),
        isentrope.at_area_ratio(0.999, supersonic=True),
        isentrope.at_turn(-0.01),
        isentrope.at_turn(1.001 * isentrope.max_turn),
    )
    assert np.isnan([state.mach for state in beyond]).all()

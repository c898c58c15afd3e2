import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gasdynamics import Chamber, Geometry, InputError, hot_air
from moc import Cone, Ideal, MinimumLength, Parabola, Rao, Throat, TruncatedIdeal
from postprocess import verify
from support import area_ratio, design, prandtl_meyer, solved, source_flow_mach

PLANAR = Geometry("planar")


def failures(nozzle, solutions=()):
    return [check for check in verify(nozzle, solutions) if not check.passed]


@given(st.floats(1.15, 1.6), st.floats(1.3, 4))
def test_planar_corner_is_half_the_prandtl_meyer_angle(gamma, mach):
    nozzle = design(MinimumLength(exit_mach=mach), gamma, geometry=PLANAR)
    assert nozzle.start_angle == approx(prandtl_meyer(mach, gamma) / 2, rel=1e-6)
    assert nozzle.wall.area_ratio == approx(area_ratio(mach, gamma), rel=1e-4)


@given(st.floats(1.15, 1.67), st.floats(1.6, 5.5), st.sampled_from([Ideal, MinimumLength]))
def test_ideal_area_ratio_agrees_with_the_mass_flow_unscaled(gamma, mach, family):
    nozzle = design(family(exit_mach=mach), gamma)
    discharge = nozzle.performance.discharge_coefficient
    assert nozzle.wall.area_ratio == approx(discharge * area_ratio(mach, gamma), rel=1e-4)
    straight = nozzle.wall.r[-1] * math.sqrt(mach**2 - 1)
    assert nozzle.wall.length == approx(nozzle.kernel_length + straight, rel=1e-6)
    assert nozzle.flow.exit_plane.mach == approx(mach, rel=1e-5)
    assert nozzle.flow.shock is None


def test_minimum_length_by_corner_angle():
    corner = prandtl_meyer(2.4, 1.4) / 2
    nozzle = design(MinimumLength(corner_angle=corner), 1.4, geometry=PLANAR)
    assert nozzle.exit_mach == approx(2.4, rel=1e-6)


@pytest.mark.parametrize(
    "contour",
    [
        Ideal(area_ratio=9),
        Ideal(length=11),
        MinimumLength(area_ratio=9),
        TruncatedIdeal(design_mach=4, length=9),
        TruncatedIdeal(design_mach=4, exit_mach=3.3),
        TruncatedIdeal(design_mach=4.2, area_ratio=16, length_fraction=0.65),
        Cone(exit_mach=3.1, half_angle=0.2),
        Cone(length=7),
        Cone(area_ratio=16, length=9),
        Parabola(exit_mach=3.4),
        Parabola(area_ratio=30, length_fraction=0.8),
    ],
    ids=repr,
)
def test_every_kind_of_target_is_met(contour):
    nozzle = design(contour)
    assert len(nozzle.targets) == len(contour.requested) + 1
    assert failures(nozzle) == []


@pytest.mark.parametrize(
    ("family", "fixed", "key", "value"),
    [
        (Ideal, {}, "exit_mach", 1.02),
        (TruncatedIdeal, {"design_mach": 3}, "area_ratio", 50),
        (TruncatedIdeal, {"design_mach": 4, "area_ratio": 10}, "length", 30),
        (Cone, {}, "area_ratio", 1.01),
    ],
)
def test_a_refusal_names_what_works(family, fixed, key, value):
    with pytest.raises(InputError, match=key) as refusal:
        design(family(**fixed, **{key: value}))
    nearest = float(re.search(r"that works is (\d+\.?\d*)", str(refusal.value))[1])
    assert failures(design(family(**fixed, **{key: nearest}))) == []


def test_a_cut_ideal_nozzle_lies_on_the_whole_one():
    whole, cut = design(Ideal(exit_mach=4)), design(TruncatedIdeal(design_mach=4, area_ratio=12))
    assert cut.wall.r == approx(whole.wall.radius_at(cut.wall.x), rel=1e-4)


def test_the_parabola_has_the_optimums_ends_and_angles(rao):
    bell = design(Parabola(area_ratio=rao.wall.area_ratio))
    for name in ("start_angle", "exit_angle"):
        assert getattr(bell, name) == approx(getattr(rao, name), rel=1e-4)
    assert bell.wall.length == approx(rao.wall.length, rel=1e-4)


def test_a_long_cone_tends_to_source_flow():
    angle = math.radians(15)
    cone = design(Cone(area_ratio=60), throat=Throat(2, 2))
    cap = 60 * 2 / (1 + math.cos(angle)) / cone.performance.discharge_coefficient
    mach = source_flow_mach(cap, 1.23, exponent=1)
    pressure = (1 + 0.115 * mach**2) ** (-1.23 / 0.23)
    thrust = 60 * pressure * (1 + 1.23 * mach**2)
    assert cone.performance.thrust_coefficient_vacuum == approx(thrust, rel=2e-3)
    slant = (math.sqrt(60) - 1) / math.sin(angle)
    assert cone.wall.divergent_area == approx(math.pi * (1 + math.sqrt(60)) * slant, rel=5e-3)
    # Darwell and Badham (1963): the shock starts near the axis, on the C- from the end of the arc.
    assert cone.flow.shock.r < 0.5
    assert cone.flow.shock.x == approx(cone.kernel_length, rel=0.3)


@settings(max_examples=6)
@given(st.floats(1.15, 1.4), st.floats(5, 40), st.floats(0.7, 0.95))
def test_rao_beats_the_others_of_its_length_and_area_ratio(gamma, ratio, fraction):
    size = {"area_ratio": ratio, "length_fraction": fraction}
    best = design(Rao(**size), gamma)
    # A wider ideal nozzle reaches the area ratio sooner: take the last that needs compressing.
    cuts = (
        design(TruncatedIdeal(design_mach=mach, area_ratio=ratio), gamma, refinement=0.4)
        for mach in np.arange(0.05, 3, 0.1) + source_flow_mach(ratio, gamma, exponent=1)
    )
    mach = next(cut for cut in cuts if cut.wall.length < 1.15 * best.wall.length).design_mach
    for other in (Cone(**size), Parabola(**size), TruncatedIdeal(design_mach=mach - 0.05, **size)):
        rival = design(other, gamma)
        assert rival.wall.length == approx(best.wall.length, rel=1e-4)
        assert rival.performance.thrust < best.performance.thrust


@settings(max_examples=5)
@given(st.floats(-4, 1), st.floats(3, 8), st.sampled_from([Rao, Ideal, Cone]))
def test_results_do_not_depend_on_scale(log_radius, log_pressure, family):
    radius, chamber = 10**log_radius, Chamber(10**log_pressure, 700.0)
    unit, scaled = (
        design(family(length=7)),
        design(family(length=7 * radius), throat_radius=radius, chamber=chamber),
    )
    assert scaled.wall.area_ratio == approx(unit.wall.area_ratio, rel=1e-6)
    for name in ("discharge_coefficient", "thrust_coefficient_vacuum"):
        found, expected = (getattr(solved(n, 40, 10)[0].performance, name) for n in (scaled, unit))
        assert found == approx(expected, rel=1e-6)
        assert getattr(scaled.performance, name) == approx(
            getattr(unit.performance, name), rel=1e-6
        )


def test_throat_models_meet_on_a_gentle_throat():
    def thrust(model):
        return design(Ideal(exit_mach=2.5), throat=Throat(30, 5, model)).performance.thrust

    assert thrust("sauer") == approx(thrust("kliegel-levine"), rel=2e-5)
    assert thrust("sonic-line") == approx(thrust("kliegel-levine"), rel=1e-4)


@pytest.mark.parametrize(
    ("contour", "options"),
    [
        (Ideal(exit_mach=3.5), {}),
        (Ideal(exit_mach=2.5), {"geometry": PLANAR}),
        (Ideal(exit_mach=3), {"gas": hot_air()}),
        (Ideal(exit_mach=3), {"throat": Throat(4, 2, "sauer")}),
        (MinimumLength(exit_mach=4), {}),
        (MinimumLength(area_ratio=4.4), {"gas": 1.45}),
        (MinimumLength(exit_mach=3), {"gas": 1.4, "geometry": PLANAR}),
        (TruncatedIdeal(design_mach=4.5, area_ratio=20), {}),
        (TruncatedIdeal(design_mach=3, area_ratio=4), {"geometry": PLANAR}),
        (TruncatedIdeal(design_mach=4.6, area_ratio=30, length_fraction=0.7), {}),
        (Rao(area_ratio=30), {"gas": hot_air()}),
        (Rao(area_ratio=6), {"geometry": PLANAR}),
        (Rao(exit_mach=3.5), {"throat": Throat(model="sonic-line")}),
        (Cone(area_ratio=100), {"gas": 1.4}),
        (Cone(area_ratio=8), {"throat": Throat(downstream_arc=0, model="kliegel-levine")}),
        (Cone(area_ratio=6), {"geometry": PLANAR}),
        (Parabola(area_ratio=40, length_fraction=0.8), {}),
    ],
    ids=lambda value: getattr(value, "name", None) or "-".join(value),
)
def test_cfd_agrees_with_every_family(contour, options):
    nozzle = design(contour, **options)
    solution = solved(nozzle, 320, 80)[0]
    assert failures(nozzle, [solution]) == []
    assert solution.performance.thrust == approx(nozzle.performance.thrust, rel=1e-3)
    if contour.name in ("ideal", "minimum-length") and not nozzle.sharp:
        assert solution.exit_plane.mach == approx(contour.exit_mach, rel=5e-3)

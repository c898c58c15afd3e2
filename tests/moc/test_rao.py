import math
import re

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Geometry, InputError
from moc import Convergent, Rao, Throat
from postprocess import verify
from postprocess.parts import Results
from postprocess.published import PUBLICATIONS
from postprocess.sections.nozzle import NozzlePart
from support import CHAMBER, design


def results_of(nozzle):
    return Results(nozzle.gas, [NozzlePart(nozzle)])


def test_meets_raos_table(rao):
    publication = PUBLICATIONS["rao-1958"]
    assert publication.mismatches(results_of(rao)) == []
    checks = publication.checks(results_of(rao))
    assert len(checks) == 4
    assert [check for check in checks if not check.passed] == []


def test_the_table_can_tell_another_nozzle():
    other = design(Rao(exit_mach=3.45))
    assert PUBLICATIONS["rao-1958"].mismatches(results_of(other)) == ["lip Mach"]
    assert not all(check.passed for check in PUBLICATIONS["rao-1958"].checks(results_of(other)))


@pytest.mark.parametrize("ambient", [0.0, 1e4])
def test_raos_two_constants_and_the_lip_condition_hold(ambient):
    nozzle = design(Rao(exit_mach=3.2), ambient_pressure=ambient)
    de = nozzle.flow.de
    mu, speed = np.arcsin(1 / de.mach), de.mach * np.sqrt(de.temperature)
    momentum = 1.23 * de.pressure * de.mach**2
    first = speed * np.cos(de.angle - mu) / np.cos(mu)
    second = de.r * momentum * np.sin(de.angle) ** 2 * np.tan(mu)
    assert first == approx(first[0], rel=1e-6)
    assert second == approx(second[0], rel=1e-5)
    push = (de.pressure[-1] - ambient) / np.tan(mu[-1]) / (momentum[-1] / 2)
    assert np.sin(2 * nozzle.exit_angle) == approx(push, rel=1e-4)


def test_every_target_names_the_same_nozzle(rao):
    length, ratio = rao.wall.length, rao.wall.area_ratio
    fraction = length * math.tan(math.radians(15)) / (math.sqrt(ratio) - 1)
    for contour in (
        Rao(area_ratio=ratio),
        Rao(length=length),
        Rao(area_ratio=ratio, length=length),
        Rao(area_ratio=ratio, length_fraction=fraction),
    ):
        nozzle = design(contour)
        assert nozzle.exit_mach == approx(3.5, rel=1e-5)
        assert nozzle.start_angle == approx(rao.start_angle, rel=1e-5)


def test_the_free_lip_gives_the_most_thrust_for_its_length(rao):
    for factor in (0.9, 1.1):
        other = design(Rao(length=rao.wall.length, area_ratio=factor * rao.wall.area_ratio))
        assert other.performance.thrust < rao.performance.thrust


@pytest.mark.parametrize("contour", [Rao(area_ratio=8), Rao(length=0.12)])
@pytest.mark.parametrize("size", [{"mass_flow": 3.0}, {"thrust": 9000.0}])
def test_sizing(contour, size):
    nozzle = design(contour, ambient_pressure=3e4, **size)
    ((key, wanted),) = size.items()
    assert getattr(nozzle.performance, key) == approx(wanted, rel=1e-6)
    choked = math.sqrt(1.23 / (380 * CHAMBER.temperature)) * (2 / 2.23) ** (2.23 / 0.46)
    ideal = choked * CHAMBER.pressure * math.pi * nozzle.wall.throat_radius**2
    assert nozzle.performance.mass_flow == approx(nozzle.performance.discharge_coefficient * ideal)
    assert all(check.passed for check in verify(nozzle))


def test_past_raos_range_the_wall_is_built_with_a_fan_and_has_no_gap():
    nozzle = design(Rao(area_ratio=400), 1.2155, throat=Throat(2, 2))
    assert "compression fan" in nozzle.notes[0]
    assert nozzle.flow.shock.wall_x is None
    wall = nozzle.wall
    chord = np.arctan2(np.diff(wall.r), np.diff(wall.x))
    assert chord == approx(0.5 * (wall.angle[1:] + wall.angle[:-1]), abs=np.radians(0.03))
    assert all(check.passed for check in verify(nozzle))


@pytest.mark.parametrize(
    ("targets", "key", "ambient"),
    [
        ({"area_ratio": 50, "length_fraction": 0.2}, "length_fraction", 0),
        ({"area_ratio": 10, "length": 100}, "length", 0),
        ({"exit_mach": 1.05}, "exit_mach", 0),
        ({"length": 30}, "length", 1e5),
    ],
)
def test_a_refusal_names_a_design_that_works(targets, key, ambient):
    with pytest.raises(InputError) as refusal:
        design(Rao(**targets), ambient_pressure=ambient)
    assert refusal.value.key == key
    nearest = float(re.search(r"that works is (\d+\.?\d*)", str(refusal.value))[1])
    nozzle = design(Rao(**targets | {key: nearest}), ambient_pressure=ambient)
    assert all(check.passed for check in verify(nozzle))


def test_planar_optimum_leaves_in_a_uniform_stream():
    nozzle = design(Rao(area_ratio=6), geometry=Geometry("planar", 0.5))
    assert nozzle.wall.r[-1] == approx(6)
    assert nozzle.wall.throat_area == approx(1.0)
    assert nozzle.flow.de.mach == approx(nozzle.exit_mach)
    assert all(check.passed for check in verify(nozzle))


def test_default_convergent_is_gonzalez_villas():
    wall = design(Rao(exit_mach=3), 1.24).wall
    assert np.degrees(wall.angle.min()) == approx(-28.5, abs=0.05)
    assert wall.r[0] ** 2 == approx(3)


def test_a_chamber_too_narrow_for_its_arcs_says_what_fits():
    with pytest.raises(InputError, match=r"contraction_ratio.*raise it to 3.01"):
        design(Rao(exit_mach=3), convergent=Convergent(2, math.radians(45)))
    assert design(Rao(exit_mach=3), convergent=Convergent(3.01, math.radians(45))).wall.x[0] < 0

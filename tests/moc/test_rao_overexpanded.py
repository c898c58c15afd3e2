"""Rao's nozzle where the lip condition has no root."""

import re

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Chamber, Geometry, InputError, hot_air
from moc import Cone, Ideal, Parabola, Rao, Throat
from postprocess import verify
from support import CHAMBER, area_ratio, design

SEA_LEVEL = 101325.0
SMALL = {"chamber": Chamber(2e6, 3100.0), "ambient_pressure": SEA_LEVEL}


def matched(gamma, pressure_ratio):
    mach = np.sqrt(2 / (gamma - 1) * (pressure_ratio ** (1 - 1 / gamma) - 1))
    return float(area_ratio(mach, gamma))


def loss(nozzle, best):
    return 1 - nozzle.performance.thrust / best.performance.thrust


@pytest.mark.parametrize("bell", [Rao, Parabola])
@pytest.mark.parametrize(
    ("ratio", "gas", "options"),
    [
        (matched(1.21, 2e6 / SEA_LEVEL), 1.21, SMALL),
        (matched(1.15, 4), 1.15, {"ambient_pressure": CHAMBER.pressure / 4}),
        (14, 1.23, {"ambient_pressure": SEA_LEVEL}),
        (7, hot_air(), {"ambient_pressure": SEA_LEVEL, "geometry": Geometry("planar", 1.0)}),
    ],
)
def test_it_is_near_the_ideal_nozzle_far_shorter_and_beats_the_cone(bell, ratio, gas, options):
    nozzle, ideal, cone = (design(c(area_ratio=ratio), gas, **options) for c in (bell, Ideal, Cone))
    assert 0 < loss(nozzle, ideal) < min(0.005, loss(cone, ideal))
    assert nozzle.wall.length < 0.8 * ideal.wall.length
    stated = float(re.search(r"it gives up (\S+) %", nozzle.notes[0])[1])
    assert stated == approx(100 * loss(nozzle, ideal), abs=0.02)
    assert all(check.passed for check in verify(nozzle))


def test_the_note_gives_what_shorter_bells_really_lose():
    ideal = design(Ideal(area_ratio=4), **SMALL)
    note = design(Rao(area_ratio=4), **SMALL).notes[0]
    costs = re.findall(r"(\S+) % at a length_fraction of (\d+) %", note)
    assert [fraction for _, fraction in costs] == ["100", "80"]
    for stated, fraction in costs:
        bell = design(Rao(area_ratio=4, length_fraction=int(fraction) / 100), **SMALL)
        assert float(stated) == approx(100 * loss(bell, ideal), abs=0.02)


@pytest.mark.parametrize("contour", [Rao(area_ratio=5), Rao(exit_mach=2.7)])
def test_nothing_jumps_where_the_root_ends(contour):
    edge = design(Ideal(**contour.requested)).flow.wall.pressure[-1]
    below, above = (design(contour, ambient_pressure=edge * f) for f in (0.9995, 1.0005))
    assert not below.notes and "no length" in above.notes[0]
    # Only the ambient's own push on the exit differs.
    push = 0.001 * edge * np.pi * below.wall.r[-1] ** 2
    assert above.performance.thrust == approx(below.performance.thrust - push, rel=3e-4)


def test_past_separation_the_wall_no_longer_changes():
    high, higher = (design(Rao(area_ratio=40), ambient_pressure=p) for p in (1e5, 1e6))
    assert high.operation.state == "separated" and higher.performance.thrust < 0
    assert higher.wall.length == approx(high.wall.length, rel=1e-6)
    assert "at which it flows full" in high.notes[0]


def test_a_design_pressure_shapes_it_and_a_thrust_sizes_it():
    at_sea_level = design(Rao(area_ratio=9), thrust=2e3, ambient_pressure=SEA_LEVEL)
    in_vacuum = design(Rao(area_ratio=9), design_pressure=SEA_LEVEL)
    assert at_sea_level.operation.thrust == approx(2e3)
    assert in_vacuum.wall.length == approx(
        at_sea_level.wall.length / at_sea_level.wall.throat_radius
    )


def test_a_wide_arc_leaves_room_for_a_bell():
    nozzle = design(Rao(area_ratio=1.5), throat=Throat(2, 40), ambient_pressure=1.5e6)
    assert nozzle.arc_end < nozzle.wall.length
    assert all(check.passed for check in verify(nozzle))


def test_a_parabola_meets_a_lip_mach_number_beside_the_edge():
    assert design(Parabola(exit_mach=2.5), 1.21, **SMALL).exit_mach == approx(2.5, rel=1e-4)


def test_a_length_that_adds_no_thrust_is_refused_for_the_matched_ideal_nozzles():
    with pytest.raises(InputError, match="no longer one gives more thrust") as refusal:
        design(Rao(length=9), **SMALL)
    nearest = float(re.search(r"that works is (\d+\.?\d*)", str(refusal.value))[1])
    assert design(Ideal(length=nearest), **SMALL).flow.wall.pressure[-1] == approx(
        SEA_LEVEL, rel=3e-3
    )

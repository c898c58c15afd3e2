"""The parabola with the user's own angles."""

import math
import re

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Geometry, InputError
from moc import Parabola, Throat
from postprocess import verify
from support import design

ANGLES = {"start_angle": math.radians(34), "exit_angle": math.radians(10)}


@pytest.mark.parametrize(
    ("geometry", "area_ratio"), [(Geometry(), 25), (Geometry("planar", 1.0), 5)]
)
def test_two_angles_and_two_ends_give_that_parabola(geometry, area_ratio):
    contour = Parabola(area_ratio=area_ratio, length_fraction=0.8, **ANGLES)
    nozzle = design(contour, throat=Throat(1.5, 0.382), geometry=geometry)
    start, end = ANGLES.values()
    first = np.array([0.382 * math.sin(start), 1.382 - 0.382 * math.cos(start)])
    lip = np.array([0.8 * 4 / math.tan(math.radians(15)), 5])
    slopes = np.tan([start, end])
    corner = np.linalg.solve(
        np.c_[-slopes, [1, 1]], [first[1] - slopes[0] * first[0], lip[1] - slopes[1] * lip[0]]
    )
    # Archimedes: a parabola bisects the line from its chord's middle to where the tangents meet.
    x, r = ((first + lip) / 2 + corner) / 2
    assert nozzle.wall.radius_at(x) == approx(r, rel=1e-7)
    assert (nozzle.start_angle, nozzle.exit_angle) == approx((start, end))
    assert (nozzle.wall.length, nozzle.wall.r[-1]) == approx(lip)
    assert all(check.passed for check in verify(nozzle))


def test_no_optimum_need_exist():
    size = {"area_ratio": 9, "length_fraction": 3.0}
    with pytest.raises(InputError, match="no optimum"):
        design(Parabola(**size))
    assert design(Parabola(**size, start_angle=0.2, exit_angle=0.0)).exit_angle == approx(0)


@pytest.mark.parametrize("given", [["start_angle"], ["exit_angle"], list(ANGLES)])
def test_what_is_not_given_is_the_optimums(rao, given):
    angles = {key: ANGLES[key] for key in given}
    nozzle = design(Parabola(area_ratio=rao.wall.area_ratio, **angles))
    assert nozzle.wall.length == approx(rao.wall.length, rel=1e-4)
    for key in ANGLES:
        assert getattr(nozzle, key) == approx(angles.get(key, getattr(rao, key)), rel=1e-4)
        assert (key in nozzle.notes[0]) == (key not in given)


@pytest.mark.parametrize("fraction", [0.35, 1.8])
def test_a_refusal_names_the_lengths_that_fit_the_angles(fraction):
    with pytest.raises(InputError) as refusal:
        design(Parabola(area_ratio=25, length_fraction=fraction, **ANGLES))
    message = str(refusal.value)
    low, high = map(float, re.search(r"between (\S+) % and (\S+) %", message).groups())
    nearest = float(re.search(r"that works is (\d+\.?\d*)", message)[1])
    assert low - 0.05 <= 100 * nearest <= high + 0.05 and not low < 100 * fraction < high
    for working in (nearest, (low + high) / 200):
        nozzle = design(Parabola(area_ratio=25, length_fraction=working, **ANGLES))
        assert nozzle.exit_angle == approx(ANGLES["exit_angle"])


@pytest.mark.parametrize(
    ("start", "end", "key"),
    [(34, 10, "start_angle"), (0.2, 0.3, "exit_angle"), (None, -0.1, "exit_angle")],
)
def test_angles_that_no_bell_has(start, end, key):
    with pytest.raises(InputError) as refusal:
        Parabola(area_ratio=25, start_angle=start, exit_angle=end)
    assert refusal.value.key == key


def test_a_free_length_gives_way_to_the_angles():
    # The optimum for sea level is too long for a wall that never falls below 14 degrees.
    angles = {"start_angle": math.radians(21.5), "exit_angle": math.radians(14)}
    nozzle = design(Parabola(area_ratio=7.5, **angles), ambient_pressure=1e5)
    assert (nozzle.start_angle, nozzle.exit_angle) == approx(tuple(angles.values()))
    assert nozzle.wall.area_ratio == approx(7.5)
    assert "length_fraction" in nozzle.notes[0]

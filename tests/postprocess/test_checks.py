import math

import pytest
from pytest import approx

from postprocess import Check, grid_convergence
from postprocess.checks import worst
from postprocess.sections.nozzle.comparison import one_dimensional_performance
from support import area_ratio, source_flow_mach


def test_a_power_law_gives_its_order_and_its_limit():
    study = grid_convergence([1 + 0.4 * h**1.5 for h in (0.4, 0.2, 0.1)])
    assert study.behaviour == "monotonic"
    assert study.observed_order == approx(1.5)
    assert study.extrapolated == approx(1)
    assert study.index == approx(1.25 * 0.4 * 0.1**1.5 / (1 + 0.4 * 0.1**1.5))


def test_the_order_is_capped_at_the_schemes_own():
    values = [1 + h**4 for h in (0.4, 0.2, 0.1)]
    study = grid_convergence(values)
    assert study.observed_order == approx(4)
    assert study.index == approx(1.25 * (values[1] - values[2]) / 3 / values[2])


@pytest.mark.parametrize(
    ("values", "behaviour"),
    [
        ([0.9, 1.02, 1.0], "oscillating"),
        ([1.0, 1.01, 1.05], "diverging"),
        ([1.0, 1.0, 1.0], "unchanging"),
        ([1.1, 1.0], "two meshes"),
    ],
)
def test_irregular_sequences_are_named_and_not_flattered(values, behaviour):
    study = grid_convergence(values)
    assert study.behaviour == behaviour
    assert study.index >= abs(values[-1] - values[-2]) * 0.999


def test_a_value_that_is_not_a_number_fails():
    assert not Check("anything", math.nan, 0, math.inf).passed
    assert math.isnan(worst([1.0, math.nan, -2.0]))
    assert worst([1.0, -2.0]) == -2


def test_quasi_1d_thrust_is_the_textbook_coefficient(rao):
    g, ratio = 1.23, rao.wall.area_ratio
    mach = source_flow_mach(ratio, g, exponent=1)
    assert area_ratio(mach, g) == approx(ratio)
    p = (1 + (g - 1) / 2 * mach**2) ** (-g / (g - 1))
    momentum = 2 * g * g / (g - 1) * (2 / (g + 1)) ** ((g + 1) / (g - 1)) * (1 - p ** (1 - 1 / g))
    found = one_dimensional_performance(rao).thrust_coefficient_vacuum
    assert found == approx(math.sqrt(momentum) + p * ratio)

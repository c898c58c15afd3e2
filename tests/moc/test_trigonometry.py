import numpy as np
from pytest import approx

from moc.trigonometry import sin_cos


def test_sine_and_cosine_over_a_whole_turn_and_no_further():
    angles = np.linspace(-np.pi, np.pi, 721)
    found = np.array([sin_cos(angle) for angle in angles])
    assert found == approx(np.c_[np.sin(angles), np.cos(angles)], abs=1e-14, rel=0)
    assert sin_cos(1e-9)[0] == approx(1e-9, rel=1e-15, abs=0)
    assert np.isnan([sin_cos(3.2), sin_cos(np.nan)]).all()

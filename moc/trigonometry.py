"""Sine and cosine without a call, since the net's points wait on one another and so on these."""

import math

import numpy as np

from gasdynamics.compiled import pointwise

# Taylor's series in the square of the half angle. Up to a half turn, the rest is under 1e-14.
_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(10))
_COSINE = tuple((-1) ** n / math.factorial(2 * n) for n in range(10))


@pointwise
def _series(c: tuple[float, ...], s: float) -> float:
    """By Estrin's scheme, whose products do not wait for each other as Horner's do."""
    second = s * s
    fourth = second * second
    low = c[0] + c[1] * s + (c[2] + c[3] * s) * second
    high = c[4] + c[5] * s + (c[6] + c[7] * s) * second
    return low + (high + (c[8] + c[9] * s) * fourth) * fourth


@pointwise
def sin_cos(angle: float) -> tuple[float, float]:
    """NaN beyond a half turn either way, where no characteristic points."""
    half = 0.5 * angle if abs(angle) <= np.pi else np.nan
    sin, cos = half * _series(_SINE, half * half), _series(_COSINE, half * half)
    return 2 * sin * cos, (cos - sin) * (cos + sin)

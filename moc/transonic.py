"""Transonic flow through a circular-arc throat: Hall (1962), as re-expanded by Kliegel and Levine
(AIAA J. 7(7), 1969) so that it holds for tight arcs. Its first term alone is Sauer's (1947).

The series is held as a velocity potential, so each order is irrotational by construction:

    u / a* = 1 + sum of w_n d(phi_n)/dz          v / a* = sqrt(k) sum of w'_n d(phi_n)/dr

with z = x sqrt(R / k), R the arc over the throat radius, and k = (gamma + 1) / 2, or gamma + 1 in
planar flow. A term (i, j): (a, b, c, d) is (a gamma^2 + b gamma + c) / d * r^i z^j.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise

_Terms = dict[tuple[int, int], tuple[int, int, int, int]]

# fmt: off
_AXISYMMETRIC: tuple[_Terms, ...] = (
    {(4, 0): (0, 0, 1, 16), (2, 1): (0, 0, 1, 2), (2, 0): (0, 0, -1, 8),
     (0, 2): (0, 0, 1, 2), (0, 1): (0, 0, -1, 4)},
    {(6, 0): (0, 1, 3, 54), (4, 1): (0, 2, 9, 24), (4, 0): (0, -20, -63, 384),
     (2, 2): (0, 0, 1, 2), (2, 1): (0, -4, -15, 24), (2, 0): (0, 28, 93, 576),
     (0, 3): (0, -2, 3, 18), (0, 2): (0, 0, -5, 16), (0, 1): (0, 10, 57, 288)},
    {(8, 0): (6836, 23031, 30627, 663552), (6, 1): (556, 1737, 3069, 10368),
     (6, 0): (-3380, -11391, -15291, 82944), (4, 2): (52, 51, 327, 768),
     (4, 1): (-388, -1161, -1881, 2304), (4, 0): (3424, 11271, 15228, 55296),
     (2, 3): (0, -7, 3, 24), (2, 2): (-52, -75, -279, 384), (2, 1): (304, 831, 1242, 1728),
     (2, 0): (-7100, -22311, -30249, 165888), (0, 4): (4, -57, 27, 576),
     (0, 3): (0, 13, -27, 144), (0, 2): (92, 180, 639, 2304),
     (0, 1): (-2708, -7839, -14211, 82944)},
)
_PLANAR: tuple[_Terms, ...] = (
    {(4, 0): (0, 0, 1, 24), (2, 1): (0, 0, 1, 2), (2, 0): (0, 0, -1, 12),
     (0, 2): (0, 0, 1, 2), (0, 1): (0, 0, -1, 6)},
    {(6, 0): (0, 22, 75, 2160), (4, 1): (0, 1, 6, 18), (4, 0): (0, -5, -21, 216),
     (2, 2): (0, 0, 1, 2), (2, 1): (0, -2, -9, 18), (2, 0): (0, 34, 195, 2160),
     (0, 3): (0, -2, 3, 18), (0, 2): (0, 0, -1, 4), (0, 1): (0, 1, 30, 270)},
    {(8, 0): (6574, 26481, 40059, 1451520), (6, 1): (362, 1449, 3177, 12960),
     (6, 0): (-2254, -10113, -16479, 155520), (4, 2): (26, 27, 237, 576),
     (4, 1): (-194, -837, -1665, 2592), (4, 0): (5026, 25551, 46377, 311040),
     (2, 3): (0, -5, 0, 12), (2, 2): (-26, -51, -189, 288), (2, 1): (854, 3687, 6759, 12960),
     (2, 0): (-7570, -45927, -98757, 1088640), (0, 4): (2, -33, 9, 288),
     (0, 3): (0, 7, -18, 108), (0, 2): (134, 429, 1743, 8640),
     (0, 1): (-782, -5523, -22887, 272160)},
)
# fmt: on


class ThroatFlow(NamedTuple):
    """Polynomials in r and z = stretch * x. Positions are in throat radii."""

    axial: Array
    radial: Array
    stretch: float


def throat_flow(gamma: float, arc: float, *, axisymmetric: bool, sauer: bool) -> ThroatFlow:
    potentials = np.zeros((3, 9, 5))
    for order, terms in enumerate(_AXISYMMETRIC if axisymmetric else _PLANAR):
        for powers, (a, b, c, d) in terms.items():
            potentials[order][powers] = (a * gamma**2 + b * gamma + c) / d
    if sauer:
        axial, radial = [1 / arc, 0, 0], [arc**-1.5, 0, 0]
    else:
        # Hall's powers of 1 / R = e / (1 - e), expanded in e and cut after three orders.
        e = 1 / (arc + 1)
        axial = [e + e**2 + e**3, e**2 + 2 * e**3, e**3]
        radial = [e**1.5 * (1 + 1.5 * e + 1.875 * e**2), e**2.5 * (1 + 2.5 * e), e**3.5]
    k = (gamma + 1) / (2 if axisymmetric else 1)
    along = polynomial.polyder(np.tensordot(axial, potentials, 1), axis=1)
    across = np.sqrt(k) * polynomial.polyder(np.tensordot(radial, potentials, 1), axis=0)
    return ThroatFlow(along.copy(), across.copy(), float(np.sqrt(arc / k)))


@pointwise
def _evaluate(coefficients: Array, r: float, z: float) -> float:
    total = 0.0
    for i in range(coefficients.shape[0] - 1, -1, -1):
        row = 0.0
        for j in range(coefficients.shape[1] - 1, -1, -1):
            row = row * z + coefficients[i, j]
        total = total * r + row
    return total


@kernel
def velocity(flow: ThroatFlow, x: float, r: float) -> tuple[float, float]:
    """Axial and radial velocity over the sonic speed a*. This is not a Mach number."""
    z = flow.stretch * x
    return 1 + _evaluate(flow.axial, r, z), _evaluate(flow.radial, r, z)

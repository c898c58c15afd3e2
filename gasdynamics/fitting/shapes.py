"""Lines, arcs and splines as functions r(x), with their derivatives by their parameters."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel
from gasdynamics.fitting.points import Indices
from gasdynamics.fitting.runs import Kind

_FOUR = np.arange(4)
_UPRIGHT = 0.99999  # the sine at which an arc is stopped from turning back


class Linearised(NamedTuple):
    """At each x, r and its first two derivatives depend on no more than four parameters."""

    values: Array  # derivative, point
    columns: Indices  # point, four
    jacobian: Array  # derivative, point, four


@dataclass(frozen=True, eq=False)
class Line:
    """The radius at `origin`, and the slope unless it is a cylinder."""

    parameters: Array
    origin: float

    @property
    def kind(self) -> Kind:
        return Kind(len(self.parameters))

    def at(self, x: Array) -> Linearised:
        count = len(self.parameters)
        jacobian = np.zeros((3, len(x), 4))
        jacobian[0, :, 0] = 1
        if count > 1:
            jacobian[0, :, 1], jacobian[1, :, 1] = x - self.origin, 1
        columns = np.minimum(_FOUR, count - 1)[None].repeat(len(x), 0)
        return Linearised(jacobian[..., :count] @ self.parameters, columns, jacobian)


@dataclass(frozen=True, eq=False)
class Arc:
    """The radius and the sine of the angle at `origin`, and the curvature."""

    parameters: Array
    origin: float
    kind = Kind.ARC

    @classmethod
    def turning(cls, start: float, end: float, r: float, first: float, last: float) -> Self:
        """From radius `r` at `start`, between two angles."""
        curvature = (np.sin(last) - np.sin(first)) / (end - start)
        return cls(np.array([r, np.sin(first), curvature]), start)

    def at(self, x: Array) -> Linearised:
        r, first_sin, curvature = self.parameters
        run, first_sin = x - self.origin, min(max(first_sin, -_UPRIGHT), _UPRIGHT)
        sin = np.minimum(np.maximum(first_sin + curvature * run, -_UPRIGHT), _UPRIGHT)
        cos, first_cos = np.sqrt(1 - sin**2), np.sqrt(1 - first_sin**2)
        chord, slope, bend = (sin + first_sin) / (cos + first_cos), sin / cos, cos**-3
        by_sin = run * (1 + chord * slope) / (cos + first_cos)
        by_first = run * (1 + chord * first_sin / first_cos) / (cos + first_cos)
        jacobian = np.zeros((3, len(x), 4))
        jacobian[0, :, 0], jacobian[0, :, 1], jacobian[0, :, 2] = 1, by_sin + by_first, by_sin * run
        jacobian[1, :, 1], jacobian[1, :, 2], jacobian[2, :, 2] = bend, bend * run, bend
        columns = np.minimum(_FOUR, 2)[None].repeat(len(x), 0)
        return Linearised(np.array([r + run * chord, slope, curvature * bend]), columns, jacobian)


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubic B-splines, with a penalty on changes of curvature (after Eilers and Marx 1996).

    `give` is the variance of that change, per length, between each two knots. A bell's curvature
    dies away along it, and the share that is `fading` per length costs nothing.
    """

    parameters: Array
    knots: Array
    give: Array
    fading: Array
    kind = Kind.CURVE

    @classmethod
    def over(cls, x: Array, r: Array, throat: float, give: float) -> Self:
        """With knots at and between the points. Walls bend less and less away from the throat."""
        knots = np.interp(np.arange(2 * len(x) - 1) / 2, np.arange(len(x)), x)
        greville = np.convolve(np.pad(knots, 2, mode="edge"), np.ones(3) / 3, mode="valid")
        past = (knots[1:] + knots[:-1]) / 2 - throat
        fading = (past > 0) / (1.5 + np.abs(past))
        return cls(np.interp(greville, x, r), knots, give / (0.2 + np.abs(past)) ** 3, fading)

    def at(self, x: Array) -> Linearised:
        columns, basis = self._basis(x)
        return Linearised((basis[:3] * self.parameters[columns]).sum(axis=2), columns, basis[:3])

    def roughness(self) -> tuple[Array, Indices, Array]:
        """Between each two knots, the change of curvature in standard deviations, linearised."""
        steps = np.diff(self.knots)
        columns, basis = self._basis(self.knots[:-1] + steps / 2)
        entries = (basis[3] + self.fading[:, None] * basis[2]) * np.sqrt(steps / self.give)[:, None]
        around = self.parameters[columns]
        return (entries * (around - around[:, :1])).sum(axis=1), columns, entries

    def _basis(self, x: Array) -> tuple[Indices, Array]:
        cells = self.knots[1:-1].searchsorted(x, side="right")
        return cells[:, None] + _FOUR, _b_splines(self.knots, cells, x)


Shape = Line | Arc | Spline


@kernel
def _b_splines(knots: Array, cells: Indices, x: Array) -> Array:
    """The four that reach each x, and three derivatives, by de Boor's recurrence (1972)."""
    basis, last = np.zeros((4, len(x), 4)), len(knots) - 1
    for point in range(len(x)):
        for derivative in range(4):
            values = basis[derivative, point]
            values[0] = 1.0
            for degree in range(1, 4):
                carried = 0.0
                for index in range(degree):
                    low = knots[max(cells[point] + index + 1 - degree, 0)]
                    high = knots[min(cells[point] + index + 1, last)]
                    part = values[index] / (high - low)
                    if degree + derivative <= 3:
                        values[index] = carried + (high - x[point]) * part
                        carried = (x[point] - low) * part
                    else:
                        values[index], carried = carried - degree * part, degree * part
                values[degree] = carried
    return basis


def radius_and_angle(shape: Shape, x: float) -> tuple[float, float]:
    r, slope, _ = shape.at(np.array([x])).values[:, 0]
    return float(r), float(np.arctan(slope))


def fit_circle(x: Array, r: Array) -> tuple[float, float, float]:
    """The centre and the radius, by least squares (Kasa 1976)."""
    u, v = x - x[-1], r - r[-1]
    a, b, rest = np.linalg.lstsq(np.c_[2 * u, 2 * v, np.ones(len(x))], u * u + v * v)[0]
    return float(a + x[-1]), float(b + r[-1]), float(np.sqrt(rest + a * a + b * b))

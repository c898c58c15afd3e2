"""The kernel: the expansion round the downstream arc, which every contour starts with."""

from bisect import bisect_left

import numpy as np

from gasdynamics import Geometry, Isentrope
from gasdynamics.arrays import Array
from moc.lines import line_from_wall, mass_across, thrust_across
from moc.march import OutOfRangeError
from moc.medium import tabulate
from moc.points import ANGLE
from moc.throat import Throat, start_line

MAX_WALL_ANGLE = np.radians(55)

_START_POINTS = 100
_ANGLE_STEP = np.radians(0.2)
# The first steps grow as a power of the angle, up to this turn. Beside a straight sonic line the
# C+ spacing goes as the sixth root of the turn, so the power must be high there.
_GRADED_TURN = np.radians(4)
_GRADING, _SONIC_GRADING = 2, 5


class Expansion:
    """C- lines from the arc to the axis, computed as far round the arc as they are asked for.

    `refinement` multiplies the number of characteristics of both families.
    """

    def __init__(
        self, isentrope: Isentrope, geometry: Geometry, throat: Throat, refinement: float = 1.0
    ) -> None:
        self.isentrope = isentrope
        self.geometry = geometry
        self.throat = throat
        self.refinement = refinement
        self.medium = tabulate(isentrope, geometry)
        self.start = start_line(isentrope, self.medium, throat, self.count(_START_POINTS) + 1)
        self.discharge_coefficient = float(mass_across(self.medium, self.start)[-1])
        self.throat_thrust = thrust_across(self.medium, self.start)
        self.angle_step = _ANGLE_STEP / refinement
        power = _SONIC_GRADING if throat.model == "sonic-line" else _GRADING
        graded = np.linspace(0, 1, round(power * _GRADED_TURN / self.angle_step) + 1) ** power
        angles = np.r_[
            _GRADED_TURN * graded[:-1], np.arange(_GRADED_TURN, MAX_WALL_ANGLE, self.angle_step)
        ]
        first = self.start[0, ANGLE]
        self.angles: list[float] = [first, *angles[angles > 2 * first + 1e-12]]
        self._lines = [self.start]

    def count(self, nominal: int) -> int:
        """A number of points, refined as the net is."""
        return round(nominal * self.refinement)

    def lines_to(self, angle: float) -> list[Array]:
        """Every line up to the one that leaves the arc at exactly `angle`."""
        if angle <= self.angles[0]:
            return [self.start]
        # Stay a little clear of the last regular line, which would leave a sliver of a strip.
        count = max(1, bisect_left(self.angles, 0.98 * angle if angle < 0.02 else angle - 4e-4))
        while len(self._lines) < count:
            self._lines.append(self._next(self._lines[-1], self.angles[len(self._lines)]))
        return [*self._lines[:count], self._next(self._lines[count - 1], angle)]

    def _next(self, previous: Array, angle: float) -> Array:
        line = line_from_wall(self.medium, previous, *self.throat.arc_point(angle), angle)
        if line is None or len(line) < 3:
            raise OutOfRangeError("the gas expands to vacuum on the throat arc")
        return line

"""The kernel: the expansion round the downstream arc, which every contour starts with."""

from bisect import bisect_left

import numpy as np

from gasdynamics import Geometry, Isentrope
from gasdynamics.arrays import Array
from moc.entry import Entry, series_entry
from moc.lines import line_from_wall
from moc.march import ANGLE_STEP, OutOfRangeError
from moc.medium import tabulate
from moc.points import ANGLE, TURN
from moc.throat import Throat

MAX_WALL_ANGLE = np.radians(55)

# The first steps grow as a power of the angle, up to this turn. Beside a straight sonic line the
# C+ spacing goes as the sixth root of the turn, so the power must be high there.
_GRADED_TURN = np.radians(4)
_GRADING, _SONIC_GRADING = 2, 5
_SONIC_TURN = 1e-7


class Expansion:
    """C- lines from the arc to the axis, computed as far round the arc as they are asked for.

    `refinement` multiplies the number of characteristics of both families. `entry` is the flow
    that enters the divergent; without it, that is by the throat's series.
    """

    def __init__(
        self,
        isentrope: Isentrope,
        geometry: Geometry,
        throat: Throat,
        refinement: float = 1.0,
        entry: Entry | None = None,
    ) -> None:
        self.isentrope = isentrope
        self.geometry = geometry
        self.throat = throat
        self.refinement = refinement
        self.medium = tabulate(isentrope, geometry)
        entry = entry or series_entry(isentrope, self.medium, throat, refinement)
        self.start, self.discharge_coefficient, self.throat_thrust = entry
        self.angle_step = ANGLE_STEP / refinement
        power = _SONIC_GRADING if self.start[0, TURN] < _SONIC_TURN else _GRADING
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

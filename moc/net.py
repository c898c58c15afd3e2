"""A finished characteristic net, in throat radii, and what can be read off it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gasdynamics import Wall
from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel
from moc.expansion import Expansion
from moc.lines import mass_across, pressure_force, states_along
from moc.points import ANGLE, COLUMNS, SHOCKED, R, X


@dataclass(frozen=True, eq=False)
class Net:
    """C- lines in order, each from the wall to the axis or to just past the exit plane."""

    expansion: Expansion
    lines: list[Array]
    arc_lines: int  # how many of them leave the throat arc
    boundary: Array | None = None  # BD, in a designed nozzle
    surface: Array | None = None  # DE
    surface_thrust: float | None = None  # from the momentum through DE, or the exit plane
    shape: Wall | None = None  # the wall, if it was given and not designed
    stop: float | None = None  # the x past which its lines are stand-ins, after a strong shock
    notes: list[str] = field(default_factory=list)

    @cached_property
    def wall(self) -> Array:
        return np.array([line[0] for line in self.lines])

    @cached_property
    def points(self) -> Array:
        return np.concatenate(self.lines)

    @cached_property
    def divergent(self) -> Wall:
        if self.shape:
            return self.shape
        x, r, angle = self.wall[self.arc_lines - 1 :, [X, R, ANGLE]].T
        return self.expansion.throat.lead_into(Wall.smooth(x, r, angle, self.expansion.geometry))

    @property
    def kernel_length(self) -> float | None:
        """Where the C- from the end of the arc reaches the axis, if the net follows it there."""
        foot = self.lines[self.arc_lines - 1][-1]
        return float(foot[X]) if foot[R] == 0 else None

    @property
    def inflection(self) -> Array:
        """The wall point of greatest angle; on a cone, the first of them."""
        angles = self.wall[:, ANGLE]
        top = int(np.argmax(angles >= angles.max() - 1e-9))
        if not self.arc_lines <= top < len(angles) - 1:
            return self.wall[top]
        near = self.wall[top - 1 : top + 2]
        if not (np.diff(near[:, X]) > 0).all():
            return self.wall[top]
        parabolas = np.polyfit(near[:, X] - near[1, X], near[:, :SHOCKED], 2)
        return np.polyval(parabolas, -parabolas[1, ANGLE] / (2 * parabolas[0, ANGLE]))

    @property
    def length(self) -> float:
        return float(self.wall[-1, X])

    @property
    def wall_force(self) -> float:
        """Axial force on the divergent wall, over p0 At."""
        return pressure_force(self.expansion.medium, self.wall)

    @property
    def thrust(self) -> float:
        """Vacuum thrust over p0 At."""
        return self.expansion.throat_thrust + self.wall_force

    @cached_property
    def mass_defect(self) -> float:
        """The share of the mass flow that the net has gained by the kernel's end, or a shock."""
        whole = (
            line
            for line in reversed(self.lines[: self.arc_lines])
            if line is self.lines[0]
            or (line[-1, R] == 0 and line[-1, X] <= self.length and not line[:, SHOCKED].any())
        )
        mass = mass_across(self.expansion.medium, next(whole))[-1]
        return float(mass / self.expansion.discharge_coefficient - 1)

    @property
    def error(self) -> float:
        """The worse of the net's two failures of conservation, in mass and in momentum."""
        momentum_defect = 0.5 * ((self.surface_thrust or self.thrust) / self.thrust - 1)
        return max(abs(self.mass_defect), abs(momentum_defect))

    @cached_property
    def exit_mass_defect(self) -> float:
        """The share of the mass flow that the net has gained by the exit plane, shocks and all."""
        medium, start = self.expansion.medium, self.lines[0]
        section = self.sections(np.array([self.length]))[0]
        speed, density, _ = states_along(medium, section)
        flux = density * speed * np.cos(section[:, ANGLE]) / medium.choked_flux
        leaving = np.trapezoid(flux, section[:, R] ** (1 + medium.axisymmetric))
        # In a short nozzle the first line itself runs out through that plane.
        entering = np.interp(-section[0, R], -start[:, R], mass_across(medium, start))
        return float((leaving - entering) / self.expansion.discharge_coefficient)

    @property
    def thrust_doubt(self) -> float:
        """The share of the thrust that a shock puts in doubt.

        Merged characteristics do not conserve mass across a shock, the less so the stronger it is.
        The pressure on the wall that it influences is taken to be as far out as the mass is.
        """
        if self.stop is not None:
            return np.inf
        shocked = np.flatnonzero(self.wall[:, SHOCKED])
        if not len(shocked):
            return 0.0
        force = pressure_force(self.expansion.medium, self.wall[shocked[0] :])
        return abs(self.exit_mass_defect * force) / self.thrust

    @cached_property
    def axis(self) -> Array:
        """The axis points, less those that a shock has overtaken."""
        points = np.array([line[-1] for line in self.lines if line[-1, R] == 0])
        later = np.minimum.accumulate(points[::-1, X])[::-1]
        return points[np.r_[points[:-1, X] < later[1:], True]]

    @cached_property
    def shock(self) -> Array | None:
        """The first point at which characteristics cross, if they do inside the nozzle."""
        marked = (self.points[:, SHOCKED] > 0) & (self.points[:, X] < self.length)
        points = self.points.compress(marked, 0)
        return points[np.argmin(points[:, X])] if len(points) else None

    def sections(self, stations: Array) -> list[Array]:
        """The points at which each plane x = station cuts the net, from the axis to the wall."""
        curves = [self.axis, *self.lines, self.wall]
        ends = np.cumsum([0, *map(len, curves)])
        cuts, firsts = (
            np.empty((len(stations), len(ends), COLUMNS)),
            np.full(len(stations), len(ends)),
        )
        _cut(np.concatenate(curves), ends, stations, cuts, firsts)
        return [cut[first:] for cut, first in zip(cuts, firsts, strict=True)]


@kernel
def _cut(points: Array, ends: Array, stations: Array, cuts: Array, firsts: Array) -> None:
    """For each of the rising stations, the curves' points there, and the row of the first of them.

    A curve that has a later one below it has run into a shock, and is left out.
    """
    for curve in range(len(ends) - 2, -1, -1):
        low, last = ends[curve], ends[curve + 1] - 1
        for station, x in enumerate(stations):
            while low < last - 1 and points[low + 1, X] <= x:
                low += 1
            high = min(low + 1, last)
            if low > last or not points[low, X] <= x <= points[high, X]:
                continue
            run = points[high, X] - points[low, X]
            fraction, row = (x - points[low, X]) / run if run > 0 else 1.0, firsts[station] - 1
            for column in range(COLUMNS):
                rise = points[high, column] - points[low, column]
                cuts[station, row, column] = points[low, column] + fraction * rise
            if row == len(ends) - 1 or cuts[station, row, R] < cuts[station, row + 1, R]:
                firsts[station] = row

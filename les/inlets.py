"""The first plane of the grid: a subsonic jet or a supersonic one in a flange, or a reservoir."""

from dataclasses import dataclass

import numpy as np

from gasdynamics import Chamber, Profile
from gasdynamics.arrays import Array
from les.disturbances import Disturbances
from les.domain import Ambient
from les.grid import Grid, cell_areas, radii
from les.state import DENSITY, FED_SHARE, HEAT, INLET_RATE, U, V, W

_SAMPLES = 12  # a side, to average over a cell
_START_DIAMETERS = 2  # a subsonic jet comes up to speed while it flows this far


@dataclass(frozen=True)
class Stirring:
    """Disturbances of rms `speed` (m/s) up to `frequency` (Hz)."""

    speed: float
    frequency: float
    seed: int


class _Plane:
    """A steady state, stirred in a ring."""

    reservoir = False

    def __init__(
        self, grid: Grid, ambient: Ambient, rate: float, stirring: Stirring, ring: Array
    ) -> None:
        self.steady = np.zeros((INLET_RATE + 1, *ring.shape))
        self.steady[HEAT], self.steady[DENSITY] = ambient.heat, ambient.density
        self.steady[INLET_RATE] = rate
        self._rows, self._columns = np.nonzero(ring > 1e-3)
        self._sizes = np.tile(stirring.speed * ring[self._rows, self._columns], (3, 1))
        angles = np.arctan2(grid[2].points[self._columns], grid[1].points[self._rows])
        self._disturbances = Disturbances(angles, stirring.frequency, stirring.seed)

    def at(self, time: float) -> Array:
        state = self.steady.copy()
        state[:HEAT, self._rows, self._columns] += self._sizes * self._disturbances.at(time)
        return state


def _smooth_step(share: float) -> float:
    return float(np.sin(0.5 * np.pi * min(share, 1.0)) ** 2)


def _ring(grid: Grid, radius: float, width: float) -> Array:
    return np.exp(-(((radii(grid) - radius) / width) ** 2))


def lip_spacing(grid: Grid, radius: float) -> float:
    return max(float(np.interp(radius, axis.points, axis.widths)) for axis in grid[1:])


def _states(profile: Profile, ambient: Ambient, r: Array) -> Array:
    """Axial and radial velocity, heat and density."""
    heat = ambient.gas.gas_constant * profile.temperature
    speed = profile.mach * np.sqrt(ambient.gas.gamma * heat)
    velocity = speed * np.cos(profile.angle), speed * np.sin(profile.angle)
    return np.array(
        [np.interp(r, profile.r, v) for v in (*velocity, heat, profile.pressure / heat)]
    )


class SubsonicInlet(_Plane):
    """A tanh shear layer, with Crocco and Busemann's temperature.

    It is placed so that the jet keeps the given profile's momentum, which is what sets its far
    field. `thickness` is its momentum thickness.
    """

    def __init__(
        self,
        grid: Grid,
        ambient: Ambient,
        rate: float,
        stirring: Stirring,
        profile: Profile,
        radius: float,
        thickness: float,
    ) -> None:
        fine = (np.arange(400) + 0.5) * radius / 400
        speed, _, heat, _ = _states(profile, ambient, fine)
        momentum = np.sum(speed**2 / heat * fine) * 2 * np.pi * radius / 400
        self._start = _START_DIAMETERS * 2 * radius / speed.max()
        r, gamma = radii(grid), ambient.gas.gamma
        speed, outward, heat, _ = _states(profile, ambient, r)
        low, high = 0.0, 3 * radius
        for _ in range(50):
            middle = (low + high) / 2
            share = 0.5 - 0.5 * np.tanh((r - middle) / (2 * thickness))
            friction = (gamma - 1) / (2 * gamma) * speed**2 * share * (1 - share)
            mixed = ambient.heat + share * (heat - ambient.heat) + friction
            too_much = np.sum((share * speed) ** 2 / mixed * cell_areas(grid)) > momentum
            low, high = (low, middle) if too_much else (middle, high)
        super().__init__(grid, ambient, rate, stirring, _ring(grid, middle, 3 * thickness))
        across = share * outward / np.maximum(r, 1e-9 * radius)
        self.steady[U], self.steady[V] = share * speed, across * grid[1].points[:, None]
        self.steady[W], self.steady[HEAT] = across * grid[2].points, mixed
        self.steady[DENSITY] = ambient.pressure / mixed
        held = 0.5 - 0.5 * np.tanh((r - middle - 6 * thickness) / (2 * thickness))
        self.steady[INLET_RATE] = np.maximum(
            rate, held * np.sqrt(gamma * mixed) / grid[0].widths[0]
        )

    def at(self, time: float) -> Array:
        state = super().at(time)
        state[:HEAT] *= _smooth_step(time / self._start)
        return state


def _sample_points(grid: Grid, radius: float) -> tuple[tuple[Array, Array], Array, Array]:
    """The cells that may lie within `radius`, and y and z at points spread over each."""
    rows, columns = np.nonzero(radii(grid) < radius + 2 * lip_spacing(grid, radius))
    steps = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    y, z = (
        axis.faces[cells, None] + np.diff(axis.faces)[cells, None] * steps
        for axis, cells in ((grid[1], rows), (grid[2], columns))
    )
    return (rows, columns), np.repeat(y, _SAMPLES, axis=1), np.tile(z, _SAMPLES)


class SupersonicInlet(_Plane):
    """The profile's own flux, through the share of each cell's face that lies inside the lip."""

    def __init__(
        self,
        grid: Grid,
        ambient: Ambient,
        rate: float,
        stirring: Stirring,
        profile: Profile,
        radius: float,
    ) -> None:
        cells, y, z = _sample_points(grid, radius)
        r = np.maximum(np.hypot(y, z), 1e-9 * radius)
        speed, outward, heat, density = _states(profile, ambient, r)
        inside = np.count_nonzero(r < radius, axis=1)
        sums = ((r < radius) * [speed, outward * y / r, outward * z / r, heat, density]).sum(axis=2)
        fed, ring = inside > 0, np.zeros(radii(grid).shape)
        where = cells[0][fed], cells[1][fed]
        ring[where] = _ring(grid, radius, 2 * lip_spacing(grid, radius))[where]
        super().__init__(grid, ambient, rate, stirring, ring)
        self._sizes[U] = 0  # so that the flow stays choked, and its mass the same
        self.steady[:FED_SHARE, *where] = sums[:, fed] / inside[fed]
        self.steady[FED_SHARE, *where] = inside[fed] / _SAMPLES**2


class ReservoirInlet(_Plane):
    """Stagnation conditions, which rise from the ambient over `start` seconds."""

    reservoir = True

    def __init__(
        self,
        grid: Grid,
        ambient: Ambient,
        rate: float,
        stirring: Stirring,
        chamber: Chamber,
        radius: float,
        start: float,
    ) -> None:
        self._fed = radii(grid) < radius + 0.75 * lip_spacing(grid, radius)
        super().__init__(grid, ambient, rate, stirring, self._fed * _ring(grid, radius, radius / 2))
        self.steady[FED_SHARE] = self._fed
        self._ambient, self._chamber, self._start = ambient, chamber, start

    def at(self, time: float) -> Array:
        state, ambient, chamber = super().at(time), self._ambient, self._chamber
        risen = _smooth_step(time / self._start)
        heat = ambient.heat * (chamber.temperature / ambient.temperature) ** risen
        pressure = ambient.pressure * (chamber.pressure / ambient.pressure) ** risen
        state[HEAT, self._fed], state[DENSITY, self._fed] = heat, pressure / heat
        return state

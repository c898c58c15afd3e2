"""What drives the flow: a jet from a given exit plane, a whole nozzle, or a decaying vortex."""

import math
from dataclasses import dataclass

import numpy as np

from gasdynamics import Chamber, InputError, Isentrope, Profile, Wall
from gasdynamics.arrays import Array
from gasdynamics.errors import require_above
from les.domain import Ambient
from les.grid import Grid


@dataclass(frozen=True)
class Scales:
    """The length (m), speed (m/s), density and temperature that a flow's numbers are based on."""

    diameter: float
    speed: float
    density: float
    temperature: float


@dataclass(frozen=True, eq=False)
class ExitPlane:
    """A jet from a profile that runs from the axis toward the lip, at `radius`."""

    profile: Profile
    radius: float

    def __post_init__(self) -> None:
        require_above(0, radius=self.radius)
        if self.profile.mach.min() < 1 <= self.profile.mach.max():
            raise InputError(
                "inflow", "the exit plane is partly supersonic and partly not: use inflow: nozzle"
            )

    @property
    def supersonic(self) -> bool:
        return bool(self.profile.mach.min() >= 1)

    def scales(self, ambient: Ambient) -> Scales:
        """Means over the exit's area."""
        flow, gas = self.profile, ambient.gas
        heat = gas.gas_constant * flow.temperature
        columns = flow.mach * np.sqrt(gas.gamma * heat), flow.pressure / heat, flow.temperature
        r = self.radius * np.sqrt((np.arange(200) + 0.5) / 200)
        return Scales(2 * self.radius, *(float(np.interp(r, flow.r, c).mean()) for c in columns))


def round_jet(diameter: float, mach: float, pressure: float, temperature: float) -> ExitPlane:
    """A uniform, parallel jet at this static pressure (Pa) and temperature (K)."""
    require_above(0, diameter=diameter, mach=mach, pressure=pressure, temperature=temperature)
    if not 0.05 <= mach <= 10:
        raise InputError("mach", f"must lie between 0.05 and 10, not {mach:g}")
    one = np.ones(1)
    flow = Profile(0 * one, 0 * one, mach * one, pressure * one, temperature * one, 0 * one)
    return ExitPlane(flow, diameter / 2)


@dataclass(frozen=True, eq=False)
class ImmersedNozzle:
    """A whole nozzle inside the grid, fed from its chamber."""

    wall: Wall
    chamber: Chamber

    def __post_init__(self) -> None:
        if not self.wall.geometry.axisymmetric or self.wall.x[0] >= 0:
            raise InputError("inflow", "needs an axisymmetric wall that has a convergent")

    def scales(self, ambient: Ambient) -> Scales:
        """The exit's diameter, and the gas expanded without loss to the ambient pressure."""
        chamber, gas = self.chamber, ambient.gas
        if ambient.pressure >= chamber.pressure:
            raise InputError("ambient_pressure", "must be below the chamber's")
        state = Isentrope(gas, chamber.temperature).at_pressure(ambient.pressure / chamber.pressure)
        temperature = float(state.temperature) * chamber.temperature
        heat = gas.gas_constant * temperature
        speed = float(state.mach) * math.sqrt(gas.gamma * heat)
        return Scales(2 * float(self.wall.r[-1]), speed, ambient.pressure / heat, temperature)


@dataclass(frozen=True)
class TaylorGreen:
    """Taylor and Green's (1937) vortex, of wavelength 2 pi `length`.

    It keeps its planes of symmetry, so the grid is an eighth of the periodic box, between mirrors.
    """

    length: float = 1.0
    mach: float = 0.1

    def __post_init__(self) -> None:
        require_above(0, diameter=self.length)
        if not 0.01 <= self.mach <= 1.25:
            raise InputError("mach", f"must lie between 0.01 and 1.25, not {self.mach:g}")

    def scales(self, ambient: Ambient) -> Scales:
        speed = self.mach * ambient.sound_speed
        return Scales(self.length, speed, ambient.density, ambient.temperature)

    def start(self, grid: Grid, ambient: Ambient, position: float) -> Array:
        speed, x = self.scales(ambient).speed, position / self.length
        y, z = np.meshgrid(
            grid[1].points / self.length, grid[2].points / self.length, indexing="ij"
        )
        u = speed * np.sin(x) * np.cos(y) * np.cos(z)
        v = -speed * np.cos(x) * np.sin(y) * np.cos(z)
        rise = speed**2 / 16 * (np.cos(2 * x) + np.cos(2 * y)) * (np.cos(2 * z) + 2)
        heat = np.full(y.shape, ambient.heat)
        return np.array([u, v, 0 * u, heat, ambient.density * (1 + rise / heat)])


Source = ExitPlane | ImmersedNozzle | TaylorGreen

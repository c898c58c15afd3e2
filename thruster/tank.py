"""A thin spherical tank (Alemán Aguilar 2015)."""

import math
from dataclasses import asdict, dataclass

from gasdynamics import InputError
from gasdynamics.errors import require_above, require_one_of

_THIN = 0.1  # wall over radius, beyond which the membrane formula fails


@dataclass(frozen=True)
class Material:
    """By default annealed Ti-6Al-4V at its yield stress. Pa and kg/m^3."""

    stress: float = 880e6
    density: float = 4430.0
    safety_factor: float = 1.2

    def __post_init__(self) -> None:
        require_above(0, **asdict(self))
        if self.safety_factor < 1:
            raise InputError("safety_factor", "must be 1 or more")


@dataclass(frozen=True)
class Tank:
    radius: float
    wall_thickness: float
    gas_mass: float
    shell_mass: float

    @property
    def volume(self) -> float:
        return 4 / 3 * math.pi * self.radius**3


def size_tank(
    pressure: float,
    gas_density: float,
    material: Material | None = None,
    *,
    radius: float | None = None,
    gas_mass: float | None = None,
    mass_budget: float | None = None,
    hardware_mass: float = 0.0,
) -> Tank:
    """The tank of that radius or gas mass, or else the largest within the budget.

    The budget covers the gas, the shell, and `hardware_mass` for valves, pipes and the nozzle.
    """
    for key, value in (("tank_radius", radius), ("gas_mass", gas_mass)):
        if value is not None and not value > 0:
            raise InputError(key, "must be above 0: the tank would be empty")
    require_above(0, mass_budget=mass_budget)
    if radius or gas_mass or mass_budget is None:
        require_one_of(tank_radius=radius, gas_mass=gas_mass, mass_budget=None)
    if not 0 <= hardware_mass < (mass_budget or math.inf):
        raise InputError(
            "hardware_mass", "must be 0 or more, and leave some of mass_budget for gas"
        )
    material = material or Material()
    thickness = material.safety_factor * pressure / (2 * material.stress)  # per unit radius
    if thickness > _THIN:
        raise InputError(
            "stress",
            f"gives a wall of {100 * thickness:.3g} % of the radius, which is no thin shell: use "
            "a stronger material or a lower pressure",
        )
    shell_density = 3 * thickness * material.density  # per unit volume of the tank
    if radius:
        volume = 4 / 3 * math.pi * radius**3
    elif gas_mass:
        volume = gas_mass / gas_density
    else:
        volume = ((mass_budget or 0) - hardware_mass) / (gas_density + shell_density)
    radius = (3 * volume / (4 * math.pi)) ** (1 / 3)
    tank = Tank(radius, thickness * radius, gas_density * volume, shell_density * volume)
    total = tank.gas_mass + tank.shell_mass + hardware_mass
    if mass_budget and total > mass_budget * (1 + 1e-9):
        raise InputError(
            "mass_budget",
            f"is {mass_budget:g} kg, and this tank needs {total:.4g} kg: raise it, or give the "
            "budget alone to get the largest tank that fits",
        )
    return tank

"""A cold-gas thruster, from its tank to its orbit."""

from thruster.blowdown import Blowdown, Nozzle, blow_down
from thruster.mission import Mission
from thruster.orbit import Drag, Orbit, lifetime
from thruster.propellant import Propellant
from thruster.tank import Material, Tank, size_tank

__all__ = [
    "Blowdown",
    "Drag",
    "Material",
    "Mission",
    "Nozzle",
    "Orbit",
    "Propellant",
    "Tank",
    "blow_down",
    "lifetime",
    "size_tank",
]

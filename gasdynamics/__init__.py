"""Gas models, isentropic flow, and the wall and block types that the other packages share.

Quasi-one-dimensional flow is in `gasdynamics.duct`, and Cantera's gases in `gasdynamics.mixtures`.
"""

from gasdynamics.block import Block
from gasdynamics.errors import InputError
from gasdynamics.fitting import fit_wall
from gasdynamics.gas import Chamber, Gas, PerfectGas, ThermallyPerfectGas, hot_air
from gasdynamics.isentrope import Isentrope
from gasdynamics.performance import Performance
from gasdynamics.profile import Profile
from gasdynamics.wall import Geometry, Wall

__all__ = [
    "Block",
    "Chamber",
    "Gas",
    "Geometry",
    "InputError",
    "Isentrope",
    "PerfectGas",
    "Performance",
    "Profile",
    "ThermallyPerfectGas",
    "Wall",
    "fit_wall",
    "hot_air",
]

"""Gas models, isentropic flow, and the wall and block types that the other packages share.

Quasi-one-dimensional flow is in `gasdynamics.duct`, and Cantera's gases in `gasdynamics.mixtures`.
"""

from typing import TYPE_CHECKING, Any

from gasdynamics.block import Block
from gasdynamics.errors import InputError
from gasdynamics.gas import Chamber, Gas, PerfectGas, ThermallyPerfectGas, hot_air
from gasdynamics.isentrope import Isentrope
from gasdynamics.performance import Performance
from gasdynamics.profile import Profile
from gasdynamics.wall import Geometry, Wall

if TYPE_CHECKING:
    from gasdynamics.fitting import fit_wall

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


def __getattr__(name: str) -> Any:
    """The fit loads Numba, which a process that only starts jobs has no use for."""
    if name != "fit_wall":
        raise AttributeError(f"module 'gasdynamics' has no attribute {name!r}")
    from gasdynamics.fitting import fit_wall

    return fit_wall

"""The flow along a curve: the form in which every method is compared with every other."""

from dataclasses import dataclass

from gasdynamics.arrays import Array


@dataclass(frozen=True, eq=False)
class Profile:
    """Position (m), Mach number, pressure (Pa), temperature (K) and flow angle (rad)."""

    x: Array
    r: Array
    mach: Array
    pressure: Array
    temperature: Array
    angle: Array

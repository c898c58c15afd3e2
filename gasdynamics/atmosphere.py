"""The U.S. Standard Atmosphere of 1976, by the `fluids` library. Altitudes are geometric, in m."""

import math

from gasdynamics.errors import InputError
from gasdynamics.roots import root_between

LOWEST, HIGHEST = -610.0, 86_000.0


def pressure_at(altitude: float) -> float:
    from fluids.atmosphere import ATMOSPHERE_1976

    if not LOWEST <= altitude <= HIGHEST:
        raise InputError(
            "altitude",
            f"must lie between {LOWEST:g} m and {HIGHEST / 1e3:g} km, the range of the standard "
            "atmosphere; above it, give pressure: 0",
        )
    return float(ATMOSPHERE_1976(altitude).P)


def altitude_of(pressure: float) -> float | None:
    """None for a pressure that occurs nowhere from sea level to the top of the standard."""
    if not pressure_at(HIGHEST) <= pressure <= pressure_at(0):
        return None
    return root_between(lambda altitude: math.log(pressure_at(altitude) / pressure), 0, HIGHEST)

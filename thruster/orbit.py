"""The orbit after an impulsive burn, and how long an orbit lasts under drag."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import scipy

from gasdynamics import InputError
from gasdynamics.arrays import Array
from gasdynamics.errors import require_above

EARTH_RADIUS = 6_378_137.0
EARTH_GRAVITY = 3.986004418e14  # GM, m^3/s^2
REENTRY_ALTITUDE = 120e3
HIGHEST_MODELLED = 1000e3


@dataclass(frozen=True)
class Orbit:
    """Altitudes in metres above the equatorial radius."""

    perigee: float
    apogee: float

    @property
    def semi_major_axis(self) -> float:
        return EARTH_RADIUS + (self.perigee + self.apogee) / 2

    @property
    def eccentricity(self) -> float:
        return (self.apogee - self.perigee) / (2 * self.semi_major_axis)

    @property
    def period(self) -> float:
        return 2 * math.pi * math.sqrt(self.semi_major_axis**3 / EARTH_GRAVITY)

    def after_burn(self, delta_v: float) -> "Orbit":
        """A burn along the path at apogee; negative is retrograde. By the vis-viva equation."""
        radius = EARTH_RADIUS + self.apogee
        speed = math.sqrt(EARTH_GRAVITY * (2 / radius - 1 / self.semi_major_axis)) + delta_v
        inverse_axis = 2 / radius - speed**2 / EARTH_GRAVITY
        if inverse_axis <= 0:
            raise InputError("orbit", "would be left altogether: the burn reaches escape speed")
        opposite = 2 / inverse_axis - radius - EARTH_RADIUS
        return Orbit(min(opposite, self.apogee), max(opposite, self.apogee))


@dataclass(frozen=True)
class Drag:
    """The area that faces the flow, in m^2. The Sun's F10.7 and the Earth's Ap stay constant."""

    area: float
    coefficient: float = 2.2
    solar_flux: float = 150.0
    geomagnetic_index: float = 15.0

    def __post_init__(self) -> None:
        require_above(0, drag_area=self.area, drag_coefficient=self.coefficient)
        for key, low, high in (("solar_flux", 60, 300), ("geomagnetic_index", 0, 400)):
            if not low <= getattr(self, key) <= high:
                raise InputError(key, f"must lie between {low} and {high}")


def lifetime(
    orbit: Orbit, mass: float, drag: Drag, density: Callable[[Array], Array] | None = None
) -> float | None:
    """Seconds until the perigee is at 120 km; None if it starts above the atmosphere's model.

    Gauss's equations are averaged round each orbit (King-Hele 1987), in a spherical atmosphere at
    rest. `density` is a function of altitude, by default the global mean of NRLMSISE-00.
    """
    if orbit.perigee > HIGHEST_MODELLED:
        return None
    if orbit.perigee <= REENTRY_ALTITUDE:
        return 0.0
    air = density or mean_density(drag.solar_flux, drag.geomagnetic_index)
    ballistic = drag.coefficient * drag.area / mass
    cos = np.cos((np.arange(256) + 0.5) * np.pi / 256)  # of the eccentric anomaly

    def rates(axis: float, state: Array) -> list[float]:
        """Of the eccentricity and of time, per metre of semi-major axis."""
        e = max(state[0], 0.0)
        weight = air(axis * (1 - e * cos) - EARTH_RADIUS) * np.sqrt((1 + e * cos) / (1 - e * cos))
        scale = -ballistic * math.sqrt(EARTH_GRAVITY / axis)
        sinking = scale * axis * np.mean(weight * (1 + e * cos))
        return [scale * (1 - e * e) * np.mean(weight * cos) / sinking, 1 / sinking]

    def height_left(axis: float, state: Array) -> float:
        return axis * (1 - state[0]) - EARTH_RADIUS - REENTRY_ALTITUDE

    height_left.terminal = True  # type: ignore[attr-defined]
    span = orbit.semi_major_axis, EARTH_RADIUS + REENTRY_ALTITUDE
    start = [orbit.eccentricity, 0.0]
    decay = scipy.integrate.solve_ivp(
        rates, span, start, events=height_left, rtol=1e-7, atol=[1e-10, 1.0]
    )
    return float(decay.y[1, -1])


@cache
def mean_density(solar_flux: float, geomagnetic_index: float) -> Callable[[Array], Array]:
    """NRLMSISE-00 (Picone et al. 2002), averaged over the globe, the day and the seasons."""
    from fluids.atmosphere import ATMOSPHERE_NRLMSISE00

    altitudes = np.geomspace(90e3, HIGHEST_MODELLED, 22)
    # Two latitudes of equal weight on a sphere; two days a quarter of a year apart, because the
    # thermosphere's main cycle takes half a year.
    places = list(product((-35.26, 35.26), (-120, 0, 120), (50, 141)))

    def mean_at(altitude: float) -> float:
        activity: dict[str, Any] = {
            "f107": solar_flux,
            "f107_avg": solar_flux,
            "geomagnetic_disturbance_indices": [geomagnetic_index] * 7,
        }
        return float(
            np.mean([ATMOSPHERE_NRLMSISE00(altitude, *place, **activity).rho for place in places])
        )

    curve = scipy.interpolate.PchipInterpolator(
        altitudes, np.log([mean_at(altitude) for altitude in altitudes])
    )

    def density(altitude: Array) -> Array:
        """Beyond the table, at the scale height of its end."""
        inside = np.clip(altitude, altitudes[0], altitudes[-1])
        return np.exp(curve(inside) + curve(inside, 1) * (altitude - inside))

    return density

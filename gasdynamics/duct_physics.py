"""Quasi-one-dimensional flow at one station: its state, and what the wall does to it. SI units.

The marched variables are total enthalpy and entropy, which pass smoothly through Mach 1. The state
follows from them and the mass flux, on the subsonic or the supersonic branch. Its `margin` is the
logarithm of how much more mass could pass, and is zero where the flow is choked.
"""

from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise

ENTHALPY, ENTROPY, CP, VISCOSITY, PRANDTL, TEMPERATURE = range(6)

_LAMINAR, _TURBULENT = 2300.0, 4000.0


class Duct(NamedTuple):
    """`gas` has the six columns above, at even steps of ln T. NaN means "not given"."""

    gas: Array
    lowest: float  # ln T of the first row
    step: float
    gas_constant: float
    x: Array
    cubics: Array  # of the radius, highest power first
    width: float  # 0 for a round duct
    friction: bool
    darcy_factor: float
    roughness: float
    relative_roughness: float
    wall_temperature: float
    heat_flux: float


class Station(NamedTuple):
    pressure: float
    temperature: float
    velocity: float
    mach: float
    margin: float
    margin_slope: float
    area: float
    heat_flux: float  # into the gas
    generation: float  # of entropy, per volume
    heating: float  # per length, as are the rest
    entropy_rate: float
    force: float  # of the wall on the gas


@pointwise
def caloric(duct: Duct, y: float) -> tuple[float, float, float]:
    """h, the integral of cp / T, and cp at y = ln T, by cubics that keep dh = T ds."""
    position = (y - duct.lowest) / duct.step
    node = int(position) if 0 < position < len(duct.gas) - 1 else 0
    if not 0 <= position < len(duct.gas) - 1:
        return np.nan, np.nan, np.nan
    t, gas = position - node, duct.gas
    blend, out, back = (
        t * t * (3 - 2 * t),
        t * (1 - t) ** 2 * duct.step,
        t * t * (t - 1) * duct.step,
    )
    low, high = gas[node, CP], gas[node + 1, CP]
    rise = out * low * gas[node, TEMPERATURE] + back * high * gas[node + 1, TEMPERATURE]
    return (
        gas[node, ENTHALPY] + blend * (gas[node + 1, ENTHALPY] - gas[node, ENTHALPY]) + rise,
        gas[node, ENTROPY]
        + blend * (gas[node + 1, ENTROPY] - gas[node, ENTROPY])
        + out * low
        + back * high,
        low + t * (high - low),
    )


@pointwise
def _sound_speed_squared(duct: Duct, cp: float, y: float) -> float:
    return cp / (cp - duct.gas_constant) * duct.gas_constant * np.exp(y)


@pointwise
def _where_energy_is(duct: Duct, total_enthalpy: float, mach: float) -> float:
    """ln T at which the flow has this Mach number."""
    gas, node = duct.gas, 0
    stride = len(gas) // 2
    while stride:  # a search of the table gives Newton's method a close start
        row = min(node + stride, len(gas) - 2)
        sound = gas[row, CP] / (gas[row, CP] / duct.gas_constant - 1) * gas[row, TEMPERATURE]
        if row > node and gas[row, ENTHALPY] + 0.5 * mach * mach * sound <= total_enthalpy:
            node = row
        else:
            stride //= 2
    y = duct.lowest + (node + 0.5) * duct.step
    for _ in range(30):
        enthalpy, _, cp = caloric(duct, y)
        kinetic = 0.5 * mach * mach * _sound_speed_squared(duct, cp, y)
        change = (total_enthalpy - enthalpy - kinetic) / (cp * np.exp(y) + kinetic)
        y += change
        if not abs(change) > 1e-9:
            break
    return y


@pointwise
def _log_mass_flux(
    duct: Duct, total_enthalpy: float, entropy: float, y: float
) -> tuple[float, float]:
    """And its slope against y."""
    enthalpy, phi, cp = caloric(duct, y)
    squared = 2 * (total_enthalpy - enthalpy)
    log_density = (phi - entropy) / duct.gas_constant - y - np.log(duct.gas_constant)
    return log_density + 0.5 * np.log(squared), cp / duct.gas_constant - 1 - cp * np.exp(
        y
    ) / squared


@pointwise
def _branch(
    duct: Duct, total_enthalpy: float, entropy: float, sonic: float, margin: float, supersonic: bool
) -> float:
    """ln T by Newton's method on the square root of the flux deficit, which is linear at Mach 1."""
    peak = _log_mass_flux(duct, total_enthalpy, entropy, sonic)[0]
    enthalpy, _, cp = caloric(duct, sonic)
    share = (total_enthalpy - enthalpy) / (cp * np.exp(sonic))  # (gamma - 1) / 2
    wanted = np.sqrt(margin)
    if supersonic:
        y = sonic - 2 * share * (wanted / np.sqrt(1 + share) + 0.5 * margin)
    else:
        slowed = np.exp(-2 * margin) * (0.4 + 0.6 * np.exp(-2.5 * wanted))
        y = sonic + np.log1p(share * (1 - slowed))
    if margin < 1e-15:
        return sonic
    near, far = sonic, duct.lowest if supersonic else sonic + 1
    for _ in range(100):
        flux, slope = _log_mass_flux(duct, total_enthalpy, entropy, y)
        deficit = np.sqrt(max(peak - flux, 0.0))
        if abs(peak - flux - margin) < 1e-14:
            break
        near, far = (y, far) if peak - flux < margin else (near, y)
        change = (deficit - wanted) * 2 * deficit / slope
        newton = (y + change - near) * (y + change - far) < 0
        if not newton:
            change = 0.5 * (near + far) - y
        y += change
        if abs(change) < 1e-15 or (newton and abs(peak - flux - margin) < 1e-8 * min(margin, 1.0)):
            break
    return y


@pointwise
def churchill(reynolds: float, relative_roughness: float) -> float:
    """Darcy's friction factor, laminar to fully rough (Churchill 1977)."""
    rough = (-2.457 * np.log((7 / reynolds) ** 0.9 + 0.27 * relative_roughness)) ** 16
    return 8 * ((8 / reynolds) ** 12 + (rough + (37530 / reynolds) ** 16) ** -1.5) ** (1 / 12)


@pointwise
def _turbulence(reynolds: float) -> float:
    t = min(max((reynolds - _LAMINAR) / (_TURBULENT - _LAMINAR), 0.0), 1.0)
    return t * t * (3 - 2 * t)


@pointwise
def nusselt(reynolds: float, prandtl: float, diameters_in: float) -> float:
    """Dittus and Boelter's law, blended with the laminar entry law (Leveque's, tending to 3.66)."""
    laminar = np.cbrt(3.66**3 + 1.077**3 * reynolds * prandtl / (diameters_in + 0.01))
    turbulent = 0.023 * reynolds**0.8 * prandtl**0.4
    return laminar + _turbulence(reynolds) * (turbulent - laminar)


@pointwise
def _property(duct: Duct, column: int, temperature: float) -> float:
    position = (np.log(temperature) - duct.lowest) / duct.step
    node = int(position) if 0 < position < len(duct.gas) - 1 else 0
    low, high = duct.gas[node, column], duct.gas[node + 1, column]
    return low + (position - node) * (high - low)


@pointwise
def _wall_fluxes(
    duct: Duct,
    x: float,
    diameter: float,
    pressure: float,
    static: float,
    total: float,
    velocity: float,
) -> tuple[float, float]:
    """Shear stress and heat flux, with properties at Eckert's reference temperature."""
    flux_per_viscosity = pressure / duct.gas_constant * velocity * diameter
    root = np.sqrt(_property(duct, PRANDTL, static))
    bulk = _turbulence(flux_per_viscosity / static / _property(duct, VISCOSITY, static))
    recovery = static + (total - static) * (root + bulk * (root ** (2 / 3) - root))
    cooled = np.isfinite(duct.wall_temperature)
    wall = duct.wall_temperature if cooled else recovery
    reference = static + 0.5 * (wall - static) + 0.22 * (recovery - static)
    viscosity = _property(duct, VISCOSITY, reference)
    reynolds = flux_per_viscosity / reference / viscosity
    shear, heat_flux = 0.0, duct.heat_flux
    if np.isfinite(duct.darcy_factor):  # by its definition, on the stream's own density
        shear = duct.darcy_factor / 8 * pressure / (duct.gas_constant * static) * velocity**2
    elif duct.friction:
        factor = churchill(reynolds, duct.relative_roughness + duct.roughness / diameter)
        shear = factor / 8 * pressure / (duct.gas_constant * reference) * velocity**2
    if cooled:
        prandtl = _property(duct, PRANDTL, reference)
        conductivity = viscosity * _property(duct, CP, reference) / prandtl
        number = nusselt(reynolds, prandtl, (x - duct.x[0]) / diameter)
        heat_flux = number * conductivity / diameter * (wall - recovery)
    return shear, heat_flux


@kernel
def station(
    duct: Duct, mass_flow: float, x: float, total_enthalpy: float, entropy: float, supersonic: bool
) -> Station:
    """Where more mass is asked for than can pass, the state is sonic and the margin negative."""
    piece = min(max(int(np.searchsorted(duct.x, x, side="right")) - 1, 0), len(duct.x) - 2)
    a, b, c, d = (
        duct.cubics[0, piece],
        duct.cubics[1, piece],
        duct.cubics[2, piece],
        duct.cubics[3, piece],
    )
    t = x - duct.x[piece]
    r, slope = ((a * t + b) * t + c) * t + d, (3 * a * t + 2 * b) * t + c
    if duct.width:
        area, growth = 2 * r * duct.width, 2 * slope * duct.width
        perimeter, wetted = 4 * r + 2 * duct.width, 4 * r + 2 * duct.width * np.hypot(1, slope)
    else:
        area, growth = np.pi * r * r, 2 * np.pi * r * slope
        perimeter, wetted = 2 * np.pi * r, 2 * np.pi * r * np.hypot(1, slope)

    sonic = _where_energy_is(duct, total_enthalpy, 1.0)
    margin = _log_mass_flux(duct, total_enthalpy, entropy, sonic)[0] - np.log(mass_flow / area)
    y = _branch(duct, total_enthalpy, entropy, sonic, max(margin, 0.0), supersonic)
    enthalpy, phi, cp = caloric(duct, y)
    temperature, pressure = np.exp(y), np.exp((phi - entropy) / duct.gas_constant)
    velocity = np.sqrt(2 * (total_enthalpy - enthalpy))

    shear, heat_flux = 0.0, duct.heat_flux
    if duct.friction or np.isfinite(duct.wall_temperature):
        total = np.exp(_where_energy_is(duct, total_enthalpy, 0.0))
        diameter = 4 * area / perimeter
        shear, heat_flux = _wall_fluxes(duct, x, diameter, pressure, temperature, total, velocity)
    heating, dissipation = heat_flux * wetted, shear * perimeter * velocity
    entropy_rate = (heating + dissipation) / (mass_flow * temperature)
    generation = dissipation / temperature
    if np.isfinite(duct.wall_temperature):
        generation += heating * (1 / temperature - 1 / duct.wall_temperature)
    sonic_squared = 2 * (total_enthalpy - caloric(duct, sonic)[0])
    return Station(
        pressure,
        temperature,
        velocity,
        velocity / np.sqrt(_sound_speed_squared(duct, cp, y)),
        margin,
        growth / area + heating / mass_flow / sonic_squared - entropy_rate / duct.gas_constant,
        area,
        heat_flux,
        generation / area,
        heating,
        entropy_rate,
        pressure * growth - shear * perimeter,
    )

"""The quasi-1D and blowdown models against closed forms, and NASA's nozzle in its three regimes."""

import numpy as np

from gasdynamics import Chamber, Geometry, PerfectGas, fit_wall
from gasdynamics.arrays import Array
from gasdynamics.duct import Losses, duct_flow
from gasdynamics.fitting import fit_duct
from postprocess.checks import Check, worst
from thruster import Nozzle, Propellant, blow_down, size_tank

_GAMMA = 1.4
_GAS, _CHAMBER = PerfectGas(_GAMMA, 287.0), Chamber(1e6, 300.0)
_EXACT = 1e-6


def _fanno_length(mach: Array) -> Array:
    """f L* / D, with Darcy's factor."""
    squared = mach**2
    logarithm = np.log((_GAMMA + 1) * squared / (2 + (_GAMMA - 1) * squared))
    return (1 - squared) / (_GAMMA * squared) + (_GAMMA + 1) / (2 * _GAMMA) * logarithm


def _rayleigh_heat(mach: Array) -> Array:
    """T0 / T0*."""
    squared = mach**2
    return (_GAMMA + 1) * squared * (2 + (_GAMMA - 1) * squared) / (1 + _GAMMA * squared) ** 2


def fanno_and_rayleigh() -> list[Check]:
    """Pipes that choke at their ends from inlet Mach 0.3, and supersonic flow into each kind."""
    factor, diameter, inlet = 0.02, 0.02, np.array(0.3)
    length = float(_fanno_length(inlet)) * diameter / factor
    pipe = fit_duct([0, length], [diameter / 2] * 2)
    fanno = duct_flow(pipe, _GAS, _CHAMBER, losses=Losses(friction=factor))
    along = worst(_fanno_length(fanno.mach) / _fanno_length(inlet) - (1 - fanno.x / length))

    mass_flow = fanno.mass_flow  # the same, since the inlet state is
    heat = mass_flow * float(_GAS.cp(300) * _CHAMBER.temperature * (1 / _rayleigh_heat(inlet) - 1))
    heating = Losses(heat_flux=heat / (np.pi * diameter * length))
    rayleigh = duct_flow(pipe, _GAS, _CHAMBER, losses=heating)
    expected = np.interp(rayleigh.x, [0, length], [float(_rayleigh_heat(inlet)), 1])
    checks = [
        Check.within("Fanno: choking inlet Mach number", fanno.mach[0], 0.3, _EXACT),
        Check.error("Fanno: friction length along the pipe, worst", along, _EXACT),
        Check.within("Rayleigh: choking inlet Mach number", rayleigh.mach[0], 0.3, _EXACT),
        Check.error(
            "Rayleigh: total temperature along the pipe, worst",
            worst(_rayleigh_heat(rayleigh.mach) / expected - 1),
            _EXACT,
        ),
    ]

    fed = fit_duct([-0.02, 0, 0.03, 0.23], [0.015, 0.005, 0.01, 0.01])
    fast = duct_flow(fed, _GAS, _CHAMBER, losses=Losses(friction=factor))
    x, mach = fast.x[fast.x >= 0.03], fast.mach[fast.x >= 0.03]
    error = worst(_fanno_length(mach) - _fanno_length(mach[0]) + factor * (x - x[0]) / diameter)
    checks.append(Check.error("Fanno: supersonic pipe after a nozzle, worst", error, _EXACT))
    fast = duct_flow(fed, _GAS, _CHAMBER, losses=Losses(heat_flux=2e5))
    in_pipe = fast.x >= 0.03
    invariant = (fast.pressure * (1 + _GAMMA * fast.mach**2))[in_pipe]
    error = worst(invariant / invariant[0] - 1)
    return [*checks, Check.error("Rayleigh: supersonic pipe after a nozzle, worst", error, _EXACT)]


def cdv_regimes() -> list[Check]:
    """Against J. W. Slater's exact values for the NPARC Alliance's nozzle, in inches."""
    x = np.linspace(0, 10, 201)
    wave = np.cos((0.2 * x - 1) * np.pi)
    area = np.where(x < 5, 1.75 - 0.75 * wave, 1.25 - 0.25 * wave)
    wall = fit_wall(x, area / 2, Geometry("planar"))
    subsonic, shock, supersonic = (
        duct_flow(wall, _GAS, _CHAMBER, share * _CHAMBER.pressure) for share in (0.89, 0.75, 0.16)
    )
    return [
        Check.within("p/p0 = 0.89: inlet Mach number", subsonic.mach[0], 0.2305986, 1e-5),
        Check.within("p/p0 = 0.89: throat Mach number", subsonic.mach.max(), 0.8049845, 1e-5),
        Check.within("p/p0 = 0.89: exit Mach number", subsonic.mach[-1], 0.4114360, 1e-5),
        Check.within(
            "p/p0 = 0.75: shock position", 5 + (shock.shock_position or 0), 7.562, 1e-3, "in"
        ),
        Check.within("p/p0 = 0.16: inlet Mach number", supersonic.mach[0], 0.2395428, 1e-5),
        Check.within("p/p0 = 0.16: exit Mach number", supersonic.mach[-1], 1.854124, 1e-5),
    ]


def lossless_blowdown() -> list[Check]:
    """p / p0 = (1 + (g - 1) t / (2 tau))^(-2g / (g - 1)), for the bundled thruster's tank."""
    gas, start = PerfectGas(_GAMMA, 296.8), Chamber(6.12e6, 300.0)
    path, area = Propellant(gas).path(start), 2.136e-5
    tank = size_tank(start.pressure, path.density[0], radius=0.25)
    nozzle = Nozzle(area, np.sqrt(area / np.pi), 17.2)
    burn = blow_down(path, tank, nozzle, burn_time=30)
    choked = (2 / (_GAMMA + 1)) ** ((_GAMMA + 1) / (2 * (_GAMMA - 1)))
    tau = tank.volume / (area * choked * np.sqrt(_GAMMA * gas.gas_constant * start.temperature))
    slowing = 1 + (_GAMMA - 1) * burn.time / (2 * tau)
    pressure = start.pressure * slowing ** (-2 * _GAMMA / (_GAMMA - 1))
    decay = (_GAMMA + 1) / (_GAMMA - 1)  # thrust goes as pressure, so this integrates it
    impulse = burn.thrust[0] * 2 * tau / (_GAMMA + 1) * (1 - slowing[-1] ** -decay)
    return [
        Check.error("tank pressure, worst", worst(burn.pressure / pressure - 1), _EXACT),
        Check.error(
            "tank temperature, worst", worst(burn.temperature * slowing**2 / 300 - 1), _EXACT
        ),
        Check.within("total impulse", burn.total_impulse, impulse, _EXACT, "N s"),
    ]

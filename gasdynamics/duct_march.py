"""Marching a duct's flow along one branch, by the Runge-Kutta pair of Cash and Karp (1990)."""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise, routine
from gasdynamics.duct_physics import Duct, station

# A march's variables. The last is the wall's force on the gas so far, which only the balance uses.
TOTAL_ENTHALPY, SPECIFIC_ENTROPY, FORCE = range(3)

_TOLERANCE = 3e-11
_SHORTEST = 1e-13  # of the duct's length
_MAX_STEPS = 1_000_000

_NODES = np.array([0, 1 / 5, 3 / 10, 3 / 5, 1, 7 / 8])
_STAGES = np.array(
    [
        [0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0],
        [3 / 10, -9 / 10, 6 / 5, 0, 0],
        [-11 / 54, 5 / 2, -70 / 27, 35 / 27, 0],
        [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096],
    ]
)
_FIFTH = np.array([37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771])
_FOURTH = np.array([2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4])


@pointwise
def _copy(source: Array, target: Array) -> None:
    """Numba takes seconds to compile `target[:] = source`, for the words of its error."""
    for variable in range(3):
        target[variable] = source[variable]


@routine
def _step(
    duct: Duct,
    mass_flow: float,
    x: float,
    start: Array,
    length: float,
    supersonic: bool,
    end: Array,
) -> tuple[float, float]:
    """One step, into `end`. Returns its relative errors in the state and in the force."""
    rates = np.zeros((6, 3))
    thrust = 0.0
    for stage in range(6):
        enthalpy, entropy = start[TOTAL_ENTHALPY], start[SPECIFIC_ENTROPY]
        for earlier in range(stage):
            enthalpy += length * _STAGES[stage, earlier] * rates[earlier, TOTAL_ENTHALPY]
            entropy += length * _STAGES[stage, earlier] * rates[earlier, SPECIFIC_ENTROPY]
        # Just inside the step, so that a corner at its end lends it nothing.
        at = x + length * (1e-10 + (1 - 2e-10) * _NODES[stage])
        here = station(duct, mass_flow, at, enthalpy, entropy, supersonic)
        rates[stage, TOTAL_ENTHALPY] = here.heating / mass_flow
        rates[stage, SPECIFIC_ENTROPY], rates[stage, FORCE] = here.entropy_rate, here.force
        thrust = mass_flow * here.velocity + here.pressure * here.area
    errors = np.zeros(3)
    for variable in range(3):
        end[variable] = start[variable]
        for stage in range(6):
            end[variable] += length * _FIFTH[stage] * rates[stage, variable]
            errors[variable] += length * (_FIFTH[stage] - _FOURTH[stage]) * rates[stage, variable]
    state_error = abs(errors[0]) / start[TOTAL_ENTHALPY] + abs(errors[1]) / duct.gas_constant
    return state_error, abs(errors[FORCE]) / thrust


@kernel
def march(
    duct: Duct, mass_flow: float, stops: Array, start: Array, supersonic: bool, balanced: bool
) -> tuple[Array, float, float]:
    """The variables at each of `stops`, the least margin on the way, and where that is.

    `balanced` holds the force to the tolerance too. If the gas leaves its table, the rest is NaN.
    """
    values = np.full((len(stops), 3), np.nan)
    _copy(start, values[0])
    now, trial, probe = start.copy(), start.copy(), start.copy()
    span = duct.x[-1] - duct.x[0]
    x, length, steps = stops[0], span / 50, 0
    here = station(duct, mass_flow, x, now[0], now[1], supersonic)
    least, place = here.margin, x
    for index in range(1, len(stops)):
        while x < stops[index]:
            last = length >= stops[index] - x
            taken = stops[index] - x if last else length
            error, force_error = _step(duct, mass_flow, x, now, taken, supersonic, trial)
            error = max(error, force_error) if balanced else error
            steps += 1
            if not np.isfinite(error) and (taken <= _SHORTEST * span or steps > _MAX_STEPS):
                return values, least, place
            if not error <= _TOLERANCE and taken > _SHORTEST * span and steps < _MAX_STEPS:
                length = taken * (
                    max(0.1, 0.9 * (_TOLERANCE / error) ** 0.25) if error > 0 else 0.1
                )
                continue
            reached = stops[index] if last else x + taken
            ahead = station(duct, mass_flow, reached, trial[0], trial[1], supersonic)
            if here.margin_slope < 0 <= ahead.margin_slope and not balanced:
                low, high = 0.0, taken
                for _ in range(20):
                    middle = 0.5 * (low + high)
                    _step(duct, mass_flow, x, now, middle, supersonic, probe)
                    there = station(duct, mass_flow, x + middle, probe[0], probe[1], supersonic)
                    low, high = (middle, high) if there.margin_slope < 0 else (low, middle)
                if there.margin <= least:
                    least, place = there.margin, x + middle
            if ahead.margin <= least:
                least, place = ahead.margin, reached
            _copy(trial, now)
            x, here = reached, ahead
            if not last:
                length = min(
                    taken * min(4.0, 0.9 * (_TOLERANCE / (error + 1e-30)) ** 0.2), span / 20
                )
        _copy(now, values[index])
    return values, least, place


@kernel
def stations(duct: Duct, mass_flow: float, x: Array, values: Array, supersonic: bool) -> Array:
    """Every field of `Station`, as a row for each x."""
    rows = np.empty((len(x), 12))
    for k in range(len(x)):
        here = station(duct, mass_flow, x[k], values[k, 0], values[k, 1], supersonic)
        for field in range(12):
            rows[k, field] = here[field]
    return rows

"""Rao's control surface: the C+ from D to the lip E that carries the most thrust (Rao 1958).

Along it V cos(t - m) / cos m is constant. Differentiated, that is A dv + B dt = 0, and with the
C+ compatibility relation it becomes a system that stays regular over the whole range:

    dt = -A S dq      dv = B S dq      ds = (A + B) dq      with S = sin t sin m / r

Rao's second constant, r rho V^2 sin^2 t tan m, then holds by itself. Where A + B < 0 the surface
would run backward. There a compression fan centred on D first turns the flow until A + B = 0
(Rao and Beck 1994).
"""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel, pointwise, routine, run_time
from moc.lines import mass_per_length
from moc.medium import Medium, mach_angle, mach_angle_slope
from moc.points import ANGLE, COLUMNS, LABEL, MACH_ANGLE, SHOCKED, TURN, Point, R, X
from moc.trigonometry import sin_cos

_MASS = 4  # the integrated state is x, r, angle, turn and mass
_SCOUTING_STEP = 0.08
_MAX_STEPS = 2000


@pointwise
def _coefficients(medium: Medium, angle: float, turn: float) -> tuple[float, float]:
    (sin_mu, cos_mu), (sin, cos) = sin_cos(mach_angle(medium, turn)), sin_cos(angle)
    tan_mu = sin_mu / cos_mu
    a = tan_mu * (cos + sin * tan_mu) + sin * (1 + tan_mu**2) * mach_angle_slope(medium, turn)
    return a, cos * tan_mu - sin


@kernel
def fan_deflection(medium: Medium, angle: float, turn: float) -> float:
    """The compression that brings a state at D into the method's range; 0 if it is inside."""
    a, b = _coefficients(medium, angle, turn)
    if a + b >= 0 or not medium.axisymmetric:
        return 0.0
    low, high = 0.0, min(angle, turn)
    for _ in range(50):
        middle = 0.5 * (low + high)
        a, b = _coefficients(medium, angle - middle, turn - middle)
        low, high = (middle, high) if a + b < 0 else (low, middle)
    return high


@pointwise
def _rates(medium: Medium, state: Array, scale: float, rates: Array) -> None:
    """Rates per unit of a parameter that counts both length over `scale` and relative turning."""
    r, angle, turn = state[R], state[ANGLE], state[TURN]
    mu = mach_angle(medium, turn)
    along, turning, expanding = scale, 0.0, 0.0
    if medium.axisymmetric and angle > 0:
        a, b = _coefficients(medium, angle, turn)
        source = sin_cos(angle)[0] * sin_cos(mu)[0] / r
        pace = np.sqrt(((a + b) / scale) ** 2 + (a * source / angle) ** 2)
        along, turning, expanding = (a + b) / pace, -a * source / pace, b * source / pace
    sin, cos = sin_cos(angle + mu)
    rates[X], rates[R] = along * cos, along * sin
    rates[ANGLE], rates[TURN] = turning, expanding
    rates[_MASS] = along * mass_per_length(medium, Point(state[X], r, angle, turn, mu, 0.0, 0.0))


@routine
def _advance(medium: Medium, state: Array, scale: float, step: float) -> tuple[Array, float]:
    """One classical Runge-Kutta step, and the rate of mass flow at its end."""
    rates, total, stage = np.empty(_MASS + 1), np.empty(_MASS + 1), np.empty(_MASS + 1)
    for index in range(_MASS + 1):
        rates[index], total[index] = 0.0, state[index]
    for reach, weight in ((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6)):
        for index in range(_MASS + 1):
            stage[index] = state[index] + reach * step * rates[index]
        _rates(medium, stage, scale, rates)
        for index in range(_MASS + 1):
            total[index] += weight * step * rates[index]
    return total, rates[_MASS]


@kernel
def trace(medium: Medium, start: Array, mass: float, steps: int) -> tuple[Array, Array]:
    """The surface from the point `start` until `mass` has crossed it, and the mass at each point.

    It takes `steps` equal steps; one step gives the lip alone. A lip that cannot be reached is NaN.
    """
    first = np.empty(_MASS + 1)
    for index in range(_MASS + 1):
        first[index] = start[index] if index < _MASS else 0.0
    unit_radius = Point(0.0, 1.0, start[ANGLE], start[TURN], start[MACH_ANGLE], 0.0, 0.0)
    scale = (mass / mass_per_length(medium, unit_radius)) ** (1 / (1 + medium.axisymmetric))

    state, span = first, 0.0
    lip, rate = _advance(medium, state, scale, _SCOUTING_STEP)
    while lip[_MASS] < mass and span < _MAX_STEPS * _SCOUTING_STEP:
        state, span = lip, span + _SCOUTING_STEP
        lip, rate = _advance(medium, state, scale, _SCOUTING_STEP)
    step = _SCOUTING_STEP
    for _ in range(40):
        if not abs(lip[_MASS] - mass) > 1e-13:
            break
        step -= (lip[_MASS] - mass) / rate
        lip, rate = _advance(medium, state, scale, step)
    if not abs(lip[_MASS] - mass) < 1e-9:
        for index in range(_MASS + 1):
            lip[index] = np.nan

    points, crossed = np.empty((steps + 1, COLUMNS)), np.empty(steps + 1)
    state = first
    for row in range(steps + 1):
        if row == steps:
            state = lip
        elif row > 0:
            state = _advance(medium, state, scale, (span + step) / steps)[0]
        for index in range(_MASS):
            points[row, index] = state[index]
        points[row, MACH_ANGLE] = mach_angle(medium, state[TURN])
        points[row, SHOCKED], points[row, LABEL] = start[SHOCKED], np.nan
        crossed[row] = state[_MASS]
    return points, crossed


@pointwise
def _compressed(medium: Medium, start: Array, deflection: float) -> Array:
    """The state at D once its fan has turned the flow by `deflection`."""
    behind = start.copy()
    behind[ANGLE], behind[TURN] = start[ANGLE] - deflection, start[TURN] - deflection
    behind[MACH_ANGLE] = mach_angle(medium, behind[TURN])
    return behind


@pointwise
def lip_of(medium: Medium, start: Array, mass: float) -> Array:
    """The last point of `control_surface`, alone."""
    behind = _compressed(medium, start, fan_deflection(medium, start[ANGLE], start[TURN]))
    return trace(medium, behind, mass, run_time(1))[0][-1]


def control_surface(
    medium: Medium, start: Array, mass: float, steps: int, fan_step: float
) -> tuple[Array, Array]:
    """As `trace`, but led by the compression fan, in steps of `fan_step`, where D needs one."""
    deflection = fan_deflection(medium, start[ANGLE], start[TURN])
    if deflection == 0:
        return trace(medium, start, mass, steps)
    turns = np.linspace(0, deflection, int(deflection / fan_step) + 2)
    fan = np.array([_compressed(medium, start, turn) for turn in turns])
    points, crossed = trace(medium, fan[-1], mass, steps)
    return np.concatenate([fan[:-1], points]), np.concatenate([np.zeros(len(fan) - 1), crossed])

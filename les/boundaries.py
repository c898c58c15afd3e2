"""Characteristic boundaries (Poinsot and Lele 1992), and the sponge in front of them.

A stage first treats a boundary point like any other. Its change is then split into waves, and the
sound wave that comes in is replaced by a pull toward the ambient pressure, or at the inlet toward
the inflow's speed. Since the whole change is split, transverse terms included, a steady flow meets
those values exactly, and a jet draws its entrainment through the sides with no loss of pressure.
"""

import math
from typing import NamedTuple

from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_inline
from les.lanes import WIDTH, all_above, larger, load, store
from les.state import (
    HEAT,
    INLET_RATE,
    Fields,
    Setting,
    add_facing,
    combined,
    conserved,
    facing,
    load_state,
    primitive,
    store_state,
)

_LOOK_AHEAD = 4  # planes, which the last rank is sure to own
_PENALTY = 2.0  # on what the flow carries in, in cells a crossing time: the closure needs 4/3


class Sponge(NamedTuple):
    """The damping rate is the larger of `sides` [y, z], and `end` [x] times `clear_of_jet`."""

    sides: Array
    end: Array
    clear_of_jet: Array
    memory: float  # seconds that the running mean of the velocity looks back


@bare_inline
def _mend(
    fields: Fields,
    setting: Setting,
    axis: int,
    side: float,
    per_width: float,
    point: tuple[int, int, int],
    stage: tuple[float, float],
) -> None:
    """`side` is the sign of the outward normal."""
    (i, j, k), (keep, weight), gamma = point, stage, setting.gamma
    share = fields.smooth[i, j, k]  # a rough point has had its ghost state instead
    if share == 0:
        return
    own = facing(fields.primitive, axis, i, j, k)
    start = combined(keep, facing(fields.saved, axis, i, j, k), 1 - keep, conserved(own, gamma))
    change = combined(1.0, facing(fields.conserved, axis, i, j, k), -1.0, start)
    u, v, w, heat, density = own
    sound, kinetic = math.sqrt(gamma * heat), 0.5 * (u * u + v * v + w * w)
    if side * u >= sound:
        return
    work = u * change[0] + v * change[1] + w * change[2]
    pressure_change = (gamma - 1) * (change[3] - work + kinetic * change[4])
    incoming = pressure_change - side * sound * (change[0] - u * change[4])
    aim, inlet = (0.0, 0.0, setting.ambient_heat), setting.inlet
    rate = setting.outlet_rates[axis]
    if axis == 0 and side > 0:
        # To a slow flow a weak pull is a long column of gas in the way, so it is strong where the
        # jet arrives. The outlet's own speed would not do as the sign, since that is held back.
        arriving = max(math.sqrt(2 * kinetic), fields.primitive[0, i - _LOOK_AHEAD, j, k])
        rate = max(rate, sound * per_width * min(arriving / setting.jet_speed - 1, 1.0))
    drawn_in = 0.5 * density * min(side * u, 0.0) ** 2  # gas that enters has come from rest
    pull = rate * (setting.ambient_pressure - drawn_in - density * heat)
    if axis == 0 and side < 0 and inlet.size > 0:
        aim = inlet[1, j, k], inlet[2, j, k], inlet[HEAT, j, k]
        pull = inlet[INLET_RATE, j, k] * density * sound * (inlet[0, j, k] - u)
    carried = weight * _PENALTY * max(-side * u, 0.0) * per_width * density
    pressure = 0.5 * (weight * pull - incoming)
    mass = pressure / (sound * sound) + carried * (heat - aim[2]) / max(heat, aim[2])
    a, b, c = -side * pressure / sound, carried * (aim[0] - v), carried * (aim[1] - w)
    energy = pressure / (gamma - 1) + kinetic * mass + u * a + v * b + w * c
    part = a + u * mass, b + v * mass, c + w * mass, energy, mass
    add_facing(fields.conserved, axis, i, j, k, share, part)


@bare_inline
def mend_boundaries(
    fields: Fields, setting: Setting, i: int, j: int, stage: tuple[float, float]
) -> None:
    """The boundary points of one row. `stage` is the saved state's weight, and the step's."""
    x, y, z = setting.lines
    for axis in range(2, -1, -1):
        if axis == 2:
            cell, total, stride = j - j, z.total, z.total - 1
        else:
            cell, total, stride = (j, y.total, 1) if axis else (i - x.halo + x.first, x.total, 1)
        if not setting.mirror[axis] and (cell == 0 or cell == total - 1):
            for k in range(0, z.total, stride):
                at = k if axis == 2 else cell
                per_width = (x if axis == 0 else y if axis == 1 else z).inverse_width[at]
                _mend(fields, setting, axis, 1.0 if at else -1.0, per_width, (i, j, k), stage)


@bare_inline
def absorb(fields: Fields, setting: Setting, sponge: Sponge, i: int, j: int, step: float) -> None:
    """Damp pressure and velocity alike, so that sound meets no change of impedance.

    The velocity is drawn to its own running mean, which lets the entrained flow pass.
    """
    gamma, drift, x = setting.gamma, fields.drift, setting.lines[0]
    end, follow = sponge.end[i - x.halo + x.first], step / (sponge.memory + step)
    for k in range(0, drift.shape[3], WIDTH):
        rate = step * larger(load(sponge.sides, j, k), end * load(sponge.clear_of_jet, j, k))
        if all_above(1e-300, rate):
            continue
        u, v, w, heat, density = primitive(load_state(fields.conserved, i, j, k), gamma)
        share, pressure = rate / (1.0 + rate), density * heat
        excess = share * (pressure - setting.ambient_pressure)
        density -= excess / (gamma * heat)
        off = u - load(drift, 0, i, j, k), v - load(drift, 1, i, j, k), w - load(drift, 2, i, j, k)
        for axis in range(3):
            store(drift, load(drift, axis, i, j, k) + follow * off[axis], axis, i, j, k)
        u, v, w = u - share * off[0], v - share * off[1], w - share * off[2]
        damped = u, v, w, (pressure - excess) / density, density
        store_state(fields.conserved, conserved(damped, gamma), i, j, k)

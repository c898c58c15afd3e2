"""Time means and covariances at every point, by West's (1979) weighted running update.

They are single precision, to save memory, and so are kept as differences from the ambient.
"""

from typing import Any, NamedTuple

from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_routine
from les.lanes import WIDTH, load, store, summed
from les.state import DENSITY, HEAT, Fields, Setting, U, V, W, load_state

PRESSURE = 5  # after the primitive variables
MEANS = 6
PAIRS = (*((n, n) for n in range(MEANS)), (U, V), (U, W), (U, DENSITY))


class Tally(NamedTuple):
    moments: Any  # the means and then `PAIRS`
    areas: Array  # of a plane's cells, and 0 in its padding
    sums: Array  # each plane's kinetic energy (J/m), and its momentum flux (N) with excess pressure


@bare_routine
def accumulate(fields: Fields, setting: Setting, moments: Any, i: int, weight: float) -> None:
    """`weight` is this sample's share of all so far."""
    ambient_density = setting.ambient_pressure / setting.ambient_heat
    for j in range(setting.lines[1].total):
        for k in range(0, moments.shape[3], WIDTH):
            u, v, w, heat, density = load_state(fields.primitive, i, j, k)
            off = (
                u - load(moments, U, i, j, k),
                v - load(moments, V, i, j, k),
                w - load(moments, W, i, j, k),
                heat - setting.ambient_heat - load(moments, HEAT, i, j, k),
                density - ambient_density - load(moments, DENSITY, i, j, k),
                density * heat - setting.ambient_pressure - load(moments, PRESSURE, i, j, k),
            )
            for n in range(MEANS):
                store(moments, load(moments, n, i, j, k) + weight * off[n], n, i, j, k)
            for n, (a, b) in enumerate(PAIRS):
                value = load(moments, MEANS + n, i, j, k) + weight * off[a] * off[b]
                store(moments, (1 - weight) * value, MEANS + n, i, j, k)


@bare_routine
def plane_sums(fields: Fields, setting: Setting, tally: Tally, i: int) -> None:
    plane, flow, areas = i - setting.lines[0].halo, fields.primitive, tally.areas
    energy = flux = 0.0 * load(areas, 0, 0)
    for j in range(setting.lines[1].total):
        for k in range(0, flow.shape[3], WIDTH):
            u, v, w, heat, density = load_state(flow, i, j, k)
            area, excess = load(areas, j, k), density * heat - setting.ambient_pressure
            energy += area * (density * (u * u + v * v + w * w))
            flux += area * (density * u * u + excess)
    tally.sums[plane, 0], tally.sums[plane, 1] = 0.5 * summed(energy), summed(flux)

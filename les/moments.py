"""Time means and covariances at every point, by West's (1979) weighted running update.

They are single precision, to save memory, and so are kept as differences from the ambient.
"""

from typing import Any

from gasdynamics.compiled import bare_kernel
from les.lanes import WIDTH, apart, load, store, where_above
from les.state import DENSITY, HEAT, Fields, Planes, Setting, U, V, W, load_state

PRESSURE = 5  # after the primitive variables
MEANS = 6
PAIRS = (*((n, n) for n in range(MEANS)), (U, V), (U, W), (U, DENSITY))


@bare_kernel
def accumulate(
    fields: Fields, setting: Setting, moments: Any, planes: Planes, weight: float
) -> None:
    """`weight` is this sample's share of all so far. `moments` is the means and then `PAIRS`."""
    ambient_density = setting.ambient_pressure / setting.ambient_heat
    for i in range(planes[0], planes[1]):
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


@bare_kernel
def kinetic_energy(fields: Fields, setting: Setting, planes: Planes, joules: Any) -> None:
    (x, y, z), flow = setting.lines, fields.primitive
    for i in range(planes[0], planes[1]):
        total = 0.0 * load(z.inverse_width, 0)
        for j in range(y.total):
            for k in range(0, flow.shape[3], WIDTH):
                u, v, w, _, density = load_state(flow, i, j, k)
                mass = density / (y.inverse_width[j] * load(z.inverse_width, k))
                true = where_above(z.total, load(setting.columns, k), 0.5, 0.0)
                total += true * mass * (u * u + v * v + w * w)
        a, b, c, d = apart(total)
        joules[i - x.halo] = (a + b + c + d) / x.inverse_width[i - x.halo + x.first]

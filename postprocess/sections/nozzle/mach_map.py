"""The Mach number as a picture: by MOC above the axis, and by CFD below.

Every member of a sweep has one, so it is kept small. Its pixels crowd where the flow needs them, at
the throat and toward the axis, and the browser interpolates between them.
"""

import numpy as np

from fvm import Solution
from gasdynamics.arrays import Array
from moc import Design
from postprocess.plotting import Trace, line, packed

_COLUMNS, _ROWS = 280, 64  # rows on each side of the axis
_CROWDING = 1.4


def mach_map(design: Design, cfd: Solution, scale: float) -> list[Trace]:
    """The pixels run a little past the wall, and white beyond it cuts them off cleanly."""
    wall, net = design.wall, design.flow.field
    x, r = _columns(design, cfd), wall.r.max() * ((np.arange(_ROWS) + 0.5) / _ROWS) ** _CROWDING
    radius = wall.radius_at(x)
    height = r[None] / radius[:, None]
    centre_x, centre_r = cfd.block.centres
    cell_height = centre_r[0] / cfd.block.r[:2, -1].mean()
    above = _resampled(net.x[:, 0], net.r[-1] / net.r[-1, -1], net.mach, x, height)
    below = _resampled(centre_x[:, 0], cell_height, cfd.mach, x, height)
    above[x < 0], below[x < cfd.block.x[0, 0]] = np.nan, np.nan
    beside = np.r_[radius[0], radius, radius[-1]]
    outside = np.r_[0, r[:-1]] > np.maximum(beside[:-2], beside[2:])[:, None]
    above[outside] = below[outside] = np.nan
    heatmap = {
        "type": "heatmap",
        "x": packed(x * scale),
        "y": packed(np.r_[-r[::-1], r] * scale),
        "z": packed(np.c_[below[:, ::-1], above].T),
        "zsmooth": "best",
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": "Mach"}, "thickness": 14},
        "hoverongaps": False,
        "hovertemplate": "x %{x}, r %{y}<br>Mach %{z:.4f}<extra></extra>",
    }
    first, last = 1.5 * x[[0, -1]] - 0.5 * x[[1, -2]]  # the end pixels' outer edges
    along = np.r_[first, x, last, last, first] * scale
    across = np.r_[beside, [1.01 * wall.r.max()] * 2] * scale
    white: Trace = {"width": 0, "fill": "toself", "fillcolor": "white", "hoverinfo": "skip"}
    return [heatmap, *(line("outside", along, side * across, "white", **white) for side in (1, -1))]


def _columns(design: Design, cfd: Solution) -> Array:
    """Half of them follow the mesh's clustering, and half are evenly spread."""
    wall, nodes = design.wall, cfd.block.x[:, 0]
    known = np.union1d(nodes, wall.x[:1])
    effort = np.interp(known, nodes, np.linspace(0, 1, len(nodes))) + known / np.ptp(known)
    x = np.interp(np.linspace(effort[0], effort[-1], _COLUMNS), effort, known)
    x[np.argmin(np.abs(x))] = 0  # where the net starts
    return x


def _resampled(stations: Array, heights: Array, values: Array, x: Array, height: Array) -> Array:
    """From a grid in x and r / (wall radius) to pixels, bilinearly."""
    i, along = _between(stations, x)
    j, across = _between(heights, height)
    columns = values[i] + along[:, None] * (values[i + 1] - values[i])
    lower, upper = (np.take_along_axis(columns, row, axis=1) for row in (j, j + 1))
    return lower + across * (upper - lower)


def _between(known: Array, wanted: Array) -> tuple[Array, Array]:
    """The known value before each wanted one, and its share of the way to the next."""
    place = np.interp(wanted, known, np.arange(len(known)))
    before = np.minimum(place.astype(int), len(known) - 2)
    return before, place - before

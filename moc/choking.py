r"""The flow through a convergent that is choked, from the chamber to just past the sonic line.

    ________
            `-.                  It depends on the convergent and the gas alone, because no
               `-.      _..-''   wave from past the throat reaches the sonic line. So every
                  `-..-'         convergent is continued by the same kind of plain divergent,
     subsonic       \ \          and the solution serves every contour.
    ______________sonic\_C-____

It is solved on three grids, and the mass flow is extrapolated from the last two (Richardson).
"""

from typing import NamedTuple

import numpy as np

from gasdynamics import Isentrope, Wall
from gasdynamics.arrays import Array
from moc import potential

_ALONG, _ACROSS = 64, 5  # elements of the coarsest grid
_OUTLET = {"axisymmetric": 1.2, "planar": 2.0}
_OUTLET_SLOPE = 0.35
_TIGHTEST_OUTLET_ARC = 0.3
_TOLERANCES = (1e-2, 3e-3, 3e-3)  # on Newton's last step, which leaves a tenth of that or less


class ChokedFlow(NamedTuple):
    """Speed, over the chamber's sqrt(R T), and direction at x[i] and r = heights[j] * radii[i]."""

    x: Array
    radii: Array
    heights: Array
    speed: Array
    angle: Array
    discharge_coefficient: float


def choked_flow(isentrope: Isentrope, convergent: Wall) -> ChokedFlow | None:
    """For a wall in throat radii that is narrowest at its end, x = 0. None if none is found."""
    law, axisymmetric = potential.density_law(isentrope), convergent.geometry.axisymmetric
    arc, discharges, excess = mean_arc(convergent), [], None
    for level, tolerance in enumerate(_TOLERANCES):
        x, radii, heights = _grid(convergent, arc, 2**level)
        grid = potential.elements(x, np.outer(radii, heights), axisymmetric)
        if excess is None:
            area = _centres(radii) ** convergent.geometry.exponent
            phi = np.outer(_one_dimensional(law, x, area), np.ones(len(heights)))
            potential.converge(law, grid, phi, order=1, tolerance=0.05)
        else:
            phi = np.ascontiguousarray(_doubled(_doubled(excess).T).T + x[:, None])
        discharge = potential.converge(law, grid, phi, order=2, tolerance=tolerance / max(1, arc))
        if discharge is None:
            return None
        discharges.append(discharge)
        excess = phi - x[:, None]  # over sonic flow, which a gentle throat hardly departs from
    axial, radial = np.moveaxis(potential.velocities(grid, phi), -1, 0)
    speed, angle = np.hypot(axial, radial) * isentrope.sonic.speed, np.arctan2(radial, axial)
    heights = _centres(heights)
    # Two rows are mirrored below the axis, so that interpolation keeps the symmetry.
    return ChokedFlow(
        _centres(x),
        _centres(radii),
        np.r_[-heights[1::-1], heights],
        np.c_[speed[:, 1::-1], speed],
        np.c_[-angle[:, 1::-1], angle],
        discharges[-1] + (discharges[-1] - discharges[-2]) / 3,
    )


def mean_arc(convergent: Wall) -> float:
    """The radius of the arc that would turn the wall as its last stretch does; 0 at a corner."""
    x = -np.geomspace(1e-6, -convergent.x[0], 400)
    slope = -convergent.angle_at(x)
    turn = 0.5 * min(slope.max(), np.radians(20))
    return float(-np.interp(turn, np.maximum.accumulate(slope), x) / np.sin(turn))


def _grid(convergent: Wall, arc: float, fineness: int) -> tuple[Array, Array, Array]:
    """Stations, the wall's radius at each, and heights as shares of it.

    Stations are closest at the throat, over the arc if that is tight and otherwise over the depth
    of the sonic line, which goes as 1 / sqrt(arc). Heights crowd to the wall at a tight arc.
    """
    core = min(0.008 + 0.25 * arc, 0.4 / np.sqrt(arc))
    outlet = _OUTLET[convergent.geometry.kind]
    before, after = np.arcsinh(np.array([-convergent.x[0], outlet]) / core)
    count = max(4, round(_ALONG * before / (before + after)))
    steps = np.arange(-count * fineness, np.ceil(count * after / before) * fineness + 1)
    x = core * np.sinh(steps * before / (count * fineness))
    bend = _OUTLET_SLOPE * max(arc, _TIGHTEST_OUTLET_ARC)
    beyond = 1 + _OUTLET_SLOPE * (np.hypot(x, bend) - bend)
    crowding = 1.5 + 1.3 / (1 + 10 * arc)
    heights = np.tanh(crowding * np.linspace(0, 1, _ACROSS * fineness + 1)) / np.tanh(crowding)
    return x, np.where(x < 0, convergent.radius_at(np.minimum(x, 0)), beyond), heights


def _one_dimensional(law: potential.DensityLaw, x: Array, area: Array) -> Array:
    """The potential of choked one-dimensional flow, as a first guess."""
    speeds = law.step * np.arange(law.cubics.shape[1])
    shortfall = np.maximum(1 - speeds * np.exp(law.cubics[-1]), 0)
    wanted = np.sign(_centres(x)) * np.sqrt(np.maximum(1 - 1 / area, 0))
    speed = np.interp(wanted, np.sign(speeds - 1) * np.sqrt(shortfall), speeds)
    return np.r_[0, np.cumsum(speed * np.diff(x))]


def _doubled(rows: Array) -> Array:
    """With a row between each two, by cubics."""
    first, last = 3 * (rows[0] - rows[1]) + rows[2], 3 * (rows[-1] - rows[-2]) + rows[-3]
    padded = np.vstack([first, rows, last])
    between = (9 * (padded[1:-2] + padded[2:-1]) - padded[:-3] - padded[3:]) / 16
    return np.insert(rows, np.arange(1, len(rows)), between, axis=0)


def _centres(nodes: Array) -> Array:
    return 0.5 * (nodes[1:] + nodes[:-1])

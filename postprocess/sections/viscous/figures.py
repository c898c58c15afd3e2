"""The viscous field, and the flow along the wall beside the march's."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gasdynamics.arrays import Array
from moc import Design
from postprocess.parts import Summary
from postprocess.plotting import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    Figure,
    drawn_to_scale,
    figure,
    length_unit,
    line,
    markers,
    packed,
)

if TYPE_CHECKING:
    from fvm.viscous import Field, ViscousSolution

_PIXELS_ALONG, _PIXELS_ACROSS = 900, 220
_CHAMBER_SHOWN, _PLUME_SHOWN = 5.0, 1.6  # throat radii ahead of the throat; exit radii across


def viscous_figures(
    solutions: Sequence["ViscousSolution"], design: Design, summary: Summary, *, cooled: bool
) -> dict[str, Figure]:
    entry, (unit, scale) = summary["viscous"], length_unit(design.wall.length)

    def along_wall(key: str, title: str, factor: float, *, log: bool = False) -> Figure:
        walls = (("march", entry["march"], BLUE, "solid"), ("viscous CFD", entry, ORANGE, "dash"))
        traces = [
            line(name, scale * _column(one, "x_m"), factor * _column(one, key), colour, dash)
            for name, one, colour, dash in walls
            if one
        ]
        drawing = figure(traces, f"x ({unit})", title, log_y=log)
        if key in ("shear_Pa", "heat_flux_W_m2"):  # neither has a limit at the inlet's edge
            x = _column(entry, "x_m")
            _fit_range(drawing, [one for _, one, _, _ in walls if one], key, factor, 0.8 * x[0])
        return drawing

    figures = {
        "viscous-field": _field(solutions[-1], design, scale, unit),
        "viscous-pressure": along_wall("pressure_Pa", "wall pressure (kPa)", 1e-3, log=True),
        "viscous-shear": along_wall("shear_Pa", "wall shear (kPa)", 1e-3),
        "viscous-heat": along_wall("heat_flux_W_m2", "heat flux (MW/m²)", 1e-6)
        if cooled
        else along_wall("temperature_K", "adiabatic wall temperature (K)", 1.0),
        "viscous-residuals": figure(
            [
                line(
                    "{} x {}".format(*s.nozzle.block.shape), range(len(s.residuals)), s.residuals, c
                )
                for s, c in zip(solutions[::-1], (ORANGE, BLUE, GREEN, PURPLE, GREY), strict=False)
            ],
            "iteration",
            "residual",
            log_y=True,
        ),
    }
    traces = figures["viscous-pressure"]["data"]
    if measured := summary.get("measurements"):
        x, pressure = np.array(measured["x_m"]), np.array(measured["pressure_Pa"])
        traces.append(markers("measured", scale * x, 1e-3 * pressure, INK))
    if solutions[-1].plume:
        ends = scale * design.wall.length * np.array([0, 1])
        traces.append(line("ambient", ends, [1e-3 * design.ambient_pressure] * 2, GREY, "dot", 1))
    return figures


def _column(entry: Summary, key: str) -> Array:
    return np.array(entry["wall"][key], float)


def _fit_range(
    drawing: Figure, entries: list[Summary], key: str, factor: float, start: float
) -> None:
    shown = np.concatenate([_column(one, key)[_column(one, "x_m") > start] for one in entries])
    shown = factor * np.r_[0, shown[np.isfinite(shown)]]
    drawing["layout"]["yaxis"]["range"] = [
        shown.min() - 0.03 * np.ptp(shown),
        shown.max() + 0.08 * np.ptp(shown),
    ]


def _field(solution: "ViscousSolution", design: Design, scale: float, unit: str) -> Figure:
    """Mach number above the axis, and a schlieren picture below."""
    wall = design.built_wall
    start = max(wall.x[0], -_CHAMBER_SHOWN * wall.throat_radius)
    x = np.linspace(start, solution.fields[-1].block.x.max(), _PIXELS_ALONG)
    top = max(wall.r[wall.x >= start].max(), wall.r[-1] * (_PLUME_SHOWN if solution.plume else 1))
    r = (np.arange(_PIXELS_ACROSS) + 0.5) * top / _PIXELS_ACROSS
    mach, steepness = np.full((2, len(x), len(r)), np.nan)
    for field in solution.fields:
        inside = (x >= field.block.x.min()) & (x <= field.block.x.max())
        mach[inside] = _pixels(field, field.mach, x[inside], r)
        steepness[inside] = _pixels(field, field.density_gradient / field.density, x[inside], r)
    finite = steepness[np.isfinite(steepness)]
    shade = np.exp(-2 * steepness / np.percentile(finite, 97)) if len(finite) else steepness
    picture: dict[str, Any] = {"type": "heatmap", "x": packed(scale * x), "hoverongaps": False}
    traces = [
        picture
        | {
            "y": packed(scale * r),
            "z": packed(mach.T),
            "colorscale": "Viridis",
            "colorbar": {"title": {"text": "Mach"}, "thickness": 14},
            "hovertemplate": "x %{x}, r %{y}<br>Mach %{z:.3f}<extra></extra>",
        },
        picture
        | {
            "y": packed(-scale * r[::-1]),
            "z": packed(shade.T[::-1]),
            "colorscale": [[0, "#000"], [1, "#f4f4f4"]],
            "zmin": 0,
            "zmax": 1,
            "showscale": False,
            "hoverinfo": "skip",
        },
    ]
    shown = wall.between(start, wall.length)
    traces += [
        line("wall", scale * shown.x, side * scale * shown.r, INK, width=2.5) for side in (1, -1)
    ]
    if found := solution.separation:
        place = [scale * found.x] * 2, scale * wall.radius_at(found.x) * np.array([1, -1])
        traces.append(markers("zero shear", *place, ORANGE))
    return drawn_to_scale(traces, f"x ({unit})", f"r ({unit})", 2 * top / np.ptp(x), legend=False)


def _pixels(field: "Field", values: Array, x: Array, r: Array) -> Array:
    """Between the mesh's lines across, each of which has one x. NaN outside it."""
    block, (centre_x, centre_r) = field.block, field.block.centres

    def at_x(array: Array) -> Array:
        return np.array([np.interp(x, centre_x[:, 0], column) for column in array.T]).T

    pixels = np.array(
        [np.interp(r, *row) for row in zip(at_x(centre_r), at_x(values), strict=True)]
    )
    return np.where(r <= np.interp(x, block.x[:, -1], block.r[:, -1])[:, None], pixels, np.nan)

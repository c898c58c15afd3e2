"""The figures of a jet simulation. Lengths are in exit diameters."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gasdynamics.arrays import Array
from postprocess.plotting import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    Figure,
    Trace,
    drawn_to_scale,
    figure,
    line,
    packed,
)
from postprocess.sections.jet import analysis
from postprocess.sections.jet.similarity import half_widths, similarity
from postprocess.sections.jet.sound_figures import sound_figures
from postprocess.sections.jet.summary import has_means, is_vortex

if TYPE_CHECKING:
    from les import JetResult

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE)
_MOST_PIXELS = (240, 120)  # of a frame, to keep the report small
_MOST_POINTS = 1500  # of a history
_ALONG, _ACROSS = "x / D", "y / D"


def jet_figures(jet: "JetResult") -> dict[str, Figure]:
    figures = {"animation": _animation(jet)} if len(jet.frames) else {}
    if is_vortex(jet):
        curve = line("dissipation", *analysis.vortex_dissipation(jet), BLUE)
        figures["dissipation"] = figure([curve], "t U / L", "-dE/dt, in U³ / L", legend=False)
    else:
        figures["shadowgraph"] = _shadowgraph(jet)
    if has_means(jet):
        figures |= _centreline(jet) | _profiles(jet) | _momentum(jet) | sound_figures(jet)
        figures["mean"] = _mean_field(jet)
    return {f"jet-{key}": value for key, value in figures.items()}


def _plane(jet: "JetResult", x: Array, y: Array, values: Array, **style: Any) -> Figure:
    size = jet.scales.diameter
    traces: list[Trace] = [
        {
            "type": "heatmap",
            "x": packed(x / size),
            "y": packed(y / size),
            "z": packed(values.T),
            "zsmooth": "best",
            "hovertemplate": "x %{x:.3g}, y %{y:.3g}<br>%{z:.4g}<extra></extra>",
            **style,
        }
    ]
    solid = {"fill": "toself", "fillcolor": GREY, "hoverinfo": "skip"}
    for side in (1, -1) if len(jet.outline) else ():
        along, across = jet.outline.T / size
        traces.append(line("nozzle", along, side * across, INK, width=1, **solid))
    return drawn_to_scale(traces, _ALONG, _ACROSS, np.ptp(y) / np.ptp(x), legend=False)


def _mach_scale(highest: float) -> dict[str, Any]:
    bar = {"title": {"text": "Mach"}, "thickness": 14}
    return {"colorscale": "Viridis", "zmin": 0, "zmax": float(highest), "colorbar": bar}


def _animation(jet: "JetResult") -> Figure:
    i, j = (-(-n // most) for n, most in zip(jet.frames.shape[1:], _MOST_PIXELS, strict=True))
    frames = jet.frames[:, ::i, ::j]
    drawing = _plane(jet, jet.x[::i], jet.y[::j], frames[-1], **_mach_scale(frames.max()))
    names = [f"{time / jet.flow_through:.3g}" for time in jet.frame_times]

    def playing(label: str, which: list[str | None] | None, milliseconds: int) -> dict[str, Any]:
        pace = {"frame": {"duration": milliseconds}, "transition": {"duration": 0}}
        return {"label": label, "method": "animate", "args": [which, {**pace, "mode": "immediate"}]}

    drawing["frames"] = [
        {"name": str(n), "data": [{"z": packed(frame.T)}], "traces": [0]}
        for n, frame in enumerate(frames)
    ]
    below = {"y": 0, "yanchor": "top", "pad": {"t": 55}}
    buttons = [playing("Play", None, 150), playing("Pause", [None], 0)]
    layout = drawing["layout"]
    layout["height"] += 100
    layout["meta"]["around"] += 100
    layout["updatemenus"] = [
        {"type": "buttons", "direction": "left", "x": 0, "xanchor": "left", "buttons": buttons}
        | below
    ]
    layout["sliders"] = [
        {
            "active": len(names) - 1,
            "currentvalue": {"prefix": "flow-through times: "},
            "steps": [playing(name, [str(n)], 0) for n, name in enumerate(names)],
        }
        | below
        | {"pad": {"t": 42, "l": 130}}
    ]
    return drawing


def _shadowgraph(jet: "JetResult") -> Figure:
    outside = jet.x > 0
    picture = analysis.shadowgraph(jet)[outside]
    limit = float(np.percentile(np.abs(picture), 99)) or 1.0
    shades = {"colorscale": [[0, "white"], [1, "black"]], "zmin": -limit, "zmax": limit}
    return _plane(jet, jet.x[outside], jet.y, picture, **shades, showscale=False)


def _mean_field(jet: "JetResult") -> Figure:
    r, mach = jet.averages.r, np.abs(analysis.mean_mach(jet))
    both = np.r_[-r[:0:-1], r], np.c_[mach[:, :0:-1], mach]
    return _plane(jet, jet.x, *both, **_mach_scale(mach.max()))


def _centreline(jet: "JetResult") -> dict[str, Figure]:
    means, scales, shown = jet.averages, jet.scales, jet.x <= jet.clear_length
    x, speed = jet.x[shown] / scales.diameter, means.velocity[shown, 0] / scales.speed
    error = analysis.jackknife(jet, lambda velocity: velocity[shown, 0]) / scales.speed
    band = np.r_[x, x[::-1]], np.r_[speed + error, (speed - error)[::-1]]
    velocity = [
        line("95 % confidence", *band, SKY, width=0, fill="toself", hoverinfo="skip"),
        line("mean", x, speed, BLUE),
        line("rms", x, means.velocity_rms[shown, 0] / scales.speed, ORANGE),
    ]
    pressure = line("mean", x, means.pressure[shown, 0] / jet.ambient.pressure, BLUE)
    figures = {
        "centreline": figure(velocity, _ALONG, "velocity on the axis / U"),
        "pressure": figure([pressure], _ALONG, "pressure on the axis / ambient", log_y=True),
    }
    if fit := similarity(jet):
        ends, past = np.array([fit.start, fit.end]), (x > 0) & (speed > 0)
        straight = fit.decay_slope.value * (ends - fit.virtual_origin)
        widths = half_widths(means.velocity[shown][past], means.r) / scales.diameter
        along, size = jet.x[fit.planes] / scales.diameter, scales.diameter
        decay = [
            line("on the axis", x[past], 1 / speed[past], BLUE),
            line("of a Gaussian", along, scales.speed / fit.speeds, ORANGE),
            line("fit", ends, straight, INK, "dash"),
        ]
        spreading = [
            line("at half the axis's speed", x[past], widths, BLUE),
            line("of a Gaussian", along, fit.widths / size, ORANGE),
        ]
        figures["decay"] = figure(decay, _ALONG, "U / velocity on the axis")
        figures["spreading"] = figure(spreading, _ALONG, "half-width / D")
    return figures


def _momentum(jet: "JetResult") -> dict[str, Figure]:
    flux, history = analysis.momentum_flux(jet), jet.momentum
    if flux is None or not history:
        return {}
    x, time = jet.x[analysis.in_the_clear(jet)] / jet.scales.diameter, history.time
    along = figure([line("mean", x, flux / flux[0], BLUE)], _ALONG, "momentum flux / the exit's")
    along["layout"]["yaxis"]["range"] = [
        min(0.9, flux.min() / flux[0] - 0.01),
        max(1.1, flux.max() / flux[0] + 0.01),
    ]
    shown = np.s_[:: -(-len(time) // _MOST_POINTS)]
    time, start = time[shown] / jet.flow_through, (jet.time - jet.averaged) / jet.flow_through
    in_time = [
        line("leaving", time, history.leaving[shown] / flux[0], ORANGE, width=1),
        line("entering", time, history.entering[shown] / flux[0], BLUE, width=1),
        line("averaging starts", [start, start], [0, 1.5], INK, "dash", 1),
    ]
    settling = figure(in_time, "flow-through times", "momentum flux / the exit's mean")
    return {"momentum": along, "settling": settling}


def _profiles(jet: "JetResult") -> dict[str, Figure]:
    """In similarity variables where the jet is self-similar, or else in those of its exit."""
    means, scales, fit = jet.averages, jet.scales, similarity(jet)
    planes, clear = fit.planes if fit else analysis.in_the_clear(jet), means.r <= jet.clear_radius
    picks = np.unique(np.linspace(0, len(planes) - 1, len(_COLOURS)).round().astype(int))
    mean, rms = [], []
    for n, colour in zip(picks, _COLOURS, strict=False):
        speed, width = (fit.speeds[n], fit.widths[n]) if fit else (scales.speed, scales.diameter)
        name, r = f"x / D = {jet.x[planes[n]] / scales.diameter:.3g}", means.r[clear] / width
        mean.append(line(name, r, means.velocity[planes[n], clear] / speed, colour))
        rms.append(line(name, r, means.velocity_rms[planes[n], clear] / speed, colour))
    across, unit = ("r / half-width", "mean on the axis") if fit else ("r / D", "U")
    figures = {
        "profiles": figure(mean, across, f"velocity / {unit}"),
        "fluctuations": figure(rms, across, f"rms / {unit}"),
    }
    if fit:
        r = np.linspace(0, 3, 61)
        mean.append(line("Gaussian", r, 0.5 ** (r * r), INK, "dash", 1))
        for drawing in figures.values():
            drawing["layout"]["xaxis"]["range"] = [0, 3]
    return figures

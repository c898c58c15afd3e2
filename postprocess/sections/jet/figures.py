"""The figures of a jet simulation. Lengths are in exit diameters."""

from itertools import cycle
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
    figure,
    line,
    packed,
)
from postprocess.sections.jet import analysis
from postprocess.sections.jet.summary import has_means, is_vortex

if TYPE_CHECKING:
    from les import JetResult

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY)
_MOST_PIXELS = (240, 120)  # of a frame, to keep the report small
_STATIONS = 4
_ALONG, _ACROSS = "x / D", "y / D"


def jet_figures(jet: "JetResult") -> dict[str, Figure]:
    figures = {"animation": _animation(jet)} if len(jet.frames) else {}
    if is_vortex(jet):
        curve = line("dissipation", *analysis.vortex_dissipation(jet), BLUE)
        figures["dissipation"] = figure([curve], "t U / L", "-dE/dt, in U³ / L", legend=False)
    else:
        figures["shadowgraph"] = _shadowgraph(jet)
    if has_means(jet):
        figures |= _centreline(jet) | _profiles(jet) | _spectra(jet) | {"mean": _mean_field(jet)}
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
    height = int(np.clip(110 + 950 * np.ptp(y) / np.ptp(x), 260, 560))
    return figure(traces, _ALONG, _ACROSS, to_scale=True, height=height, legend=False)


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
    layout["height"] += 90
    layout["updatemenus"] = [
        {"type": "buttons", "direction": "left", "x": 0, "xanchor": "left", "buttons": buttons}
        | below
    ]
    layout["sliders"] = [
        {
            "x": 0.17,
            "len": 0.83,
            "active": len(names) - 1,
            "currentvalue": {"prefix": "flow-through times: "},
            "steps": [playing(name, [str(n)], 0) for n, name in enumerate(names)],
        }
        | below
        | {"pad": {"t": 30}}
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
    if fit := analysis.similarity(jet):
        ends, past = np.array([fit.start, fit.end]), (x > 0) & (speed > 0)
        straight = fit.decay_slope.value * (ends - fit.virtual_origin)
        widths = analysis.half_widths(means.velocity[shown][past], means.r) / scales.diameter
        decay = [
            line("LES", x[past], 1 / speed[past], BLUE),
            line("fit", ends, straight, INK, "dash"),
        ]
        figures["decay"] = figure(decay, _ALONG, "U / velocity on the axis")
        figures["spreading"] = figure(
            [line("LES", x[past], widths, BLUE)], _ALONG, "half-width / D"
        )
    return figures


def _profiles(jet: "JetResult") -> dict[str, Figure]:
    """In similarity variables, over the fitted stretch or else the second half of the jet."""
    means, size, fit = jet.averages, jet.scales.diameter, analysis.similarity(jet)
    start = fit.start * size if fit else jet.clear_length / 2
    widths, clear = analysis.half_widths(means.velocity, means.r), means.r <= jet.clear_radius
    usable = np.flatnonzero((jet.x >= start) & (jet.x <= jet.clear_length) & np.isfinite(widths))
    picks = np.linspace(0, len(usable) - 1, min(_STATIONS, len(usable))).round().astype(int)
    curves: dict[str, list[Trace]] = {"profiles": [], "fluctuations": []}
    for i, colour in zip(usable[picks], _COLOURS, strict=False):
        name, axis = f"x / D = {jet.x[i] / size:.3g}", means.velocity[i, 0]
        r = means.r[clear] / widths[i]
        curves["profiles"].append(line(name, r, means.velocity[i, clear] / axis, colour))
        curves["fluctuations"].append(line(name, r, means.velocity_rms[i, clear] / axis, colour))
    r = np.linspace(0, 3, 61)
    curves["profiles"].append(line("Gaussian", r, 0.5 ** (r * r), INK, "dash", 1))
    titles = {
        "profiles": "mean velocity / that on the axis",
        "fluctuations": "rms / mean on the axis",
    }
    figures = {key: figure(curves[key], "r / half-width", title) for key, title in titles.items()}
    for drawing in figures.values():
        drawing["layout"]["xaxis"]["range"] = [0, 3]
    return figures


def _spectra(jet: "JetResult") -> dict[str, Figure]:
    size, spectra = jet.scales.diameter, analysis.probe_spectra(jet)
    per_strouhal = jet.scales.speed / size
    figures = {}
    for key, unit, x_title, y_title in (
        ("spectra", 1.0, "frequency (Hz)", "dB / Hz, re 20 µPa"),
        ("strouhal", per_strouhal, "Strouhal number, f D / U", "dB / St, re 20 µPa"),
    ):
        traces = []
        for (x, r), spectrum, colour in zip(jet.probes.places / size, spectra, cycle(_COLOURS)):
            if spectrum:
                kept = spectrum.frequency <= spectrum.resolved
                level = spectrum.level[kept] + 10 * np.log10(unit)
                traces.append(
                    line(f"({x:.3g}, {r:.2g})", spectrum.frequency[kept] / unit, level, colour)
                )
        if traces:
            figures[key] = figure(traces, x_title, y_title, log_x=True)
    return figures

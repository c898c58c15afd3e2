"""Plotly figures as plain JSON. Plotly's own classes would add a second to every report."""

import base64
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gasdynamics.arrays import Array

Figure = dict[str, Any]
Trace = dict[str, Any]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9"
INK, GREY, RED = "#1c2530", "#8a94a0", "#b3261e"
_CLEAR = "rgba(0,0,0,0)"


def packed(values: ArrayLike) -> dict[str, str]:
    """An array in plotly.js's binary form, at a third of the size of text."""
    array = np.ascontiguousarray(values, dtype="<f4")
    shape = ",".join(map(str, array.shape))
    return {"dtype": "f4", "bdata": base64.b64encode(array.tobytes()).decode(), "shape": shape}


def line(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    dash: str = "solid",
    width: float = 2,
    **more: Any,
) -> Trace:
    style = {"color": colour, "dash": dash, "width": width}
    return {"name": name, "x": packed(x), "y": packed(y), "mode": "lines", "line": style, **more}


def markers(name: str, x: ArrayLike, y: ArrayLike, colour: str, **more: Any) -> Trace:
    style = {"color": colour, "size": 8, "symbol": "circle-open", "line": {"width": 2}}
    return {
        "name": name,
        "x": packed(x),
        "y": packed(y),
        "mode": "markers",
        "marker": style,
        **more,
    }


def figure(
    traces: list[Trace],
    x_title: str,
    y_title: str,
    *,
    log_x: bool = False,
    log_y: bool = False,
    height: int = 340,
    legend: bool = True,
) -> Figure:
    def axis(title: str, log: bool, coordinate: str) -> dict[str, Any]:
        return {
            **(_log_ticks(traces, coordinate) if log else {}),
            "title": {"text": title, "standoff": 8},
            "type": "log" if log else "linear",
            "gridcolor": "#e8ebef",
            "zeroline": False,
            "automargin": True,
            "exponentformat": "power",
            "hoverformat": ".5~g",
            "constrain": "domain",
        }

    layout: dict[str, Any] = {
        "xaxis": axis(x_title, log_x, "x"),
        "yaxis": axis(y_title, log_y, "y"),
        "height": height,
        "margin": {"l": 60, "r": 15, "t": 10, "b": 45},
        "showlegend": legend,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": _CLEAR},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "hovermode": "closest",
    }
    return {"data": traces, "layout": layout}


def drawn_to_scale(
    traces: list[Trace], x_title: str, y_title: str, aspect: float, *, legend: bool = True
) -> Figure:
    """`aspect` is its height over its width. From `meta`, a narrow page makes it less tall."""
    around = 75  # the pixels that its margins and its axis take
    height = int(np.clip(950 * aspect + around + 30 * legend, 240, 620))
    drawing = figure(traces, x_title, y_title, height=height, legend=legend)
    # A slender drawing keeps its height, or its axis would have no room for its labels.
    drawing["layout"]["yaxis"] |= {"scaleanchor": "x", "constrain": "range"}
    drawing["layout"]["meta"] = {"aspect": max(float(aspect), 0.45), "around": around}
    return drawing


def _log_ticks(traces: list[Trace], coordinate: str) -> dict[str, Any]:
    """As many as make Plotly label decades, or 1, 2 and 5 in full, and never every digit.

    It chooses by the decades to a tick: whole ones over 0.7, and every digit under 0.3.
    """
    stored = b"".join(base64.b64decode(trace[coordinate]["bdata"]) for trace in traces)
    values = np.frombuffer(stored, "<f4")
    decades = np.log10(values[np.isfinite(values) & (values > 0)])
    if not len(decades):
        return {}
    padded = coordinate == "y" or any("markers" in trace["mode"] for trace in traces)
    span, fewest = np.ptp(decades) * (1.15 if padded else 1), 3 if coordinate == "y" else 2
    count = {"nticks": 4 if span < 1 else int(np.clip(np.ceil(span), fewest, 8))}
    return {**count, "tickformat": "~g"} if np.abs(decades).max() < 4.5 else count


def length_unit(size: float) -> tuple[str, float]:
    """The unit to draw something of this size in, and how many of it make a metre."""
    return ("mm", 1e3) if size < 1 else ("m", 1.0)


def round_levels(low: float, high: float) -> Array:
    """About a dozen round values inside a range, clear of its ends, where uniform flow may sit."""
    rough = max(high - low, 1e-6) / 14
    steps = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[steps >= rough][0]
    levels = step * np.arange(np.ceil(low / step + 0.05), np.floor(high / step - 0.05) + 1)
    return levels[np.abs(levels) > step / 2]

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
INK, GREY = "#1c2530", "#8a94a0"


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
    to_scale: bool = False,
    height: int = 340,
    legend: bool = True,
) -> Figure:
    def axis(title: str, log: bool) -> dict[str, Any]:
        return {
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
        "xaxis": axis(x_title, log_x),
        "yaxis": axis(y_title, log_y) | ({"scaleanchor": "x"} if to_scale else {}),
        "height": height,
        "margin": {"l": 60, "r": 15, "t": 35, "b": 45},
        "showlegend": legend,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "hovermode": "closest",
    }
    return {"data": traces, "layout": layout}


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

"""Lines of constant Mach number above the axis, and of constant direction below."""

from typing import Any

import contourpy
import numpy as np

from gasdynamics.arrays import Array
from moc import Design
from postprocess.plotting import BLUE, ORANGE, Trace, line, round_levels

_PLOT, _LABEL = np.array([950, 520]), np.array([36, 22])  # pixels, on a wide page
_PLACES = 0.5 + 0.05 * np.array([0, *(side * n for n in range(1, 10) for side in (1, -1))])


def isolines(design: Design, scale: float) -> tuple[list[Trace], list[dict[str, Any]]]:
    """The lines and their labels. A narrower page hides the labels that it has no room for."""
    net, wall, traces, labels = design.flow.field, design.wall, [], []
    label_size = _LABEL * scale * np.max([np.ptp(wall.x), 2 * wall.r.max()] / _PLOT)
    taken = [np.full(2, np.inf)]
    for name, values, side, colour in (
        ("Mach number", net.mach, 1, BLUE),
        ("flow angle (deg)", np.degrees(net.angle), -1, ORANGE),
    ):
        tracer = contourpy.contour_generator(
            net.x * scale, side * net.r * scale, values, line_type="ChunkCombinedNan"
        )
        for count, level in enumerate(round_levels(np.nanmin(values), np.nanmax(values))):
            points: Any = tracer.lines(level)[0][0]
            if points is None:
                continue
            options: Trace = {
                "legendgroup": name,
                "showlegend": count == 0,
                "hovertemplate": f"{name} {level:g}<extra></extra>",
            }
            traces.append(line(name, points[:, 0], points[:, 1], colour, width=1.2, **options))
            taken.append(_clear_place(points, np.array(taken), label_size))
            x, y = taken[-1].tolist()
            style = {"font": {"size": 11, "color": colour}, "bgcolor": "white", "showarrow": False}
            labels.append({"x": x, "y": y, "text": f"{level:g}", **style})
    return traces, labels


def _clear_place(points: Array, taken: Array, label_size: Array) -> Array:
    """The nearest to the line's middle that is clear of the labels so far, or else the clearest."""
    along = np.r_[0, np.nancumsum(np.hypot(*np.diff(points, axis=0).T))]
    drawn = np.isfinite(points[:, 0])
    places = points[drawn][np.searchsorted(along[drawn], _PLACES * along[-1])]
    room = (np.abs(places[:, None] - taken) / label_size).max(axis=2).min(axis=1)
    return places[np.argmax(np.minimum(room, 1))]

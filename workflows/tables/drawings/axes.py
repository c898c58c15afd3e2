"""Where a drawing's axis may be."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from workflows.tables.drawings.chains import chained, running_pieces
from workflows.tables.drawings.dxf import Drawing


class Axis(NamedTuple):
    """The line through the points whose `local` y is 0. It points to the right, or upward."""

    angle: float
    offset: float
    shown_by: str  # "centre line" or "symmetry"; empty if the drawing does not show it
    reach: tuple[float, float] = (-math.inf, math.inf)  # where a centre line starts and ends

    @property
    def turn(self) -> Array:
        cos, sin = round(math.cos(self.angle), 15), round(math.sin(self.angle), 15)
        return np.array([[cos, -sin], [sin, cos]])

    @property
    def ends(self) -> tuple[str, str]:
        return ("bottom", "top") if self.angle > math.pi / 4 else ("left", "right")

    def local(self, curves: list[Array]) -> list[Array]:
        points = np.vstack(curves) @ self.turn - [0, self.offset]
        return np.split(points, np.cumsum([len(curve) for curve in curves[:-1]], dtype=int))

    def drawn(self, point: Array) -> Array:
        return (point + np.array([0, self.offset])) @ self.turn.T

    def __str__(self) -> str:
        x, y = self.drawn(np.zeros(2)) + 0.0
        lines = {0.0: f"y = {y:.6g}", math.pi / 2: f"x = {x:.6g}"}
        return lines.get(self.angle, f"the centre line at {math.degrees(self.angle):.4g}°")


def possible_axes(drawing: Drawing) -> Iterator[Axis]:
    """The likeliest first. If a centre line is as long as an axis would be, only those."""
    angle, length = max(
        ((angle, _longest_slope(drawing, angle)) for angle in (0.0, math.pi / 2)),
        key=lambda option: option[1],
    )
    marked = _centre_lines(drawing.centre_lines)
    if marked and np.ptp(marked[0].reach) > 0.3 * length:
        yield from (axis for axis in marked[:4] if np.ptp(axis.reach) > np.ptp(marked[0].reach) / 2)
        return
    curves = Axis(angle, 0.0, "").local(drawing.curves)
    points = np.vstack(curves)
    low, high = points[:, 1].min(), points[:, 1].max()
    yield Axis(angle, (low + high) / 2, "symmetry")
    yield Axis(angle, 0.0, "")
    for edge in (low, high):  # a plain line beside the wall, or the foot of the gas's outline
        along = (c for c in curves if np.abs(c[:, 1] - edge).max() <= 1e-9 * (high - low))
        if sum(np.ptp(curve[:, 0]) for curve in along) > 0.9 * np.ptp(points[:, 0]):
            yield Axis(angle, edge, "")


def _longest_slope(drawing: Drawing, angle: float) -> float:
    """Along its axis a wall is one long chain. Across it, it is short or in parts."""
    curves = Axis(angle, 0.0, "").local(drawing.curves)
    points = np.vstack(curves)
    pieces = running_pieces([curve - [0, points[:, 1].min()] for curve in curves])
    chains = chained(pieces, 1e-4 * np.ptp(points, axis=0).max())
    return max((chain.length for chain in chains if not chain.is_level), default=0.0)


def _centre_lines(lines: list[Array]) -> list[Axis]:
    """The longest first. Dashes that were drawn one by one count as one line."""
    size = max((np.abs(line).max() for line in lines), default=0.0)
    merged: dict[tuple[float, float], Axis] = {}
    for line in lines:
        run, rise = line[1] - line[0]
        if not (run or rise):
            continue
        angle = (math.atan2(rise, run) + math.pi / 4) % math.pi - math.pi / 4
        angle = next((a for a in (0.0, math.pi / 2) if abs(angle - a) < 1e-9), angle)
        along, across = (line @ Axis(angle, 0.0, "").turn).T
        key = round(angle, 6), round(across[0] / size, 6)
        both = [*along, *(merged[key].reach if key in merged else ())]
        merged[key] = Axis(angle, across[0], "centre line", (min(both), max(both)))
    return sorted(merged.values(), key=lambda axis: -np.ptp(axis.reach))

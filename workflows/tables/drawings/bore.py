"""The wetted wall among a drawing's curves: the chain nearest to the axis.

  +-----------+            outside: behind the wall, and passed over
  |            \\____
  +-----.    __--'         the wall
         `--'
- . - . - . - . - . -      the axis
"""

from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from workflows.tables.drawings.axes import Axis
from workflows.tables.drawings.chains import JOINT, Chain, chained, running_pieces
from workflows.tables.outline import STEEPEST_MEAN_SLOPE, first_difference

_TOUCHING, _CROSSING = 0.05, 0.01  # of the throat's radius


class NoWall(Exception):
    """What is wrong with the curves about this axis."""


class WrongAxis(NoWall):
    """They look like no wall at all from here, so another axis is worth trying."""


class Half(NamedTuple):
    side: int  # 1 above the axis, -1 below
    wall: Chain
    others: list[Chain]

    @property
    def throat(self) -> float:
        return float(self.wall.points[:, 1].min())


def find_bore(curves: list[Array], axis: Axis, *, nozzle: bool) -> Half:
    """A `nozzle` has a throat; a duct may have any shape."""
    pieces = running_pieces(axis.local(curves))
    zero = 1e-7 * max((np.abs(piece[-1]).max() for piece in pieces), default=0.0)
    halves = [half for side in (1, -1) if (half := _half(pieces, axis, side, zero))]
    if not halves or (axis.shown_by == "symmetry" and len(halves) < 2):
        raise WrongAxis("no curve runs beside it")
    inner = min(halves, key=lambda half: float(f"{half.throat:.5g}"))
    x, r = inner.wall.points.T
    if inner.throat <= zero:
        raise WrongAxis(
            f"a curve meets it near {_place(axis, inner, inner.wall.points[r.argmin()])}"
        )
    if axis.angle not in (0, np.pi / 2) and np.ptp(axis.reach) < 0.99 * inner.wall.length:
        raise WrongAxis("the line is aslant and shorter than the wall, as a hole's would be")
    barrel = min(r[0], r[-1]) <= r.min() * (1 + 1e-9) and max(r[0], r[-1]) < 0.95 * r.max()
    if np.ptp(r) > STEEPEST_MEAN_SLOPE * np.ptp(x) or (nozzle and (barrel or inner.wall.is_level)):
        start = _place(axis, inner, inner.wall.points[0])
        raise WrongAxis(f"the nearest curve, which starts at {start}, is no nozzle's wall")
    for half in halves:
        if half is not inner:
            _require_mirrored(axis, inner, half)
    _require_alone(axis, inner)
    return inner


def _half(pieces: list[Array], axis: Axis, side: int, zero: float) -> Half | None:
    """Less other views, which lie beyond the ends of the centre line."""
    beside = [piece * [1, side] for piece in pieces if (side * piece[:, 1]).max() > zero]
    chains = chained(beside)
    start, end = axis.reach
    wall = next((c for c in chains if c.points[0, 0] < end and c.points[-1, 0] > start), None)
    if wall is None:
        return None
    margin = 0.25 * wall.length
    start, end = min(start, wall.points[0, 0] - margin), max(end, wall.points[-1, 0] + margin)
    near = [c for c in chains if c.points[0, 0] < end and c.points[-1, 0] > start]
    return Half(side, wall, [chain for chain in near if chain is not wall])


def _require_mirrored(axis: Axis, inner: Half, other: Half) -> None:
    """The other side may also show the outside alone, as a half section does, or just a frame."""
    slack = JOINT * inner.throat
    images = (inner.wall, *inner.others)
    alike = (c for c in images if abs(c.length - other.wall.length) <= 2 * slack)
    if any(first_difference(c.points, other.wall.points, slack) is None for c in alike):
        return
    frame = other.wall.is_level and other.throat > inner.wall.points[:, 1].max()
    if frame and axis.shown_by == "centre line":
        return
    _require_alone(axis, inner)  # a gap in one half is the likelier cause
    at = first_difference(inner.wall.points, other.wall.points, slack) or 0.0
    place = _place(axis, inner, np.array([at, np.interp(at, *inner.wall.points.T)]))
    refusal = WrongAxis if axis.shown_by == "symmetry" else NoWall
    raise refusal(f"its two sides differ near {place}, and a nozzle must be symmetric")


def _require_alone(axis: Axis, half: Half) -> None:
    """Refuse any other curve that might be the wall, or more of it."""
    (x, r), slack = half.wall.points.T, JOINT * half.throat
    for chain in half.others:
        their_x, their_r = chain.points.T
        behind = their_r - np.interp(their_x, x, r)
        within = (their_x >= x[0]) & (their_x <= x[-1])
        if (in_front := within & (behind < -_CROSSING * half.throat)).any():
            place = _place(axis, half, chain.points[np.argmax(in_front)])
            raise NoWall(f"another curve lies inside the wall at {place}")
        for end, way in ((0, -1), (-1, 1)):
            near = -1 - end  # their end that faces this end of the wall
            goes_on = way * (their_x[end] - x[end]) > slack
            apart = way * (their_x[near] - x[end]) > -slack
            if goes_on and (apart or abs(behind[near]) < _TOUCHING * half.throat):
                here, there = (
                    _place(axis, half, c.points[k]) for c, k in ((half.wall, end), (chain, near))
                )
                raise NoWall(
                    f"the wall ends at {here}, and another curve goes on from {there}: there is a "
                    "gap, an overlap or a step"
                )
        if chain.length > 2 * half.wall.length and not chain.is_level:
            place = _place(axis, half, half.wall.points[0])
            raise NoWall(f"a short curve at {place} lies inside a longer one")


def _place(axis: Axis, half: Half, point: Array) -> str:
    x, y = np.round(axis.drawn(point * [1, half.side]), 10) + 0.0
    return f"({x:.6g}, {y:.6g})"

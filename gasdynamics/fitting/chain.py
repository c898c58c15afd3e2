"""Pieces joined end to end, and fitted together.

Gauss and Newton's method finds their parameters and the places of their joints. The joints'
conditions are rows of great weight (Van Loan 1985).
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.fitting.least_squares import solve_banded
from gasdynamics.fitting.points import LEEWAY, Indices, Points
from gasdynamics.fitting.runs import Kind
from gasdynamics.fitting.shapes import Linearised, Shape, Spline

_CONSTRAINT = 1e14
_ITERATIONS, _WITH_FREE_JOINTS = 20, 14
_CLOSED = 1e-9


class Contact(IntEnum):
    """How many of the radius, the slope and the curvature two pieces share."""

    END = 0
    CORNER = 1
    TANGENT = 2
    SMOOTH = 3


class Joint(NamedTuple):
    """It may move from `low` to `high`. If `level`, the wall comes to it parallel to the axis."""

    x: float
    low: float
    high: float
    contact: Contact = Contact.END
    level: bool = False

    def pinned(self) -> "Joint":
        return self._replace(low=self.x, high=self.x)


class Piece(NamedTuple):
    """It is fitted to the points between its joints, and any in the range of x that it `holds`.

    An arc of too few points has an `aim`: the sine of its first angle, and the error of that.
    """

    shape: Shape
    holds: tuple[float, float] = (np.inf, -np.inf)
    aim: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Chain:
    """There is a joint at each end.

    `cost` is chi squared plus the splines' roughness, or infinite if the joints did not close.
    `gaps` holds each piece's points, and their distances from it over the most that is
    acceptable.
    """

    pieces: list[Piece]
    joints: list[Joint]
    cost: float = np.inf
    gaps: tuple[tuple[slice, Array], ...] = ()

    def strays(self, index: int) -> bool:
        return bool((np.abs(self.gaps[index][1]) > 1).any())


class _Rows(NamedTuple):
    columns: Indices
    entries: Array
    right: Array


def end_at(x: float, level: bool = False) -> Joint:
    return Joint(x, x, x, Contact.END, level)


def fitted(
    points: Points, pieces: list[Piece], joints: list[Joint], wanted: float = np.inf
) -> Chain:
    """It stops early if it stalls far above the cost that is `wanted`."""
    # The unknowns are in order along the wall: a joint's x, a piece's parameters, a joint's x, ...
    places = np.cumsum([0] + [len(piece.shape.parameters) + 1 for piece in pieces])
    previous = np.inf
    linear = len(pieces) == 1 and pieces[0].shape.kind != Kind.ARC
    for iteration in range(_ITERATIONS):
        if iteration == _WITH_FREE_JOINTS:
            joints = [joint.pinned() for joint in joints]
        rows, cost, opening, gaps = _linearised(points, pieces, joints, places)
        steady = abs(cost - previous) < 0.05 + 1e-3 * cost or (linear and iteration > 0)
        settled = opening < _CLOSED and steady
        hopeless = iteration > 2 and cost > 10 * wanted and 0.8 < cost / previous < 1.25
        if settled or hopeless or iteration == _ITERATIONS - 1:
            break
        previous = cost + 1e-9
        pieces, joints = _stepped(pieces, joints, places, _solved(rows, places[-1] + 1))
    return Chain(pieces, joints, cost if opening < _CLOSED else np.inf, gaps)


def _linearised(
    points: Points, pieces: list[Piece], joints: list[Joint], places: Indices
) -> tuple[list[_Rows], float, float, tuple[tuple[slice, Array], ...]]:
    rows, ends, gaps = [], [], []
    for index, (shape, holds, aim) in enumerate(pieces):
        start, end, offset = joints[index].x, joints[index + 1].x, places[index] + 1
        own = points.within(min(start, holds[0]), max(end, holds[1]))
        values, columns, jacobian = shape.at(np.concatenate([[start, end], points.x[own]]))
        columns = columns + offset
        ends.append(Linearised(values[:, :2], columns[:2], jacobian[:, :2]))
        gap, weight = points.r[own] - values[0, 2:], points.weight[own]
        rows.append(_Rows(columns[2:], jacobian[0, 2:] * weight[:, None], gap * weight))
        gaps.append((own, gap / points.slack[own] / (1 if isinstance(shape, Spline) else LEEWAY)))
        if aim:
            miss = np.array([(aim[0] - shape.parameters[1]) / aim[1]])
            rows.append(_Rows(np.array([[offset + 1]]), np.array([[1 / aim[1]]]), miss))
        if isinstance(shape, Spline):
            roughness, columns, entries = shape.roughness()
            rows.append(_Rows(columns + offset, entries, -roughness))
    cost, opening = sum(float(part.right @ part.right) for part in rows), 0.0
    for index, joint in enumerate(joints):
        if joint.contact or joint.level:
            before = ends[index - 1] if index else None
            part = _conditions(joint, places[index], before, ends[min(index, len(ends) - 1)])
            opening = max(opening, np.abs(part.right).max() / _CONSTRAINT)
            rows.append(part)
    return rows, cost, opening, tuple(gaps)


def _conditions(joint: Joint, place: int, before: Linearised | None, after: Linearised) -> _Rows:
    """Rows over the four parameters before the joint, its x, and the four after."""
    columns, entries, right = np.full(9, place), np.zeros((4, 9)), np.zeros(4)
    columns[5:] = after.columns[0]
    if before is None:
        entries[3, 5:], right[3] = after.jacobian[1, 0], -after.values[1, 0]
    else:
        count, jump = joint.contact, before.values[:, 1] - after.values[:, 0]
        columns[:4], right[:count] = before.columns[1], -jump[:count]
        entries[:count, :4] = before.jacobian[:count, 1]
        entries[:count, 5:] = -after.jacobian[:count, 0]
        if joint.level:
            entries[3, :4], right[3] = before.jacobian[1, 1], -before.values[1, 1]
        if joint.low < joint.high:
            entries[:count, 4], entries[3, 4] = (
                jump[1 : count + 1],
                joint.level * before.values[2, 1],
            )
    if joint.contact < Contact.SMOOTH and joint.low < joint.high:
        entries[2, 4] = 3 / (joint.high - joint.low) / _CONSTRAINT  # damps a joint that is vague
    return _Rows(columns[None].repeat(4, 0), _CONSTRAINT * entries, _CONSTRAINT * right)


def _solved(rows: list[_Rows], unknowns: int) -> Array:
    right = np.concatenate([part.right for part in rows])
    width = max(part.columns.shape[1] for part in rows)
    columns, entries = np.empty((len(right), width), np.intp), np.zeros((len(right), width))
    start = 0
    for part in rows:
        end, used = start + len(part.right), part.columns.shape[1]
        columns[start:end, :used], columns[start:end, used:] = part.columns, part.columns[:, -1:]
        entries[start:end, :used], start = part.entries, end
    order = np.argsort(columns[:, 0], kind="stable")
    band = int((columns[:, -1] - columns[:, 0]).max()) + 1
    return solve_banded(columns[order], entries[order], right[order], int(unknowns), band)


def _stepped(
    pieces: list[Piece], joints: list[Joint], places: Indices, step: Array
) -> tuple[list[Piece], list[Joint]]:
    """As much of the step as leaves every piece some length. A joint stays at a bound it meets."""
    x, moves = np.array([joint.x for joint in joints]), step[places]
    low, high = np.array([(joint.low, joint.high) for joint in joints]).T
    shrinking = (-np.diff(moves) / np.diff(x)).max()
    share = 0.7 / max(shrinking, 0.7)
    room = np.where(moves > 0, high - x, x - low)
    reach = np.divide(room, np.abs(moves), out=np.full(len(x), np.inf), where=np.abs(moves) > 1e-15)
    share = min(share, reach.min())
    joints = [
        joint._replace(x=float(joint.x + share * move))
        for joint, move in zip(joints, moves, strict=True)
    ]
    joints = [
        joint.pinned() if limit <= share else joint
        for joint, limit in zip(joints, reach, strict=True)
    ]
    moved = []
    for piece, place in zip(pieces, places + 1, strict=False):
        shape = piece.shape
        parameters = shape.parameters + share * step[place : place + len(shape.parameters)]
        moved.append(piece._replace(shape=replace(shape, parameters=parameters)))
    return moved, joints

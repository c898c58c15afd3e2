"""How one recognised piece leads to the next: the cheapest of the ways that fit."""

from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.fitting.anchors import anchored
from gasdynamics.fitting.chain import Chain, Contact, Joint, Piece, end_at, fitted
from gasdynamics.fitting.chords import lone_corners
from gasdynamics.fitting.gaps import Gap
from gasdynamics.fitting.runs import Kind, Run, straight_run
from gasdynamics.fitting.shapes import Arc, Line, radius_and_angle
from gasdynamics.fitting.ways import (
    CORNER,
    END,
    LEVEL_START,
    SMOOTH,
    TANGENT,
    Way,
    piece_price,
    ways,
)

_LEAST_CORNER = np.radians(1)  # beside a curve, whose own direction is never quite certain
_LAST_RESORT = 20.0


class Link(NamedTuple):
    pieces: list[Piece]
    joints: list[Joint]
    price: float


def simplest(gap: Gap, budget: float = np.inf) -> Link | None:
    """Of the ways to close the gap with lines and arcs, if any fits and is within the budget."""
    best = None
    for way in ways(gap):
        if way.price < budget:
            link = _tried(gap, way)
            if link.price < min(budget, way.price + 30 + 3 * gap.chords):
                best, budget = link, link.price
    return best


def through_its_points(gap: Gap) -> Link:
    """Chord by chord if they are few and lie among straights, and otherwise by a curve."""
    points, first, last, end = gap.points, gap.first, gap.last, len(gap.points) - 1
    corners = lone_corners(points) & (not gap.smooth)
    few = gap.chords <= 2 and all(side.run.kind.straight for side in gap.sides)
    chordwise = not gap.chords or gap.wide or few or corners[first + 1 : last].any()
    if (chordwise and not gap.smooth) or first == end or last == 0 or end == 1:
        runs = [straight_run(points, chord) for chord in range(first, last)]
        meetings = [CORNER if 0 < index < end else END for index in range(first, last + 1)]
        joints = [
            Joint(x, x, x, *meeting) for x, meeting in zip(points.x[first:], meetings, strict=False)
        ]
        price = Way(tuple(meetings), tuple(run.kind for run in runs)).price
        return Link([anchored(points, run).piece for run in runs], joints, price)
    joints = []
    for side, index, outward in ((gap.before, first, -1), (gap.after, last, 1)):
        x, meeting = points.x[index], LEVEL_START if index == 0 and gap.starts_round else END
        if side:
            meeting = (
                CORNER if corners[index] else SMOOTH if side.run.kind == Kind.CURVE else TANGENT
            )
        if not gap.chords:  # a corner that is to be rounded takes some of each neighbour
            x += 0.4 * (points.x[index + outward] - x)
        joints.append(Joint(x, x, x, *meeting))
    run = Run(Kind.CURVE, max(first - 1, 0), min(last + 1, end))
    return Link([anchored(points, run).piece], joints, piece_price(run) + _LAST_RESORT + gap.chords)


def _tried(gap: Gap, way: Way) -> Link:
    points, before, after = gap.points, gap.before, gap.after
    assert after
    guess = _first_guess(gap, way)
    pieces, joints = [*guess.pieces, after.piece], [*guess.joints, end_at(points.x[after.run.last])]
    if before:
        pieces.insert(0, before.piece)
        joints.insert(0, end_at(points.x[before.run.first]))
    if (np.diff([joint.x for joint in joints]) <= 0).any():
        return guess
    chain = fitted(
        points, pieces, joints, sum(side.cost for side in gap.sides) + 30 + 3 * gap.chords
    )
    inserted = range(1 if before else 0, len(pieces) - 1)
    if chain.cost == np.inf or not _sound(chain) or any(_flat_arc(chain, k) for k in inserted):
        return guess
    if any(gap.too_far(j.x) for j in chain.joints if j.contact == Contact.CORNER and not way.kinds):
        return guess
    for side, (shape, _) in ((before, chain.pieces[0]), (after, chain.pieces[-1])):
        if side and side.run.angle is not None:
            angle = radius_and_angle(shape, points.x[side.run.first])[1]
            if abs(angle - side.run.angle) > 3 * side.run.error:
                return guess
    inner = slice(1 if before else 0, -1)
    moved = [
        old._replace(x=new.x) for old, new in zip(guess.joints, chain.joints[inner], strict=True)
    ]
    return Link(
        chain.pieces[inner], moved, way.price + chain.cost - sum(side.cost for side in gap.sides)
    )


def _sound(chain: Chain) -> bool:
    """Whether its lines and arcs keep to their points, and its corners are real."""
    for index, (shape, _) in enumerate(chain.pieces):
        if shape.kind != Kind.CURVE and chain.strays(index):
            return False
        joint, previous = chain.joints[index], chain.pieces[index - 1].shape
        if joint.contact == Contact.CORNER and Kind.CURVE in (shape.kind, previous.kind):
            turn = radius_and_angle(shape, joint.x)[1] - radius_and_angle(previous, joint.x)[1]
            if abs(turn) < _LEAST_CORNER:
                return False
    return True


def _flat_arc(chain: Chain, index: int) -> bool:
    """Whether this piece is an arc that turns too little to be told from a line."""
    shape, ends = chain.pieces[index].shape, chain.joints[index : index + 2]
    first, last = (radius_and_angle(shape, joint.x)[1] for joint in ends)
    return shape.kind == Kind.ARC and abs(last - first) < _LEAST_CORNER


def _first_guess(gap: Gap, way: Way) -> Link:
    points, before, after = gap.points, gap.before, gap.after
    assert after
    start, end = points.x[gap.first], points.x[gap.last]
    low, high = gap.reach(before) if before else start, gap.reach(after)
    x = _places(gap, way, low, high)
    r = np.interp(x, points.x, points.r)
    chords = np.arctan2(np.diff(r), np.diff(x))
    angles = np.zeros(len(x))
    for k, meeting in enumerate(way.meetings):
        if not meeting.level and way.kinds:
            side = before if k == 0 else after if k == len(way.kinds) else None
            angles[k] = side.angle_at(x[k]) if side else chords[way.kinds.index(Kind.LINE)]
    pieces = []
    for k, kind in enumerate(way.kinds):
        arc = Arc.turning(x[k], x[k + 1], r[k], angles[k], angles[k + 1])
        shape = arc if kind == Kind.ARC else Line(np.array([r[k], np.tan(chords[k])][:kind]), x[k])
        pieces.append(Piece(shape, (start, end)) if way.at_points else Piece(shape))
    joints = [Joint(at, low, high, *meeting) for at, meeting in zip(x, way.meetings, strict=True)]
    for k, joint in enumerate(joints):
        if joint.contact in (Contact.END, Contact.SMOOTH) or (way.at_points and not way.kinds):
            joints[k] = joint.pinned()
    return Link(pieces, joints, np.inf)


def _places(gap: Gap, way: Way, low: float, high: float) -> Array:
    points, before, after = gap.points, gap.before, gap.after
    start, end = points.x[gap.first], points.x[gap.last]
    if len(way.kinds) == 2:
        middle = points.narrowest if way.meetings[1].level else (gap.first + gap.last) // 2
        return np.array([start, points.x[min(max(middle, gap.first + 1), gap.last - 1)], end])
    if way.kinds:
        return np.array([start, end])
    if not (before and after) or way.meetings[0] == SMOOTH:
        return np.array([start])
    if way.at_points:
        return np.array([start if after.run.kind == Kind.CURVE else end])
    # Where the two, as fitted alone, come nearest to meeting in this way.
    x = np.r_[np.linspace(start, end, 9), np.linspace(low, high, 25)[1:-1]]
    left, right = before.piece.shape.at(x).values, after.piece.shape.at(x).values
    miss = np.abs(left[0] - right[0]) + 0.01 * np.maximum(np.maximum(start - x, x - end), 0)
    if way.meetings[0].contact == Contact.TANGENT:
        miss += np.abs(left[1] - right[1]) * (high - low)
    if way.meetings[0].level:
        miss += np.abs(left[1]) * (high - low)
    return x[[np.argmin(miss)]]

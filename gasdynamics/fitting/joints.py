"""How one recognised piece leads to the next: the cheapest of the ways that fit."""

from typing import NamedTuple

import numpy as np

from gasdynamics.fitting.anchors import anchored
from gasdynamics.fitting.chain import Chain, Contact, Joint, Piece, end_at, fitted
from gasdynamics.fitting.chords import lone_corners
from gasdynamics.fitting.gaps import Gap
from gasdynamics.fitting.guesses import first_guess
from gasdynamics.fitting.points import Points
from gasdynamics.fitting.runs import Kind, Run, straight_run
from gasdynamics.fitting.shapes import radius_and_angle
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
            if link.price < min(budget, way.price + _tolerable(gap)):
                best, budget = link, link.price
    return best


def _tolerable(gap: Gap) -> float:
    """The most that joining the two sides may add to their cost."""
    return 30 + 3 * gap.chords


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
    guess = Link(*first_guess(gap, way), np.inf)
    pieces, joints = [*guess.pieces, after.piece], [*guess.joints, end_at(points.x[after.run.last])]
    if before:
        pieces.insert(0, before.piece)
        joints.insert(0, end_at(points.x[before.run.first]))
    if (np.diff([joint.x for joint in joints]) <= 0).any():
        return guess
    alone = sum(side.cost for side in gap.sides)
    chain = fitted(points, pieces, joints, alone + _tolerable(gap) / gap.trust)
    inserted = range(1 if before else 0, len(pieces) - 1)
    if (
        chain.cost == np.inf
        or not _sound(chain)
        or any(_unseen_arc(points, chain, k) for k in inserted)
    ):
        return guess
    if any(gap.too_far(j.x) for j in chain.joints if j.contact == Contact.CORNER and not way.kinds):
        return guess
    inner = slice(1 if before else 0, -1)
    moved = [
        old._replace(x=new.x) for old, new in zip(guess.joints, chain.joints[inner], strict=True)
    ]
    excess = (chain.cost - alone) * gap.trust
    return Link(chain.pieces[inner], moved, way.price + excess)


def _sound(chain: Chain) -> bool:
    """Whether its lines and arcs keep to their points, and its corners are real."""
    for index, (shape, *_) in enumerate(chain.pieces):
        if shape.kind != Kind.CURVE and chain.strays(index):
            return False
        joint, previous = chain.joints[index], chain.pieces[index - 1].shape
        if joint.contact == Contact.CORNER and Kind.CURVE in (shape.kind, previous.kind):
            turn = radius_and_angle(shape, joint.x)[1] - radius_and_angle(previous, joint.x)[1]
            if abs(turn) < _LEAST_CORNER:
                return False
    return True


def _unseen_arc(points: Points, chain: Chain, index: int) -> bool:
    """Whether this piece is an arc that the points could not tell from a line or a corner."""
    shape, (start, end) = chain.pieces[index].shape, chain.joints[index : index + 2]
    turn = abs(radius_and_angle(shape, end.x)[1] - radius_and_angle(shape, start.x)[1])
    small = turn * (end.x - start.x) / 8 < np.interp(start.x, points.x, points.slack)
    return shape.kind == Kind.ARC and bool(turn < _LEAST_CORNER or small)

"""Which pieces the wall has: the cheapest path through those that were recognised.

A small piece that rounding made up is passed over, if its neighbours join more simply without it.
"""

from itertools import pairwise

from gasdynamics.fitting.anchors import Anchor, anchored
from gasdynamics.fitting.chain import Contact, Joint, Piece
from gasdynamics.fitting.chords import by_their_ends, curves_between
from gasdynamics.fitting.gaps import Gap
from gasdynamics.fitting.joints import Link, simplest, through_its_points
from gasdynamics.fitting.points import Points
from gasdynamics.fitting.runs import Kind, find_runs
from gasdynamics.fitting.ways import piece_price

_MOST_SKIPPED = 3
_SMALL = 16  # points
_MANY = 40  # pieces, which make a polyline rather than a drawing to be tidied


def lay_out(points: Points, smooth: bool) -> tuple[list[Piece], list[Joint]]:
    anchors = [None, *_anchors(points, smooth), None]
    gaps = [Gap(points, *pair, smooth) for pair in pairwise(anchors)]
    direct = [simplest(gap) or through_its_points(gap) for gap in gaps]
    # The price up to each anchor, the anchor before it, and the link between them.
    paths: list[tuple[float, int, Link]] = [(0.0, 0, Link([], [], 0.0))]
    for end, after in enumerate(anchors[1:], 1):
        own = after.cost + piece_price(after.run) if after else 0.0
        best = paths[-1][0] + direct[end - 1].price + own, end - 1, direct[end - 1]
        for start in range(end - 2, max(end - 2 - _MOST_SKIPPED, -1), -1):
            skipped = filter(None, anchors[start + 1 : end])
            links = direct[start:end]
            if len(anchors) > _MANY or not all(_doubtful(points, one, links) for one in skipped):
                continue
            gap = Gap(points, anchors[start], after, smooth, skipping=True)
            if link := simplest(gap, best[0] - paths[start][0] - own):
                best = paths[start][0] + link.price + own, start, link
        paths.append(best)
    pieces: list[Piece] = []
    joints: list[Joint] = []
    end = len(anchors) - 1
    while end:
        _, start, link = paths[end]
        after = anchors[end]
        pieces[:0], joints[:0] = link.pieces + ([after.piece] if after else []), link.joints
        end = start
    return pieces, joints


def _anchors(points: Points, smooth: bool) -> list[Anchor]:
    runs = find_runs(points)
    curves = [run for run in runs if run.kind == Kind.CURVE]
    rigid = [anchored(points, run) for run in runs if run.kind != Kind.CURVE]
    rigid += [anchored(points, run) for run in by_their_ends(points, runs, rigid, smooth)]
    rigid.sort(key=lambda anchor: anchor.run.first)
    ends = [0, *(index for anchor in rigid for index in anchor.run[1:3]), len(points) - 1]
    anchors = list(rigid)
    for first, last in zip(ends[::2], ends[1::2], strict=True):
        if last - first >= 2:
            anchors += curves_between(points, curves, first, last, smooth)
    return sorted(anchors, key=lambda anchor: anchor.run.first)


def _doubtful(points: Points, anchor: Anchor, links: list[Link]) -> bool:
    """Whether it is worth asking if the wall is simpler without this piece."""
    kind, first, last, angle, _ = anchor.run
    count = last - first + 1
    if kind == Kind.CURVE:
        return count <= _SMALL
    if kind == Kind.ARC and first + 1 < points.narrowest < last - 1:
        return True  # it may be two
    corners = any(joint.contact == Contact.CORNER for link in links for joint in link.joints)
    small = count <= _SMALL or points.x[last] - points.x[first] < 0.5
    untidy = corners or any(link.pieces for link in links)
    return bool((untidy and small) or (2 < count <= 4 and angle is None))

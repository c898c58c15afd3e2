"""Where to start fitting a way across a gap: near enough for Gauss and Newton's method."""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.fitting.chain import Contact, Joint, Piece
from gasdynamics.fitting.gaps import Gap
from gasdynamics.fitting.runs import Kind
from gasdynamics.fitting.shapes import Arc, Line, radius_and_angle
from gasdynamics.fitting.ways import SMOOTH, Way


def first_guess(gap: Gap, way: Way) -> tuple[list[Piece], list[Joint]]:
    points, before, after = gap.points, gap.before, gap.after
    assert after
    start, end = points.x[gap.first], points.x[gap.last]
    low, high = gap.reach(before) if before else start, gap.reach(after)
    x = _places(gap, way, low, high)
    r = np.interp(x, points.x, points.r)
    if before and way.kinds[:1] == (Kind.ARC,):
        r[0] = radius_and_angle(before.piece.shape, x[0])[0]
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
    if way.kinds == (Kind.ARC,) and _starts_at_point(gap):
        joints[0] = joints[0].pinned()
    return pieces, joints


def _starts_at_point(gap: Gap) -> bool:
    """The table's start, or the end of a cylinder that is given by its two ends."""
    return not gap.before or gap.before.run[:2] == (Kind.CYLINDER, gap.first - 1)


def _places(gap: Gap, way: Way, low: float, high: float) -> Array:
    points, before, after = gap.points, gap.before, gap.after
    start, end = points.x[gap.first], points.x[gap.last]
    if len(way.kinds) == 2:
        middle = points.narrowest if way.meetings[1].level else (gap.first + gap.last) // 2
        return np.array([start, points.x[min(max(middle, gap.first + 1), gap.last - 1)], end])
    if way.kinds == (Kind.ARC,) and not way.at_points:
        return _ends_of_arc(gap, way)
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


def _ends_of_arc(gap: Gap, way: Way) -> Array:
    """Of the arcs that take their angles from the two sides, the one that fits best."""
    points, before, after = gap.points, gap.before, gap.after
    assert after
    given = np.unique(np.linspace(gap.first, gap.last, 7).round().astype(int))
    x = np.r_[points.x[given], np.linspace(points.x[gap.first], points.x[gap.last], 24)[1:-1]]
    right = after.piece.shape.at(x).values
    left = before.piece.shape.at(x).values if before else np.outer([points.r[0], 0], x * 0 + 1)
    first, last = np.nonzero(
        (x[:, None] < x) & ((x[:, None] == x[0]) | (not _starts_at_point(gap)))
    )
    entering, leaving, run = (
        np.arctan(left[1, first]),
        np.arctan(right[1, last]),
        x[last] - x[first],
    )
    if way.meetings[1].contact == Contact.CORNER:  # at which it arrives level
        leaving = 0 * leaving
    miss = np.abs(left[0, first] + run * np.tan((entering + leaving) / 2) - right[0, last])
    for meeting, angle in zip(way.meetings, (entering, leaving), strict=True):
        miss += meeting.level * np.abs(angle) * np.ptp(x)
    for place, r in enumerate(points.r[given]):
        along = np.clip((x[place] - x[first]) / run, 0, 1)
        angle = np.arcsin(np.sin(entering) + along * (np.sin(leaving) - np.sin(entering)))
        on_arc = left[0, first] + along * run * np.tan((entering + angle) / 2)
        miss += np.abs(
            np.where(along == 0, left[0, place], np.where(along == 1, right[0, place], on_arc)) - r
        )
    if not any(meeting.level for meeting in way.meetings):  # then only a point on it can fix it
        middle = x[len(given) // 2]
        miss[(x[first] >= middle) | (x[last] <= middle)] = np.inf
    best = np.argmin(miss)
    return x[[first[best], last[best]]]

"""What was meant between points that are too few to show it: a line, an arc, or part of a curve.

Chord k runs from point k to point k + 1.
"""

from itertools import pairwise

import numpy as np

from gasdynamics.fitting.anchors import Anchor, anchored
from gasdynamics.fitting.points import Flags, Points
from gasdynamics.fitting.runs import SURE_CORNER, Kind, Run, straight_run
from gasdynamics.fitting.tangents import tangent_pieces

_LEAST_CORNER = np.radians(2)
_COARSE_TURN = np.radians(10)


def lone_corners(points: Points) -> Flags:
    """The points at which the chords turn far more, and far more sharply, than beside them."""
    turn = np.r_[0, np.abs(np.diff(points.chords)), 0]
    gentle = np.where(points.turns > SURE_CORNER, 0, turn)
    bend = gentle / np.r_[1, points.lengths[1:] + points.lengths[:-1], 1]
    beside = [np.maximum(np.r_[0, own[:-1]], np.r_[own[1:], 0]) for own in (gentle, bend)]
    lone = (points.turns > _LEAST_CORNER) & (points.turns > 8 * beside[0]) & (bend > 8 * beside[1])
    return lone | (points.turns > SURE_CORNER)


def by_their_ends(points: Points, runs: list[Run], shown: list[Anchor], smooth: bool) -> list[Run]:
    """The lines and arcs among the chords that are on none of the `runs`."""
    loose = np.ones(len(points) - 1, bool)
    for run in runs:
        loose[run.first : run.last] = False
    if not loose.any():
        return []
    corners = lone_corners(points)
    straight = np.zeros_like(loose)
    for chord in np.flatnonzero(loose).tolist():
        straight[chord] = all(_ends_hard(points, corners, chord, side) for side in (-1, 1))
    tangent = tangent_pieces(points, loose, straight, shown)
    for run in tangent:
        straight[run.first : run.last] = False
    # A single chord between two lines or arcs may only skip their joint: `joints` judges that.
    for before, after in pairwise(shown):
        if after.run.first == before.run.last + 1:
            straight[before.run.last] = False
    lines = [straight_run(points, int(chord)) for chord in np.flatnonzero(straight)]
    return tangent + [run for run in lines if run.kind == Kind.CYLINDER or not smooth]


def _ends_hard(points: Points, corners: Flags, chord: int, side: int) -> bool:
    """Whether no smooth curve that these points could stand for goes on past this end."""
    lengths, angles = points.lengths, points.chords
    point, beside, beyond = chord + (side > 0), chord + side, chord + 2 * side
    if not 0 <= beside < len(angles) or corners[point]:
        return True
    if chord == 0 and angles[0] == 0 and points.r[0] > points.r.min():
        return True  # a chamber
    turn = points.turns[point]
    bulge = lengths[chord] * turn / (4 * (points.r[chord] + points.r[chord + 1]))
    if bulge > (0.02 if turn > _COARSE_TURN else 0.05):
        return True
    if not 0 <= beyond < len(angles):
        return bool(lengths[chord] > 4 * lengths[beside])
    bend = points.turns[point + side] / (lengths[beside] + lengths[beyond])
    if_smooth = bend * (lengths[chord] + lengths[beside])
    longer = lengths[chord] > 2 * lengths[beside]
    return bool((longer and turn < 0.25 * if_smooth) or lengths[chord] > 25 * lengths[beside])


def curves_between(
    points: Points, runs: list[Run], first: int, last: int, smooth: bool
) -> list[Anchor]:
    """The curves from point `first` to `last`, split at the throat and where there may be corners.

    The two points themselves belong to the neighbours, unless they end the table.
    """
    throat, end = points.narrowest, len(points) - 1
    cuts = {throat} if first < throat < last else set()
    if not smooth:
        cuts |= set(map(int, np.flatnonzero(lone_corners(points)[first + 1 : last]) + first + 1))
    apart = set() if smooth else _kinks(points, [run for run in runs if first <= run.first < last])
    apart -= cuts
    marks = [first, *sorted(cuts | apart), last]
    anchors = []
    for low, high in pairwise(marks):
        start, stop = low + (low == first > 0 or low in apart), high - (high == last < end)
        if low == throat or (low == first and _near_throat(points, low)):
            start = _end_of_throat_arc(points, start, stop)
        if stop - start >= 2:
            anchors.append(anchored(points, Run(Kind.CURVE, start, stop)))
    return anchors


def _near_throat(points: Points, index: int) -> bool:
    return (
        abs(index - points.narrowest) <= 1
        or points.r[index] <= points.r.min() + 2 * points.slack[index]
    )


def _end_of_throat_arc(points: Points, start: int, stop: int) -> int:
    """The end of the steepest chord, if a bell's first points are still on a small arc."""
    if stop - start < 3:
        return start
    steepest = start + int(np.argmax((points.chords - points.chord_errors)[start:stop]))
    near = points.x[steepest] - points.x[points.narrowest] < 1 and steepest - start <= 6
    steepens = points.chords[steepest] > points.chords[max(steepest - 1, 0)]
    return min(steepest + steepens, stop - 2) if near and stop - steepest >= 2 else start


def _kinks(points: Points, runs: list[Run]) -> set[int]:
    """The last points of curves whose successors leave in another direction."""
    kinks = set()
    for before, after in pairwise(runs):
        if after.first - before.last <= 1:
            x = (points.x[before.last] + points.x[after.first]) / 2
            angles = []
            for run in (before, after):
                own = slice(run.first, run.last + 1)
                degree = min(6, run.last - run.first - 2)
                curve = np.polynomial.Chebyshev.fit(points.x[own], points.r[own], degree)
                angles.append(np.arctan(curve.deriv()(x)))
            if abs(angles[1] - angles[0]) > _LEAST_CORNER / 2:
                kinks.add(before.last)
    return kinks

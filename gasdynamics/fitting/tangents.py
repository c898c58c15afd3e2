"""Lines and arcs of two or three points, known by their being tangent to one another.

Any chord could be a line, and any three points an arc. It is no accident, though, if two such
pieces meet in one direction, or if the chord between them halves their turn, as an arc's does.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gasdynamics.fitting.anchors import Anchor
from gasdynamics.fitting.points import Flags, Points
from gasdynamics.fitting.runs import Kind, Run, straight_run

# By how many of the two pieces are already likely: the least change in turning that a match must
# show, in radians and in multiples of its error.
_EVIDENCE = ((np.radians(5), 200), (np.radians(3), 25), (np.radians(2), 8))


class _Candidate(NamedTuple):
    """`new` is the run to add if it is confirmed."""

    first: int
    last: int
    entering: float
    leaving: float
    curvature: float
    error: float
    likely: bool
    new: Run | None = None


def tangent_pieces(points: Points, loose: Flags, straight: Flags, shown: list[Anchor]) -> list[Run]:
    """Among the `loose` chords. `straight` ones look like lines, and `shown` pieces are certain."""
    starting = defaultdict(list)
    candidates = list(_candidates(points, loose, straight, shown))
    for candidate in candidates:
        starting[candidate.first].append(candidate)
    matches = []
    for before in candidates:
        bridged = before.last < len(loose) and loose[before.last]
        for after in starting[before.last] + (starting[before.last + 1] if bridged else []):
            if strength := _strength(points, before, after):
                runs = [before.new, after.new]
                if after.first > before.last:
                    error = before.error + after.error + 2 * points.chord_errors[before.last]
                    runs.append(Run(Kind.ARC, before.last, after.first, before.leaving, error))
                matches.append((after.first - before.last, -strength, list(filter(None, runs))))
    taken: dict[int, Run] = {}
    for *_, found in sorted(matches, key=lambda match: match[:2]):
        claims = {chord: run for run in found for chord in range(run.first, run.last)}
        if all(taken.get(chord, run)[:3] == run[:3] for chord, run in claims.items()):
            taken = claims | taken
    return list(dict.fromkeys(taken.values()))


def _candidates(
    points: Points, loose: Flags, straight: Flags, shown: list[Anchor]
) -> Iterator[_Candidate]:
    x, angles, errors = points.x, points.chords, points.chord_errors
    yield _Candidate(points.narrowest, points.narrowest, 0, 0, 0, 0, True)
    for anchor in shown:
        kind, first, last, *_ = anchor.run
        entering, leaving, run = (
            anchor.angle_at(x[first]),
            anchor.angle_at(x[last]),
            x[last] - x[first],
        )
        error = 2 * kind * points.slack[first : last + 1].max() / run
        curvature = (np.sin(leaving) - np.sin(entering)) / run
        yield _Candidate(first, last, entering, leaving, curvature, error, True)
    for k in map(int, np.flatnonzero(loose)):
        line = straight_run(points, k)
        yield _Candidate(k, k + 1, angles[k], angles[k], 0, errors[k], straight[k], line)
        if k + 1 < len(loose) and loose[k + 1] and points.turns[k + 1] > 0:
            # A tangent makes with a chord the angle that the chord subtends at the third point.
            across = np.arctan2(points.r[k + 2] - points.r[k], x[k + 2] - x[k])
            entering = angles[k] + across - angles[k + 1]
            leaving = 2 * across - entering
            curvature = (np.sin(leaving) - np.sin(entering)) / (x[k + 2] - x[k])
            error = 1.5 * (errors[k] + errors[k + 1])
            arc = Run(Kind.ARC, k, k + 2, entering, error)
            yield _Candidate(k, k + 2, entering, leaving, curvature, error, False, arc)


def _strength(points: Points, before: _Candidate, after: _Candidate) -> float:
    """How many times its error the match is good to, or 0 if there is none."""
    chord, error = before.last, before.error + after.error
    if after.first == chord:
        miss = after.entering - before.leaving
        lengths = [
            points.lengths[side.first : side.last].min() for side in (before, after) if side.new
        ]
        contrast = abs(after.curvature - before.curvature) * min(lengths, default=0)
    else:
        miss = before.leaving + after.entering - 2 * points.chords[chord]
        error, turn = error + 2 * points.chord_errors[chord], after.entering - before.leaving
        contrast = min(
            abs(turn - side.curvature * points.lengths[chord]) for side in (before, after)
        )
        if (
            not (before.new or after.new)
            and before.last > before.first
            and after.last > after.first
        ):
            contrast /= 4  # or any corner midway between two points would pass for an arc
        if not (before.likely or after.likely):
            # Even steps round one circle pass this test too.
            ratio = points.lengths[chord - 1] / points.lengths[chord + 1]
            contrast *= min(1, 2 * abs(np.log(ratio)))
        if before.leaving < -error and after.entering > error:
            return 0.0  # a flat between two cones, and not an arc that is narrower than its ends
    least, times = _EVIDENCE[int(before.likely) + int(after.likely)]
    return contrast / error if abs(miss) <= error and contrast > max(least, times * error) else 0.0

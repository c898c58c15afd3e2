"""A drawing's curves, joined end to end into chains that run along the axis."""

import math
from bisect import bisect_left, bisect_right
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array

JOINT = 1e-3  # of the distance from the axis: ends this close are meant to meet

_FACE = np.tan(np.radians(85))  # anything steeper is an end face, a step or an edge
_FACET_TURN, _FEWEST_FACETS = np.radians(15), 4
_LONGEST_FACET = 10  # times its neighbours
_EXACT = 1e-3  # of a joint's reach: most ends meet this well, and have few neighbours so close
_MOST_TRIALS = 200_000
_CHORDS_ON_A_STRAIGHT = 8


class Chain(NamedTuple):
    """Pieces in order of x. Each is rows of x and of the distance from the axis."""

    pieces: list[Array]
    points: Array
    largest_gap: float

    @property
    def length(self) -> float:
        return float(np.ptp(self.points[:, 0]))

    @property
    def is_level(self) -> bool:
        return bool(np.ptp(self.points[:, 1]) <= 1e-6 * self.length)


def running_pieces(curves: list[Array]) -> list[Array]:
    """The stretches along which x only rises, less the faces."""
    pieces = []
    for curve in curves:
        chords = (curve[1:] - curve[:-1]).tolist()
        ways = [
            (run > 0) - (run < 0) if abs(rise) < _FACE * abs(run) else 0 for run, rise in chords
        ]
        start = 0
        for way, stretch in groupby(ways):
            end = start + len(list(stretch))
            pieces += [curve[start : end + 1][::way]] if way else []
            start = end
    return pieces


def chained(pieces: list[Array], least_reach: float = 0.0) -> list[Chain]:
    """The chain nearest to the axis comes first, and at a fork it keeps to the inner branch."""
    ends = [(piece[0].tolist(), piece[-1].tolist()) for piece in pieces]
    lowest = [min(piece[:, 1].tolist()) for piece in pieces]
    by_x = [sorted((both[side][0], k) for k, both in enumerate(ends)) for side in (0, 1)]
    free, trials = set(range(len(pieces))), 0

    def slope(k: int, side: int) -> float:
        """Going away from that end."""
        run, rise = pieces[k][-2 if side else 1] - pieces[k][-side]
        return float(rise / abs(run))

    def following(k: int, side: int, share: float) -> tuple[int, float] | None:
        """The piece that goes on from this one's end (side 1) or start, and the gap to it."""
        nonlocal trials
        (x, r), theirs = ends[k][side], by_x[1 - side]
        reach = share * max(JOINT * abs(r), least_reach)
        near = theirs[bisect_left(theirs, (x - reach,)) : bisect_right(theirs, (x + reach, 1e9))]
        if (trials := trials + len(near)) > _MOST_TRIALS:
            raise InputError("path", "has too many curves that end together: export the wall alone")
        onward = (n for _, n in near if n in free and (ends[n][side][0] > x) == bool(side))
        gaps = {n: math.dist((x, r), ends[n][1 - side]) for n in onward}
        closest = min(gaps.values(), default=math.inf)
        if closest > reach:
            return None
        fork = [n for n, gap in gaps.items() if gap <= 2 * closest + _EXACT * reach / share]
        inner = fork[0] if len(fork) == 1 else min(fork, key=lambda n: slope(n, 1 - side))
        return inner, gaps[inner]

    chains = []
    # Hatching can touch the throat, so of two pieces as low, the flatter is the wall.
    for seed in sorted(free, key=lambda k: (float(f"{lowest[k]:.6g}"), abs(slope(k, 0)))):
        if seed not in free:
            continue
        free.remove(seed)
        members, gaps = [seed], [0.0]
        for side in (0, 1):
            while found := following(members[-1], side, _EXACT) or following(members[-1], side, 1):
                free.remove(found[0])
                members.append(found[0])
                gaps.append(found[1])
            members = members if side else members[::-1]
        joined = [pieces[k] for k in members]
        chains.append(Chain(joined, _end_to_end(joined), max(gaps)))
    return chains


def _end_to_end(pieces: list[Array]) -> Array:
    points = np.vstack([pieces[0][:1], *(piece[1:] for piece in pieces)])
    return points[np.r_[True, points[1:, 0] > np.maximum.accumulate(points[:-1, 0])]]


def facets(pieces: list[Array]) -> list[bool]:
    """Which straights stand for a curve: those in a run of slight turns, but for a long one."""
    angles = [math.atan2(*(p[1] - p[0])[::-1]) if len(p) == 2 else math.nan for p in pieces]
    breaks = [k + 1 for k, (a, b) in enumerate(pairwise(angles)) if not abs(a - b) < _FACET_TURN]
    runs = np.diff([0, *breaks, len(pieces)])
    lengths = np.array([0, *(piece[-1, 0] - piece[0, 0] for piece in pieces), 0])
    long = lengths[1:-1] > _LONGEST_FACET * np.maximum(lengths[:-2], lengths[2:])
    return (np.repeat(runs >= _FEWEST_FACETS, runs) & ~long).tolist()


def sampled(chain: Chain) -> Array:
    """With several points along each true straight, so that no fit can bend it."""
    return _end_to_end(
        [
            np.linspace(piece[0], piece[1], _CHORDS_ON_A_STRAIGHT + 1)
            if len(piece) == 2 and not facet
            else piece
            for piece, facet in zip(chain.pieces, facets(chain.pieces), strict=True)
        ]
    )

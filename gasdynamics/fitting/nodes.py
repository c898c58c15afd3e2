"""A fitted chain, or a polyline, as the nodes of a `Wall`."""

from itertools import pairwise

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.fitting.chain import Chain, Contact
from gasdynamics.fitting.points import Points
from gasdynamics.fitting.runs import Kind
from gasdynamics.fitting.shapes import Arc, Shape, Spline
from gasdynamics.fitting.swings import without_swings
from gasdynamics.wall import Geometry, Wall

_ARC_STEP = np.radians(0.5)
_APART = 1e-7  # nodes any closer would lose the slope between them to round-off


def wall_along(points: Points, chain: Chain) -> Wall:
    parts = []
    for (shape, *_), (start, end) in zip(chain.pieces, pairwise(chain.joints), strict=True):
        x = _stations(shape, start.x, end.x)
        part = np.vstack([x, shape.at(x).values[:2]])
        held = start.contact >= Contact.TANGENT or start.level, end.contact >= Contact.TANGENT
        parts.append(without_swings(points, part, held) if isinstance(shape, Spline) else part)
    x, r, slope = np.hstack([*(part[:, :-1] for part in parts), parts[-1][:, -1:]])
    leaving = np.arctan(slope)
    arriving = np.arctan(np.concatenate([slope[:1], *(part[2, 1:] for part in parts)]))
    for index, joint in enumerate(chain.joints[:-1]):
        node = x.searchsorted(joint.x)
        before = chain.pieces[max(index - 1, 0)].shape.kind
        if joint.level:
            arriving[node] = 0.0
        if before == Kind.CYLINDER and index:
            r[node] = r[node - 1]
        if joint.contact != Contact.CORNER or abs(leaving[node] - arriving[node]) < _APART:
            # A straight keeps its own direction to the last bit.
            if joint.level or before.straight:
                leaving[node] = arriving[node]
            arriving[node] = leaving[node]
    return _through(points, Wall(x, r, leaving, arriving, Geometry()))


def _stations(shape: Shape, start: float, end: float) -> Array:
    if isinstance(shape, Spline):
        inner = shape.knots[(shape.knots > start + 10 * _APART) & (shape.knots < end - 10 * _APART)]
        return np.r_[start, inner, end]
    if isinstance(shape, Arc):
        first, last = np.arctan(shape.at(np.array([start, end])).values[1])
        sines = np.sin(np.linspace(first, last, int(abs(last - first) / _ARC_STEP) + 2))
        if len(sines) > 2:
            inner = start + (end - start) * (sines[1:-1] - sines[0]) / (sines[-1] - sines[0])
            return np.r_[start, inner, end]
    return np.array([start, end])


def _through(points: Points, wall: Wall) -> Wall:
    """A point that is written more finely than the fit can follow is met by a correction."""
    gap = points.r - wall.radius_at(points.x)
    if (np.abs(gap) <= points.allowed).all():
        return wall
    beyond = np.sign(gap) * np.maximum(np.abs(gap) - 0.9 * points.allowed, 0)
    nearest = np.rint(np.interp(points.x, wall.x, np.arange(len(wall.x)))).astype(int)
    x = np.union1d(wall.x, points.x[np.abs(points.x - wall.x[nearest]) > _APART])
    leaving, arriving, old = wall.angle_at(x), wall.angle_at(x), x.searchsorted(wall.x)
    leaving[old], arriving[old] = wall.angle, wall.arriving_angle
    r = wall.radius_at(x) + np.interp(x, points.x, beyond)
    return Wall(x, r, leaving, arriving, wall.geometry)


def polyline(points: Points) -> Wall:
    """Straight from point to point, past those within their rounding (Douglas and Peucker 1973)."""
    x, r = points.x, points.r
    kept = np.zeros(len(x), bool)
    kept[[0, -1]] = True
    while True:
        excess = np.abs(r - np.interp(x, x[kept], r[kept])) / (points.allowed * 1.05)
        starts, chord = np.flatnonzero(kept), np.cumsum(kept) - 1
        # Of points that tie, as on a flat, the middle ones are no vertices: take the first.
        worst = np.flatnonzero(
            (excess > 1) & (excess >= np.maximum.reduceat(excess, starts)[chord] * (1 - 1e-9))
        )
        if not len(worst):
            break
        kept[worst[np.unique(chord[worst], return_index=True)[1]]] = True
    angle = np.arctan2(np.diff(r[kept]), np.diff(x[kept]))
    return Wall(x[kept], r[kept], np.r_[angle, angle[-1]], np.r_[angle[0], angle], Geometry())


def from_throat(wall: Wall, rounding: float) -> tuple[Wall, float]:
    """The wall with x = 0 at the last of its narrowest places, and where that was."""
    least = wall.r.min()
    index = int(np.flatnonzero(wall.r <= least * (1 + 1e-11))[-1])
    while index < len(wall.x) - 1 and wall.angle[index] == wall.arriving_angle[index + 1] == 0:
        index += 1
    x, r, leaving, arriving = (c.copy() for c in (wall.x, wall.r, wall.angle, wall.arriving_angle))
    low = index if leaving[index] < 0 else index - 1 if arriving[index] > 0 else -1
    if 0 <= low < len(x) - 1:  # the bottom lies beside the node
        start, end = x[low], x[low + 1]
        for _ in range(4):
            probe = np.linspace(start, end, 1001)
            past = min(max(int(np.argmax(wall.angle_at(probe[:-1]) > 0)) or 1000, 1), 1000)
            start, end = probe[past - 1], probe[past]
        index = low + int(end - x[low] > _APART * least)
        if abs(x[index] - end) > _APART * least:
            x, r = np.insert(x, index, end), np.insert(r, index, wall.radius_at(end))
            leaving, arriving = np.insert(leaving, index, 0), np.insert(arriving, index, 0)
        elif leaving[index] == arriving[index]:
            leaving[index] = arriving[index] = 0.0
    # A start this close to the throat is too little to count as a convergent.
    stub = r[0] <= r[index] + rounding and x[index] - x[0] < 0.2 * r[index] and index < len(x) - 1
    if stub:
        arriving[index] = leaving[index]
    keep = slice(index if stub else 0, None)
    return Wall(x[keep] - x[index], r[keep], leaving[keep], arriving[keep], wall.geometry), float(
        x[index]
    )

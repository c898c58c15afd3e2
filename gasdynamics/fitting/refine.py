"""From points to a chain of lines, arcs and curves that keeps within their rounding."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.fitting.chain import Chain, Contact, Joint, Piece, fitted
from gasdynamics.fitting.layout import lay_out
from gasdynamics.fitting.points import Flags, Points
from gasdynamics.fitting.runs import Kind
from gasdynamics.fitting.shapes import Spline

_STIFFENING = 3.0
_RESAMPLINGS, _POINTS_ADDED = 3, 150
_LEAST_CORNER = np.radians(1)


def fit_chain(points: Points, smooth: bool) -> Chain:
    """A long table is recognised from a sample, to which any points that disagree are added."""
    sample = points.sample()
    for _ in range(_RESAMPLINGS):
        chain = _tightened(points, *lay_out(points[sample], smooth))
        missed = np.setdiff1d(np.flatnonzero(_excess(points, chain) > 1), sample)
        if not 0 < len(missed) < len(points) / 4:
            break
        sample = np.union1d(sample, missed[:: len(missed) // _POINTS_ADDED + 1])
    # Whatever still strays is no line or arc after all, and a spline can pass through anything.
    astray = np.array([chain.strays(index) for index in range(len(chain.pieces))])
    if astray.any():
        chain = _released(points, chain, astray)
    return chain if chain.cost < np.inf else _released(points, chain, astray | True)


def _released(points: Points, chain: Chain, which: Flags) -> Chain:
    """With these pieces made splines that have a knot at every point."""
    pieces = [
        _pliant(points, start.x, end.x) if release else piece
        for piece, release, (start, end) in zip(
            chain.pieces, which, pairwise(chain.joints), strict=True
        )
    ]
    joints = [joint.pinned() for joint in chain.joints]
    for index in np.flatnonzero(which[1:] | which[:-1]) + 1:
        joint, after = joints[index], points.x.searchsorted(joints[index].x)
        # A corner that only a sample of the points showed is none.
        unreal = (
            joint.contact == Contact.CORNER
            and points.turns[after - 1 : after + 1].sum() < _LEAST_CORNER
        )
        joints[index] = joint._replace(
            contact=Contact.TANGENT if unreal else joint.contact, level=False
        )
    return _tightened(points, pieces, joints)


def _tightened(points: Points, pieces: list[Piece], joints: list[Joint]) -> Chain:
    """Start too stiff, and give way only around points that are missed (Davies and Kovac 2001).

    A line or an arc cannot give way, so there those points get more weight (Lawson 1961).
    """
    pieces = [_loosened(piece, 1 / _STIFFENING) for piece in pieces]
    chain = fitted(points, pieces, joints)
    if any(piece.shape.kind == Kind.CURVE for piece in pieces):
        for _ in range(3):
            evened = [
                _without_ringing(old, new) for old, new in zip(pieces, chain.pieces, strict=True)
            ]
            chain = fitted(points, evened, chain.joints)
    misses = [np.inf] * 3
    for _ in range(20):
        excess = _excess(points, chain)
        misses.append(excess.max() - 1)
        if not 0 < misses[-1] < 0.7 * misses[-4]:
            break
        pieces = [_giving_way(points, piece, excess) for piece in chain.pieces]
        points = replace(points, sigma=points.sigma / np.where(excess > 0.95, 1.5, 1))
        chain = fitted(points, pieces, chain.joints)
    return chain


def _excess(points: Points, chain: Chain) -> Array:
    """Each point's distance from the wall, over its slack."""
    excess = np.zeros(len(points))
    for own, gaps in chain.gaps:
        excess[own] = np.maximum(excess[own], np.abs(gaps))
    return excess


def _loosened(piece: Piece, factor: Array | float) -> Piece:
    if not isinstance(piece.shape, Spline):
        return piece
    return piece._replace(shape=replace(piece.shape, give=piece.shape.give * factor))


def _without_ringing(first: Piece, latest: Piece) -> Piece:
    """Charge large changes of curvature by their size, not its square (Huber 1964).

    Then a jump in curvature costs no more than a ramp, and the spline does not ripple around it.
    """
    if not (isinstance(first.shape, Spline) and isinstance(latest.shape, Spline)):
        return latest
    spline = replace(latest.shape, give=first.shape.give)
    rate = np.abs(spline.roughness()[0]) / np.sqrt(np.diff(spline.knots)) * spline.give ** (-1 / 6)
    return _loosened(
        Piece(spline), np.maximum(1, rate / (2 * np.median(rate) + 1e-3 * rate.max() + 1e-30))
    )


def _giving_way(points: Points, piece: Piece, excess: Array) -> Piece:
    if not isinstance(piece.shape, Spline):
        return piece
    need = np.where(excess > 1, 4 * excess**2, 1.0)
    for _ in range(4):  # and so, less and less, for the points beside them
        need = np.maximum(need, np.maximum(np.r_[need[1:], 1], np.r_[1, need[:-1]]) ** 0.85)
    knots = piece.shape.knots
    firsts = np.minimum(points.x.searchsorted(knots), len(points) - 1)
    return _loosened(piece, np.maximum.reduceat(need, firsts)[:-1])


def _pliant(points: Points, start: float, end: float) -> Piece:
    own = points.within(start, end)
    margin = 0.01 * (end - start) / (own.stop - own.start + 1)
    x = np.r_[start, points.x[points.within(start + margin, end - margin)], end]
    x = np.linspace(start, end, 3) if len(x) == 2 else x
    return Piece(Spline.over(x, np.interp(x, points.x, points.r), points.x[points.narrowest], 1.0))

"""A run of points fitted alone, before it is joined to its neighbours."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gasdynamics.fitting.chain import Chain, Joint, Piece, end_at, fitted
from gasdynamics.fitting.points import Points
from gasdynamics.fitting.runs import Kind, Run
from gasdynamics.fitting.shapes import Arc, Line, Shape, Spline, fit_circle, radius_and_angle

_FEW = 3  # points, all of which a piece must then hold
_ROUGHNESS = 5.0  # about the number of parameters that a bell needs


class Anchor(NamedTuple):
    run: Run
    piece: Piece
    cost: float

    def angle_at(self, x: float) -> float:
        return radius_and_angle(self.piece.shape, x)[1]


def anchored(points: Points, run: Run) -> Anchor:
    x = points.x[run.first : run.last + 1]
    ends = [end_at(x[0]), end_at(x[-1])]
    piece = Piece(_rough_shape(points, run))
    if len(x) <= _FEW and run.kind != Kind.CURVE:
        piece = piece._replace(holds=(x[0], x[-1]))
    if run.angle is not None:
        piece = piece._replace(aim=(np.sin(run.angle), run.error / 2))
    if run.kind != Kind.CURVE and (len(x) == 2 or run.angle is not None):
        return Anchor(run, piece, 0.0)
    if isinstance(piece.shape, Spline):
        chain = _with_its_own_give(points, piece.shape, ends, 1e-4 + 1 / len(x) ** 3)
    else:
        chain = fitted(points, [piece], ends)
    return Anchor(run, chain.pieces[0], chain.cost)


def _rough_shape(points: Points, run: Run) -> Shape:
    x, r = points.x[run.first : run.last + 1], points.r[run.first : run.last + 1]
    chord = np.arctan2(r[-1] - r[0], x[-1] - x[0])
    if run.kind.straight:
        return Line(np.array([r[0], np.tan(chord)][: run.kind]), x[0])
    if run.kind == Kind.CURVE:
        wider = slice(max(run.first - 3, 0), run.last + 4)  # its joints may lie beyond its points
        return Spline.over(points.x[wider], points.r[wider], points.x[points.narrowest], 1.0)
    angle = run.angle
    if angle is None:
        centre_x, centre_r, radius = fit_circle(x, r)
        angle = np.arcsin(np.clip((x[0] - centre_x) / radius * np.sign(centre_r - r[0]), -1, 1))
    return Arc.turning(x[0], x[-1], r[0], angle, 2 * chord - angle)


def _with_its_own_give(points: Points, spline: Spline, ends: list[Joint], least: float) -> Chain:
    """From the stiff side, the spline is made as pliant as its own points show it to be."""
    expected, give = 1.5 * points.share[points.within(ends[0].x, ends[1].x)].sum(), least
    for _ in range(6):
        chain = fitted(points, [Piece(replace(spline, give=spline.give * give))], ends)
        found = chain.pieces[0].shape
        assert isinstance(found, Spline)
        roughness = float(np.sum(found.roughness()[0] ** 2))
        need = max(roughness, chain.cost - expected) / _ROUGHNESS
        if need < 1.5:
            break
        give *= min(need, 100)
    return chain

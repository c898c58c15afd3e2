"""The stretch between two recognised pieces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gasdynamics.fitting.anchors import Anchor
from gasdynamics.fitting.points import FLOATING_POINT, Points
from gasdynamics.fitting.runs import Kind


@dataclass(frozen=True)
class Gap:
    """From the last point of `before` to the first of `after`. Either is None at the table's end.

    `smooth` forbids corners. `skipping` says that other pieces were recognised in between.
    """

    points: Points
    before: Anchor | None
    after: Anchor | None
    smooth: bool
    skipping: bool = False

    @property
    def first(self) -> int:
        return self.before.run.last if self.before else 0

    @property
    def last(self) -> int:
        return self.after.run.first if self.after else len(self.points) - 1

    @property
    def chords(self) -> int:
        return self.last - self.first

    @property
    def sides(self) -> list[Anchor]:
        return [side for side in (self.before, self.after) if side]

    @property
    def beside_curve(self) -> bool:
        return any(side.run.kind == Kind.CURVE for side in self.sides)

    @property
    def trust(self) -> float:
        """A curve of few points says little about how it bends beyond them."""
        curves = [side.run for side in self.sides if side.run.kind == Kind.CURVE]
        return 0.3 if any(run.last - run.first < 15 for run in curves) else 1.0

    @property
    def level(self) -> bool:
        radii = self.points.r[self.first : self.last + 1]
        return self.chords > 0 and bool(np.ptp(radii) <= FLOATING_POINT)

    @cached_property
    def at_throat(self) -> bool:
        points, own = self.points, slice(self.first, self.last + 1)
        near = self.first - 1 <= points.narrowest <= self.last + 1
        return near or bool((points.r[own] - 4 * points.slack[own]).min() <= points.r.min())

    @cached_property
    def wide(self) -> bool:
        """Whether it is one chord, too long to be a mere step from one line or arc to the next."""
        if self.chords != 1 or self.beside_curve:
            return False
        steps = [
            self.points.lengths[side.run.first : side.run.last].max()
            for side in self.sides
            if side.run.last - side.run.first > 1
        ]
        return (
            len(steps) < 2
            or self.skipping
            or bool(self.points.lengths[self.first] > 2 * max(steps))
        )

    @property
    def spacing_jumps(self) -> bool:
        """Whether a line's or an arc's points are much closer together than the gap is long."""
        lengths = self.points.lengths
        return any(
            3 * lengths[side.run.first : side.run.last].max() < lengths[self.first]
            for side in self.sides
            if side.run.kind != Kind.CURVE
        )

    @property
    def curvature_jumps(self) -> bool:
        """Whether it changes far more across the gap than over two steps to either side."""
        assert self.before and self.after
        x = self.points.x
        left = self.before.piece.shape.at(x[[self.first - 2, self.first]]).values[2]
        right = self.after.piece.shape.at(x[[self.last, self.last + 2]]).values[2]
        return bool(abs(right[0] - left[1]) > 3 * (np.ptp(left) + np.ptp(right)))

    @property
    def level_at_a_point(self) -> bool:
        """Whether the two share a point, at which each is level as near as it can tell."""
        x, chords = self.points.x[self.first], self.points.chords[self.first - 1 : self.first + 1]
        tilt = max(abs(side.angle_at(x)) for side in self.sides)
        return not self.chords and bool(tilt < 0.02 * np.abs(chords).min())

    @cached_property
    def starts_round(self) -> bool:
        """Whether the table starts at the throat, much less steeply than it goes on."""
        points = self.points
        run, rise = points.x - points.x[0], points.r - points.r[0]
        near = int(np.argmax(rise > 8 * points.slack))
        far = int(np.argmax(rise > 1.5 * rise[near]))
        if self.before or not 0 < near < far or rise.min() < -2 * points.slack[0]:
            return False
        return bool(rise[near] / run[near] < 0.92 * rise[far] / run[far])

    def reach(self, side: Anchor) -> float:
        """The x to which a joint may move into a neighbour."""
        steps = 0.45 * (side.run.last - side.run.first)
        steps = min(steps, 6) if side.run.kind == Kind.CURVE else steps
        index = self.first - steps if side is self.before else self.last + steps
        return float(np.interp(index, np.arange(len(self.points)), self.points.x))

    def too_far(self, corner: float) -> bool:
        """Whether a neighbour would have to go further to get there than its points vouch for."""
        x = self.points.x
        for side in self.sides:
            kind, first, last, *_ = side.run
            beyond = corner - x[last] if side is self.before else x[first] - corner
            share = 0.02 if last - first == 1 else 0.5 if kind == Kind.CURVE else 1.0
            steps = np.inf if kind.straight else 3 * np.diff(x[first : last + 1]).max()
            if beyond > min(share * (x[last] - x[first]), steps):
                return True
        return False

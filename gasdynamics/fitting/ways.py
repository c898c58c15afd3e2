r"""The ways in which one piece can lead to the next, and how unusual each is.

    tangent      corner      fillet        throat of two arcs
    ---..        ---.        ---..         \           /
         `-._        \            `.        `-._ | _.-'

Prices are in units of chi squared: a dearer way must fit better by the difference.
"""

from collections.abc import Iterator
from typing import NamedTuple

from gasdynamics.fitting.chain import Contact
from gasdynamics.fitting.gaps import Gap
from gasdynamics.fitting.runs import Kind, Run


class Meeting(NamedTuple):
    contact: Contact
    level: bool = False


END, LEVEL_START = Meeting(Contact.END), Meeting(Contact.END, True)
CORNER, LEVEL_CORNER = Meeting(Contact.CORNER), Meeting(Contact.CORNER, True)
TANGENT, LEVEL = Meeting(Contact.TANGENT), Meeting(Contact.TANGENT, True)
SMOOTH = Meeting(Contact.SMOOTH)

PRICES: dict[Meeting | Kind, int] = {
    END: 0,
    SMOOTH: -6,
    LEVEL_START: -6,
    LEVEL: -2,
    TANGENT: 2,
    LEVEL_CORNER: 7,
    CORNER: 15,
    Kind.CYLINDER: 3,
    Kind.LINE: 8,
    Kind.ARC: 12,
    Kind.CURVE: 10,
}
_AT_POINTS = -6  # people give the joints among their points
_UNSEEN_PAIR = 12  # an arc and a line, which between them can pass for almost anything
_ARC, _TWO_ARCS = (Kind.ARC,), (Kind.ARC, Kind.ARC)


class Way(NamedTuple):
    """Pieces to put in a gap, and the joints around them. `at_points` puts those at its ends."""

    meetings: tuple[Meeting, ...]
    kinds: tuple[Kind, ...] = ()
    at_points: bool = False

    @property
    def price(self) -> float:
        extra = _AT_POINTS * self.at_points + _UNSEEN_PAIR * (len(set(self.kinds)) > 1)
        joints = sum(PRICES[meeting] for meeting in self.meetings)
        return joints + sum(PRICES[kind] for kind in self.kinds) + extra


def piece_price(run: Run) -> float:
    if run.angle is not None:
        return 0.0  # the match of tangents that it was known by has paid for it
    # A curve has a parameter for each of its first few points.
    return PRICES[run.kind] * (min(run.last - run.first + 1, 5) if run.kind == Kind.CURVE else 1)


def ways(gap: Gap) -> list[Way]:
    """Cheapest first."""
    found = []
    if gap.before and gap.after:
        found = list(_between(gap, gap.before.run.kind, gap.after.run.kind))
        found += _at_throat(gap, gap.before.run.kind, gap.after.run.kind) if gap.at_throat else []
    elif gap.after and gap.starts_round:
        found = [] if gap.after.run.kind.straight else [Way((LEVEL_START,))]
        found += _with_an_arc(gap, LEVEL_START, TANGENT)
    if gap.smooth:
        found = [way for way in found if not {CORNER, LEVEL_CORNER} & set(way.meetings)]
    return sorted(found, key=lambda way: way.price)


def _between(gap: Gap, before: Kind, after: Kind) -> Iterator[Way]:
    if before == after == Kind.CURVE and not gap.curvature_jumps:
        yield Way((SMOOTH,))
    if not (before.straight and after.straight):
        yield from _directly(gap, TANGENT)
    if not (gap.wide or (gap.level and gap.at_throat and before == after == Kind.LINE)):
        yield from _directly(gap, CORNER)
    line = (Kind.CYLINDER if gap.level else Kind.LINE,)
    if gap.level or gap.wide or gap.chords > 1:
        for left in (CORNER,) if before.straight else (TANGENT, CORNER):
            for right in (CORNER,) if after.straight else (TANGENT, CORNER):
                yield Way((left, right), line, CORNER in (left, right))
    elif gap.chords and before == after == Kind.ARC:
        yield Way((TANGENT, TANGENT), line)
    if gap.chords > 1 and not (gap.skipping and gap.level):
        yield Way((TANGENT, TANGENT), _ARC)
    if gap.chords > 2 and after == Kind.ARC:
        yield Way((TANGENT,) * 3, (Kind.ARC, Kind.LINE))
    if gap.chords > 2 and before == Kind.ARC:
        yield Way((TANGENT,) * 3, (Kind.LINE, Kind.ARC))


def _at_throat(gap: Gap, before: Kind, after: Kind) -> Iterator[Way]:
    if not (before.straight or after.straight):
        yield from _directly(gap, LEVEL)
    if before == after == Kind.CURVE and gap.level_at_a_point:
        yield Way((LEVEL,), at_points=True)
    if not before.straight:
        yield from _directly(gap, LEVEL_CORNER)
        yield from _with_an_arc(gap, LEVEL, TANGENT)
    if before == Kind.CYLINDER and gap.chords == 1 and gap.skipping:
        yield Way((TANGENT, TANGENT), _ARC, True)
    if not after.straight:
        yield from _with_an_arc(gap, TANGENT, LEVEL)
    if gap.chords > 1:
        yield Way((TANGENT, LEVEL_CORNER), _ARC)
    if gap.chords > 2:
        yield Way((TANGENT, LEVEL, TANGENT), _TWO_ARCS)


def _directly(gap: Gap, meeting: Meeting) -> Iterator[Way]:
    yield Way((meeting,))
    if (
        gap.chords == 1
        and gap.beside_curve
        and (meeting.contact == Contact.CORNER or gap.spacing_jumps)
    ):
        yield Way((meeting,), at_points=True)


def _with_an_arc(gap: Gap, first: Meeting, last: Meeting) -> Iterator[Way]:
    """One that is level at one end, which fixes it even if no point lies on it."""
    if gap.chords > 1 or (gap.chords and not gap.skipping):
        yield Way((first, last), _ARC)
    elif gap.chords:
        yield Way((first, last), _ARC, True)

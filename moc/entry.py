"""The flow that enters the divergent: the C- from the wall at x = 0, by each throat model."""

from typing import NamedTuple

import numpy as np

from gasdynamics import Isentrope
from gasdynamics.arrays import Array
from moc.inlet import Inlet, level_wall
from moc.lines import mass_across, pressure_force, thrust_across
from moc.march import OutOfRangeError, march
from moc.medium import Medium, tabulate
from moc.points import SHOCKED, R, X
from moc.potential_start import potential_line
from moc.series_start import series_line, uniform_line
from moc.throat import Throat

_POINTS = 100


class ThroatShockError(OutOfRangeError):
    """The characteristics do not get through the throat."""


class Entry(NamedTuple):
    """`thrust` is the vacuum thrust across the line, over p0 At."""

    line: Array
    discharge_coefficient: float
    thrust: float

    @classmethod
    def across(cls, medium: Medium, line: Array) -> "Entry":
        return cls(line, float(mass_across(medium, line)[-1]), thrust_across(medium, line))


def enter(inlet: Inlet, throat: Throat, flat: float, refinement: float, *, evened: bool) -> Entry:
    """By the throat's model, and then along `flat` throat radii of cylinder.

    If `evened`, the model gives only the mass flow, and a uniform stream carries it.
    """
    isentrope = inlet.isentrope
    medium = tabulate(isentrope, inlet.convergent.geometry)
    series = (
        None if throat.model == "potential" else series_entry(isentrope, medium, throat, refinement)
    )
    if series and throat.model == "sonic-line":
        return series
    if evened:
        discharge = (series or inlet).discharge_coefficient
        assert discharge, "a throat with no choked flow is given a sonic line"
        return _evened_entry(isentrope, medium, discharge, refinement)
    try:
        entry = series or _potential_entry(inlet, medium, refinement)
        return _along_flat(entry, inlet, medium, flat, refinement) if flat else entry
    except OutOfRangeError as error:
        raise ThroatShockError(str(error)) from None


def series_entry(isentrope: Isentrope, medium: Medium, throat: Throat, refinement: float) -> Entry:
    if throat.model == "sonic-line":
        return Entry.across(medium, uniform_line(medium, 0.0, _count(refinement)))
    return Entry.across(medium, series_line(isentrope, medium, throat, _count(refinement)))


def _potential_entry(inlet: Inlet, medium: Medium, refinement: float) -> Entry:
    if (flow := inlet.flow) is None:
        raise OutOfRangeError("the flow chokes ahead of the throat")
    first = Entry.across(medium, potential_line(medium, flow, inlet.convergent, _count(refinement)))
    lines = [first.line, *march(medium, inlet.convergent, first.line, refinement, end_angle=0.0)]
    push = pressure_force(medium, np.array([line[0] for line in lines]))
    return first._replace(line=_whole(lines[-1]), thrust=first.thrust + push)


def _along_flat(
    entry: Entry, inlet: Inlet, medium: Medium, flat: float, refinement: float
) -> Entry:
    """At the end of a cylindrical throat, which changes neither mass flow nor thrust."""
    first = entry.line.copy()
    first[:, X] -= flat
    wall = level_wall(-flat, 0, inlet.convergent)
    *_, line = march(medium, wall, first, refinement, longest_step=flat / 4)
    return entry._replace(line=_whole(line))


def _whole(line: Array) -> Array:
    if line[-1, R] > 0 or line[:, SHOCKED].any():
        raise OutOfRangeError("a shock forms in the throat")
    return line


def _evened_entry(
    isentrope: Isentrope, medium: Medium, discharge: float, refinement: float
) -> Entry:
    state = isentrope.at_area_ratio(1 / min(discharge, 1), supersonic=True)
    return Entry.across(
        medium, uniform_line(medium, float(isentrope.turn(state)), _count(refinement))
    )


def _count(refinement: float) -> int:
    return round(_POINTS * refinement) + 1

"""The flow that a net describes, in SI units: profiles, a field, and lines to draw."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gasdynamics import Chamber, Profile
from gasdynamics.arrays import Array
from gasdynamics.gas import true_temperature
from moc.lines import states_along
from moc.net import Net
from moc.points import ANGLE, LABEL, MACH_ANGLE, SHOCKED, R, X

_STATIONS, _HEIGHTS = 240, 81
_DRAWN_LINES = 45


@dataclass(frozen=True)
class Shock:
    """Where characteristics first cross, and where that shock's influence begins, in metres.

    `wall_x` is where it first reaches the wall, and `exit_r` is how far out it reaches on the exit
    plane. Each is None if it does not.
    """

    x: float
    r: float
    wall_x: float | None
    exit_r: float | None


@dataclass(frozen=True, eq=False)
class Field:
    """Mach number and flow angle, indexed [station, axis to wall]; NaN ahead of the net."""

    x: Array
    r: Array
    mach: Array
    angle: Array


@dataclass(frozen=True, eq=False)
class Flow:
    """`minus_lines` and `plus_lines` are a sample of the net: (x, r) rows, with NaN between lines.

    A designed wall also has `bd`, the C- that ends its kernel, and `de`, the C+ to its lip.
    """

    wall: Profile
    axis: Profile
    exit_plane: Profile
    field: Field
    minus_lines: Array
    plus_lines: Array
    bd: Profile | None
    de: Profile | None
    shock: Shock | None


def _profile(net: Net, chamber: Chamber, throat_radius: float, points: Array) -> Profile:
    _, density, pressure = states_along(net.expansion.medium, np.ascontiguousarray(points))
    return Profile(
        points[:, X] * throat_radius,
        points[:, R] * throat_radius,
        1 / np.sin(points[:, MACH_ANGLE]),
        pressure * chamber.pressure,
        true_temperature(net.expansion.isentrope.gas, pressure / density * chamber.temperature),
        points[:, ANGLE],
    )


def wall_profile(net: Net, chamber: Chamber, throat_radius: float) -> Profile:
    """At a corner, with the state after it."""
    return _profile(net, chamber, throat_radius, net.wall[np.r_[np.diff(net.wall[:, X]) > 0, True]])


def describe_flow(net: Net, chamber: Chamber, throat_radius: float) -> Flow:
    profile = partial(_profile, net, chamber, throat_radius)
    stations = net.length * np.linspace(0, 1, _STATIONS) ** 1.5
    sections = net.sections(stations)
    exit_plane = sections[-1]
    axis = net.axis[net.axis[:, X] < net.length]
    if exit_plane[0, R] == 0:
        axis = np.r_[axis, exit_plane[:1]]
    minus_lines, plus_lines = _drawn_lines(net)
    return Flow(
        wall=wall_profile(net, chamber, throat_radius),
        axis=profile(axis),
        exit_plane=profile(exit_plane),
        field=_field(stations, sections, throat_radius),
        minus_lines=minus_lines * throat_radius,
        plus_lines=plus_lines * throat_radius,
        bd=None if net.boundary is None else profile(net.boundary),
        de=None if net.surface is None else profile(net.surface),
        shock=_shock(net, exit_plane, throat_radius),
    )


def _field(stations: Array, sections: list[Array], throat_radius: float) -> Field:
    inner, outer = (np.array([section[end, R] for section in sections]) for end in (0, -1))
    r = np.outer(outer, np.linspace(0, 1, _HEIGHTS))
    # The sections are laid end to end, so that one call interpolates in them all.
    points, shifts = np.concatenate(sections), 2 * np.r_[0, np.cumsum(outer[:-1])]
    known = points[:, R] + np.repeat(shifts, [len(section) for section in sections])
    wanted = np.where(r < inner[:, None], np.nan, r + shifts[:, None])
    mach_angle, angle = (np.interp(wanted, known, points[:, c]) for c in (MACH_ANGLE, ANGLE))
    x = np.broadcast_to(stations[:, None], r.shape)
    return Field(x * throat_radius, r * throat_radius, 1 / np.sin(mach_angle), angle)


def _shock(net: Net, exit_plane: Array, scale: float) -> Shock | None:
    if net.shock is None:
        return None

    def reached(points: Array, column: int) -> list[float]:
        return (points[points[:, SHOCKED] > 0, column] * scale).tolist()

    return Shock(
        x=float(net.shock[X] * scale),
        r=float(net.shock[R] * scale),
        wall_x=min(reached(net.wall, X), default=None),
        exit_r=max(reached(exit_plane, R), default=None),
    )


def _drawn_lines(net: Net) -> tuple[Array, Array]:
    gap = np.full((1, 2), np.nan)

    def joined(lines: list[Array]) -> Array:
        inside = [line[line[:, X] <= net.length, : R + 1] for line in lines]
        return np.concatenate([gap, *(part for p in inside for part in (p[:-1:3], p[-1:], gap))])

    points = net.points
    labels = np.ascontiguousarray(points[:, LABEL])
    born = np.concatenate([net.lines[0], net.axis])  # where each C+ starts
    known = np.unique(born[np.isfinite(born[:, LABEL]) & (born[:, X] < net.length), LABEL])
    chosen = known[:: max(1, len(known) // _DRAWN_LINES)]
    minus = net.lines[:: max(1, len(net.lines) // _DRAWN_LINES)]
    drawn = np.flatnonzero(chosen.take(chosen.searchsorted(labels), mode="clip") == labels)
    drawn = drawn[np.argsort(labels[drawn], kind="stable")]
    return joined(minus), joined(np.split(points[drawn], labels[drawn].searchsorted(chosen[1:])))

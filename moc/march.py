"""C- lines from a given wall, one after another. Lengths are in throat radii."""

from collections.abc import Iterator

import numpy as np

from gasdynamics import Wall
from gasdynamics.arrays import Array
from moc.lines import line_from_wall
from moc.medium import Medium
from moc.points import ANGLE, MACH_ANGLE, TURN, R, X

ANGLE_STEP = np.radians(0.2)

_STEP = 0.012  # along the wall, over its radius and the cotangent of the Mach angle
_MOST_LINES = 20_000
_NEAR_VACUUM = 0.9  # of the greatest turn


class OutOfRangeError(Exception):
    """The method gives no wall for these targets. The message says why."""


class SubsonicError(OutOfRangeError):
    """A compression has brought the flow along the wall down to the speed of sound."""


def march(
    medium: Medium,
    wall: Wall,
    first: Array,
    refinement: float,
    *,
    longest_step: float = np.inf,
    x_limit: float = np.inf,
    end_angle: float | None = None,
) -> Iterator[Array]:
    """The lines after `first` to the wall's end, and round a corner there to `end_angle`."""
    path = wall_path(wall, first[0, X], first[0, ANGLE], end_angle)
    # Each step stops at whichever comes first: a set turn, a set distance, or the end of a fan.
    turned = np.r_[0, np.cumsum(np.abs(np.diff(path[:, 2])))]
    index, arrival = np.arange(len(path)), len(path) - 2
    place, end = 0.0, arrival + (turned[-1] > turned[-2] + 1e-9)
    line = first
    for _ in range(_MOST_LINES):
        if place >= end:
            return
        last = line[0]
        reach = _STEP * last[R] * max(1, 0.5 / np.tan(last[MACH_ANGLE]))
        reach = min(reach, longest_step) / refinement
        turn = min(ANGLE_STEP / refinement, 1e-7 + 0.25 * last[TURN] / refinement)
        by_distance = np.interp(last[X] + reach, path[:, 0], index)
        by_turn = np.interp(np.interp(place, index, turned) + turn, turned, index)
        row = int(place)
        in_a_fan = row % 2 == 0 and turned[row + 1] - np.interp(place, index, turned) > 1e-4
        place = float(min(by_distance, by_turn, row + 1 if in_a_fan else np.inf))
        x, angle = place_on(wall, path, place)
        if wall.length - x < 0.2 * (x - last[X]):
            place, x, angle = arrival, wall.length, path[arrival, 2]
        line = next_line(medium, line, wall, x, angle, x_limit)
        yield line
    raise OutOfRangeError("the wall is too long or too wavy for the net")


def wall_path(wall: Wall, start: float, angle: float, end_angle: float | None = None) -> Array:
    """Rows of x, r and angle from x = `start` and `angle` on, with two rows at each x."""
    nodes = np.r_[start, wall.x[wall.x > start + 1e-9]]
    x = np.interp(np.arange(0, len(nodes) - 0.99, 1 / 8), np.arange(len(nodes)), nodes)
    arriving, leaving = wall.angle_at(np.nextafter(x, -np.inf)), wall.angle_at(x)
    arriving[0] = angle
    leaving[-1] = arriving[-1] if end_angle is None else end_angle
    return np.c_[np.repeat(x, 2), np.repeat(wall.radius_at(x), 2), np.c_[arriving, leaving].ravel()]


def place_on(wall: Wall, path: Array, place: float) -> tuple[float, float]:
    """x and the angle at a fractional row of the wall's path."""
    row = min(int(place), len(path) - 2)
    x, _, angle = path[row] + (place - row) * (path[row + 1] - path[row])
    in_a_fan = path[row, 0] == path[row + 1, 0] or place == row
    return float(x), float(angle if in_a_fan else wall.angle_at(x))


def next_line(
    medium: Medium, previous: Array, wall: Wall, x: float, angle: float, x_limit: float
) -> Array:
    line = line_from_wall(medium, previous, x, float(wall.radius_at(x)), float(angle), x_limit)
    if line is None or (len(line) < 2 and x < x_limit):
        where = f"at {x:.3g} throat radii from the throat the flow along the wall"
        if previous[0, TURN] + max(0, angle - previous[0, ANGLE]) > _NEAR_VACUUM * medium.max_turn:
            raise OutOfRangeError(f"{where} has expanded to vacuum")
        raise SubsonicError(f"{where} is no longer supersonic")
    return line

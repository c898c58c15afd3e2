r"""The wall that turns the kernel's flow into a prescribed flow along the C+ from D to the lip.

            ___----------E      Between the C- BD and the C+ DE the flow is fixed by
     _--''''  \     \   /       the data on the two (a Goursat problem). A C- is traced
   B'   \      \     \ /        back from each point P of DE, and the wall lies where
__/ \    \      \     P         it has crossed as much mass as passes between P and E
     \    \      \   /          (Rao 1958; Zucrow and Hoffman 1977).
      `-._ `-._   \ /
          `--------D
"""

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import kernel
from moc.expansion import Expansion, OutOfRangeError
from moc.lines import continue_line, mass_per_length, points_at, pressure_force, thrust_across
from moc.medium import Medium
from moc.net import Net
from moc.points import ANGLE, COLUMNS, R, X, between, distance, interior_point, read, write

_FEWEST_POINTS = 20  # on BD


@kernel
def _trace_back(medium: Medium, foot: Array, previous: Array, mass: float) -> tuple[Array, Array]:
    """The C- upstream from the point `foot[0]`, and the wall point where it has crossed `mass`.

    The line runs a little past the wall, so that the next one has C+ lines to cross there.
    """
    line = np.empty((len(previous), COLUMNS))
    crossed, rate = np.empty(len(previous)), np.empty(len(previous))
    write(line, 0, read(foot, 0))
    crossed[0], rate[0] = 0.0, mass_per_length(medium, read(foot, 0))
    count = 1
    while count < len(previous) and (count < 3 or crossed[count - 3] < mass):
        plus, opposite = read(previous, count), read(previous, count - 1)
        point = interior_point(medium, read(line, count - 1), plus, opposite, 0.0)[0]
        if np.isnan(point.mach_angle):
            break
        write(line, count, point)
        rate[count] = mass_per_length(medium, point)
        length = distance(read(line, count - 1), point)
        crossed[count] = crossed[count - 1] + 0.5 * (rate[count - 1] + rate[count]) * length
        count += 1
    wall = np.empty((1, COLUMNS))
    wall[0, X] = np.nan
    if count > 1:
        index = 0
        while index < count - 2 and crossed[index + 1] < mass:
            index += 1
        # The rate is linear along the segment, so the mass is quadratic in the fraction.
        low, high = rate[index], rate[index + 1]
        share = (mass - crossed[index]) / (crossed[index + 1] - crossed[index])
        root = np.sqrt(low**2 + share * (high**2 - low**2))
        write(wall, 0, between(medium, line[:count], index, share * (low + high) / (low + root)))
    return line[:count], wall


def turn_flow(
    expansion: Expansion, kernel_lines: list[Array], position: float, surface: Array, mass: Array
) -> Net:
    """The net of a designed nozzle.

    D is at the fractional index `position` on the last kernel line. `surface` holds the points of
    DE, and `mass` the flow that crosses it from D to each.
    """
    medium, last = expansion.medium, kernel_lines[-1]
    spacing = 1 / np.ceil(expansion.count(_FEWEST_POINTS) / position)
    boundary = points_at(
        medium, last, np.r_[np.arange(0, position - spacing / 5, spacing), position]
    )
    length = surface[-1, X]
    upper, lower = boundary[::-1].copy(), last[int(position + 1.2) :]
    lines = list(kernel_lines)
    for index in range(1, len(surface)):
        foot = surface[index : index + 1]
        if index == len(surface) - 1:
            inside = foot
        else:
            upper, wall = _trace_back(medium, foot, upper, mass[-1] - mass[index])
            if not wall[0, X] > lines[-1][0, X]:
                raise OutOfRangeError("the characteristics fold over before they reach a wall")
            inside = np.concatenate([wall, upper.compress(upper[:, X] > wall[0, X], 0)[::-1]])
        lower = continue_line(medium, foot, lower, length)[1:]
        lines.append(np.concatenate([inside, lower]))
    wall = np.array([line[0] for line in lines])
    if not (np.diff(wall[len(kernel_lines) - 1 :, R]) > -1e-9).all() or wall[:, ANGLE].max() > 1.2:
        raise OutOfRangeError("the wall would turn back on itself")
    arc_thrust = expansion.throat_thrust + pressure_force(medium, wall[: len(kernel_lines)])
    surface_thrust = thrust_across(medium, surface[::-1].copy()) - thrust_across(medium, boundary)
    return Net(expansion, lines, len(kernel_lines), boundary, surface, arc_thrust + surface_thrust)

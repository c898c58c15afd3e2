"""Walls of known geometry, and tables of them as people sample and round them."""

from typing import NamedTuple

import numpy as np

from gasdynamics import Geometry, Wall

SAMPLINGS = ("even", "jittered", "graded", "by piece", "by ends")
# The length of the unit in metres, and how each number is written.
FORMATS = {
    "mm, 2 decimals": (1e-3, "{:.2f}"),
    "mm, 3 decimals": (1e-3, "{:.3f}"),
    "in, 4 decimals": (0.0254, "{:.4f}"),
    "m, 6 decimals": (1.0, "{:.6f}"),
    "mm, 5 figures": (1e-3, "{:.4e}"),
    "in, 6 figures": (0.0254, "{:.5e}"),
    "m, 12 figures": (1.0, "{:.11e}"),
}


class Drawing(NamedTuple):
    """`joints` holds the x at which each piece starts, and the lip."""

    wall: Wall
    kinds: list[str]
    joints: np.ndarray


class Pen:
    """Draws piece after piece, in throat radii and degrees."""

    def __init__(self, r, angle=0.0):
        self.at, self.angle, self.parts, self.kinds = complex(0, r), np.radians(angle), [], []

    def corner(self, angle):
        self.angle = np.radians(angle)
        return self

    def line(self, run):
        along = run * (1 + 1j * np.tan(self.angle)) * np.array([0, 1])
        return self._add("line" if self.angle else "cylinder", along, np.full(2, self.angle))

    def line_to(self, r):
        return self.line((r - self.at.imag) / np.tan(self.angle))

    def arc(self, radius, angle):
        """With no radius, a corner."""
        if not radius:
            return self.corner(angle)
        angles = np.linspace(self.angle, np.radians(angle), 200)
        heading = -1j * np.exp(1j * angles) * np.sign(angles[-1] - angles[0])
        return self._add("arc", radius * (heading - heading[0]), angles)

    def bell(self, r, angle, share=0.5):
        """Rao's parabola, which makes `share` of its rise along its first tangent."""
        rise, t = r - self.at.imag, np.linspace(0, 1, 400) ** 1.5
        first = share * rise * (1 / np.tan(self.angle) + 1j)
        second = (1 - share) * rise * (1 / np.tan(np.radians(angle)) + 1j)
        along = 2 * t * (1 - t) * first + t**2 * (first + second)
        return self._add("curve", along, np.angle((1 - t) * first + t * second))

    def _add(self, kind, along, angles):
        points = self.at + along
        self.parts.append(Wall.smooth(points.real, points.imag, angles, Geometry()))
        self.kinds.append(kind)
        self.at, self.angle = points[-1], angles[-1]
        return self

    def drawing(self, size=1.0):
        wall = self.parts[0]
        for part in self.parts[1:]:
            wall = wall.followed_by(part)
        joints = np.array([*(part.x[0] for part in self.parts), wall.x[-1]])
        radii = wall.radius_at(joints)
        throat = joints[radii <= radii.min() + 1e-12][-1]
        wall = Wall(wall.x - throat, wall.r, wall.angle, wall.arriving_angle, wall.geometry)
        return Drawing(wall.scaled(size), self.kinds, (joints - throat) * size)


def any_nozzle(rng, sizes=(0.008, 0.1)):
    """A cone or a bell, mostly with a convergent, and now and then with corners or a flat."""
    pick = rng.uniform
    pen = Pen(1.0)
    if pick() < 0.85:
        slope, arc = pick(20, 45), pick(0.7, 2)
        fillet = pick(0.4, 1.5) * (pick() < 0.6)
        drop = 1 - np.cos(np.radians(slope))
        pen = Pen(1 + (arc + fillet) * drop + pick(0.3, 1.2)).line(pick(0.8, 3))
        pen.arc(fillet, -slope).line_to(1 + arc * drop).arc(arc, 0)
        if pick() < 0.12:
            pen.line(pick(0.3, 1))
    arc = pick(0.35, 1.5) * (pick() < 0.88)
    if pick() < 0.45:
        pen.arc(arc, pick(10, 20)).line_to(pick(1.6, 4))
    else:
        pen.arc(arc, pick(20, 32)).bell(pick(2.5, 6), pick(7, 13), pick(0.5, 0.65))
    return pen.drawing(10 ** pick(*np.log10(sizes)))


def stations(drawing, sampling, rng):
    joints, size = drawing.joints, drawing.wall.throat_radius
    count = int(np.ptp(joints) / size / 10 ** rng.uniform(-1.7, -0.9))
    if sampling == "even":
        return np.linspace(joints[0], joints[-1], count)
    if sampling == "jittered":
        along = np.cumsum(np.r_[0, rng.uniform(0.3, 1.7, count)])
        return joints[0] + np.ptp(joints) * along / along[-1]
    if sampling == "graded":
        along = np.cumsum(np.r_[0, rng.uniform(0.7, 1.3, rng.integers(40, 150))])
        first, last = np.arcsinh(joints[[0, -1]] / (0.5 * size))
        return 0.5 * size * np.sinh(first + (last - first) * along / along[-1])
    counts = {"cylinder": (2, 10), "line": (2, 20), "arc": (4, 25), "curve": (12, 80)}
    if sampling == "by ends":
        counts |= {"cylinder": (2, 3), "line": (2, 3), "arc": (2, 10), "curve": (8, 30)}
    pieces = zip(drawing.kinds, joints, joints[1:], strict=False)
    parts = [
        np.linspace(start, end, rng.integers(*counts[kind]))[1:] for kind, start, end in pieces
    ]
    return np.concatenate([joints[:1], *parts])


def written(values, name):
    """The values in metres as they are read back, and the last digit of each."""
    unit, template = FORMATS[name]
    cells = [template.format(value / unit) for value in values]
    powers = np.array([int(cell.partition("e")[2] or 0) for cell in cells])
    digits = 10.0 ** (powers - int(template[3:-2]))
    read = np.array(cells, dtype=float)
    return read * unit, np.where(read == 0, digits.min(), digits) * unit


def table(drawing, sampling, name, rng):
    """The arguments of `fit_wall`, with x from the throat or from the inlet."""
    x = stations(drawing, sampling, rng)
    origin = x[0] * rng.integers(2)
    (r, rounding), (x, x_rounding) = (
        written(drawing.wall.radius_at(x), name),
        written(x - origin, name),
    )
    return {"x": x, "r": r, "rounding": rounding, "x_rounding": x_rounding}, origin

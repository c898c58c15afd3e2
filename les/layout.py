"""From a domain to the arrays of one rank."""

import itertools
import math
from typing import Any

import numpy as np

from gasdynamics.arrays import Array
from les.boundaries import Sponge
from les.compact import Line, face_table, filter_table, slope_table
from les.domain import Domain, Scheme
from les.grid import cell_areas
from les.lanes import WIDTH, padded
from les.lines import FACE_MARGIN, RING
from les.moments import MEANS, PAIRS, Tally
from les.sensing import STRUCTURE_FUNCTION, Closure
from les.state import FED_SHARE, INLET_RATE, VARIABLES, Fields, Scratch, Setting, conserved

_PENCIL_COLUMNS = 512  # long enough to stream from memory, short enough to stay in the cache
_FEWEST_PENCILS = 12  # so that threads end a pass together
_END_VISCOSITY = 7.0  # times the structure function's, to wear down the vortices before they leave
_LINE_BYTES, _PAGE_BYTES = 64, 4096
_STAGGER = itertools.cycle(range(0, 64 * 11, 11))  # cache lines, in turn


def zeros(*shape: int, dtype: Any = np.float64) -> Any:
    """An array that starts on a cache line, so that no lanes straddle two.

    Each starts elsewhere in its page, or the same point of all would compete for one cache set.
    """
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + _PAGE_BYTES, np.uint8)
    start = (next(_STAGGER) * _LINE_BYTES - raw.ctypes.data) % _PAGE_BYTES
    return raw[start : start + size].view(dtype).reshape(shape)


class Layout:
    """`slab` is the rank's planes, and `own` picks its true points from a field."""

    def __init__(self, domain: Domain, scheme: Scheme, slab: range, halo: int) -> None:
        self.domain, self.scheme, self.slab, self.halo = domain, scheme, slab, halo
        _, self.rows, self.columns = map(len, domain.grid)
        self.shape = len(slab) + 2 * halo, padded(self.rows), padded(self.columns)
        self.planes = range(halo, halo + len(slab))
        self.own = ..., slice(halo, -halo), slice(self.rows), slice(self.columns)
        self.single = scheme.is_single(domain.speed / domain.ambient.sound_speed)
        self.dtype = np.float32 if self.single else np.float64
        few_rows = -(-self.rows // _FEWEST_PENCILS)
        self.pencil_rows = max(1, min(_PENCIL_COLUMNS // self.shape[2], few_rows))
        self.pencil_width = self.pencil_rows * self.shape[2]

    def zeros(self, *shape: int) -> Any:
        return zeros(*shape, dtype=self.dtype)

    def _padded(self, values: Array, axes: int = 1) -> Array:
        """To whole lanes in the last `axes`, and in the run's precision."""
        room = [(0, padded(size) - size) for size in values.shape[-axes:]]
        room = [(0, 0)] * (values.ndim - axes) + room
        return np.ascontiguousarray(np.pad(values, room, "edge"), self.dtype)

    def pencils(self) -> Any:
        """Rows from and to, and a flag. Each half starts in the middle, where the shocks are."""
        size = self.pencil_rows
        firsts = list(range(0, self.rows, size))
        firsts[: len(firsts) // 2] = reversed(firsts[: len(firsts) // 2])
        return np.array([(row, min(row + size, self.rows), 0) for row in firsts], np.int64)

    def fields(self) -> Fields:
        ambient, shape = self.domain.ambient, self.shape
        state, saved, flow, axial = (self.zeros(VARIABLES, *shape) for _ in range(4))
        flow[3], flow[4] = ambient.heat, ambient.density
        if self.domain.start:
            for i, plane in zip(self.planes, self.slab, strict=True):
                x = self.domain.grid[0].points[plane]
                flow[:, i, : self.rows, : self.columns] = self.domain.start(x)
        for i in range(shape[0]):
            state[:, i] = conserved(flow[:, i], ambient.gas.gamma)
        smooth = self.zeros(*shape)
        smooth[...] = 1
        rough = np.zeros((shape[0], shape[1] + 1), bool)
        allowed = np.ones(shape, np.uint8)
        transport, drift = self.zeros(2, *shape), self.zeros(3, *shape)
        planes, rows, columns = shape
        edges = (
            self.zeros(VARIABLES, 2, rows, columns),
            self.zeros(VARIABLES, planes, 2, columns),
            self.zeros(VARIABLES, planes, rows, 2 * WIDTH),
        )
        return Fields(state, saved, flow, axial, transport, smooth, allowed, rough, drift, edges)

    def setting(self) -> Setting:
        domain, ambient = self.domain, self.domain.ambient
        x, y, z = (self._line(axis) for axis in range(3))
        return Setting(
            (x, y, z),
            np.arange(self.shape[2], dtype=self.dtype),
            domain.mirror,
            float(ambient.gas.gamma),
            float(ambient.pressure),
            float(ambient.heat),
            np.array(domain.outlet_rates, float),
            float(domain.jet_speed),
            self.zeros(INLET_RATE + 1 if domain.inlet else 0, *self.shape[1:]),
            bool(domain.inlet and domain.inlet.reservoir),
            self._openings(),
        )

    def _line(self, direction: int) -> Line:
        axis, mirror = self.domain.grid[direction], self.domain.mirror[direction]
        cells, halo = (range(len(axis)), 0) if direction else (self.slab, self.halo)
        faces = face_table(len(axis), mirror).astype(self.dtype)
        unset = np.zeros_like(filter_table(len(axis), mirror, 0.0), self.dtype)  # until a step
        slopes = self._padded(slope_table(len(axis), mirror) / axis.widths)
        tables = faces, unset, self._padded(1 / axis.widths), slopes
        return Line(cells.start, len(cells), len(axis), halo, *tables)

    def _openings(self) -> Any:
        first = self.slab.start - self.halo
        walled = self.domain.wall_planes - first if self.domain.wall_planes else 0
        count = min(walled, self.shape[0]) + 2 if walled > 0 else 0
        openings = np.ones((3, count, self.shape[1] + 2, self.shape[2] + WIDTH), np.float32)
        for i in range(max(-first, 0), min(walled, count)):
            if self.domain.openings:
                openings[:, i, : self.rows + 1, : self.columns + 1] = self.domain.openings(
                    first + i
                )
        return openings

    def mark_walls(self, fields: Fields, setting: Setting) -> None:
        """Cells that a wall cuts or fills, or that the inlet feeds, are always upwind."""
        allowed, openings = fields.may_be_smooth[:, : self.rows, : self.columns], setting.openings
        fields.may_be_smooth[...] = 1
        for i in range(openings.shape[1] - 2):
            x, y, z = openings[:, i, : self.rows + 1, : self.columns + 1] == 1
            allowed[i] &= (x & y & z)[:-1, :-1] & y[1:, :-1] & z[:-1, 1:]
            if i:
                allowed[i - 1] &= x[:-1, :-1]
        if self.domain.inlet and self.slab.start == 0:
            allowed[self.halo] &= self.domain.inlet.at(0.0)[FED_SHARE] == 0

    def closure(self) -> Closure:
        """Whatever the model, the end of the box has the plain one's viscosity, and more of it."""
        domain, model = self.domain, self.scheme.subgrid
        depth = domain.absorber.depth if domain.absorber else np.zeros(len(domain.grid[0]))
        x, y, z = (self._padded(axis.widths) for axis in domain.grid)
        return Closure(
            float(domain.ambient.viscosity),
            STRUCTURE_FUNCTION * ((model != "none") + _END_VISCOSITY * depth),
            (model == "second-difference") * (1 - depth),
            (np.cbrt(x), np.cbrt(y), np.cbrt(z)),
            (x ** (4 / 9), y ** (4 / 9), z ** (4 / 9)),
            self.scheme.shock_capturing,
        )

    def sponge(self) -> Sponge:
        if given := self.domain.absorber:
            sides, clear_of_jet = self._padded(given.sides, 2), self._padded(given.clear_of_jet, 2)
            return Sponge(sides, given.end, clear_of_jet)
        nothing = self.zeros(*self.shape[1:])
        return Sponge(nothing, np.zeros(len(self.domain.grid[0])), nothing)

    def tally(self) -> Tally:
        areas = np.zeros(self.shape[1:])
        areas[: self.rows, : self.columns] = cell_areas(self.domain.grid)
        moments = zeros(MEANS + len(PAIRS), *self.shape, dtype=np.float32)
        return Tally(moments, areas, np.zeros((len(self.slab), 2)))

    def scratch(self) -> Scratch:
        planes, rows, columns = self.shape
        side = max(rows, columns)
        faces = side + 2 * FACE_MARGIN + 1
        return Scratch(
            self.zeros(VARIABLES, 1, rows, columns),
            self.zeros(VARIABLES, 1, rows, columns),
            self.zeros(columns, rows),
            self.zeros(side + 2, side),
            self.zeros(2, faces, side),
            self.zeros(planes + 2 * FACE_MARGIN, self.pencil_width),
            self.zeros(RING, max(side, self.pencil_width) + WIDTH),
        )

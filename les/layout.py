"""From a domain to the arrays of one rank."""

import math
from typing import Any

import numpy as np

from gasdynamics.arrays import Array
from les.boundaries import Sponge
from les.compact import Line, face_table, filter_table
from les.domain import CONDUCTIVITY_EXPONENT, PRANDTL, VISCOSITY_EXPONENT, Domain, Scheme
from les.lanes import WIDTH, padded
from les.lines import FACE_MARGIN, RING
from les.sensing import LAW_STEPS, STRUCTURE_FUNCTION, Closure
from les.state import FED_SHARE, INLET_RATE, VARIABLES, Fields, Scratch, Setting, conserved

_PENCIL_COLUMNS = 512  # long enough to stream from memory, short enough to stay in the cache
_LINE_BYTES = 64


def zeros(*shape: int, dtype: Any = np.float64) -> Any:
    """An array that starts on a cache line, so that no lanes straddle two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + _LINE_BYTES, np.uint8)
    start = -raw.ctypes.data % _LINE_BYTES
    return raw[start : start + size].view(dtype).reshape(shape)


def _padded(values: Array) -> Array:
    return np.pad(values, [(0, padded(size) - size) for size in values.shape], "edge")


class Layout:
    """`slab` is the rank's planes, and `own` picks its true points from a field."""

    def __init__(self, domain: Domain, scheme: Scheme, slab: range, halo: int) -> None:
        self.domain, self.scheme, self.slab, self.halo = domain, scheme, slab, halo
        _, self.rows, self.columns = map(len, domain.grid)
        self.shape = len(slab) + 2 * halo, padded(self.rows), padded(self.columns)
        self.planes = range(halo, halo + len(slab))
        self.own = ..., slice(halo, -halo), slice(self.rows), slice(self.columns)
        self.pencil_rows = max(1, min(_PENCIL_COLUMNS // self.shape[2], -(-self.rows // 8)))
        self.pencil_width = self.pencil_rows * self.shape[2]

    def fields(self) -> Fields:
        ambient, shape = self.domain.ambient, self.shape
        state, saved, flow, axial = (zeros(VARIABLES, *shape) for _ in range(4))
        flow[3], flow[4] = ambient.heat, ambient.density
        if self.domain.start:
            for i, plane in zip(self.planes, self.slab, strict=True):
                x = self.domain.grid[0].points[plane]
                flow[:, i, : self.rows, : self.columns] = self.domain.start(x)
        for i in range(shape[0]):
            state[:, i] = conserved(flow[:, i], ambient.gas.gamma)
        smooth = zeros(*shape)
        smooth[...] = 1
        rough = np.zeros((shape[0], shape[1] + 1), bool)
        allowed = np.ones(shape, np.uint8)
        transport, drift = zeros(2, *shape), zeros(3, *shape)
        return Fields(state, saved, flow, axial, transport, smooth, allowed, rough, drift)

    def setting(self) -> Setting:
        domain, ambient = self.domain, self.domain.ambient
        x, y, z = (self._line(axis) for axis in range(3))
        return Setting(
            (x, y, z),
            np.arange(self.shape[2], dtype=float),
            domain.mirror,
            float(ambient.gas.gamma),
            float(ambient.pressure),
            float(ambient.heat),
            domain.outlet_rates,
            float(domain.jet_speed),
            np.zeros((INLET_RATE + 1 if domain.inlet else 0, self.rows, self.columns)),
            bool(domain.inlet and domain.inlet.reservoir),
            self._openings(),
        )

    def _line(self, direction: int) -> Line:
        axis, mirror = self.domain.grid[direction], self.domain.mirror[direction]
        cells, halo = (range(len(axis)), 0) if direction else (self.slab, self.halo)
        tables = face_table(len(axis), mirror), filter_table(len(axis), mirror, self.scheme.filter)
        return Line(cells.start, len(cells), len(axis), halo, *tables, _padded(1 / axis.widths))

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
        ambient, absorber, grid = self.domain.ambient, self.domain.absorber, self.domain.grid
        warmth = (np.arange(16 * LAW_STEPS) / LAW_STEPS) ** 2
        conductivity = ambient.gas.gamma / (ambient.gas.gamma - 1) / PRANDTL
        laws = warmth**VISCOSITY_EXPONENT, conductivity * warmth**CONDUCTIVITY_EXPONENT
        subgrid = STRUCTURE_FUNCTION * (self.scheme.subgrid != "none")
        x, y, z = (_padded(axis.widths) for axis in grid)
        return Closure(
            ambient.viscosity * np.column_stack(laws),
            subgrid * (absorber.subgrid if absorber else np.ones(len(grid[0]))),
            (np.cbrt(x), np.cbrt(y), np.cbrt(z)),
            (x ** (4 / 9), y ** (4 / 9), z ** (4 / 9)),
            self.scheme.shock_capturing,
        )

    def sponge(self) -> Sponge:
        if given := self.domain.absorber:
            return Sponge(
                _padded(given.sides), given.end, _padded(given.clear_of_jet), given.memory
            )
        nothing = np.zeros(self.shape[1:])
        return Sponge(nothing, np.zeros(len(self.domain.grid[0])), nothing, 1.0)

    def scratch(self) -> Scratch:
        planes, rows, columns = self.shape
        side = max(rows, columns)
        faces = side + 2 * FACE_MARGIN + 1
        return Scratch(
            zeros(VARIABLES, 1, rows, columns),
            zeros(VARIABLES, 1, rows, columns),
            zeros(2, columns, rows),
            zeros(side + 2, side),
            zeros(2, faces, side),
            zeros(planes + 2 * FACE_MARGIN, self.pencil_width),
            zeros(RING, max(side, self.pencil_width) + WIDTH),
        )

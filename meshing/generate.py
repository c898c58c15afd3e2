"""A transfinite quadrilateral mesh of a nozzle, by gmsh."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics import Block, InputError, Wall
from gasdynamics.arrays import Array
from gasdynamics.storage import atomic
from meshing.cgns import write_cgns
from meshing.session import gmsh_model
from meshing.spacing import WALL_CLUSTERING, axial_stations

MAX_CELLS = 2_000_000
MIN_AXIAL, MIN_RADIAL = 16, 4
_LINE, _QUADRANGLE = 1, 3  # gmsh's element types


@dataclass(frozen=True)
class MeshSize:
    """Cells along and across the nozzle."""

    axial: int
    radial: int

    def __post_init__(self) -> None:
        for key, fewest in (("axial", MIN_AXIAL), ("radial", MIN_RADIAL)):
            if getattr(self, key) < fewest:
                raise InputError(key, f"must be at least {fewest} cells")
        if self.axial * self.radial > MAX_CELLS:
            raise InputError(
                "axial",
                f"{self.axial} x {self.radial} cells is past the limit of {MAX_CELLS:,}: "
                "lower axial or radial",
            )

    def __str__(self) -> str:
        return f"{self.axial}x{self.radial}"

    def sequence(self, levels: int) -> list["MeshSize"]:
        """`levels` sizes, each twice the one before in both directions, ending with this one."""
        if not 1 <= levels <= 8:
            raise InputError("levels", "must be from 1 to 8")
        factor = 2 ** (levels - 1)
        for key, fewest in (("axial", MIN_AXIAL), ("radial", MIN_RADIAL)):
            cells = getattr(self, key)
            if cells % factor or cells < fewest * factor:
                nearest = max(fewest, round(cells / factor)) * factor
                raise InputError(
                    key,
                    f"{cells} cells cannot be halved into {levels} levels of {fewest} or more: "
                    f"use {nearest}, or fewer levels",
                )
        return [MeshSize(self.axial >> k, self.radial >> k) for k in reversed(range(levels))]


def generate_mesh(wall: Wall, size: MeshSize, path: str | Path) -> Block:
    """Mesh the inside of `wall` and write it, in metres, in the format that the suffix names.

    The boundaries are named inlet, outlet, wall and axis, and the cells fluid. Returns what
    `read_block` would find in a .msh file.
    """
    stations = axial_stations(wall, size.axial)
    scale = wall.throat_radius  # gmsh's tolerances suit a model of about unit size
    with gmsh_model("nozzle") as gmsh:
        geo = gmsh.model.geo
        heights = wall.radius_at(stations)
        on_axis = [geo.addPoint(x, 0, 0) for x in stations / scale]
        on_wall = [
            geo.addPoint(x, r, 0) for x, r in zip(stations / scale, heights / scale, strict=True)
        ]
        # A line for each cell puts every wall node exactly on the contour.
        axis = [geo.addLine(a, b) for a, b in pairwise(on_axis)]
        contour = [geo.addLine(a, b) for a, b in pairwise(on_wall)]
        inlet, outlet = geo.addLine(on_axis[0], on_wall[0]), geo.addLine(on_axis[-1], on_wall[-1])
        loop = geo.addCurveLoop([*axis, outlet, *(-line for line in reversed(contour)), -inlet])
        fluid = geo.addPlaneSurface([loop])
        for line in axis + contour:
            geo.mesh.setTransfiniteCurve(line, 2)
        shrink = WALL_CLUSTERING[wall.geometry.kind] ** (-1 / size.radial)
        for line in (inlet, outlet):
            geo.mesh.setTransfiniteCurve(line, size.radial + 1, "Progression", shrink)
        corners = [on_axis[0], on_axis[-1], on_wall[-1], on_wall[0]]
        geo.mesh.setTransfiniteSurface(fluid, cornerTags=corners)
        geo.mesh.setRecombine(2, fluid)
        geo.synchronize()
        boundaries = {"inlet": [inlet], "outlet": [outlet], "wall": contour, "axis": axis}
        for name, lines in boundaries.items():
            gmsh.model.addPhysicalGroup(1, lines, name=name)
        gmsh.model.addPhysicalGroup(2, [fluid], name="fluid")
        gmsh.option.setNumber("Mesh.Smoothing", 0)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.affineTransform([scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, scale, 0])
        with atomic(Path(path)) as scratch:
            if scratch.suffix.lower() == ".cgns":
                write_cgns(scratch, *_arrays(gmsh.model.mesh, boundaries), wall.geometry)
            else:
                gmsh.option.setNumber("Mesh.Binary", scratch.suffix == ".msh")
                gmsh.write(str(scratch))
        points, quads, _ = _arrays(gmsh.model.mesh, {})
    return _block(points, quads.reshape(size.axial, size.radial, 4) - 1)


def _block(points: Array, quads: Array) -> Block:
    """gmsh lists a transfinite surface's cells row by row, each from its first node on."""
    nodes = np.empty(np.add(quads.shape[:2], 1), quads.dtype)
    corners = nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]
    for number, corner in enumerate(corners):
        corner[...] = quads[..., number]
    if (np.stack(corners, axis=-1) != quads).any():
        raise RuntimeError("this version of gmsh lists its cells in an unknown order")
    return Block(points[nodes, 0], points[nodes, 1])


def _arrays(mesh: Any, boundaries: dict[str, list[int]]) -> tuple[Array, Array, dict[str, Array]]:
    """The points, the cells and each boundary's edges, which all run anticlockwise."""
    mesh.renumberNodes()
    numbers, coordinates, _ = mesh.getNodes()
    quads = mesh.getElementsByType(_QUADRANGLE)[1].reshape(-1, 4)
    edges = {}
    for name, lines in boundaries.items():
        ends = np.concatenate([mesh.getElementsByType(_LINE, line)[1] for line in lines])
        edges[name] = (ends[::-1] if name in ("inlet", "wall") else ends).reshape(-1, 2)
    return coordinates.reshape(-1, 3)[np.argsort(numbers), :2], quads, edges

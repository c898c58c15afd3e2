"""Write the files that a case's `exports` section asks for."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from gasdynamics import Block, Wall
from meshing import MeshSize, generate_mesh, read_block, write_dxf, write_step, write_stl
from meshing.cad import Unit
from moc import Design
from workflows.exports.tables import write_workbook

FILES = {
    "dxf": "contour.dxf",
    "step": "nozzle.step",
    "stl": "nozzle.stl",
    "xlsx": "tables.xlsx",
    "su2": "mesh.su2",
    "cgns": "mesh.cgns",
    "openfoam": "openfoam.tar.gz",
}


@dataclass(frozen=True)
class Request:
    """`mesh` is where the finest mesh, of `cfd_wall` at `size`, is if it has been made."""

    design: Design
    title: str
    unit: Unit
    thickness: float | None
    cfd_wall: Wall
    size: MeshSize
    mesh: Path


def write_exports(request: Request, formats: Iterable[str], folder: Path) -> None:
    design, thickness, unit = request.design, request.thickness, request.unit
    for kind in formats:
        path = folder / FILES[kind]
        if kind == "dxf":
            write_dxf(design.built_wall, path, unit)
        elif kind == "step":
            write_step(design.built_wall, path, thickness, unit)
        elif kind == "stl":
            write_stl(design.built_wall, path, thickness or 0.0, unit)
        elif kind == "xlsx":
            write_workbook(path, design, request.title)
        elif kind == "openfoam":
            from workflows.exports.openfoam import write_openfoam

            made = request.mesh.exists()
            block = read_block(request.mesh) if made else meshed(request.cfd_wall, request.size)
            write_openfoam(path, design, block)
        else:
            generate_mesh(request.cfd_wall, request.size, path)


def meshed(wall: Wall, size: MeshSize) -> Block:
    with TemporaryDirectory() as folder:
        return generate_mesh(wall, size, Path(folder) / "mesh.msh")

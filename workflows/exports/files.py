"""Write the files that a case's `exports` section asks for."""

from pathlib import Path
from tempfile import TemporaryDirectory

from gasdynamics import Block
from meshing import generate_mesh, read_block, write_dxf, write_step, write_stl
from moc import Design
from workflows.exports.tables import write_workbook
from workflows import build


def write_exports(case: build.Resolved, design: Design, paths: dict[str, Path]) -> None:
    """`paths` gives the file for each format."""
    options = case.get("exports", {})
    thickness, unit = options.get("thickness"), options.get("unit")
    for kind, path in paths.items():
        if kind == "dxf":
            write_dxf(design.wall, path, unit)
        elif kind == "step":
            write_step(design.wall, path, thickness, unit)
        elif kind == "stl":
            write_stl(design.wall, path, thickness, unit)
        elif kind == "xlsx":
            write_workbook(path, design, case.get("title", path.parent.name))
        elif kind == "openfoam":
            from workflows.exports.openfoam import write_openfoam

            write_openfoam(path, design, finest_block(case, design))
        else:
            _write_finest_mesh(case, design, path)


def finest_block(case: build.Resolved, design: Design) -> Block:
    with TemporaryDirectory() as folder:
        _write_finest_mesh(case, design, path := Path(folder) / "mesh.msh")
        return read_block(path)


def _write_finest_mesh(case: build.Resolved, design: Design, path: Path) -> None:
    generate_mesh(build.cfd_wall(case, design), build.mesh_sizes(case)[-1], path)

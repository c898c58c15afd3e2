"""Each export, read back."""

from collections import Counter

import ezdxf
import meshio
import numpy as np
import openpyxl
import pytest
from pytest import approx

from gasdynamics import Geometry, Wall
from meshing import MeshSize, generate_mesh, write_dxf, write_step, write_stl
from meshing.session import gmsh_model
from postprocess.tables import write_workbook

THICKNESS = 0.003


def tube(kind):
    """A straight duct, 100 mm long and 20 mm in radius, whose solid has an exact volume."""
    wall = Wall.smooth(np.array([0, 0.1]), np.full(2, 0.02), np.zeros(2), Geometry(kind, 0.05))
    return wall, np.pi * (23**2 - 20**2) * 100 if kind == "axisymmetric" else 2 * 3 * 100 * 50


def stl_volume(path):
    """In the file's own unit; and it must be closed, with every facet facing one way."""
    mesh = meshio.read(path)
    triangles = mesh.cells_dict["triangle"]
    edges = Counter(map(tuple, np.c_[triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()]))
    assert all(count == edges[b, a] == 1 for (a, b), count in edges.items())
    return np.linalg.det(mesh.points[triangles].astype(float)).sum() / 6


def step_sizes(path, dimension):
    """Each top entity's volume or area, and the extent along x, in millimetres."""
    with gmsh_model("read") as gmsh:
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        shapes = gmsh.model.occ.importShapes(str(path), highestDimOnly=False)
        gmsh.model.occ.synchronize()
        assert max(shape[0] for shape in shapes) == dimension
        x = [gmsh.model.getValue(0, tag, [])[0] for _, tag in gmsh.model.getEntities(0)]
        return sum(gmsh.model.occ.getMass(*s) for s in gmsh.model.getEntities(dimension)), np.ptp(x)


@pytest.fixture(scope="module")
def wall(rao):
    return rao.wall.scaled(0.01)


@pytest.mark.parametrize(("unit", "code", "scale"), [("mm", 4, 1000), ("in", 1, 1 / 0.0254)])
def test_dxf(wall, tmp_path, unit, code, scale):
    write_dxf(wall, tmp_path / "wall.dxf", unit)
    drawing = ezdxf.readfile(tmp_path / "wall.dxf")
    x, r = np.array(drawing.modelspace().query("LWPOLYLINE").first.get_points("xy")).T / scale
    assert drawing.units == code
    assert x[[0, -1]] == approx(wall.x[[0, -1]])
    assert (r[1:] + r[:-1]) / 2 == approx(wall.radius_at((x[1:] + x[:-1]) / 2), abs=2e-7)


@pytest.mark.parametrize("kind", ["axisymmetric", "planar"])
@pytest.mark.parametrize("unit", ["mm", "m", "in"])
def test_solids_have_the_exact_volume_in_any_unit(tmp_path, kind, unit):
    duct, volume = tube(kind)
    write_stl(duct, tmp_path / "wall.stl", THICKNESS, unit)
    write_step(duct, tmp_path / "wall.step", THICKNESS, unit)
    millimetres = {"mm": 1, "m": 1000, "in": 25.4}[unit]
    assert stl_volume(tmp_path / "wall.stl") * millimetres**3 == approx(volume, rel=3e-4)
    assert step_sizes(tmp_path / "wall.step", 3) == approx((volume, 100), rel=1e-5)


def test_a_wall_thicker_than_the_throat_arc_is_still_one_solid(wall, tmp_path):
    write_stl(wall, tmp_path / "wall.stl", 0.008)
    write_step(wall, tmp_path / "wall.step", 0.008)
    assert stl_volume(tmp_path / "wall.stl") > 8e6 * wall.divergent_area / 1000
    x = np.linspace(0.9 * wall.x[0], 0.9 * wall.length, 12)
    surface, normal = 1000 * (x + 1j * wall.radius_at(x)), 1j * np.exp(1j * wall.angle_at(x))
    with gmsh_model("read") as gmsh:
        (solid,) = gmsh.model.occ.importShapes(str(tmp_path / "wall.step"))
        gmsh.model.occ.synchronize()
        for depth, inside in ((-0.001, False), (0.001, True), (7.99, True), (12, False)):
            for point in surface + depth * normal:
                assert gmsh.model.isInside(*solid, [point.real, 0, point.imag]) == inside


def test_step_with_no_thickness_is_the_wetted_surface(wall, tmp_path):
    write_step(wall.between(0, wall.length), tmp_path / "wall.step")
    assert step_sizes(tmp_path / "wall.step", 2)[0] == approx(1e6 * wall.divergent_area, rel=1e-3)


def test_su2(wall, tmp_path):
    generate_mesh(wall, MeshSize(32, 8), tmp_path / "mesh.su2")
    text = (tmp_path / "mesh.su2").read_text()
    assert "NDIME= 2" in text and "NELEM= 256" in text
    assert all(f"MARKER_TAG= {name}" in text for name in ("inlet", "outlet", "wall", "axis"))
    points = np.loadtxt(text.split("NPOIN= 297\n")[1].splitlines()[:297])
    assert points[:, :2].max(axis=0) == approx([wall.length, wall.r[-1]])


def test_cgns(wall, tmp_path):
    generate_mesh(wall, MeshSize(32, 8), tmp_path / "mesh.cgns")
    with gmsh_model("read") as gmsh:
        gmsh.merge(str(tmp_path / "mesh.cgns"))
        assert len(gmsh.model.mesh.getElementsByType(3)[0]) == 256
        points = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)
        names = {gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()}
    assert points[:, :2].max(axis=0) == approx([wall.length, wall.r[-1]])
    assert {"inlet", "outlet", "wall", "axis"} <= names


def test_workbook_holds_the_tables_and_a_title_that_stays_text(rao, tmp_path):
    write_workbook(tmp_path / "tables.xlsx", rao, '=HYPERLINK("x")')
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert book.sheetnames == ["wall", "axis", "BD", "DE", "about"]
    assert (book["about"]["B1"].value, book["about"]["B1"].data_type) == ('=HYPERLINK("x")', "s")
    wall, bd, de = (np.array(list(book[name].values)[1:]) for name in ("wall", "BD", "DE"))
    assert wall[-1, :3] == approx([rao.wall.length, rao.wall.r[-1], 3.5])
    assert bd[-1] == approx(de[0])
    assert de[-1] == approx(wall[-1])

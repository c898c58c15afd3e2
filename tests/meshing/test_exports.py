"""Each export, read back by something other than its writer."""

import os
import re
import shutil
import subprocess
from collections import Counter

import numpy as np
import openpyxl
import pytest
from pytest import approx

from gasdynamics import Geometry, Wall
from meshing import MeshSize, generate_mesh, write_dxf, write_step, write_stl
from meshing.session import gmsh_model
from readers import dxf_polyline, step_entities, step_vertices, stl_facets, xlsx_numbers
from support import SMALL_CASE, throatline
from workflows.exports.tables import write_workbook

THICKNESS = 0.003
BOUNDARIES = ["inlet", "outlet", "wall", "axis"]


def tube(kind):
    """A straight duct, 100 mm long and 20 mm in radius, whose solid has an exact volume."""
    wall = Wall.smooth(np.array([0, 0.1]), np.full(2, 0.02), np.zeros(2), Geometry(kind, 0.05))
    return wall, np.pi * (23**2 - 20**2) * 100 if kind == "axisymmetric" else 2 * 3 * 100 * 50


def stl_volume(path):
    """In the file's own unit; and it must be closed, with every facet facing one way."""
    _, normals, corners = stl_facets(path)
    triangles = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)[1].reshape(
        -1, 3
    )
    assert (np.sum(normals * np.cross(*np.diff(corners, axis=1).swapaxes(0, 1)), axis=1) > 0).all()
    edges = Counter(map(tuple, np.c_[triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()]))
    assert all(count == edges[b, a] == 1 for (a, b), count in edges.items())
    return np.linalg.det(corners).sum() / 6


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


@pytest.mark.parametrize(
    ("unit", "code", "scale"), [("mm", 4, 1000), ("m", 6, 1), ("in", 1, 1 / 0.0254)]
)
def test_dxf(wall, tmp_path, unit, code, scale):
    write_dxf(wall, tmp_path / "wall.dxf", unit)
    stated, points = dxf_polyline(tmp_path / "wall.dxf")
    x, r = points / scale
    assert stated == code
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
    assert f"unit: {unit} " in stl_facets(tmp_path / "wall.stl")[0]


@pytest.mark.parametrize("kind", ["axisymmetric", "planar"])
@pytest.mark.parametrize("thickness", [None, THICKNESS])
@pytest.mark.parametrize(("unit", "metres"), [("mm", 1e-3), ("m", 1), ("in", 0.0254)])
def test_step_is_in_the_unit_asked_for_and_says_so(tmp_path, kind, thickness, unit, metres):
    write_step(tube(kind)[0], tmp_path / "wall.step", thickness, unit)
    units, vertices = step_vertices(tmp_path / "wall.step")
    assert units and units == approx([metres] * len(units))
    assert vertices[:, :2].max(axis=0) * metres == approx([0.1, 0.02 + (thickness or 0)])
    parts = [e for e in step_entities(tmp_path / "wall.step").values() if e.startswith("PRODUCT(")]
    assert parts and all(part.startswith("PRODUCT('nozzle") for part in parts)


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
    assert all(f"MARKER_TAG= {name}" in text for name in BOUNDARIES)
    points = np.loadtxt(text.split("NPOIN= 297\n")[1].splitlines()[:297])
    assert points[:, :2].max(axis=0) == approx([wall.length, wall.r[-1]])


def test_cgns_has_the_cells_and_four_boundaries_in_their_places(wall, tmp_path):
    """We write it through h5py, and gmsh reads it through the CGNS library."""
    generate_mesh(wall, MeshSize(32, 8), tmp_path / "mesh.cgns")
    with gmsh_model("read") as gmsh:
        gmsh.merge(str(tmp_path / "mesh.cgns"))
        model = gmsh.model
        numbers, points, _ = model.mesh.getNodes()
        points = (points.reshape(-1, 3) @ [1, 1j, 0])[np.argsort(numbers)]
        quads = points[model.mesh.getElementsByType(3)[1].reshape(-1, 4) - 1]
        edges = {
            model.getEntityName(*curve): points[model.mesh.getElements(*curve)[2][0] - 1]
            for curve in model.getEntities(1)
        }
    counts = {name: len(ends) // 2 for name, ends in edges.items()}
    assert counts == {"inlet": 8, "outlet": 8, "wall": 32, "axis": 32}
    assert edges["inlet"].real == approx(wall.x[0]) and edges["outlet"].real == approx(wall.length)
    assert edges["wall"].imag == approx(wall.radius_at(edges["wall"].real))
    assert not edges["axis"].imag.any()
    areas = (quads.conj() * np.roll(quads, -1, axis=1)).imag.sum(axis=1)
    enclosed = sum((ends[::2].conj() * ends[1::2]).imag.sum() for ends in edges.values())
    assert len(areas) == 256 and areas.min() > 0 and areas.sum() == approx(enclosed)


@pytest.mark.parametrize(
    ("kind", "axis"), [("axisymmetric", "BCDegenerateLine"), ("planar", "BCSymmetryPlane")]
)
def test_cgns_satisfies_the_standards_own_checker(tmp_path, kind, axis):
    if not shutil.which("cgnscheck"):
        assert not os.environ.get("CI"), "CI must have cgnscheck"
        pytest.skip("no cgnscheck on the PATH")
    generate_mesh(tube(kind)[0], MeshSize(16, 4), tmp_path / "mesh.cgns")
    said = subprocess.check_output(["cgnscheck", "-v", "-w3", tmp_path / "mesh.cgns"], text=True)
    assert "checking complete" in said and not re.findall(r".*(?:WARNING|ERROR).*", said)
    assert re.findall(r'element set "(\w+)"\n +Element Set Type=BAR', said) == BOUNDARIES
    assert re.findall(r'BC "\w+"\n +BC Type=(\w+)', said) == [
        "BCInflow",
        "BCOutflow",
        "BCWall",
        axis,
    ]


def test_a_case_exports_in_its_unit_and_under_no_scratch_name(tmp_path):
    formats = "dxf, step, stl, xlsx, su2, cgns, openfoam"
    exports = f"exports: {{formats: [{formats}], thickness: 3 mm, unit: in}}\n"
    (tmp_path / "case.yaml").write_text(SMALL_CASE + exports)
    assert throatline("design", "case.yaml", cwd=tmp_path).returncode == 0
    folder = tmp_path / "results" / "case"
    assert [p.name for p in folder.glob("[!.]*.*") if b"partial-" in p.read_bytes()] == []
    inches = np.loadtxt(folder / "contour.csv", delimiter=",", skiprows=1)[-1, 0] / 0.0254
    assert dxf_polyline(folder / "contour.dxf")[1][0].max() == approx(inches)
    assert step_vertices(folder / "nozzle.step")[1][:, 0].max() == approx(inches)
    assert stl_facets(folder / "nozzle.stl")[2][..., 0].max() == approx(inches)
    assert xlsx_numbers(folder / "tables.xlsx", 1)[-1, 0] == approx(inches * 0.0254)


def test_workbook_holds_the_tables_and_a_title_that_stays_text(rao, tmp_path):
    write_workbook(tmp_path / "tables.xlsx", rao, '=HYPERLINK("x")')
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert book.sheetnames == ["wall", "axis", "BD", "DE", "about"]
    assert (book["about"]["B1"].value, book["about"]["B1"].data_type) == ('=HYPERLINK("x")', "s")
    wall, bd, de = (np.array(list(book[name].values)[1:]) for name in ("wall", "BD", "DE"))
    assert wall[-1, :3] == approx([rao.wall.length, rao.wall.r[-1], 3.5])
    assert bd[-1] == approx(de[0])
    assert de[-1] == approx(wall[-1])

"""Walls, cp tables and measurements, as people save them."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

from gasdynamics import InputError, fit_wall
from moc import Cone, GivenWall, Ideal, MinimumLength, Parabola, Rao, Throat
from postprocess import verify
from postprocess.publication import read_columns
from postprocess.sections.nozzle.measurements import Measured, compare_measurements
from support import CHAMBER, design, external_file, solved
from workflows.analyses.nozzle import build
from workflows.exports.tables import write_contour
from workflows.intake.bundled import locate
from workflows.intake.case_file import check_case, read_yaml

POINTS = [(0, 10), (2.5, 10.25), (10, 12.5), (20.5, 15.75), (40, 20)]
CLEAN = "x_mm,r_mm\n" + "".join(f"{x},{r}\n" for x, r in POINTS)


def case_with(folder, content, *, gas=None, more=None, **nozzle):
    if content is not None:
        (folder / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
    case = {
        "gas": gas or {"gamma": 1.23, "gas_constant": 380},
        "chamber": {"pressure": CHAMBER.pressure, "temperature": CHAMBER.temperature},
        "nozzle": {"contour": "file", "path": "table", **nozzle},
    }
    if gas or more:
        case["nozzle"] = {"throat_radius": 0.01, "area_ratio": 4}
    return check_case(case | (more or {}), folder)


def rows(template, points=POINTS):
    return "".join(template.format(x=x, r=r, d=2 * r, cm=x / 10) + "\n" for x, r in points)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        ("Düse Nº 2\n\n" + CLEAN).encode("cp1252"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace(",", "  ").replace(".", ","),
        CLEAN.upper(),
        "Test 12, run 3\n2026,4\n\n" + CLEAN + ",\n\nmeasured by CMM\n",
        "# x [mm]  r [mm]\n" + rows("  {x:.4e}  {r:.4e}"),
        "x,r\nmm,mm\n" + rows("{x},{r}"),
        "point,Radius (mm),X (cm)\n" + rows("1,{r},{cm}"),
        "x in mm;Diameter/mm\n" + rows("{x};{d}"),
        '"x [mm]","y [mm]","z [mm]"\n' + rows('"{x}","-{r}","0"'),
        "x_mm,r_mm\n" + rows("{x},{r}", POINTS[::-1]),
        CLEAN + rows("{x},{r}", POINTS[-1:]),
    ],
)
def test_a_wall_reads_the_same_however_it_was_saved(tmp_path, content):
    points = case_with(tmp_path, content).as_data()["nozzle"]["points"]
    assert np.c_[points["x"], points["r"]] == approx(np.array(POINTS) / 1000, rel=1e-12)


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Nozzle 7"])
    sheet = book.create_sheet()
    for row in [["Wall"], [], [None, "x [in]", "r [in]"], *([None, x, r] for x, r in POINTS)]:
        sheet.append(row)
    book.save(tmp_path / "table")
    assert case_with(tmp_path, None).as_data()["nozzle"]["points"]["r"] == approx(
        np.array(POINTS)[:, 1] * 0.0254
    )


@pytest.mark.parametrize(
    ("content", "nozzle", "message"),
    [
        (rows("{x},{r}"), {}, "nozzle.unit: is missing"),
        (CLEAN, {"unit": "in"}, "heads x with mm, but the case says in"),
        (CLEAN, {"throat_radius": "12 mm"}, "throat_radius: contradicts table"),
        (CLEAN, {"area_ratio": 4}, "area_ratio: is set by the wall"),
        (CLEAN.replace("0,10\n", "n/a,10\n"), {}, "line 2 lacks a plain number"),
        (
            rows("{x},{r}").replace("0,10\n", "(1),10\n"),
            {"unit": "mm"},
            "which columns|line 1 lacks",
        ),
        ("n,x_mm,r_mm\n" + rows("a,{x},{r}") + "Total,73,68.5\n", {}, "line 7 sums up"),
        (CLEAN.replace("20.5", "#DIV/0!"), {}, "line 5 lacks a plain number"),
        (CLEAN.replace("12.5", "n/a"), {}, "line 4 lacks a plain number"),
        (CLEAN.replace(",20\n", ",\n"), {}, "line 6 lacks a plain number"),
        (CLEAN.replace(".", ","), {}, "line 3 has more numbers than"),
        (CLEAN.replace("20.5", "5"), {}, "line 5: x = 5 repeats or turns back"),
        (CLEAN.replace("r_mm", "Durchmesser"), {}, "which columns to read"),
        (CLEAN.replace("r_mm", "r_kg"), {}, "column r: .*wrong kind"),
        ("x_mm\tr_mm\n0\t900\n1,200\t1,100\n", {}, "line 3: .*decimals or thousands"),
        ("x_mm,r_mm\n0,20\n10,10\n", {}, "narrowest at its end"),
        ("x_mm,r_mm\n0,10\n1,20\n", {}, "slopes at 84 degrees"),
        (b"\x89PNG\0\0\0\0\1", {}, "not a text file"),
        (None, {}, "table: cannot be read"),
    ],
)
def test_an_ambiguous_wall_is_refused_with_its_cause(tmp_path, content, nozzle, message):
    with pytest.raises(InputError, match=message):
        case_with(tmp_path, content, **nozzle)


@pytest.mark.parametrize(
    "contour",
    [
        Rao(exit_mach=3.5),
        Ideal(exit_mach=3),
        MinimumLength(exit_mach=3),
        Cone(area_ratio=9),
        Parabola(area_ratio=20),
    ],
    ids=lambda contour: contour.name,
)
def test_an_exported_contour_gives_the_same_thrust(tmp_path, contour):
    designed = design(contour, throat_radius=0.02)
    write_contour(tmp_path / "table", designed.wall)
    read = build.design(case_with(tmp_path, None, throat_model=designed.throat.model))
    assert read.performance.thrust == approx(designed.performance.thrust, rel=2e-4)
    assert [check for check in verify(read, solved(read, 320, 80)) if not check.passed] == []


@pytest.mark.parametrize(("start", "decimals"), [(-1, 9), (0, 9), (-1, 4), (0, 3)])
def test_any_unit_origin_and_rounding_with_or_without_a_convergent(tmp_path, rao, start, decimals):
    x = np.linspace(start * -rao.wall.x[0], rao.wall.length, 400)
    points = np.c_[x + 17.3, rao.wall.radius_at(x)].round(decimals)  # a throat radius of 1 inch
    read = build.design(case_with(tmp_path, rows("{x} {r}", points), unit="in"))
    assert read.wall.length == approx(0.0254 * rao.wall.length, abs=0.0254 * 0.02)
    assert read.performance.thrust == approx(rao.performance.thrust * 0.0254**2, rel=1e-3)


@pytest.mark.parametrize(("count", "digits"), [(100, 2), (1000, 2)])
def test_rounded_points_keep_the_throat_arc(tmp_path, count, digits):
    bell = design(Parabola(area_ratio=16, length_fraction=0.8), throat_radius=0.015)
    x = np.linspace(bell.wall.x[0], bell.wall.length, count)
    points = (1000 * np.c_[x, bell.wall.radius_at(x)]).round(digits)
    read = build.design(case_with(tmp_path, rows("{x},{r}", points), unit="mm"))
    assert read.throat.upstream_arc == approx(1.5, rel=0.05)
    assert [check for check in verify(read, solved(read, 320, 80)) if not check.passed] == []


def test_raos_printed_table_as_a_wall(tmp_path, rao):
    table = read_columns("rao_1958_wall")
    text = "x,r\n0,1\n" + rows("{x},{r}", zip(table["x"], table["r"], strict=True))
    read = build.design(case_with(tmp_path, text, throat_radius=1))
    assert read.performance.thrust == approx(rao.performance.thrust, rel=2e-3)


def test_a_polyline_keeps_its_corners_and_straights():
    wall = fit_wall([5, 25, 35, 75], [20, 20, 10, 20])
    assert wall.radius_at([-20, -5, 20]) == approx([20, 15, 15])
    nozzle = design(GivenWall(wall=wall), throat_radius=None, throat=Throat(model="sonic-line"))
    assert nozzle.sonic_start and nozzle.sharp
    assert [check for check in verify(nozzle, solved(nozzle, 320, 80)) if not check.passed] == []


def test_a_drilled_throat_is_solved_whole_and_keeps_its_mass_flow():
    drilled = GivenWall(wall=fit_wall([0, 20, 37, 42, 80], [20, 20, 10, 10, 20]))
    nozzle = design(drilled, throat_radius=None)
    (solution,) = solved(nozzle)
    assert nozzle.rough and nozzle.throat.length == approx(5)
    assert nozzle.performance.mass_flow == approx(solution.performance.mass_flow, rel=5e-3)


@pytest.mark.parametrize(
    "content",
    [
        "T,cp\n300,1000\n3300,1300\n",
        "Temperature (°C);Cp (kJ/kg·K)\n3026,85;1,3\n26,85;1,0\n",
        "T_K,cp_J_kg_K\n300,1000\n3300,1300\n",
        "T [K]\tcp [J/(mol K)]\n300\t29\n3300\t37.7\n",
        'T [K],cp [J/kg/K]\n300,"1,000.0"\n"3,300","1,300.0"\n',
    ],
)
def test_a_cp_table_in_any_unit(tmp_path, content):
    table = case_with(tmp_path, content, gas={"cp_table": "table", "molar_mass": 29}).as_data()[
        "gas"
    ]["cp_table"]
    assert table == {"temperature": approx([300, 3300]), "cp": approx([1000, 1300])}


def test_a_cp_table_in_unmarked_kilojoules_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"gas.cp_table: .*check the units"):
        case_with(
            tmp_path, "T,cp\n300,1.0\n3300,1.3\n", gas={"cp_table": "table", "molar_mass": 29}
        )


@pytest.mark.parametrize(
    "content",
    [
        "x (mm),P (bar)\n30,5\n10,25\n",
        "x_cm,p/p0\n1,0.5\n3,0.1\n",
        "# lengths in mm\nLocation,p0 [bar],p [bar]\n30,50,5\n10,50,25\n",
    ],
)
def test_measurements_are_moved_to_the_throat(tmp_path, content):
    section = {"measurements": {"path": "table", "throat_x": "10 mm"}}
    found = case_with(tmp_path, content, more=section).as_data()["measurements"]
    assert found == {"x": approx([0, 0.02]), "pressure": approx([25e5, 5e5])}


def test_jpl_wall_pressures():
    data = external_file("jpl_45_15_wall_pressure.csv")
    section = {"measurements": {"path": str(data), "throat_x": "2.554 in", "tolerance": 0.025}}
    case = check_case(read_yaml(locate("jpl-45-15")) | section, data.parent)
    nozzle = build.design(case)
    solution = solved(nozzle, 320, 80)[0]
    entry, checks, _ = compare_measurements(
        Measured(**case.as_data()["measurements"]), nozzle.wall, solution.wall, 1e6
    )
    error = entry["error_over_chamber_pressure"]
    # The source's two points just before the throat lie above every Euler solution.
    off = np.round(entry["x_m"][np.abs(error) > 0.025] / 0.0254 + 2.554, 3)
    assert np.isfinite(error).all()
    assert set(off) <= {2.239, 2.457}
    assert not checks[0].passed
    assert solution.performance.discharge_coefficient == approx(0.985, rel=0.005)

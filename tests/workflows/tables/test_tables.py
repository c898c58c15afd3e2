"""The forms of a wall's table: its headings, its layout, its rounding and its limits."""

import io
import json
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
from pytest import approx

from gasdynamics import InputError
from support import wall_keys
from workflows.intake.case_file import check_case
from workflows.sweeps import members as sweep
from workflows.tables.sheets.cells import MAX_ROWS

WALL = [(-20, 18), (-12.5, 14.25), (-5, 10.75), (0, 10), (2.5, 10.25), (10, 12.5), (40, 20)]
X, R = ([str(value) for value in column] for column in zip(*WALL, strict=True))
ENGINE = {
    "gas": {"gamma": 1.2, "molar_mass": 22},
    "chamber": {"pressure": 3e6, "temperature": 3000},
}


def rows(template="{x},{r}", points=WALL):
    lines = (template.format(x=x, r=r, d=2 * r, n=n) for n, (x, r) in enumerate(points, 1))
    return "".join(f"{line}\n" for line in lines)


def read(folder, content, **keys):
    (folder / "wall").write_bytes(content if isinstance(content, bytes) else content.encode())
    return wall_keys(folder, path="wall", **keys)


def millimetres(section):
    return 1000 * np.c_[section["points"]["x"], section["points"]["r"]]


def workbook(*sheets, formatted=()):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for table in sheets:
        sheet = book.create_sheet()
        for row in table:
            sheet.append(row)
    for row, column in formatted:
        sheet.cell(row, column).number_format = "0.00"
    book.save(saved)
    return saved.getvalue()


MM, HEAD, SPACED = {"unit": "mm"}, "x_mm,r_mm\n", rows("{x} {r}")
TECPLOT = 'TITLE = "wall"\nVARIABLES = "X [mm]"\n"Y [mm]"\n'
FORMS = {
    "a part's name": ("X_CHAMBER (mm),Y_CHAMBER (mm)\n" + rows(), {}),
    "any name that both share": ("x_mk2_mm,y_mk2_mm\n" + rows(), {}),
    "units after commas": ("Location, mm\tRadius, mm\n" + rows("{x}\t{r}"), {}),
    "R0": ("Location,R0\n" + rows(), MM),
    "height, of a round nozzle": ("x [mm],height [mm]\n" + rows(), {}),
    "inner beside outer": ("x (mm),r_outer (mm),r_inner (mm)\n" + rows("{x},{d},{r}"), {}),
    "in that is not inches": ("x_mm,r_in,r_out\n" + rows("{x},{r},{d}"), {}),
    "points that are not a unit": ("x_points,y_points\n" + rows(), MM),
    "z for the radius": ("x,y,z\n" + rows("{x},0,{r}"), MM),
    "z for the axis": ("x,y,z\n" + rows("0,{r},{x}"), MM),
    "headings of several words": ("Axial position (mm)   Wall radius (mm)\n" + SPACED, {}),
    "words set apart like headings": ("x half height Mach\n" + rows("{x} {r} {n}"), MM),
    "units after slashes": ("x_wall/mm,Radial distance/mm\n" + rows(), {}),
    "headings in a comment": ("#  x, mm   y, mm\n" + SPACED, {}),
    "a comment with other delimiters": ("# x mm, r mm\n" + SPACED, {}),
    "a unit in a comment": ("# units: mm\nx,r\n" + rows(), {}),
    "a unit in a sentence": ("% All dimensions are in millimetres.\n" + SPACED, {}),
    "a unit in a title": ("Nozzle contour (mm)\n" + rows(), {}),
    "a title with a number": ("Nozzle 7 of the series\n" + SPACED, MM),
    "units in the cells": ("x,r\n" + rows("{x}mm,{r} mm"), {}),
    "units in spaced cells": (rows("{x} mm {r} mm"), {}),
    "units and decimal commas": (rows("{x} mm;{r} mm").replace(".", ","), {}),
    "mixed units": (rows("{x}mm,{r}mm").replace("40mm", "4cm"), {}),
    "chosen by heading": (
        "Lage (mm),Halb (mm)\n" + rows(),
        {"columns": {"x": "lage", "r": "Halb"}},
    ),
    "one of two chosen": ("x,R0,R1\n" + rows("{x},{d},{r}"), {"columns": {"r": "R1"}} | MM),
    "a chosen diameter": ("x_mm,Weite_mm\n" + rows("{x},{d}"), {"columns": {"diameter": "Weite"}}),
    "chosen by number": (rows("{n} {r} {x}"), {"columns": {"x": 3, "r": 2}} | MM),
    "counted, with headings": (
        "n,b [mm],a [mm]\n" + rows("{n},{r},{x}"),
        {"columns": {"x": 3, "r": 2}},
    ),
    "a planar whole height": (
        "x,height\n" + rows("{x},{d}"),
        {"columns": {"diameter": "height"}, "geometry": "planar"} | MM,
    ),
    "a count": ("7\n" + SPACED, MM),
    "a count below the headings": ("x r\n7 ! points\n" + SPACED, MM),
    "a count with the width": ("7 2\n" + rows("{x:.2f} {r:.2f}"), MM),
    "counted pieces": (
        "4\n" + rows("{x} {r} 0", WALL[3:]) + "4\n" + rows("{x} {r} 0", WALL[:4]),
        MM,
    ),
    "Tecplot by point": (TECPLOT + 'ZONE T="i=3", I=7, F=POINT\n' + SPACED, {}),
    "Tecplot by block": (
        TECPLOT
        + f"ZONE\n I=7, J=1\n DATAPACKING=BLOCK\n{' '.join(X[:4])}\n{' '.join(X[4:] + R)}\n",
        {},
    ),
    "Tecplot with repeats": (
        f'variables="z""x""y"\nzone i=7 f=block\n7*0.0, {",".join(X + R)}\n',
        MM,
    ),
    "Tecplot in zones": (
        f"VARIABLES = X, Y\nZONE I=4\n{rows(points=WALL[:4])}ZONE I=3\n{rows(points=WALL[4:])}",
        MM,
    ),
    "two long rows": (f"x [mm],{','.join(X)}\nr [mm],{','.join(R)}\n", {}),
    "two bare rows": (f"{' '.join(X)}\n{' '.join(R)}\n", MM),
    "both halves in a loop": (HEAD + rows() + rows("{x},-{r}", WALL[::-1]), {}),
    "both halves by turns": (HEAD + rows("{x},-{r}\n{x},{r}"), {}),
    "both halves in columns": ("x,y_upper,y_lower\n" + rows("{x},{r},-{r}"), MM),
    "both halves in bare columns": (rows("{x},{r},-{r}"), MM),
    "an outline of the gas": (HEAD + "-20,0\n" + rows() + "40,0\n-20,0\n", {}),
    "the axis second": (rows("{r},{x}"), MM),
    "the axis as y": ("x,y\n" + rows("{r},{x}"), MM),
    "pieces out of order": (HEAD + rows(points=WALL[3:] + WALL[:3]), {}),
    "pieces from the throat": (HEAD + rows(points=WALL[3::-1] + WALL[3:]), {}),
    "named pieces": (f"{HEAD}Bell\n{rows(points=WALL[3:])}Convergent\n{rows(points=WALL[:4])}", {}),
    "a short piece first": (HEAD + rows(points=WALL[:2]) + HEAD + rows(points=WALL[2:]), {}),
    "a joint with noise": (HEAD + rows().replace("\n0,10\n", "\n9.2e-16,10\n2.3e-16,10\n"), {}),
    "a note of two lines": (
        "x_mm,r_mm,notes\n" + rows().replace(",10\n", ',10,"the throat,\n3 mm long"\n'),
        {},
    ),
    "ditto marks": ("x_mm,r_mm,notes\n" + rows('{x},{r},"'), {}),
    "a title of brackets": ("a [" * 20_000 + "\n" + HEAD + rows(), {}),
    "blank rows past the limit": (HEAD + ",\n" * MAX_ROWS + rows(), {}),
    "a sheet of numbers first": (workbook([[1, 2], [3, 4]], [["x_mm", "r_mm"], *WALL]), {}),
}


@pytest.mark.parametrize(("content", "keys"), FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_wall(tmp_path, content, keys):
    assert millimetres(read(tmp_path, content, **keys)) == approx(np.array(WALL), abs=1e-12)


REFUSALS = [
    ("x,height\n" + rows(), {"geometry": "planar"} | MM, "half or the whole.*r: height"),
    ("x,R0,R1\n" + rows("{x},{r},{d}"), MM, "both 'R0' and 'R1'.*columns"),
    ("x_chamber,y_chamber,x_bell,y_bell\n" + rows("{x},{r},{n},{d}"), MM, "both 'x_chamber' and"),
    ("x,y_upper,y_lower\n" + rows("{x},{r},-{d}"), MM, "both 'y_upper' and 'y_lower'"),
    ("x,y,z\n" + rows("{x},{r},{d}"), MM, "both 'y' and 'z'"),
    ("x,r_outer\n" + rows(), MM, "which columns to read.*r_outer"),
    (rows("{n},{x},{r}"), MM, "which columns to read.*columns: {x: 1, r: 2}"),
    (HEAD + rows(), {"columns": {"r": "R0"}}, "no row of headings with R0.*x_mm, r_mm"),
    (rows(), {"columns": {"x": 1, "r": 3}} | MM, "counts to 3, but there are only 2"),
    ("x,dia\n" + rows(), {"columns": {"r": 2}} | MM, "write diameter in place of r"),
    (rows().replace(".", ","), {"columns": {"x": 1, "r": 2}} | MM, "line 2 has more numbers"),
    (HEAD + rows(), {"layer": "WALL"}, "layer: is for a DXF"),
    ("# throat radius 10 mm\n" + rows(), {}, "unit: is missing"),
    ("# units: inches\n" + rows(), MM, "with in, but the case says mm"),
    ("x_in,r_in\n" + rows("{x}mm,{r}mm"), {}, "line 2 has '-20mm' in a column that is headed in"),
    ("9\n" + SPACED, MM, "line 1 .* says 9 where 7 follow"),
    (TECPLOT + "ZONE I=8\n" + SPACED, {}, "needs 8 points of 2 values, but 14"),
    (TECPLOT + "ZONE I=7, J=2\n" + SPACED * 2, {}, "not a plain line"),
    (TECPLOT + "ZONE I=7\n999999999*1.0\n", {}, "past the limit"),
    (HEAD + rows() + rows("{x},-{r}").replace("-12.5\n", "-12.75\n"), {}, "line 7: .* differ"),
    (HEAD + rows().replace(",12.5", ",-12.5"), {}, "line 7: the radius must be above 0"),
    (HEAD + rows().replace(",12.5", ",0"), {}, "line 7: the radius must be above 0"),
    (HEAD + rows().replace("10,12.5", "100,12.5"), {}, "line 8: x = 40 repeats or turns back"),
    (rows().replace("-5,", "5,"), MM, "line 4: x = 0 repeats or turns back"),
    (HEAD + rows() + rows("{x}1,{d}", WALL[1:3]), {}, "turns back"),
    (HEAD + rows() + "x_in,r_in\n50,25\n", {}, "line 9 lacks a plain number"),
    (HEAD + rows() + "#REF!,#REF!\n", {}, "line 9 lacks a plain number"),
    (HEAD + rows().replace("\n10,", "\n#WERT!,"), {}, "line 7 lacks a plain number"),
    ('x,r,n\n0,10,"open\n5,11\n9,12,shut"\n20,15\n', MM, "line 2 opens a quote"),
    (workbook([["x_mm", "r_mm"], *WALL, ["=A8+1", "=B8+1"]]), {}, "line 9 .*never calculated"),
]


@pytest.mark.parametrize(("content", "keys", "cause"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_what_could_be_misread_is_refused(tmp_path, content, keys, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content, **keys)


def test_what_was_judged_is_told(tmp_path):
    assert "second of the two" in read(tmp_path, rows("{r},{x}"), **MM)["reading"]
    assert "taken for the radius" in read(tmp_path, "x,height\n" + rows(), **MM)["reading"]
    assert "reading" not in read(tmp_path, HEAD + rows())


ARC = np.sqrt(2) * np.linspace(0, 2, 80) ** 2
BELL = list(zip(ARC, 8 + ARC**2 / (1 + ARC) * 0.9, strict=True))


@pytest.mark.parametrize(
    ("template", "of_x", "of_r"),
    [
        ("{x:.6g},{r:.6g}", 1e-5, [1e-5, 1e-4]),
        ("{x:.5e},{r:.5e}", 1e-5, [1e-5, 1e-4]),
        ("{x:.3f},{r:.3f}", 1e-3, [1e-3]),
        ("{x:.2f},{r:.5f}", 1e-2, [1e-5]),
        ("{x:.6g},{r:.3f}", 1e-5, [1e-3]),
    ],
)
def test_rounding_follows_the_format_and_not_the_zeros_that_it_dropped(
    tmp_path, template, of_x, of_r
):
    points = read(tmp_path, rows(template, [(6e-17, 8), *BELL[5:]]), unit="m")["points"]
    assert np.max(points["x_rounding"]) == approx(of_x)
    assert np.unique(points["rounding"]) == approx(of_r)
    rounding = np.broadcast_to(points["rounding"], len(points["r"]))
    assert (np.abs(np.array(BELL)[5:, 1] - points["r"][1:]) <= rounding[1:] / 2).all()


def test_a_piece_with_fewer_digits_has_its_own_rounding(tmp_path):
    content = rows("{x:.6f},{r:.6f}", BELL[:40]) + rows("{x:.3f},{r:.3f}", BELL[40:])
    assert read(tmp_path, content, unit="m")["points"]["rounding"] == [1e-6] * 40 + [1e-3] * 40


@pytest.mark.parametrize(
    "stations", [np.arange(30) * 0.15, [0, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 4, 6]]
)
def test_stations_that_were_chosen_are_not_rounded(tmp_path, stations):
    content = rows("{x},{r:.5f}", [(float(x), 1 + np.log1p(x) / 3) for x in stations])
    assert read(tmp_path, content, unit="m")["points"]["x_rounding"] <= 1e-5


def test_a_resolved_wall_is_a_case_and_so_is_a_released_one(tmp_path):
    (tmp_path / "wall").write_text("x,height\n" + rows("{x:.4g},{r:.4g}", BELL[5:]))
    nozzle = {"contour": "file", "path": "wall", "unit": "in", "columns": {"X": "1"}}
    case = check_case(ENGINE | {"nozzle": nozzle}, tmp_path).as_data()
    assert isinstance(case["nozzle"]["points"]["rounding"], list)
    assert check_case(json.loads(json.dumps(case)), tmp_path).as_data() == case
    released = {"x": [0.0, 0.1], "r": [0.01, 0.03], "rounding": 1e-5}
    case = check_case(
        ENGINE | {"nozzle": {"contour": "file", "points": released}}, tmp_path
    ).as_data()
    assert case["nozzle"]["points"] == released


def test_a_duct_and_measurements_take_columns(tmp_path):
    (tmp_path / "data").write_text(
        "tap,s [mm],bore [mm],cold [bar],hot [bar]\n1,0,8,9,7\n2,30,6,3,2\n"
    )
    duct = {"path": "data", "columns": {"x": "s", "diameter": 3}}
    points = check_case(ENGINE | {"quasi_1d": {"duct": duct}}, tmp_path).as_data()["quasi_1d"][
        "duct"
    ]["points"]
    assert (points["x"], points["r"]) == ([0, 0.03], [0.004, 0.003])
    sections = {
        "nozzle": {"throat_radius": 0.01, "area_ratio": 4},
        "measurements": {"path": "data", "columns": {"x": 2, "p": "hot"}},
    }
    measured = check_case(ENGINE | sections, tmp_path).as_data()["measurements"]
    assert measured == {"x": [0, 0.03], "pressure": [7e5, 2e5]}


@pytest.mark.parametrize(
    "table",
    [
        "CHAMBER.PRESSURE [KPA],Nozzle.Area Ratio\n2050,8\n3000,9\n",
        "chamber.pressure,nozzle.area_ratio\nkPa,-\n2050,8\n3 MPa,9\n",
        "chamber.pressure;nozzle.area_ratio\n2,05 MPa;8\n30bar;9\n",
    ],
)
def test_a_sweeps_units_may_stand_where_a_walls_do(tmp_path, table):
    (tmp_path / "rows").write_text(table)
    assert list(sweep.members("rows", tmp_path).values()) == [
        {"chamber.pressure": pressure, "nozzle.area_ratio": ratio}
        for pressure, ratio in ((2.05e6, 8), (3e6, 9))
    ]


def with_sheet(rows_as_xml):
    """openpyxl would take seconds to write so many rows."""
    source, saved = zipfile.ZipFile(io.BytesIO(workbook([["x_mm", "r_mm"], *WALL]))), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name in source.namelist():
            more = rows_as_xml.encode() * name.endswith("sheet2.xml") + b"</sheetData>"
            archive.writestr(name, source.read(name).replace(b"</sheetData>", more))
    return saved.getvalue()


def points_from(first_row, count):
    row = '<row r="{0}"><c r="A{0}"><v>{0}</v></c><c r="B{0}"><v>30</v></c></row>'
    return "".join(row.format(first_row + k) for k in range(count))


def test_a_long_table_is_refused_and_never_cut_short(tmp_path):
    long = rows(points=[(x, 10 + x / 9) for x in range(MAX_ROWS + 1)])
    for content in ("My wall,\n,\n" + HEAD + long, with_sheet(points_from(50, MAX_ROWS))):
        with pytest.raises(InputError, match="past the limit of 50,000 rows"):
            read(tmp_path, content)


def test_points_far_down_a_sheet_are_read(tmp_path):
    assert millimetres(read(tmp_path, with_sheet(points_from(900_000, 1))))[-1, 0] == 900_000


def test_formats_far_to_the_right_take_no_memory(tmp_path):
    content = workbook([["x_mm", "r_mm"], *WALL], formatted=[(k, 16_384) for k in range(1, 500)])
    tracemalloc.start()
    section = read(tmp_path, content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert millimetres(section) == approx(np.array(WALL))
    assert peak < 20e6  # the rows alone would take 65 MB if they were padded

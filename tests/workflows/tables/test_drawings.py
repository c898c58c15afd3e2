"""Walls from DXF drawings, against the nozzle that was drawn."""

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44
from pytest import approx

from gasdynamics import InputError, fit_wall
from meshing import write_dxf
from moc import Cone, Ideal, MinimumLength
from support import design, wall_keys

# A chamber of radius 20, a 30° cone, an arc of 15 through a throat of 10, and a 15° cone.
COS, SIN, TAN = (f(np.radians([30, 15])) for f in (np.cos, np.sin, np.tan))
ARC_IN, ARC_OUT = zip(15 * SIN * [-1, 1], 25 - 15 * COS, strict=True)
INLET, SHOULDER = (-45, 20), (ARC_IN[0] - (20 - ARC_IN[1]) / TAN[0], 20)
LIP = (60, ARC_OUT[1] + (60 - ARC_OUT[0]) * TAN[1])
BULGE = np.tan(np.radians(45 / 4))
VERTICES = [(*INLET, 0), (*SHOULDER, 0), (*ARC_IN, BULGE), (*ARC_OUT, 0), (*LIP, 0)]


def true_radius(x):
    straight = np.interp(x, *np.array([INLET, SHOULDER, ARC_IN, ARC_OUT, LIP]).T)
    on_arc = (x > ARC_IN[0]) & (x < ARC_OUT[0])
    return np.where(on_arc, 25 - np.sqrt(np.abs(225 - x * x)), straight)


def straights(space, **options):
    for ends in ((LIP, ARC_OUT), (INLET, SHOULDER), (ARC_IN, SHOULDER)):
        space.add_line(*ends, dxfattribs=options)


def pieces(space, **options):
    straights(space, **options)
    space.add_arc((0, 25), 15, 240, 285, dxfattribs=options)


def light_polyline(space):
    space.add_lwpolyline(VERTICES, format="xyb")


def old_polyline_backward(space):
    bulges = [0, -BULGE, 0, 0, 0]
    points = [(x, y, bulge) for (x, y, _), bulge in zip(VERTICES[::-1], bulges, strict=True)]
    space.add_polyline2d(points, format="xyb")


def mirrored_extrusion(space):
    straights(space)
    space.add_arc((0, 25), 15, 255, 300, dxfattribs={"extrusion": (0, 0, -1)})


def mirrored_polyline(space):
    points = [(-x, y, -bulge) for x, y, bulge in VERTICES]
    space.add_lwpolyline(points, format="xyb", dxfattribs={"extrusion": (0, 0, -1)})


def ellipse(space):
    straights(space)
    space.add_ellipse((0, 25), (0, -15), 1, np.radians(-30), np.radians(15))


def rational_spline(space):
    straights(space)
    middle, half = np.radians([-7.5, 22.5])
    corner = np.array([0, 25]) + 15 / np.cos(half) * np.array([np.sin(middle), -np.cos(middle)])
    space.add_rational_spline([ARC_IN, corner, ARC_OUT], [1, np.cos(half), 1], degree=2)


def fitted_spline(space):
    straights(space)
    x = np.linspace(ARC_IN[0], ARC_OUT[0], 50)
    space.add_spline(np.c_[x, true_radius(x)])


def section(space):
    pieces(space)
    space.add_lwpolyline([INLET, (-45, 40), (-35, 40), (-35, 30), (60, 30), LIP])


def twice(space):
    pieces(space)
    light_polyline(space)


def placed(draw, *matrices):
    """In a block, once for each matrix."""

    def drawn(space):
        for matrix in matrices:
            block = space.doc.blocks.new_anonymous_block()
            draw(block)
            space.add_blockref(block.name, (0, 0)).transform(matrix)

    return drawn


def together(*draws):
    return lambda space: [draw(space) for draw in draws]


def line(start, end, **options):
    return lambda space: space.add_line(start, end, dxfattribs=options)


def sheet(space):
    """A frame, a title block, an end view, the edges of the bore, hatching and notes."""
    space.add_lwpolyline([(-90, -90), (200, -90), (200, 70), (-90, 70)], close=True)
    space.add_lwpolyline([(120, -90), (120, -70), (200, -70)])
    space.add_circle((140, 0), 30)
    space.add_arc((140, 0), 25, 10, 300)
    space.add_line((140, -35), (140, 35), dxfattribs={"linetype": "CENTER"})
    for x, r in (INLET, SHOULDER, LIP):
        space.add_line((x, -r), (x, r))
    space.add_line((0, 10), (20, 30))
    space.add_text("SECTION A-A").set_placement((0, 3))
    space.add_linear_dim((0, 5), (-45, 20), (0, 10)).render()
    space.add_line((0, 5), (30, 5), dxfattribs={"layer": "Dimensions"})
    space.doc.layers.add("old").off()
    space.add_line((0, 4), (30, 9), dxfattribs={"layer": "old"})


SAME, BELOW = Matrix44(), Matrix44.scale(1, -1, 1)
AWAY, DOWN = Matrix44.translate(300, 150, 0), Matrix44.z_rotate(-np.pi / 2)
CENTRE_LINE = line((-50, 0), (65, 0), linetype="CENTER")
BOTH = placed(section, SAME, BELOW)
MARKED = together(pieces, CENTRE_LINE)
DRAWINGS = {
    **{
        draw.__name__: draw
        for draw in (
            *(pieces, light_polyline, old_polyline_backward, mirrored_extrusion, mirrored_polyline),
            *(ellipse, rational_spline, fitted_spline, section, twice),
        )
    },
    "below the axis": placed(section, BELOW),
    "both halves, away from the origin": placed(BOTH, AWAY),
    "a centre line away from the origin": placed(MARKED, AWAY),
    "an axis by its layer": placed(together(section, line((-45, 0), (60, 0), layer="Axis")), AWAY),
    "a plain line for an axis": placed(together(pieces, line((-50, 0), (65, 0))), AWAY),
    "an outline of the gas": placed(
        lambda space: space.add_lwpolyline([*VERTICES, (60, 0), (-45, 0)], "xyb", close=True), AWAY
    ),
    "pointing left": placed(MARKED, Matrix44.scale(-1, 1, 1)),
    "pointing down": placed(pieces, DOWN),
    "both halves pointing down": placed(BOTH, DOWN @ AWAY),
    "aslant": placed(MARKED, Matrix44.z_rotate(0.4) @ AWAY),
    "in another plane": placed(pieces, Matrix44.x_rotate(np.pi / 2)),
    "scaled in nested blocks": placed(placed(pieces, Matrix44.scale(4)), Matrix44.scale(0.25)),
    "a half section": together(section, CENTRE_LINE, line((-35, -30), (60, -30))),
    "a whole sheet": placed(together(BOTH, CENTRE_LINE, sheet), AWAY),
}


def read(folder, draw, units=4, version="R2010", form="asc", **keys):
    document = ezdxf.new(version, setup=["linetypes"], units=units)
    draw(document.modelspace())
    document.saveas(folder / "wall.dxf", fmt=form)
    return attached(folder, **keys)


def attached(folder, **keys):
    return wall_keys(folder, path="wall.dxf", **keys)


def assert_is_the_nozzle(nozzle, scale=1e-3):
    x, r = (np.array(nozzle["points"][key]) / scale for key in "xr")
    x += LIP[0] - x[-1]
    assert x[0] == approx(INLET[0])
    assert r == approx(true_radius(x), abs=1e-7)
    between = np.linspace(INLET[0], LIP[0], 1000)
    assert np.interp(between, x, r) == approx(true_radius(between), abs=1e-3)
    assert ((x > ARC_OUT[0] + 1) & (x < LIP[0] - 1)).sum() >= 3


@pytest.mark.parametrize("draw", DRAWINGS.values(), ids=DRAWINGS)
def test_every_drawing_gives_the_same_wall(tmp_path, draw):
    assert_is_the_nozzle(read(tmp_path, draw))


@pytest.mark.parametrize(
    ("options", "scale"),
    [
        ({"units": 1}, 0.0254),
        ({"units": 0, "unit": "cm"}, 0.01),
        ({"units": 6, "unit": "mm"}, 0.001),
        ({"units": 0, "throat_radius": 0.5}, 1),
        ({"version": "R12", "unit": "in"}, 0.0254),
        ({"form": "bin"}, 0.001),
    ],
)
def test_units_and_kinds_of_file(tmp_path, options, scale):
    assert_is_the_nozzle(read(tmp_path, pieces, **options), scale)


def test_a_layer_picks_the_wall_out(tmp_path):
    draw = together(lambda space: pieces(space, layer="Bore"), line((-45, 5), (60, 8)))
    assert_is_the_nozzle(read(tmp_path, draw, layer="bore"))


def test_a_shape_that_does_not_show_its_exit_takes_a_side(tmp_path):
    def hourglass(space):
        space.add_lwpolyline([(20, 0), (10, 30), (21, 62)])

    with pytest.raises(InputError, match=r"exit_side: .*give bottom or top"):
        read(tmp_path, hourglass)
    nozzle = read(tmp_path, hourglass, exit_side="bottom")
    assert nozzle["points"]["r"][-1] == 0.02
    assert "x = 0, with the exit at the bottom" in nozzle["reading"]


def to_the_throat(space):
    space.add_lwpolyline(VERTICES[:4], format="xyb")


def within_itself(space):
    block = space.doc.blocks.new("loop")
    for place in (block, block, space):
        place.add_blockref("loop", (0, 0))


def many_copies(space):
    pieces(space.doc.blocks.new("wall"))
    space.add_blockref("wall", (0, 0)).grid((30_000, 30_000), (1, 1))


REFUSALS = [
    (together(to_the_throat, line((4.5, 10.7), LIP)), {}, r"ends at \(3.88229, 10.5111\).*a gap"),
    (together(to_the_throat, line((3, 10.28), LIP)), {}, "gap, an overlap"),
    (together(pieces, line(LIP, (60, 30)), line((60, 30), (70, 30))), {}, "or a step"),
    (together(pieces, line((10, 3), (20, 6))), {}, "short curve at .* inside a longer"),
    (together(pieces, line((30, 12), (50, 30))), {}, "another curve lies inside the wall"),
    (placed(pieces, SAME, Matrix44.scale(1, -1.1, 1)), {}, "two sides differ"),
    (together(MARKED, line((-45, -5), (60, -5))), {}, "no nozzle's wall"),
    (pieces, {"layer": "wal"}, "layer: has no visible curve.*0"),
    (pieces, {"units": 0}, "unit: is missing"),
    (pieces, {"units": 6}, "says metres, which makes a throat radius of 10 m"),
    (pieces, {"unit": "in"}, "unit: is in, but wall.dxf says mm"),
    (pieces, {"exit_side": "top"}, "exit_side: does not suit"),
    (pieces, {"columns": {"x": 1}}, "columns: is for a table"),
    (lambda space: space.add_text("nozzle"), {}, "has no line, arc"),
    (together(pieces, line((0, 30, 0), (9, 31, 9))), {}, "not a flat drawing"),
    (within_itself, {}, "blocks within blocks|cycle"),
    (together(pieces, lambda space: space.add_blockref("lip", (0, 0))), {}, "lip is not in the"),
    (together(pieces, line((-30, -10), (20, -20), linetype="CENTER")), {}, "aslant"),
    (many_copies, {}, "past the limit"),
]


@pytest.mark.parametrize(("draw", "keys", "cause"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_what_could_be_misread_is_refused(tmp_path, draw, keys, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, draw, **keys)


def text_of_drawing(folder):
    read(folder, lambda space: pieces(space, layer="Düse"))
    return (folder / "wall.dxf").read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_drawing_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = text_of_drawing(tmp_path).replace("\n", "  \r\n")
    (tmp_path / "wall.dxf").write_bytes(text.encode(encoding))
    assert_is_the_nozzle(attached(tmp_path, layer="Düse"))


def test_a_script_may_write_the_entities_alone(tmp_path):
    line = "0\nLINE\n8\n0\n10\n0\n20\n1\n11\n4\n21\n2\n"
    (tmp_path / "wall.dxf").write_text(f"0\nSECTION\n2\nENTITIES\n{line}0\nENDSEC\n0\nEOF")
    with pytest.raises(InputError, match="unit: is missing"):
        attached(tmp_path)
    assert attached(tmp_path, unit="in")["points"]["r"][-1] == 0.0508


def test_a_damaged_drawing_is_refused(tmp_path):
    text = text_of_drawing(tmp_path)
    for damaged in (text[: text.index("AcDbCircle")], text.replace("\n25.54", "\n25,54")):
        (tmp_path / "wall.dxf").write_bytes(damaged.encode())
        with pytest.raises(InputError, match="cannot be read as a DXF"):
            attached(tmp_path)


@pytest.mark.parametrize(
    ("contour", "unit"),
    [(Cone(area_ratio=9), "mm"), (Ideal(exit_mach=3), "in"), (MinimumLength(exit_mach=2), "m")],
)
def test_our_own_drawing_comes_back(tmp_path, contour, unit):
    wall = design(contour, throat_radius=0.02).wall
    write_dxf(wall, tmp_path / "wall.dxf", unit)
    read_back, x = (
        fit_wall(**attached(tmp_path)["points"]),
        np.linspace(wall.x[0], wall.length, 999),
    )
    assert read_back.radius_at(x) == approx(wall.radius_at(x), abs=2e-6)

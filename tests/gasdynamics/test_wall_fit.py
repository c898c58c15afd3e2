"""A wall through someone's points is the wall that they drew."""

import numpy as np
import pytest
from pytest import approx

from gasdynamics import Geometry, InputError, fit_wall
from gasdynamics.fitting import describe_fit, fit_duct
from moc import Cone, GivenWall, Ideal, MinimumLength, Parabola, Rao, Throat
from postprocess.sections.nozzle.given_wall import (
    given_wall_figures,
    given_wall_notes,
    given_wall_summary,
)
from support import ROOT, design, solved
from walls.drawings import FORMATS, SAMPLINGS, Pen, any_nozzle, table
from workflows.exports.tables import write_contour

BELL = Pen(2).line(2).arc(1, -30).line_to(1.201).arc(1.5, 0).arc(0.4, 28).bell(4, 10).drawing()


def points_of(path):
    return np.loadtxt(ROOT / "tests" / "walls" / path, delimiter=",", skiprows=1).T


def kinds(fit):
    return [stretch.kind for stretch in fit.stretches]


def corners(wall):
    return wall.x[wall.angle != wall.arriving_angle]


def flow_through(wall, gas=1.2):
    return design(GivenWall(wall=wall), gas, throat_radius=None)


def evenly(drawing, count):
    x = np.linspace(*drawing.wall.x[[0, -1]], count)
    return x, drawing.wall.radius_at(x)


@pytest.mark.parametrize("seed", range(len(SAMPLINGS) * len(FORMATS)))
def test_any_drawing_comes_back_within_its_rounding_and_with_its_thrust(seed):
    rng = np.random.default_rng(seed)
    drawing = any_nozzle(rng, sizes=(0.025, 0.1))
    sampling, written = SAMPLINGS[seed % len(SAMPLINGS)], list(FORMATS)[seed % len(FORMATS)]
    given, origin = table(drawing, sampling, written, rng)
    wall, size = fit_wall(**given), drawing.wall.throat_radius
    x = given["x"] - given["x"][0] + wall.x[0]
    allowed = given["rounding"] + np.abs(np.tan(wall.angle_at(x))) * given["x_rounding"]
    assert (np.abs(wall.radius_at(x) - given["r"]) <= allowed + 1e-10 * size).all()
    assert x == approx(given["x"] + origin, abs=0.01 * size)
    # Most of these walls make a shock, which the Euler solver takes in its stride.
    flows = (solved(flow_through(one), 80, 20)[0] for one in (wall, drawing.wall))
    thrusts = [flow.performance.thrust for flow in flows]
    assert thrusts[0] == approx(thrusts[1], rel=5e-4)


@pytest.mark.parametrize("path", ["cone-by-its-ends.csv", "cone-six-arc-points.csv"])
def test_a_cone_that_is_given_by_its_ends(path):
    fit = describe_fit(*points_of(path) / 1000, rounding=1e-9)
    assert kinds(fit) == ["cylinder", "line", "arc", "arc", "line"]
    assert [stretch.radius for stretch in fit.stretches[2:4]] == approx([0.015, 0.005], rel=1e-4)
    assert np.degrees(fit.wall.angle_at(np.linspace(0.0013, 0.0379))) == approx(15, abs=1e-4)
    assert corners(fit.wall) == approx([-0.021339746])
    cone = design(Cone(area_ratio=4), 1.2, throat_radius=0.01, throat=Throat(downstream_arc=0.5))
    assert flow_through(fit.wall).performance.thrust == approx(cone.performance.thrust, rel=2e-4)


@pytest.mark.parametrize("slope", [20, 45, 60])
def test_a_drawing_of_nothing_but_its_joints(slope):
    rise = 1.2 * (1 - np.cos(np.radians(slope)))
    pen = Pen(2.6).line(2).arc(0.8, -slope).line_to(1 + rise).arc(1.2, 0).arc(0.6, 17).line_to(2)
    drawing = pen.drawing()
    fit = describe_fit(
        drawing.joints.round(6), drawing.wall.radius_at(drawing.joints).round(6), None, 1e-6
    )
    x, r = evenly(drawing, 500)
    assert kinds(fit) == drawing.kinds and not len(corners(fit.wall))
    assert fit.wall.radius_at(x) == approx(r, abs=1e-5)


def test_six_figures_make_no_shock_at_the_throat():
    x, r = points_of("six-figures.csv")
    fit = describe_fit(x, r, rounding=1e-5, x_rounding=10 ** (np.floor(np.log10(x + 1e-9)) - 5))
    assert kinds(fit) == ["arc", "line"] and fit.stretches[0].radius == approx(1, rel=1e-3)
    true = flow_through(Pen(1).arc(1, 15).line_to(r[-1]).drawing().wall, 1.4).flow.shock
    found = flow_through(fit.wall, 1.4).flow.shock
    assert (found and found.x) == approx(true and true.x, rel=0.05)


@pytest.mark.parametrize("steps", [1, 2, 7])
def test_a_turned_nozzle_keeps_its_corners_and_its_flat(steps):
    x, r = np.array([[0, 10, 35.98, 38.98, 81.99], [20, 20, 5, 5, 14.14]])
    along = np.interp(np.arange(4 * steps + 1) / steps, range(5), x).round(2)
    wall = fit_wall(along, np.interp(along, x, r).round(2), rounding=0.01)
    assert corners(wall) == approx([-28.98, -3, 0], abs=0.03)
    assert wall.throat_radius == approx(5, abs=1e-12)
    assert not wall.angle_at(np.linspace(-2.9, -1e-9)).any()
    assert np.degrees(wall.angle_at([-20, 0, 40])) == approx([-30, 12, 12], abs=0.03)


def test_a_corner_between_two_points_is_where_the_lines_meet():
    drawing = Pen(2).line(1.03).corner(-35).line_to(1).corner(14).line_to(2).drawing()
    wall = fit_wall(*evenly(drawing, 60))
    assert corners(wall) == approx(drawing.joints[1:3], abs=1e-9)
    assert wall.throat_radius == approx(1, abs=1e-9)


def test_a_joint_that_is_repeated_to_round_off():
    x = np.union1d(np.linspace(BELL.wall.x[0], BELL.wall.length, 200), [0])
    again = np.insert(x, x.searchsorted(0), 9e-16)
    wall = fit_wall(again, BELL.wall.radius_at(again))
    assert wall.radius_at(x) == approx(BELL.wall.radius_at(x), abs=1e-7)


def test_the_length_of_the_bell_does_not_move_the_throat():
    x, r = points_of("read-off-a-drawing.csv")
    walls = [fit_wall(x[:count], r[:count], rounding=1) for count in (51, 80, 140, len(x))]
    assert np.ptp([wall.throat_radius for wall in walls]) < 0.1  # of the last digit
    assert np.ptp([wall.x[0] for wall in walls]) < 1
    assert not any(len(corners(wall)) for wall in walls)


@pytest.mark.parametrize("angle", [1, 4, 15, 27])
@pytest.mark.parametrize("step", [0.1, 1, 4])
def test_a_staircase_of_rounded_values_is_a_cone(angle, step):
    x = np.arange(0, 40.01, step)
    fit = describe_fit(x, (10 + x * np.tan(np.radians(angle))).round(1), rounding=0.1)
    assert kinds(fit) == ["line"]
    assert np.degrees(fit.wall.angle) == approx(angle, abs=np.degrees(0.1 / 40))


@pytest.mark.parametrize(("count", "decimals"), [(150, 3), (150, 5), (2000, 3), (50_000, 4)])
def test_a_rounded_bell_has_no_ripple(count, decimals):
    x, r = evenly(BELL, count)
    fit = describe_fit(x, r.round(decimals), rounding=10.0**-decimals)
    assert kinds(fit) == BELL.kinds and not len(corners(fit.wall))
    along = np.linspace(0.25, BELL.wall.length, 2000)
    angle = fit.wall.angle_at(along)
    assert (np.diff(angle) < 0).all()
    assert angle == approx(BELL.wall.angle_at(along), abs=np.radians(0.3))


@pytest.mark.parametrize("family", [Rao, Ideal, MinimumLength, Cone, Parabola])
def test_an_exported_contour_is_the_same_wall(tmp_path, family):
    designed = design(family(area_ratio=12), throat_radius=0.02).wall
    write_contour(tmp_path / "contour.csv", designed)
    wall = fit_wall(*points_of(tmp_path / "contour.csv"), rounding=1e-13)
    x = np.linspace(designed.x[0], designed.length, 5000)
    assert wall.radius_at(x) == approx(designed.radius_at(x), abs=1e-5 * 0.02)
    assert wall.angle_at(x) == approx(designed.angle_at(x), abs=np.radians(0.1))
    assert corners(wall) == approx([0] * designed.sharp_throat)


@pytest.mark.parametrize("seed", range(10))
def test_neither_unit_nor_origin_matters(seed):
    rng = np.random.default_rng(seed)
    given, _ = table(any_nozzle(rng), SAMPLINGS[seed % len(SAMPLINGS)], "mm, 2 decimals", rng)
    wall, inches = fit_wall(**given), {key: value / 0.0254 for key, value in given.items()}
    other = fit_wall(**inches | {"x": inches["x"] + 17.3}).scaled(0.0254)
    x = np.linspace(wall.x[0], wall.length, 300)
    assert other.radius_at(x) == approx(wall.radius_at(x), abs=1e-8)  # a thousandth of a digit


def test_round_stations_are_exact():
    x = np.array([0, 1, 2, 4, 6, 10, 15, 20, 30, 40, 55, 70, 90])
    r = np.sqrt(100 + 6 * x + 0.3 * np.sin(x)).round(4)
    assert fit_duct(x, r, rounding=1e-4, x_rounding=1).radius_at(x) == approx(r, abs=0.003)


@pytest.mark.parametrize("count", [40, 300, 5000])
def test_points_that_scatter_by_more_than_their_rounding_are_still_met(count):
    x, r = evenly(BELL, count)
    r = (r + 1e-4 * np.random.default_rng(count).normal(size=count)).round(6)
    assert fit_duct(x, r, rounding=1e-6).radius_at(x) == approx(r, abs=1e-6)


def test_a_curve_does_not_swing_out_between_uneven_points():
    x, r = [0, 0.1, 0.2, 0.3, 3, 6, 9], [1, 1.06, 1.11, 1.15, 1.2, 1.22, 1.23]
    assert (np.diff(fit_wall(x, r, join="smooth").radius_at(np.linspace(0, 9, 500))) >= 0).all()


def test_join_overrules_the_judgement():
    x, r = np.array([[0, 1, 3, 6, 10], [1, 1.5, 2.3, 3.1, 3.7]])
    along = np.linspace(0, 10)
    assert not len(corners(fit_wall(x, r)))
    assert fit_wall(x, r, join="straight").radius_at(along) == approx(np.interp(along, x, r))
    x, r = np.array([[0, 10, 36, 39, 82], [20, 20, 5, 5, 14]])
    rounded = fit_duct(x, r, join="smooth")
    assert len(corners(fit_duct(x, r))) == 3 and not len(corners(rounded))
    assert rounded.radius_at(x) == approx(r, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"join": "round"}, "join: must be straight or smooth"),
        ({"rounding": [0.1, 0.1]}, "rounding: .*one for each point"),
        ({"x_rounding": -1}, "x_rounding: .*0 or more"),
        ({"x": [0, 2, 1]}, "x that increases"),
        ({"r": [2, 0, 2]}, "r above 0"),
        ({"r": [2, np.nan, 2]}, "r above 0"),
        ({"r": [2, 1]}, "each with x and r"),
        ({"r": [3, 2, 1]}, "narrowest at its end"),
    ],
)
def test_bad_points_are_refused_with_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        fit_wall(**{"x": [0, 1, 2], "r": [2, 1, 2]} | changes)


def reported(x, r, rounding, radius=None, geometry=None):
    points = {"x": list(x), "r": list(r), "rounding": rounding}
    nozzle = design(GivenWall(wall=fit_wall(**points, geometry=geometry)), throat_radius=radius)
    given = given_wall_summary(describe_fit(**points), nozzle)
    return nozzle, given, " ".join(given_wall_notes(given, nozzle))


def test_the_report_puts_the_points_on_the_wall_as_it_was_scaled():
    x, r = evenly(BELL, 200)
    nozzle, given, notes = reported(
        x + 7, r.round(4), 1e-4, radius=0.02, geometry=Geometry("planar")
    )
    assert np.c_[given["x_m"], given["r_m"]] == approx(0.02 * np.c_[x, r], abs=1e-5)
    across = np.cos(nozzle.wall.angle_at(given["x_m"]))
    gaps = np.abs(nozzle.wall.radius_at(given["x_m"]) - given["r_m"]) * across
    assert given["largest_gap_m"] == approx(gaps.max(), rel=1e-3)
    assert given["largest_gap_x_m"] == given["x_m"][np.argmax(gaps)]
    assert 0.3 * 2e-6 < given["largest_gap_m"] < given["largest_gap_rounding_m"] < 1.5 * 2e-6
    radii = [piece["radius_m"] for piece in given["pieces"] if piece["kind"] == "arc"]
    assert radii == approx([0.02, 0.03, 0.008], rel=0.02)
    assert notes == ""
    drawn = given_wall_figures(given, nozzle)["given-wall"]["data"]
    assert [trace["name"] for trace in drawn] == ["fitted wall", "given points"]
    assert drawn[1]["x"]["shape"] == "200"


def test_the_report_says_when_the_points_cannot_fix_the_wall():
    # Half a millimetre on 120, twice over for the area.
    assert "thrust by 0.8" in reported(*points_of("read-off-a-drawing.csv")[:, :51] / 1000, 1e-3)[2]
    x = np.arange(-2.2, 4, 0.5)
    assert "0.5 throat radii apart" in reported(x, np.sqrt(1 + 0.2 * x**2), 0)[2]
    x, r = evenly(Pen(1).arc(1, 15).line_to(2).drawing(), 100)
    assert "scatter" in reported(x, r + 1e-5 * np.random.default_rng(0).normal(size=100), 0)[2]
    assert reported([0, 10, 35.98, 38.98, 81.99], [20, 20, 5, 5, 14.14], 1e-3)[2] == ""

"""The user's points beside the wall that was fitted through them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from gasdynamics import Wall
from moc import Design
from postprocess.plotting import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    Figure,
    drawn_to_scale,
    figure,
    length_unit,
    line,
    markers,
)

if TYPE_CHECKING:
    from gasdynamics.fitting import WallFit

_THRUST_TOLERANCE = 5e-4
_WIDEST_STEP = 0.3  # throat radii
_MOST_PIECES = 30  # that are listed
_MOST_DRAWN = 2000


def given_wall_summary(fit: "WallFit", design: Design) -> dict[str, Any]:
    """In the design's coordinates."""
    wall, scale = design.wall, design.wall.throat_radius / fit.wall.throat_radius
    worst = int(np.argmax(np.abs(fit.gaps)))
    corners = np.flatnonzero(fit.wall.angle != fit.wall.arriving_angle)[:_MOST_PIECES]
    pieces = [
        {
            "kind": kind,
            "start_x_m": start * scale,
            "end_x_m": end * scale,
            "start_angle_deg": _degrees(fit.wall, start + 1e-9 * (end - start)),
            "end_angle_deg": _degrees(fit.wall, end - 1e-9 * (end - start)),
            "radius_m": radius and radius * scale,
        }
        for kind, start, end, radius in fit.stretches[:_MOST_PIECES]
    ]
    return {
        "x_m": fit.x * scale,
        "r_m": fit.r * scale,
        "gap_m": fit.gaps * scale,
        "rounding_m": fit.rounding * scale,
        "largest_gap_m": abs(fit.gaps[worst]) * scale,
        "largest_gap_x_m": fit.x[worst] * scale,
        "largest_gap_rounding_m": fit.rounding[worst] * scale,
        "scatter_m": fit.scatter * scale,
        "throat_uncertainty_m": _throat_uncertainty(fit) * scale,
        "piece_count": len(fit.stretches),
        "pieces": pieces,
        "corners_x_m": fit.wall.x[corners] * scale,
        "starts_at_throat": bool(fit.wall.x[0] == 0 > wall.x[0]),
    }


def _degrees(wall: Wall, x: float) -> float:
    return round(float(np.degrees(wall.angle_at(x))), 6) + 0.0


def _throat_uncertainty(fit: "WallFit") -> float:
    """Half a digit, and what the wall does unseen if no point lies at the throat."""
    nearest = int(np.argmin(np.abs(fit.x)))
    unseen = abs(float(fit.wall.radius_at(fit.x[nearest])) - fit.wall.throat_radius)
    # Lines and arcs are known between their points. A free curve is, if it has several near.
    free = any(piece.kind == "curve" and piece.start < 0 <= piece.end for piece in fit.stretches)
    guessed = free and np.count_nonzero(np.abs(fit.x) <= _WIDEST_STEP * fit.wall.throat_radius) < 4
    return float(fit.rounding[nearest] / 2 + (unseen / 4 if guessed else 0))


def given_wall_notes(given: Mapping[str, Any], design: Design) -> list[str]:
    """From the summary's `given_wall`."""
    notes, radius = [], design.wall.throat_radius
    doubt = design.wall.geometry.exponent * given["throat_uncertainty_m"] / radius
    if doubt > _THRUST_TOLERANCE:
        notes.append(
            "The wall's points are too coarse near the throat to fix it well: its radius could be "
            f"{1e3 * given['throat_uncertainty_m']:.2g} mm out, and mass flow and thrust by "
            f"{100 * doubt:.2g} %. Give more digits there, and a point at the throat itself."
        )
    x = np.asarray(given["x_m"])
    for piece in given["pieces"]:
        start, end = piece["start_x_m"], piece["end_x_m"]
        steps = np.diff(x)[(x[1:] > max(start, -0.3 * radius)) & (x[:-1] < min(end, 0.0))]
        if (
            piece["kind"] == "curve"
            and start < 0 <= end
            and steps.max(initial=0) > _WIDEST_STEP * radius
        ):
            notes.append(
                f"The wall's points are {steps.max() / radius:.2g} throat radii apart where it "
                "curves into the throat, so that curve, and with it the discharge coefficient, is "
                "partly a guess. Give more points there."
            )
    if given["scatter_m"] > 1e-6 * radius:
        notes.append(
            f"The wall's points scatter by about {1e3 * given['scatter_m']:.2g} mm, which is more "
            "than their last digit explains. The wall follows them, and its ripples can make "
            "shocks: if they are not real, round the points to about five times that."
        )
    return notes


def given_wall_figures(given: Mapping[str, Any], design: Design) -> dict[str, Figure]:
    x, r, gap, rounding = (np.asarray(given[key]) for key in ("x_m", "r_m", "gap_m", "rounding_m"))
    # Of a long table, the point of each stretch that is furthest from the wall.
    stretches = np.array_split(np.arange(len(x)), min(len(x), _MOST_DRAWN))
    drawn = np.array([own[np.argmax(np.abs(gap[own]))] for own in stretches])
    x, r, gap, rounding = x[drawn], r[drawn], gap[drawn], rounding[drawn]
    unit, scale = length_unit(design.wall.length)
    radius = design.wall.throat_radius
    wall = design.wall.between(max(x[0], design.wall.x[0]), design.wall.length).densified(
        1e-5 * radius
    )
    small = {"marker": {"color": BLUE, "size": 4}} if len(x) > 80 else {}
    traces = [
        line("fitted wall", wall.x * scale, wall.r * scale, INK, width=1.5),
        markers("given points", x * scale, r * scale, BLUE, **small),
    ]
    if len(corners := np.asarray(given["corners_x_m"])):
        style = {"color": ORANGE, "size": 14, "symbol": "diamond-open", "line": {"width": 2}}
        at = corners * scale, design.wall.radius_at(corners) * scale
        traces.append(markers("corners", *at, ORANGE, marker=style))
    band = np.r_[x, np.nan, x] * scale, 1e6 * np.r_[rounding, np.nan, -rounding]
    gaps = [
        line("rounding", *band, GREY, dash="dash", width=1),
        markers("gap", x * scale, 1e6 * gap, BLUE, **small),
    ]
    return {
        "given-wall": drawn_to_scale(traces, f"x ({unit})", f"r ({unit})", np.ptp(r) / np.ptp(x)),
        "given-gaps": figure(gaps, f"x ({unit})", "gap, outward (µm)", height=280),
    }

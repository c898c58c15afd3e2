"""The validation page: every computed value against its published one, in plots and in tables."""

import html
import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

from gasdynamics.storage import write_text
from moc import Design
from postprocess.labels import worded
from postprocess.plotting import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Figure,
    Trace,
    figure,
    line,
    markers,
)
from postprocess.publication import Shown
from postprocess.published import PUBLICATIONS
from postprocess.published.series import Series, series_among, wall_series
from postprocess.report.page import render_page
from postprocess.report.wording import displayed

_MOST_ROWS = 14  # of a case's plot of differences. A longer table has its curves
_FURTHEST = 2.0  # tolerances. A worse failure is drawn there, so that the rest stay legible
_BAND = "#e3e8ee"

Entry = Mapping[str, Any]
Point = tuple[float, str, str]  # x, the name of its row, and its hover text


@dataclass(frozen=True)
class Comparisons:
    """A case's checks against its source, those of our methods against each other, and the rest."""

    published: list[Entry]
    internal: list[Entry]
    shown: list[Shown]

    @classmethod
    def of(cls, case: Entry) -> "Comparisons":
        if not (source := case.get("published")):
            return cls(case["checks"], [], [])
        return cls(
            [check for check in case["checks"] if check["name"] in source["checks"]],
            [check for check in case["checks"] if check["name"] not in source["checks"]],
            [Shown(**row) for row in source["shown"] if row["computed"] is not None],
        )

    @property
    def worst_shown(self) -> float | None:
        return max(map(_gap, self.shown), key=abs, default=None)


def write_validation_report(path: Path, validation: Entry, designs: Mapping[str, Design]) -> None:
    """`designs` are those of the cases that have a published wall."""
    compared = {name: Comparisons.of(case) for name, case in validation["cases"].items()}
    figures, cases = {"margins": _margins(compared), "shown": _only_shown(compared)}, {}
    for n, (name, one) in enumerate(compared.items()):
        checked = [Shown(c["name"], c["reference"], c["value"]) for c in one.published]
        series = series_among(row for row in checked + one.shown if row.computed is not None)
        if name in designs:
            series += wall_series(designs[name], PUBLICATIONS[name].wall_table or "")
        drawn = {f"{n}-{m}": f for m, f in enumerate([*_differences(one), *map(_curves, series)])}
        figures |= drawn
        cases[name] = displayed(validation["cases"][name]) | {"compared": one, "plots": list(drawn)}
    values = displayed(validation) | {"cases": cases}
    write_text(path, render_page("validation.html", figures, **values))


def _gap(row: Shown) -> float:
    return row.computed / row.published - 1


def _margins(compared: Mapping[str, Comparisons]) -> Figure:
    """Every check, as its difference over its tolerance."""
    points: dict[str, list[Point]] = {"internal": [], "published": [], "failed": []}
    for name, one in compared.items():
        for kind, checks in (("internal", one.internal), ("published", one.published)):
            for check in checks:
                share = _share(check)
                hover = f"{worded(check['name'])}<br>{share:+.2g} of its tolerance"
                at = max(-_FURTHEST, min(share, _FURTHEST))
                points[kind if check["passed"] else "failed"].append((at, name, hover))
    traces = [
        _dots("within our methods", points["internal"], GREY, "line-ns-open"),
        _dots("against the source", points["published"], BLUE),
        _dots("failed", points["failed"], RED, "x"),
    ]
    drawing = _by_row(traces, "difference over tolerance", list(compared), 22)
    band = {"type": "rect", "x0": -1, "x1": 1, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    drawing["layout"]["shapes"] = [
        band | {"fillcolor": _BAND, "opacity": 0.4, "line": {"width": 0}}
    ]
    reach = 0.15 + (_FURTHEST if points["failed"] else 1)
    drawing["layout"]["xaxis"]["range"] = [-reach, reach]
    return drawing


def _share(check: Entry) -> float:
    """Infinite for a check with no value, or one that misses a tolerance of nothing."""
    if check["value"] is None or check["reference"] is None or math.isnan(check["value"]):
        return math.inf
    gap = check["value"] - check["reference"]
    return gap / check["tolerance"] if check["tolerance"] else gap and math.copysign(math.inf, gap)


def _only_shown(compared: Mapping[str, Comparisons]) -> Figure:
    points = [
        (100 * _gap(row), name, _hover(row)) for name, one in compared.items() for row in one.shown
    ]
    names = [name for name, one in compared.items() if one.shown]
    traces = [_dots("shown, not checked", points, ORANGE, "diamond")]
    return _by_row(traces, "against published (%)", names, 22)


def _differences(one: Comparisons) -> list[Figure]:
    """In per cent, which leaves out a check whose reference is 0 unless it is itself a share."""
    points: dict[str, list[Point]] = {"checked": [], "failed": [], "shown": []}
    limits, sources = {}, {check["name"].partition(": ")[0] for check in one.published}
    source = f"{sources.pop()}: " if len(sources) == 1 else ""  # which the heading names
    for check in one.published:
        base = 1.0 if check["unit"] == "fraction" else check["reference"]
        if base and check["value"] is not None:
            row = _row_name(check["name"].removeprefix(source))
            gap = 100 * (check["value"] - check["reference"]) / base
            limits[row] = 100 * abs(check["tolerance"] / base)
            hover = f"{gap:+.3g} %, of {limits[row]:.3g} % allowed"
            points["checked" if check["passed"] else "failed"].append((gap, row, hover))
    points["shown"] = [(100 * _gap(r), _row_name(r.quantity), _hover(r)) for r in one.shown]
    rows = [*limits, *(row for _, row, _ in points["shown"])]
    if not 0 < len(rows) <= _MOST_ROWS:
        return []
    allowed = {
        "type": "bar",
        "name": "allowed",
        "orientation": "h",
        "y": list(limits),
        "base": [-limit for limit in limits.values()],
        "x": [2 * limit for limit in limits.values()],
        "width": 0.5,
        "marker": {"color": _BAND},
        "hoverinfo": "skip",
    }
    traces = [
        allowed,
        _dots("checked", points["checked"], BLUE),
        _dots("failed", points["failed"], RED, "x"),
        _dots("only shown", points["shown"], ORANGE, "diamond"),
    ]
    lines = max(row.count("<br>") + 1 for row in rows)
    drawing = _by_row(traces, "against published (%)", rows, 10 + 15 * lines)
    reach = 1.15 * max([*limits.values(), *(abs(p[0]) for some in points.values() for p in some)])
    drawing["layout"]["xaxis"]["range"] = [-reach, reach]
    return [drawing]


def _row_name(name: str) -> str:
    return "<br>".join(html.escape(part, quote=False) for part in textwrap.wrap(worded(name), 26))


def _hover(row: Shown) -> str:
    return f"{worded(row.quantity)}<br>{row.computed:.5g} against {row.published:g}"


def _dots(name: str, points: list[Point], colour: str, symbol: str = "circle") -> Trace:
    x, y, text = ([point[n] for point in points] for n in range(3))
    marker = {"color": colour, "symbol": symbol, "size": 9, "opacity": 0.8}
    hover = {"text": text, "hovertemplate": "%{text}<extra></extra>"}
    return {"name": name, "x": x, "y": y, "mode": "markers", "marker": marker, **hover}


def _by_row(traces: list[Trace], title: str, rows: list[str], row_height: int) -> Figure:
    drawn = [trace for trace in traces if trace["x"]]
    drawing = figure(drawn, title, "", height=110 + row_height * len(rows))
    drawing["layout"]["xaxis"] |= {"zeroline": True, "zerolinecolor": GREY}
    drawing["layout"]["legend"] |= {"x": 1, "xanchor": "right"}
    drawing["layout"]["yaxis"] |= {
        "type": "category",
        "categoryarray": rows,
        "range": [len(rows) - 0.5, -0.5],
        "dtick": 1,
        "tickfont": {"size": 12},
    }
    return drawing


def _curves(series: Series) -> Figure:
    traces = []
    for curve, colour in zip(series.curves, cycle((BLUE, ORANGE, GREEN, PURPLE, SKY, INK))):
        theirs = f"{curve.name}, published".removeprefix(", ")
        traces += [
            line(curve.name or "computed", curve.computed_x, curve.computed, colour),
            markers(theirs, curve.x, curve.published, colour, showlegend=not curve.name),
        ]
    return figure(traces, series.x_title, series.y_title, log_x=series.log_x, height=320)

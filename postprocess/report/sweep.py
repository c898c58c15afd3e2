"""A sweep's table and report."""

import csv
import html
import io
import json
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from gasdynamics.storage import write_text
from postprocess.parts import Part
from postprocess.plotting import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, Figure, Trace, figure
from postprocess.report.page import number, render_page

_STYLES = list(product(("circle", "diamond-open"), (BLUE, ORANGE, GREEN, PURPLE, SKY, INK, GREY)))
_MOST_KEYS = 4

Row = Mapping[str, Any]
Parts = Sequence[type[Part]]


def _columns(rows: list[Row], parts: Parts) -> dict[str, str | None]:
    """Those that some member has, with the titles of the ones to plot."""
    columns = (item for part in parts for item in part.columns.items())
    return {key: title for key, title in columns if any(key in row["figures"] for row in rows)}


def _cell(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False)
    # A spreadsheet would run text that starts like a formula.
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def write_sweep_table(path: Path, sweep: Mapping[str, Any], parts: Parts) -> None:
    keys, rows, text = sweep["keys"], sweep["members"], io.StringIO()
    columns, writer = _columns(rows, parts), csv.writer(text, lineterminator="\n")
    writer.writerow(["member", *keys, "status", "reason", *columns, "warnings", "report"])
    for row in rows:
        given = [row["member"], *map(row["values"].get, keys), row["status"], row["reason"]]
        found = [*map(row["figures"].get, columns), " ".join(row["warnings"]), row["report"]]
        writer.writerow(map(_cell, given + found))
    write_text(path, text.getvalue())


def write_sweep_report(path: Path, name: str, sweep: Mapping[str, Any], parts: Parts) -> None:
    plots, columns = _plots(sweep, parts), _varying(sweep["members"], parts)
    figures = {label: drawing for group in plots.values() for label, drawing in group.items()}
    groups = {key: list(group) for key, group in plots.items() if group}
    values = {"name": name, "groups": groups, "columns": columns, "told": _told, **sweep}
    write_text(path, render_page("sweep.html", figures, **values))


def sweep_figures(sweep: Mapping[str, Any], parts: Parts) -> dict[str, Figure]:
    groups = _plots(sweep, parts).values()
    return {label: drawing for group in groups for label, drawing in group.items()}


def _varying(rows: list[Row], parts: Parts) -> dict[str, str]:
    return {
        column: title
        for column, title in _columns(rows, parts).items()
        if title and _varies([row["figures"].get(column) for row in rows])
    }


def _plots(sweep: Mapping[str, Any], parts: Parts) -> dict[str, dict[str, Figure]]:
    """By what they are drawn against."""
    rows = sweep["members"]
    varying = _varying(rows, parts)
    keys = [
        key
        for key in sweep["keys"]
        if key != "title" and _varies([r["values"].get(key) for r in rows])
    ]
    plots = {
        key: {
            f"{n}-{m}": _plot(rows, keys, key, ("values", key, key), (column, title))
            for m, (column, title) in enumerate(varying.items())
        }
        for n, key in enumerate(keys[:_MOST_KEYS])
    }
    for name, (x, y) in (trade for part in parts for trade in part.trades.items()):
        if keys and x in varying and y in varying:
            across = "figures", x, varying[x]
            plots[name] = {f"trade-{name}": _plot(rows, keys, keys[0], across, (y, varying[y]))}
    return plots


def _varies(values: list[Any]) -> bool:
    return (
        len({number(v, 9) if isinstance(v, float) else _told(v) for v in values if v is not None})
        > 1
    )


def _told(value: Any) -> str:
    if isinstance(value, float):
        return number(value)
    return value if isinstance(value, str) else "" if value is None else json.dumps(value)


def _plot(
    rows: list[Row], keys: list[str], along: str, across: tuple[str, str, str], up: tuple[str, str]
) -> Figure:
    """A line for each setting of the other keys. A member that failed a check is a red cross."""
    (part, x_key, x_title), (y_key, y_title) = across, up
    shown = [
        r for r in rows if r["figures"].get(y_key) is not None and r[part].get(x_key) is not None
    ]
    numeric = all(type(row[part][x_key]) in (int, float) for row in shown)

    def label(row: Row, which: list[str]) -> str:
        pairs = (f"{key.rpartition('.')[2]} {_told(row['values'].get(key))}" for key in which)
        return html.escape(", ".join(pairs), quote=False)  # Plotly reads tags in its text

    def trace(name: str, members: list[Row], mode: str, **marker: Any) -> Trace:
        members = sorted(members, key=lambda row: row[part][x_key]) if numeric else members
        x = [row[part][x_key] for row in members]
        return {
            "name": name,
            "x": x if numeric else [html.escape(_told(value), quote=False) for value in x],
            "y": [row["figures"][y_key] for row in members],
            "text": [label(row, keys) for row in members],
            "customdata": [row["report"] for row in members],
            "mode": mode,
            "marker": {"size": 7, **marker},
            "hovertemplate": "%{text}<br>%{y}<extra></extra>",
            "showlegend": bool(name),
        }

    lines: dict[str, list[Row]] = {}
    for row in shown:
        if row["status"] == "passed":
            lines.setdefault(label(row, [key for key in keys if key != along]), []).append(row)
    mode = "lines+markers" if numeric and len(lines) <= len(_STYLES) else "markers"
    if len(lines) > len(_STYLES):
        lines = {"": [row for members in lines.values() for row in members]}
    traces = [
        trace(name, members, mode, color=colour, symbol=symbol)
        for (name, members), (symbol, colour) in zip(lines.items(), _STYLES, strict=False)
    ]
    if failed := [row for row in shown if row["status"] != "passed"]:
        traces.append(
            trace("failed a check", failed, "markers", color="#b3261e", symbol="x", size=10)
        )
    drawing = figure(traces, x_title, y_title, height=380)
    drawing["layout"]["xaxis"]["type"] = "linear" if numeric else "category"
    return drawing

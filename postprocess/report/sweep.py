"""A sweep's table and report."""

import csv
import html
import io
import json
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

from gasdynamics.storage import write_text
from postprocess.plotting import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, Figure, Trace, figure
from postprocess.report.page import number, render_page

# The keys of a member's summary that become columns, and the titles of those that are plotted.
_FIGURES = {
    "design.thrust_N": None,
    "design.specific_impulse_s": None,
    "design.length_m": "length, throat to lip (m)",
    "design.mass_flow_kg_s": None,
    "design.throat_radius_m": None,
    "design.exit_radius_m": None,
    "design.area_ratio": None,
    "design.exit_mach": None,
    "design.exit_angle_deg": None,
    "design.discharge_coefficient": None,
    "design.thrust_coefficient_vacuum": None,
    "design.flow_state": None,
    "cfd.thrust_N": None,
    "cfd.mass_flow_kg_s": None,
    "cfd.discharge_coefficient": None,
    "cfd.thrust_coefficient_vacuum": None,
    "cfd.converged": None,
    "headline.source": None,
    "headline.thrust_N": "thrust (N)",
    "headline.specific_impulse_s": "specific impulse (s)",
    "headline.mass_flow_kg_s": "mass flow (kg/s)",
    "quasi_1d.regime": None,
    "quasi_1d.mass_flow_kg_s": "quasi-1D mass flow (kg/s)",
    "quasi_1d.exit_mach": "quasi-1D exit Mach number",
    "quasi_1d.shock_position_m": None,
    "thruster.total_impulse_N_s": "total impulse (N s)",
    "thruster.delta_v_m_s": "delta-v (m/s)",
    "jet.mass_flow_kg_s": "the jet's mass flow (kg/s)",
    "jet.core_length_m": "the jet's core (m)",
    "jet.mach_disk_m": "Mach disk (m)",
    "jet.peak_dissipation": "peak dissipation",
    "jet.mean_uncertainty": None,
}
_STYLES = list(product(("circle", "diamond-open"), (BLUE, ORANGE, GREEN, PURPLE, SKY, INK, GREY)))
_MOST_KEYS = 4

Row = Mapping[str, Any]


def figures_of(summary: Mapping[str, Any]) -> dict[str, Any]:
    """Nothing from a CFD that did not converge, since a column would be used without its status."""
    converged, found = summary.get("cfd", {}).get("converged"), {}
    for column in _FIGURES:
        section, key = column.split(".")
        if key in summary.get(section, {}) and (
            section != "cfd" or converged or key == "converged"
        ):
            found[column] = summary[section][key]
    return found


def _columns(rows: list[Row]) -> list[str]:
    return [column for column in _FIGURES if any(column in row["figures"] for row in rows)]


def _cell(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False)
    # A spreadsheet would run text that starts like a formula.
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def write_sweep_table(path: Path, sweep: Mapping[str, Any]) -> None:
    keys, rows, text = sweep["keys"], sweep["members"], io.StringIO()
    columns, writer = _columns(rows), csv.writer(text, lineterminator="\n")
    writer.writerow(["member", *keys, "status", "reason", *columns, "warnings", "report"])
    for row in rows:
        given = [row["member"], *map(row["values"].get, keys), row["status"], row["reason"]]
        found = [*map(row["figures"].get, columns), " ".join(row["warnings"]), row["report"]]
        writer.writerow(map(_cell, given + found))
    write_text(path, text.getvalue())


def write_sweep_report(path: Path, name: str, sweep: Mapping[str, Any]) -> None:
    rows = sweep["members"]
    varying = {
        column: title
        for column in _columns(rows)
        if (title := _FIGURES[column]) and _varies([row["figures"].get(column) for row in rows])
    }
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
    length, impulse = "design.length_m", "headline.specific_impulse_s"
    if keys and length in varying and impulse in varying:
        across = "figures", length, varying[length]
        plots["length"] = {"trade": _plot(rows, keys, keys[0], across, (impulse, varying[impulse]))}
    figures = {label: drawing for group in plots.values() for label, drawing in group.items()}
    groups = {key: list(group) for key, group in plots.items() if group}
    render_page(
        path, "sweep.html", figures, name=name, groups=groups, columns=varying, told=_told, **sweep
    )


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

"""The report: one HTML file that needs no network."""

import json
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from gasdynamics.storage import write_text
from postprocess.sections.nozzle.altitude import altitude_figures
from postprocess.sections.quasi_1d import duct_figures
from postprocess.sections.nozzle.figures import NozzleFigures
from postprocess.sections.jet.figures import jet_figures
from postprocess.plotting import Figure
from postprocess.publication import read_columns
from postprocess.published import PUBLICATIONS
from postprocess.parts import Results
from postprocess.sections.thruster import thruster_figures


def write_report(path: Path, name: str, summary: Mapping[str, Any], results: Results) -> None:
    figures = duct_figures(results.quasi_1d) if results.quasi_1d else {}
    if results.mission:
        figures |= thruster_figures(results.mission)
    if results.jet:
        figures |= jet_figures(results.jet)
    if results.design:
        table = None
        if "published" in summary and (
            key := PUBLICATIONS[summary["published"]["name"]].wall_table
        ):
            table = read_columns(key)
        figures |= NozzleFigures(results, table, summary).all()
        figures |= altitude_figures(summary["altitude"], results.design.wall.length)
    template = "report.html" if results.design else "short_report.html"
    render_page(path, template, figures, name=name, **summary)


def render_page(path: Path, template: str, figures: Mapping[str, Figure], **values: Any) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("postprocess"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "number": number,
        "percent": percent,
        "pretty": _pretty,
        "round_off": _round_off,
    }
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    page = environment.get_template(template).render(figures=figures, plotly=plotly, **values)
    write_text(path, page)


def number(value: float | None, digits: int = 6) -> str:
    if value is None:
        return "none"
    if abs(value) >= 10 ** min(digits, 4) and abs(value) < 1e9:
        return f"{value:,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}")
    return f"{value:.{digits}g}"


def percent(fraction: float | None, sign: str = "") -> str:
    if fraction is None:
        return "none"
    return (f"{100 * fraction:{sign}.3g}" if fraction else "0") + "\N{NO-BREAK SPACE}%"


def _round_off(fraction: float | None) -> float | None:
    return fraction and round(fraction, 9)


def _pretty(data: Any) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False)

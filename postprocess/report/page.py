"""The report: one HTML file that needs no network."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from gasdynamics.storage import write_text
from postprocess.labels import case_label, worded
from postprocess.parts import Results, Summary
from postprocess.plotting import Figure
from postprocess.report.compiled_templates import TemplateCache
from postprocess.report.summary import as_published
from postprocess.report.wording import displayed

_SHARED = '<script src="../../plotly.min.js"></script>'


def case_figures(results: Results, summary: Summary) -> dict[str, Figure]:
    results = as_published(results)
    drawn = (part.figures(results, summary) for part in results.parts)
    return {name: figure for figures in drawn for name, figure in figures.items()}


def write_report(
    path: Path, name: str, summary: Summary, results: Results, *, member: bool = False
) -> None:
    """A sweep's `member` takes Plotly from two folders up, or that would be half of its size."""
    page = render_page(
        "case.html",
        case_figures(results, summary),
        script=_SHARED if member else None,
        name=name,
        folders=[Path(*type(part).__module__.split(".")[1:]).as_posix() for part in results.parts],
        links={place: title for part in results.parts for place, title in part.links.items()},
        worded=worded,
        case_label=case_label,
        **displayed(summary),
    )
    write_text(path, page)


def render_page(template: str, figures: Mapping[str, Figure], **values: Any) -> str:
    page = _environment().get_template(f"report/{template}")
    return page.render(values, figures=figures, script=values.get("script") or _embedded())


@cache
def plot_script() -> str:
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes().decode()


def self_contained(page: str) -> str:
    """A member's report, for where it may not load a script."""
    return page.replace(_SHARED, _embedded(), 1)


@cache
def _embedded() -> str:
    return f"<script>{plot_script()}</script>"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("postprocess", "."),
        bytecode_cache=TemplateCache(Path(__file__)),
        auto_reload=False,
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
    return environment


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

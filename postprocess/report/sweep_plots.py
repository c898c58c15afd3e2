"""A sweep's plots: each figure that varies, against each key that was swept."""

import html
import json
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from postprocess.labels import Label
from postprocess.parts import Part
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
)
from postprocess.report.page import number

_STYLES = list(product(("circle", "diamond-open"), (BLUE, ORANGE, GREEN, PURPLE, SKY, INK, GREY)))
_MOST_KEYS = 4

Row = Mapping[str, Any]
Parts = Sequence[type[Part]]
Labels = Callable[[str], Label]  # of a dotted case key


def columns_of(rows: Sequence[Row], parts: Parts) -> dict[str, str | None]:
    """Those that some member has, with the titles of the ones to plot."""
    columns = (item for part in parts for item in part.columns.items())
    return {key: title for key, title in columns if any(key in row["figures"] for row in rows)}


@dataclass(frozen=True)
class SweepPlots:
    """`sweep` is its summary."""

    sweep: Mapping[str, Any]
    parts: Parts
    label: Labels

    @cached_property
    def varying(self) -> dict[str, str]:
        """The columns that are worth a plot, with their titles."""
        rows = self.sweep["members"]
        return {
            column: title
            for column, title in columns_of(rows, self.parts).items()
            if title and _varies([row["figures"].get(column) for row in rows])
        }

    @cached_property
    def groups(self) -> list[tuple[str, dict[str, Figure]]]:
        """Each with the words for what it is drawn against."""
        keys, varying, groups = self._keys, self.varying, []
        for n, key in enumerate(keys[:_MOST_KEYS]):
            across = "values", key, self.label(key).title
            plots = (self._plot(key, across, up) for up in varying.items())
            groups.append((self.label(key).words, {f"{n}-{m}": p for m, p in enumerate(plots)}))
        for name, (x, y) in (trade for part in self.parts for trade in part.trades.items()):
            if keys and x in varying and y in varying:
                trade = self._plot(keys[0], ("figures", x, varying[x]), (y, varying[y]))
                groups.append((name, {f"trade-{name}": trade}))
        return [group for group in groups if group[1]]

    @property
    def figures(self) -> dict[str, Figure]:
        return {name: drawing for _, group in self.groups for name, drawing in group.items()}

    def told(self, key: str, value: Any) -> str:
        """A value with no unit. If it is a section, its own keys are in words, with theirs."""
        if isinstance(value, Mapping):
            inner = (self._setting(f"{key}.{last}", one, key) for last, one in value.items())
            return ", ".join(inner) or "defaults"
        if isinstance(value, float):
            return number(value)
        return value if isinstance(value, str) else "" if value is None else json.dumps(value)

    @cached_property
    def _keys(self) -> list[str]:
        rows = self.sweep["members"]
        swept = (key for key in self.sweep["keys"] if key != "title")
        return [key for key in swept if _varies([row["values"].get(key) for row in rows])]

    def _setting(self, key: str, value: Any, within: str = "") -> str:
        """Such as `chamber pressure 2000 Pa`, without the words of the section it is `within`."""
        words, unit = self.label(key)
        if within:
            words = words.removeprefix(self.label(within).words).lstrip(":, ")
        if value is None:
            return f"{words} left out"
        unit = unit if type(value) in (int, float, list) else ""
        return f"{words} {self.told(key, value)} {unit}".strip()

    def _plot(self, along: str, across: tuple[str, str, str], up: tuple[str, str]) -> Figure:
        """A line for each setting of the other keys. A member that failed is a red cross."""
        (part, x_key, x_title), (y_key, y_title) = across, up
        shown = [
            row
            for row in self.sweep["members"]
            if row["figures"].get(y_key) is not None and row[part].get(x_key) is not None
        ]
        numeric = all(type(row[part][x_key]) in (int, float) for row in shown)

        def settings(row: Row) -> str:
            each = (self._setting(key, row["values"].get(key)) for key in self._keys)
            return "<br>".join(map(_text, each))

        def trace(name: str, members: list[Row], mode: str, **marker: Any) -> Trace:
            members = sorted(members, key=lambda row: row[part][x_key]) if numeric else members
            x = [row[part][x_key] for row in members]
            return {
                "name": name,
                "x": x if numeric else [_text(self.told(x_key, value)) for value in x],
                "y": [row["figures"][y_key] for row in members],
                "text": [settings(row) for row in members],
                "customdata": [row["report"] for row in members],
                "mode": mode,
                "marker": {"size": 7, **marker},
                "hovertemplate": f"%{{text}}<br><b>{y_title}: %{{y}}</b><extra></extra>",
                "showlegend": bool(name),
            }

        lines: dict[str, list[Row]] = {}
        others = [key for key in self._keys if key != along]
        for row in shown:
            if row["status"] == "passed":
                values = (self.told(key, row["values"].get(key)) or "none" for key in others)
                lines.setdefault(_text("; ".join(values)), []).append(row)
        mode = "lines+markers" if numeric and len(lines) <= len(_STYLES) else "markers"
        if len(lines) > len(_STYLES):
            lines = {"": [row for members in lines.values() for row in members]}
        traces = [
            trace(name, members, mode, color=colour, symbol=symbol)
            for (name, members), (symbol, colour) in zip(lines.items(), _STYLES, strict=False)
        ]
        if failed := [row for row in shown if row["status"] != "passed"]:
            cross = {"color": RED, "symbol": "x", "size": 10}
            traces.append(trace("failed a check", failed, "markers", **cross))
        # The legend takes its room from the plot, at about two entries to a row.
        drawing = figure(traces, x_title, y_title, height=340 + 10 * len(traces))
        if "" not in lines:
            heading = textwrap.wrap("; ".join(self.label(key).title for key in others), 40)
            drawing["layout"]["legend"]["title"] = {"text": "<br>".join(heading), "side": "top"}
        drawing["layout"]["xaxis"]["type"] = "linear" if numeric else "category"
        return drawing


def _text(words: str) -> str:
    return html.escape(words, quote=False)  # Plotly reads tags in its text


def _varies(values: list[Any]) -> bool:
    given = (value for value in values if value is not None)
    return len({number(v, 9) if isinstance(v, float) else json.dumps(v) for v in given}) > 1

"""A sweep's table and report."""

import csv
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gasdynamics.storage import write_text
from postprocess.labels import worded
from postprocess.report.page import render_page
from postprocess.report.sweep_plots import Labels, Parts, Row, SweepPlots, columns_of
from postprocess.report.wording import Advice


def _cell(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False)
    # A spreadsheet would run text that starts like a formula.
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def write_sweep_table(path: Path, sweep: Mapping[str, Any], parts: Parts) -> None:
    keys, rows, text = sweep["keys"], sweep["members"], io.StringIO()
    columns, writer = columns_of(rows, parts), csv.writer(text, lineterminator="\n")
    writer.writerow(["member", *keys, "status", "reason", *columns, "warnings", "report"])
    for row in rows:
        given = [row["member"], *map(row["values"].get, keys), row["status"], row["reason"]]
        found = [*map(row["figures"].get, columns), " ".join(row["warnings"]), row["report"]]
        writer.writerow(map(_cell, given + found))
    write_text(path, text.getvalue())


def write_sweep_report(
    path: Path, name: str, sweep: Mapping[str, Any], parts: Parts, label: Labels
) -> None:
    plots = SweepPlots(sweep, parts, label)
    values = {**sweep, "members": [_displayed(row) for row in sweep["members"]]}
    write_text(path, render_page("sweep.html", plots.figures, name=name, plots=plots, **values))


def _displayed(row: Row) -> Row:
    """A failure's reason is the names of checks. A refusal's names the key to mend."""
    reason = worded(row["reason"]) if row["status"] == "failed" else Advice(row["reason"])
    return {**row, "reason": reason}

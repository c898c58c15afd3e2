"""A sweep as a user's table, with a row a member."""

import itertools
import re
from pathlib import Path

from gasdynamics import InputError
from workflows.intake.schema import WholeCase
from workflows.sweeps.values import Values, read_value, reader, require_few
from workflows.tables.columns.headings import bare_unit
from workflows.tables.sheets.cells import LONGEST_CELL, SUMMARY_ROW, Row
from workflows.tables.sheets.read import read_sheets
from workflows.tables.unit_names import known_unit

_HEADING = re.compile(r"([A-Za-z][\w. ]{0,60}?)\s*(?:\[(.*)\]|\((.*)\))?")
_TITLES, _IGNORED = {"name", "label", "case"}, {"note", "notes", "comment", "comments", "remarks"}


def _heading(cell: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(cell.strip()) if len(cell) <= LONGEST_CELL else None
    if not match:
        return cell, ""
    key = match[1].lower().replace(" ", "_")
    return "title" if key in _TITLES else key, _unit(match[2] or match[3] or "")


def _unit(text: str) -> str:
    """In capitals, as headings often are, a unit has lost its letter case."""
    unit = (bare_unit(text) or "").strip("-")
    return (unit.isupper() and known_unit(unit)) or unit


def _is_key(cell: str) -> bool:
    key = _heading(cell)[0]
    return (
        bool(re.fullmatch(r"\w+(\.\w+)+", key)) and key.partition(".")[0] in WholeCase.model_fields
    )


def table_rows(path: Path) -> list[Values]:
    sheets = ([row for row in rows if not row.comment] for rows in read_sheets(path, _is_key))
    rows = next((rows for rows in sheets if any(any(map(_is_key, r.cells)) for r in rows[:50])), [])
    start = next((n for n, row in enumerate(rows) if any(map(_is_key, row.cells))), len(rows))
    body = [row for row in rows[start + 1 :] if row.cells != rows[start].cells]
    if not body:
        raise InputError(
            str(path), "needs a row of keys, such as chamber.pressure [bar], and then a row a case"
        )
    require_few(len(body))
    columns = [_heading(cell) for cell in rows[start].cells]
    if len(body) > 1 and _is_units(body[0]):
        below = itertools.chain(body.pop(0).cells, itertools.repeat(""))
        columns = [(key, unit or _unit(c)) for (key, unit), c in zip(columns, below, strict=False)]
    keys = [key for key, _ in columns if key and key not in _IGNORED]
    if len(set(keys)) < len(keys):
        raise InputError(str(path), "has two columns for one key")
    for key in keys:
        reader(key)
    return [_table_row(path, row, columns) for row in body]


def _is_units(row: Row) -> bool:
    """Whether it holds only units, with dashes or blanks under the columns that have none."""
    named = [cell for cell in row.cells if _unit(cell)]
    return bool(named) and all(cell[0] in "[(" or known_unit(cell) for cell in named)


def _table_row(path: Path, row: Row, columns: list[tuple[str, str]]) -> Values:
    """A blank cell keeps the case's own value."""
    if len(row.cells) == 1 < len(columns):
        raise InputError(str(path), f"line {row.line} has one cell alone: {row.cells[0][:40]!r}")
    values = {}
    cells = zip(
        row.cells, row.numbers, itertools.chain(columns, itertools.repeat(("", ""))), strict=False
    )
    for cell, number, (key, unit) in cells:
        if not cell or key in _IGNORED:
            continue
        if not key or (key == "title" and SUMMARY_ROW.match(cell)):
            problem = "sums up the others, so remove it" if key else "has a cell with no heading"
            raise InputError(str(path), f"line {row.line} {problem}: {cell[:40]!r}")
        written = cell
        if number and key != "title":
            written = f"{number.value:.15g} {number.unit or unit}".strip()
        try:
            values[key] = read_value(key, written)
        except InputError as error:
            raise InputError(str(path), f"line {row.line}: {key}: {error.problem}") from None
    return values

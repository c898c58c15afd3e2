"""Two named columns of a user's table, with the units that their headings give."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows.cells import Row, read_rows

SUMMARY_ROW = re.compile(r"(grand |sub)?total|sum\b|mean\b|average", re.IGNORECASE)

Found = list[tuple[int, str, str | None]]  # each column's index, name and unit


class Column(NamedTuple):
    name: str  # which of the accepted names its heading has
    unit: str | None
    values: Array


class Table(NamedTuple):
    first: Column
    second: Column
    lines: list[int]
    digit: float  # the finest decimal place that is written


def read_table(path: Path, first: Sequence[str], second: Sequence[str]) -> Table:
    """The columns headed by one of the names in `first` and in `second`, best name first.

    A table with no headings must have just those two columns, in that order.
    """
    rows = read_rows(path)
    data = [index for index, row in enumerate(rows) if row.is_data]
    if len(data) < 2:
        problem = f"needs two or more rows of {first[0]} and {second[0]}, as plain numbers"
        raise InputError(str(path), f"{problem} with their units in the headings")
    start, found = _find_columns(path, rows, first, second)
    above = [row.cells for row in rows[:start] if not row.comment]
    width = max(map(len, above), default=None)
    body = [row for row in rows[start:] if not row.comment and row.cells not in above]
    values, lines = [], []
    for row in body:
        pair = [row.numbers[index] if index < len(row.cells) else None for index, _, _ in found]
        footnote = row.line > rows[data[-1]].line and row.numbers.count(None) == len(row.cells)
        if footnote and not re.match(r"[-+(.]?\d", "".join(row.cells)):
            continue
        problem = ""
        if width and any(number is not None for number in row.numbers[width:]):
            problem = "has more numbers than there are headings"
        elif None in pair:
            problem = "lacks a plain number"
        elif any(SUMMARY_ROW.match(cell) for cell in row.cells):
            problem = "sums up the others, so remove it"
        if problem:
            raise InputError(
                str(path), f"line {row.line} {problem}: {' | '.join(row.cells)[:80]!r}"
            )
        values.append(pair)
        lines.append(row.line)
    columns = [
        Column(name, unit, np.array(values)[:, k]) for k, (_, name, unit) in enumerate(found)
    ]
    return Table(columns[0], columns[1], lines, min(row.digit for row in body))


def _find_columns(path: Path, rows: list[Row], *wanted: Sequence[str]) -> tuple[int, Found]:
    """The row at which the data start, and the wanted columns."""
    data = [index for index, row in enumerate(rows) if row.is_data]
    for position in reversed(range(data[:4][-1])):  # a title above the headings can hold numbers
        below = rows[position + 1]
        has_units = not re.search(r"(?:^|\|)[-+(.]*\d", "|".join(below.cells))
        found = _headed_columns(rows[position].cells, below.cells if has_units else [], wanted)
        if found and not rows[position].is_data:
            return position + 1 + has_units, found
    return _bare_columns(path, rows, data[0], *(names[0] for names in wanted))


def _headed_columns(
    headings: list[str], units: list[str], wanted: Sequence[Sequence[str]]
) -> Found:
    """Empty unless every wanted column is there."""
    found: Found = []
    for names in wanted:
        matches = (
            (index, name, unit or _bare_unit("".join(units[index : index + 1])))
            for name in names
            for index, heading in enumerate(headings)
            for matched, unit in [_match(heading, name)]
            if matched and index not in [column[0] for column in found]
        )
        if column := next(matches, None):
            found.append(column)
    return found if len(found) == len(wanted) else []


def _match(heading: str, name: str) -> tuple[bool, str | None]:
    """For `x`, `X [mm]`, `x_mm`, `x/mm`, `x in mm`, `Wall radius r (mm)` and the like."""
    pattern = re.escape(name).replace(r"\ ", "[ _-]?")
    filler = r"(?:[ _-]*(?:wall|inner|axial|static|nozzle|coordinate|coord|position|pos|radius)\b)*"
    lead = r"(?:(?:wall|inner|axial|static|nozzle)[ _-]?)*"
    symbol = r"(?: [xrTpd](?=\s*[\[(]))?"
    before_unit = r"(?:\s+in\s+|\s*[_/,:]\s*|\s+|(?=[\[(]))"
    match = re.fullmatch(
        rf"{lead}{pattern}{filler}{symbol}(?:{before_unit}(.+))?",
        heading.strip(),
        re.IGNORECASE,
    )
    return bool(match), _bare_unit(match[1] or "") if match else None


def _bare_unit(text: str) -> str | None:
    text = text.strip()
    return (text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text) or None


def _bare_columns(path: Path, rows: list[Row], start: int, *names: str) -> tuple[int, Found]:
    data = [row for row in rows if row.is_data]
    used = sorted({k for row in data for k, number in enumerate(row.numbers) if number})
    above = [row for row in rows[:start] if not row.comment][-1:]
    unknown_headings = above and sum(map(bool, above[0].cells)) == sum(map(bool, data[0].cells))
    if len(used) != 2 or unknown_headings:
        raise InputError(
            str(path),
            f"does not say which columns to read: head them {names[0]} and {names[1]}, with their "
            f"units, as in '{names[0]} [unit]'",
        )
    # A first row with one number in it is a spoilt point, not a title.
    start = next(k for k, row in enumerate(rows) if row.numbers.count(None) < len(row.cells))
    return start, [(index, name, None) for index, name in zip(used, names, strict=True)]


def in_order(path: Path, table: Table) -> Table:
    """With the first column increasing: a reversed table is turned, and repeated rows dropped."""
    first, second, lines = table.first.values, table.second.values, np.array(table.lines)
    keep = np.sort(np.unique(np.c_[first, second], axis=0, return_index=True)[1])
    if first[keep[-1]] < first[keep[0]]:
        keep = keep[::-1]
    # Rounding can give neighbours one position, and values that are a digit or two apart.
    close = np.abs(np.diff(second[keep])) < min(2.5 * table.digit, 2e-3 * np.abs(second).max())
    keep = keep[np.r_[True, ~(close & (np.diff(first[keep]) == 0))]]
    if len(keep) < 2:
        raise InputError(str(path), "needs two or more rows that differ")
    if (backward := np.diff(first[keep]) <= 0).any():
        at = keep[np.argmax(backward) + 1]
        raise InputError(
            str(path),
            f"line {lines[at]}: {table.first.name} = {first[at]:g} repeats or turns back. It must "
            "only rise, or only fall, down the table",
        )
    return Table(
        table.first._replace(values=first[keep]),
        table.second._replace(values=second[keep]),
        list(lines[keep]),
        table.digit,
    )

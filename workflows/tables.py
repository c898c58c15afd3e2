"""Two named columns of a user's table, with the units that their headings give."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows.cells import Row, read_rows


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
        raise InputError(str(path), f"needs two or more rows of {first[0]} and {second[0]}")
    for start in data[:5]:  # a title can hold numbers too
        if found := _headed_columns(rows[:start], first, second):
            break
    else:
        start, found = data[0], _bare_columns(path, rows, data[0], first[0], second[0])
    headings = {tuple(row.cells) for row in rows[:start]}
    body = [row for row in rows[start:] if not row.comment and tuple(row.cells) not in headings]
    width = (
        max(len(row.cells) for row in rows[:start] if not row.comment)
        if any(not row.comment for row in rows[:start])
        else None
    )
    values, lines = [], []
    for row in body:
        pair = [row.numbers[index] if index < len(row.cells) else None for index, _, _ in found]
        footnote = row.line > rows[data[-1]].line and not re.match(r"[-+.]?\d", "".join(row.cells))
        if footnote or not any(row.cells[index : index + 1] != [""] for index, _, _ in found):
            continue
        spills = width is not None and any(number is not None for number in row.numbers[width:])
        if None in pair or spills:
            problem = "has more numbers than there are headings" if spills else "lacks a number"
            shown = " | ".join(row.cells)[:80]
            raise InputError(str(path), f"line {row.line} {problem}: {shown!r}")
        values.append(pair)
        lines.append(row.line)
    columns = [
        Column(name, unit, np.array(values)[:, k]) for k, (_, name, unit) in enumerate(found)
    ]
    return Table(columns[0], columns[1], lines, min(row.digit for row in body))


Found = list[tuple[int, str, str | None]]  # each column's index, name and unit


def _headed_columns(rows: list[Row], *wanted: Sequence[str]) -> Found | None:
    for position in reversed(range(max(0, len(rows) - 4), len(rows))):
        below = rows[position + 1].cells if position + 1 < len(rows) else []
        found: Found = []
        for names in wanted:
            matches = (
                (index, name, unit or _bare_unit("".join(below[index : index + 1])))
                for name in names
                for index, heading in enumerate(rows[position].cells)
                for matched, unit in [_match(heading, name)]
                if matched and index not in [column[0] for column in found]
            )
            if column := next(matches, None):
                found.append(column)
        if len(found) == len(wanted):
            return found
    return None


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


def _bare_columns(path: Path, rows: list[Row], start: int, *names: str) -> Found:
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
    return [(index, name, None) for index, name in zip(used, names, strict=True)]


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

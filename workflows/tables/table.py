"""Two named columns of a user's table, with their units and the digits that they are written to."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows import units
from workflows.tables.cells import SPREADSHEET_ERROR, SUMMARY_ROW, Number, Row
from workflows.tables.columns import Finder, Layout, agree
from workflows.tables.counts import without_counts
from workflows.tables.headings import Heading, Quantity
from workflows.tables.sheets import read_sheets
from workflows.tables.unit_names import converted, known_unit, stated_lengths

_PIECE = re.compile(
    r"(?i)\W*(segment|section|zone|part|curve|chamber|conver|diver|throat|arc|cone|bell|"
    r"upper|lower|top|bottom)"
)
# #N/A pads a short column; any other error, like a number, is a point that was meant to be there.
_SPOILT = re.compile(rf"[-+(.]?\d|=\w|(?!#N/A){SPREADSHEET_ERROR}")
_FEWEST_ACROSS = 5


class Column(NamedTuple):
    name: str  # which of the accepted names its heading has
    unit: str | None
    values: Array
    digits: Array  # each cell's last place
    figures: Array  # each cell's count of significant figures


class Table(NamedTuple):
    first: Column
    second: Column
    lines: Array
    headed: bool
    stated_units: set[str]  # the lengths that its titles and comments name


def read_table(path: Path, first: Quantity, second: Quantity) -> Table:
    """From the first sheet that has such headings, or else the first that has numbers."""
    unheaded = None
    for rows in read_sheets(path):
        finder = Finder(path, rows, (first, second))
        if len(finder.data) < 2:
            continue
        if layout := finder.by_headings():
            return _table(finder, layout, headed=True)
        if across := _turned(finder):
            if layout := across.by_headings():
                return _table(across, layout, headed=True)
            finder = across
        unheaded = unheaded or finder
    if unheaded is None:
        problem = f"needs two or more rows of {first.names[0]} and {second.names[0]}"
        raise InputError(str(path), f"{problem}, as numbers with their units in the headings")
    return _table(unheaded, unheaded.by_position(), headed=False)


def _turned(finder: Finder) -> Finder | None:
    """A table of two long rows, with its points as rows."""
    if len(finder.data) != 2 or any(quantity.chosen for quantity in finder.wanted):
        return None
    one, other = (finder.rows[k] for k in finder.data)
    if one.number_count < _FEWEST_ACROSS or len(one.cells) != len(other.cells):
        return None
    if any(len(row.cells) == len(one.cells) and not row.is_data for row in finder.rows):
        return None  # its columns have headings, if unknown ones
    cells = zip(one.cells, other.cells, one.numbers, other.numbers, strict=True)
    rows = [Row(one.line, [a, b], [m, n], False, "") for a, b, m, n in cells if a or b]
    return Finder(finder.path, rows, finder.wanted)


def _table(finder: Finder, layout: Layout, *, headed: bool) -> Table:
    rows = _points(finder, layout)
    if len(rows) < 2:
        raise InputError(str(finder.path), "needs two or more rows of numbers below its headings")
    first, second = (
        _column(finder.path, rows, index, heading, quantity.kind)
        for (index, heading), quantity in zip(layout.found.items(), finder.wanted, strict=True)
    )
    remarks = [row.text or " ".join(row.cells) for row in finder.rows if not row.is_data]
    stated = stated_lengths(remark.strip(" \t,;") for remark in remarks[:100])
    return Table(first, second, np.array([row.line for row in rows]), headed, stated)


def _points(finder: Finder, layout: Layout) -> list[Row]:
    """The rows that are points. Any other that could have been meant as one is refused."""
    above = {tuple(row.cells) for row in finder.rows[: layout.start] if not row.is_data}
    last_line = finder.rows[finder.data[-1]].line
    body, skip_to = [], 0
    for position, row in enumerate(finder.rows[layout.start :], layout.start):
        if row.number_count or _SPOILT.match("".join(row.cells)):
            body += [] if row.comment else [row]
        elif position < skip_to or row.line > last_line:
            continue
        elif not row.comment and tuple(row.cells) not in above and not _names_a_piece(row):
            again = finder.headed_at(position)
            if again and agree(again, layout):
                skip_to = again.start
            else:
                body.append(row)
    body = without_counts(finder.path, body)
    for row in body:
        if problem := _problem(row, layout):
            shown = " | ".join(row.cells)[:80]
            raise InputError(str(finder.path), f"line {row.line} {problem}: {shown!r}")
    return body


def _names_a_piece(row: Row) -> bool:
    words = [cell for cell in row.cells if cell]
    return bool(_PIECE.match(words[0])) and not any(map(known_unit, words)) and len(words) <= 3


def _problem(row: Row, layout: Layout) -> str | None:
    if layout.width and any(row.numbers[layout.width :]):
        return "has more numbers than there are headings"
    if not all(map(row.number, layout.found)):
        return "lacks a plain number"
    if row.number_count < len(row.cells) and any(map(SUMMARY_ROW.match, row.cells)):
        return "sums up the others, so remove it"
    return None


def _column(
    path: Path, rows: Sequence[Row], index: int, heading: Heading, kind: units.Kind
) -> Column:
    """In its heading's unit, or else in the first that a cell names."""
    numbers: list[Number] = [number for row in rows if (number := row.number(index))]
    values, digits, figures = np.array([number[:3] for number in numbers]).T
    spellings = {unit: known_unit(unit or "") for unit in {number.unit for number in numbers}}
    own = [spellings[number.unit] for number in numbers]
    named = list(dict.fromkeys(filter(None, own)))
    unit = heading.unit or next(iter(named), None)
    others = [name for name in named if name != known_unit(unit or "")]
    for row, name, value in zip(rows, own, values, strict=True) if others else ():
        if name in others if heading.unit else name is None and value:
            cause = f"is headed {unit}" if heading.unit else f"mixes {' and '.join(named)}"
            problem = f"has {row.cells[index]!r} in a column that {cause}: use one unit"
            raise InputError(str(path), f"line {row.line} {problem}")
    for name in others:
        cells = np.array(own) == name
        (zero, one), (its_zero, its_one) = (
            converted(path, heading.name, np.array([0.0, 1.0]), each, kind) for each in (unit, name)
        )
        values[cells] = (values[cells] * (its_one - its_zero) + its_zero - zero) / (one - zero)
        digits[cells] *= (its_one - its_zero) / (one - zero)
    return Column(heading.name, unit, values, digits, figures)

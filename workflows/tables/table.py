"""Two named columns of a user's table, with their units and the digits that they are written to."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows import units
from workflows.tables.columns.finding import Finder, Layout, agree
from workflows.tables.columns.headings import Heading, Quantity
from workflows.tables.columns.positions import by_position
from workflows.tables.sheets.cells import MAX_ROWS, SPREADSHEET_ERROR, SUMMARY_ROW, Number, Row
from workflows.tables.sheets.counts import count_in, without_counts
from workflows.tables.sheets.read import read_sheets
from workflows.tables.unit_names import converted, known_unit, stated_length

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
    stated_unit: str | None  # of length, if its titles and comments name just one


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
    return _table(unheaded, by_position(unheaded), headed=False)


def _turned(finder: Finder) -> Finder | None:
    """A table of two long rows, with its points as rows."""
    if len(finder.data) != 2 or any(quantity.chosen for quantity in finder.wanted):
        return None
    one, other = (finder.rows[k] for k in finder.data)
    if not len(one.cells) == len(other.cells) <= MAX_ROWS:
        return None
    if any(len(row.cells) == len(one.cells) and not row.is_data for row in finder.rows):
        return None  # its columns have headings, if unknown ones
    pairs = zip(one.cells, other.cells, strict=True)
    rows = [one._replace(cells=list(pair), text="") for pair in pairs if any(pair)]
    across = Finder(finder.path, rows, finder.wanted)
    return across if len(across.data) >= _FEWEST_ACROSS else None


def _table(finder: Finder, layout: Layout, *, headed: bool) -> Table:
    rows = _points(finder, layout)
    if len(rows) < 2:
        raise InputError(str(finder.path), "needs two or more rows of numbers below its headings")
    first, second = (
        _column(finder.path, rows, index, heading, quantity.kind)
        for (index, heading), quantity in zip(layout.found.items(), finder.wanted, strict=True)
    )
    remarks = [*finder.rows[: finder.data[0]][-100:], *finder.rows[finder.data[-1] + 1 :][:100]]
    stated = stated_length((row.text or " ".join(row.cells)).strip(" \t,;") for row in remarks)
    return Table(first, second, np.array([row.line for row in rows]), headed, stated)


def _points(finder: Finder, layout: Layout) -> list[Row]:
    """The rows that are points. Any other that could have been meant as one is refused."""
    above = {tuple(row.cells) for row in finder.rows[: layout.start] if not row.is_data}
    last_line = finder.rows[finder.data[-1]].line
    body, skip_to = [], 0
    for position, row in enumerate(finder.rows[layout.start :], layout.start):
        if row.comment:
            continue
        if any(row.numbers) or _SPOILT.match("".join(row.cells)) or count_in(row) is not None:
            body.append(row)
        elif row.line > last_line or position < skip_to or tuple(row.cells) in above:
            continue
        elif (again := finder.headed_at(position)) and agree(again, layout):
            skip_to = again.start
            above.update(tuple(each.cells) for each in finder.rows[position:skip_to])
        elif not _names_a_piece(row):
            _require_point(finder.path, row, layout)
    body = without_counts(finder.path, body)
    for row in body:
        _require_point(finder.path, row, layout)
    return body


def _names_a_piece(row: Row) -> bool:
    words = [cell for cell in row.cells if cell]
    return bool(_PIECE.match(words[0])) and not any(map(known_unit, words)) and len(words) <= 3


def _require_point(path: Path, row: Row, layout: Layout) -> None:
    if layout.width and any(map(row.read, row.cells[layout.width :])):
        problem = "has more numbers than the table has columns"
    elif not all(map(row.number, layout.found)):
        problem = "lacks a plain number"
    elif any(map(SUMMARY_ROW.match, row.cells)):
        problem = "sums up the others, so remove it"
    else:
        return
    raise InputError(str(path), f"line {row.line} {problem}: {' | '.join(row.cells)[:80]!r}")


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

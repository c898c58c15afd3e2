"""The rows above a table's numbers, which are often typed more freely than the numbers are."""

import re
from collections.abc import Iterator, Sequence

from workflows.tables.columns.headings import Quantity, read_heading
from workflows.tables.sheets.cells import Row
from workflows.tables.sheets.delimited import DELIMITERS, split

_HEADING_WITH_UNIT = re.compile(r"[^\s,]+(?:(?:,\s*|\s+in\s+|\s+)(?:[cm]?m|in|inch|inches|ft)\b)?")


def holds_units(row: Row, headings: Row) -> bool:
    """Whether the row below the headings is one of units, and not a point or a remark."""
    if re.search(r"(?:^|\|)[-+(.]*\d", "|".join(row.cells)):
        return False
    several = sum(map(bool, row.cells)) > 1 and not row.comment
    return several or len(row.cells) == len(headings.cells)


def splittings(row: Row, first: Row | None, wanted: Sequence[Quantity]) -> Iterator[list[str]]:
    """Headings may be set apart otherwise than their numbers: try what gives one for each."""
    if first and row.text and len(row.cells) != len(first.cells):
        text = re.sub(r"(?i)^\s*(?:columns|fields|variables)\s*[:=]", "", row.text).strip()
        others = [re.split(r"\s{2,}", text), *(split(text, mark) for mark in DELIMITERS)]
        others += [_HEADING_WITH_UNIT.findall(text), _phrases(row.cells, wanted)]
        yield from (cells for cells in others if len(cells) == len(first.cells))
    yield row.cells


def _phrases(words: list[str], wanted: Sequence[Quantity]) -> list[str]:
    """With two words that make one heading, as "half height" does, put together."""
    cells: list[str] = []
    for word in words:
        pair = f"{cells[-1]} {word}" if cells and cells[-1].isalpha() else ""
        headings = (read_heading(pair, quantity.names) for quantity in wanted)
        if any(heading and not heading.unknown for heading in headings):
            cells[-1] = pair
        else:
            cells.append(word)
    return cells

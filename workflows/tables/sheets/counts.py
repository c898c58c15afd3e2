"""Lines that count the points after them, as Fortran programs and mesh generators write."""

import re
from itertools import pairwise
from pathlib import Path

from gasdynamics import InputError
from workflows.tables.sheets.cells import Row

_COUNT = re.compile(
    r"(?i)(?:n\w*\s*[=:]\s*)?(\d{1,9})(?:\s*(?:!|#(?![A-Z/]{3})).*|\s+(?:points|pts|rows))?"
)


def without_counts(path: Path, rows: list[Row]) -> list[Row]:
    """If the first row is a count, each count must be right: a file may have been cut short."""
    if len(rows) > 2 and _gives_the_shape(rows):
        return rows[1:]
    if not rows or count_in(rows[0]) is None:
        return rows
    counts = {k: count for k, row in enumerate(rows) if (count := count_in(row)) is not None}
    for here, following in pairwise([*counts, len(rows)]):
        if counts[here] != following - here - 1:
            raise InputError(
                str(path),
                f"line {rows[here].line} lacks a plain number or, if it counts the points, says "
                f"{counts[here]} where {following - here - 1} follow: correct it",
            )
    return [row for k, row in enumerate(rows) if k not in counts]


def count_in(row: Row) -> int | None:
    match = _COUNT.fullmatch(" ".join(row.cells).strip())
    return int(match[1]) if match and row.cells[0] else None


def _gives_the_shape(rows: list[Row]) -> bool:
    """Whether the first row is "points 1" or "points columns", above numbers of another form."""
    points, width = str(len(rows) - 1), str(len(rows[1].cells))
    shape = " ".join(rows[0].cells).split()
    whole_numbers = any(cell.lstrip("-").isdecimal() for cell in rows[1].cells[1:2])
    return shape in ([points, "1"], [points, width]) and not whole_numbers

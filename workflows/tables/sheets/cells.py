"""Rows of cells, with the numbers in them recognised."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from gasdynamics import InputError
from workflows.tables.unit_names import known_unit

MAX_ROWS = 50_000
MAX_CELLS = 1_000_000
LONGEST_CELL = 100  # a longer one is neither a number nor a heading

SPREADSHEET_ERROR = r"#(?:[A-Z¡¿][A-Z/0]+[!?]|N/?[AVD]\b|#+(?=[,;\t]))"
# A spreadsheet's error values start like comments, and are spoilt numbers.
COMMENT = re.compile(rf"\s*(?://|[%!]|(?!{SPREADSHEET_ERROR})#)")
SUMMARY_ROW = re.compile(r"(grand |sub)?total|sum\b|mean\b|average", re.IGNORECASE)

_NUMBER = re.compile(r"""([-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eEdD][-+]?\d+)?)\s*([^\W\d]\D*|°.|")?""")
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"


class Line(NamedTuple):
    """A row as its file has it. `text` is the line before it was split, where there was one."""

    number: int
    cells: list[str]
    comment: bool = False
    text: str = ""


class Number(NamedTuple):
    value: float
    digit: float  # the last place that is written
    figures: int
    unit: str | None


class Row(NamedTuple):
    """Its cells are read as numbers only on demand: most columns of a wide table never are."""

    line: int
    cells: list[str]
    comment: bool
    text: str
    read: Callable[[str], Number | None]

    def number(self, column: int) -> Number | None:
        return self.read(self.cells[column]) if column < len(self.cells) else None

    @property
    def numbers(self) -> Iterator[Number | None]:
        return map(self.read, self.cells)

    @property
    def is_data(self) -> bool:
        found = filter(None, self.numbers)
        return bool(next(found, None) and next(found, None))


def require_within_limits(path: Path, rows: int, cells: int = 0) -> None:
    if rows > MAX_ROWS:
        raise InputError(str(path), f"is past the limit of {MAX_ROWS:,} rows: thin it out")
    if cells > MAX_CELLS:
        raise InputError(
            str(path), f"is past the limit of {MAX_CELLS:,} cells: keep only the columns to read"
        )


def numeral(cell: str) -> tuple[str, str | None] | None:
    """The digits and the unit of a cell that looks like a number, such as `1,5` or `1.5mm`."""
    match = _NUMBER.fullmatch(cell) if len(cell) <= LONGEST_CELL else None
    if not match or (match[2] and not known_unit(match[2])):
        return None
    return match[1].rstrip(), match[2]


def with_numbers(path: Path, lines: list[Line], delimiter: str) -> list[Row]:
    """The rows that are not blank."""
    mark = _decimal_mark(path, [line for line in lines if not line.comment], delimiter)
    read = cache(partial(_number, mark))
    return [
        Row(line, cells, comment, text, _no_number if comment else read)
        for line, cells, comment, text in lines
        if any(cells)
    ]


def _no_number(cell: str) -> None:
    return None


@cache
def _valid(mark: str) -> re.Pattern[str]:
    whole = _GROUPED % r"[%s' ]" % ("," if mark == "." else ".")
    return re.compile(rf"([-+]?\d*|{whole})(?:\{mark}(\d*))?(?:[eEdD]([-+]?\d+))?")


def _number(mark: str, cell: str) -> Number | None:
    digits, unit = numeral(cell) or ("no number", None)
    match = _valid(mark).fullmatch(digits)
    if not match:
        return None
    whole, decimals, power = match[1], match[2] or "", int(match[3] or 0)
    if not whole.lstrip("+-").isdecimal():
        whole = re.sub(r"[.,' ]", "", whole)
    value = float(f"{whole}.{decimals}0e{power}")
    if not math.isfinite(value):
        return None
    figures = len((whole + decimals).lstrip("+-0"))
    if figures in (16, 17) and not decimals.endswith("0"):
        # 0.30000000000000004 is a program's way of writing 0.3.
        short = f"{value:.14e}".lstrip("-").partition("e")[0].rstrip("0")
        power, figures = power + figures - (len(short) - 1), len(short) - 1
    return Number(value, float(f"1e{power - len(decimals)}"), figures, unit)


def _decimal_mark(path: Path, lines: list[Line], delimiter: str) -> str:
    """The mark that some number shows to be the decimal one. "1,234" alone shows nothing."""

    def marked(mark: str) -> Iterator[tuple[str, int]]:
        cells = ((c, line.number) for line in lines for c in line.cells if mark in c)
        return ((found[0], line) for cell, line in cells if (found := numeral(cell)))

    def proof(mark: str) -> str | None:
        last = re.compile(rf"\{mark}\d*(?:[eEdD][-+]?\d+)?$")
        grouped = re.compile(_GROUPED % f"\\{mark}")
        proofs = (
            f"{cell!r} (line {line})"
            for cell, line in marked(mark)
            if last.search(cell) and not grouped.fullmatch(cell)
        )
        return next(proofs, None)

    doubtful = next(marked(","), None)
    if not doubtful:
        return "."
    point, comma = proof("."), proof(",")
    if point and comma:
        raise InputError(
            str(path),
            f"has a decimal point in {point} and a decimal comma in {comma}: use one of them",
        )
    if not (point or comma) and delimiter != ";":
        raise InputError(
            str(path),
            f"line {doubtful[1]}: the comma in {doubtful[0]!r} could mark decimals or "
            "thousands: write a decimal point, and no thousands separator",
        )
    return "." if point else ","

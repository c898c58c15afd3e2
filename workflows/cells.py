"""A user's text file or workbook as rows of cells, with the numbers in it recognised."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from gasdynamics import InputError
from workflows.text import MAX_FILE_BYTES, plain_characters, read_bytes, read_text

MAX_ROWS = 50_000

_NUMBER = re.compile(r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"
# A spreadsheet's error values start like comments, and are spoilt numbers.
_COMMENT = re.compile(r"\s*(?://|[%!]|#(?!DIV/0|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|#+[,;\t]))")
_DELIMITERS = (";", "\t", "|", ",", " ")

Heading = Callable[[str], bool]


class Row(NamedTuple):
    """`numbers` holds each cell's value, or None. `digit` is the last decimal place written."""

    line: int
    cells: list[str]
    numbers: list[float | None]
    digit: float
    comment: bool = False

    @property
    def is_data(self) -> bool:
        return sum(number is not None for number in self.numbers) >= 2


def read_rows(path: Path, is_heading: Heading | None = None) -> list[Row]:
    """Every row that is not blank. Of a workbook, those of the first sheet that has numbers.

    Where the cells may be words, `is_heading` finds the sheet and the delimiter in their place.
    """
    start = read_bytes(path)[:4]
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(str(path), "is an old or protected workbook: save it as .xlsx or .csv")
    rows = (_workbook_rows if start.startswith(b"PK") else _text_rows)(path, is_heading)
    if len(rows) > MAX_ROWS:
        raise InputError(str(path), f"is past the limit of {MAX_ROWS:,} rows: thin it out")
    return rows


def _text_rows(path: Path, is_heading: Heading | None) -> list[Row]:
    text = plain_characters(read_text(path))
    lines = [(k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(k, line) for k, line in lines if not re.fullmatch(r"sep=.", line, re.IGNORECASE)]

    def numeric_lines(delimiter: str) -> int:
        split = (_split(line, delimiter) for _, line in lines[:400])
        # A space inside a cell would let commas split "1,5 2,5" into three numbers.
        spaced = delimiter == ","
        return sum(
            sum(bool(_NUMBER.fullmatch(cell)) and not (spaced and " " in cell) for cell in cells)
            >= 2
            and not (spaced and any(re.fullmatch(r"\d+\s+-?\d+", cell) for cell in cells))
            for cells in split
        )

    def headings(delimiter: str) -> tuple[int, bool]:
        """One column has no delimiter, and then a tab is the one that says nothing of commas."""
        split = (_split(line, delimiter) for _, line in lines[:50])
        counts = (sum(bool(is_heading and is_heading(cell)) for cell in cells) for cells in split)
        return max(counts, default=0), delimiter == "\t"

    delimiter = (
        max(_DELIMITERS, key=headings) if is_heading else max(_DELIMITERS, key=numeric_lines)
    )
    table = []
    for number, line in lines[: MAX_ROWS + 1]:
        comment = bool(_COMMENT.match(line))
        cells = _split(line.lstrip("#/%! ") if comment else line, delimiter)
        table.append((number, cells, comment))
    return _with_numbers(path, table, delimiter)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # "x [mm]" is one heading.
        return [c.strip('"') for c in re.findall(r'"[^"]*"|\S+(?:\s+(?:\[.*?\]|\(\S*\)))?', line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = [line[:80]]
    return [cell.strip().strip("'") for cell in cells]


def _with_numbers(
    path: Path, table: list[tuple[int, list[str], bool]], delimiter: str
) -> list[Row]:
    written = {
        cell: line
        for line, cells, comment in reversed(table)
        for cell in cells
        if not comment and _NUMBER.fullmatch(cell)
    }
    mark = _decimal_mark(path, written, delimiter)
    grouping = r"[%s' ]" % ("," if mark == "." else ".")
    whole = rf"(?:{_GROUPED % grouping}|[-+]?\d*)"
    valid = re.compile(rf"({whole})(?:\{mark}(\d*))?(?:[eEdD]([-+]?\d+))?")
    rows = []
    for line, cells, comment in table:
        numbers: list[float | None] = []
        digit = math.inf
        for cell in cells:
            match = None if comment or cell not in written else valid.fullmatch(cell)
            if match:
                decimals, power = match[2] or "", match[3] or "0"
                value = float(f"{re.sub(grouping, '', match[1])}.{decimals}0e{power}")
                digit = min(digit, float(f"1e{int(power) - len(decimals)}"))
            numbers.append(value if match and math.isfinite(value) else None)
        if any(cells):
            rows.append(Row(line, cells, numbers, digit, comment))
    return rows


def _decimal_mark(path: Path, written: dict[str, int], delimiter: str) -> str:
    """The mark that some number shows to be the decimal one. "1,234" alone shows nothing."""

    def proof(mark: str) -> str | None:
        cells = (c for c in written if re.search(rf"\{mark}\d*(?:[eEdD][-+]?\d+)?$", c))
        return next((c for c in cells if not re.fullmatch(_GROUPED % f"\\{mark}", c)), None)

    point, comma = proof("."), proof(",")
    if point and comma:
        raise InputError(
            str(path),
            f"has a decimal point in {point!r} (line {written[point]}) and a decimal comma in "
            f"{comma!r} (line {written[comma]}): use one of them",
        )
    doubtful = next((cell for cell in written if "," in cell), None)
    if doubtful and not (point or comma) and delimiter != ";":
        raise InputError(
            str(path),
            f"line {written[doubtful]}: the comma in {doubtful!r} could mark decimals or "
            "thousands: write a decimal point, and no thousands separator",
        )
    return "," if comma or (doubtful and not point) else "."


def _workbook_rows(path: Path, is_heading: Heading | None) -> list[Row]:
    import openpyxl

    data = io.BytesIO(read_bytes(path))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > 10 * MAX_FILE_BYTES:
            raise ValueError("it unpacks to over 100 MB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(data, read_only=True, data_only=True)
            sheets = []
            for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
                sheet.reset_dimensions()
                sheets.append(list(sheet.iter_rows(max_row=MAX_ROWS + 1, values_only=True)))
    except Exception as error:  # openpyxl and zipfile raise many kinds
        raise InputError(str(path), f"cannot be read as an .xlsx workbook: {error}") from None
    for values in sheets:
        table = []
        for line, row in enumerate(values, 1):
            cells = [_cell_text(value) for value in row]
            table.append((line, cells, bool(_COMMENT.match("".join(cells)))))
        rows = _with_numbers(path, table, "\t")
        headed = is_heading and any(is_heading(cell) for row in rows[:50] for cell in row.cells)
        if headed or (not is_heading and sum(row.is_data for row in rows) >= 2):
            return rows
    return []


def _cell_text(value: object) -> str:
    if isinstance(value, float):  # with an exponent, so that 1.234 cannot be taken for 1234
        return re.sub(r"\.?0*e", "e", f"{value:.14e}")
    return "" if value is None else plain_characters(str(value)).strip()

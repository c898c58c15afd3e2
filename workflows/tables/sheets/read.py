"""A user's table as rows, whichever kind of file holds it."""

from collections.abc import Iterator
from pathlib import Path

from gasdynamics import InputError
from workflows.tables.sheets.cells import Row, with_numbers
from workflows.tables.sheets.delimited import IsHeading, find_delimiter, numbered_lines, split_lines
from workflows.tables.sheets.tecplot import is_tecplot, tecplot_lines
from workflows.text import decoded, plain_characters, read_bytes


def read_sheets(path: Path, is_heading: IsHeading | None = None) -> Iterator[list[Row]]:
    """The rows that are not blank, sheet by sheet. A text file is one sheet.

    Where the cells may be words, `is_heading` finds the delimiter in place of the numbers.
    """
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(str(path), "is an old or protected workbook: save it as .xlsx or .csv")
    if data.startswith(b"#!TDV"):
        raise InputError(str(path), "is a binary Tecplot file: write it as ASCII")
    if data.startswith(b"PK\x03\x04"):
        from workflows.tables.sheets.workbook import workbook_sheets

        yield from (with_numbers(path, sheet, "\t") for sheet in workbook_sheets(path, data))
        return
    lines = numbered_lines(path, plain_characters(decoded(path, data)))
    if is_tecplot(lines):
        yield with_numbers(path, tecplot_lines(path, lines), " ")
    else:
        delimiter = find_delimiter(lines, is_heading)
        yield with_numbers(path, split_lines(path, lines, delimiter), delimiter)

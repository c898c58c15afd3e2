"""The sheets of an .xlsx workbook as cells, at a cost that follows what they hold."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import openpyxl

from gasdynamics import InputError
from workflows.tables.sheets.cells import COMMENT, Line, require_within_limits
from workflows.text import plain_characters

_MAX_UNPACKED_BYTES = 50_000_000
_MAX_TAGS = 2_000_000  # a cell has up to four
_MAX_SHARED_TAGS = 200_000  # texts and styles are read whole, and slowly
_SHARED_PARTS = re.compile(r"(?i)(?:sharedStrings|styles|workbook|types\])\.xml")
_FILLED_ROW = re.compile(rb"</(?:v|is)></c></row>")


def workbook_sheets(path: Path, data: bytes) -> Iterator[list[Line]]:
    """Visible sheets first. Each is read only when it is asked for."""
    with _reading(path):
        _require_modest(path, zipfile.ZipFile(io.BytesIO(data)))
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        with _reading(path):
            lines = _lines(path, sheet)
        yield lines


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl and zipfile raise many kinds
        raise InputError(str(path), f"cannot be read as an .xlsx workbook: {error}") from None


def _require_modest(path: Path, archive: zipfile.ZipFile) -> None:
    parts = [part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))]
    if sum(part.file_size for part in archive.infolist()) <= _MAX_UNPACKED_BYTES:
        tags = {part.filename: archive.read(part).count(b"<") for part in parts}
        shared = sum(count for name, count in tags.items() if _SHARED_PARTS.search(name))
        if sum(tags.values()) <= _MAX_TAGS and shared <= _MAX_SHARED_TAGS:
            return
    raise InputError(
        str(path),
        "holds too many cells, texts or styles: copy the table's values to a new workbook, or "
        "save its sheet as .csv",
    )


# The public reader pads each row out to its last formatted cell, which can take gigabytes.
class _Parser(openpyxl.worksheet._reader.WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        """A formula that was never calculated would otherwise pass for a blank."""
        cell = super().parse_cell(element)
        blank = cell["value"] is None and element.get("t") != "str"
        if blank and element.find("{*}f") is not None:
            cell["value"] = "=formula that was never calculated"
        return cell


def _lines(path: Path, sheet: Any) -> list[Line]:
    with sheet._get_source() as source:
        xml = source.read()
    require_within_limits(path, len(_FILLED_ROW.findall(xml)))  # before the slow part
    book = sheet.parent
    parser = _Parser(io.BytesIO(xml), sheet._shared_strings, True, book.epoch, book._date_formats)
    lines: list[Line] = []
    cell_count = 0
    for number, row in parser.parse():
        filled = {cell["column"]: text for cell in row if (text := _cell_text(cell["value"]))}
        if filled:
            require_within_limits(path, len(lines) + 1, cell_count := cell_count + max(filled))
            cells = [filled.get(column + 1, "") for column in range(max(filled))]
            lines.append(Line(number, cells, bool(COMMENT.match(filled[min(filled)]))))
    return lines


def _cell_text(value: object) -> str:
    if isinstance(value, float):  # with an exponent, so that 1.234 cannot be taken for 1234
        return re.sub(r"\.?0*e", "e", f"{value:.14e}")
    return "" if value is None else " ".join(plain_characters(str(value)).split())

"""Plain text as cells: which delimiter it has, and where its quotes end."""

import csv
import re
from collections.abc import Callable
from pathlib import Path

from gasdynamics import InputError
from workflows.tables.sheets.cells import COMMENT, MAX_CELLS, Line, numeral, require_within_limits

DELIMITERS = (";", "\t", "|", ",", " ")

_MAX_LINES = 1_100_000  # with the blank ones: a spreadsheet may save all of its own
_SAMPLE_LINES, _SAMPLE_WIDTH = 200, 300
_LONGEST_NOTE = 100  # lines within one pair of quotes
# "x [mm]" is one heading.
_WORD = re.compile(
    r'"[^"]{0,200}"|\S+(?:\s{1,20}(?:\[[^\[\]]{0,40}\]|\(\S{0,40}\)|\([^()\d]{0,40}\)))?'
)

Numbered = list[tuple[int, str]]
IsHeading = Callable[[str], bool]


def numbered_lines(path: Path, text: str) -> Numbered:
    """Those that hold more than delimiters."""
    if text.count("\n") > _MAX_LINES:
        raise InputError(str(path), f"is past the limit of {_MAX_LINES:,} lines: thin it out")
    lines = [(k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;|")]
    require_within_limits(path, len(lines))
    return [(k, line) for k, line in lines if not re.fullmatch(r"(?i)sep=.", line)]


def find_delimiter(lines: Numbered, is_heading: IsHeading | None) -> str:
    """The one that gives most rows of numbers or, where cells may be words, most headings."""
    sample = [line for _, line in lines if not COMMENT.match(line)]
    del sample[_SAMPLE_LINES:-_SAMPLE_LINES]  # a long preamble leaves the numbers at the end

    def numeric_lines(delimiter: str) -> int:
        rows = (split(line[:_SAMPLE_WIDTH], delimiter) for line in sample)
        return sum(_holds_numbers(cells, delimiter) for cells in rows)

    def headings(delimiter: str) -> tuple[int, bool]:
        """One column has no delimiter, and then a tab is the one that says nothing of commas."""
        rows = (split(line[: 10 * _SAMPLE_WIDTH], delimiter) for line in sample[:50])
        counts = (sum(bool(is_heading and is_heading(cell)) for cell in cells) for cells in rows)
        return max(counts, default=0), delimiter == "\t"

    return max(DELIMITERS, key=headings) if is_heading else max(DELIMITERS, key=numeric_lines)


def _holds_numbers(cells: list[str], delimiter: str) -> bool:
    found = [digits for digits, _ in filter(None, map(numeral, cells))]
    if delimiter != ",":
        return len(found) >= 2
    # A space inside a cell would let commas split "1,5 2,5" into three numbers.
    joined = any(re.fullmatch(r"\d+(?: ?[^\W\d]+)?\s+-?\d+", cell) for cell in cells)
    return sum(" " not in digits for digits in found) >= 2 and not joined


def split_lines(path: Path, lines: Numbered, delimiter: str) -> list[Line]:
    table, cell_count, position = [], 0, 0
    while position < len(lines):
        number, text = lines[position]
        comment = bool(COMMENT.match(text))
        if comment:
            text = text.lstrip("#/%! \t")
        elif delimiter != " " and text.count('"') % 2:
            rest = _rest_of_note(path, lines[position : position + _LONGEST_NOTE], delimiter)
            text, position = " ".join([text, *rest]), position + len(rest)
        if len(text) > MAX_CELLS:
            raise InputError(
                str(path), f"line {number} is past the limit of {MAX_CELLS:,} characters"
            )
        table.append(Line(number, split(text, delimiter), comment, text))
        cell_count += len(table[-1].cells)
        require_within_limits(path, len(table), cell_count)
        position += 1
    return table


def _rest_of_note(path: Path, lines: Numbered, delimiter: str) -> list[str]:
    """The lines over which a quoted cell runs on. A ditto mark or an inch sign opens none."""
    (number, first), *later = lines
    edge = re.escape(delimiter)
    if not re.search(rf'(?:^|{edge}) ?"[^"{edge}]', re.sub(r'"[^"]*"', "_", first)):
        return []
    end = next((k for k, (_, text) in enumerate(later) if text.count('"') % 2), None)
    if end is None:
        return []
    rest = [text for _, text in later[: end + 1]]
    quoted = (text.partition('"')[0] for text in rest)
    if any(_holds_numbers(split(text, delimiter), delimiter) for text in quoted):
        raise InputError(
            str(path), f"line {number} opens a quote that runs over rows of numbers: close it"
        )
    return rest


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _with_their_units([word.strip('"') for word in _WORD.findall(line)])
    if '"' not in line:
        return [cell.strip().strip("'") for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = [line[:80]]
    return [cell.strip().strip("'") for cell in cells]


def _with_their_units(words: list[str]) -> list[str]:
    """Between spaces, "1.5 mm" is still one cell."""
    cells: list[str] = []
    for word in words:
        if cells and cells[-1][-1:].isdigit() and word.isalpha() and numeral(f"{cells[-1]} {word}"):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells

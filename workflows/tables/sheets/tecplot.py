"""Tecplot's ASCII format, for zones that are lines. Several zones follow one another."""

import re
from pathlib import Path

from gasdynamics import InputError
from workflows.tables.sheets.cells import COMMENT, MAX_CELLS, Line, require_within_limits
from workflows.tables.sheets.delimited import Numbered

_VALUES = re.compile(r"\s*[-+.]*\d")
_VARIABLES = re.compile(r"(?:^|\s)variables\s*=", re.IGNORECASE | re.MULTILINE)
_ZONE = re.compile(r"(?:^|(?<=[\s,]))zone\b", re.IGNORECASE)
_QUOTED = r""""([^"\n]{0,200})"|'([^'\n]{0,200})'"""
_NEXT_RECORD = r"(?im)^[ \t]*(?:zone|title|text|filetype|\w*auxdata)\b|\szone\s+\w+\s*="
_LONGEST_HEADERS = 100_000  # characters in all

Values = list[tuple[int, str]]  # each with its line


def is_tecplot(lines: Numbered) -> bool:
    start = (text for _, text in lines[:100])
    return any(re.match(r"(?i)\s*(?:variables\s*=|zone\b.{0,200}\b[itf]\s*=)", t) for t in start)


def tecplot_lines(path: Path, lines: Numbered) -> list[Line]:
    """The variables' names as headings, if it has them, and then a row a point."""
    zones = _zones(path, lines)
    first_line, header, _ = zones[0]
    names = _variables(header)
    table = [Line(first_line, names)] if names else []
    for line, header, values in zones:
        table += _points(path, line, re.sub(_QUOTED, "", header), values, len(names))
        require_within_limits(path, len(table))
    return table


def _zones(path: Path, lines: Numbered) -> list[tuple[int, str, Values]]:
    """Each stretch of header, with its first line and the values after it."""
    zones: list[tuple[int, list[str], Values]] = []
    count = 0
    for number, text in lines:
        if COMMENT.match(text):
            continue
        in_values = bool(zones and zones[-1][2])
        if not zones or (in_values and _ZONE.match(text.lstrip())):
            zones.append((number, [text], []))
        elif in_values or _VALUES.match(text):
            for word in text.replace(",", " ").split(maxsplit=MAX_CELLS):
                repeated = re.fullmatch(r"([1-9]\d{0,8})\*(.+)", word) if "*" in word else None
                times, value = (int(repeated[1]), repeated[2]) if repeated else (1, word)
                require_within_limits(path, 0, count := count + times)
                zones[-1][2].extend([(number, value)] * times)
        else:
            zones[-1][1].append(text)
    headers = ["\n".join(header) for _, header, _ in zones]
    if sum(map(len, headers)) > _LONGEST_HEADERS:
        raise InputError(
            str(path), "has too many Tecplot zones or variables: export the wall alone"
        )
    return [
        (line, header, values) for header, (line, _, values) in zip(headers, zones, strict=True)
    ]


def _variables(header: str) -> list[str]:
    listed = re.split(_NEXT_RECORD, "".join(_VARIABLES.split(header, maxsplit=1)[1:]))[0]
    names = re.findall(rf"{_QUOTED}|([^\s,]+(?: [\[(][^\s,]+)?)", listed)
    return ["".join(name).strip() for name in names]


def _points(path: Path, line: int, header: str, values: Values, width: int) -> list[Line]:
    given = dict(re.findall(r"\b(\w{1,20}) *= *\(?(\w*)", header.upper()))
    sizes = [int(given[key][:12]) for key in "IJK" if given.get(key, "").isdecimal()]
    packing = given.get("DATAPACKING") or given.get("F") or "POINT"
    ordered = given.get("ZONETYPE", "ORDERED") == "ORDERED" and packing in ("POINT", "BLOCK")
    partial = {"VARSHARELIST", "PASSIVEVARLIST", "D"} & set(given) or "CELLCENTERED" in header
    if sum(size > 1 for size in sizes) > 1 or partial or not ordered:
        raise InputError(
            str(path),
            f"line {line}: this Tecplot zone is not a plain line of points: export the wall alone, "
            "as an ordered zone with every variable at its nodes",
        )
    count = max(sizes, default=0)
    if not width:
        by_line = sum(number == values[0][0] for number, _ in values)
        width = max(1, len(values) // count if count else by_line)
    count = count or len(values) // width
    if count * width != len(values):
        raise InputError(
            str(path),
            f"line {line}: the zone needs {count} points of {width} values, but {len(values)} "
            "values follow: correct I, or export the file again",
        )
    require_within_limits(path, count)
    points = (
        values[k::count] if packing == "BLOCK" else values[k * width : (k + 1) * width]
        for k in range(count)
    )
    return [Line(point[0][0], [value for _, value in point]) for point in points]

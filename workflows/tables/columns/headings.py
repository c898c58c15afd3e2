"""What a column's heading says: the quantity, the part of the nozzle, and the unit."""

import re
from functools import cache
from typing import NamedTuple

from workflows import units
from workflows.tables.sheets.cells import LONGEST_CELL
from workflows.tables.unit_names import known_unit

# Words that say nothing more than the name does; that name a part; and that make it another thing.
_PLAIN = "wall|inner|inside|internal|axial|static|coordinates?|coords?|position|pos|radius|values?"
_PLAIN += "|vals|distance|location|axis"
_PARTS = "nozzle|chamber|contour|profile|engine|upper|lower|top|bottom|hot|gas|points?|pts"
_PARTS += r"|from[ _](?:the )?(?:throat|inlet|injector)|[wi]|\d\d?"
_FOREIGN = re.compile(
    r"(?i)(?<![a-z])(?:out|outer|outside|o|ext|external|cold|err|error|tol|curvature|total)(?![a-z])"
)
_BRACKETED = re.compile(r"(.*?)(?<!/)(\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\))")
_SEPARATOR = r"\s+in\s+|\s*[_/,:]\s*|\s+"


class Quantity(NamedTuple):
    """A column to find: its names, the best first, and the user's own choice, if there is one."""

    names: tuple[str, ...]
    kind: units.Kind
    chosen: int | str | None = None


class Heading(NamedTuple):
    name: str  # which of the quantity's names it has
    unit: str | None = None
    part: str = ""  # "chamber" in X_CHAMBER
    unknown: str = ""  # a word that is neither a known part nor a known unit


def read_heading(text: str, names: tuple[str, ...]) -> Heading | None:
    """For `x`, `X [mm]`, `x_mm`, `x/mm`, `R0`, `X_CHAMBER (mm)`, `Wall radius r (mm)` and so on."""
    match = _pattern(names).fullmatch(text.strip()) if len(text) <= LONGEST_CELL else None
    if not match:
        return None
    name = next(name for name in names if _letters(name) == _letters(match["name"]))
    tail = match["tail"] or ""
    if "/" in (match["separator"] or "") or re.match(r"(?i)over[ _]", tail):
        rest, unit = "", bare_unit(re.sub(r"(?<=\S)\s*[\[(]-?[\])]$", "", tail))
    else:
        rest, unit = split_unit(tail)
    if _FOREIGN.search(rest) or re.match(r"(?i)p_?0(?!\d)", text):  # p0 is the chamber's
        return None
    words = re.findall(rf"(?i){_PLAIN}|({_PARTS})", f"{match['before']} {match['after']}")
    return Heading(name, unit, "".join(words).lower(), rest)


@cache
def _pattern(names: tuple[str, ...]) -> re.Pattern[str]:
    spellings = "|".join(re.escape(name).replace(r"\ ", "[ _-]?") for name in names)
    leading = "wall|inner|inside|internal|static|nozzle|chamber|contour|upper|lower|top|bottom"
    return re.compile(
        rf"(?P<before>(?:(?:{leading}|axial)[ _-]?){{0,3}}?)(?P<name>{spellings})"
        rf"(?P<after>(?:[ _.-]?(?:{_PLAIN}|{_PARTS})(?![^\W_])){{0,3}})"
        r"(?:,? (?-i:[xzryTpdD])(?=\s*(?:[\[(,]|$)))?"
        rf"(?:(?P<separator>{_SEPARATOR}|(?=[\[(]))(?P<tail>.+))?",
        re.IGNORECASE,
    )


def _letters(text: str) -> str:
    return re.sub(r"[ _-]", "", text.casefold())


def split_unit(text: str) -> tuple[str, str | None]:
    """The words, and the unit that ends them: in brackets, or else one that is well known."""
    text = text.strip()
    if len(text) > LONGEST_CELL:
        return text, None
    if known_unit(text):
        return "", bare_unit(text)
    if match := _BRACKETED.fullmatch(text):
        return match[1].strip(" _,:"), bare_unit(match[2])
    for separator in re.finditer(_SEPARATOR, text):
        words, unit = text[: separator.start()], text[separator.end() :]
        if known_unit(unit) and "/" not in words:
            return words, bare_unit(unit)
    return text, None


def bare_unit(text: str) -> str | None:
    text = text.strip()
    return (text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text) or None


def is_named(text: str, choice: str) -> bool:
    """Whether the user's choice is this heading, with its unit or without."""
    return _letters(choice) in (_letters(text), _letters(split_unit(text)[0]))

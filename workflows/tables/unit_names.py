"""Units as tables spell them: in a heading, after a number, or in a comment."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows import units

_LENGTHS = {
    "m": "m meter meters metre metres",
    "mm": "mm millimeter millimeters millimetre millimetres мм",
    "cm": "cm centimeter centimeters centimetre centimetres",
    "um": "um \N{GREEK SMALL LETTER MU}m micron microns micrometer micrometers micrometre",
    "in": 'in inch inches "',
    "ft": "ft foot feet",
    "yd": "yd yard yards",
    **{unit: unit for unit in ("nm", "dm", "km", "thou")},
}
_OTHERS = (
    *("K", "kelvin", "degC", "degF", "degR", "°C", "°F", "°R"),
    *("Pa", "hPa", "kPa", "MPa", "bar", "bara", "barg", "mbar", "psi", "psia", "psig"),
    *("atm", "torr", "J/(kg K)", "kJ/(kg K)", "J/(mol K)", "J/(kmol K)", "kJ/(kmol K)", "J/(g K)"),
    *("Btu/(lb degR)", "cal/(g K)", "cal/(mol K)"),
)


def _squeezed(unit: str) -> str:
    """Headings are often all in one letter case, and cannot hold a slash."""
    return re.sub(r'per|_|[^\w°"]', "", unit.lower())


_KNOWN = {word: unit for unit, words in _LENGTHS.items() for word in words.split()} | {
    _squeezed(unit): unit for unit in _OTHERS
}
_SUBJECT = r"units?|dimensions?|coordinates|coords|lengths?|values|data|all"
_SUBJECT += r"|contour|profile|geometry|points|wall|nozzle|[xz] ?(?:and|,|&) ?[ry]"
_STATEMENT = re.compile(
    rf"(?:^|\b(?:{_SUBJECT})\b)(?:[\s,:=(\[]|\b(?:are|is|given|in)\b){{0,12}}"
    r"\b([^\W\d]+)\s*(?:$|[\]),;.])",
    re.IGNORECASE,
)


def known_unit(text: str) -> str | None:
    """The usual spelling, if this is one of the units that tables have."""
    return _KNOWN.get(_squeezed(text)) if len(text) <= 30 else None


def stated_length(remarks: Iterable[str]) -> str | None:
    """The one length unit of remarks such as "units: mm" or "All dimensions are in inches"."""
    words = (word for remark in remarks for word in _STATEMENT.findall(remark[:300]))
    named = {unit for unit in map(known_unit, words) if unit in _LENGTHS}
    return named.pop() if len(named) == 1 else None


def converted(path: Path, name: str, values: Array, unit: str | None, kind: units.Kind) -> Array:
    """The values of the column `name`, in the kind's own unit."""
    try:
        return units.convert(values, known_unit(unit or "") or unit or "", kind)
    except ValueError as error:
        raise InputError(str(path), f"column {name}: {error}") from None


def scale_of(
    path: Path, name: str, unit: str | None, in_case: str | None, kind: units.Kind
) -> float:
    """One of the column's units in the kind's own. The case may name it too, but no other."""
    scale, expected = (
        float(converted(path, name, np.ones(1), each, kind)[0]) for each in (unit, in_case or unit)
    )
    if not math.isclose(scale, expected):
        raise InputError(str(path), f"heads {name} with {unit}, but the case says {in_case}")
    return scale

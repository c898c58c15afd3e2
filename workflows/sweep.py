"""A case's `sweep` section, as the values that each member gives to some of its keys."""

import copy
import hashlib
import itertools
import json
import math
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, TypeAdapter, ValidationError

from gasdynamics import InputError
from gasdynamics.errors import require_one_of
from workflows.bundled import suggestion
from workflows.case_file import explained, section_models, where_it_belongs
from workflows.cells import Row, read_rows
from workflows.schema import Case, Count
from workflows.tables import SUMMARY_ROW

MAX_MEMBERS = 10_000

Values = dict[str, Any]  # by dotted key, in the units of a resolved case

_RANGE_KEYS = {"from", "to", "step", "count", "spacing"}
_RANGE_SPELLINGS = {"start": "from", "stop": "to", "end": "to", "num": "count"}
_HEADING = re.compile(r"([A-Za-z][\w.]*)\s*(?:\[(.*)\]|\((.*)\))?")
_TITLES, _IGNORED = {"name", "label", "case"}, {"note", "notes", "comment", "comments", "remarks"}
_LONGEST_SLUG = 48


def split(data: Mapping[Any, Any]) -> tuple[dict[Any, Any], Any]:
    """The case without its sweep, and the sweep, which is None if there is none."""
    keys = [key for key in data if str(key).strip().lower() == "sweep"]
    if len(keys) > 1 or (keys and not data[keys[0]]):
        raise InputError("sweep", "must stand once, and name keys or a table")
    return {k: v for k, v in data.items() if k not in keys}, data[keys[0]] if keys else None


def members(sweep: Any, folder: Path, outputs: Collection[Path] = ()) -> dict[str, Values]:
    """By name. A name follows from the values alone, so it stays when others are added."""
    if isinstance(sweep, Mapping) and [str(key).lower() for key in sweep] == ["table"]:
        (sweep,) = sweep.values()
    if isinstance(sweep, str):
        if (folder / sweep).resolve() in outputs:
            raise InputError(
                sweep, "would be overwritten by this case's results: copy it elsewhere"
            )
        rows = _table(folder / sweep)
    elif isinstance(sweep, Mapping):
        rows = _product(sweep)
    else:
        raise InputError("sweep", "must map keys to lists or ranges, or name a table")
    return {_name(values): values for values in rows}


def with_values(data: Mapping[Any, Any], values: Values) -> dict[Any, Any]:
    """The case as written, with these values in place of its own."""
    case = copy.deepcopy(dict(data))
    for key, value in values.items():
        *sections, last = key.split(".")
        place = case
        for name in sections:
            inner = _popped(place, name)
            if name == "measurements" and isinstance(inner, str):
                inner = {"path": inner}
            place[name] = place = dict(inner) if isinstance(inner, dict) else {}
        _popped(place, last)
        if value is not None:
            place[last] = copy.deepcopy(value)
    return case


def _popped(section: dict[Any, Any], name: str) -> Any:
    spelled = [key for key in section if str(key).strip().lower() == name]
    return section.pop(spelled[0]) if spelled else None


def _name(values: Values) -> str:
    """Safe in a path and a command, whatever the values hold."""
    words = (f"{v:.6g}" if isinstance(v, float) else v for v in values.values())
    text = "_".join(str(word) for word in words if isinstance(word, str | int))
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    slug = re.sub(r"[^\w.]+", "-", plain.replace("e+", "e"))[:_LONGEST_SLUG].strip("-._")
    digest = hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:8]
    return f"{slug}-{digest}" if slug else digest


@cache
def _reader(key: str) -> TypeAdapter[Any]:
    *sections, last = parts = key.split(".")
    model: type[BaseModel] | None = Case
    for name in sections:
        model = model and section_models(model).get(name)
    if not model or last not in model.model_fields or parts[0] in ("sweep", "format_version"):
        known = (f"{s}.{k}" for s, kind in section_models(Case).items() for k in kind.model_fields)
        advice = where_it_belongs(sections, last) if model else suggestion(key, known)
        raise InputError(f"sweep.{key}", f"is not a key that can be swept. {advice}")
    field = model.model_fields[last]
    return TypeAdapter(Annotated[field.annotation, *field.metadata, None])  # type: ignore[arg-type]


def _read(key: str, value: Any) -> Any:
    if value is None:
        return None
    try:
        read = _reader(key).validate_python(value)
    except ValidationError as error:
        fault = error.errors()[0]
        told = explained({**fault, "loc": (*key.split("."), *fault["loc"])})
        raise InputError(f"sweep.{told.key}", told.problem) from None
    if isinstance(read, BaseModel):
        return read.model_dump(exclude_unset=True)
    return float(f"{read:.15g}") if isinstance(read, float) else read


def _flattened(sweep: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for written, given in sweep.items():
        key = prefix + str(written).strip().lower()
        if isinstance(given, Mapping):
            tidy = {_RANGE_SPELLINGS.get(n := str(k).lower(), n): v for k, v in given.items()}
            yield from [(key, tidy)] if _RANGE_KEYS & set(tidy) else _flattened(given, f"{key}.")
        else:
            yield key, given if isinstance(given, list) else [given]


def _product(sweep: Mapping[Any, Any]) -> list[Values]:
    lists: dict[str, list[Any]] = {}
    for key, given in _flattened(sweep):
        _reader(key)
        if key in lists or not given:
            raise InputError(f"sweep.{key}", "must stand once, with at least one value")
        lists[key] = _range(key, given) if isinstance(given, dict) else given
    if not lists:
        raise InputError("sweep", "names no key")
    _require_few(math.prod(map(len, lists.values())))
    read = ([_read(key, value) for value in values] for key, values in lists.items())
    return [dict(zip(lists, values, strict=True)) for values in itertools.product(*read)]


def _require_few(count: float) -> None:
    if count > MAX_MEMBERS:
        raise InputError("sweep", f"has {count:,.0f} members, past the limit of {MAX_MEMBERS:,}")


def _range(key: str, given: dict[str, Any]) -> list[float]:
    """Both ends are in it, or with a step as far as that goes."""
    where, spacing = f"sweep.{key}", str(given.get("spacing", "linear")).lower()
    if (
        set(given) - _RANGE_KEYS
        or not {"from", "to"} <= set(given)
        or spacing not in ("linear", "log")
    ):
        raise InputError(
            where, "as a range takes from, to, step or count, and spacing: linear or log"
        )
    first, last = _read(key, given["from"]), _read(key, given["to"])
    if not all(type(end) in (int, float) for end in (first, last)):
        raise InputError(where, "does not take numbers, so list its values")
    try:
        by_count = require_one_of(step=given.get("step"), count=given.get("count")) == "count"
        count = TypeAdapter(Count).validate_python(given["count"]) if by_count else 0
    except (InputError, ValidationError):
        raise InputError(where, "as a range needs either a step or a whole count") from None
    if not by_count:
        # A step of 10 degC is 10 K, so the unit's zero is taken off.
        zero = re.sub(r"^\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?", "0", str(given["step"]))
        step = math.copysign(_read(key, given["step"]) - _read(key, zero), last - first)
        if not step or spacing == "log":
            raise InputError(where, "needs a step other than 0, or a count for log spacing")
        _require_few(abs((last - first) / step))
        count = math.floor((last - first) / step + 1e-9) + 1
        last = first + (count - 1) * step
    if count < 1 or (spacing == "log" and not (first > 0 and last > 0)):
        raise InputError(where, "needs a count of 1 or more, and ends above 0 for log spacing")
    _require_few(count)
    spaced = (np.geomspace if spacing == "log" else np.linspace)(first, last, count)
    return [float(f"{value:.12g}") for value in spaced]


def _heading(cell: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(cell.strip())
    key, unit = (match[1].lower(), match[2] or match[3] or "") if match else (cell, "")
    return "title" if key in _TITLES else key, unit.strip().strip("-")


def _is_key(cell: str) -> bool:
    key = _heading(cell)[0]
    return bool(re.fullmatch(r"\w+(\.\w+)+", key)) and key.partition(".")[0] in Case.model_fields


def _table(path: Path) -> list[Values]:
    rows = [row for row in read_rows(path, _is_key) if not row.comment]
    start = next((n for n, row in enumerate(rows) if any(map(_is_key, row.cells))), len(rows))
    body = [row for row in rows[start + 1 :] if row.cells != rows[start].cells]
    if not body:
        raise InputError(
            str(path), "needs a row of keys, such as chamber.pressure [bar], and then a row a case"
        )
    _require_few(len(body))
    columns = [_heading(cell) for cell in rows[start].cells]
    keys = [key for key, _ in columns if key and key not in _IGNORED]
    if len(set(keys)) < len(keys):
        raise InputError(str(path), "has two columns for one key")
    for key in keys:
        _reader(key)
    return [_table_row(path, row, columns) for row in body]


def _table_row(path: Path, row: Row, columns: list[tuple[str, str]]) -> Values:
    """A blank cell keeps the case's own value."""
    if len(row.cells) == 1 < len(columns):
        raise InputError(str(path), f"line {row.line} has one cell alone: {row.cells[0][:40]!r}")
    values = {}
    cells = zip(
        row.cells, row.numbers, itertools.chain(columns, itertools.repeat(("", ""))), strict=False
    )
    for cell, number, (key, unit) in cells:
        if not cell or key in _IGNORED:
            continue
        if not key or (key == "title" and SUMMARY_ROW.match(cell)):
            problem = "sums up the others, so remove it" if key else "has a cell with no heading"
            raise InputError(str(path), f"line {row.line} {problem}: {cell[:40]!r}")
        written = cell if number is None or key == "title" else f"{number:.15g} {unit}".strip()
        try:
            values[key] = _read(key, written)
        except InputError as error:
            raise InputError(str(path), f"line {row.line}: {key}: {error.problem}") from None
    return values

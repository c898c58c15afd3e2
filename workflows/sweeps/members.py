"""A case's `sweep` section, as the values that each member gives to some of its keys."""

import copy
import hashlib
import itertools
import json
import math
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from gasdynamics import InputError
from gasdynamics.errors import require_one_of
from workflows.case.fields import Count
from workflows.intake.case_file import require_no_output
from workflows.sweeps.table import table_rows
from workflows.sweeps.values import Values, read_value, reader, require_few

_RANGE_KEYS = {"from", "to", "step", "count", "spacing"}
_RANGE_SPELLINGS = {"start": "from", "stop": "to", "end": "to", "num": "count"}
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
        require_no_output(sweep, folder, outputs)
        rows = table_rows(folder / sweep)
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
        reader(key)
        if key in lists or not given:
            raise InputError(f"sweep.{key}", "must stand once, with at least one value")
        lists[key] = _range(key, given) if isinstance(given, dict) else given
    if not lists:
        raise InputError("sweep", "names no key")
    require_few(math.prod(map(len, lists.values())))
    read = ([read_value(key, value) for value in values] for key, values in lists.items())
    return [dict(zip(lists, values, strict=True)) for values in itertools.product(*read)]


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
    first, last = read_value(key, given["from"]), read_value(key, given["to"])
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
        step = math.copysign(read_value(key, given["step"]) - read_value(key, zero), last - first)
        if not step or spacing == "log":
            raise InputError(where, "needs a step other than 0, or a count for log spacing")
        require_few(abs((last - first) / step))
        count = math.floor((last - first) / step + 1e-9) + 1
        last = first + (count - 1) * step
    if count < 1 or (spacing == "log" and not (first > 0 and last > 0)):
        raise InputError(where, "needs a count of 1 or more, and ends above 0 for log spacing")
    require_few(count)
    spaced = (np.geomspace if spacing == "log" else np.linspace)(first, last, count)
    return [float(f"{value:.12g}") for value in spaced]

"""From a case file, or a bundled name, to a checked case in SI units."""

import re
import typing
import warnings
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML, YAMLError, events

from gasdynamics import InputError
from gasdynamics.storage import require_known_format
from workflows.intake.advice import meant_choice, meant_key
from workflows.analyses.nozzle.build import Resolved
from workflows.intake.bundled import suggestion
from workflows.case.gas import resolve
from workflows.case.fields import Case
from workflows.tables.text import read_text

MAX_CASE_BYTES = 1_000_000
MAX_DEPTH = 8
MAX_ALIASES = 20
MAX_KEYS, MAX_VALUES = 5_000, 150_000


def load_case(path: Path, outputs: Collection[Path] = ()) -> Resolved:
    """Raises InputError, naming the key at fault. The case may not read any of `outputs`."""
    return check_case(read_yaml(path), path.parent, outputs)


def check_case(data: Mapping[Any, Any], folder: Path, outputs: Collection[Path] = ()) -> Resolved:
    """`folder` is where the files that the case names are looked for."""
    version = str(data.get("format_version", 1))
    require_known_format(int(version) if version.isdecimal() else version, "format_version")
    try:
        case = Case.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the cause.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        first, *others = (explained(fault) for fault in faults[:10])
        raise InputError(first.key, "\n  ".join([first.problem, *map(str, others)])) from None
    duct = case.quasi_1d and case.quasi_1d.duct
    paths = (getattr(section, "path", None) for section in (case.nozzle, case.measurements, duct))
    for name in (*paths, case.gas.cp_table):
        if isinstance(name, str):
            require_no_output(name, folder, outputs)
    return resolve(case.model_dump(exclude_none=True), folder)


def require_no_output(name: str, folder: Path, outputs: Collection[Path]) -> None:
    if (folder / name).resolve() in outputs:
        raise InputError(name, "would be overwritten by this case's results: copy it elsewhere")


def read_yaml(path: Path) -> dict[Any, Any]:
    written = read_text(path, MAX_CASE_BYTES)
    if written.count(":") > MAX_KEYS or written.count(",") + written.count("\n") > MAX_VALUES:
        limits = f"{MAX_KEYS:,} keys and {MAX_VALUES:,} values"
        raise InputError("the file", f"is past the limit of {limits}: put long lists in a table")
    text = written.expandtabs(4)
    try:
        with warnings.catch_warnings(action="ignore"):
            _require_modest(YAML(typ="safe", pure=True).parse(text))
            data = YAML(typ="safe", pure=True).load(text)
    except (YAMLError, ValueError, TypeError) as error:
        if isinstance(error, InputError):
            raise
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}" if mark else "the file"
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        advice = ". Indent with spaces, not tabs" if "\t" in written else ""
        raise InputError(where, f"is not valid YAML: {problem}{advice}") from None
    if not isinstance(data, dict):
        raise InputError(
            "the file", "holds no case: it needs gas, chamber and nozzle (see throatline init)"
        )
    return data


def _require_modest(stream: Iterable[events.Event]) -> None:
    """Refuse what would take unbounded time or memory to expand."""
    aliases = size = 0  # the size in characters, with every alias written out
    sizes: dict[str | None, int] = {}  # by anchor
    opened: list[tuple[str | None, int]] = []
    for event in stream:
        where = f"line {event.start_mark.line + 1}"
        if isinstance(event, events.CollectionStartEvent):
            opened.append((event.anchor, size))
            size += 1
        elif isinstance(event, events.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = size - start
        elif isinstance(event, events.ScalarEvent):
            sizes[event.anchor] = len(event.value) or 1
            size += sizes[event.anchor]
        elif isinstance(event, events.AliasEvent):
            if event.anchor in dict(opened):
                raise InputError(where, f"has the alias *{event.anchor} inside itself: remove it")
            aliases, size = aliases + 1, size + sizes.get(event.anchor, 0)
        if len(opened) > MAX_DEPTH or aliases > MAX_ALIASES:
            limits = f"{MAX_DEPTH} levels of nesting and {MAX_ALIASES} aliases"
            raise InputError(where, f"is past the limit of {limits}")
        if size > MAX_CASE_BYTES:
            limit = f"{MAX_CASE_BYTES / 1e6:g} MB"
            raise InputError(where, f"has aliases that take the case past the limit of {limit}")


def explained(fault: Mapping[str, Any]) -> InputError:
    *sections, last = [str(part) for part in fault["loc"]] or ["the file"]
    key = ".".join([*sections, last])
    if fault["type"] == "extra_forbidden":
        return InputError(key, f"is not a known key. {where_it_belongs(sections, last)}")
    if fault["type"] == "literal_error":
        choices = fault["ctx"]["expected"]
        meant = meant_choice(fault["input"], re.findall(r"'(.*?)'", choices))
        return InputError(key, f"must be {choices}{meant}")
    problems = {
        "missing": "is missing: add it",
        "model_type": "must be a section of keys and values",
        "value_error": str(fault.get("ctx", {}).get("error")),
    }
    return InputError(key, problems.get(fault["type"], fault["msg"]))


def section_models(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    """The keys of a section that are sections themselves."""
    return {
        name: kind
        for name, field in model.model_fields.items()
        for kind in (field.annotation, *typing.get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, BaseModel)
    }


def where_it_belongs(sections: list[str], key: str) -> str:
    if key[:1].isdigit():
        return "If it is the rest of a number, use a decimal point, not a comma."
    model: type[BaseModel] = Case
    for name in sections:
        model = section_models(model).get(name, model)
    homes = [name for name, kind in section_models(Case).items() if key in kind.model_fields]
    meant = meant_key(sections, key)
    if homes and (not meant or ", " in meant):
        return f"It belongs under {' or '.join(homes)}."
    return meant or suggestion(key[:100], model.model_fields)

"""The form, made from the case's schema. `fields.toml` says what comes first.

A key that has no words yet still gets a field, with its unit and help from its type.
"""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, Literal, get_args, get_origin

from pydantic import AliasChoices, BaseModel
from pydantic.fields import FieldInfo

from gasdynamics.propellants.catalogue import KNOWN, RECIPES
from postprocess.labels import written
from workflows import units
from workflows.analyses import ANALYSES
from workflows.case.fields import FileName
from workflows.intake.kinds import kind_of, parts_of
from workflows.intake.schema import WholeCase, section_models

Field = dict[str, Any]

# They stay as the YAML has them.
_NOT_FIELDS = ("format_version", "sweep", "keep", "nozzle.reading")
_FILE = get_args(FileName)[1]


@cache
def wording() -> dict[str, Any]:
    return tomllib.loads((files("throatline.app") / "fields.toml").read_text(encoding="utf-8"))


@cache
def form(schema: type[BaseModel] = WholeCase) -> dict[str, Any]:
    """A section with a `switch` can be left out. One that is an `analysis` counts even if empty."""
    models, words = section_models(schema), wording()
    analyses = {analysis.sections[0].key for analysis in ANALYSES}
    fields: dict[str, Field] = {}
    sections = []
    for name, model in {**models, "": schema}.items():
        own = {
            key: _field(key, info)
            for last, info in model.model_fields.items()
            if (key := f"{name}.{last}".lstrip(".")) not in (*_NOT_FIELDS, *models)
        }
        title, about = written(f"{name or 'case'}._") or (_label(name), "")
        optional = bool(name) and schema.model_fields[name].default is None
        sections.append(
            {
                "key": name,
                "title": title,
                "help": about or f"The case's {name} section.",
                "fields": list(own),
                "switch": optional and name not in ("chamber", "nozzle"),
                "analysis": name in analyses,
            }
        )
        fields |= own
    layout = {key: words[key] for key in ("main", "alternatives", "only")}
    names = [*(known.name for known in KNOWN), *RECIPES]
    return {"fields": fields, "sections": sections, "propellants": names, **layout}


def _label(key: str) -> str:
    return key.rpartition(".")[2].replace("_", " ").capitalize()


def _field(key: str, info: FieldInfo) -> Field:
    parts, kind = parts_of(info), kind_of(key, info)
    choices = [str(c) for part in parts if get_origin(part) is Literal for c in get_args(part)]
    control = _control(parts, choices)
    if control == "choice":
        choices = choices or ["true", "false"]
    label, about, *unit = written(key) or (_label(key), info.description)
    alias, default = info.validation_alias, info.default
    field = {
        "label": label,
        "help": about or _by_type(control, kind, choices),
        "control": control,
        "choices": choices,
        "default": str(default).lower() if isinstance(default, str | int | float) else "",
        "spellings": alias.choices if isinstance(alias, AliasChoices) else [],
        "file": any(part is _FILE for part in parts),
        "suffix": "".join(unit),
    }
    if control == "number" and kind and kind is not units.NUMBER:
        usual = kind.example.split(" ", 1)[1] if kind.unit else "%"
        offered = wording()["units"].get(kind.unit, [usual])
        first = kind.unit if field["default"] else "".join(unit) or offered[0]
        field |= {"units": list(dict.fromkeys([first, *offered, kind.unit])), "bare": kind.unit}
    return field


def _control(parts: list[Any], choices: list[str]) -> str:
    """`free` takes a word, a quantity, or YAML between brackets or braces."""
    types = {kind for part in parts if isinstance(kind := get_origin(part) or part, type)}
    simple = types & {bool, int, float, str, list, dict}
    if dict in simple or any(issubclass(kind, BaseModel) for kind in types):
        return "free"
    if list in simple:
        return "free" if str in simple else "list"
    if simple == {bool} or (choices and not simple):
        return "choice"
    if simple and simple <= {int, float} and not choices:
        return "number"
    return "text" if simple == {str} else "free"


def _by_type(control: str, kind: units.Kind | None, choices: list[str]) -> str:
    if control == "list":
        return "A list, with commas between its values."
    if control == "choice":
        return f"One of {', '.join(choices)}."
    if kind and control == "number":
        return f"{kind.name.capitalize()}, such as {kind.example}."
    return "As you would write it in the case file."

"""The whole case file: the shared sections and every analysis's, and what to say of a fault."""

import re
import typing
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, Field, create_model

from gasdynamics import InputError
from workflows.analyses import ANALYSES
from workflows.case import Case
from workflows.intake.advice import meant_choice, meant_key
from workflows.spelling import suggestion

_SECTIONS: dict[str, Any] = {
    kind.key: (kind, Field(default_factory=kind)) if kind.always else (kind | None, None)
    for analysis in ANALYSES
    for kind in analysis.sections
}
WholeCase: type[Case] = create_model("WholeCase", __base__=Case, __module__=__name__, **_SECTIONS)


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
    model: type[BaseModel] = WholeCase
    for name in sections:
        model = section_models(model).get(name, model)
    homes = [name for name, kind in section_models(WholeCase).items() if key in kind.model_fields]
    meant = meant_key(sections, key)
    if homes and (not meant or ", " in meant):
        return f"It belongs under {' or '.join(homes)}."
    return meant or suggestion(key[:100], model.model_fields)

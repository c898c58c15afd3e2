"""What a key of the case measures, read from its type, and so how a report names it."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from postprocess.labels import Label, case_label
from workflows import units
from workflows.intake.schema import WholeCase, section_models

# These hide their kind.
_OWN_READERS = {"nozzle.length_fraction": units.FRACTION, "wall.temperature": units.TEMPERATURE}


def parts_of(info: FieldInfo) -> list[Any]:
    """Every type and validator in a field's annotation."""
    return [*_parts(info.annotation), *info.metadata]


def kind_of(key: str, info: FieldInfo) -> units.Kind | None:
    readers = (getattr(getattr(part, "func", None), "keywords", {}) for part in parts_of(info))
    return _OWN_READERS.get(key) or next((one["kind"] for one in readers if "kind" in one), None)


@cache
def label_of(key: str) -> Label:
    """Of any dotted key, with the unit that a resolved case has it in."""
    *sections, last = key.split(".")
    model: type[BaseModel] | None = WholeCase
    for name in sections:
        model = model and section_models(model).get(name)
    info = model.model_fields.get(last) if model else None
    kind, label = info and kind_of(key, info), case_label(key)
    if kind and kind.unit:
        return label._replace(unit=kind.unit.replace("^2", "²").replace("^3", "³"))
    return label


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _parts(argument)

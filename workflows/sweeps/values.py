"""One value of one dotted key, read by the case file's own rules."""

from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from gasdynamics import InputError
from workflows.intake.schema import WholeCase, explained, section_models, where_it_belongs
from workflows.spelling import suggestion

MAX_MEMBERS = 10_000
_OF_THE_WHOLE = ("sweep", "keep", "format_version")

Values = dict[str, Any]  # by dotted key, in the units of a resolved case


@cache
def reader(key: str) -> TypeAdapter[Any]:
    """Refuses a key that the case file does not have."""
    *sections, last = parts = key.split(".")
    model: type[BaseModel] | None = WholeCase
    for name in sections:
        model = model and section_models(model).get(name)
    if not model or last not in model.model_fields or parts[0] in _OF_THE_WHOLE:
        known = (
            f"{s}.{k}" for s, kind in section_models(WholeCase).items() for k in kind.model_fields
        )
        advice = where_it_belongs(sections, last) if model else suggestion(key, known)
        raise InputError(f"sweep.{key}", f"is not a key that can be swept. {advice}")
    field = model.model_fields[last]
    return TypeAdapter(Annotated[field.annotation, *field.metadata, None])  # type: ignore[arg-type]


def read_value(key: str, value: Any) -> Any:
    if value is None:
        return None
    try:
        read = reader(key).validate_python(value)
    except ValidationError as error:
        fault = error.errors()[0]
        told = explained({**fault, "loc": (*key.split("."), *fault["loc"])})
        raise InputError(f"sweep.{told.key}", told.problem) from None
    if isinstance(read, BaseModel):
        return read.model_dump(exclude_unset=True)
    return float(f"{read:.15g}") if isinstance(read, float) else read


def require_few(count: float) -> None:
    if count > MAX_MEMBERS:
        raise InputError("sweep", f"has {count:,.0f} members, past the limit of {MAX_MEMBERS:,}")

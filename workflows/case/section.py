"""A section of the case file.

Ranges, and which keys go together, are checked once, by the library that each section feeds.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, model_validator

from gasdynamics import InputError

_ELSEWHERE = {"ambient_pressure": "ambient.pressure", "temperature": "chamber.temperature"}


class Section(BaseModel):
    """It is completed in place as its case is resolved, and left alone after that."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, defer_build=True)

    key: ClassVar[str]  # of a top-level section
    always: ClassVar[bool] = False  # whether a case that leaves it out has its defaults

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, data: Any) -> Any:
        """Keys in any letter case; a section with nothing under it is empty."""
        if not isinstance(data, dict):
            return {} if data is None else data
        tidy = {str(key).strip().lower(): value for key, value in data.items()}
        if len(tidy) < len(data):
            raise ValueError("has one key twice, in different letter case: remove one")
        return {k: {} if v is None and cls.may_be_bare(k) else v for k, v in tidy.items()}

    @classmethod
    def may_be_bare(cls, key: str) -> bool:
        """Whether `key:` alone asks for that section, with its defaults."""
        return False

    def given(self, *keys: str) -> dict[str, Any]:
        """The values that it has, of these keys or of all."""
        values = ((key, getattr(self, key)) for key in keys or type(self).model_fields)
        return {key: value for key, value in values if value is not None}

    def choices(self, *keys: str) -> dict[str, Any]:
        """With None for those that it lacks, as `require_one_of` takes them."""
        return {key: getattr(self, key) for key in keys}

    def refuse(self, keys: Collection[str], problem: str) -> None:
        """If it has any of them."""
        for key in sorted(set(keys) & set(self.given())):
            raise InputError(key, problem)

    def require(self, *keys: str) -> None:
        for key in sorted(set(keys) - set(self.given())):
            raise InputError(key, "is missing: add it")

    def files(self) -> Iterator[str]:
        """The names of the files that it, and the sections in it, read."""
        for value in self.given().values():
            if isinstance(value, Section):
                yield from value.files()

    def as_data(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


@contextmanager
def under(name: str) -> Iterator[None]:
    """Give a library's complaint about an argument the case key that it came from."""
    try:
        yield
    except InputError as error:
        if not error.key.isidentifier():  # a file, or already a whole key
            raise
        raise InputError(_ELSEWHERE.get(error.key, f"{name}.{error.key}"), error.problem) from None

"""The typed case. Resolved, it is in SI units with its defaults filled in, and is still a case."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from gasdynamics import Chamber, Gas, InputError, atmosphere
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.propellants import Products
from workflows.case.fields import Choice, Count, Length, Pressure, Temperature
from workflows.case.gas import GasSection
from workflows.case.section import Section, under

SomeSection = TypeVar("SomeSection", bound=Section)


class ChamberSection(Section):
    pressure: Pressure
    temperature: Temperature | None = None


class AmbientSection(Section):
    pressure: Pressure | None = None
    altitude: Length | None = None


class Case(Section):
    """The sections that all analyses share. `workflows.intake.schema` adds their own."""

    format_version: Count = 1
    title: str | None = None
    gas: GasSection
    chamber: ChamberSection | None = None
    ambient: AmbientSection = Field(default_factory=AmbientSection)
    sweep: None = None  # taken out before the rest is read: see `workflows.sweeps`
    # Left out of a resolved case, so that a member's own runs in full.
    keep: Annotated[Literal["everything", "summary"], Choice] = Field("everything", exclude=True)
    published: Annotated[str, Choice] | None = None

    @classmethod
    def may_be_bare(cls, key: str) -> bool:
        return key in cls.model_fields and key not in Case.model_fields

    def find(self, kind: type[SomeSection]) -> SomeSection | None:
        """An analysis's section, if the case has it."""
        section: SomeSection | None = getattr(self, kind.key)
        return section

    def __getitem__(self, kind: type[SomeSection]) -> SomeSection:
        if (section := self.find(kind)) is None:
            raise InputError(kind.key, "is missing: add it")
        return section

    def excerpt(self, names: Iterable[str]) -> dict[str, Any]:
        """As plain data: those sections, or dotted keys, that it has."""
        wanted: dict[str, Any] = {}
        for name, _, key in (name.partition(".") for name in names):
            wanted[name] = {key} if key else True
        return self.model_dump(include=wanted, exclude_none=True)

    def add(self, section: Section) -> None:
        setattr(self, section.key, section)

    def resolve_conditions(self, folder: Path) -> None:
        """The gas, the chamber and the ambient. `folder` is where the case's files are."""
        chamber = self.chamber.given() if self.chamber else {}
        with under("chamber"):
            require_above(0, **chamber)
        with under("gas"):
            self.gas, flame = self.gas.resolved(chamber, folder)
        if self.chamber and self.gas.fuel is None:
            self.chamber.temperature = flame or self.chamber.temperature
            with under("chamber"):
                self.chamber.require("temperature")
        with under("ambient"):
            if self.ambient.given():
                require_one_of(**self.ambient.given())
            altitude, pressure = self.ambient.altitude, self.ambient_pressure
            pressure = pressure if altitude is None else atmosphere.pressure_at(altitude)
            self.ambient = AmbientSection.model_construct(pressure=pressure)

    @property
    def summary_only(self) -> bool:
        return self.keep == "summary"

    @property
    def ambient_pressure(self) -> float:
        return self.ambient.pressure or 0.0

    def products(self) -> Products | None:
        """What named propellants burn to. None for any other gas."""
        return self.gas.products(self.chamber.pressure) if self.chamber else None

    def built_gas(self) -> Gas:
        if (products := self.products()) is None:
            return self.gas.built()
        with under("gas"):
            return products.gas

    def conditions(self) -> tuple[Gas, Chamber]:
        if self.chamber is None:
            raise InputError("chamber", "is missing: add it")
        products = self.products()
        with under("chamber"):
            chamber = products.chamber if products else Chamber(**self.chamber.given())
        return self.built_gas(), chamber

"""The case file: its keys, their units and their defaults.

Ranges, and which keys go together, are checked once, by the library that each section feeds.
"""

from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from workflows import units


def _measured(kind: units.Kind) -> BeforeValidator:
    return BeforeValidator(partial(units.quantity, kind=kind))


def _as_choice(value: object) -> object:
    return "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


def _as_count(value: object) -> int:
    number = units.quantity(value, units.NUMBER)
    if number != int(number):
        raise ValueError(f"must be a whole number, not {number:g}")
    return int(number)


Number = Annotated[float, _measured(units.NUMBER)]
Fraction = Annotated[float, _measured(units.FRACTION)]
Pressure = Annotated[float, _measured(units.PRESSURE)]
Temperature = Annotated[float, _measured(units.TEMPERATURE)]
Length = Annotated[float, _measured(units.LENGTH)]
Angle = Annotated[float, _measured(units.ANGLE)]
MassFlow = Annotated[float, _measured(units.MASS_FLOW)]
Force = Annotated[float, _measured(units.FORCE)]
MolarMass = Annotated[float, _measured(units.MOLAR_MASS)]
SpecificHeat = Annotated[float, _measured(units.SPECIFIC_HEAT)]
Count = Annotated[int, BeforeValidator(_as_count)]
Choice = BeforeValidator(_as_choice)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, data: Any) -> Any:
        """Keys in any letter case; a section with nothing under it is empty."""
        if not isinstance(data, dict):
            return {} if data is None else data
        tidy = {str(key).strip().lower(): value for key, value in data.items()}
        if len(tidy) < len(data):
            raise ValueError("has one key twice, in different letter case: remove one")
        return tidy


class GasSection(Section):
    gamma: Number | None = None
    molar_mass: MolarMass | None = None
    gas_constant: SpecificHeat | None = None


class ChamberSection(Section):
    pressure: Pressure
    temperature: Temperature


class AmbientSection(Section):
    pressure: Pressure | None = None
    altitude: Length | None = None


class NozzleSection(Section):
    contour: Annotated[Literal["rao"], Choice] = "rao"
    geometry: Annotated[Literal["axisymmetric", "planar"], Choice] = "axisymmetric"
    width: Length | None = None
    throat_radius: Length | None = None
    mass_flow: MassFlow | None = None
    thrust: Force | None = None
    exit_mach: Number | None = None
    area_ratio: Number | None = None
    length: Length | None = None
    length_fraction: Fraction | None = None
    upstream_arc: Number = 1.5
    downstream_arc: Number = 0.45
    contraction_ratio: Number = 3.0
    convergent_angle: Angle | None = None
    fillet: Number = 1.0


class MeshSection(Section):
    axial: Count = 320
    radial: Count = 80
    levels: Count = 3


class SolverSection(Section):
    flux: Annotated[Literal["van-leer", "haenel"], Choice] = "van-leer"
    outlet: Annotated[Literal["supersonic"], Choice] = "supersonic"
    tolerance: Number = 1e-8
    max_iterations: Count = 1000


class TolerancesSection(Section):
    thrust: Fraction | None = None
    discharge: Fraction | None = None
    wall_pressure: Fraction | None = None
    wall_mach: Fraction | None = None
    field_pressure: Fraction | None = None
    field_mach: Fraction | None = None


class Case(Section):
    format_version: Count = 1
    title: str | None = None
    gas: GasSection
    chamber: ChamberSection
    ambient: AmbientSection = AmbientSection()
    nozzle: NozzleSection
    mesh: MeshSection = MeshSection()
    solver: SolverSection = SolverSection()
    tolerances: TolerancesSection = TolerancesSection()
    published: Annotated[str, Choice] | None = None

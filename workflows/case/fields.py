"""The kinds of value in a case file. Each reads what a user may write, and holds SI units."""

import re
from functools import partial
from typing import Annotated

from pydantic import BeforeValidator, Field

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


def _as_column(value: object) -> object:
    """A heading, or a number from 1."""
    text = str(value).strip()
    if isinstance(value, bool | list | dict) or re.fullmatch(r"0*|-\d+|[\d.]*\.\d*", text):
        raise ValueError("must be a column's heading, or its number, counted from 1")
    return int(text) if text.isdecimal() else text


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
Mass = Annotated[float, _measured(units.MASS)]
Time = Annotated[float, _measured(units.TIME)]
Area = Annotated[float, _measured(units.AREA)]
Density = Annotated[float, _measured(units.DENSITY)]
Viscosity = Annotated[float, _measured(units.VISCOSITY)]
HeatFlux = Annotated[float, _measured(units.HEAT_FLUX)]
Count = Annotated[int, BeforeValidator(_as_count)]
ColumnName = Annotated[int | str, BeforeValidator(_as_column)]
FileName = Annotated[str, Field(pattern=r"^[^\x00]+$")]
Choice = BeforeValidator(_as_choice)

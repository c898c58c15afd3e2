"""The case's measured wall pressures."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import AliasChoices, Field, model_validator

from gasdynamics import InputError
from gasdynamics.errors import require_above, require_one_of
from workflows import units
from workflows.case.fields import ColumnName, FileName, Fraction, Length, Pressure
from workflows.case.section import Section
from workflows.tables.columns.headings import Quantity
from workflows.tables.table import read_table
from workflows.tables.tidy import tidy
from workflows.tables.unit_names import scale_of
from workflows.tables.walls import AXIAL

_PRESSURES = ("p", "pressure", "pw", "ps")
_OVER_CHAMBER = re.compile(r"(over[ _])?p_?[0tco]|ratio|-", re.IGNORECASE)


class MeasuredColumns(Section):
    x: ColumnName | None = None
    pressure: ColumnName | None = Field(None, validation_alias=AliasChoices("pressure", "p"))


class MeasurementsSection(Section):
    key = "measurements"

    path: FileName | None = None
    unit: str | None = None
    pressure_unit: str | None = None
    columns: MeasuredColumns | None = None
    throat_x: Length | None = None
    x: list[Length] | None = None
    pressure: list[Pressure] | None = None
    tolerance: Fraction | None = None

    @model_validator(mode="before")
    @classmethod
    def _a_file_alone(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else data

    def files(self) -> Iterator[str]:
        yield from filter(None, [self.path])

    def resolve(self, chamber_pressure: float, folder: Path) -> None:
        require_one_of(**self.choices("path", "x"))
        if self.path:
            self._read(folder / self.path, chamber_pressure)
        of_a_file = "unit", "pressure_unit", "throat_x", "columns"
        self.refuse(of_a_file, "describes a file: remove it, or give path")
        if not (self.x and self.pressure and len(self.x) == len(self.pressure)):
            raise InputError("pressure", "needs one value for each x")
        require_above(0, tolerance=self.tolerance)
        if not 0 < min(self.pressure) <= max(self.pressure) < 1.2 * chamber_pressure:
            raise InputError(
                "pressure",
                "must be absolute, above 0 and no more than the chamber's: check its unit",
            )

    def _read(self, path: Path, chamber_pressure: float) -> None:
        """Replace `path` and what describes it with `x` from the throat, and `pressure`."""
        columns = self.columns or MeasuredColumns(pressure=None)
        table = read_table(
            path,
            Quantity(AXIAL, units.LENGTH, columns.x),
            Quantity(_PRESSURES, units.PRESSURE, columns.pressure),
        )
        found = []
        for column, key, given, kind in (
            (table.first, "unit", self.unit, units.LENGTH),
            (table.second, "pressure_unit", self.pressure_unit, units.PRESSURE),
        ):
            name = column.unit or (table.stated_unit if kind is units.LENGTH else None) or given
            if name is None:
                raise InputError(
                    key, f"is missing, and {path.name} names no unit for {column.name}"
                )
            if kind is units.PRESSURE and _OVER_CHAMBER.fullmatch(name):
                found.append(column.values * chamber_pressure)
            else:
                found.append(column.values * scale_of(path, column.name, name, given, kind))
        x, pressure = np.array(found)[:, np.argsort(found[0], kind="stable")]
        self.x, self.pressure = tidy(x - (self.throat_x or 0.0)), tidy(pressure)
        self.path = self.unit = self.pressure_unit = self.throat_x = self.columns = None

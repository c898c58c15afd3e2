"""The keys that give a wall, by a file or by its points.

A file is read into the case itself, so that the case's hash follows it.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AliasChoices, BeforeValidator, Field, model_validator

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows import units
from workflows.case.fields import Choice, ColumnName, FileName, Length, Number
from workflows.case.section import Section
from workflows.tables.outline import Outline
from workflows.tables.tidy import tidy
from workflows.tables.walls import table_wall
from workflows.text import read_bytes

_DXF = re.compile(rb"AutoCAD Binary DXF|(?:\xef\xbb\xbf)?(?:\s*999\s+[^\r\n]*)*\s*0\s+SECTION\s")


def _as_rounding(value: object) -> object:
    """One number, or one for each point."""
    each = [
        units.quantity(v, units.NUMBER) for v in (value if isinstance(value, list) else [value])
    ]
    if min(each, default=0) < 0:
        raise ValueError("must be 0 or more")
    return each if isinstance(value, list) else each[0]


Rounding = Annotated[float | list[float], BeforeValidator(_as_rounding)]
Side = Annotated[Literal["left", "right", "top", "bottom"], Choice]


class Points(Section):
    x: list[Number]
    r: list[Number]
    rounding: Rounding = 0.0
    x_rounding: Rounding | None = None

    @model_validator(mode="after")
    def _one_rounding_a_point(self) -> Self:
        for rounding in (self.rounding, self.x_rounding):
            if isinstance(rounding, list) and len(rounding) != len(self.x):
                raise ValueError("needs one rounding for all of its points, or one for each")
        return self


class WallColumns(Section):
    x: ColumnName | None = None
    r: ColumnName | None = Field(None, validation_alias=AliasChoices("r", "radius", "y"))
    diameter: ColumnName | None = Field(None, validation_alias=AliasChoices("diameter", "d"))

    @model_validator(mode="after")
    def _two_columns(self) -> Self:
        if self.r and self.diameter:
            raise ValueError("has both r and diameter: keep one")
        if self.x and self.x in (self.r, self.diameter):
            raise ValueError(f"names the column {self.x} twice")
        return self


class WallKeys(Section):
    path: FileName | None = None
    unit: str | None = None
    columns: WallColumns | None = None
    layer: str | None = None
    exit_side: Side | None = None
    points: Points | None = None
    width: Length | None = None

    def files(self) -> Iterator[str]:
        yield from filter(None, [self.path])

    def read_wall(self, path: Path, *, nozzle: bool, sized: bool = False) -> Outline:
        """Replace `path` and the keys that describe its file with `points`.

        A wall with no unit is refused, unless it is `sized` by the case.
        """
        wall = self._outline(path, nozzle=nozzle, sized=sized)
        if not wall.has_unit and not sized:
            raise InputError(
                "unit",
                f"is missing, and {path.name} names no length unit: add unit: mm, head a table's "
                "columns 'x [mm]' and 'r [mm]', or give throat_radius to scale the wall to",
            )
        self.path = self.unit = self.columns = self.layer = self.exit_side = None
        self.points = Points.model_construct(
            x=tidy(wall.x),
            r=tidy(wall.r),
            rounding=_one_or_each(wall.rounding),
            x_rounding=_one_or_each(wall.x_rounding),
        )
        return wall

    def _outline(self, path: Path, *, nozzle: bool, sized: bool) -> Outline:
        start = read_bytes(path)[:2000]
        if re.match(rb"AC10\d\d", start):
            raise InputError(str(path), "is a DWG drawing: save it as DXF")
        if _DXF.match(start) or path.suffix.lower() == ".dxf":
            from workflows.tables.drawings.wall import drawn_wall  # ezdxf is slow to import

            self.refuse(["columns"], f"is for a table, and {path.name} is a drawing: remove it")
            return drawn_wall(path, self.layer, self.unit, self.exit_side, nozzle=nozzle)
        problem = f"is for a DXF drawing, and {path.name} is a table: remove it"
        self.refuse(["layer", "exit_side"], problem)
        columns = self.columns.given() if self.columns else {}
        return table_wall(path, columns, self.unit, sized=sized, planar=self.width is not None)


def _one_or_each(values: Array) -> float | list[float]:
    each = tidy(values)
    return each[0] if len(set(each)) == 1 else each

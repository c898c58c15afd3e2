"""The sections of a case that describe a nozzle, its CFD and its exports."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from moc.throat import ThroatModel
from workflows import units
from workflows.case.fields import (
    Angle,
    Choice,
    Count,
    Force,
    Fraction,
    Length,
    MassFlow,
    Number,
    Pressure,
)
from workflows.case.section import Section
from workflows.case.wall import WallKeys

_SURELY_PER_CENT = 20

Contour = Literal["rao", "ideal", "truncated-ideal", "minimum-length", "cone", "parabola", "file"]
Format = Annotated[Literal["dxf", "step", "stl", "xlsx", "su2", "cgns", "openfoam"], Choice]


def _as_length_fraction(value: object) -> float:
    fraction = units.quantity(value, units.FRACTION)
    if fraction >= _SURELY_PER_CENT and "%" not in str(value):
        raise ValueError(
            f"is {fraction:g} times a cone's length. Did you mean {fraction:g} %? Write that, or "
            f"{fraction / 100:g}"
        )
    return fraction


class NozzleSection(WallKeys):
    key = "nozzle"

    contour: Annotated[Contour, Choice] = "rao"
    geometry: Annotated[Literal["axisymmetric", "planar"], Choice] = "axisymmetric"
    throat_radius: Length | None = None
    throat_diameter: Length | None = None
    mass_flow: MassFlow | None = None
    thrust: Force | None = None
    exit_mach: Number | None = None
    area_ratio: Number | None = None
    length: Length | None = None
    exit_pressure: Pressure | None = None
    design_pressure: Pressure | None = None
    length_fraction: Annotated[float, BeforeValidator(_as_length_fraction)] | None = None
    half_angle: Angle | None = None
    corner_angle: Angle | None = None
    start_angle: Angle | None = None
    exit_angle: Angle | None = None
    design_mach: Number | None = None
    reading: str | None = None
    join: Annotated[Literal["straight", "smooth"], Choice] | None = None
    throat_model: Annotated[ThroatModel, Choice] | None = None
    throat_length: Length | None = None
    upstream_arc: Number | None = None
    downstream_arc: Number | None = None
    contraction_ratio: Number | None = None
    convergent_angle: Angle | None = None
    fillet: Number | None = None
    chamber_length: Length | None = None
    l_star: Length | None = None

    @model_validator(mode="after")
    def _points_have_no_file(self) -> Self:
        of_a_file = {"columns": self.columns, "layer": self.layer, "exit_side": self.exit_side}
        for key, value in (of_a_file | {"unit": self.unit not in (None, "m")}).items():
            if value and self.points:
                raise ValueError(f"has points, which are in metres, and {key}, which is for a path")
        return self


class MeshSection(Section):
    key = "mesh"
    always = True

    axial: Count = 320
    radial: Count = 80
    levels: Count = 3


class SolverSection(Section):
    key = "solver"
    always = True

    flux: Annotated[Literal["van-leer", "haenel"], Choice] = "van-leer"
    outlet: Annotated[Literal["supersonic", "ambient"], Choice] = "supersonic"
    tolerance: Number = 1e-8
    max_iterations: Count = 2000


class TolerancesSection(Section):
    key = "tolerances"
    always = True

    thrust: Fraction | None = None
    discharge: Fraction | None = None
    wall_pressure: Fraction | None = None
    wall_mach: Fraction | None = None
    field_pressure: Fraction | None = None
    field_mach: Fraction | None = None


class ExportsSection(Section):
    key = "exports"

    formats: list[Format] | None = None
    thickness: Length | None = None
    unit: Annotated[Literal["mm", "m", "in"], Choice] = "mm"

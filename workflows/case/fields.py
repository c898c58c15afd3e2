"""The case file: its keys, their units and their defaults.

Ranges, and which keys go together, are checked once, by the library that each section feeds.
"""

import re
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from thruster import Drag, Material
from workflows import units

_SURELY_PER_CENT = 20


def _measured(kind: units.Kind) -> BeforeValidator:
    return BeforeValidator(partial(units.quantity, kind=kind))


def _as_choice(value: object) -> object:
    return "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


def _as_friction(value: object) -> object:
    words = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
    word = str(value).lower()
    return words[word] if word in words else units.quantity(value, units.NUMBER)


def _as_count(value: object) -> int:
    number = units.quantity(value, units.NUMBER)
    if number != int(number):
        raise ValueError(f"must be a whole number, not {number:g}")
    return int(number)


def _as_counts(value: object) -> object:
    """A list, or a text such as "160 x 109 x 109"."""
    return re.split(r"\s*[xX*,\u00d7]\s*", value.strip()) if isinstance(value, str) else value


def _as_column(value: object) -> object:
    """A heading, or a number from 1."""
    text = str(value).strip()
    if isinstance(value, bool | list | dict) or re.fullmatch(r"0*|-\d+|[\d.]*\.\d*", text):
        raise ValueError("must be a column's heading, or its number, counted from 1")
    return int(text) if text.isdecimal() else text


def _as_length_fraction(value: object) -> float:
    fraction = units.quantity(value, units.FRACTION)
    if fraction >= _SURELY_PER_CENT and "%" not in str(value):
        raise ValueError(
            f"is {fraction:g} times a cone's length. Did you mean {fraction:g} %? Write that, or "
            f"{fraction / 100:g}"
        )
    return fraction


def _as_rounding(value: object) -> object:
    """One number, or one for each point."""
    each = [
        units.quantity(v, units.NUMBER) for v in (value if isinstance(value, list) else [value])
    ]
    if min(each, default=0) < 0:
        raise ValueError("must be 0 or more")
    return each if isinstance(value, list) else each[0]


def _as_moles(value: object) -> object:
    """One species, or Cantera's form "N2: 0.79, O2: 0.21", as well as a mapping."""
    if not isinstance(value, str):
        return value
    pairs = re.findall(r"(\S+?)\s*:\s*([^\s,]+),?", value)
    return dict(pairs) if pairs else {value.strip(): 1.0}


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
Rounding = Annotated[float | list[float], BeforeValidator(_as_rounding)]
FileName = Annotated[str, Field(pattern=r"^[^\x00]+$")]
Choice = BeforeValidator(_as_choice)
Moles = Annotated[dict[str, Number], BeforeValidator(_as_moles)]
Contour = Literal["rao", "ideal", "truncated-ideal", "minimum-length", "cone", "parabola", "file"]
ThroatModel = Literal["potential", "kliegel-levine", "sauer", "sonic-line"]
Side = Annotated[Literal["left", "right", "top", "bottom"], Choice]
Format = Annotated[Literal["dxf", "step", "stl", "xlsx", "su2", "cgns", "openfoam"], Choice]


_OPTIONAL_SECTIONS = ("measurements", "exports", "quasi_1d", "thruster", "jet")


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
        return {k: {} if v is None and k in _OPTIONAL_SECTIONS else v for k, v in tidy.items()}


class CpTable(Section):
    temperature: list[Number]
    cp: list[Number]


class GasSection(Section):
    gamma: Number | None = None
    model: Annotated[Literal["air"], Choice] | None = None
    cp_table: Annotated[FileName | CpTable, Field(union_mode="left_to_right")] | None = None
    mixture: Moles | None = None
    fuel: Moles | None = None
    oxidiser: Moles | None = Field(None, validation_alias=AliasChoices("oxidiser", "oxidizer"))
    mixture_ratio: Number | None = None
    reactant_temperature: Temperature | None = None
    molar_mass: MolarMass | None = None
    gas_constant: SpecificHeat | None = None
    source: str | None = None


class ChamberSection(Section):
    pressure: Pressure
    temperature: Temperature | None = None


class AmbientSection(Section):
    pressure: Pressure | None = None
    altitude: Length | None = None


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


class MeasuredColumns(Section):
    x: ColumnName | None = None
    pressure: ColumnName | None = Field(None, validation_alias=AliasChoices("pressure", "p"))


class NozzleSection(Section):
    contour: Annotated[Contour, Choice] = "rao"
    geometry: Annotated[Literal["axisymmetric", "planar"], Choice] = "axisymmetric"
    width: Length | None = None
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
    path: FileName | None = None
    unit: str | None = None
    columns: WallColumns | None = None
    layer: str | None = None
    exit_side: Side | None = None
    points: Points | None = None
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
    axial: Count = 320
    radial: Count = 80
    levels: Count = 3


class SolverSection(Section):
    flux: Annotated[Literal["van-leer", "haenel"], Choice] = "van-leer"
    outlet: Annotated[Literal["supersonic", "ambient"], Choice] = "supersonic"
    tolerance: Number = 1e-8
    max_iterations: Count = 2000


class TolerancesSection(Section):
    thrust: Fraction | None = None
    discharge: Fraction | None = None
    wall_pressure: Fraction | None = None
    wall_mach: Fraction | None = None
    field_pressure: Fraction | None = None
    field_mach: Fraction | None = None


class MeasurementsSection(Section):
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


class ExportsSection(Section):
    formats: list[Format] | None = None
    thickness: Length | None = None
    unit: Annotated[Literal["mm", "m", "in"], Choice] = "mm"


class DuctSection(Section):
    radius: Length | None = None
    length: Length | None = None
    path: FileName | None = None
    unit: str | None = None
    columns: WallColumns | None = None
    layer: str | None = None
    exit_side: Side | None = None
    points: Points | None = None
    width: Length | None = None


class Quasi1DSection(Section):
    friction: Annotated[bool | float, BeforeValidator(_as_friction)] | None = None
    roughness: Length | None = None
    relative_roughness: Number | None = None
    wall_temperature: Temperature | None = None
    heat_flux: HeatFlux | None = None
    transport: Annotated[Literal["estimate", "air"], Choice] | None = None
    viscosity: Viscosity | None = None
    prandtl: Number | None = None
    inlet: Annotated[Literal["stagnation", "static"], Choice] = "stagnation"
    duct: DuctSection | None = None


class ThrusterSection(Section):
    propellant: Annotated[str, Choice] | None = None
    real_gas: bool = False
    mass_budget: Mass | None = None
    tank_radius: Length | None = None
    gas_mass: Mass | None = None
    hardware_mass: Mass = 0.0
    stress: Pressure = Material.stress
    material_density: Density = Material.density
    safety_factor: Number = Material.safety_factor
    losses: bool = True
    burn_time: Time | None = None
    satellite_mass: Mass | None = None
    orbit_altitude: Length | None = None
    direction: Annotated[Literal["retrograde", "prograde"], Choice] = "retrograde"
    drag_area: Area | None = None
    drag_coefficient: Number = Drag.coefficient
    solar_flux: Number = Drag.solar_flux
    geomagnetic_index: Number = Drag.geomagnetic_index


class JetSection(Section):
    inflow: Annotated[Literal["exit", "nozzle", "round", "taylor-green"], Choice] | None = None
    diameter: Length | None = None
    mach: Number | None = None
    pressure: Pressure | None = None
    temperature: Temperature | None = None
    ambient_temperature: Temperature = 288.15
    viscosity: Viscosity | None = None
    reynolds: Number | None = None
    grid: Annotated[list[Count], BeforeValidator(_as_counts)] | None = None
    length: Number | None = None
    width: Number | None = None
    stretch: Number | None = None
    axial_stretch: Number | None = None
    settling: Number | None = None
    averaging: Number | None = None
    disturbance: Fraction | None = None
    seed: Count | None = None
    shear_layer: Number | None = None
    probes: list[Annotated[list[Number], Field(min_length=2, max_length=2)]] | None = None
    courant: Number | None = None
    filter: Number | None = None
    subgrid: Annotated[Literal["structure-function", "none"], Choice] | None = None
    shock_capturing: bool | None = None
    checkpoint_interval: Time = 60.0


class Case(Section):
    format_version: Count = 1
    title: str | None = None
    gas: GasSection
    chamber: ChamberSection | None = None
    ambient: AmbientSection = AmbientSection()
    nozzle: NozzleSection | None = None
    mesh: MeshSection = MeshSection()
    solver: SolverSection = SolverSection()
    tolerances: TolerancesSection = TolerancesSection()
    measurements: MeasurementsSection | None = None
    exports: ExportsSection | None = None
    quasi_1d: Quasi1DSection | None = None
    thruster: ThrusterSection | None = None
    jet: JetSection | None = None
    sweep: None = None  # taken out before the rest is read: see `workflows.sweep`
    published: Annotated[str, Choice] | None = None

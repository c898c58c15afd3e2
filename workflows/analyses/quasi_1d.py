"""Quasi-one-dimensional flow, with friction and heat, through the case's nozzle or its own duct."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from gasdynamics import Geometry, InputError, Wall
from gasdynamics.duct import DuctFlow, Losses, duct_flow
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.storage import load_record, save_record
from gasdynamics.transport import Transport
from postprocess.sections.quasi_1d import Quasi1DPart
from workflows import units
from workflows.analyses.analysis import Analysis, Job, Step, log
from workflows.analyses.costs import Machine
from workflows.analyses.nozzle import build
from workflows.analyses.nozzle.keys import NozzleSection, SolverSection
from workflows.analyses.nozzle.steps import DESIGN, stored_wall
from workflows.case import Case
from workflows.case.fields import (
    Choice,
    HeatFlux,
    Length,
    Number,
    Temperature,
    Viscosity,
)
from workflows.case.section import Section, under
from workflows.case.wall import Points, WallKeys
from workflows.system.first_use import announce_first_use
from workflows.system.folder import Folder


def _as_friction(value: object) -> object:
    words = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
    word = str(value).lower()
    return words[word] if word in words else units.quantity(value, units.NUMBER)


class DuctSection(WallKeys):
    radius: Length | None = None
    length: Length | None = None

    def resolve(self, folder: Path) -> None:
        kind = require_one_of(**self.choices("radius", "path", "points"))
        if self.path:
            self.read_wall(folder / self.path, nozzle=False)
        elif self.radius is not None:
            length = self.length or 0.0
            require_above(0, radius=self.radius, length=length)
            self.points = Points(x=[0.0, length], r=[self.radius] * 2)
            self.radius = self.length = None
        self.refuse(set(self.given()) - {"points", "width"}, f"does not go with {kind}: remove it")

    def wall(self) -> Wall:
        from gasdynamics.fitting import fit_duct

        try:
            geometry = Geometry() if self.width is None else Geometry("planar", self.width)
            return fit_duct(**self.as_data()["points"], geometry=geometry)
        except InputError as error:
            raise InputError("quasi_1d.duct", error.problem) from None


class Quasi1DSection(Section):
    key = "quasi_1d"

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


class Quasi1DStep(Step):
    name, reads, writes = "quasi_1d", ("gas", "chamber", "ambient", "quasi_1d"), ("quasi_1d.h5",)

    def after(self, case: Case) -> Sequence[Step]:
        return [] if case[Quasi1DSection].duct else [DESIGN]

    def rehearse(self, case: Case, machine: Machine) -> None:
        announce_first_use()
        duct = case[Quasi1DSection].duct
        quasi_1d_flow(case, duct.wall() if duct else build.design(case).wall)

    def run(self, job: Job) -> None:
        duct = job.case[Quasi1DSection].duct
        flow = quasi_1d_flow(job.case, duct.wall() if duct else stored_wall(job.folder))
        save_record(job.folder.path / self.writes[0], flow)
        log.info("regime: %s", flow.regime)


class Quasi1DAnalysis(Analysis):
    sections, steps, part = (Quasi1DSection,), (Quasi1DStep(),), Quasi1DPart

    def admit(self, case: Case) -> None:
        given, nozzle = case.find(Quasi1DSection), case.find(NozzleSection)
        if nozzle and not given and case[SolverSection].outlet == "ambient":
            case.add(Quasi1DSection())  # which the CFD is then checked against
        if given and given.duct and nozzle:
            raise InputError("nozzle", "does not go with quasi_1d.duct: remove one of them")
        if given and not (given.duct or nozzle):
            raise InputError("nozzle", "is missing: add it")

    def resolve(self, case: Case, folder: Path) -> None:
        given = case[Quasi1DSection]
        if given.friction is None:
            given.friction = bool(
                given.given("roughness", "relative_roughness", "wall_temperature")
            )
        given.transport = given.transport or ("air" if case.gas.model else "estimate")
        if given.duct:
            with under("quasi_1d.duct"):
                given.duct.resolve(folder)

    def load(self, case: Case, folder: Folder) -> Quasi1DPart:
        return Quasi1DPart(load_record(folder.path / Quasi1DStep.writes[0], DuctFlow))


def quasi_1d_flow(case: Case, wall: Wall) -> DuctFlow:
    given, (gas, chamber) = case[Quasi1DSection], case.conditions()
    with under("quasi_1d"):
        law = given.transport or "estimate"
        transport = Transport(law, given.viscosity, chamber.temperature, given.prandtl)
        keys = ("friction", "roughness", "relative_roughness", "wall_temperature", "heat_flux")
        losses, static = Losses(**given.given(*keys), transport=transport), given.inlet == "static"
        return duct_flow(wall, gas, chamber, case.ambient_pressure, losses, static_inlet=static)

"""From a gas, a chamber and a contour to a nozzle in metres, with its flow and performance."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from gasdynamics import Chamber, Gas, Geometry, InputError, Isentrope, Performance, Wall
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.performance import choked_mass_flux
from gasdynamics.separation import OffDesign, Operation
from moc.convergent import Convergent
from moc.expansion import Expansion, OutOfRangeError
from moc.flow import Flow, describe_flow, wall_profile
from moc.given import GivenWall
from moc.nearest import nearest_working
from moc.net import Net
from moc.points import ANGLE, MACH_ANGLE, R, X
from moc.rao import OverexpandedError
from moc.target import Target, cone_length
from moc.throat import Throat

_ERROR_AIM = 6e-5
_MAX_REFINEMENT = 5.0
_TYPICAL_THRUST = 1.6  # coefficient, for a first guess at the throat


@dataclass(frozen=True)
class Achieved:
    """A requested value beside the one that the design has. SI units."""

    name: str
    requested: float
    achieved: float


@dataclass(frozen=True)
class WallPoint:
    x: float
    r: float
    angle: float
    mach: float


@dataclass(frozen=True, eq=False)
class Design:
    """A nozzle and its flow by the method of characteristics. SI units and radians.

    `performance` is that of the nozzle flowing full. `operation` is what it delivers at its ambient
    pressure, which differs if the flow separates.

    `kernel_length` is where the C- from the end of the arc reaches the axis, which can be past the
    lip. `wall_force` is the axial push of the gas on the divergent.

    Two figures measure the net's own error: `mass_defect`, the fraction of the mass flow that it
    gains, and `surface_thrust_coefficient`, the vacuum thrust from the momentum that leaves, which
    should equal the one from the wall pressure.
    """

    contour: str
    gas: Gas
    chamber: Chamber
    ambient_pressure: float
    throat: Throat
    wall: Wall
    start_angle: float
    arc_end: float
    inflection: WallPoint
    kernel_length: float | None
    wall_force: float
    performance: Performance
    operation: Operation
    flow: Flow
    targets: tuple[Achieved, ...]
    mass_defect: float
    surface_thrust_coefficient: float | None
    notes: tuple[str, ...]
    design_mach: float | None = None  # of a truncated ideal nozzle, before the cut

    @property
    def off_design(self) -> OffDesign:
        """The nozzle at any ambient pressure: `design.off_design.at(101325)`."""
        return OffDesign(self.wall, self.flow.wall, self.performance, self.gas, self.chamber)

    @property
    def sonic_start(self) -> bool:
        """Whether the flow is known only from a straight sonic line in the throat on."""
        return self.throat.model == "sonic-line"

    @property
    def sharp(self) -> bool:
        """Whether the divergent starts with a corner."""
        return bool(self.wall.angle_at(0.0) > 1e-6)

    @property
    def verified_wall(self) -> Wall:
        """The part of the wall for the CFD to solve."""
        return self.wall.between(0, self.wall.length) if self.sonic_start else self.wall

    @property
    def exit_mach(self) -> float:
        """At the lip."""
        return float(self.flow.wall.mach[-1])

    @property
    def exit_angle(self) -> float:
        return float(self.wall.angle[-1])


def design_nozzle(
    contour: Target,
    gas: Gas,
    chamber: Chamber,
    *,
    throat_radius: float | None = None,
    mass_flow: float | None = None,
    thrust: float | None = None,
    ambient_pressure: float = 0.0,
    design_pressure: float | None = None,
    throat: Throat | None = None,
    convergent: Convergent | None = None,
    geometry: Geometry | None = None,
    refinement: float | None = None,
) -> Design:
    """Design a nozzle, sized by one of `throat_radius`, `mass_flow` and `thrust`.

    A Rao contour is the optimum for `design_pressure`, which by default is the ambient pressure.
    The net is refined until it conserves mass, unless `refinement` fixes it (1 is the coarsest
    that is used). Raises InputError for a contour that cannot be built, naming one that can.
    """
    own_inlet = None
    if isinstance(contour, GivenWall):
        own_inlet, geometry = contour.convergent, contour.wall.geometry
        if throat_radius is mass_flow is thrust is None:
            throat_radius = contour.wall.throat_radius
    sizes = {"throat_radius": throat_radius, "mass_flow": mass_flow, "thrust": thrust}
    size = require_one_of(**sizes)
    require_above(0, **sizes, refinement=refinement)
    may_fall_back = design_pressure is None and list(contour.requested) == ["area_ratio"]
    design_pressure = ambient_pressure if design_pressure is None else design_pressure
    for key, pressure in (
        ("ambient_pressure", ambient_pressure),
        ("design_pressure", design_pressure),
    ):
        if not 0 <= pressure < chamber.pressure:
            raise InputError(key, "must be 0 or more, and below the chamber pressure")
    throat, geometry = contour.fit_throat(throat or Throat()), geometry or Geometry()
    isentrope = Isentrope(gas, chamber.temperature)
    inlet = own_inlet or (convergent or Convergent()).wall(isentrope, geometry, throat.upstream_arc)

    @cache
    def expansion_at(refinement: float) -> Expansion:
        return Expansion(isentrope, geometry, throat, refinement)

    def in_metres(net: Net, radius: float) -> OffDesign:
        wall = inlet.followed_by(net.divergent).scaled(radius)
        full = Performance.from_coefficients(
            net.expansion.discharge_coefficient,
            net.thrust,
            wall,
            isentrope,
            chamber,
            ambient_pressure,
        )
        return OffDesign(wall, wall_profile(net, chamber, radius), full, gas, chamber)

    def shaped(contour: Target, expansion: Expansion, radius: float) -> Net:
        try:
            return contour.build(expansion, radius, design_pressure / chamber.pressure)
        except OverexpandedError:
            if not may_fall_back:
                raise
        net = contour.build(expansion, radius, 0.0)
        net.notes.append(
            "This area ratio is overexpanded at the ambient pressure, so Rao's lip condition "
            "gives it no length. It has the length of the vacuum optimum, and is the best wall of "
            "that length and area ratio. Set design_pressure or length_fraction to choose another."
        )
        return net

    def sized(contour: Target, expansion: Expansion) -> tuple[Net, float]:
        """A length in metres ties the shape to the size, so the two are found together."""
        flux = choked_mass_flux(isentrope, chamber)
        area = (
            mass_flow / flux if mass_flow else (thrust or 0) / (_TYPICAL_THRUST * chamber.pressure)
        )
        radius = throat_radius or geometry.radius(area)
        for _ in range(30):
            net = shaped(contour, expansion, radius)
            if throat_radius:
                return net, radius
            delivered = getattr(in_metres(net, radius).at(ambient_pressure), size)
            factor = ((sizes[size] or 0) / delivered) ** (1 / geometry.exponent)
            if "length" not in contour.requested or abs(factor - 1) < 1e-6:
                return net, radius * factor
            radius *= factor
        raise OutOfRangeError(f"no throat size gives this {size} at this length")

    def built(contour: Target) -> tuple[Net, float]:
        fineness = refinement or 1.0
        net, radius = sized(contour, expansion_at(fineness))
        while refinement is None and fineness < _MAX_REFINEMENT and net.error > _ERROR_AIM:
            needed = 1.1 * fineness * np.sqrt(net.error / _ERROR_AIM)  # second order
            fineness = min(np.ceil(4 * needed) / 4, _MAX_REFINEMENT)
            net, radius = sized(contour, expansion_at(fineness))
        return net, radius

    try:
        net, radius = built(contour)
    except OutOfRangeError as error:
        raise _refusal(contour, built, error) from None

    nozzle = in_metres(net, radius)
    wall, operation = nozzle.wall, nozzle.at(ambient_pressure)
    flow = describe_flow(net, chamber, radius)
    arc_end, inflection = net.wall[net.arc_lines - 1], net.inflection
    achieved = {
        "corner_angle": float(arc_end[ANGLE]),
        "exit_mach": float(flow.wall.mach[-1]),
        "area_ratio": wall.area_ratio,
        "length": wall.length,
        "length_fraction": net.length / cone_length(wall.area_ratio, geometry.exponent),
        "throat_radius": wall.throat_radius,
        "mass_flow": operation.mass_flow,
        "thrust": operation.thrust,
    }
    requested = {**contour.requested, size: sizes[size] or 0.0}
    return Design(
        contour=contour.name,
        gas=gas,
        chamber=chamber,
        ambient_pressure=ambient_pressure,
        throat=throat,
        wall=wall,
        start_angle=float(arc_end[ANGLE]),
        arc_end=float(arc_end[X] * radius),
        inflection=WallPoint(
            float(inflection[X] * radius),
            float(inflection[R] * radius),
            float(inflection[ANGLE]),
            float(1 / np.sin(inflection[MACH_ANGLE])),
        ),
        kernel_length=net.kernel_length and net.kernel_length * radius,
        wall_force=net.wall_force * chamber.pressure * wall.throat_area,
        performance=nozzle.full,
        operation=operation,
        flow=flow,
        targets=tuple(Achieved(name, value, achieved[name]) for name, value in requested.items()),
        mass_defect=net.mass_defect,
        surface_thrust_coefficient=net.surface_thrust,
        design_mach=getattr(contour, "design_mach", None),
        notes=(*net.notes, *_throat_notes(throat, inlet)),
    )


def _throat_notes(throat: Throat, inlet: Wall) -> list[str]:
    notes = []
    if throat.model == "sonic-line":
        return [
            "The design assumes a straight sonic line, which no convergent delivers. A real "
            "throat passes less mass, by several per cent if it is sharp on its upstream side. The "
            "CFD checks the supersonic part alone, with the same inflow."
        ]
    if throat.upstream_arc < (4 if throat.model == "sauer" else 1):
        notes.append(
            f"An upstream arc of {throat.upstream_arc:g} throat radii is tight for the "
            f"{throat.model} series, so the wall pressure can be wrong by 1 % or more."
        )
    if -inlet.angle.min() < np.radians(20) / np.sqrt(throat.upstream_arc):
        notes.append(
            "The convergent leaves its arc close to the throat. The throat series assumes that the "
            "arc goes on, so it gives too low a mass flow and thrust, by the order of 0.1 %."
        )
    return notes


def _refusal(
    contour: Target, build: Callable[[Target], object], reason: OutOfRangeError
) -> InputError:
    if not contour.requested:
        return InputError("path", f"this wall cannot be used, because {reason}")
    key, wanted = list(contour.requested.items())[-1]

    unit, per_si = {"length": (" m", 1), "corner_angle": (" deg", 180 / np.pi)}.get(key, ("", 1))

    def works(value: float) -> bool:
        change: dict[str, Any] = {key: value / per_si}
        try:
            build(replace(contour, **change))
        except (OutOfRangeError, InputError):
            return False
        return True

    floor = 1.0 if key in ("exit_mach", "area_ratio") else 0.0
    nearest = nearest_working(works, wanted * per_si, floor)
    mend = (
        f"The nearest {key} that works is {nearest:g}{unit}"
        if nearest
        else f"No {key} near it works: change the other targets, the arcs or the ambient pressure"
    )
    return InputError(key, f"{wanted * per_si:g}{unit} cannot be built, because {reason}. {mend}.")

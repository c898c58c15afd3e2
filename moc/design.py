"""From a gas, a chamber and a contour to a nozzle in metres, with its flow and performance."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from gasdynamics import Chamber, Gas, Geometry, InputError, Isentrope, Performance, Wall
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.performance import choked_mass_flux
from moc.convergent import Convergent
from moc.expansion import Expansion, OutOfRangeError
from moc.flow import Flow, describe_flow
from moc.nearest import nearest_working
from moc.net import Net
from moc.points import ANGLE, R, X
from moc.rao import Rao
from moc.target import cone_length
from moc.throat import Throat

Contour = Rao

_MASS_DEFECT_AIM = 6e-5
_MAX_REFINEMENT = 5.0
_TYPICAL_THRUST_COEFFICIENT = 1.6


@dataclass(frozen=True)
class Achieved:
    """A requested value beside the one that the design has. SI units."""

    name: str
    requested: float
    achieved: float


@dataclass(frozen=True, eq=False)
class Design:
    """A nozzle and its flow by the method of characteristics. SI units and radians.

    Two figures measure the net's own error: `mass_defect`, the fraction of the mass flow that it
    gains, and `surface_thrust_coefficient`, the vacuum thrust from the momentum through DE, which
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
    performance: Performance
    flow: Flow
    targets: tuple[Achieved, ...]
    mass_defect: float
    surface_thrust_coefficient: float | None
    notes: tuple[str, ...]

    @property
    def exit_mach(self) -> float:
        """At the lip."""
        return float(self.flow.wall.mach[-1])

    @property
    def exit_angle(self) -> float:
        return float(self.wall.angle[-1])


def design_nozzle(
    contour: Contour,
    gas: Gas,
    chamber: Chamber,
    *,
    throat_radius: float | None = None,
    mass_flow: float | None = None,
    thrust: float | None = None,
    ambient_pressure: float = 0.0,
    throat: Throat | None = None,
    convergent: Convergent | None = None,
    geometry: Geometry | None = None,
    refinement: float | None = None,
) -> Design:
    """Design a nozzle, sized by one of `throat_radius`, `mass_flow` and `thrust`.

    The net is refined until it conserves mass, unless `refinement` fixes it (1 is the coarsest
    that is used). Raises InputError for a contour that cannot be built, naming one that can.
    """
    sizes = {"throat_radius": throat_radius, "mass_flow": mass_flow, "thrust": thrust}
    size = require_one_of(**sizes)
    require_above(0, **sizes, refinement=refinement)
    if not 0 <= ambient_pressure < chamber.pressure:
        raise InputError("ambient_pressure", "must be 0 or more, and below the chamber pressure")
    throat, geometry = throat or Throat(), geometry or Geometry()
    isentrope = Isentrope(gas, chamber.temperature)
    inlet = (convergent or Convergent()).wall(isentrope, geometry, throat.upstream_arc)
    ambient = ambient_pressure / chamber.pressure

    @cache
    def expansion_at(refinement: float) -> Expansion:
        return Expansion(isentrope, geometry, throat, refinement)

    def sized(contour: Contour, expansion: Expansion) -> tuple[Net, float]:
        if thrust:
            return _sized_by_thrust(
                contour, expansion, geometry, thrust / chamber.pressure, ambient
            )
        flux = expansion.discharge_coefficient * choked_mass_flux(isentrope, chamber)
        radius = throat_radius or geometry.radius((mass_flow or 0) / flux)
        return contour.build(expansion, radius, ambient), radius

    def built(contour: Contour) -> tuple[Net, float]:
        fineness = refinement or 1.0
        net, radius = sized(contour, expansion_at(fineness))
        if refinement is None and abs(net.mass_defect) > _MASS_DEFECT_AIM:
            needed = 1.1 * np.sqrt(abs(net.mass_defect) / _MASS_DEFECT_AIM)  # second order
            return sized(contour, expansion_at(min(np.ceil(4 * needed) / 4, _MAX_REFINEMENT)))
        return net, radius

    try:
        net, radius = built(contour)
    except OutOfRangeError as error:
        raise _refusal(contour, built, error) from None

    wall = inlet.followed_by(_divergent(net, geometry)).scaled(radius)
    performance = Performance.from_coefficients(
        net.expansion.discharge_coefficient, net.thrust, wall, isentrope, chamber, ambient_pressure
    )
    flow = describe_flow(net, chamber, radius)
    achieved = {
        "exit_mach": float(flow.wall.mach[-1]),
        "area_ratio": wall.area_ratio,
        "length": wall.length,
        "length_fraction": net.length / cone_length(wall.area_ratio, geometry.exponent),
        "throat_radius": wall.throat_radius,
        "mass_flow": performance.mass_flow,
        "thrust": performance.thrust,
    }
    requested = {**contour.requested, size: sizes[size] or 0.0}
    arc_end = net.wall[net.arc_lines - 1]
    return Design(
        contour=contour.name,
        gas=gas,
        chamber=chamber,
        ambient_pressure=ambient_pressure,
        throat=throat,
        wall=wall,
        start_angle=float(arc_end[ANGLE]),
        arc_end=float(arc_end[X] * radius),
        performance=performance,
        flow=flow,
        targets=tuple(Achieved(name, value, achieved[name]) for name, value in requested.items()),
        mass_defect=net.mass_defect,
        surface_thrust_coefficient=net.surface_thrust,
        notes=(*net.notes, *_throat_notes(throat, inlet)),
    )


def _sized_by_thrust(
    contour: Contour, expansion: Expansion, geometry: Geometry, force: float, ambient: float
) -> tuple[Net, float]:
    """`force` is thrust over chamber pressure. A length in metres ties the shape to the size."""
    radius = geometry.radius(force / _TYPICAL_THRUST_COEFFICIENT)
    for _ in range(30):
        net = contour.build(expansion, radius, ambient)
        coefficient = net.thrust - ambient * net.wall[-1, R] ** geometry.exponent
        if coefficient <= 0:
            raise OutOfRangeError("it gives no thrust at this ambient pressure")
        radius, previous = geometry.radius(force / coefficient), radius
        if "length" not in contour.requested or abs(radius / previous - 1) < 1e-7:
            return net, radius
    raise OutOfRangeError("no throat size gives this thrust at this length")


def _throat_notes(throat: Throat, inlet: Wall) -> list[str]:
    notes = []
    if throat.model == "sonic-line":
        return [
            "The design assumes a straight sonic line, which no convergent delivers. A real "
            "throat passes a little less mass and has a curved sonic line."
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


def _divergent(net: Net, geometry: Geometry) -> Wall:
    # Points that all but coincide, as round a corner, are one point of the wall: the last.
    points = net.wall[np.r_[np.diff(net.wall[:, X]) > 1e-7, True]]
    x, r, angle = np.r_[0.0, points[1:, X]], np.r_[1.0, points[1:, R]], points[:, ANGLE]
    return Wall.smooth(x, r, angle, geometry)


def _refusal(
    contour: Contour, build: Callable[[Contour], object], reason: OutOfRangeError
) -> InputError:
    key, wanted = list(contour.requested.items())[-1]

    def works(value: float) -> bool:
        change: dict[str, Any] = {key: value}
        try:
            build(replace(contour, **change))
        except (OutOfRangeError, InputError):
            return False
        return True

    nearest = nearest_working(works, wanted, floor=0.0 if key.startswith("length") else 1.0)
    unit = " m" if key == "length" else ""
    mend = (
        f"The nearest {key} that works is {nearest:g}{unit}"
        if nearest
        else f"No {key} near it works: change the other targets, the arcs or the ambient pressure"
    )
    return InputError(key, f"{wanted:g}{unit} cannot be built, because {reason}. {mend}.")

"""From a gas, a chamber and a contour to a nozzle in metres, with its flow and performance."""

import numpy as np

from gasdynamics import Chamber, Gas, Geometry, InputError, Isentrope, Wall
from gasdynamics.errors import require_above, require_one_of
from moc.brief import Brief
from moc.convergent import Convergent
from moc.design import Achieved, Design, WallPoint
from moc.expansion import OutOfRangeError
from moc.flow import describe_flow
from moc.given import GivenWall
from moc.nearest import refusal
from moc.net import Net
from moc.points import ANGLE, MACH_ANGLE, R, X
from moc.target import Target, cone_length
from moc.throat import Throat

_SMALLEST, _LARGEST = 1e-7, 100.0  # throat radii, m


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
    The net is refined until it conserves mass, unless `refinement` fixes it (1 is its
    base density). Raises InputError for a contour that cannot be built, naming one that can.
    """
    inlet, irregular = None, False
    if isinstance(contour, GivenWall):
        inlet, geometry = contour.convergent, contour.wall.geometry
        irregular = contour.irregular and not (throat and throat.model)
        if throat_radius is mass_flow is thrust is None:
            throat_radius = contour.wall.throat_radius
    sizes = {"throat_radius": throat_radius, "mass_flow": mass_flow, "thrust": thrust}
    size = require_one_of(**sizes)
    require_above(0, **sizes, refinement=refinement)
    pressures = {"ambient_pressure": ambient_pressure, "design_pressure": design_pressure or 0.0}
    for key, pressure in pressures.items():
        if not 0 <= pressure < chamber.pressure:
            raise InputError(key, "must be 0 or more, and below the chamber pressure")
    throat, geometry = contour.fit_throat(throat or Throat()), geometry or Geometry()
    isentrope = Isentrope(gas, chamber.temperature)
    brief = Brief(
        isentrope=isentrope,
        chamber=chamber,
        throat=throat,
        inlet=inlet or (convergent or Convergent()).wall(isentrope, geometry, throat.upstream_arc),
        size=size,
        amount=sizes[size] or 0.0,
        ambient_pressure=ambient_pressure,
        design_pressure=design_pressure,
        refinement=refinement,
    )
    if not _SMALLEST <= brief.rough_radius <= _LARGEST:
        raise InputError(
            size,
            f"gives a throat radius of about {brief.rough_radius:.2g} m, outside {_SMALLEST:g} to "
            f"{_LARGEST:g} m: check its unit",
        )
    try:
        net, radius = brief.build(contour)
    except OutOfRangeError as error:
        raise refusal(contour, brief.build, error) from None
    return _assembled(contour, brief, net, radius, irregular=irregular)


def _assembled(
    contour: Target, brief: Brief, net: Net, radius: float, *, irregular: bool
) -> Design:
    nozzle, chamber = brief.in_metres(net, radius), brief.chamber
    wall, operation = nozzle.wall, nozzle.at(brief.ambient_pressure)
    flow = describe_flow(net, chamber, radius)
    arc_end, inflection = net.wall[net.arc_lines - 1], net.inflection
    achieved = {
        "corner_angle": float(arc_end[ANGLE]),
        "exit_mach": float(flow.wall.mach[-1]),
        "area_ratio": wall.area_ratio,
        "length": wall.length,
        "length_fraction": net.length / cone_length(wall.area_ratio, wall.geometry.exponent),
        "throat_radius": wall.throat_radius,
        "mass_flow": operation.mass_flow,
        "thrust": operation.thrust,
    }
    requested = {**contour.requested, brief.size: brief.amount}
    return Design(
        contour=contour.name,
        gas=brief.isentrope.gas,
        chamber=chamber,
        ambient_pressure=brief.ambient_pressure,
        throat=brief.throat,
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
        irregular_throat=irregular,
        notes=(*net.notes, *([] if irregular else _throat_notes(brief.throat, brief.inlet))),
    )


def _throat_notes(throat: Throat, inlet: Wall) -> list[str]:
    notes = []
    if throat.model == "sonic-line":
        return [
            "The design assumes a straight sonic line, which no convergent delivers: a real throat "
            "passes less mass, by 0.6 % behind an arc of 1.5 throat radii."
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

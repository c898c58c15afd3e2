"""From a gas, a chamber and a contour to a nozzle in metres, with its flow and performance."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from gasdynamics import Chamber, Gas, Geometry, InputError, Isentrope, Wall
from gasdynamics.errors import require_above, require_one_of
from moc.brief import Brief
from moc.convergent import Convergent, GivenConvergent, convergent_of
from moc.design import SOUND_DOUBT, Achieved, Design, WallPoint
from moc.entry import ThroatShockError
from moc.expansion import OutOfRangeError
from moc.flow import describe_flow
from moc.given import GivenWall
from moc.inlet import Inlet
from moc.nearest import refusal
from moc.net import Net
from moc.points import ANGLE, MACH_ANGLE, R, X
from moc.target import Target, cone_length
from moc.throat import TIGHTEST_ARC, Throat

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
    convergent, flat = convergent or Convergent(), 0.0
    if isinstance(contour, GivenWall):
        geometry, flat = contour.wall.geometry, contour.flat
        if contour.convergent:
            convergent = GivenConvergent(shape=contour.convergent)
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
        inlet=Inlet(
            isentrope,
            convergent.wall(isentrope, geometry, throat.upstream_arc),
            flat,
            throat.length,
            convergent.chamber_length,
            convergent.l_star,
        ),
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
    brief, irregular = _with_usable_throat(brief)
    try:
        built = _built(brief, contour)
    except OutOfRangeError as error:
        raise refusal(contour, partial(_built, brief), error) from None
    return _assembled(contour, *built, irregular=irregular)


def designs_beside(design: Design, contours: Sequence[Target], refinement: float) -> list[Design]:
    """Those of the contours that can follow its convergent and throat, which are solved once."""
    wall, throat, convergent = design.wall, design.throat, convergent_of(design.wall)
    if design.irregular_throat or convergent is None:
        return []
    if design.contour == GivenWall.name and design.sharp:
        throat = replace(throat, downstream_arc=0.0)
    isentrope, found = Isentrope(design.gas, design.chamber.temperature), []
    shape = GivenConvergent(shape=convergent).wall(isentrope, wall.geometry, throat.upstream_arc)
    brief = Brief(
        isentrope=isentrope,
        chamber=design.chamber,
        throat=throat,
        inlet=Inlet(isentrope, shape, throat_length=throat.length),
        size="throat_radius",
        amount=wall.throat_radius,
        ambient_pressure=0.0,
        design_pressure=None,
        refinement=refinement,
    )
    brief, irregular = _with_usable_throat(brief)
    for contour in contours:
        with suppress(OutOfRangeError, InputError):
            found.append(_assembled(contour, *_built(brief, contour), irregular=irregular))
    return found


def _with_usable_throat(brief: Brief) -> tuple[Brief, bool]:
    """And whether it had to take a sonic line, because no choked potential flow was found."""
    if brief.throat.model == "potential" and brief.inlet.discharge_coefficient is None:
        return replace(brief, throat=replace(brief.throat, model="sonic-line")), True
    return brief, False


def _built(brief: Brief, contour: Target) -> tuple[Brief, Net, float]:
    """From the throat's true flow or, if a shock in that defeats the net, from its mean flow."""
    if brief.throat.model == "sonic-line":
        return brief, *brief.build(contour)
    try:
        net, radius = brief.build(contour)
        if net.thrust_doubt <= SOUND_DOUBT or not brief.inlet.harsh:
            return brief, net, radius
    except OutOfRangeError as error:
        if not (brief.inlet.harsh or isinstance(error, ThroatShockError)):
            raise
    brief = replace(brief, evened=True)
    return brief, *brief.build(contour)


def _assembled(
    contour: Target, brief: Brief, net: Net, radius: float, *, irregular: bool
) -> Design:
    nozzle, chamber = brief.in_metres(net, radius), brief.chamber
    wall, operation = brief.inlet.with_chamber(nozzle.wall), nozzle.at(brief.ambient_pressure)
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
        throat=replace(brief.throat, length=brief.inlet.flat_at(radius) * radius),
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
        evened=brief.evened,
        thrust_doubt=net.thrust_doubt,
        notes=(*net.notes, *_throat_notes(brief.throat, brief.inlet.convergent)),
    )


def _throat_notes(throat: Throat, inlet: Wall) -> list[str]:
    """On the range of a series."""
    notes: list[str] = []
    if throat.model not in TIGHTEST_ARC:
        return notes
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

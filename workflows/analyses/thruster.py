"""From the `quasi_1d` and `thruster` sections of a resolved case to their results."""

from dataclasses import replace

from gasdynamics import Geometry, InputError, Wall
from gasdynamics.duct import DuctFlow, Losses, duct_flow
from gasdynamics.errors import require_above
from gasdynamics.fitting import fit_duct
from gasdynamics.separation import schmucker, summerfield
from gasdynamics.transport import Transport
from moc import Design
from postprocess.sections.nozzle.comparison import one_dimensional_performance
from thruster import (
    Drag,
    Material,
    Mission,
    Nozzle,
    Orbit,
    Propellant,
    blow_down,
    lifetime,
    size_tank,
)
from thruster.orbit import REENTRY_ALTITUDE
from workflows import build
from workflows.analyses.nozzle.build import Resolved, section


def quasi_1d_flow(case: Resolved, design: Design | None) -> DuctFlow:
    given, conditions = case["quasi_1d"], build.conditions(case)
    with section("quasi_1d"):
        transport = Transport(
            given["transport"],
            given.get("viscosity"),
            conditions["chamber"].temperature,
            given.get("prandtl"),
        )
        keys = ("friction", "roughness", "relative_roughness", "wall_temperature", "heat_flux")
        losses = Losses(**{key: given[key] for key in keys if key in given}, transport=transport)
        wall = design.wall if design else _duct(given["duct"])
        return duct_flow(wall, **conditions, losses=losses, static_inlet=given["inlet"] == "static")


def _duct(given: Resolved) -> Wall:
    try:
        geometry = Geometry("planar", given["width"]) if "width" in given else Geometry()
        return fit_duct(**given["points"], geometry=geometry)
    except InputError as error:
        raise InputError("duct", error.problem) from None


def burn(case: Resolved, design: Design) -> Mission:
    """The mission without its lifetimes, which are slow and cannot fail."""
    given = case["thruster"]
    with section("thruster"):
        path = Propellant(design.gas, given.get("propellant"), given["real_gas"]).path(
            design.chamber
        )
        tank = size_tank(
            design.chamber.pressure,
            float(path.density[0]),
            Material(given["stress"], given["material_density"], given["safety_factor"]),
            radius=given.get("tank_radius"),
            gas_mass=given.get("gas_mass"),
            mass_budget=given.get("mass_budget"),
            hardware_mass=given["hardware_mass"],
        )
        mass, system = (
            given.get("satellite_mass"),
            tank.gas_mass + tank.shell_mass + given["hardware_mass"],
        )
        if mass is not None and mass < system * (1 - 1e-9):
            raise InputError(
                "satellite_mass",
                f"is {mass:g} kg, less than its own gas, tank and hardware at {system:.4g} kg: "
                "raise it, or lower mass_budget",
            )
        blowdown = blow_down(
            path,
            tank,
            _nozzle(design, losses=given["losses"]),
            burn_time=given.get("burn_time"),
            satellite_mass=mass,
            ambient_pressure=design.ambient_pressure,
        )
        _drag(given)
        if "orbit_altitude" not in given:
            return Mission(tank, blowdown)
        require_above(REENTRY_ALTITUDE, orbit_altitude=given["orbit_altitude"])
        if blowdown.delta_v is None:
            raise InputError("satellite_mass", "is missing: the orbit's change needs it")
        before = Orbit(given["orbit_altitude"], given["orbit_altitude"])
        sign = 1 if given["direction"] == "prograde" else -1
        return Mission(tank, blowdown, before, before.after_burn(sign * blowdown.delta_v))


def mission(case: Resolved, design: Design) -> Mission:
    flown, drag = burn(case, design), _drag(case["thruster"])
    if not (drag and flown.before and flown.after):
        return flown
    mass = case["thruster"]["satellite_mass"]
    used = float(flown.burn.gas_mass[0] - flown.burn.gas_mass[-1])
    return replace(
        flown,
        lifetime_before=lifetime(flown.before, mass, drag),
        lifetime_after=lifetime(flown.after, mass - used, drag),
    )


def _drag(given: Resolved) -> Drag | None:
    if "drag_area" not in given:
        return None
    if "orbit_altitude" not in given:
        raise InputError("orbit_altitude", "is missing: a lifetime needs it")
    return Drag(
        given["drag_area"],
        given["drag_coefficient"],
        given["solar_flux"],
        given["geomagnetic_index"],
    )


def _nozzle(design: Design, *, losses: bool) -> Nozzle:
    wall, off_design = design.wall, design.off_design
    onset = min(off_design.onset(summerfield), off_design.onset(schmucker))
    ideal = Nozzle(
        wall.throat_area,
        wall.throat_radius,
        wall.area_ratio,
        separation_ratio=max(design.chamber.pressure / onset, 2.0),  # and it must stay choked
    )
    if not losses:
        return ideal
    discharge = design.performance.discharge_coefficient
    best = one_dimensional_performance(design).thrust_coefficient_vacuum
    efficiency = design.performance.thrust_coefficient_vacuum / discharge / best
    return replace(ideal, discharge=discharge, efficiency=efficiency, viscous=True)

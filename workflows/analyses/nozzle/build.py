"""From the sections of a resolved case to the libraries' own objects."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

import moc
from fvm import Settings
from gasdynamics import (
    Chamber,
    Gas,
    Geometry,
    InputError,
    Isentrope,
    PerfectGas,
    ThermallyPerfectGas,
    Wall,
    fit_wall,
    hot_air,
)
from gasdynamics.duct import duct_flow
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.gas import MOLAR_GAS_CONSTANT
from meshing import MeshSize
from moc import Design, design_nozzle

Resolved = dict[str, Any]

_CONTOURS: dict[str, Any] = {
    contour.name: contour
    for contour in (
        moc.Rao,
        moc.Ideal,
        moc.TruncatedIdeal,
        moc.MinimumLength,
        moc.Cone,
        moc.Parabola,
        moc.GivenWall,
    )
}
_SHAPE = (
    "exit_mach",
    "area_ratio",
    "length",
    "length_fraction",
    "half_angle",
    "corner_angle",
    "design_mach",
    "start_angle",
    "exit_angle",
)
_ELSEWHERE = {"ambient_pressure": "ambient.pressure", "temperature": "chamber.temperature"}
SIZES = ("throat_radius", "mass_flow", "thrust")


@contextmanager
def section(name: str) -> Iterator[None]:
    """Give a library's complaint about an argument the case key that it came from."""
    try:
        yield
    except InputError as error:
        if not error.key.isidentifier():  # a file, or already a whole key
            raise
        raise InputError(_ELSEWHERE.get(error.key, f"{name}.{error.key}"), error.problem) from None


def gas_constant(given: Resolved) -> float:
    require_one_of(molar_mass=given.get("molar_mass"), gas_constant=given.get("gas_constant"))
    if "gas_constant" in given:
        if not 8 <= given["gas_constant"] <= 8315:
            raise InputError("gas_constant", "must lie between 8 and 8315 J/(kg K)")
        return float(given["gas_constant"])
    if not 1 <= given["molar_mass"] <= 1000:
        raise InputError("molar_mass", "must lie between 1 and 1000 g/mol")
    return float(1e3 * MOLAR_GAS_CONSTANT / given["molar_mass"])


def gas(case: Resolved) -> Gas:
    given = case["gas"]
    with section("gas"):
        if "model" in given:
            return hot_air()
        if "gamma" in given:
            return PerfectGas(given["gamma"], gas_constant(given))
        columns = (np.array(given["cp_table"][key]) for key in ("temperature", "cp"))
        return ThermallyPerfectGas(next(columns), next(columns), gas_constant(given))


def geometry(nozzle: Resolved) -> Geometry:
    return Geometry(nozzle["geometry"], nozzle.get("width", 1.0))


def given_wall(nozzle: Resolved) -> Wall:
    try:
        return fit_wall(**nozzle["points"], geometry=geometry(nozzle), join=nozzle.get("join"))
    except InputError as error:
        raise InputError("path", f"the wall {error.problem}") from None


def conditions(case: Resolved) -> dict[str, Any]:
    """The arguments that the design and the solver share."""
    with section("chamber"):
        chamber = Chamber(**case["chamber"])
    return {"gas": gas(case), "chamber": chamber, "ambient_pressure": case["ambient"]["pressure"]}


def design_arguments(case: Resolved) -> dict[str, Any]:
    """The arguments of `moc.design_nozzle`."""
    nozzle, shared = case["nozzle"], conditions(case)

    def chosen(**keys: str) -> dict[str, Any]:
        """The case's values by argument name, with angles in radians."""
        return {
            argument: math.radians(nozzle[key]) if key.endswith("_angle") else nozzle[key]
            for argument, key in keys.items()
            if key in nozzle
        }

    with section("nozzle"):
        shape = chosen(**{key: key for key in _SHAPE})
        if "exit_pressure" in nozzle:
            shape["area_ratio"] = _area_ratio(nozzle, shared["gas"], shared["chamber"])
        if nozzle["contour"] == "file":
            shape["wall"] = given_wall(nozzle)
        arcs = chosen(
            upstream_arc="upstream_arc",
            downstream_arc="downstream_arc",
            model="throat_model",
            length="throat_length",
        )
        inlet = chosen(
            contraction_ratio="contraction_ratio",
            angle="convergent_angle",
            fillet="fillet",
            chamber_length="chamber_length",
            l_star="l_star",
        )
        return {
            "contour": _CONTOURS[nozzle["contour"]](**shape),
            "throat": moc.Throat(**arcs),
            "convergent": moc.Convergent(**inlet),
            "geometry": geometry(nozzle),
            **chosen(**{key: key for key in (*SIZES, "design_pressure")}),
            **shared,
        }


def _area_ratio(nozzle: Resolved, gas: Gas, chamber: Chamber) -> float:
    """The one at which one-dimensional flow has the case's `exit_pressure`."""
    require_one_of(**{key: nozzle.get(key) for key in ("exit_pressure", "area_ratio", "exit_mach")})
    require_above(0, exit_pressure=nozzle["exit_pressure"])
    isentrope = Isentrope(gas, chamber.temperature)
    state = isentrope.at_pressure(nozzle["exit_pressure"] / chamber.pressure)
    if not state.mach > 1:
        sonic = float(isentrope.sonic.pressure) * chamber.pressure
        raise InputError(
            "exit_pressure", f"must be below the throat's, {sonic:.4g} Pa, and not all but 0"
        )
    return isentrope.area_ratio(state)


def cfd_wall(case: Resolved, design: Design) -> Wall:
    """A sonic inflow cannot serve where the back pressure might unchoke the throat."""
    if case["solver"]["outlet"] == "ambient" and design.sonic_start:
        regime = duct_flow(design.wall, design.gas, design.chamber, design.ambient_pressure).regime
        if regime in ("subsonic", "shock"):
            return design.wall
    return design.verified_wall


def design(case: Resolved) -> Design:
    arguments = design_arguments(case)
    with section("nozzle"):
        return design_nozzle(**arguments)


def mesh_sizes(case: Resolved) -> list[MeshSize]:
    """Coarsest first."""
    mesh = case["mesh"]
    with section("mesh"):
        return MeshSize(mesh["axial"], mesh["radial"]).sequence(mesh["levels"])


def solver_settings(case: Resolved, threads: int = 1) -> Settings:
    solver = case["solver"]
    with section("solver"):
        if solver["tolerance"] > 1e-6:
            raise InputError("tolerance", "must be 1e-6 or less: above that, flow is not steady")
        return Settings(
            solver["flux"], solver["tolerance"], solver["max_iterations"], threads, solver["outlet"]
        )

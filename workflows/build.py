"""From the sections of a resolved case to the libraries' own objects."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fvm import Settings
from gasdynamics import Chamber, Gas, Geometry, InputError, PerfectGas
from gasdynamics.errors import require_one_of
from gasdynamics.gas import MOLAR_GAS_CONSTANT
from meshing import MeshSize
from moc import Convergent, Design, Rao, Throat, design_nozzle

Resolved = dict[str, Any]

_TARGETS = ("exit_mach", "area_ratio", "length", "length_fraction")
_SIZES = ("throat_radius", "mass_flow", "thrust")


@contextmanager
def section(name: str) -> Iterator[None]:
    """Give a library's complaint about an argument the case key that it came from."""
    try:
        yield
    except InputError as error:
        key = "ambient.pressure" if error.key == "ambient_pressure" else f"{name}.{error.key}"
        raise InputError(key, error.problem) from None


def gas(case: Resolved) -> Gas:
    given = case["gas"]
    with section("gas"):
        if "gamma" not in given:
            raise InputError("gamma", "is missing: add it")
        require_one_of(molar_mass=given.get("molar_mass"), gas_constant=given.get("gas_constant"))
        if not 1 <= given.get("molar_mass", 1) <= 1000:
            raise InputError("molar_mass", "must lie between 1 and 1000 g/mol")
        constant = given.get("gas_constant") or 1e3 * MOLAR_GAS_CONSTANT / given.get(
            "molar_mass", math.inf
        )
        return PerfectGas(given["gamma"], constant)


def conditions(case: Resolved) -> dict[str, Any]:
    """The arguments that the design and the solver share."""
    with section("chamber"):
        chamber = Chamber(**case["chamber"])
    return {"gas": gas(case), "chamber": chamber, "ambient_pressure": case["ambient"]["pressure"]}


def design_arguments(case: Resolved) -> dict[str, Any]:
    """The arguments of `moc.design_nozzle`."""
    nozzle, shared = case["nozzle"], conditions(case)
    angle = nozzle.get("convergent_angle")
    with section("nozzle"):
        return {
            "contour": Rao(**{key: nozzle.get(key) for key in _TARGETS}),
            **shared,
            "throat": Throat(nozzle["upstream_arc"], nozzle["downstream_arc"]),
            "convergent": Convergent(
                nozzle["contraction_ratio"], angle and math.radians(angle), nozzle["fillet"]
            ),
            "geometry": Geometry(nozzle["geometry"], nozzle.get("width", 1.0)),
            **{key: nozzle.get(key) for key in _SIZES},
        }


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
        return Settings(solver["flux"], solver["tolerance"], solver["max_iterations"], threads)

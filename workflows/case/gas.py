"""A resolved case: plain data in SI units with every default filled in, which is itself a case."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from gasdynamics import InputError, ThermallyPerfectGas, atmosphere
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.mixtures import burnt_gas, frozen_mixture
from postprocess import Tolerances
from postprocess.published import PUBLICATIONS
from workflows import build, jet
from workflows.case.attachments import attach_cp_table, attach_measurements, attach_wall
from workflows.analyses.nozzle.build import Resolved, section
from workflows.analyses.nozzle.resolve import resolve_nozzle

_GAS_KEYS = {
    "gamma": {"molar_mass", "gas_constant"},
    "model": set(),
    "cp_table": {"molar_mass", "gas_constant"},
    "mixture": set(),
    "fuel": {"oxidiser", "mixture_ratio", "reactant_temperature"},
}


def resolve(case: Resolved, folder: Path) -> Resolved:
    """Complete what the schema read, and let each library refuse what it cannot use."""
    jet_alone = "jet" in case and not {"nozzle", "quasi_1d"} & set(case)
    if jet_alone and case["jet"].setdefault("inflow", "round") in jet.PLAIN_INFLOWS:
        for key in sorted({"chamber", "measurements", "exports", "thruster"} & set(case)):
            raise InputError(key, "needs a nozzle, and a plain jet has its own keys: remove it")
        if "fuel" in case["gas"]:
            raise InputError("gas.fuel", "needs a chamber and a nozzle")
    elif "chamber" not in case:
        raise InputError("chamber", "is missing: add it")
    with section("chamber"):
        require_above(0, **case.get("chamber", {}))
    with section("gas"):
        _resolve_gas(case["gas"], case.get("chamber", {}), folder)
    if "chamber" in case and "temperature" not in case["chamber"]:
        raise InputError("chamber.temperature", "is missing: add it")
    with section("ambient"):
        case["ambient"] = {"pressure": _ambient_pressure(case["ambient"])}
    if "quasi_1d" in case or (case["solver"]["outlet"] == "ambient" and "nozzle" in case):
        with section("quasi_1d"):
            _resolve_quasi_1d(
                case.setdefault("quasi_1d", {"inlet": "stagnation"}), case["gas"], folder
            )
    if "duct" in case.get("quasi_1d", {}):
        for key in sorted({"nozzle", "measurements", "exports", "thruster"} & set(case)):
            raise InputError(key, "does not go with quasi_1d.duct: remove one of them")
    elif "nozzle" in case:
        with section("nozzle"):
            resolve_nozzle(case["nozzle"], folder)
        build.design_arguments(case)
    elif "chamber" in case:
        raise InputError("nozzle", "is missing: add it")
    if "jet" in case:
        with section("jet"):
            jet.resolve(case)
    if "measurements" in case:
        with section("measurements"):
            _resolve_measurements(case["measurements"], case["chamber"]["pressure"], folder)
    if "exports" in case:
        with section("exports"):
            _resolve_exports(case["exports"])
    build.mesh_sizes(case)
    build.solver_settings(case)
    with section("tolerances"):
        Tolerances(**case["tolerances"])
    if "published" in case and case["published"] not in PUBLICATIONS:
        raise InputError("published", f"must be one of {', '.join(PUBLICATIONS)}")
    return case


def _resolve_gas(gas: dict[str, Any], chamber: dict[str, Any], folder: Path) -> None:
    kind = require_one_of(**{key: gas.get(key) for key in _GAS_KEYS})
    for key in sorted(set(gas) - {kind, "source", *_GAS_KEYS[kind]}):
        raise InputError(key, f"does not go with {kind}: remove it")
    if kind in ("gamma", "cp_table"):
        build.gas_constant(gas)
    if isinstance(gas.get("cp_table"), str):
        attach_cp_table(gas, folder)
    elif kind == "mixture":
        _freeze(
            gas,
            _by_cantera(frozen_mixture, gas["mixture"]),
            f"a mixture of {_listed(gas['mixture'])}",
        )
    elif kind == "fuel":
        for key in sorted({"oxidiser", "mixture_ratio"} - set(gas)):
            raise InputError(key, "is missing: add it")
        source = (
            f"the frozen equilibrium products of {_listed(gas['fuel'])} and "
            f"{_listed(gas['oxidiser'])} at a mixture ratio of {gas['mixture_ratio']:g}"
        )
        gas.pop("source", None)
        products, chamber["temperature"] = _by_cantera(burnt_gas, **gas, **chamber)
        _freeze(gas, products, source)


def _by_cantera(function: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
    """Once for all the members of a sweep that have the same gas."""
    return _remembered(function, json.dumps([arguments, named]))


@cache
def _remembered(function: Callable[..., Any], call: str) -> Any:
    arguments, named = json.loads(call)
    return function(*arguments, **named)


def _listed(moles: dict[str, float]) -> str:
    return " + ".join(f"{n:g} {name}" if len(moles) > 1 else name for name, n in moles.items())


def _freeze(gas: dict[str, Any], tabulated: ThermallyPerfectGas, source: str) -> None:
    """Keep Cantera's answer as a table, so that no later step needs Cantera."""
    gas.clear()
    table = {
        "temperature": tabulated.temperatures.tolist(),
        "cp": tabulated.specific_heats.tolist(),
    }
    gas.update(cp_table=table, gas_constant=float(tabulated.gas_constant), source=source)


def _resolve_quasi_1d(given: dict[str, Any], gas: dict[str, Any], folder: Path) -> None:
    given.setdefault(
        "friction", bool({"roughness", "relative_roughness", "wall_temperature"} & set(given))
    )
    given.setdefault("transport", "air" if "model" in gas else "estimate")
    duct = given.get("duct")
    if duct is None:
        return
    with section("quasi_1d.duct"):
        kind = require_one_of(**{key: duct.get(key) for key in ("radius", "path", "points")})
        if kind == "path":
            attach_wall(duct, folder)
        elif kind == "radius":
            radius, length = duct.pop("radius"), duct.pop("length", 0.0)
            require_above(0, radius=radius, length=length)
            duct["points"] = {"x": [0.0, length], "r": [radius, radius], "rounding": 0.0}
        for key in sorted(set(duct) - {"points", "width"}):
            raise InputError(key, f"does not go with {kind}: remove it")


def _resolve_measurements(given: dict[str, Any], chamber_pressure: float, folder: Path) -> None:
    if require_one_of(path=given.get("path"), x=given.get("x")) == "path":
        attach_measurements(given, chamber_pressure, folder)
    for key in sorted({"unit", "pressure_unit", "throat_x", "columns"} & set(given)):
        raise InputError(key, "describes a file: remove it, or give path")
    if len(given["x"]) != len(given.get("pressure", ())) or not given["x"]:
        raise InputError("pressure", "needs one value for each x")
    require_above(0, tolerance=given.get("tolerance"))
    if not 0 < min(given["pressure"]) <= max(given["pressure"]) < 1.2 * chamber_pressure:
        raise InputError(
            "pressure", "must be absolute, above 0 and no more than the chamber's: check its unit"
        )


def _resolve_exports(exports: dict[str, Any]) -> None:
    require_above(0, thickness=exports.get("thickness"))
    solid = "thickness" in exports
    exports.setdefault("formats", ["dxf", "step", *["stl"] * solid, "xlsx", "su2", "cgns"])
    if "stl" in exports["formats"] and not solid:
        raise InputError("thickness", "is missing: an STL solid needs a wall thickness")


def _ambient_pressure(ambient: dict[str, Any]) -> float:
    if not ambient or require_one_of(**ambient) == "pressure":
        return float(ambient.get("pressure", 0.0))
    return atmosphere.pressure_at(ambient["altitude"])

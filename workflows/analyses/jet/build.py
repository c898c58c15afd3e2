"""From a case's `jet` section to the simulation's objects. Only then is `les` imported."""

from dataclasses import MISSING, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gasdynamics import InputError, PerfectGas, Profile, Wall
from gasdynamics.errors import require_above, require_one_of
from gasdynamics.gas import heat_capacity_ratio
from gasdynamics.transport import Transport
from moc import Design
from postprocess.sections.nozzle.comparison import one_dimensional_flow
from workflows import build
from workflows.analyses.nozzle.build import Resolved, section

if TYPE_CHECKING:
    from les import Jet

PLAIN_INFLOWS = ("round", "taylor-green")
MOST_PROBES = 100

_OF_A_PLAIN_JET = {"diameter", "mach", "pressure", "temperature"}
_UNUSED = {
    "exit": _OF_A_PLAIN_JET,
    "nozzle": _OF_A_PLAIN_JET | {"shear_layer"},
    "round": set(),
    "taylor-green": {"pressure", "temperature", "length", "width", "stretch", "axial_stretch"}
    | {"disturbance", "seed", "shear_layer", "probes"},
}


def resolve(case: Resolved) -> None:
    """Fill in the defaults, and refuse what does not go with the inflow."""
    import les

    given, ambient = case["jet"], case["ambient"]["pressure"]
    inflow = given.setdefault("inflow", "exit" if "nozzle" in case else "round")
    for key in sorted(_UNUSED[inflow] & set(given)):
        raise InputError(key, f"does not go with inflow: {inflow}; remove it")
    if not ambient > 0:
        raise InputError("ambient_pressure", "must be above 0 for a jet: it is no flow in a vacuum")
    require_above(0, **{key: given[key] for key in ("ambient_temperature", "checkpoint_interval")})
    if inflow in PLAIN_INFLOWS:
        for key in sorted({"diameter", "mach"} - set(given)):
            raise InputError(key, "is missing: add it")
    elif case.get("nozzle", {}).get("geometry") != "axisymmetric":
        raise InputError("inflow", f"{inflow} needs an axisymmetric nozzle")
    if inflow == "round":
        temperature = given.setdefault("temperature", given["ambient_temperature"])
        require_above(0, **{"jet.temperature": temperature})  # a bare one is the chamber's
        if given.setdefault("pressure", ambient) != ambient and given["mach"] < 1:
            raise InputError("pressure", "must be the ambient's in a subsonic jet: remove it")
    if {"viscosity", "reynolds"} & set(given):
        key = require_one_of(viscosity=given.get("viscosity"), reynolds=given.get("reynolds"))
        require_above(0, **{key: given[key]})
    if len(given.get("probes", ())) > MOST_PROBES:
        raise InputError("probes", f"is past the limit of {MOST_PROBES}")
    for field in (*fields(les.Box), *fields(les.Scheme), *fields(les.Jet)):
        if field.default not in (MISSING, None) and field.name not in _UNUSED[inflow]:
            given.setdefault(field.name, field.default)
    given["grid"] = list(given["grid"])
    _settings(given)


def _settings(given: Resolved) -> dict[str, Any]:
    """The arguments of `les.Jet` that need no nozzle."""
    import les

    values = given | {"grid": tuple(given["grid"])}
    if "probes" in given:
        values["probes"] = tuple(map(tuple, given["probes"]))

    def chosen(kind: Any) -> dict[str, Any]:
        return {field.name: values[field.name] for field in fields(kind) if field.name in values}

    if given["inflow"] == "taylor-green":
        values |= {"stretch": 1.0, "axial_stretch": 1.0}
    box, scheme = les.Box(**chosen(les.Box)), les.Scheme(**chosen(les.Scheme))
    return {"box": box, "scheme": scheme, **chosen(les.Jet)}


def simulation(case: Resolved, wall: Wall | None = None, leaving: Profile | None = None) -> "Jet":
    """`wall` is the nozzle's, and `leaving` the flow across its exit, if the inflow needs them."""
    import les

    given, gas = case["jet"], build.gas(case)
    still = given["ambient_temperature"]
    with section("jet"):
        source: Any
        if given["inflow"] == "taylor-green":
            source, temperature = les.TaylorGreen(given["diameter"], given["mach"]), still
        elif given["inflow"] == "round":
            source = les.round_jet(**{key: given[key] for key in _OF_A_PLAIN_JET})
            temperature = given["temperature"]
        elif wall and given["inflow"] == "nozzle":
            source = les.ImmersedNozzle(wall, build.conditions(case)["chamber"])
            temperature = source.chamber.temperature
        elif wall and leaving:
            source, temperature = les.ExitPlane(leaving, wall.r[-1]), leaving.temperature.mean()
        perfect = gas
        if not isinstance(perfect, PerfectGas):
            perfect = PerfectGas(float(heat_capacity_ratio(gas, temperature)), gas.gas_constant)
        law = Transport("air" if "model" in case["gas"] else "estimate")
        viscosity = given.get("viscosity", float(law.viscosity_at(gas, still)))
        ambient = les.Ambient(perfect, case["ambient"]["pressure"], still, viscosity)
        if "reynolds" in given:
            scales = source.scales(ambient)
            needed = scales.density * scales.speed * scales.diameter / given["reynolds"]
            viscosity *= needed / ambient.viscosity_at(scales.temperature)
        return les.Jet(source, replace(ambient, viscosity=viscosity), **_settings(given))


def rehearsal(case: Resolved, design: Design | None) -> "Jet":
    """The jet before there is an Euler solution, to vet it and to estimate its cost."""
    if design is None:
        return simulation(case)
    return simulation(
        case, design.wall, one_dimensional_flow(design, np.array([design.wall.length]))
    )

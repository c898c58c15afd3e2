"""Other designs to hold a case's nozzle against. A coarse net serves: they are for comparison."""

from gasdynamics import InputError, PerfectGas
from gasdynamics.gas import heat_capacity_ratio, true_temperature, working_temperature
from moc import Cone, Design, Ideal, design_nozzle
from moc.nozzle import designs_beside
from workflows.analyses.nozzle import build
from workflows.case import Case

_COARSE = 0.5
_NAMES = {Ideal.name: "ideal", Cone.name: "15° cone"}
_ROOM_TEMPERATURE = 300.0


def overlays(design: Design) -> dict[str, Design]:
    """The ideal nozzle and the 15-degree cone of this throat and area ratio, if they exist."""
    try:
        contours = [kind(area_ratio=design.wall.area_ratio) for kind in (Ideal, Cone)]
    except InputError:
        return {}
    others = designs_beside(design, contours, _COARSE)
    return {_NAMES[other.contour]: other for other in others}


def at_constant_gamma(case: Case, design: Design) -> dict[str, Design | None]:
    """The same case with gamma held at its chamber value, and at its cold value."""
    gas, found = design.gas, dict[str, Design | None]()
    if isinstance(gas, PerfectGas):
        return found
    cold = max(_ROOM_TEMPERATURE, float(true_temperature(gas, gas.temperatures[0])))
    for temperature in (design.chamber.temperature, cold):
        gamma = float(heat_capacity_ratio(gas, working_temperature(gas, temperature)))
        name = f"gamma {gamma:.4g}, as at {temperature:.0f} K"
        arguments = build.design_arguments(case)
        for size in {"thrust", "mass_flow"} & set(arguments):  # which may be a delivered one
            arguments[size] = getattr(design.operation, size)
        arguments["gas"] = PerfectGas(gamma, gas.gas_constant)
        try:
            found[name] = design_nozzle(**arguments, refinement=1.0)
        except InputError:
            found[name] = None
    return found

"""The CFD at an imposed back pressure, against quasi-one-dimensional flow."""

from typing import Any

import numpy as np

from fvm import Solution
from gasdynamics.duct import DuctFlow
from postprocess.checks import Check

# These allow for the flow being two-dimensional, and are far wider than the CFD's own error.
_MASS_FLOW_TOLERANCE = 0.05
_SHOCK_TOLERANCE = 0.1  # of the divergent's length

UNSTEADY = (
    "The solver found no steady state at this back pressure. Inviscid flow often has none when a "
    "strong or curved shock stands inside, and the real flow would separate."
)


def back_pressure_checks(solution: Solution, reference: DuctFlow) -> list[Check]:
    backflow = float(np.mean(solution.axial_velocity <= 0))
    checks = [Check.error("CFD: share of cells with reversed flow", backflow, 0.0, UNSTEADY)]
    length = float(reference.x[-1])
    # A shock that has left by the exit, or has not yet left the throat, is counted as there.
    expected = {"subsonic": 0.0, "shock": reference.shock_position}.get(reference.regime, length)
    found = solution.shock_position or (length if solution.mean_mach[-1] > 1 else 0.0)
    advice = "The flow here is far from one-dimensional, so neither answer can be relied on."
    if expected != length or found != length:
        name = "CFD against quasi-1D: shock position"
        checks.append(
            Check(name, found, expected or 0.0, _SHOCK_TOLERANCE * length, "m", advice=advice)
        )
    if not solution.flows_full:
        name, flow = "CFD against quasi-1D: mass flow", solution.performance.mass_flow
        checks.append(
            Check.within(name, flow, reference.mass_flow, _MASS_FLOW_TOLERANCE, "kg/s", advice)
        )
    return checks


def back_pressure_summary(solution: Solution, reference: DuctFlow) -> dict[str, Any]:
    shocked = solution.shock_position is not None or solution.mean_mach[-1] > 1
    return {
        "regime": "full" if solution.flows_full else "shock" if shocked else "subsonic",
        "shock_position_m": solution.shock_position,
        "exit_mach": solution.mean_mach[-1],
        "lossless_1d": {
            "regime": reference.regime,
            "shock_position_m": reference.shock_position,
            "exit_mach": reference.mach[-1],
            "mass_flow_kg_s": reference.mass_flow,
            "thrust_N": reference.thrust,
        },
    }

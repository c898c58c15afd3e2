"""The standard checks: of the net against itself, and of the CFD against the net."""

from collections.abc import Sequence

import numpy as np

from fvm import Solution
from gasdynamics import Isentrope
from gasdynamics.duct import DuctFlow
from moc import Design
from postprocess.checks import Check, Skipped, Tolerances
from postprocess.gas_range import design_range_checks
from postprocess.sections.nozzle.agreement import agreement
from postprocess.sections.nozzle.back_pressure import UNSTEADY, back_pressure_checks

_NET_TOLERANCE = 2e-4
_TARGET_TOLERANCE = 1e-4
_MASS_TOLERANCE = 1e-6

_GAVE_UP = "The solver gave up. Raise solver.max_iterations, or try solver.flux: haenel."
_LOOSE = "The solver stopped too soon for this nozzle: lower solver.tolerance."
_MISSED = "The search for this target did not settle. Change it a little, or give another."
_COARSE_NET = (
    "The net is as fine as it gets, and still does not resolve this flow. A gentler throat arc or "
    "a smaller area ratio eases it."
)


def verify(
    design: Design,
    solutions: Sequence[Solution] = (),
    tolerances: Tolerances | None = None,
    back_pressure: DuctFlow | None = None,
) -> list[Check]:
    """Check a design and, if given, its CFD solutions, coarsest first.

    For solutions with an ambient outlet, `back_pressure` is the lossless quasi-1D flow to compare
    with. They are compared with the design only if they flow full.
    """
    made = assess(design, solutions, tolerances or Tolerances(), back_pressure)
    return [check for check in made if isinstance(check, Check)]


def assess(
    design: Design,
    solutions: Sequence[Solution],
    tolerances: Tolerances,
    back_pressure: DuctFlow | None,
) -> list[Check | Skipped]:
    """As `verify`, with the comparisons that could not be made."""
    outcomes = _design_checks(design)
    if not solutions:
        return [*outcomes, Skipped("CFD against MOC", "the CFD has not been run")]
    finest = solutions[-1]
    full = back_pressure is None or finest.flows_full
    outcomes += _solver_checks(solutions, _GAVE_UP if full else UNSTEADY)
    if back_pressure:
        outcomes += back_pressure_checks(finest, back_pressure)
    return outcomes + agreement(design, solutions, tolerances, full=full)


def _design_checks(design: Design) -> list[Check | Skipped]:
    checks: list[Check | Skipped] = [
        Check.within(
            f"Design: {t.name} as requested",
            t.achieved,
            t.requested,
            _TARGET_TOLERANCE,
            "",
            _MISSED,
        )
        for t in design.targets
        if t.name != "throat_radius"  # which is set, not found
    ]
    name = "Design: mass gained by the net"
    checks.append(Check.error(name, design.mass_defect, _NET_TOLERANCE, _COARSE_NET))
    name = "Design: thrust coefficient by wall pressure against by momentum"
    if (by_momentum := design.surface_thrust_coefficient) is not None:
        by_pressure = design.performance.thrust_coefficient_vacuum
        checks.append(Check.within(name, by_pressure, by_momentum, _NET_TOLERANCE, "", _COARSE_NET))
    else:
        cause = "a shock crosses" if design.flow.shock else "the net does not span"
        checks.append(Skipped(name, f"{cause} the exit plane"))
    if design.contour in ("ideal", "minimum-length"):
        isentrope = Isentrope(design.gas, design.chamber.temperature)
        choked = isentrope.area_ratio(isentrope.at_mach(design.exit_mach))
        needed = choked * design.performance.discharge_coefficient
        name, built = "Design: area ratio against the mass flow's", design.wall.area_ratio
        checks.append(Check.within(name, built, needed, _TARGET_TOLERANCE, "", _COARSE_NET))
    return [*checks, *design_range_checks(design)]


def _solver_checks(solutions: Sequence[Solution], advice: str) -> list[Check]:
    checks = [
        Check(
            "CFD: converged on {} x {}".format(*solution.block.shape),
            float(solution.residuals[-1]),
            0.0,
            solution.tolerance,
            advice=advice,
        )
        for solution in solutions
    ]
    finest = solutions[-1]
    spread = float(np.ptp(finest.mass_flow) / abs(finest.mass_flow[-1]))
    return [
        *checks,
        Check.error(
            "CFD: mass flow constant along the nozzle",
            spread,
            _MASS_TOLERANCE,
            advice if not finest.converged else _LOOSE,
        ),
    ]

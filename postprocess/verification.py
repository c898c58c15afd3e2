"""The standard checks: of the net against itself, and of the CFD against the net."""

from collections.abc import Sequence

import numpy as np

from fvm import Solution
from gasdynamics import Isentrope
from gasdynamics.duct import DuctFlow
from moc import Design
from postprocess.back_pressure import UNSTEADY, back_pressure_checks
from postprocess.checks import Check, Tolerances, worst
from postprocess.comparison import Quantity, one_dimensional_performance, stretches
from postprocess.gas_range import design_range_checks

_NET_TOLERANCE = 2e-4
_TARGET_TOLERANCE = 1e-4
_MASS_TOLERANCE = 1e-6
_FEWEST_POINTS = 3

_GAVE_UP = "The solver gave up. Raise solver.max_iterations, or try solver.flux: haenel."
_DISAGREE = "Refine the mesh. If the difference stays, read the notes: one method is out of range."
_NAMES: dict[Quantity, str] = {"pressure": "pressure", "mach": "Mach number"}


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
    checks = _design_checks(design)
    if not solutions:
        return checks
    finest = solutions[-1]
    full = back_pressure is None or finest.flows_full
    checks += _solver_checks(solutions, _GAVE_UP if full else UNSTEADY)
    if back_pressure:
        checks += back_pressure_checks(finest, back_pressure)
    return checks + (_agreement_checks(design, finest, tolerances or Tolerances()) if full else [])


def _design_checks(design: Design) -> list[Check]:
    checks = [
        Check.within(f"Design: {t.name} as requested", t.achieved, t.requested, _TARGET_TOLERANCE)
        for t in design.targets
        if t.name != "throat_radius"  # which is set, not found
    ]
    checks.append(Check.error("Design: mass gained by the net", design.mass_defect, _NET_TOLERANCE))
    if design.surface_thrust_coefficient is not None:
        checks.append(
            Check.within(
                "Design: thrust coefficient by wall pressure against by momentum",
                design.performance.thrust_coefficient_vacuum,
                design.surface_thrust_coefficient,
                _NET_TOLERANCE,
            )
        )
    if design.contour in ("ideal", "minimum-length"):
        isentrope = Isentrope(design.gas, design.chamber.temperature)
        choked = isentrope.area_ratio(isentrope.at_mach(design.exit_mach))
        needed = choked * design.performance.discharge_coefficient
        name = "Design: area ratio against the mass flow's"
        checks.append(Check.within(name, design.wall.area_ratio, needed, _TARGET_TOLERANCE))
    return checks + design_range_checks(design)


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
        Check.error("CFD: mass flow constant along the nozzle", spread, _MASS_TOLERANCE),
    ]


def _agreement_checks(design: Design, solution: Solution, limits: Tolerances) -> list[Check]:
    cfd, moc = solution.performance, design.performance
    ideal = one_dimensional_performance(design)
    integrals = [("thrust coefficient", "thrust_coefficient_vacuum", limits.thrust)]
    if solution.block.x[0, 0] < 0:  # with a prescribed inflow, the mass flow is no result
        integrals.append(("discharge coefficient", "discharge_coefficient", limits.discharge))
    checks = [
        Check.within(
            f"CFD against MOC: {name}", getattr(cfd, key), getattr(moc, key), share, "", _DISAGREE
        )
        for name, key, share in integrals
    ]
    for place, stretch in stretches(design, solution).items():
        on_wall = place == "wall"
        for quantity, name in _NAMES.items() if stretch.valid.sum() >= _FEWEST_POINTS else ():
            if on_wall and quantity == "mach" and design.sharp:
                continue  # coverage_notes says why
            checks.append(
                Check.error(
                    f"CFD against MOC: {place} {name}, {'rms' if on_wall else 'mean'} difference",
                    stretch.mean_difference(quantity, power=2 if on_wall else 1),
                    getattr(limits, f"{'wall' if on_wall else 'field'}_{quantity}"),
                    _DISAGREE,
                )
            )
    if design.contour == "ideal":
        spread = worst(solution.exit_plane.mach / design.exit_mach - 1)
        name = "CFD against MOC: exit Mach number uniform, worst difference"
        checks.append(Check.error(name, spread, limits.wall_mach / 2, _DISAGREE))
    for name, key, share in integrals:
        excess = float(np.maximum(getattr(cfd, key) / getattr(ideal, key) - 1, 0))
        checks.append(Check.error(f"CFD against quasi-1D: {name} above the limit", excess, share))
    return checks


def coverage_notes(design: Design, solution: Solution) -> list[str]:
    """What the comparison had to leave out."""
    notes = [
        f"The {place} is not compared: too little of it is both inside the net and clear of shocks."
        for place, stretch in stretches(design, solution).items()
        if stretch.valid.sum() < _FEWEST_POINTS
    ]
    if solution.block.x[0, 0] >= 0:
        notes.append(
            "The CFD solves the supersonic part alone, from the design's straight sonic line."
        )
    if design.sharp:
        notes.append(
            "The wall Mach number is drawn but not checked. A sharp corner is a singular point, "
            "and leaves a thin layer of numerical entropy along the CFD's wall on any mesh. That "
            "lowers the Mach number there by 1 or 2 %, and hardly changes the pressure."
        )
    return notes

"""The standard checks: of the net against itself, and of the CFD against the net."""

from collections.abc import Sequence

import numpy as np

from fvm import Solution
from moc import Design
from postprocess.checks import Check, Tolerances
from postprocess.comparison import Quantity, one_dimensional_performance, stretches

_NET_TOLERANCE = 2e-4
_TARGET_TOLERANCE = 1e-4
_MASS_TOLERANCE = 1e-6
_FEWEST_POINTS = 3

_DISAGREE = "Refine the mesh. If the difference stays, read the notes: one method is out of range."
_NAMES: dict[Quantity, str] = {"pressure": "pressure", "mach": "Mach number"}


def verify(
    design: Design, solutions: Sequence[Solution] = (), tolerances: Tolerances | None = None
) -> list[Check]:
    """Check a design and, if given, its CFD solutions, coarsest first."""
    checks = _design_checks(design)
    if solutions:
        checks += _solver_checks(solutions)
        checks += _agreement_checks(design, solutions[-1], tolerances or Tolerances())
    return checks


def _design_checks(design: Design) -> list[Check]:
    checks = [
        Check.within(f"Design: {t.name} as requested", t.achieved, t.requested, _TARGET_TOLERANCE)
        for t in design.targets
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
    return checks


def _solver_checks(solutions: Sequence[Solution]) -> list[Check]:
    checks = [
        Check(
            "CFD: converged on {} x {}".format(*solution.block.shape),
            float(solution.residuals[-1]),
            0.0,
            solution.tolerance,
            advice="The solver gave up. Raise solver.max_iterations, or try solver.flux: haenel.",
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
            checks.append(
                Check.error(
                    f"CFD against MOC: {place} {name}, {'rms' if on_wall else 'mean'} difference",
                    stretch.mean_difference(quantity, power=2 if on_wall else 1),
                    getattr(limits, f"{'wall' if on_wall else 'field'}_{quantity}"),
                    _DISAGREE,
                )
            )
    for name, key, share in integrals:
        excess = float(np.maximum(getattr(cfd, key) / getattr(ideal, key) - 1, 0))
        checks.append(Check.error(f"CFD against quasi-1D: {name} above the limit", excess, share))
    return checks


def coverage_notes(design: Design, solution: Solution) -> list[str]:
    """What the comparison had to leave out."""
    return [
        f"The {place} is not compared: too little of it is both inside the net and clear of shocks."
        for place, stretch in stretches(design, solution).items()
        if stretch.valid.sum() < _FEWEST_POINTS
    ]

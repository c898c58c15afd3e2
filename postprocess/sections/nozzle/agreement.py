"""The CFD against the design: each comparison made and judged, or skipped with its reason."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fvm import Solution
from gasdynamics.throat_shape import throat_start
from moc import Design
from postprocess.checks import Check, Skipped, Tolerances, worst
from postprocess.convergence import grid_convergence
from postprocess.sections.nozzle.comparison import Quantity, one_dimensional_performance, stretches

_FEWEST_POINTS = 3
_LEAST_CORNER = np.radians(1)
# On the tolerances of thrust and mass flow: both methods are first order at a convergent's corner.
_AT_A_CORNER = 5
_SETTLED = 0.01  # a CFD thrust that stands alone must be no rougher than the design's
_STILL_FALLING = 0.75  # of a difference, from one mesh to the next
_NAMES: dict[Quantity, str] = {"pressure": "pressure", "mach": "Mach number"}
_AGAINST = "CFD against MOC: "
_ENTROPY_LAYER = "a corner leaves numerical entropy along the CFD's wall, on any mesh"
_FINER = "Double mesh.axial and mesh.radial."


def agreement(
    design: Design, solutions: Sequence[Solution], limits: Tolerances, *, full: bool
) -> list[Check | Skipped]:
    """`full` is false where a back pressure keeps the CFD's nozzle from flowing full."""
    outcomes = _comparisons(design, solutions[-1], limits)
    if not full:
        reason = "the nozzle does not flow full at this back pressure"
        return [Skipped(outcome.name, reason) for outcome in outcomes]
    if any(isinstance(outcome, Check) and not outcome.passed for outcome in outcomes):
        coarser = [_comparisons(design, solution, limits) for solution in solutions[-2:-1]]
        before = {c.name: c for level in coarser for c in level if isinstance(c, Check)}
        outcomes = [
            replace(outcome, advice=_advice(design, solutions, outcome, before.get(outcome.name)))
            if isinstance(outcome, Check) and not outcome.passed
            else outcome
            for outcome in outcomes
        ]
    return [*outcomes, *([_settled(solutions)] if design.rough else [])]


def _comparisons(design: Design, solution: Solution, limits: Tolerances) -> list[Check | Skipped]:
    cfd, moc, ideal = solution.performance, design.performance, one_dimensional_performance(design)
    no_model = "no throat model suits this wall" if design.irregular_throat else ""
    stopped = no_model or ("a shock stops the characteristics" if design.rough else "")
    given = "the CFD is fed from a straight sonic line" if solution.block.x[0, 0] >= 0 else ""
    inlet = design.wall.x <= throat_start(design.wall)
    turns = np.where(design.wall.x < 0, design.wall.angle, 0) - design.wall.arriving_angle
    widening = _AT_A_CORNER if turns[inlet].max() > _LEAST_CORNER and not given else 1
    against, below = list[Check | Skipped](), list[Check | Skipped]()
    for name, key, share, obstacle in (
        ("thrust coefficient", "thrust_coefficient_vacuum", limits.thrust, stopped),
        ("discharge coefficient", "discharge_coefficient", limits.discharge, no_model or given),
    ):
        value = getattr(cfd, key)
        check = Check.within(_AGAINST + name, value, getattr(moc, key), widening * share)
        against.append(_unless(obstacle, check))
        excess = float(np.maximum(value / getattr(ideal, key) - 1, 0))
        check = Check.error(f"CFD against quasi-1D: {name} above the limit", excess, share)
        below.append(_unless(given if obstacle == given else "", check))
    no_field = stopped if design.irregular_throat or design.evened else ""
    return [*against, *_profiles(design, solution, limits, no_field), *below]


def _profiles(
    design: Design, solution: Solution, limits: Tolerances, obstacle: str
) -> list[Check | Skipped]:
    outcomes = list[Check | Skipped]()
    corner = (design.wall.angle - design.wall.arriving_angle).max() > _LEAST_CORNER or design.sharp
    for place, stretch in stretches(design, solution).items():
        on_wall = place == "wall"
        for quantity, words in _NAMES.items():
            name = f"{_AGAINST}{place} {words}, {'rms' if on_wall else 'mean'} difference"
            reason = obstacle
            if not reason and stretch.valid.sum() < _FEWEST_POINTS:
                reason = "too little of the line is both inside the net and clear of shocks"
            if not reason and on_wall and quantity == "mach" and corner:
                reason = _ENTROPY_LAYER
            if reason:
                outcomes.append(Skipped(name, reason))
                continue
            difference = stretch.mean_difference(quantity, power=2 if on_wall else 1)
            limit = getattr(limits, f"{'wall' if on_wall else 'field'}_{quantity}")
            outcomes.append(Check.error(name, difference, limit))
    if design.contour == "ideal":
        spread = worst(solution.exit_plane.mach / design.exit_mach - 1)
        name = f"{_AGAINST}exit Mach number uniform, worst difference"
        reason = obstacle or (_ENTROPY_LAYER if corner else "")
        outcomes.append(_unless(reason, Check.error(name, spread, limits.wall_mach / 2)))
    return outcomes


def _unless(obstacle: str, check: Check) -> Check | Skipped:
    return Skipped(check.name, obstacle) if obstacle else check


def _settled(solutions: Sequence[Solution]) -> Check | Skipped:
    """With no second method to confirm it, the CFD's thrust must at least not hang on the mesh."""
    name = "CFD: grid-convergence error of the thrust"
    if len(solutions) < 2 or not all(solution.converged for solution in solutions):
        return Skipped(name, "it needs two or more meshes, all converged")
    thrusts = [solution.performance.thrust_coefficient_vacuum for solution in solutions]
    advice = f"The mesh is too coarse for this shock. {_FINER}"
    return Check.error(name, grid_convergence(thrusts).index, _SETTLED, advice)


def _advice(
    design: Design, solutions: Sequence[Solution], check: Check, coarser: Check | None
) -> str:
    """From how the difference changes with the mesh, and from what the design had to assume."""
    if not solutions[-1].converged:
        return "The CFD has not converged, so this comparison means nothing yet."
    if coarser is None:
        return f"One mesh cannot show whether it is to blame: raise mesh.levels. {_suspect(design)}"
    miss, earlier = check.value - check.reference, coarser.value - coarser.reference
    if miss * earlier < 0 or abs(miss) < _STILL_FALLING * abs(earlier):
        return (
            f"The mesh is too coarse: the difference is still settling as it is refined. {_FINER}"
        )
    return f"A finer mesh hardly lessens the difference. {_suspect(design)}"


def _suspect(design: Design) -> str:
    if design.throat.model in ("kliegel-levine", "sauer"):
        return (
            f"The {design.throat.model} series sees only the throat's arc: remove throat_model, "
            "and the flow is solved in the whole convergent."
        )
    if design.flow.shock:
        return "The net ignores the loss in this nozzle's shock, so the CFD is the one to trust."
    if design.contour == "file":
        return (
            "Look for kinks in the fitted wall: neither method resolves the waves that they make."
        )
    return "A feature of this wall is smaller than the cells: try a far finer mesh."

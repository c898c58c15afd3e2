"""The viscous solver's own checks, and the limits of its result."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from moc import Design
from postprocess.checks import Check, Skipped
from postprocess.parts import Summary
from postprocess.sections.delivered.cautions import RELAMINARISING

if TYPE_CHECKING:
    from fvm.viscous import ViscousSolution

_FORCE_BALANCE, _Y_PLUS, _MESH_ERROR = 1e-4, 2.0, 0.02
_ENDINGS = {
    "stalled": "The solver stalled. Raise viscous.max_iterations, or viscous.axial a little.",
    "oscillating": "The flow oscillates, so it may have no steady state, and then has side loads.",
    "diverged": "The solver diverged. Change viscous.axial or viscous.radial a little.",
    "converged": "",
}
_FINER = "Raise viscous.axial and viscous.radial."


def solver_checks(
    solutions: Sequence["ViscousSolution"], entry: Summary, design: Design
) -> list[Check | Skipped]:
    finest = solutions[-1]
    name = "Viscous CFD: converged on {} x {}".format(*finest.nozzle.block.shape)
    residual = float(finest.residuals[-1]) if finest.outcome != "diverged" else np.nan
    converged = Check(name, residual, 0.0, finest.tolerance, advice=_ENDINGS[finest.outcome])
    if not finest.converged:
        return [converged]
    scale = design.chamber.pressure * design.wall.throat_area
    imbalance = (finest.performance.thrust - finest.wall_thrust) / scale
    # Not the largest, since the shear has no limit at the inlet's edge or at a corner.
    y_plus = float(np.percentile(finest.wall.y_plus, 95))
    name, study = (
        "Viscous CFD: the mesh's error in thrust",
        entry["grid_convergence"].get("thrust_N"),
    )
    return [
        converged,
        Check.error("Viscous CFD: exit thrust against the wall's force", imbalance, _FORCE_BALANCE),
        Check("Viscous CFD: y+ on 95 % of the wall", y_plus, 0.0, _Y_PLUS, advice=_FINER),
        Check.error(name, study["index"], _MESH_ERROR, _FINER)
        if study
        else Skipped(name, "no coarser mesh converged"),
    ]


def viscous_warnings(finest: "ViscousSolution", entry: Summary, design: Design) -> list[str]:
    warnings = []
    if finest.converged and (found := entry["separation"]):
        again = found["reattachment_x_m"]
        warnings.append(
            f"THE VISCOUS FLOW SEPARATES at x = {found['zero_shear_x_m']:.4g} m, give or take "
            f"{found['uncertainty_m']:.2g} m"
            + (f", and reattaches at {again:.4g} m" if again is not None else "")
            + ". A real separation is neither steady nor symmetric, and side loads can break the "
            "nozzle."
        )
    elif finest.converged and design.operation.state != "full":
        warnings.append(
            "THE NOZZLE MAY NOT FLOW FULL. The empirical criteria say that it does not, though the "
            "viscous CFD's flow stays on the wall."
        )
    if not design.wall.geometry.axisymmetric:
        warnings.append("THE VISCOUS CFD HAS NO SIDE WALLS, so a real nozzle's loss is greater.")
    return warnings


def viscous_notes(
    finest: "ViscousSolution", design: Design, model: str, *, chained: bool
) -> list[str]:
    if not finest.converged:
        return []
    notes, wall = [], finest.wall
    if finest.separation:
        notes.append(
            "The viscous solution starts from a free separation, as when the chamber's pressure "
            "rises. A bell can also hold a reattached state, at a higher pressure or as it falls, "
            "which this does not seek."
        )
    if chained:
        notes.append(
            "The headline is the viscous CFD's, with the delivered chain's kinetics, returned heat "
            "and c* efficiency. The chain's own figures rest on an empirical separation."
        )
    if finest.bubbles:
        places = ", ".join(f"{bubble.x:.4g}" for bubble in finest.bubbles[:5])
        notes.append(f"The viscous flow has small bubbles of separation, from x = {places} m.")
    ahead = wall.x < -0.1 * design.wall.throat_radius
    if model != "laminar" and wall.acceleration[ahead].max(initial=0) > RELAMINARISING:
        notes.append(
            "The convergent accelerates the flow enough to turn the layer laminar, which Spalart "
            "and Allmaras's model cannot follow: try viscous.model: laminar for the other bound."
        )
    return notes

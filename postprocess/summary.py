"""summary.json: every figure that a script may want, with its unit in its key."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from fvm import Solution
from gasdynamics import Performance
from gasdynamics.storage import FORMAT_VERSION, write_text
from meshing import mesh_quality
from moc import Design
from postprocess.checks import Tolerances
from postprocess.comparison import one_dimensional_flow, one_dimensional_performance
from postprocess.convergence import grid_convergence
from postprocess.measurements import compare_measurements
from postprocess.publications import PUBLICATIONS
from postprocess.verification import coverage_notes, range_notes, verify

Summary = dict[str, Any]

_DEFAULT_MESH = (320, 80)


def summarise(
    design: Design,
    solutions: Sequence[Solution],
    provenance: Mapping[str, Any],
    overlays: Mapping[str, Design],
    constant_gamma: Mapping[str, Design | None],
) -> Summary:
    """With no solutions, the summary is that of the design alone."""
    case = provenance["case"]
    published, tolerances = case.get("published"), case["tolerances"]
    notes = [*design.notes, *_shock_notes(design), *range_notes(design)]
    publication = PUBLICATIONS[published] if published else None
    if publication and (changed := publication.mismatches(design)):
        notes.append(
            f"The case names {published} but differs from it in {', '.join(changed)}, so it is "
            "not compared with the published results."
        )
        publication = None
    finest = solutions[-1] if solutions else None
    limits = dict(tolerances or {})
    if publication and finest and all(np.greater_equal(finest.block.shape, _DEFAULT_MESH)):
        limits = {**publication.tolerances, **limits}
    checks = verify(design, solutions, Tolerances(**limits))
    summary: Summary = {"format_version": FORMAT_VERSION, "design": _design(design)}
    if finest:
        notes += coverage_notes(design, finest)
        summary["cfd"] = _cfd(solutions)
    if tolerances:
        notes.append(f"The case sets its own tolerances for {', '.join(tolerances)}.")
    if publication:
        against = publication.checks(design, finest)
        checks += against
        source = {"citation": publication.citation, "remarks": publication.remarks}
        shown = [row._asdict() for row in publication.shown(design)]
        summary["published"] = {
            "name": published,
            **source,
            "shown": shown,
            "checks": [c.name for c in against],
        }
    if "measurements" in case:
        computed = finest.wall if finest else design.flow.wall
        summary["measurements"], more_checks, more_notes = compare_measurements(
            case["measurements"], design.wall, computed, design.chamber.pressure
        )
        checks, notes = checks + more_checks, notes + more_notes
    if overlays:
        summary["overlays"] = {name: _overlay(other) for name, other in overlays.items()}
    if constant_gamma:
        summary["constant_gamma"] = {
            k: other and _design(other) for k, other in constant_gamma.items()
        }
    exit_state = one_dimensional_flow(design, np.array([design.wall.length]))
    return summary | {
        "isentropic_1d": {
            **_performance(one_dimensional_performance(design)),
            "exit_mach": exit_state.mach[0],
            "exit_pressure_Pa": exit_state.pressure[0],
        },
        "notes": notes,
        "checks": [check.as_dict() for check in checks],
        "passed": all(check.passed for check in checks),
        "provenance": dict(provenance),
    }


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    """Strict JSON: a value that is not a finite number becomes null."""
    write_text(path, json.dumps(_plain(data), indent=1, allow_nan=False) + "\n")


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(member) for member in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _performance(performance: Performance) -> Summary:
    return {
        "mass_flow_kg_s": performance.mass_flow,
        "discharge_coefficient": performance.discharge_coefficient,
        "thrust_coefficient_vacuum": performance.thrust_coefficient_vacuum,
        "thrust_N": performance.thrust,
        "specific_impulse_s": performance.specific_impulse,
    }


def _design(design: Design) -> Summary:
    wall, shock = design.wall, design.flow.shock
    return {
        "contour": design.contour,
        "geometry": wall.geometry.kind,
        "throat_radius_m": wall.throat_radius,
        "length_m": wall.length,
        "exit_radius_m": wall.r[-1],
        "area_ratio": wall.area_ratio,
        "exit_mach": design.exit_mach,
        "exit_pressure_Pa": design.flow.wall.pressure[-1],
        "exit_temperature_K": design.flow.wall.temperature[-1],
        "exit_angle_deg": math.degrees(design.exit_angle),
        "start_angle_deg": math.degrees(design.start_angle),
        "convergent_angle_deg": -math.degrees(wall.arriving_angle[wall.x <= 0].min(initial=0)),
        "throat_model": design.throat.model,
        "wall_area_m2": wall.divergent_area,
        "wall_force_N": design.wall_force,
        "kernel_length_m": design.kernel_length,
        "inflection": {
            "x_m": design.inflection.x,
            "r_m": design.inflection.r,
            "angle_deg": math.degrees(design.inflection.angle),
            "mach": design.inflection.mach,
        },
        **_performance(design.performance),
        "targets": [asdict(target) for target in design.targets],
        "shock": shock and {"x_m": shock.x, "r_m": shock.r, "reaches_wall_x_m": shock.wall_x},
    }


def _overlay(design: Design) -> Summary:
    x = design.wall.length * np.linspace(0, 1, 120) ** 2
    return {
        "length_m": design.wall.length,
        "thrust_coefficient_vacuum": design.performance.thrust_coefficient_vacuum,
        "x_m": x,
        "r_m": design.wall.radius_at(x),
    }


def _shock_notes(design: Design) -> list[str]:
    shock = design.flow.shock
    if shock is None:
        return []
    reach = (
        f"Its influence reaches the wall at x = {shock.wall_x:.4g} m. The wall is checked up to "
        "there; beyond, the net ignores the entropy rise, so its thrust is approximate."
        if shock.wall_x
        else "Its influence does not reach the wall, so the wall pressure and the thrust hold."
    )
    return [
        f"Characteristics cross at x = {shock.x:.4g} m, r = {shock.r:.4g} m, so a shock forms "
        f"there. {reach} The axis and the exit plane are checked only where they are clear of it."
    ]


def _cfd(solutions: Sequence[Solution]) -> Summary:
    finest = solutions[-1]
    levels = [_level(solution) for solution in solutions]
    converged = all(solution.converged for solution in solutions)
    studied = ("discharge_coefficient", "thrust_coefficient_vacuum")
    return {
        **_performance(finest.performance),
        "converged": converged,
        "iterations": finest.iterations,
        "solve_seconds": sum(solution.seconds for solution in solutions),
        **{
            place: {coordinate: at, "pressure_Pa": flow.pressure, "mach": flow.mach}
            for place, flow, coordinate, at in (
                ("wall", finest.wall, "x_m", finest.wall.x),
                ("axis", finest.axis, "x_m", finest.axis.x),
                ("exit_plane", finest.exit_plane, "r_m", finest.exit_plane.r),
            )
        },
        "levels": levels,
        "grid_convergence": {
            key: asdict(grid_convergence([level[key] for level in levels]))
            for key in (studied if converged and len(levels) > 1 else ())
        },
    }


def _level(solution: Solution) -> Summary:
    quality = mesh_quality(solution.block)
    return {
        "axial": solution.block.shape[0],
        "radial": solution.block.shape[1],
        **_performance(solution.performance),
        "converged": solution.converged,
        "iterations": solution.iterations,
        "residual": solution.residuals[-1],
        "solve_seconds": solution.seconds,
        "min_angle_deg": math.degrees(quality.min_angle),
        "max_aspect_ratio": quality.max_aspect_ratio,
        "max_growth": quality.max_growth,
    }

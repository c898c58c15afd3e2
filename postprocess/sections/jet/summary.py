"""The summary, checks and notes of a jet simulation."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from fvm import Solution
from gasdynamics import Gas, PerfectGas
from postprocess.checks import Check, worst
from postprocess.sections.jet import analysis, sound
from postprocess.sections.jet.similarity import similarity

if TYPE_CHECKING:
    from les import JetResult, Scheme

_MOST_DRIFT, _MOST_RETRIED, _MASS_FLOW, _MOMENTUM = 0.05, 0.02, 0.05, 0.03
_UNCERTAIN = 0.1  # of the jet's speed
_TOO_WIDE = 0.2  # of a section's highest speed, in the sponge
_FEW_CELLS = 16  # across the exit


def is_vortex(jet: "JetResult") -> bool:
    return jet.source == "TaylorGreen"


def has_means(jet: "JetResult") -> bool:
    """A run that diverged has none to show."""
    return not (jet.divergence or is_vortex(jet))


def throat_mass_flow(jet: "JetResult") -> tuple[float, bool]:
    """Through an immersed nozzle, and whether it is choked."""
    throat = jet.outline[np.argmin(jet.outline[:, 1]), 0]
    choked = analysis.mean_mach(jet)[jet.x < 0, 0].max() > 1
    return float(np.interp(throat, jet.x, jet.mass_flow)), bool(choked)


def jet_summary(jet: "JetResult") -> dict[str, Any]:
    scales, ambient = jet.scales, jet.ambient
    summary = {
        "grid": jet.cells,
        "diameter_m": scales.diameter,
        "speed_m_s": scales.speed,
        "gamma": ambient.gas.gamma,
        "reynolds": scales.density * scales.speed * scales.diameter / _viscosity(jet),
        "time_s": jet.time,
        "flow_through_s": jet.flow_through,
        "flow_throughs_averaged": jet.averaged / jet.flow_through,
        "flow_throughs_settled": (jet.time - jet.averaged) / jet.flow_through,
        "scheme": jet.scheme and _scheme(jet.scheme),
        "steps": jet.steps,
        "coarse_steps": jet.coarse_steps,
        "retried_steps": jet.retried_steps,
        "upwind_share": jet.rough_share[-1],
        "solve_seconds": jet.seconds,
        "cores": jet.cores,
        "divergence": jet.divergence
        and {
            {"time": "time_s", "step": "step", "cause": "cause"}.get(key, f"{key}_m"): value
            for key, value in asdict(jet.divergence).items()
        },
    }
    if is_vortex(jet) and not jet.divergence:
        time, loss = analysis.vortex_dissipation(jet)
        if len(time):
            summary |= {"peak_dissipation": loss.max(), "peak_time": time[np.argmax(loss)]}
    return summary | (_means_summary(jet) if has_means(jet) else {})


def _scheme(scheme: "Scheme") -> dict[str, Any]:
    """As it was run, which after an older checkpoint is not as the case now reads."""
    unused = "filter" if scheme.filter is None else "filter_rate"
    return {key: value for key, value in asdict(scheme).items() if key != unused}


def _momentum(jet: "JetResult") -> dict[str, Any] | None:
    flux = analysis.momentum_flux(jet)
    if flux is None or not jet.momentum:
        return None
    return {
        "x_m": jet.x[analysis.in_the_clear(jet)],
        "flux_N": flux,
        "largest_departure": worst(flux / flux[0] - 1),
        "balanced": jet.momentum.balanced,
    }


def _far_field(jet: "JetResult") -> dict[str, Any] | None:
    if not (noise := sound.far_noise(jet)):
        return None
    return {
        "distance_m": sound.DISTANCE * jet.scales.diameter,
        "angle_deg": noise.degrees,
        "overall_dB": noise.overall,
        "in_band_dB": noise.in_band,
        "lowest_Hz": noise.lowest,
        "resolved_Hz": noise.resolved,
        "frequency_Hz": noise.frequency,
        "spectra_dB_Hz": noise.level,
    }


def _viscosity(jet: "JetResult") -> float:
    return jet.ambient.viscosity_at(jet.scales.temperature) or np.nan


def _means_summary(jet: "JetResult") -> dict[str, Any]:
    means, fit, cells = jet.averages, similarity(jet), analysis.shock_cells(jet)
    uncertainty = analysis.jackknife(jet, lambda velocity: velocity[:, 0])
    summary = {
        "mean_uncertainty": uncertainty[analysis.in_the_clear(jet)].max() / jet.scales.speed,
        "core_length_m": analysis.core_length(jet),
        "similarity": fit
        and {
            "start_diameters": fit.start,
            "end_diameters": fit.end,
            "decay_slope": fit.decay_slope.value,
            "decay_slope_uncertainty": fit.decay_slope.uncertainty,
            "virtual_origin_diameters": fit.virtual_origin,
            "spreading_rate": fit.spreading_rate.value,
            "spreading_rate_uncertainty": fit.spreading_rate.uncertainty,
        },
        "momentum": _momentum(jet),
        "far_field": _far_field(jet),
        "mach_disk_m": analysis.mach_disk(jet),
        "shock_cells_m": cells,
        "shock_spacing_m": np.diff(cells).mean() if len(cells) > 1 else None,
        "prandtl_pack_spacing_m": analysis.prandtl_pack_spacing(jet),
        "centreline": {
            "x_m": jet.x,
            "velocity_m_s": means.velocity[:, 0],
            "velocity_uncertainty_m_s": uncertainty,
            "velocity_rms_m_s": means.velocity_rms[:, 0],
            "pressure_Pa": means.pressure[:, 0],
            "mach": analysis.mean_mach(jet)[:, 0],
        },
        "probes": [
            {
                "x_m": x,
                "r_m": r,
                "overall_dB": spectrum and spectrum.overall,
                "resolved_Hz": spectrum and spectrum.resolved,
            }
            for (x, r), spectrum in zip(jet.probes.places, sound.probe_spectra(jet), strict=True)
        ],
    }
    if len(jet.outline):
        summary["mass_flow_kg_s"], summary["choked"] = throat_mass_flow(jet)
    return summary


def jet_checks(jet: "JetResult", euler: Solution | None) -> list[Check]:
    where = f"It diverged: {jet.divergence}." if jet.divergence else ""
    checks = [
        Check("Jet: ran to its end", float(not jet.divergence), 1, 0, advice=where),
        Check.error(
            "Jet: steps taken again to keep density and temperature positive",
            jet.retried_steps / max(jet.steps, 1),
            _MOST_RETRIED,
            "Lower jet.courant, or refine the grid.",
        ),
    ]
    if not has_means(jet):
        return checks
    advice = "The jet has not settled, or the averaging is too short: raise those two times."
    if momentum := _momentum(jet):
        name = "Jet: mean flux of momentum up to the sponge, against the exit's"
        checks.append(Check.error(name, momentum["largest_departure"], _MOMENTUM, advice))
    name = "Jet: centreline velocity in each half of the averaging, against the whole"
    checks.append(Check.error(name, analysis.drift(jet), _MOST_DRIFT, advice))
    if len(jet.outline) and euler:
        flow, choked = throat_mass_flow(jet)
        if choked and euler.mean_mach.max() > 1:
            checks.append(
                Check.within(
                    "Jet: choked mass flow against the Euler solver's",
                    flow,
                    euler.performance.mass_flow,
                    _MASS_FLOW,
                    "kg/s",
                    "Put more cells across the throat, or let the jet settle for longer.",
                )
            )
    return checks


def jet_warnings(jet: "JetResult", summary: dict[str, Any]) -> list[str]:
    if jet.divergence:
        return [
            f"THE JET DIVERGED: {jet.divergence}. The last good state is in jet/checkpoint.h5 and "
            "jet/fields.h5, and no means are reported."
        ]
    warnings = []
    if not summary.get("mean_uncertainty", 0) <= _UNCERTAIN:
        warnings.append(
            "THE JET'S MEANS ARE ROUGH: somewhere on the axis the velocity is uncertain by over a "
            "tenth of the jet's speed. Raise jet.averaging."
        )
    if jet.momentum and jet.momentum.balanced is False:
        warnings.append(
            "THE JET DID NOT SETTLE: the momentum that leaves the box never matched what enters, "
            "and averaging began at the limit of the wait. See the plot of the two."
        )
    if has_means(jet):
        velocity = jet.averages.velocity[analysis.in_the_clear(jet)]
        damped = velocity[:, jet.averages.r >= jet.clear_radius]
        if (damped > _TOO_WIDE * velocity.max(axis=1, keepdims=True)).any():
            warnings.append(
                "THE JET IS WIDER THAN ITS BOX: it reaches the sponge at the sides, which changes "
                "it. Raise jet.width."
            )
    return warnings


def jet_notes(jet: "JetResult", gas: Gas) -> list[str]:
    notes = []
    if not isinstance(gas, PerfectGas):
        notes.append(f"The jet is simulated at a constant gamma of {jet.ambient.gas.gamma:.4g}.")
    if has_means(jet) and (analysis.mach_disk(jet) or 0) < 0:
        notes.append(
            "The jet's nozzle holds a shock. Its wall has no boundary layer, so a real one would "
            "separate further upstream than this flow does."
        )
    if jet.scheme and not jet.momentum:
        notes.append(
            "The jet went on from an earlier release's checkpoint, so it kept that release's "
            "defaults, and has no momentum flux or far field."
        )
    across = np.count_nonzero(np.abs(jet.y) < jet.scales.diameter / 2)
    if across < _FEW_CELLS and not is_vortex(jet):
        notes.append(
            f"The jet's grid has {across} cells across the exit. Its shear layers start much "
            "thicker than a real jet's, so its core length and sound levels are only indicative. "
            "With 8 to 12 cells, the published jets' cores came out 40 to 50 % too short, and they "
            "spread a fifth too fast."
        )
    return notes

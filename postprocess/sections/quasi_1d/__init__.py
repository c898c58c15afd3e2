"""The checks, summary and figures of a quasi-one-dimensional flow."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from gasdynamics.duct import DuctFlow
from postprocess.checks import Check
from postprocess.gas_range import range_checks
from postprocess.parts import Findings, Part, Results, Summary
from postprocess.plotting import BLUE, INK, Figure, figure, length_unit, line

_BALANCE_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class Quasi1DPart(Part):
    key = "quasi_1d"
    headline = "quasi-1D: {regime}, {mass_flow_kg_s:.5g} kg/s, exit Mach {exit_mach:.4g}"
    columns: ClassVar = {
        "quasi_1d.regime": None,
        "quasi_1d.mass_flow_kg_s": "quasi-1D mass flow (kg/s)",
        "quasi_1d.exit_mach": "quasi-1D exit Mach number",
        "quasi_1d.shock_position_m": None,
    }
    links: ClassVar = {"quasi-1d": "Quasi-1D"}
    glance = ("duct-mach", "duct-pressure")

    flow: DuctFlow

    def findings(self, results: Results) -> Findings:
        in_range = range_checks("Quasi-1D", results.gas, self.flow.temperature)
        return Findings({self.key: duct_summary(self.flow)}, [*duct_checks(self.flow), *in_range])

    def figures(self, results: Results, summary: Summary) -> dict[str, Figure]:
        return duct_figures(self.flow)


def duct_checks(flow: DuctFlow) -> list[Check]:
    checks = [
        Check.error(f"Quasi-1D: {name} balance", error, _BALANCE_TOLERANCE)
        for name, error in zip(("mass", "momentum", "energy"), flow.imbalance, strict=True)
    ]
    deficit = float(np.minimum(flow.entropy_generation.min(), 0))
    advice = "Heat transfer with no friction breaks the second law: set quasi_1d.friction."
    return [
        *checks,
        Check("Quasi-1D: negative entropy generation", deficit, 0, 0, "W/(m³ K)", advice=advice),
    ]


def duct_summary(flow: DuctFlow) -> dict[str, Any]:
    return {
        "regime": flow.regime,
        "shock_position_m": flow.shock_position,
        "sonic_position_m": flow.sonic_position,
        "inlet_mach": flow.mach[0],
        "exit_mach": flow.mach[-1],
        "exit_pressure_Pa": flow.pressure[-1],
        "exit_temperature_K": flow.temperature[-1],
        "mass_flow_kg_s": flow.mass_flow,
        "heat_rate_W": flow.heat_rate,
        "choking_pressure_Pa": flow.bounds.choking,
        "shock_at_exit_pressure_Pa": flow.bounds.shock_at_exit,
        "adapted_pressure_Pa": flow.bounds.adapted,
        "profile": {
            "x_m": flow.x,
            "r_m": flow.r,
            "pressure_Pa": flow.pressure,
            "temperature_K": flow.temperature,
            "velocity_m_s": flow.velocity,
            "mach": flow.mach,
            "entropy_J_kg_K": flow.entropy,
            "entropy_generation_W_m3_K": flow.entropy_generation,
            "heat_flux_W_m2": flow.heat_flux,
        },
    }


def duct_figures(flow: DuctFlow) -> dict[str, Figure]:
    unit, scale = length_unit(float(np.ptp(flow.x)))
    curves = {
        "wall": ("wall radius (mm)", flow.r * 1e3),
        "mach": ("Mach number", flow.mach),
        "pressure": ("pressure (kPa)", flow.pressure / 1e3),
        "temperature": ("temperature (K)", flow.temperature),
        "velocity": ("velocity (m/s)", flow.velocity),
        "entropy": ("entropy rise (J/(kg K))", flow.entropy),
        "generation": ("entropy generation (W/(m³ K))", flow.entropy_generation),
        "heat": ("heat flux into the wall (kW/m²)", 0 - flow.heat_flux / 1e3),
    }
    figures = {}
    for key, (title, values) in curves.items():
        trace = line(title, flow.x * scale, values, INK if key == "wall" else BLUE)
        figures[f"duct-{key}"] = figure([trace], f"x ({unit})", title, height=290, legend=False)
    figures["duct-wall"]["layout"]["yaxis"]["rangemode"] = "tozero"
    return figures

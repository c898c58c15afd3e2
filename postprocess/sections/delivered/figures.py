"""The waterfall of losses, and the layer along the wall. All are drawn from the summary."""

import numpy as np

from postprocess.parts import Summary
from postprocess.plotting import BLUE, GREEN, GREY, INK, ORANGE, Figure, figure, length_unit, line


def delivered_figures(entry: Summary, *, cooled: bool) -> dict[str, Figure]:
    wall, other = entry["wall"], entry["other_regime"]
    unit, scale = length_unit(np.ptp(wall["x_m"]))
    along, x = f"x from the throat ({unit})", scale * np.array(wall["x_m"])

    def curves(key: str, factor: float = 1.0) -> list[Figure]:
        regimes = zip(filter(None, (entry, other)), (BLUE, GREEN), strict=False)
        return [
            line(
                one["layer"],
                scale * np.array(one["wall"]["x_m"]),
                factor * np.array(one["wall"][key]),
                colour,
            )
            for one, colour in regimes
        ]

    figures = {
        "waterfall": _waterfall(entry),
        "displacement": figure(
            curves("displacement_thickness_m", 1e3), along, "displacement thickness (mm)"
        ),
        "shear": figure(curves("shear_Pa", 1e-3), along, "wall shear (kPa)"),
    }
    if not cooled:
        title = "adiabatic wall temperature (K)"
        return figures | {"wall-temperature": figure(curves("temperature_K"), along, title)}
    bartz = line(
        "Bartz's formula", x, 1e-6 * np.array(wall["bartz_heat_flux_W_m2"]), ORANGE, "dash"
    )
    heat = figure([*curves("heat_flux_W_m2", 1e-6), bartz], along, "heat flux (MW/m²)", height=400)
    if (peak := max(entry["peak_heat_flux_W_m2"], entry["bartz_peak_heat_flux_W_m2"])) > 0:
        lowest = min(0.0, *wall["heat_flux_W_m2"][len(x) // 8 :])
        heat["layout"]["yaxis"]["range"] = [1.1e-6 * lowest, 1.1e-6 * peak]
    return figures | {"heat-flux": heat}


def _waterfall(entry: Summary) -> Figure:
    losses, ideal, last = entry["losses_s"], entry["ideal_specific_impulse_s"], "delivered"
    changes = {
        "divergence": -losses["divergence"],
        "kinetics": -losses["kinetics"],
        "boundary layer": -losses["boundary_layer"],
        "regeneration": entry["regeneration_s"],
        "combustion": -losses["combustion"],
        "separation": entry["separation_s"],
    }
    changes = {name: change for name, change in changes.items() if change}
    delivered, doubt = entry["specific_impulse_s"], entry["uncertainty_s"]
    bars = {
        "type": "waterfall",
        "x": ["ideal", *changes, last],
        "y": [ideal, *changes.values(), 0],
        "measure": ["absolute", *["relative"] * len(changes), "total"],
        "text": [f"{ideal:.1f}", *(f"{change:+.2f}" for change in changes.values()), ""],
        "textposition": "outside",
        "hoverinfo": "x+final",
        "decreasing": {"marker": {"color": ORANGE}},
        "increasing": {"marker": {"color": GREEN}},
        "totals": {"marker": {"color": BLUE}},
        "connector": {"line": {"color": GREY, "width": 1}},
    }
    error = {
        "x": [last, last],
        "y": [delivered, delivered + doubt],
        "mode": "text",
        "text": ["", f"{delivered:.1f} ± {doubt:.1f}"],
        "textposition": "top center",
        "cliponaxis": False,
        "error_y": {"array": [doubt, 0], "color": INK, "width": 6},
        "hoverinfo": "skip",
    }
    drawing = figure([bars, error], "", "specific impulse (s)", height=380, legend=False)
    levels = [*(ideal + np.cumsum([0, *changes.values()])), delivered - doubt, delivered + doubt]
    span = max(levels) - min(levels)
    drawing["layout"]["xaxis"]["type"] = "category"
    drawing["layout"]["yaxis"]["range"] = [min(levels) - 0.25 * span, max(levels) + 0.15 * span]
    return drawing

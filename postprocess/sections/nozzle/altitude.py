"""Thrust against altitude, and the warning for a nozzle that does not flow full."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gasdynamics import atmosphere
from gasdynamics.separation import Operation, schmucker, summerfield
from moc import Design
from postprocess.plotting import BLUE, GREEN, ORANGE, Figure, figure, length_unit, line

_ALTITUDES = np.r_[np.arange(0, 30e3, 500), np.arange(30e3, 86.1e3, 2000)]


def altitude_summary(design: Design) -> dict[str, Any]:
    """Null stands for an altitude that the standard atmosphere does not have, or for no flow."""
    nozzle, lip = design.off_design, float(design.flow.wall.pressure[-1])
    pressures = [atmosphere.pressure_at(altitude) for altitude in _ALTITUDES]
    points = [nozzle.at(p) if p < 0.999 * design.chamber.pressure else None for p in pressures]
    onsets = {"summerfield": nozzle.onset(summerfield), "schmucker": nozzle.onset(schmucker)}
    return {
        "altitude_m": _ALTITUDES,
        "state": [point and point.state for point in points],
        "thrust_N": [point and point.thrust for point in points],
        "specific_impulse_s": [point and point.specific_impulse for point in points],
        "summerfield_x_m": [point and point.summerfield_x for point in points],
        "schmucker_x_m": [point and point.schmucker_x for point in points],
        "adapted": {"ambient_Pa": lip, "altitude_m": atmosphere.altitude_of(lip)},
        **{
            name: {"ambient_Pa": pressure, "altitude_m": atmosphere.altitude_of(pressure)}
            for name, pressure in onsets.items()
        },
    }


def altitude_figures(altitude: Mapping[str, Any], length: float) -> dict[str, Figure]:
    """From the summary's entry."""
    km, full = (
        np.array(altitude["altitude_m"]) / 1e3,
        np.array([state == "full" for state in altitude["state"]]),
    )
    figures = {}
    for name, key, title in (
        ("thrust", "thrust_N", "thrust (N)"),
        ("impulse", "specific_impulse_s", "specific impulse (s)"),
    ):
        values = np.array(altitude[key], dtype=float)
        traces = [line("flowing full", km[full], values[full], BLUE)]
        if not full.all():
            traces.append(
                line("not flowing full: an estimate", km[~full], values[~full], ORANGE, "dot")
            )
        figures[f"altitude-{name}"] = figure(traces, "altitude (km)", title)
    unit, scale = length_unit(length)
    places = {
        name: np.array(altitude[f"{name.lower()}_x_m"], dtype=float)
        for name in ("Summerfield", "Schmucker")
    }
    if np.isfinite(list(places.values())).any():
        traces = [
            line(name, km[np.isfinite(x)], x[np.isfinite(x)] * scale, colour)
            | {"mode": "lines+markers"}
            for (name, x), colour in zip(places.items(), (ORANGE, GREEN), strict=True)
        ]
        figures["separation"] = figure(traces, "altitude (km)", f"separation at x ({unit})")
    return figures


def operation_warnings(operation: Operation, ambient: float) -> list[str]:
    at = f"At the ambient pressure of {ambient / 1e3:.4g} kPa"
    if operation.state == "full":
        return []
    if operation.state == "separated":
        places = (("Summerfield", operation.summerfield_x), ("Schmucker", operation.schmucker_x))
        where = " and ".join(f"at x = {x:.4g} m by {name}" for name, x in places if x is not None)
        return [
            f"THE FLOW SEPARATES. {at} it leaves the wall {where}. The thrust given is a rough "
            "estimate for the separated nozzle, and side loads can break it. Lower the area ratio."
        ]
    what = "is not choked" if operation.state == "subsonic" else "holds a normal shock"
    return [
        f"THE NOZZLE DOES NOT FLOW FULL. {at} it {what}. The thrust and mass flow given are "
        "quasi-1D estimates, which ignore separation."
    ]

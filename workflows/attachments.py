"""The files that a case names, read into the case itself, so that its hash follows them."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics import InputError, fit_wall
from gasdynamics.arrays import Array
from gasdynamics.gas import MOLAR_GAS_CONSTANT
from workflows import build, units
from workflows.tables import Column, in_order, read_table

_AXIAL = ("x", "z", "axial", "position", "distance", "station", "length")
_RADIAL = ("r", "radius", "y", "radial", "half height", "diameter", "d", "dia")
_DIAMETERS = ("diameter", "d", "dia")
_PRESSURES = ("p", "pressure", "pw")
_THROAT_RADII = re.compile(r"r_?(t|th|\*|throat)|throat[ -]radi(i|us)|-", re.IGNORECASE)
_OVER_CHAMBER = re.compile(r"(over[ _])?p_?[0tco]|ratio|-", re.IGNORECASE)
_MOLAR_HEAT = units.Kind("an energy per mass, or per mole, and degree", "J/(mol K)", "J/(kg K)")
# Headings are often all in one letter case, and cannot hold a slash.
_HEADING_UNITS = {
    re.sub(r"[^a-z°]", "", unit.lower()): unit
    for unit in (
        *("m", "mm", "cm", "in", "inch", "ft", "K", "degC", "degF", "degR", "°C", "°F", "°R"),
        *("Pa", "kPa", "MPa", "bar", "mbar", "psi", "psia", "atm"),
        *("J/(kg K)", "kJ/(kg K)", "J/(mol K)", "J/(kmol K)", "kJ/(kmol K)", "J/(g K)"),
        *("Btu/(lb degR)", "cal/(g K)", "cal/(mol K)"),
    )
}


def attach_wall(nozzle: dict[str, Any], folder: Path) -> None:
    """Replace `path` and `unit` with `points`. A wall with no unit takes its size from the case."""
    path, unit = folder / nozzle.pop("path"), nozzle.pop("unit", None)
    table = in_order(path, read_table(path, _AXIAL, _RADIAL))
    named = [column.unit or unit or table.first.unit or table.second.unit for column in table[:2]]
    sizes = [key for key in build.SIZES if key in nozzle]
    unitless = all(name is None or _THROAT_RADII.fullmatch(name) for name in named)
    if unitless and not sizes:
        raise InputError(
            "unit",
            f"is missing, and {path.name} names no length unit: add unit: mm, head the columns "
            "'x [mm]' and 'r [mm]', or give throat_radius to scale the wall to",
        )
    per_x, per_r = (
        1.0 if unitless else _scale(path, column, name, unit)
        for column, name in zip((table.first, table.second), named, strict=True)
    )
    radii = table.second.values * (-1 if (table.second.values < 0).all() else 1)
    if (radii <= 0).any():
        line = table.lines[int(np.argmax(radii <= 0))]
        raise InputError(str(path), f"line {line}: the radius must be above 0 (give one wall only)")
    x, r = table.first.values * per_x, radii * per_r / (2 if table.second.name in _DIAMETERS else 1)
    rounding = min(table.digit * per_r, 0.01 * r.min())
    nozzle["points"] = {"x": _tidy(x), "r": _tidy(r), "rounding": _tidy(np.array([rounding]))[0]}
    if sizes and not unitless:
        own = fit_wall(x, r, rounding=rounding).throat_radius
        if not math.isclose(nozzle.pop("throat_radius", 0), own, rel_tol=1e-3) or len(sizes) > 1:
            raise InputError(
                sizes[-1],
                f"contradicts {path.name}, whose throat radius is {own:.6g} m: remove it",
            )


def attach_cp_table(gas: dict[str, Any], folder: Path) -> None:
    path = folder / gas["cp_table"]
    names = ("T", "temperature", "temp"), ("cp", "c p", "specific heat", "heat capacity")
    temperature, cp, *_ = in_order(path, read_table(path, *names))
    if "mol" in (cp.unit or "").lower():
        per_mole = _converted(path, cp, cp.unit, _MOLAR_HEAT)
        values = per_mole * build.gas_constant(gas) / MOLAR_GAS_CONSTANT
    else:
        values = _converted(path, cp, cp.unit, units.SPECIFIC_HEAT)
    kelvin = _converted(path, temperature, temperature.unit, units.TEMPERATURE)
    gas["cp_table"] = {"temperature": _tidy(kelvin), "cp": _tidy(values)}


def attach_measurements(section: dict[str, Any], chamber_pressure: float, folder: Path) -> None:
    """Replace `path` and what describes it with `x` from the throat, and `pressure`."""
    path = folder / section.pop("path")
    position, pressure, *_ = read_table(path, _AXIAL, _PRESSURES)
    found = {}
    for column, key, kind in (
        (position, "unit", units.LENGTH),
        (pressure, "pressure_unit", units.PRESSURE),
    ):
        given = section.pop(key, None)
        name = column.unit or given
        if name is None:
            raise InputError(key, f"is missing, and {path.name} names no unit for {column.name}")
        if kind is units.PRESSURE and _OVER_CHAMBER.fullmatch(name):
            found[key] = column.values * chamber_pressure
        else:
            found[key] = column.values * _scale(path, column, name, given, kind)
    order = np.argsort(found["unit"], kind="stable")
    section["x"] = _tidy(found["unit"][order] - section.pop("throat_x", 0.0))
    section["pressure"] = _tidy(found["pressure_unit"][order])


def _scale(
    path: Path,
    column: Column,
    unit: str | None,
    in_case: str | None,
    kind: units.Kind = units.LENGTH,
) -> float:
    one = column._replace(values=np.ones(1))
    scale = float(_converted(path, one, unit, kind)[0])
    if in_case and not math.isclose(scale, _converted(path, one, in_case, kind)[0]):
        raise InputError(str(path), f"heads {column.name} with {unit}, but the case says {in_case}")
    return scale


def _converted(path: Path, column: Column, unit: str | None, kind: units.Kind) -> Array:
    unit = unit or ""
    if not re.search(r"[^\x00-\x7f°·]", unit):
        unit = _HEADING_UNITS.get(re.sub(r"per|[^a-z°\d]", "", unit.lower()), unit)
    try:
        return units.convert(column.values, unit, kind)
    except ValueError as error:
        raise InputError(str(path), f"column {column.name}: {error}") from None


def _tidy(values: Array) -> list[float]:
    """Without the last bits that a change of unit leaves, so that equal tables hash equally."""
    return [float(f"{value:.13g}") + 0.0 for value in values]

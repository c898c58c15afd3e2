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
from workflows.tables.columns.headings import Quantity
from workflows.tables.order import TurnsBack, rising_order
from workflows.tables.outline import Outline
from workflows.tables.table import read_table
from workflows.tables.unit_names import converted, scale_of
from workflows.tables.walls import AXIAL, table_wall
from workflows.tables.text import read_bytes

_DXF = re.compile(rb"AutoCAD Binary DXF|(?:\xef\xbb\xbf)?(?:\s*999\s+[^\r\n]*)*\s*0\s+SECTION\s")
_PRESSURES = ("p", "pressure", "pw", "ps")
_OVER_CHAMBER = re.compile(r"(over[ _])?p_?[0tco]|ratio|-", re.IGNORECASE)
_MOLAR_HEAT = units.Kind("an energy per mass, or per mole, and degree", "J/(mol K)", "J/(kg K)")


def attach_wall(section: dict[str, Any], folder: Path) -> None:
    """Replace `path` and the keys that describe its file with `points`, in a nozzle or a duct.

    A wall with no unit takes its size from the case.
    """
    path = folder / section.pop("path")
    sizes = [key for key in build.SIZES if key in section]
    wall = _read_wall(path, section, sized=bool(sizes))
    if not wall.has_unit and not sizes:
        raise InputError(
            "unit",
            f"is missing, and {path.name} names no length unit: add unit: mm, head a table's "
            "columns 'x [mm]' and 'r [mm]', or give throat_radius to scale the wall to",
        )
    section["points"] = {
        "x": _tidy(wall.x),
        "r": _tidy(wall.r),
        "rounding": _one_or_each(wall.rounding),
        "x_rounding": _one_or_each(wall.x_rounding),
    }
    if wall.judged and "contour" in section:
        section["reading"] = "; ".join(wall.judged)
    if sizes and wall.has_unit:
        own = fit_wall(**section["points"], join=section.get("join")).throat_radius
        if not math.isclose(section.pop("throat_radius", 0), own, rel_tol=1e-3) or len(sizes) > 1:
            raise InputError(
                sizes[-1],
                f"contradicts {path.name}, whose throat radius is {own:.6g} m: remove it",
            )


def _read_wall(path: Path, section: dict[str, Any], *, sized: bool) -> Outline:
    start, unit = read_bytes(path)[:2000], section.pop("unit", None)
    if re.match(rb"AC10\d\d", start):
        raise InputError(str(path), "is a DWG drawing: save it as DXF")
    if _DXF.match(start) or path.suffix.lower() == ".dxf":
        from workflows.tables.drawings.wall import drawn_wall  # ezdxf is slow to import

        if "columns" in section:
            raise InputError("columns", f"is for a table, and {path.name} is a drawing: remove it")
        layer, exit_side = section.pop("layer", None), section.pop("exit_side", None)
        return drawn_wall(path, layer, unit, exit_side, nozzle="contour" in section)
    for key in sorted({"layer", "exit_side"} & set(section)):
        raise InputError(key, f"is for a DXF drawing, and {path.name} is a table: remove it")
    planar = section.get("geometry") == "planar" or "width" in section
    return table_wall(path, section.pop("columns", {}), unit, sized=sized, planar=planar)


def attach_cp_table(gas: dict[str, Any], folder: Path) -> None:
    path = folder / gas["cp_table"]
    temperature, cp, lines, *_ = read_table(
        path,
        Quantity(("T", "temperature", "temp"), units.TEMPERATURE),
        Quantity(("cp", "c p", "specific heat", "heat capacity"), units.SPECIFIC_HEAT),
    )
    digit = np.full(len(lines), cp.digits.min())
    try:
        keep = rising_order(temperature.values, cp.values, 0 * digit, digit)
    except TurnsBack as error:
        raise error.explained(path, temperature.name, temperature.values, lines) from None
    if "mol" in (cp.unit or "").lower():
        per_mole = converted(path, cp.name, cp.values, cp.unit, _MOLAR_HEAT)
        values = per_mole * build.gas_constant(gas) / MOLAR_GAS_CONSTANT
    else:
        values = converted(path, cp.name, cp.values, cp.unit, units.SPECIFIC_HEAT)
    kelvin = converted(path, "T", temperature.values, temperature.unit, units.TEMPERATURE)
    gas["cp_table"] = {"temperature": _tidy(kelvin[keep]), "cp": _tidy(values[keep])}


def attach_measurements(section: dict[str, Any], chamber_pressure: float, folder: Path) -> None:
    """Replace `path` and what describes it with `x` from the throat, and `pressure`."""
    path, columns = folder / section.pop("path"), section.pop("columns", {})
    table = read_table(
        path,
        Quantity(AXIAL, units.LENGTH, columns.get("x")),
        Quantity(_PRESSURES, units.PRESSURE, columns.get("pressure")),
    )
    found = {}
    for column, key, kind in (
        (table.first, "unit", units.LENGTH),
        (table.second, "pressure_unit", units.PRESSURE),
    ):
        given = section.pop(key, None)
        name = column.unit or (table.stated_unit if kind is units.LENGTH else None) or given
        if name is None:
            raise InputError(key, f"is missing, and {path.name} names no unit for {column.name}")
        if kind is units.PRESSURE and _OVER_CHAMBER.fullmatch(name):
            found[key] = column.values * chamber_pressure
        else:
            found[key] = column.values * scale_of(path, column.name, name, given, kind)
    order = np.argsort(found["unit"], kind="stable")
    section["x"] = _tidy(found["unit"][order] - section.pop("throat_x", 0.0))
    section["pressure"] = _tidy(found["pressure_unit"][order])


def _one_or_each(values: Array) -> float | list[float]:
    tidy = _tidy(values)
    return tidy[0] if len(set(tidy)) == 1 else tidy


def _tidy(values: Array) -> list[float]:
    """Without the last bits that a change of unit leaves, so that equal tables hash equally."""
    return [float(f"{value:.13g}") + 0.0 for value in values.tolist()]

"""A table of cp against temperature."""

from pathlib import Path

import numpy as np

from gasdynamics.gas import MOLAR_GAS_CONSTANT
from workflows import units
from workflows.tables.columns.headings import Quantity
from workflows.tables.order import TurnsBack, rising_order
from workflows.tables.table import read_table
from workflows.tables.tidy import tidy
from workflows.tables.unit_names import converted

_MOLAR_HEAT = units.Kind("an energy per mass, or per mole, and degree", "J/(mol K)", "J/(kg K)")


def read_cp_table(path: Path, gas_constant: float) -> tuple[list[float], list[float]]:
    """Rising temperatures, and cp at each."""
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
        values = per_mole * gas_constant / MOLAR_GAS_CONSTANT
    else:
        values = converted(path, cp.name, cp.values, cp.unit, units.SPECIFIC_HEAT)
    kelvin = converted(path, "T", temperature.values, temperature.unit, units.TEMPERATURE)
    return tidy(kelvin[keep]), tidy(values[keep])

"""What a publication is to Throatline: inputs, checks, and tables kept in `published/`."""

import csv
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from gasdynamics import PerfectGas
from gasdynamics.arrays import Array
from gasdynamics.gas import heat_capacity_ratio
from moc import Design
from postprocess.checks import Check
from postprocess.parts import Results


def read_rows(name: str) -> list[dict[str, str]]:
    text = (files("postprocess") / "published" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def read_columns(name: str) -> dict[str, Array]:
    rows = read_rows(name)
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


class Shown(NamedTuple):
    """A published value that is shown beside ours and not checked."""

    quantity: str
    published: float
    computed: float


@dataclass(frozen=True)
class Publication:
    """`inputs` are the values, by case key or by a name in `describe`, that its results hold for.
    A tuple allows any of its members.

    `tolerances` are tighter limits for CFD against MOC, which the case keeps on the default mesh or
    a finer one. `wall_table` names a table of x, r, Mach number and angle in throat radii.
    """

    citation: str
    inputs: Mapping[str, float | str | tuple[str, ...]]
    checks: Callable[[Results], list[Check]]
    remarks: str = ""
    tolerances: Mapping[str, float] = field(default_factory=dict)
    wall_table: str | None = None
    shown: Callable[[Results], list[Shown]] = lambda results: []
    slow: bool = False  # a jet simulation, which takes minutes

    def mismatches(self, results: Results) -> list[str]:
        """The inputs in which a case differs from the publication."""
        actual = _flattened(results.case) | (describe(results.design) if results.design else {})

        def same(a: object, b: object) -> bool:
            if isinstance(a, float) and isinstance(b, float | int):
                return math.isclose(a, b, rel_tol=1e-4)
            return a in b if isinstance(b, tuple) else a == b

        return [key for key, value in self.inputs.items() if not same(actual.get(key), value)]


def _flattened(section: Mapping[str, Any], prefix: str = "") -> dict[str, float | str]:
    flat: dict[str, float | str] = {}
    for key, value in section.items():
        if isinstance(value, Mapping):
            flat |= _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list) and all(isinstance(member, float) for member in value):
            flat[f"{prefix}{key}, summed"] = math.fsum(value)
        else:
            flat[prefix + key] = value if isinstance(value, float) else str(value)
    return flat


def describe(design: Design) -> dict[str, float | str]:
    gas = design.gas
    return {
        "contour": design.contour,
        "geometry": design.wall.geometry.kind,
        "gamma": float(heat_capacity_ratio(gas, design.chamber.temperature)),
        "constant gamma": str(isinstance(gas, PerfectGas)),
        "design_mach": design.design_mach or "none",
        "exit angle": math.degrees(design.exit_angle),
        "convergent angle": -math.degrees(design.wall.angle.min()),
        "gas_constant": gas.gas_constant,
        "chamber pressure": design.chamber.pressure,
        "chamber temperature": design.chamber.temperature,
        "ambient pressure": design.ambient_pressure,
        "ambient over chamber pressure": design.ambient_pressure / design.chamber.pressure,
        "upstream_arc": design.throat.upstream_arc,
        "downstream_arc": design.throat.downstream_arc,
        "throat_length": design.throat.length,
        "throat_model": str(design.throat.model),
        **{target.name: target.requested for target in design.targets},
    }

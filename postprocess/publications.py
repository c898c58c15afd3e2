"""Published results, and the checks of a design against them. The tables are in `published/`."""

import csv
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib.resources import files

import numpy as np

from fvm import Solution
from gasdynamics import PerfectGas
from gasdynamics.arrays import Array
from moc import Design
from postprocess.checks import Check, worst


def read_rows(name: str) -> list[dict[str, str]]:
    text = (files("postprocess") / "published" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def read_columns(name: str) -> dict[str, Array]:
    rows = read_rows(name)
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


@dataclass(frozen=True)
class Publication:
    """`inputs` are the values, by the names in `describe`, that the published results hold for.

    `tolerances` are tighter limits for CFD against MOC, which the case keeps on the default mesh or
    a finer one. `wall_table` names a table of x, r, Mach number and angle in throat radii.
    """

    citation: str
    inputs: Mapping[str, float | str]
    checks: Callable[[Design, Solution | None], list[Check]]
    remarks: str = ""
    tolerances: Mapping[str, float] = field(default_factory=dict)
    wall_table: str | None = None

    def mismatches(self, design: Design) -> list[str]:
        """The inputs in which a design differs from the publication."""
        actual = describe(design)

        def same(a: object, b: object) -> bool:
            if isinstance(a, float) and isinstance(b, float | int):
                return math.isclose(a, b, rel_tol=1e-4)
            return a == b

        return [key for key, value in self.inputs.items() if not same(actual.get(key), value)]


def describe(design: Design) -> dict[str, float | str]:
    gas = design.gas
    return {
        "contour": design.contour,
        "geometry": design.wall.geometry.kind,
        "gamma": gas.gamma if isinstance(gas, PerfectGas) else "varies",
        "gas_constant": gas.gas_constant,
        "chamber pressure": design.chamber.pressure,
        "chamber temperature": design.chamber.temperature,
        "ambient pressure": design.ambient_pressure,
        "upstream_arc": design.throat.upstream_arc,
        "downstream_arc": design.throat.downstream_arc,
        "throat_model": design.throat.model,
        **{target.name: target.requested for target in design.targets},
    }


def _rao_1958(design: Design, solution: Solution | None) -> list[Check]:
    table, wall = read_columns("rao_1958_wall"), design.wall
    x = table["x"] * wall.throat_radius
    radius = wall.radius_at(x) / wall.throat_radius
    angle = np.degrees(wall.angle_at(x)) - table["angle_deg"]
    checks = [
        Check.within("Rao 1958: length", wall.length / wall.throat_radius, table["x"][-1], 0.006),
        Check.error("Rao 1958: wall radius, worst row", worst(radius / table["r"] - 1), 0.005),
        Check("Rao 1958: wall angle, worst from row 3", worst(angle[2:]), 0.0, 0.4, "deg"),
    ]
    for method, flow in (("MOC", design.flow.wall), ("CFD", solution and solution.wall)):
        if flow:
            error = worst((np.interp(x, flow.x, flow.mach) / table["mach"] - 1)[2:])
            name = f"Rao 1958: wall Mach number by {method}, worst from row 3"
            checks.append(Check.error(name, error, 0.005))
    return checks


PUBLICATIONS = {
    "rao-1958": Publication(
        citation="G. V. R. Rao, Exhaust nozzle contour for optimum thrust, Jet Propulsion 28(6), "
        "1958, table 1, as quoted by González Villa (2016)",
        inputs={
            "contour": "rao",
            "geometry": "axisymmetric",
            "gamma": 1.23,
            "ambient pressure": 0.0,
            "exit_mach": 3.5,
            "upstream_arc": 1.5,
            "downstream_arc": 0.45,
            "throat_model": "kliegel-levine",
        },
        checks=_rao_1958,
        remarks="The radius at x = 5.43 is printed as 3.32, a misprint for 3.62. The Mach number "
        "and angle in the first two rows are up to 3 % and 1.7 degrees from a converged net.",
        tolerances={"thrust": 3e-4, "discharge": 3e-4, "wall_pressure": 3e-3, "wall_mach": 3e-3},
        wall_table="rao_1958_wall",
    ),
}

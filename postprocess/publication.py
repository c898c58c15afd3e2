"""What a publication is to Throatline: inputs, checks, and tables kept in `published/`."""

import csv
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array
from postprocess.checks import Check, Skipped
from postprocess.labels import case_label
from postprocess.parts import Part, Results

INCH, PSI = 0.0254, 6894.757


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
    """`inputs` are the values, by dotted case key, that its results hold for.
    A tuple allows any of its members.

    `tolerances` are tighter limits for CFD against MOC, which the case keeps on the default mesh or
    a finer one. `wall_table` names a table of x, r, Mach number and angle in throat radii.
    """

    citation: str
    inputs: Mapping[str, float | str | tuple[float | str, ...]]
    checks: Callable[[Results], Sequence[Check | Skipped]]
    remarks: str = ""
    tolerances: Mapping[str, float] = field(default_factory=dict)
    wall_table: str | None = None
    shown: Callable[[Results], list[Shown]] = lambda results: []
    needs: type[Part] | None = None  # a part without which there is nothing to compare
    slow: bool = False  # a jet simulation, which takes minutes
    viscous: bool = False  # a Navier-Stokes solution, which takes a minute or so

    def mismatches(self, results: Results) -> list[str]:
        """The inputs in which a case differs from the publication, in words."""
        actual = dict(results.inputs)
        for part in results.parts:
            actual |= part.as_built()

        def same(a: object, b: object) -> bool:
            if isinstance(a, float) and isinstance(b, float | int):
                return math.isclose(a, b, rel_tol=1e-4)
            return a in b if isinstance(b, tuple) else a == b

        keys = (key for key, value in self.inputs.items() if not same(actual.get(key), value))
        return [case_label(key.partition(",")[0]).words for key in keys]

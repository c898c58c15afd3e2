"""The throat's shape, and the choice of a model for its flow."""

import math
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from gasdynamics import InputError, Wall

ThroatModel = Literal["potential", "kliegel-levine", "sauer", "sonic-line"]

# Below these upstream arcs a series no longer describes the throat.
TIGHTEST_ARC = {"kliegel-levine": 0.5, "sauer": 1.0}
WIDEST_ARC = 1000
_ARC_STEP = np.radians(0.5)


@dataclass(frozen=True)
class Throat:
    """The arcs before and after the throat, in throat radii, and the model of its flow.

    `length` is that of a cylindrical part between them, in metres. The model is by default the
    potential flow through the convergent, or a straight sonic line for a minimum-length nozzle.
    """

    upstream_arc: float = 1.5
    downstream_arc: float = 0.45
    model: ThroatModel | None = None
    length: float = 0.0

    def __post_init__(self) -> None:
        for key in ("upstream_arc", "downstream_arc"):
            if not 0 <= getattr(self, key) <= WIDEST_ARC:
                raise InputError(key, f"must lie between 0 and {WIDEST_ARC} throat radii")
        if not 0 <= self.length < math.inf:
            raise InputError("throat_length", "must be 0 or more")
        if self.model not in (None, *get_args(ThroatModel)):
            raise InputError("throat_model", f"must be one of {', '.join(get_args(ThroatModel))}")
        if self.upstream_arc < (tightest := TIGHTEST_ARC.get(self.model or "", 0)):
            raise InputError(
                "upstream_arc",
                f"{self.upstream_arc:g} is outside the range of the {self.model} throat: use "
                f"{tightest:g} to {WIDEST_ARC} throat radii, or remove throat_model",
            )

    def arc_point(self, angle: Any) -> tuple[Any, Any]:
        """Where the downstream arc has turned through `angle`."""
        return self.downstream_arc * np.sin(angle), 1 + self.downstream_arc * (1 - np.cos(angle))

    def lead_into(self, wall: Wall) -> Wall:
        """The downstream arc, followed by a wall that starts on it."""
        if self.downstream_arc == 0:
            return wall
        turn = np.linspace(0, wall.angle[0], 2 + int(wall.angle[0] / _ARC_STEP))
        x, r = self.arc_point(turn)
        return Wall.smooth(x, r, turn, wall.geometry).followed_by(wall)

"""When a contour cannot be built, find the nearest one that can."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from gasdynamics import InputError
from moc.expansion import OutOfRangeError
from moc.target import Target

_FACTORS = (1.05, 1.15, 1.4, 2, 4, 10, 40, 200)
_BISECTIONS = 10


def refusal(
    contour: Target, build: Callable[[Target], object], reason: OutOfRangeError
) -> InputError:
    if not contour.requested:
        return InputError("path", f"this wall cannot be used, because {reason}")
    key, wanted = list(contour.requested.items())[-1]

    unit, per_si = {"length": (" m", 1), "corner_angle": (" deg", 180 / math.pi)}.get(key, ("", 1))

    def works(value: float) -> bool:
        change: dict[str, Any] = {key: value / per_si}
        try:
            build(replace(contour, **change))
        except (OutOfRangeError, InputError):
            return False
        return True

    floor = 1.0 if key in ("exit_mach", "area_ratio") else 0.0
    nearest = _nearest_working(works, wanted * per_si, floor)
    mend = (
        f"The nearest {key} that works is {nearest:g}{unit}"
        if nearest
        else f"No {key} near it works: change the other targets, the arcs or the ambient pressure"
    )
    return InputError(key, f"{wanted * per_si:g}{unit} cannot be built, because {reason}. {mend}.")


def _nearest_working(works: Callable[[float], bool], wanted: float, floor: float) -> float | None:
    """The value nearest to `wanted`, and above `floor`, that works, to four significant figures."""
    candidates = (
        floor + (wanted - floor) * factor**sign for factor in _FACTORS for sign in (-1, 1)
    )
    good = next((value for value in map(_rounded, candidates) if works(value)), None)
    if good is None:
        return None
    bad = wanted
    for _ in range(_BISECTIONS):
        middle = _rounded(floor + math.sqrt((good - floor) * (bad - floor)))
        if middle in (good, bad):
            break
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return good


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")

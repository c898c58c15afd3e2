"""When a contour cannot be built, find the nearest one that can."""

import math
from collections.abc import Callable

_FACTORS = (1.05, 1.15, 1.4, 2, 4, 10, 40, 200)
_BISECTIONS = 10


def nearest_working(works: Callable[[float], bool], wanted: float, floor: float) -> float | None:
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

"""The root of a function of one number."""

import math
from collections.abc import Callable
from typing import Any


def root_between(
    function: Callable[[float], Any], low: float, high: float, tolerance: float = 2e-12
) -> float:
    """By Brent's method (1973), in the `fluids` library: SciPy's takes a second to import."""
    from fluids.numerics import brenth

    def checked(x: float) -> float:
        value = float(function(x))
        if math.isnan(value):
            raise ValueError(f"no root was found: the function has no value at {x:g}")
        return value

    return float(brenth(checked, float(low), float(high), xtol=tolerance))

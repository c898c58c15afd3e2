"""Observed order, Richardson value and grid-convergence index (Celik et al. 2008; Roache 1998)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

_FORMAL_ORDER = 2.0
_LOWEST_ORDER = 0.5


@dataclass(frozen=True)
class GridConvergence:
    """`index` is the estimated error of the finest value, as a fraction of it."""

    behaviour: Literal["monotonic", "oscillating", "diverging", "unchanging", "two meshes"]
    observed_order: float | None
    extrapolated: float | None
    index: float


def grid_convergence(values: Sequence[float], ratio: float = 2.0) -> GridConvergence:
    """From a quantity on two or more meshes, coarsest first, each `ratio` times finer.

    The order used is held between 0.5 and the scheme's own, 2 (Oberkampf and Roy 2010). Where the
    sequence oscillates the order is only apparent, and the index is the last change times Roache's
    safety factor of 3. Where the changes grow there is no order, and the index is three times the
    spread.
    """
    if len(values) < 2:
        raise ValueError("grid convergence needs values from two or more meshes")
    fine, last_change = values[-1], values[-1] - values[-2]
    if len(values) == 2:
        error = last_change / (ratio**_FORMAL_ORDER - 1)
        return GridConvergence("two meshes", None, None, 3 * abs(error / fine))
    first_change = values[-2] - values[-3]
    if abs(last_change) <= 1e-12 * abs(fine):
        return GridConvergence("unchanging", None, fine, abs(first_change / fine))
    shrink = first_change / last_change
    if abs(shrink) <= 1:
        spread = max(values[-3:]) - min(values[-3:])
        return GridConvergence("diverging", None, None, 3 * spread / abs(fine))
    order = math.log(abs(shrink)) / math.log(ratio)
    error = last_change / (ratio ** min(max(order, _LOWEST_ORDER), _FORMAL_ORDER) - 1)
    if shrink < 0:
        return GridConvergence("oscillating", order, fine + error, 3 * abs(last_change / fine))
    safety = 1.25 if order >= _LOWEST_ORDER else 3
    return GridConvergence("monotonic", order, fine + error, safety * abs(error / fine))

"""The array type of every annotation, and what NumPy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def running_integral(values: Array, x: Array) -> Array:
    """From the first point, by trapezoids. SciPy's takes longer to import than a solve does."""
    return np.r_[0, np.cumsum(np.diff(x) * (values[1:] + values[:-1]) / 2)]

"""How far points scatter about a smooth wall, as measured or digitised ones do.

High divided differences leave nothing of a smooth wall, but all of the noise (Gasser, Sroka and
Jennen-Steinmetz 1986).
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gasdynamics.arrays import Array

_FEWEST, _BLOCK = 60, 200  # points
_QUARTILES = np.array([0.3186, 0.6745])  # the first two, of the size of a normal variable


def scatter(x: Array, r: Array, sigma: Array) -> Array:
    """Its standard deviation at each point, or 0 where `sigma` accounts for it."""
    if len(x) < _FEWEST:
        return np.zeros(len(x))
    blocks = np.array_split(np.arange(len(x)), max(len(x) // _BLOCK, 1))
    low, high = (np.array([_spread(x[own], r[own], order) for own in blocks]) for order in (3, 6))
    ratio = high.min(axis=1) / [np.median(sigma[own]) for own in blocks]
    noise = (high > 0.4 * low).all(axis=1)  # unlike the wall's own shape, the same at every order
    # Scatter that is plain in part of a table needs less proof in the rest.
    noise &= ratio > (0.7 if np.mean(noise & (ratio > 1.5)) > 0.1 else 1.5)
    return np.repeat(high[:, 1] * noise, [len(own) for own in blocks])


def _spread(x: Array, r: Array, order: int) -> Array:
    """Two estimates, from quantiles that a few joints and corners do not move."""
    windows, radii = (sliding_window_view(values, order + 1) for values in (x, r))
    weights = 1 / np.prod(windows[:, :, None] - windows[:, None, :] + np.eye(order + 1), axis=2)
    sizes = np.abs(np.sum(weights * (radii - radii[:, :1]), axis=1)) / np.linalg.norm(
        weights, axis=1
    )
    return np.quantile(sizes, [0.25, 0.5]) / _QUARTILES

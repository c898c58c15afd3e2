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
    low, high = (
        np.array([_spread(x[own], r[own], sigma[own], order) for own in blocks]) for order in (3, 6)
    )
    ratio = high.min(axis=1)
    noise = (high > 0.4 * low).all(axis=1)  # unlike the wall's own shape, the same at every order
    found = high[:, 1] * (noise & (ratio > 2.6))
    # The whole table is better evidence than any one part of it.
    if noise.mean() > 0.5 and np.median(ratio) > 1.3 + 13 / np.sqrt(len(x)):
        found = np.maximum(found, np.median(high[:, 1]))
    return sigma * np.repeat(found, [len(own) for own in blocks])


def _spread(x: Array, r: Array, sigma: Array, order: int) -> Array:
    """Two estimates of it over `sigma`, from quantiles that a few joints do not move."""
    places, radii, errors = (sliding_window_view(values, order + 1) for values in (x, r, sigma))
    weights = 1 / np.prod(places[:, :, None] - places[:, None, :] + np.eye(order + 1), axis=2)
    differences = np.sum(weights * (radii - radii[:, :1]), axis=1)
    sizes = np.abs(differences) / np.linalg.norm(weights * errors, axis=1)
    return np.quantile(sizes, [0.25, 0.5]) / _QUARTILES

"""Seeded inflow disturbances. They depend on the time alone, so a resumed run meets the same."""

import numpy as np

from gasdynamics.arrays import Array

_HIGHEST_MODE = 6
_TONES = 64  # for each mode, so that no single frequency stands out in a spectrum
_STROUHAL_RANGE = (0.1, 0.7)  # around the jet's preferred mode


class Disturbances:
    """Azimuthal modes at random frequencies and phases, with an rms of 1 across the jet."""

    def __init__(self, angles: Array, frequency: float, seed: int) -> None:
        """`frequency` is that of a Strouhal number of 1, in Hz."""
        orders = np.arange(_HIGHEST_MODE + 1)[:, None]
        energy = 1 / (1 + (orders / 2) ** 2)  # most where a grid resolves it
        sizes = np.sqrt(2 / _TONES * energy / energy.sum())
        self._modes = np.r_[sizes * np.cos(orders * angles), (sizes * np.sin(orders * angles))[1:]]
        # PCG64's raw stream is the one that NumPy promises never to change.
        bits = np.random.PCG64(seed).random_raw((2, 3, len(self._modes), _TONES))
        spread, phase = bits / 2.0**64
        low, high = _STROUHAL_RANGE
        self._rates = 2 * np.pi * frequency * (low + (high - low) * spread)
        self._phases = 2 * np.pi * phase
        self._cos, self._sin = np.cos(angles), np.sin(angles)

    def at(self, time: float) -> Array:
        """[u, v, w] at each angle."""
        amplitudes = np.cos(self._rates * time + self._phases).sum(axis=2)
        amplitudes[0, 0] = 0  # a pulsing mass flow would be a loudspeaker
        axial, radial, swirl = np.einsum("cm,mp->cp", amplitudes, self._modes)
        cos, sin = self._cos, self._sin
        return np.array([axial, radial * cos - swirl * sin, radial * sin + swirl * cos])

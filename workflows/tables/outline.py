"""A wall's points as a file gave them, whether a table or a drawing."""

from typing import NamedTuple

import numpy as np

from gasdynamics.arrays import Array

# Whole millimetres on a small nozzle are dimensions that someone chose, not roundings.
COARSEST_ROUNDING = 0.01  # of the throat's radius
STEEPEST_MEAN_SLOPE = np.tan(np.radians(60))  # past it, the axis must lie the other way


class Outline(NamedTuple):
    x: Array
    r: Array
    x_rounding: Array
    rounding: Array
    has_unit: bool = True  # if so, all are in metres
    judged: tuple[str, ...] = ()  # what the file did not say outright, to tell the user


def mean_slope(x: Array, r: Array) -> float:
    return float(np.abs(np.diff(r)).sum() / np.ptp(x))


def first_difference(one: Array, other: Array, slack: float) -> float | None:
    """The x at which two halves of a wall, as rows of x and radius, are not each other's image."""
    for (x, r), (their_x, their_r) in ((one.T, other.T), (other.T, one.T)):
        slopes = np.diff(r) / np.diff(x)
        turns = np.r_[0, np.abs(np.diff(slopes)), 0]
        chord = np.clip(np.searchsorted(x, their_x) - 1, 0, len(slopes) - 1)
        inside = np.minimum(their_x - x[chord], x[chord + 1] - their_x)
        # Between its points, a curve may leave its chord by this much.
        sag = np.maximum(turns[chord], turns[chord + 1]) * np.maximum(inside, 0)
        apart = np.abs(np.interp(their_x, x, r) - their_r) - sag
        differs = (apart > slack * (1 + np.abs(slopes[chord]))) | (inside < -slack)
        if differs.any():
            return float(their_x[np.argmax(differs)])
    return None

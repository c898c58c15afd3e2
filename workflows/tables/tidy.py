"""Numbers from a table, as a case holds them."""

from gasdynamics.arrays import Array


def tidy(values: Array) -> list[float]:
    """Without the last bits that a change of unit leaves, so that equal tables hash equally."""
    return [float(f"{value:.13g}") + 0.0 for value in values.tolist()]

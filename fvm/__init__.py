"""A steady finite-volume Euler solver for axisymmetric and planar nozzles."""

from fvm.solution import Solution
from fvm.solver import Settings, solve, sonic_inflow

__all__ = ["Settings", "Solution", "solve", "sonic_inflow"]

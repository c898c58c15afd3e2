"""Checks of the CFD against the design and published tables, and the report."""

from postprocess.checks import Check, Tolerances
from postprocess.convergence import GridConvergence, grid_convergence
from postprocess.sections.nozzle.verification import verify

__all__ = ["Check", "GridConvergence", "Tolerances", "grid_convergence", "verify"]

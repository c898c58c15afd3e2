"""Three-dimensional large-eddy simulation of a jet, by sixth-order compact differences."""

from les.cost import Cost, estimate
from les.domain import Ambient, Scheme
from les.jet import Box, Jet
from les.result import JetResult
from les.run import StoppedError, simulate
from les.sources import ExitPlane, ImmersedNozzle, TaylorGreen, round_jet

__all__ = [
    "Ambient",
    "Box",
    "Cost",
    "ExitPlane",
    "ImmersedNozzle",
    "Jet",
    "JetResult",
    "Scheme",
    "StoppedError",
    "TaylorGreen",
    "estimate",
    "round_jet",
    "simulate",
]

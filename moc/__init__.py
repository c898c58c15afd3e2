"""Nozzle design by the method of characteristics."""

from moc.convergent import Convergent
from moc.design import Design, design_nozzle
from moc.rao import Rao
from moc.throat import Throat

__all__ = ["Convergent", "Design", "Rao", "Throat", "design_nozzle"]

"""Nozzle design by the method of characteristics."""

from moc.cone import Cone
from moc.convergent import Convergent
from moc.design import Design
from moc.given import GivenWall
from moc.ideal import Ideal, MinimumLength
from moc.nozzle import design_nozzle
from moc.parabola import Parabola
from moc.rao import Rao
from moc.throat import Throat
from moc.truncated import TruncatedIdeal

__all__ = [
    "Cone",
    "Convergent",
    "Design",
    "GivenWall",
    "Ideal",
    "MinimumLength",
    "Parabola",
    "Rao",
    "Throat",
    "TruncatedIdeal",
    "design_nozzle",
]

"""One burn and what comes of it."""

from dataclasses import dataclass

from thruster.blowdown import Blowdown
from thruster.orbit import Orbit
from thruster.tank import Tank


@dataclass(frozen=True, eq=False)
class Mission:
    """Lifetimes are in seconds, and None without a drag area or above the atmosphere's model."""

    tank: Tank
    burn: Blowdown
    before: Orbit | None = None
    after: Orbit | None = None
    lifetime_before: float | None = None
    lifetime_after: float | None = None

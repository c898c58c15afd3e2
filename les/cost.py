"""What a run will take, before it starts."""

import math
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from gasdynamics import InputError
from les.jet import Jet
from les.lanes import padded
from les.sources import ExitPlane, ImmersedNozzle
from les.team import HALO, require_planes

_BYTES_A_POINT = 300  # the fields, the moments, and a few copies of one variable for the output
_BYTES_A_PLANE_POINT = 130  # each thread's scratch
_PIPELINE_BYTES = 48
_PROCESS_BYTES = 350e6
_SECONDS_A_POINT = 450e-9  # a step, on one core of the machine in docs/performance.md


@dataclass(frozen=True)
class Cost:
    """Estimates. `memory` is in bytes, for one rank."""

    points: int
    steps: int
    seconds: float
    memory: float


def estimate(jet: Jet, threads: int = 1, ranks: int = 1) -> Cost:
    planes, rows, columns = jet.box.grid
    require_planes(planes, ranks)
    plane, source, gas = padded(rows) * padded(columns), jet.source, jet.ambient.gas
    held = math.ceil(planes / ranks) + (2 * HALO if ranks > 1 else 4)
    per_point = _BYTES_A_POINT + _PIPELINE_BYTES * (ranks > 1)
    memory = _PROCESS_BYTES + plane * (held * per_point + threads * _BYTES_A_PLANE_POINT)
    hottest, speed = max(jet.scales.temperature, jet.ambient.temperature), jet.scales.speed
    if isinstance(source, ImmersedNozzle):  # the throat has the finest cells
        hottest = 2 / (gas.gamma + 1) * source.chamber.temperature
        speed = math.sqrt(gas.gamma * gas.gas_constant * hottest)
    sound = math.sqrt(gas.gamma * gas.gas_constant * hottest)
    per = [1 / axis.widths.min() for axis in jet.grid]
    shocks = isinstance(source, ImmersedNozzle) or (
        isinstance(source, ExitPlane) and source.supersonic
    )
    rate = 1.1 * speed * per[0] + sound * (0.8 * sum(per) if shocks else math.hypot(*per))
    steps, points = math.ceil(jet.duration * rate / jet.scheme.courant), planes * rows * columns
    seconds = steps * points * _SECONDS_A_POINT * (1.3 if shocks else 1) / (threads * ranks) ** 0.85
    return Cost(points, steps, seconds, memory)


def require_memory(needed: float) -> None:
    """Against the machine's, or a container's limit."""
    limit = psutil.virtual_memory().total
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limit = min(limit, int((Path("/sys/fs/cgroup") / name).read_text()))
    if needed > limit:
        raise InputError(
            "grid",
            f"needs {needed / 1e9:.3g} GB, and this machine has {limit / 1e9:.3g} GB: use fewer "
            "points, or more machines",
        )

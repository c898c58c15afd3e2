"""What a job takes, and asks a scheduler for. docs/performance.md has the measurements."""

import math
from dataclasses import dataclass, field
from typing import Any

START_MB, START_MINUTES = 1500, 10  # enough to import, and to compile on first use
MARGIN = 3  # on time


@dataclass(frozen=True)
class Machine:
    """`ranks` is what the user asked for, if anything."""

    cores: int = 1
    ranks: int | None = None
    slurm: bool = False


@dataclass(frozen=True)
class Estimate:
    """Of a long step. `threads` and `memory` are for each rank, and `words` are for the user."""

    ranks: int
    threads: int
    seconds: float
    memory: float
    words: str
    disk: float = 0.0


@dataclass(frozen=True)
class Takes:
    """A step's usual seconds on one core, the bytes that it writes, and those in a summary."""

    seconds: float
    disk: float
    kept: float = 0.0


@dataclass(frozen=True)
class Needs:
    """`resources` go by Snakemake's names, such as `mem_mb`, and `runtime` in minutes."""

    threads: int = 1
    resources: dict[str, Any] = field(default_factory=dict)
    retries: int = 0


def light_job(megabytes: float = 0.0, minutes: float = 0.0, threads: int = 1) -> Needs:
    """One that takes this much more than a start does."""
    memory, runtime = START_MB + math.ceil(megabytes), START_MINUTES + math.ceil(MARGIN * minutes)
    return Needs(threads, {"mem_mb": memory, "runtime": runtime})


def in_turn(all_needs: list[Needs]) -> Needs:
    """One job for light steps, one after another, on one thread."""
    memory = max(needs.resources["mem_mb"] for needs in all_needs)
    minutes = sum(needs.resources["runtime"] - START_MINUTES for needs in all_needs)
    return Needs(1, {"mem_mb": memory, "runtime": START_MINUTES + minutes})

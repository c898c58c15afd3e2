"""What each job asks a scheduler for. The measurements behind it are in docs/performance.md."""

import math
import os
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from gasdynamics import InputError

if TYPE_CHECKING:
    from les import Jet

LONGEST_JOB = 240  # minutes; a longer jet goes on from its checkpoint in the next job
_START_MB, _START_MINUTES = 1500, 10  # enough to import, and to compile on first use
_MB_A_CELL = {"mesh": 1.5e-3, "solve": 2.5e-3, "export": 1.5e-3, "compare": 1e-3, "report": 1e-3}
_MARGIN = 3  # on time
_POINTS_A_RANK, _PLANES_A_RANK = 250_000, 10

Needs = dict[str, Any]


@dataclass(frozen=True)
class Machine:
    """`ranks` is what the user asked for, if anything."""

    cores: int = 1
    ranks: int | None = None
    slurm: bool = False


@dataclass(frozen=True)
class JetPlan:
    """`threads` is for each rank."""

    ranks: int
    threads: int
    seconds: float
    memory: float
    words: str


def plan_jet(jet: "Jet", machine: Machine) -> JetPlan:
    """On one machine, a grid that cannot fit is refused here."""
    from les.cost import estimate, require_memory
    from workflows.system.progress import spoken

    grid, ranks = jet.box.grid, machine.ranks or 1
    if machine.slurm and not machine.ranks:
        ranks = max(2, min(math.prod(grid) // _POINTS_A_RANK, grid[0] // _PLANES_A_RANK))
    if ranks > 1 and not find_spec("mpi4py"):
        raise InputError("--ranks", 'needs the mpi extra: pip install ".[mpi]"')
    threads = 1 if machine.slurm else max(1, machine.cores // ranks)
    cost = estimate(jet, threads, ranks)
    if not machine.slurm:
        require_memory(cost.memory * (1 if "HYDRA_HOST_FILE" in os.environ else ranks))
    words = (
        f"a jet on {' x '.join(map(str, grid))} points: about {cost.steps:,} steps, "
        f"{spoken(cost.seconds)} on {ranks * threads} core(s), "
        f"and {ranks * cost.memory / 1e9:.2g} GB"
    )
    return JetPlan(ranks, threads, cost.seconds, cost.memory, words)


def needs(step: str, case: dict[str, Any], jet: JetPlan | None, machine: Machine) -> Needs:
    """`threads`, `mem_mb` and `runtime` in minutes; a jet also has `tasks`, `mpi`, `retries`."""
    if step == "jet":
        return _jet_needs(jet or JetPlan(1, 1, 0, 0, ""), machine)
    cells = case["mesh"]["axial"] * case["mesh"]["radial"] if "nozzle" in case else 0
    minutes = cells / 4e5
    if step in ("solve", "member"):  # iterations grow with the mesh, and with subsonic flow
        minutes += (cells / 4e5) ** 1.5 * (5 if case["solver"]["outlet"] == "ambient" else 1)
    per_cell = _MB_A_CELL.get("solve" if step == "member" else step, 0)
    return {
        "threads": min(1 + cells // 100_000, 8) if step == "solve" else 1,
        "mem_mb": _START_MB + math.ceil(per_cell * cells),
        "runtime": _START_MINUTES + (math.ceil(_MARGIN * minutes) if per_cell else 0),
    }


def _jet_needs(jet: JetPlan, machine: Machine) -> Needs:
    minutes = _START_MINUTES + math.ceil(_MARGIN * jet.seconds / 60)
    launcher = "srun --mpi=pmi2" if machine.slurm else "mpiexec"
    return {
        # One machine's scheduler counts every core, and SLURM those of a rank.
        "threads": jet.threads if machine.slurm else jet.threads * jet.ranks,
        "mem_mb_per_cpu": math.ceil((_START_MB + 1.2 * jet.memory / 1e6) / jet.threads),
        "runtime": min(minutes, LONGEST_JOB),
        "tasks": jet.ranks,
        "mpi": launcher if jet.ranks > 1 else "",
        "retries": 3 + minutes // LONGEST_JOB if machine.slurm else 0,
    }

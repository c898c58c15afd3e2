"""What a jet will take, and so what its job asks for."""

import math
import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

from gasdynamics import InputError
from workflows.analyses.costs import MARGIN, START_MB, START_MINUTES, Estimate, Machine, Needs
from workflows.system.progress import spoken

if TYPE_CHECKING:
    from les import Jet

LONGEST_JOB = 240  # minutes; a longer jet goes on from its checkpoint in the next job
_BYTES_A_POINT = 220  # on disk: the checkpoint, the fields and the result
_POINTS_A_RANK, _PLANES_A_RANK = 250_000, 10


def plan_jet(jet: "Jet", machine: Machine) -> Estimate:
    """On one machine, a grid that cannot fit is refused here."""
    from les.cost import estimate, require_memory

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
    return Estimate(ranks, threads, cost.seconds, cost.memory, words, _BYTES_A_POINT * cost.points)


def jet_needs(jet: Estimate, machine: Machine) -> Needs:
    minutes = START_MINUTES + math.ceil(MARGIN * jet.seconds / 60)
    launcher = "srun --mpi=pmi2" if machine.slurm else "mpiexec"
    return Needs(
        # One machine's scheduler counts every core, and SLURM those of a rank.
        jet.threads if machine.slurm else jet.threads * jet.ranks,
        {
            "mem_mb_per_cpu": math.ceil((START_MB + 1.2 * jet.memory / 1e6) / jet.threads),
            "runtime": min(minutes, LONGEST_JOB),
            "tasks": jet.ranks,
            "mpi": launcher if jet.ranks > 1 else "",
        },
        retries=3 + minutes // LONGEST_JOB if machine.slurm else 0,
    )

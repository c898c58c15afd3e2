"""The time and disk space that a sweep will take, told before it starts."""

import json
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from gasdynamics import InputError
from workflows.analyses.analysis import Step
from workflows.analyses.costs import Estimate, Machine
from workflows.case import Case
from workflows.system.progress import spoken

_SMALL_FILES = 100e3  # a member's logs, settings and locks take a block of the disk each
_START_SECONDS, _JOB_SECONDS = 4.0, 0.2
_SPARE = 1.1  # the sizes are estimates, and each file is written beside the one that it replaces

Pending = Mapping[str, tuple[Case, list[Step]]]  # the steps to do, by folder


@dataclass(frozen=True)
class Forecast:
    """`seconds` are of one core. `peak` bytes include what is removed as each member ends."""

    seconds: float
    disk: float
    peak: float

    @classmethod
    def of(
        cls, pending: Pending, estimates: Mapping[tuple[str, str], Estimate], machine: Machine
    ) -> Self:
        seconds, disk, passing, shared = 0.0, 0.0, 0.0, set[str]()
        for place, (case, steps) in pending.items():
            takes = {step: step.takes(case, estimates.get((place, step.name))) for step in steps}
            whole = sum(taken.disk for taken in takes.values())
            kept = sum(taken.kept for taken in takes.values()) if case.summary_only else whole
            disk, passing = disk + kept + _SMALL_FILES, max(passing, whole - kept)
            seconds += _JOB_SECONDS
            for step, taken in takes.items():
                same = _identity(step, case) if step.shareable and not case.summary_only else ""
                seconds += 0.0 if same in shared else taken.seconds
                shared |= {same} - {""}
        at_once = len(pending) if machine.slurm else min(len(pending), machine.cores)
        return cls(seconds, disk, disk + at_once * passing)

    def words(self, machine: Machine) -> str:
        space = f"{_size(self.disk)} of disk"
        if machine.slurm:
            return f"about {spoken(self.seconds)} of processor time, and {space}"
        seconds = _START_SECONDS + self.seconds / machine.cores
        return f"about {spoken(seconds)} on {machine.cores} core(s), and {space}"


def require_space(needed: float, directory: Path, outdated: list[Path], *, brief: bool) -> None:
    """The `outdated` files will make room."""
    existing = next(place for place in (directory, *directory.parents) if place.exists())
    free = shutil.disk_usage(existing).free
    if _SPARE * needed > free:
        free += sum(path.stat().st_size for path in outdated if path.exists())
    if _SPARE * needed > free:
        advice = "" if brief else "add keep: summary, "
        raise InputError(
            "sweep",
            f"needs about {_size(_SPARE * needed)}, and the disk of {directory} has {_size(free)} "
            f"free: {advice}sweep fewer values, or choose another --output",
        )


def _identity(step: Step, case: Case) -> str:
    return json.dumps([step.name, *(one.settings(case) for one in (*step.ancestors(case), step))])


def _size(count: float) -> str:
    unit, size = ("TB", 1e12) if count > 1e12 else ("GB", 1e9) if count > 1e9 else ("MB", 1e6)
    return f"{float(f'{count / size:.2g}'):g} {unit}"

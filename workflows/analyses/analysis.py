"""What an analysis declares. The rest of the program loops over these, and names none."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from postprocess.parts import Part
from workflows.analyses.costs import Estimate, Machine, Needs, Takes, light_job
from workflows.case import Case
from workflows.case.section import Section
from workflows.system.folder import Folder

log = logging.getLogger("throatline")


@dataclass(frozen=True)
class Job:
    """A step's work on one case. `progress` takes a few words and the share that is done.

    `resources` are what the scheduler granted, of those that the step asked for. A member of
    a sweep has that `sweep`, and is `summary_only` if its fields are removed as it ends.
    """

    case: Case
    folder: Folder
    threads: int = 1
    progress: Callable[[str, float], None] = lambda words, share: None
    resources: Mapping[str, Any] = field(default_factory=dict)
    on_slurm: bool = False
    sweep: Folder | None = None
    summary_only: bool = False


class Step:
    """One rule of the workflow. File names are within the case's results folder."""

    name: ClassVar[str]
    reads: ClassVar[Sequence[str]]  # the sections, or dotted keys, whose change outdates it
    writes: ClassVar[Sequence[str]]  # for every case; later steps wait for the first
    local: ClassVar[bool] = True  # it takes less time than a cluster's queue would
    group: ClassVar[str | None] = None  # steps of one group are one job on a cluster
    resources: ClassVar[Sequence[str]] = ("mem_mb", "runtime")
    long: ClassVar[bool] = False  # it needs a job of its own, even in a sweep
    shareable: ClassVar[bool] = True  # a sweep's members with the same settings do it once
    in_summary: ClassVar[bool] = True
    with_design: ClassVar[bool] = False  # `throatline design` does it too

    def run(self, job: Job) -> None:
        raise NotImplementedError

    def after(self, case: Case) -> Sequence["Step"]:
        """The steps whose outputs it reads."""
        return ()

    def rehearse(self, case: Case, machine: Machine) -> Estimate | None:
        """Refuse input that shows as bad only in use, before any result is touched."""
        return None

    def needs(self, case: Case, machine: Machine, estimate: Estimate | None) -> Needs:
        return light_job()

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        return Takes(0.1, 30e3)

    def outputs(self, case: Case) -> list[str]:
        """With those that depend on the case."""
        return list(self.writes)

    def written(self, folder: Folder) -> list[Path]:
        """What it may have left there, whatever the case was."""
        return [folder.path / name for name in self.writes]

    def bulk(self, folder: Folder) -> list[Path]:
        """What `keep: summary` removes."""
        return self.written(folder)

    def settings(self, case: Case) -> dict[str, Any]:
        """The part of the case that it reads."""
        return case.excerpt(self.reads)

    def ancestors(self, case: Case) -> list["Step"]:
        """All the steps that must come before it, earliest first."""
        earlier = (step for last in self.after(case) for step in [*last.ancestors(case), last])
        return list(dict.fromkeys(earlier))


class Analysis:
    """It is part of every case that has the first of its sections."""

    sections: ClassVar[Sequence[type[Section]]]
    steps: ClassVar[Sequence[Step]]
    part: ClassVar[type[Part]]
    reusable: ClassVar[Sequence[str]] = ()  # its outputs that a case could also name as an input

    def load(self, case: Case, folder: Folder) -> Part:
        """What its steps have written."""
        raise NotImplementedError

    def to_summarise(self, case: Case, folder: Folder) -> Part:
        """With anything that only the summary needs."""
        return self.load(case, folder)

    def designed(self, case: Case) -> Part | None:
        """Its part in `throatline design`, if it has one, made with nothing written."""
        return None

    def is_in(self, case: Case) -> bool:
        return case.find(self.sections[0]) is not None

    def admit(self, case: Case) -> None:
        """First, for every case: refuse sections that do not go together, or add an implied one."""

    def needs_chamber(self, case: Case) -> bool:
        return True

    def resolve(self, case: Case, folder: Path) -> None:
        """Fill in its defaults and read its files, which are in `folder`."""

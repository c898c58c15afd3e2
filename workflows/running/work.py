"""All that one command has to do, once its input has been checked."""

from dataclasses import dataclass, field
from typing import Any

from workflows.analyses.costs import JetPlan


@dataclass(frozen=True)
class Member:
    """`values` are the swept ones. One that was refused has the reason and no case."""

    name: str
    values: dict[str, Any]
    case: dict[str, Any] | None = None
    refusal: str = ""


@dataclass(frozen=True)
class Work:
    """All by folder within the results directory. `names` are the single `cases` and the `sweeps`.

    `jets` are those, of either, that are still to be run.
    """

    names: list[str] = field(default_factory=list)
    cases: dict[str, dict[str, Any]] = field(default_factory=dict)
    sweeps: dict[str, list[Member]] = field(default_factory=dict)
    jets: dict[str, JetPlan] = field(default_factory=dict)


def member_folder(sweep: str, member: Member) -> str:
    return f"{sweep}/members/{member.name}"

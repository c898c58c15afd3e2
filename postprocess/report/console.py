"""The lines that a command prints of a result."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from postprocess.parts import Part, Summary

_MOST_TOLD = 10


def verdict_lines(
    name: str, checks: list[dict[str, Any]], where: object, skipped: int = 0
) -> list[str]:
    failed = [check for check in checks if not check["passed"]]
    unmade = f", with {skipped} not made" if skipped else ""
    lines = [f"{name}: {_verdict(failed)} {len(checks)} checks{unmade}. See {where}"]
    for check in failed:
        keys = ("value", "reference", "tolerance")
        figures = (f"{key} {'none' if check[key] is None else f'{check[key]:.6g}'}" for key in keys)
        lines.append(f"  FAIL {check['name']}: {', '.join(figures)}. {check['advice']}")
    return lines


def result_lines(
    name: str, summary: Summary, where: object, parts: Sequence[type[Part]]
) -> list[str]:
    """Of a case or a sweep."""
    if "members" in summary:
        return _sweep_lines(name, summary["members"], where)
    skipped = summary.get("skipped", [])
    reasons = groupby(skipped, key=lambda comparison: comparison["reason"])
    details = [
        *(f"WARNING: {warning}" for warning in summary["warnings"]),
        *headlines(summary, parts),
        *(f"Not made, because {why}: {_names([c['name'] for c in some])}" for why, some in reasons),
        *(f"Note: {note}" for note in summary["notes"]),
    ]
    return verdict_lines(name, summary["checks"], where, len(skipped)) + [f"  {d}" for d in details]


def headlines(summary: Summary, parts: Sequence[type[Part]]) -> list[str]:
    return [part.told(summary) for part in parts if part.key in summary]


def _verdict(failed: list[Any]) -> str:
    return f"FAILED {len(failed)} of" if failed else "passed all"


def _names(names: list[str]) -> str:
    """With the methods, which come before the colon, named once."""
    groups = groupby((name.partition(": ") for name in names), key=lambda parts: parts[0])
    return "; ".join(
        f"{methods} ({'; '.join(what.split(',')[0] for _, _, what in group)})".removesuffix(" ()")
        for methods, group in groups
    )


def _sweep_lines(name: str, members: list[dict[str, Any]], where: object) -> list[str]:
    failed = [member for member in members if member["status"] != "passed"]
    lines = [f"{name}: {_verdict(failed)} {len(members)} members. See {where}"]
    lines += [f"  {m['status'].upper()} {m['member']}: {m['reason']}" for m in failed[:_MOST_TOLD]]
    if len(failed) > _MOST_TOLD:
        lines.append(f"  and {len(failed) - _MOST_TOLD} more, in sweep.csv")
    return lines

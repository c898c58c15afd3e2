"""summary.json: every figure that a script may want, with its unit in its key."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics.storage import FORMAT_VERSION, write_text
from postprocess.checks import Skipped, as_lists
from postprocess.parts import Findings, Results, Summary
from postprocess.published import PUBLICATIONS


def summarise(results: Results, provenance: Mapping[str, Any]) -> Summary:
    results = as_published(results)
    found = [part.findings(results) for part in results.parts] + _against_publication(results)
    outcomes = as_lists([outcome for findings in found for outcome in findings.checks])
    summary = {
        "format_version": FORMAT_VERSION,
        **{key: entry for findings in found for key, entry in findings.summary.items()},
        "warnings": [warning for findings in found for warning in findings.warnings],
        "notes": [note for findings in found for note in findings.notes],
        **outcomes,
        "passed": all(check["passed"] for check in outcomes["checks"]),
        "provenance": provenance,
    }
    return _plain(summary)


def as_published(results: Results) -> Results:
    """With its publication's tolerances and wall, if the case is as that publication has it."""
    publication = PUBLICATIONS.get(results.published or "")
    if not publication or publication.mismatches(results):
        return results
    return replace(results, tolerances=publication.tolerances, wall_table=publication.wall_table)


def _against_publication(results: Results) -> list[Findings]:
    if not (name := results.published):
        return []
    publication = PUBLICATIONS[name]
    against = "Against the published results"
    if changed := publication.mismatches(results):
        keys = ", ".join(changed)
        note = (
            f"The case names {name} but differs from it in {keys}, so it is not compared with the "
            "published results."
        )
        return [Findings({}, [Skipped(against, "the case is not as published")], notes=[note])]
    if publication.needs and not results.find(publication.needs):
        return [
            Findings({}, [Skipped(against, f"the {publication.needs.key} step has not been run")])
        ]
    checks = publication.checks(results)
    entry = {
        "name": name,
        "citation": publication.citation,
        "remarks": publication.remarks,
        "checks": [check.name for check in checks],
        "shown": [row._asdict() for row in publication.shown(results)],
    }
    return [Findings({"published": entry}, [*checks])]


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    """Strict JSON: a value that is not a finite number becomes null."""
    write_text(path, json.dumps(_plain(data), indent=1, allow_nan=False) + "\n")


def _plain(value: Any) -> Any:
    if type(value) is float:  # most are, and the tests below are slow
        return value if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(member) for member in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

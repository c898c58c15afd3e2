"""summary.json: every figure that a script may want, with its unit in its key."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics import Gas
from gasdynamics.storage import FORMAT_VERSION, write_text
from postprocess.altitude import altitude_summary, operation_warnings
from postprocess.checks import Check, Tolerances
from postprocess.duct_results import duct_checks, duct_summary
from postprocess.gas_range import range_checks, range_notes
from postprocess.jet_results import jet_checks, jet_notes, jet_summary, jet_warnings
from postprocess.measurements import compare_measurements
from postprocess.nozzle_summary import Summary, nozzle_summary, shock_notes
from postprocess.publication import Publication
from postprocess.publications import PUBLICATIONS
from postprocess.results import Results
from postprocess.thruster_results import (
    thruster_checks,
    thruster_notes,
    thruster_summary,
    thruster_warnings,
)
from postprocess.verification import coverage_notes, verify

_DEFAULT_MESH = (320, 80)
_IRREGULAR = (
    "NO THROAT MODEL SUITS THIS WALL: its convergent ends in a corner, a flat or a very tight arc. "
    "The design's figures assume a straight sonic line, and can be several per cent too high. Take "
    "mass flow and thrust from the CFD, which solves the whole wall."
)


def summarise(results: Results, gas: Gas, provenance: Mapping[str, Any]) -> Summary:
    case, design, finest = results.case, results.design, results.finest
    summary: Summary = {"format_version": FORMAT_VERSION}
    checks: list[Check] = []
    publication, notes = _publication(results)
    warnings = []
    if design:
        summary |= nozzle_summary(results)
        checks += verify(
            design, results.solutions, _tolerances(results, publication), results.lossless
        )
        warnings += operation_warnings(design.operation, design.ambient_pressure)
        warnings += [_IRREGULAR] if design.irregular_throat else []
        notes += [*design.notes, *shock_notes(design), *range_notes(design)]
    if design and finest:
        summary["altitude"] = altitude_summary(design)
        notes += coverage_notes(design, finest) if finest.flows_full else []
        if case["tolerances"]:
            notes.append(f"The case sets its own tolerances for {', '.join(case['tolerances'])}.")
    if design and "measurements" in case:
        computed = finest.wall if finest else design.flow.wall
        summary["measurements"], more_checks, more_notes = compare_measurements(
            case["measurements"], design.wall, computed, design.chamber.pressure
        )
        checks, notes = checks + more_checks, notes + more_notes
    if flow := results.quasi_1d:
        summary["quasi_1d"] = duct_summary(flow)
        checks += duct_checks(flow) + range_checks("Quasi-1D", gas, flow.temperature)
    if mission := results.mission:
        summary["thruster"] = thruster_summary(mission)
        checks += thruster_checks(mission)
        if not case["thruster"]["real_gas"]:
            checks += range_checks(
                "Thruster", gas, [mission.burn.coldest, mission.burn.temperature[0]]
            )
        warnings += thruster_warnings(mission)
        notes += thruster_notes(mission, case["thruster"])
    if jet := results.jet:
        summary["jet"] = jet_summary(jet)
        checks += jet_checks(jet, results)
        warnings += jet_warnings(jet, summary["jet"])
        notes += jet_notes(jet, gas)
    if publication and (results.jet or not publication.slow):
        against = publication.checks(results)
        checks += against
        summary["published"] = {
            "name": case["published"],
            "citation": publication.citation,
            "remarks": publication.remarks,
            "checks": [check.name for check in against],
            "shown": [row._asdict() for row in publication.shown(results)],
        }
    return summary | {
        "warnings": warnings,
        "notes": notes,
        "checks": [check.as_dict() for check in checks],
        "passed": all(check.passed for check in checks),
        "provenance": dict(provenance),
    }


def _publication(results: Results) -> tuple[Publication | None, list[str]]:
    """The case's publication if it still applies, and otherwise a note."""
    name = results.case.get("published")
    if name is None:
        return None, []
    if changed := PUBLICATIONS[name].mismatches(results):
        return None, [
            f"The case names {name} but differs from it in {', '.join(changed)}, so it is not "
            "compared with the published results."
        ]
    return PUBLICATIONS[name], []


def _tolerances(results: Results, publication: Publication | None) -> Tolerances:
    finest, limits = results.finest, dict(results.case["tolerances"])
    if publication and finest and all(np.greater_equal(finest.block.shape, _DEFAULT_MESH)):
        limits = {**publication.tolerances, **limits}
    return Tolerances(**limits)


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    """Strict JSON: a value that is not a finite number becomes null."""
    write_text(path, json.dumps(_plain(data), indent=1, allow_nan=False) + "\n")


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(member) for member in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

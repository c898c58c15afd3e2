"""summary.json: every figure that a script may want, with its unit in its key."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from gasdynamics import Gas
from gasdynamics.storage import FORMAT_VERSION, write_text
from postprocess.sections.nozzle.altitude import altitude_summary, operation_warnings
from postprocess.checks import Check, Skipped, Tolerances
from postprocess.sections.nozzle.design_limits import rough_warnings, shock_notes, sonic_line_notes
from postprocess.sections.quasi_1d import duct_checks, duct_summary
from postprocess.gas_range import range_checks, range_notes
from postprocess.sections.jet.summary import jet_checks, jet_notes, jet_summary, jet_warnings
from postprocess.sections.nozzle.measurements import compare_measurements
from postprocess.sections.nozzle.summary import Summary, nozzle_summary
from postprocess.publication import Publication
from postprocess.published import PUBLICATIONS
from postprocess.parts import Results
from postprocess.sections.thruster import (
    thruster_checks,
    thruster_notes,
    thruster_summary,
    thruster_warnings,
)
from postprocess.sections.nozzle.verification import assess

_DEFAULT_MESH = (320, 80)


def summarise(results: Results, gas: Gas, provenance: Mapping[str, Any]) -> Summary:
    case, design, finest = results.case, results.design, results.finest
    summary: Summary = {"format_version": FORMAT_VERSION}
    publication, unpublished = _publication(results)
    checks: list[Check] = []
    skipped = unpublished[:]
    notes = [f"The case is not compared with its publication: {s.reason}." for s in unpublished]
    warnings = []
    if design:
        summary |= nozzle_summary(results)
        limits = _tolerances(results, publication)
        outcomes = assess(design, results.solutions, limits, results.lossless)
        checks += [outcome for outcome in outcomes if isinstance(outcome, Check)]
        skipped += [outcome for outcome in outcomes if isinstance(outcome, Skipped)]
        warnings += operation_warnings(design.operation, design.ambient_pressure)
        warnings += rough_warnings(design)
        notes += [
            *design.notes,
            *sonic_line_notes(design),
            *shock_notes(design),
            *range_notes(design),
        ]
        if reading := case["nozzle"].get("reading"):
            notes.append(f"In reading the wall's file: {reading}.")
    if design and finest:
        summary["altitude"] = altitude_summary(design)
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
        "skipped": [asdict(comparison) for comparison in skipped],
        "passed": all(check.passed for check in checks),
        "provenance": dict(provenance),
    }


def _publication(results: Results) -> tuple[Publication | None, list[Skipped]]:
    """The case's publication if it still applies, and otherwise why not."""
    name = results.case.get("published")
    if name is None:
        return None, []
    if changed := PUBLICATIONS[name].mismatches(results):
        reason = f"it names {name} but differs from it in {', '.join(changed)}"
        return None, [Skipped("Against the published results", reason)]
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

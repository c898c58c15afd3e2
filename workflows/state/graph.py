"""A case's steps: those of its analyses, and then its summary and its report."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from postprocess.parts import Inputs, Part, Results, Summary
from postprocess.report.summary import summarise, write_json
from postprocess.sections.propellants import PropellantsPart
from postprocess.sections.propellants.caution import GasCaution
from workflows.analyses import ANALYSES
from workflows.analyses.analysis import Analysis, Job, Step, log
from workflows.analyses.costs import Estimate, Takes
from workflows.case import Case
from workflows.intake.case_file import typed_case
from workflows.system.folder import Folder
from workflows.system.provenance import provenance


class CompareStep(Step):
    name, writes, shareable = "compare", ("summary.json",), False

    def after(self, case: Case) -> Sequence[Step]:
        return [step for step in _analysis_steps(case) if step.in_summary]

    def settings(self, case: Case) -> dict[str, Any]:
        return case.as_data()

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        return Takes(0.1, 100e3, 100e3)

    def bulk(self, folder: Folder) -> list[Path]:
        return []

    def run(self, job: Job) -> None:
        parts = [analysis.to_summarise(job.case, job.folder) for analysis in analyses_in(job.case)]
        summary = summary_of(job.case, parts)
        write_json(job.folder.summary, summary)
        for check in summary["checks"]:
            log.info("%s: %s", "pass" if check["passed"] else "FAIL", check["name"])


class ReportStep(Step):
    """It has no settings: it is removed with any other result."""

    name, writes, shareable = "report", ("report.html",), False

    def after(self, case: Case) -> Sequence[Step]:
        return steps_of(case)

    def takes(self, case: Case, estimate: Estimate | None) -> Takes:
        return Takes(0.03, 500e3)

    def run(self, job: Job) -> None:
        from postprocess.report.page import write_report

        case, folder = job.case, job.folder
        parts = [analysis.load(case, folder) for analysis in analyses_in(case)]
        results, summary = results_of(case, parts), folder.read_summary()
        write_report(folder.report, folder.path.name, summary, results, member=bool(job.sweep))
        log.info("%s: %.1f MB", folder.report.name, folder.report.stat().st_size / 1e6)


COMPARE, REPORT = CompareStep(), ReportStep()
STEPS = {
    step.name: step
    for step in (*(step for analysis in ANALYSES for step in analysis.steps), COMPARE, REPORT)
}


def analyses_in(case: Case) -> list[Analysis]:
    return [analysis for analysis in ANALYSES if analysis.is_in(case)]


def steps_of(case: Case) -> list[Step]:
    """Those with settings, in order."""
    return [*_analysis_steps(case), COMPARE]


def _analysis_steps(case: Case) -> list[Step]:
    return [step for analysis in analyses_in(case) for step in analysis.steps]


def stored_case(folder: Folder) -> Case:
    return _read_case(folder.settings_file(COMPARE.name).read_bytes())


@lru_cache(1)
def _read_case(settings: bytes) -> Case:
    return typed_case(json.loads(settings)["case"])


def results_of(case: Case, parts: Sequence[Part]) -> Results:
    inputs: Inputs = dict(_by_dotted_key(case.as_data())) if case.published else {}
    if products := case.products():
        parts = [*parts, PropellantsPart(products)]
    if case.gas.note:
        parts = [*parts, GasCaution(case.gas.note)]
    return Results(case.built_gas(), parts, inputs, case.published)


def summary_of(case: Case, parts: Sequence[Part]) -> Summary:
    return summarise(results_of(case, parts), provenance(case.as_data()))


def _by_dotted_key(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, float | str]]:
    for key, value in data.items():
        if isinstance(value, Mapping):
            yield from _by_dotted_key(value, f"{prefix}{key}.")
        elif isinstance(value, list) and all(isinstance(member, float) for member in value):
            yield f"{prefix}{key}, summed", math.fsum(value)
        else:
            yield prefix + key, value if isinstance(value, float) else str(value)

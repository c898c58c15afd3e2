"""Which steps a case has, and what each depends on."""

import json
from typing import Any

from gasdynamics.storage import FORMAT_VERSION
from workflows.system.provenance import program_version

_SECTIONS = {
    "design": ("gas", "chamber", "ambient", "nozzle"),
    "mesh": ("mesh", "solver.outlet"),
    "solve": ("mesh", "solver"),
    "export": ("exports", "mesh", "solver.outlet", "title"),
    "quasi_1d": ("gas", "chamber", "ambient", "quasi_1d"),
    "thruster": ("thruster",),
    "jet": ("gas", "ambient", "jet"),
    "compare": None,  # the whole case
}
STEPS = tuple(_SECTIONS)
_NEEDED_BY = {"quasi_1d": "quasi_1d", "thruster": "thruster", "jet": "jet", "compare": "gas"}
_BEFORE_A_JET = {"exit": ["design", "mesh", "solve"], "nozzle": ["design"]}


def steps_of(case: dict[str, Any]) -> list[str]:
    """The steps that a case needs, in order."""
    return [step for step in STEPS if _NEEDED_BY.get(step, "nozzle") in case]


def ancestors(step: str, case: dict[str, Any]) -> list[str]:
    """All the steps that must come before this one."""
    if step == "compare":
        return steps_of(case)[:-1]
    if step == "jet":
        return _BEFORE_A_JET.get(case["jet"]["inflow"], [])
    if step == "design" or "nozzle" not in case:
        return []
    return ["design", "mesh"] if step == "solve" else ["design"]


def settings_text(step: str, case: dict[str, Any]) -> str:
    """The sections that a step reads, and the program's version."""
    wanted = list(_SECTIONS[step] or case)
    if step == "jet":  # its checkpoint outlives the steps before it, and is matched against these
        wanted += [name for earlier in ancestors(step, case) for name in _SECTIONS[earlier] or ()]
    sections = {}
    for name, _, key in (section.partition(".") for section in wanted):
        if name in case:
            sections[name] = {key: case[name][key]} if key else case[name]
    if step == "jet":
        sections["jet"] = {k: v for k, v in case["jet"].items() if k != "checkpoint_interval"}
    return json.dumps(
        {"format_version": FORMAT_VERSION, "program": program_version(), "case": sections}, indent=1
    )

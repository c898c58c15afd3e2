"""What a command prints of a result."""

from itertools import groupby
from pathlib import Path
from typing import Any

_MOST_TOLD = 10
_HEADLINES = {
    "quasi_1d": "quasi-1D: {regime}, {mass_flow_kg_s:.5g} kg/s, exit Mach {exit_mach:.4g}",
    "thruster": "thruster: total impulse {total_impulse_N_s:.5g} N s in {burn_time_s:.4g} s",
    "jet": "jet: {steps} steps in {solve_seconds:.0f} s, {flow_throughs_averaged:.3g} flow-through "
    "times averaged",
}


def tell_verdict(name: str, checks: list[dict[str, Any]], where: Path, skipped: int = 0) -> bool:
    failed = [check for check in checks if not check["passed"]]
    verdict = f"FAILED {len(failed)} of" if failed else "passed all"
    unmade = f", with {skipped} not made" if skipped else ""
    print(f"{name}: {verdict} {len(checks)} checks{unmade}. See {where}")
    for check in failed:
        keys = ("value", "reference", "tolerance")
        figures = (f"{key} {'none' if check[key] is None else f'{check[key]:.6g}'}" for key in keys)
        print(f"  FAIL {check['name']}: {', '.join(figures)}. {check['advice']}")
    return not failed


def tell(name: str, summary: dict[str, Any], where: Path) -> None:
    skipped = summary.get("skipped", [])
    tell_verdict(name, summary["checks"], where, len(skipped))
    for reason, group in groupby(skipped, key=lambda comparison: comparison["reason"]):
        print(f"  Not made, because {reason}: {_names([c['name'] for c in group])}")
    for warning in summary["warnings"]:
        print(f"  WARNING: {warning}")
    if "design" in summary:
        print(f"  {_nozzle_headline(summary)}")
    for section, text in _HEADLINES.items():
        if section in summary:
            print(f"  {text.format(**summary[section])}")
    for note in summary["notes"]:
        print(f"  Note: {note}")


def _names(names: list[str]) -> str:
    """With the methods, which come before the colon, named once."""
    groups = groupby((name.partition(": ") for name in names), key=lambda parts: parts[0])
    return "; ".join(
        f"{methods} ({'; '.join(what.split(',')[0] for _, _, what in group)})".removesuffix(" ()")
        for methods, group in groups
    )


def _nozzle_headline(summary: dict[str, Any]) -> str:
    design = summary["design"]
    lead = summary.get("headline", design)

    def error(key: str) -> str:
        return f" +/- {100 * lead[key]:.2g} %" if lead.get(key) is not None else ""

    source = "by CFD: " if lead.get("source") == "cfd" else "roughly: " if lead.get("rough") else ""
    return (
        f"area ratio {design['area_ratio']:.5g}, length {design['length_m']:.5g} m, {source}"
        f"mass flow {lead['mass_flow_kg_s']:.5g} kg/s{error('mass_flow_grid_error')}, "
        f"thrust {lead['thrust_N']:.6g} N{error('thrust_grid_error')}, "
        f"specific impulse {lead['specific_impulse_s']:.5g} s"
    )


def tell_of_sweep(name: str, summary: dict[str, Any], where: Path) -> None:
    members = summary["members"]
    failed = [member for member in members if member["status"] != "passed"]
    verdict = f"FAILED {len(failed)} of" if failed else "passed all"
    print(f"{name}: {verdict} {len(members)} members. See {where}")
    for member in failed[:_MOST_TOLD]:
        print(f"  {member['status'].upper()} {member['member']}: {member['reason']}")
    if len(failed) > _MOST_TOLD:
        print(f"  and {len(failed) - _MOST_TOLD} more, in sweep.csv")

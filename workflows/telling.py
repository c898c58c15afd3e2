"""What a command prints of a result."""

from pathlib import Path
from typing import Any

_MOST_TOLD = 10
_HEADLINES = {
    "design": "area ratio {area_ratio:.5g}, length {length_m:.5g} m, "
    "mass flow {mass_flow_kg_s:.5g} kg/s, thrust {thrust_N:.6g} N, "
    "specific impulse {specific_impulse_s:.5g} s",
    "quasi_1d": "quasi-1D: {regime}, {mass_flow_kg_s:.5g} kg/s, exit Mach {exit_mach:.4g}",
    "thruster": "thruster: total impulse {total_impulse_N_s:.5g} N s in {burn_time_s:.4g} s",
    "jet": "jet: {steps} steps in {solve_seconds:.0f} s, {flow_throughs_averaged:.3g} flow-through "
    "times averaged",
}


def tell_verdict(name: str, checks: list[dict[str, Any]], where: Path) -> bool:
    failed = [check for check in checks if not check["passed"]]
    verdict = f"FAILED {len(failed)} of" if failed else "passed all"
    print(f"{name}: {verdict} {len(checks)} checks. See {where}")
    for check in failed:
        keys = ("value", "reference", "tolerance")
        figures = (f"{key} {'none' if check[key] is None else f'{check[key]:.6g}'}" for key in keys)
        print(f"  FAIL {check['name']}: {', '.join(figures)}. {check['advice']}")
    return not failed


def tell(name: str, summary: dict[str, Any], where: Path) -> None:
    tell_verdict(name, summary["checks"], where)
    for warning in summary["warnings"]:
        print(f"  WARNING: {warning}")
    for section, text in _HEADLINES.items():
        if section in summary:
            print(f"  {text.format(**summary[section])}")
    for note in summary["notes"]:
        print(f"  Note: {note}")


def tell_of_sweep(name: str, summary: dict[str, Any], where: Path) -> None:
    members = summary["members"]
    failed = [member for member in members if member["status"] != "passed"]
    verdict = f"FAILED {len(failed)} of" if failed else "passed all"
    print(f"{name}: {verdict} {len(members)} members. See {where}")
    for member in failed[:_MOST_TOLD]:
        print(f"  {member['status'].upper()} {member['member']}: {member['reason']}")
    if len(failed) > _MOST_TOLD:
        print(f"  and {len(failed) - _MOST_TOLD} more, in sweep.csv")

"""How Snakemake learns what in a results folder is out of date.

Each step has a settings file that holds just the sections it depends on, and the program's version.
A file is rewritten only when its content changes, so modification times tell Snakemake exactly
which steps to redo, with no state kept outside the folder.
"""

import hashlib
import json
from collections.abc import Collection
from pathlib import Path

from gasdynamics.storage import FORMAT_VERSION, write_text
from workflows.analyses.analysis import Step
from workflows.case import Case
from workflows.state.graph import STEPS, steps_of
from workflows.sweeps.results import SWEEP
from workflows.system.folder import Folder, require_removable, stored_bytes
from workflows.system.provenance import program_version


def settings_text(step: Step, case: Case) -> str:
    head = {"format_version": FORMAT_VERSION, "program": program_version()}
    return json.dumps({**head, "case": step.settings(case)}, indent=1)


def has_settings(folder: Folder, step: Step, case: Case) -> bool:
    return stored_bytes(folder.settings_file(step.name)) == settings_text(step, case).encode()


def has_done(folder: Folder, step: Step, case: Case) -> bool:
    return all((folder.path / name).exists() for name in step.outputs(case))


def fingerprint(folder: Folder, step: Step, case: Case) -> str:
    """Of the stored settings that a step's outputs follow from."""
    paths = (folder.settings_file(one.name) for one in [*step.ancestors(case), step])
    return hashlib.sha256(b"".join(map(stored_bytes, paths))).hexdigest()[:24]


def changed_steps(folder: Folder, case: Case) -> list[Step]:
    """Steps whose settings differ from the stored ones, or that have lost an output.

    Snakemake would not remake a lost file while the report is there, nor know of the outputs whose
    number varies.
    """
    return [
        step
        for step in steps_of(case)
        if not (has_settings(folder, step, case) and has_done(folder, step, case))
    ]


def to_redo(case: Case, changed: Collection[Step]) -> list[Step]:
    """Those steps and all that follow from them."""
    return [step for step in steps_of(case) if {step, *step.ancestors(case)} & set(changed)]


def outdated(folder: Folder, case: Case, changed: Collection[Step]) -> list[Path]:
    """The results that no longer speak for this case."""
    return results(folder, but=set(steps_of(case)) - set(to_redo(case, changed))) if changed else []


def update_settings(folder: Folder, case: Case) -> None:
    """Store what changed, after removing what that outdates."""
    changed = changed_steps(folder, case)
    if not changed and folder.report.exists():
        return
    folder.require_idle()
    remove(outdated(folder, case, changed))
    for step in changed:
        write_text(folder.settings_file(step.name), settings_text(step, case))


def prune(folder: Folder, case: Case) -> None:
    """For `keep: summary`."""
    remove([path for step in steps_of(case) for path in step.bulk(folder)])
    write_text(folder.pruned, json.dumps({"format_version": FORMAT_VERSION, "keep": "summary"}))


def is_pruned(folder: Folder, case: Case) -> bool:
    """Whether it has all that `prune` leaves."""
    return folder.pruned.exists() and all(
        path.exists()
        for step in steps_of(case)
        for path in {*step.written(folder)} - {*step.bulk(folder)}
    )


def results(folder: Folder, but: Collection[Step] = ()) -> list[Path]:
    """The verdict first, and what any step but those named may have written."""
    paths = [folder.summary, folder.report, folder.pruned, folder.failure]
    if (marker := folder.settings_file(SWEEP)).exists():
        paths += [folder.sweep_table, marker]
    for name, step in STEPS.items():
        # Only a step with settings has run here, so no file of the user's own is listed.
        if step not in but and folder.settings_file(name).exists():
            paths += step.written(folder)
    return paths


def remove(paths: Collection[Path]) -> None:
    require_removable(paths)
    for path in paths:
        path.unlink(missing_ok=True)

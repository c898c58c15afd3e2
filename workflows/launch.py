"""Running the workflow. This process imports Snakemake while a worker reads the cases."""

import json
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from workflows.workers import workers

Cases = Mapping[str, dict[str, Any]]


def run_workflow(
    arguments: Sequence[str], directory: Path, options: Sequence[str], *, dry_run: bool
) -> tuple[Cases, bool]:
    """Run cases with Snakemake's `options`. Returns them, and False if a step broke."""
    directory = directory.absolute()
    # A second worker would take longer to start than one case gains by it.
    with workers(len(arguments)) as pool, TemporaryDirectory() as scratch:
        loading = pool.start(_load_cases, arguments, directory)
        snakemake = import_module("snakemake.cli")
        from workflows.folder import Folder, locked

        cases = loading()
        with locked([] if dry_run else [Folder(directory / name) for name in cases]):
            config = Path(scratch) / "config.json"
            if not dry_run:
                store_settings(cases, directory)
            plan = workflow_config(cases, directory, Path(scratch) if dry_run else None)
            config.write_text(json.dumps(plan), encoding="utf-8")
            command = [
                *("--snakefile", str(files("workflows") / "Snakefile")),
                *("--configfile", str(config)),
                *("--directory", scratch if dry_run and not directory.exists() else str(directory)),
                *("--rerun-triggers", "mtime", "--rerun-incomplete", "--keep-going", "--nolock"),
                *("--force-use-threads", "--scheduler", "greedy"),
                *(("--dry-run",) if dry_run else ("--quiet", "rules", "host")),
                *options,
            ]
            try:
                snakemake.main(command)
            except SystemExit as end:
                return cases, not end.code
    return cases, True


def store_settings(cases: Cases, directory: Path) -> None:
    """Once, before any job starts: it also removes the results that are out of date."""
    from workflows.folder import Folder

    for name, case in cases.items():
        Folder(directory / name).update_settings(case)


def workflow_config(cases: Cases, directory: Path, dry_run_folder: Path | None) -> dict[str, Any]:
    """Each case's steps, and the settings file of each.

    A dry run stores no settings: it gives Snakemake a new file in `dry_run_folder` in place of
    those that would have changed.
    """
    from workflows.folder import Folder, steps_of

    plans = {}
    for name, case in cases.items():
        paths = {step: Folder(Path(name)).settings_file(step) for step in steps_of(case)}
        if dry_run_folder:
            (dry_run_folder / "changed-settings").touch()
            changed = Folder(directory / name).changed_steps(case)
            paths |= dict.fromkeys(changed, dry_run_folder / "changed-settings")
        plans[name] = {"settings": {step: str(path) for step, path in paths.items()}}
    return {"cases": plans}


def _load_cases(arguments: Sequence[str], directory: Path) -> Cases:
    from workflows.intake import load_cases

    return load_cases(arguments, directory)

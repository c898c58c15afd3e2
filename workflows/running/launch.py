"""Running the workflow. This process imports Snakemake while a worker reads the cases."""

import json
import locale
import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from workflows.running.workers import workers

if TYPE_CHECKING:
    from workflows.analyses.costs import Machine
    from workflows.running.work import Work


def run_workflow(
    arguments: Sequence[str],
    directory: Path,
    options: Sequence[str],
    *,
    dry_run: bool,
    ranks: int | None = None,
) -> tuple[list[str], bool]:
    """Run cases with Snakemake's `options`. Returns their names, and False if a step broke."""
    directory = directory.absolute()
    with workers(1) as pool:
        options, cores, on_slurm = _site(options)
        loading = pool.start(_load_work, arguments, directory, cores, ranks, on_slurm)
        import_module("snakemake.cli")
        from workflows import plan
        from workflows.system.folder import Folder, locked

        work, machine = loading()
        for name, jet in work.jets.items():
            print(f"{name}: {jet.words}", flush=True)
        with locked([] if dry_run else [Folder(directory / name) for name in work.names]):
            cases = plan.pending_cases(work, directory)
            for name, members in work.sweeps.items():
                count = sum(place.startswith(f"{name}/") for place in cases)
                print(f"{name}: {count} of {len(members)} members to run", flush=True)
            # A second worker would take longer to start than one case gains by it.
            pool.allow(min(len(cases), cores) - 1)
            if not dry_run:
                plan.store_settings(work, cases, directory)
            # A cluster's jobs read the configuration too, so it lies beside the results.
            home = None if dry_run else directory / ".snakemake"
            if home:
                home.mkdir(exist_ok=True)
            with (
                TemporaryDirectory("", "throatline-", home, ignore_cleanup_errors=True) as scratch,
                _environment(_for_cluster_jobs(Path(scratch)) if on_slurm else {}),
            ):
                config = plan.config(
                    work, cases, directory, machine, Path(scratch), dry_run=dry_run
                )
                unbroken = not cases or _snakemake(
                    config, directory, Path(scratch), options, dry_run
                )
            for name, members in () if dry_run else work.sweeps.items():
                pool.start(_write_sweep, directory / name, members)()
    return work.names, unbroken


def _site(options: Sequence[str]) -> tuple[Sequence[str], int, bool]:
    """The options with our profile found, the cores here, and whether jobs go to SLURM."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if len(options) == 2 and options[0] == "--cores":  # as usual, and quick to tell
        return options, (usable or 1) if options[1] == "all" else int(options[1]), False
    from workflows.system.slurm import with_bundled_profile

    options = with_bundled_profile(options)
    parsed = import_module("snakemake.cli").parse_args(list(options))[1]
    cores = parsed.cores if isinstance(parsed.cores, int) else usable or 1
    return options, cores, parsed.executor == "slurm" or "--executor=slurm" in options


def _for_cluster_jobs(scratch: Path) -> dict[str, str]:
    """A compute node may lack the home that the login node has."""
    from workflows.system.home import caches_in
    from workflows.system.slurm import keeping_configuration

    return caches_in(scratch / "cache") | keeping_configuration(scratch / "bin")


@contextmanager
def _environment(changes: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)


def _snakemake(
    config: dict[str, Any], directory: Path, scratch: Path, options: Sequence[str], dry_run: bool
) -> bool:
    (scratch / "config.json").write_text(json.dumps(config), encoding="utf-8")
    command = [
        *("--snakefile", str(files("workflows") / "Snakefile")),
        *("--configfile", str(scratch / "config.json")),
        *("--directory", str(scratch if dry_run and not directory.exists() else directory)),
        # An output that exists is whole, even if the run that started its job was killed.
        *("--rerun-triggers", "mtime", "--ignore-incomplete", "--keep-going", "--nolock"),
        *("--force-use-threads", "--scheduler", "greedy"),
        *(("--dry-run",) if dry_run else ("--quiet", "rules", "host")),
        *options,
    ]
    if locale.getpreferredencoding(False).lower() != "utf-8":
        # Snakemake's own log is in the code page. A line that does not fit is still on the console.
        logging.raiseExceptions = False
    try:
        import_module("snakemake.cli").main(command)
    except SystemExit as end:
        return not end.code
    return True


def _load_work(
    arguments: Sequence[str], directory: Path, cores: int, ranks: int | None, on_slurm: bool
) -> tuple["Work", "Machine"]:
    from workflows.running.loading import load_work
    from workflows.running.precompile import compile_solver_aside
    from workflows.analyses.costs import Machine

    if cores > 1 and not on_slurm:
        compile_solver_aside()
    machine = Machine(cores, ranks, on_slurm)
    return load_work(arguments, directory, machine), machine


def _write_sweep(path: Path, members: Sequence[Any]) -> None:
    from workflows.sweeps.results import write_sweep

    write_sweep(path, members)

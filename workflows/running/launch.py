"""Running the workflow.

This process imports Snakemake while a worker reads the cases. It never imports an analysis, so what
passes between the two is plain data.
"""

import io
import json
import locale
import logging
import os
import pickle
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from workflows.running.site import for_cluster_jobs, site_of
from workflows.running.workers import workers

if TYPE_CHECKING:
    from workflows.intake.source import Source

SNAKEFILE = Path(str(files("workflows") / "Snakefile"))
_LAST_LINES = 12


class Outcome(NamedTuple):
    """Of a case or a sweep. `lines` tell it."""

    name: str
    finished: bool
    passed: bool
    lines: list[str]


def run_workflow(
    cases: Sequence["str | Source"],
    directory: Path,
    options: Sequence[str],
    *,
    dry_run: bool = False,
    ranks: int | None = None,
    verbose: bool = False,
) -> tuple[list[Outcome], bool]:
    """Run cases with Snakemake's `options`. Also returns False if one of its jobs broke."""
    shown, directory = directory, directory.absolute()
    with workers(1) as pool, ExitStack() as stack:
        options, cores, on_slurm = site_of(options)
        loading = pool.start(_load, cases, directory, cores, ranks, on_slurm)
        import_module("snakemake.cli").get_argument_parser()  # which imports its plug-ins
        from workflows.running.display import progress_display
        from workflows.system.folder import Folder, locked

        names, work = loading()
        stack.enter_context(locked([] if dry_run else [Folder(directory / n) for n in names]))
        # A cluster's jobs read the configuration too, so it lies beside the results.
        home = None if dry_run else directory / ".snakemake"
        if home:
            home.mkdir(exist_ok=True)
        temporary = TemporaryDirectory("", "throatline-", home, ignore_cleanup_errors=True)
        scratch = Path(stack.enter_context(temporary))
        config = pool.start(_prepare, work, directory, scratch, dry_run)()
        for line in config["announcements"]:
            print(line, flush=True)
        # A second worker would take longer to start than one case gains by it.
        pool.allow(min(len(config["cases"]) - len(config["sweeps"]), cores) - 1)
        stack.enter_context(_environment(for_cluster_jobs(scratch) if on_slurm else {}))
        command, said = _command(config, directory, scratch, options, dry_run), io.StringIO()
        if not config["cases"]:
            unbroken = True
        elif verbose or dry_run:
            unbroken = _snakemake(command)
        else:
            with progress_display(config, directory), redirect_stdout(said), redirect_stderr(said):
                unbroken = _snakemake(command)
        outcomes = [] if dry_run else pool.start(_outcomes, names, directory, shown)()
        if not unbroken and not any(
            Folder(directory / p).failure.exists() for p in config["cases"]
        ):
            print(*said.getvalue().splitlines()[-_LAST_LINES:], sep="\n", file=sys.stderr)
    return outcomes, unbroken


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


def _command(
    config: dict[str, Any], directory: Path, scratch: Path, options: Sequence[str], dry_run: bool
) -> list[str]:
    (scratch / "config.json").write_text(json.dumps({"plan": config}), encoding="utf-8")
    return [
        *("--snakefile", str(SNAKEFILE)),
        *("--configfile", str(scratch / "config.json")),
        *("--directory", str(scratch if dry_run and not directory.exists() else directory)),
        # An output that exists is whole, even if the run that started its job was killed.
        *("--rerun-triggers", "mtime", "--ignore-incomplete", "--keep-going", "--nolock"),
        *("--force-use-threads", "--scheduler", "greedy"),
        *(("--dry-run",) if dry_run else ()),
        *options,
    ]


def _snakemake(command: list[str]) -> bool:
    if locale.getpreferredencoding(False).lower() != "utf-8":
        # Snakemake's own log is in the code page, and loses a line that does not fit.
        logging.raiseExceptions = False
    try:
        import_module("snakemake.cli").main(command)
    except SystemExit as end:
        return not end.code
    return True


def _load(
    cases: Sequence["str | Source"], directory: Path, cores: int, ranks: int | None, on_slurm: bool
) -> tuple[list[str], bytes]:
    from workflows.analyses.costs import Machine
    from workflows.running.precompile import compile_solver_aside
    from workflows.state.work import load_work

    if cores > 1 and not on_slurm:
        compile_solver_aside()
    machine = Machine(cores, ranks, on_slurm)
    work = load_work(cases, directory, machine)
    return work.names, pickle.dumps((work, machine))


def _prepare(loaded: bytes, directory: Path, scratch: Path, dry_run: bool) -> dict[str, Any]:
    from workflows.state.plan import prepare

    work, machine = pickle.loads(loaded)
    return prepare(work, directory, machine, scratch, dry_run=dry_run)


def _outcomes(names: list[str], directory: Path, shown: Path) -> list[Outcome]:
    from postprocess.report.console import result_lines
    from workflows.analyses import PARTS
    from workflows.system.folder import Folder

    outcomes = []
    for name in names:
        folder, told = Folder(directory / name), Folder(shown / name)
        if folder.report.exists() and folder.summary.exists():
            summary = folder.read_summary()
            lines = result_lines(name, summary, told.report, PARTS)
            outcomes.append(Outcome(name, True, summary["passed"], lines))
        else:
            lines = [f"{name}: NOT FINISHED. The logs are in {told.path / 'logs'}"]
            failure = folder.read_failure()
            lines += [f"  {failure['reason']}"] if failure else []
            outcomes.append(Outcome(name, False, False, lines))
    return outcomes

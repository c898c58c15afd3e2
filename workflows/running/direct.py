"""The plan for Snakemake when it is called directly, and not by `throatline run`."""

import atexit
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gasdynamics import InputError
from gasdynamics.storage import write_text
from workflows.running.site import for_cluster_jobs, site_of
from workflows.system.folder import Folder, locked


def results_directory(config: Mapping[str, Any], *, main: bool) -> Path:
    """A job within a cluster's job starts in another folder, so the `main` process leaves word."""
    if main or "THROATLINE_RESULTS" not in os.environ:
        os.environ["THROATLINE_RESULTS"] = str(
            Path(str(config.get("results", "results"))).absolute()
        )
    return Path(os.environ["THROATLINE_RESULTS"])


def direct_plan(
    config: Mapping[str, Any], directory: Path, cores: int, *, main: bool, dry_run: bool
) -> dict[str, Any]:
    """`config` has `case`, one or a list, and `ranks`.

    Every job reads the Snakefile again. The `main` process makes the plan, and they read it.
    """
    given = config.get("case", "rao-1958")
    cases = [str(case) for case in (given if isinstance(given, list) else [given])]
    digest = hashlib.sha256(json.dumps(cases).encode()).hexdigest()[:12]
    scratch = directory / ".snakemake" / f"throatline-{digest}"
    if not main:
        return json.loads((scratch / "plan.json").read_text(encoding="utf-8"))
    from workflows.analyses.costs import Machine
    from workflows.state.plan import prepare
    from workflows.state.work import load_work

    machine = Machine(cores, config.get("ranks"), _on_slurm())
    held = ExitStack()
    atexit.register(held.close)
    try:
        work = load_work(cases, directory, machine)
        if dry_run:
            scratch = Path(held.enter_context(TemporaryDirectory()))
        else:
            held.enter_context(locked([Folder(directory / name) for name in work.names]))
            shutil.rmtree(scratch, ignore_errors=True)  # the marks of a run that was killed
            scratch.mkdir(parents=True)
            held.callback(shutil.rmtree, scratch, ignore_errors=True)
        plan = prepare(work, directory, machine, scratch, dry_run=dry_run)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    write_text(scratch / "plan.json", json.dumps(plan))
    os.environ.update(for_cluster_jobs(scratch) if machine.slurm else {})
    for line in plan["announcements"]:
        print(line, file=sys.stderr)
    return plan


def _on_slurm() -> bool:
    """Snakemake tells a Snakefile nothing of its executor, so its options are read again."""
    return "snakemake" in sys.argv[0] and site_of(sys.argv[1:])[2]

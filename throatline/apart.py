"""A run in a process of its own.

Snakemake takes over its process's folder, logging and event loop, which a notebook needs. And the
workers would run the caller's script again if they were started from it.
"""

import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from workflows.intake.source import Source


def run_apart(source: "Source", output: Path, cores: int | None, *, verbose: bool) -> None:
    with TemporaryDirectory() as scratch:
        letter = Path(scratch) / "letter"
        letter.write_bytes(pickle.dumps((source, output, cores, verbose)))
        # -P keeps the user's own modules off its path.
        status = subprocess.run([sys.executable, "-P", "-m", __name__, letter]).returncode
        if status:
            raise RuntimeError(f"the run of {source.name} ended with status {status}")
        if error := pickle.loads(letter.read_bytes()):
            raise error


def _answer(letter: Path) -> None:
    """Replace the request with None, or the error to raise."""
    from workflows.running.launch import run_workflow
    from workflows.system.home import replace_unusable_home
    from workflows.system.startup import print_any_name, start_quickly

    start_quickly()
    print_any_name()
    replace_unusable_home()
    source, output, cores, verbose = pickle.loads(letter.read_bytes())
    error: Exception | None
    try:
        options = ["--cores", str(cores or "all")]
        (outcome,), _ = run_workflow([source], output, options, verbose=verbose)
        error = None if outcome.finished else RuntimeError("\n".join(outcome.lines))
    except (ValueError, OSError) as raised:
        error = raised
    letter.write_bytes(pickle.dumps(error))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]))

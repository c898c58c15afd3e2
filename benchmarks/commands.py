"""Whole commands on rao-1958, from the shell: `python -m benchmarks.commands`."""

import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import (
    THROATLINE,
    command,
    process_seconds,
    show,
    show_machine,
    typical_seconds,
)

_IMPORTS = sys.executable, "-c", "import numba, h5py, gmsh, pydantic, snakemake.api"


def main(scratch: Path) -> None:
    show_machine()
    peak = command("run", "rao-1958", "-o", scratch / "warm")[1]
    # In turn, so that a shared machine's moods touch both alike.
    run = *THROATLINE, "run", "rao-1958"
    rounds = [(process_seconds(*_IMPORTS), process_seconds(*run)) for _ in range(7)]
    imports, whole = map(statistics.median, zip(*rounds, strict=True))
    show("importing numba, h5py, gmsh, pydantic and snakemake", imports, "s")
    show("throatline run", whole, "s")
    show("the same, over those imports", whole / imports, "times")
    show("its memory, all processes", peak / 1e9, "GB")
    show("throatline design", typical_seconds("design", "rao-1958"), "s")
    show("throatline --help", typical_seconds("--help"), "s")
    empty_cache = {"NUMBA_CACHE_DIR": str(scratch / "cache")}
    first = command("run", "rao-1958", "-o", scratch / "cold", env=empty_cache)[0]
    show("throatline run, compiling first", first, "s")
    command("validate", "-o", scratch / "compiled")
    show("throatline validate", command("validate", "-o", scratch / "all")[0], "s")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))

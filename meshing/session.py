"""Opening and closing gmsh."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


@contextmanager
def gmsh_model(name: str) -> Iterator[Any]:
    """The gmsh module, quiet, with an empty model. A caller's own gmsh session stays open."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise ImportError(
            f"gmsh could not be loaded ({error}). On Debian or Ubuntu, install its libraries: "
            "apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 "
            "libgomp1. Linux on ARM has no gmsh wheel: use the system's python3-gmsh."
        ) from error
    ours = not gmsh.isInitialized()
    if ours:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.add(name)
    try:
        yield gmsh
    finally:
        gmsh.model.remove()
        if ours:
            gmsh.finalize()


@contextmanager
def silenced() -> Iterator[None]:
    """OpenCASCADE prints its statistics past Python and past gmsh's own settings."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)

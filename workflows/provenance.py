"""What made a result: the case, the code and the libraries."""

import hashlib
import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

_PACKAGES = ("gasdynamics", "moc", "meshing", "fvm", "les", "thruster", "postprocess", "workflows")
_LIBRARIES = ("throatline", "numpy", "scipy", "numba", "gmsh", "meshio", "h5py", "snakemake")


def case_hash(case: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(case, sort_keys=True).encode()).hexdigest()


@cache
def source_digest() -> str:
    """Tells apart two installs from git that carry the same version number."""
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*")):
            if path.suffix in (".py", ".html", ".csv"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def program_version() -> str:
    return f"{version('throatline')}+{source_digest()}"


@cache
def program() -> dict[str, Any]:
    versions = {name: version(name) for name in _LIBRARIES} | {"python": platform.python_version()}
    return {"versions": versions, "source_digest": source_digest()}


def provenance(case: Mapping[str, Any]) -> dict[str, Any]:
    return {**program(), "case": case, "case_hash": case_hash(case)}

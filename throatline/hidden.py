"""Our packages have everyday names, which a user's own file can hide."""

import re
from importlib.util import find_spec
from pathlib import Path

_INSTALL = Path(__file__).resolve().parents[1]


def require_own_packages() -> None:
    # Read and not imported, since the package that lists them can be hidden too.
    listing = (_INSTALL / "gasdynamics" / "sources.py").read_text(encoding="utf-8")
    for name in re.findall(r"\w+", listing.partition("PACKAGES = (")[2].partition(")")[0]):
        found = find_spec(name)
        if not found or Path(found.origin or "").resolve() == _INSTALL / name / "__init__.py":
            continue
        place = found.origin or next(iter(found.submodule_search_locations or [name]))
        raise ImportError(
            f"{place.removesuffix('__init__.py')} hides Throatline's own package '{name}', because "
            "Python finds it first. Rename it, or work in another folder"
        )

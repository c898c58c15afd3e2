"""Which of our source files a module can see, by its imports and theirs."""

import os
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGES = (
    "gasdynamics",
    "moc",
    "meshing",
    "fvm",
    "les",
    "thruster",
    "postprocess",
    "workflows",
    "throatline",
)
INSTALL = Path(__file__).parents[1]

# Parsing the files would slow every start, and a match too many does no harm.
_IMPORT = re.compile(
    r"^[ \t]*(?:from +([\w.]+) +)?import +(\((?:#.*|[^)])*\)|(?:\\\n|.)*)", re.MULTILINE
)


def top_package(source: Path) -> Path:
    """The outermost package that holds a file, or the file itself if it is in none."""
    return _top_of(source.parent) or source


@cache
def _top_of(folder: Path) -> Path | None:
    packages = [one for one in (folder, *folder.parents) if (one / "__init__.py").is_file()]
    ours = (one for one in packages if one.parent == INSTALL)
    return next(ours, packages[-1] if packages else None)


def with_imports(sources: Iterable[Path], ends: Collection[Path] = ()) -> frozenset[Path]:
    """The files and all that they import, but for other people's packages and beyond `ends`."""
    found, waiting = set(), list(sources)
    while waiting:
        if (source := waiting.pop()) not in found:
            found.add(source)
            waiting.extend(() if source in ends else _imported_files(source))
    return frozenset(found)


@cache
def _imported_files(source: Path) -> list[Path]:
    top, found = top_package(source), []
    for module in set(_imported_names(source.read_text(encoding="utf-8", errors="replace"))):
        name = module.lstrip(".")
        if dots := len(module) - len(name):
            found += _files_of(source.parents[dots - 1], name)
        elif (first := name.partition(".")[0]) in PACKAGES:
            found += _files_of(INSTALL, name)
        elif first == top.name or top == source:  # a script also sees the files beside it
            found += _files_of(top.parent, name)
    return found


@cache
def _files_of(root: Path, module: str) -> list[Path]:
    """In plain strings, since every start looks up hundreds of names and `Path` is slow."""
    stem = os.path.join(root, *module.split("."))  # noqa: PTH118
    candidates = f"{stem}{os.sep}__init__.py", f"{stem}.py"
    return [Path(file) for file in filter(os.path.isfile, candidates)]


def _imported_names(text: str) -> Iterator[str]:
    """Any name that is taken from a package may be a module."""
    for origin, listed in _IMPORT.findall(text):
        names = re.findall(r"\w[\w.]*", listed)
        if origin:
            yield origin
            yield from (origin + ("" if origin.endswith(".") else ".") + name for name in names)
        else:  # `import a.b` gives `a` as well
            for parts in (name.split(".") for name in names):
                yield from (".".join(parts[: n + 1]) for n in range(len(parts)))

"""Which of our source files a module can see, by its imports and theirs."""

import re
from collections.abc import Collection, Iterable, Iterator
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
    packages = [folder for folder in source.parents if (folder / "__init__.py").is_file()]
    ours = (folder for folder in packages if folder.parent == INSTALL)
    return next(ours, packages[-1] if packages else source)


def with_imports(sources: Iterable[Path], ends: Collection[Path] = ()) -> frozenset[Path]:
    """The files and all that they import, but for other people's packages and beyond `ends`."""
    found, waiting = set(), list(sources)
    while waiting:
        if (source := waiting.pop()) not in found:
            found.add(source)
            waiting.extend(() if source in ends else _imported_files(source))
    return frozenset(found)


def _imported_files(source: Path) -> Iterator[Path]:
    top = top_package(source)
    for module in set(_imported_names(source.read_text(encoding="utf-8", errors="replace"))):
        parts = module.lstrip(".").split(".")
        if dots := len(module) - len(module.lstrip(".")):
            root = source.parents[dots - 1]
        elif parts[0] in PACKAGES:
            root = INSTALL
        elif parts[0] == top.name or top == source:  # a script also sees the files beside it
            root = top.parent
        else:
            continue
        path = root.joinpath(*parts)
        yield from filter(Path.is_file, (path / "__init__.py", path.with_name(f"{path.name}.py")))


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

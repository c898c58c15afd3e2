"""The cases that ship with Throatline, and finding a case by file or by name."""

from importlib.resources import files
from pathlib import Path

from gasdynamics import InputError
from workflows.spelling import suggestion


def bundled_cases() -> dict[str, Path]:
    folder = Path(str(files("workflows") / "cases"))
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def description(case_file: Path) -> str:
    """A bundled case's first line."""
    return case_file.read_text(encoding="utf-8").splitlines()[0].lstrip("# ")


def locate(case: str) -> Path:
    """A file if there is one by that name, and otherwise the bundled case."""
    bundled = bundled_cases()
    if Path(case).is_file() or (Path(case).exists() and case not in bundled):
        return Path(case)
    if case in bundled:
        return bundled[case]
    raise InputError(case, f"is neither a file nor a bundled case. {suggestion(case, bundled)}")

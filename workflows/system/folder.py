"""A case's results folder: the files that every case has, and its locks."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gasdynamics import InputError
from gasdynamics.locks import BusyError, has_system_locks, lock
from gasdynamics.storage import PARTIAL, InUseError, require_closed

_SECONDS_TO_DIE = 3  # for the jobs of a run that was killed just now

Failure = dict[str, Any]


def case_name(path: Path) -> str:
    name = path.stem
    if name.startswith(".") or name != name.strip() or re.search(r"[{}\\\x00-\x1f]", name):
        raise InputError(
            path.name,
            "cannot name a results folder: rename it without braces, backslashes, a leading dot, "
            "or spaces at its ends",
        )
    if re.search(r"[\ud800-\udfff]", name):  # how Python shows bytes that it cannot decode
        raise InputError(path.name, "has a name that is not in this system's encoding: rename it")
    return name


def stored_bytes(path: Path) -> bytes:
    """Empty if there is no such file. On Windows, earlier versions wrote CRLF."""
    return path.read_bytes().replace(b"\r\n", b"\n") if path.exists() else b""


@dataclass(frozen=True)
class Folder:
    path: Path

    @property
    def summary(self) -> Path:
        return self.path / "summary.json"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    @property
    def sweep_table(self) -> Path:
        return self.path / "sweep.csv"

    @property
    def plot_script(self) -> Path:
        """A sweep's, which its members' reports share."""
        return self.path / "plotly.min.js"

    @property
    def pruned(self) -> Path:
        """Says that a member has ended, and has kept only its summary."""
        return self.path / "settings" / "kept.json"

    @property
    def failure(self) -> Path:
        """Says why the last step that was tried broke."""
        return self.path / "logs" / "failure.json"

    def member(self, name: str) -> "Folder":
        return Folder(self.path / "members" / name)

    def progress_file(self, step: str) -> Path:
        return self.path / "logs" / f"{PARTIAL}{step}.progress"

    def read_summary(self) -> dict[str, Any]:
        return json.loads(self.summary.read_text(encoding="utf-8"))

    def read_failure(self) -> Failure | None:
        """Its `reason`, and whether it was `bad_input`, which would only fail again."""
        return json.loads(stored_bytes(self.failure) or "null")

    def settings_file(self, step: str) -> Path:
        return self.path / "settings" / f"{step}.json"

    def settings(self, step: str) -> dict[str, Any]:
        return json.loads(self.settings_file(step).read_text(encoding="utf-8"))["case"]

    def step_lock(self, step: str) -> AbstractContextManager[None]:
        return lock(self.path / ".locks" / step)

    def require_idle(self) -> None:
        """A cluster's jobs outlive the run that started them. With none, clear any litter."""
        for step in filter(Path.is_file, self.path.glob(".locks/*")):
            try:
                with lock(step, _SECONDS_TO_DIE):
                    pass
            except BusyError:
                raise InputError(
                    str(self.path),
                    f"is in use by the {step.name} job of another run: wait for it, or cancel it",
                ) from None
        for litter in [*self.path.glob(f"{PARTIAL}*"), *self.path.glob(f"*/{PARTIAL}*")]:
            litter.unlink()


def require_removable(paths: Iterable[Path]) -> None:
    """Before any is removed, so that a file which is open in Excel costs no other."""
    try:
        for path in paths:
            require_closed(path)
    except InUseError as error:
        raise InputError(error.filename, error.problem) from None


@contextmanager
def locked(folders: Sequence[Folder]) -> Iterator[None]:
    """Hold the folders against other runs. A lock is free again when its process dies."""
    with ExitStack() as stack:
        for count, folder in enumerate(folders):
            try:
                stack.enter_context(lock(folder.path / ".lock", 0))
            except BusyError:
                raise InputError(str(folder.path), _why_busy(folder, folders[:count])) from None
            except OSError as error:
                raise InputError(str(folder.path), f"cannot be written: {error.strerror}") from None
        if not all(has_system_locks(folder.path) for folder in folders):
            print("Note: this file system has no flock, so lock files are used.", file=sys.stderr)
        yield


def _why_busy(folder: Folder, ours: Sequence[Folder]) -> str:
    for other in ours:
        if other.path.samefile(folder.path):  # Windows and macOS ignore the case of a name
            return f"is also the results folder of {other.path.name} here: rename one of the cases"
    if has_system_locks(folder.path):
        return "is in use by another run: wait for it"
    return "is in use by another run: wait for it, or for two minutes if it was killed elsewhere"

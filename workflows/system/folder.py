"""A case's results folder, and how Snakemake learns what in it is out of date.

Each step reads a settings file that holds just the sections it depends on, and the program's
version. A file is rewritten only when its content changes, so modification times tell Snakemake
exactly which steps to redo, with no state kept outside the folder.
"""

import hashlib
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
from gasdynamics.storage import PARTIAL, InUseError, require_closed, write_text
from workflows.running.graph import STEPS, ancestors, settings_text, steps_of

_EXPORTS = {
    "dxf": "contour.dxf",
    "step": "nozzle.step",
    "stl": "nozzle.stl",
    "xlsx": "tables.xlsx",
    "su2": "mesh.su2",
    "cgns": "mesh.cgns",
    "openfoam": "openfoam.tar.gz",
}
_SECONDS_TO_DIE = 3  # for the jobs of a run that was killed just now
_LEVEL_FILE = re.compile(r"(mesh|field)(-\d+x\d+)?\.(msh|h5|vtu)")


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


def _stored_bytes(path: Path) -> bytes:
    """Empty if there is no such file. On Windows, earlier versions wrote CRLF."""
    return path.read_bytes().replace(b"\r\n", b"\n") if path.exists() else b""


@dataclass(frozen=True)
class Folder:
    path: Path

    @property
    def jet(self) -> Path:
        return self.path / "jet"

    @property
    def jet_result(self) -> Path:
        return self.jet / "result.h5"

    @property
    def sweep_table(self) -> Path:
        return self.path / "sweep.csv"

    @property
    def failure(self) -> Path:
        """Says why the last step that was tried broke."""
        return self.path / "logs" / "failure.json"

    @property
    def design(self) -> Path:
        return self.path / "design.h5"

    @property
    def contour(self) -> Path:
        return self.path / "contour.csv"

    @property
    def quasi_1d(self) -> Path:
        return self.path / "quasi_1d.h5"

    @property
    def thruster(self) -> Path:
        return self.path / "thruster.h5"

    @property
    def summary(self) -> Path:
        return self.path / "summary.json"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    @property
    def manifest(self) -> Path:
        """Lists the exported files."""
        return self.path / "settings" / "exported.txt"

    @property
    def tables(self) -> list[Path]:
        """The outputs that a case could also read as its input."""
        workbook = self.path / _EXPORTS["xlsx"]
        return [path.resolve() for path in (self.contour, workbook, self.sweep_table)]

    def exports(self, case: dict[str, Any]) -> dict[str, Path]:
        formats = case.get("exports", {}).get("formats", ())
        return {kind: self.path / _EXPORTS[kind] for kind in formats}

    def read_summary(self) -> dict[str, Any]:
        return json.loads(self.summary.read_text(encoding="utf-8"))

    def levels(self, case: dict[str, Any], kind: str, suffix: str) -> list[Path]:
        """Mesh or field files, coarsest first. The finest has no size in its name."""
        mesh = case["mesh"]
        sizes = (f"-{mesh['axial'] >> k}x{mesh['radial'] >> k}" for k in range(1, mesh["levels"]))
        return [self.path / f"{kind}{size}.{suffix}" for size in ["", *sizes]][::-1]

    def settings_file(self, step: str) -> Path:
        return self.path / "settings" / f"{step}.json"

    def settings(self, step: str) -> dict[str, Any]:
        return json.loads(self.settings_file(step).read_text(encoding="utf-8"))["case"]

    def outputs(self, case: dict[str, Any]) -> dict[str, list[Path]]:
        """What each step writes, whether or not the case needs that step."""
        return self._fixed_outputs() | {
            "mesh": self.levels(case, "mesh", "msh"),
            "solve": self.levels(case, "field", "h5") + self.levels(case, "field", "vtu"),
            "export": [self.manifest, *self.exports(case).values()],
        }

    def _fixed_outputs(self) -> dict[str, list[Path]]:
        return {
            "design": [self.design, self.contour],
            "quasi_1d": [self.quasi_1d],
            "thruster": [self.thruster],
            # Not the checkpoint, which must outlive a job that fails.
            "jet": [self.jet / "fields.h5", self.jet / "fields.xdmf", self.jet_result],
            "compare": [self.summary],
        }

    def has_settings(self, step: str, case: dict[str, Any]) -> bool:
        return _stored_bytes(self.settings_file(step)) == settings_text(step, case).encode()

    def has_done(self, step: str, case: dict[str, Any]) -> bool:
        return all(path.exists() for path in self.outputs(case)[step])

    def fingerprint(self, step: str, case: dict[str, Any]) -> str:
        """Of the stored settings that a step's outputs follow from."""
        paths = (self.settings_file(name) for name in [*ancestors(step, case), step])
        return hashlib.sha256(b"".join(map(_stored_bytes, paths))).hexdigest()[:24]

    def changed_steps(self, case: dict[str, Any]) -> list[str]:
        """Steps whose settings differ from the stored ones, or that have lost an output.

        Snakemake would not remake a lost file while the report is there, nor know of the coarser
        levels, whose number varies.
        """
        return [
            step
            for step in steps_of(case)
            if not (self.has_settings(step, case) and self.has_done(step, case))
        ]

    def update_settings(self, case: dict[str, Any]) -> None:
        """Store what changed, after removing the results that no longer speak for this case."""
        changed = self.changed_steps(case)
        if not changed and self.report.exists():
            return
        self.require_idle()
        if not changed:
            return
        self.remove_results(but=self._kept_steps(case, changed))
        for step in changed:
            write_text(self.settings_file(step), settings_text(step, case))

    def outdated(self, case: dict[str, Any]) -> list[Path]:
        """The results that `update_settings` would remove."""
        changed = self.changed_steps(case)
        return self.results(but=self._kept_steps(case, changed)) if changed else []

    @staticmethod
    def _kept_steps(case: dict[str, Any], changed: list[str]) -> list[str]:
        return [
            step for step in steps_of(case) if {step, *ancestors(step, case)}.isdisjoint(changed)
        ]

    def remove_results(self, but: Sequence[str] = ()) -> None:
        paths = self.results(but)
        require_removable(paths)
        for path in paths:
            path.unlink(missing_ok=True)

    def results(self, but: Sequence[str] = ()) -> list[Path]:
        """The verdict first, and what any step but those named may have written."""
        paths = [self.summary, self.report, self.failure]
        if (marker := self.settings_file("sweep")).exists():
            paths += [self.sweep_table, marker]
        for step in STEPS:
            # Only a step with settings has run here, so no file of the user's own is listed.
            if step in but or not self.settings_file(step).exists():
                continue
            if step == "export":
                paths += self._exported()
            elif step in ("mesh", "solve"):
                found = self.path.glob("mesh*" if step == "mesh" else "field*")
                paths += [path for path in found if _LEVEL_FILE.fullmatch(path.name)]
            else:
                paths += self._fixed_outputs()[step]
        return paths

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
        for part in (self.path, self.jet, self.path / "settings", self.path / "logs"):
            for litter in part.glob(f"{PARTIAL}*"):
                litter.unlink()

    def _exported(self) -> list[Path]:
        """Only the files that a run wrote, and last the manifest that says so."""
        written = _stored_bytes(self.manifest).decode().split()
        return [*(self.path / name for name in _EXPORTS.values() if name in written), self.manifest]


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

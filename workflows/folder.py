"""A case's results folder, and how Snakemake learns what in it is out of date.

Each step reads a settings file that holds just the sections it depends on, and the program's
version. A file is rewritten only when its content changes, so modification times tell Snakemake
exactly which steps to redo, with no state kept outside the folder.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from gasdynamics import InputError
from gasdynamics.storage import PARTIAL, write_text
from workflows.graph import STEPS, ancestors, settings_text, steps_of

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
    return name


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

    def _remove_levels(self, kind: str) -> None:
        for path in self.path.glob(f"{kind}*"):
            if _LEVEL_FILE.fullmatch(path.name):
                path.unlink()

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
        path = self.settings_file(step)
        return path.exists() and path.read_bytes() == settings_text(step, case).encode()

    def has_done(self, step: str, case: dict[str, Any]) -> bool:
        return all(path.exists() for path in self.outputs(case)[step])

    def fingerprint(self, step: str, case: dict[str, Any]) -> str:
        """Of the stored settings that a step's outputs follow from."""
        paths = (self.settings_file(name) for name in [*ancestors(step, case), step])
        texts = (path.read_bytes() if path.exists() else b"" for path in paths)
        return hashlib.sha256(b"".join(texts)).hexdigest()[:24]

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
        changed, steps = self.changed_steps(case), steps_of(case)
        if not changed and self.report.exists():
            return
        self.require_idle()
        if not changed:
            return
        kept = [step for step in steps if not {step, *ancestors(step, case)} & set(changed)]
        self.remove_results(but=kept)
        for step in changed:
            write_text(self.settings_file(step), settings_text(step, case))

    def remove_results(self, but: Sequence[str] = ()) -> None:
        for path in (self.summary, self.report, self.failure):
            path.unlink(missing_ok=True)
        if (marker := self.settings_file("sweep")).exists():
            self.sweep_table.unlink(missing_ok=True)
            marker.unlink()
        for step in STEPS:
            # Only a step with settings has run here, so no file of the user's own is removed.
            if step in but or not self.settings_file(step).exists():
                continue
            if step == "export":
                self._remove_exports()
            elif step in ("mesh", "solve"):
                self._remove_levels("mesh" if step == "mesh" else "field")
            else:
                for path in self._fixed_outputs()[step]:
                    path.unlink(missing_ok=True)

    def step_lock(self, step: str) -> FileLock:
        return FileLock(self.path / ".locks" / step)

    def require_idle(self) -> None:
        """A cluster's jobs outlive the run that started them. With none, clear any litter."""
        for lock in self.path.glob(".locks/*"):
            try:
                with FileLock(lock, timeout=_SECONDS_TO_DIE):
                    pass
            except Timeout:
                raise InputError(
                    str(self.path),
                    f"is in use by the {lock.name} job of another run: wait for it, or cancel it",
                ) from None
        for part in (self.path, self.jet, self.path / "settings", self.path / "logs"):
            for litter in part.glob(f"{PARTIAL}*"):
                litter.unlink()

    def _remove_exports(self) -> None:
        """Only those that a run wrote, so that nobody machines an earlier design."""
        written = (
            self.manifest.read_text(encoding="utf-8").split() if self.manifest.exists() else []
        )
        for name in _EXPORTS.values():
            if name in written:
                (self.path / name).unlink(missing_ok=True)
        self.manifest.unlink(missing_ok=True)


@contextmanager
def locked(folders: Sequence[Folder]) -> Iterator[None]:
    """Hold the folders against other runs. The system frees the lock when its process dies."""
    with ExitStack() as stack:
        for folder in folders:
            try:
                folder.path.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(folder.path / ".lock", timeout=0))
            except Timeout:
                raise InputError(
                    str(folder.path), "is in use by another run: wait for it"
                ) from None
            except OSError as error:
                raise InputError(str(folder.path), f"cannot be written: {error.strerror}") from None
        yield

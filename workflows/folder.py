"""A case's results folder, and how Snakemake learns what in it is out of date.

Each step reads a settings file that holds just the sections it depends on, and the program's
version. A file is rewritten only when its content changes, so modification times tell Snakemake
exactly which steps to redo, with no state kept outside the folder.
"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from gasdynamics import InputError
from gasdynamics.storage import FORMAT_VERSION, write_text
from workflows.provenance import source_digest

_SECTIONS = {
    "design": ("gas", "chamber", "ambient", "nozzle"),
    "mesh": ("mesh", "solver.outlet"),
    "solve": ("mesh", "solver"),
    "export": ("exports", "mesh", "solver.outlet", "title"),
    "quasi_1d": ("gas", "chamber", "ambient", "quasi_1d"),
    "thruster": ("thruster",),
    "compare": None,  # the whole case
}

_EXPORTS = {
    "dxf": "contour",
    "step": "nozzle",
    "stl": "nozzle",
    "xlsx": "tables",
    "su2": "mesh",
    "cgns": "mesh",
}
_LEVEL_FILE = re.compile(r"(mesh|field)(-\d+x\d+)?\.(msh|h5|vtu)")


def steps_of(case: dict[str, Any]) -> list[str]:
    """The steps that a case needs, in order."""
    needs = {"quasi_1d": "quasi_1d", "thruster": "thruster", "compare": "gas"}
    return [step for step in _SECTIONS if needs.get(step, "nozzle") in case]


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
        return [self.contour.resolve(), (self.path / f"{_EXPORTS['xlsx']}.xlsx").resolve()]

    def exports(self, case: dict[str, Any]) -> dict[str, Path]:
        formats = case.get("exports", {}).get("formats", ())
        return {kind: self.path / f"{_EXPORTS[kind]}.{kind}" for kind in formats}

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
        return {
            "design": [self.design, self.contour],
            "mesh": self.levels(case, "mesh", "msh"),
            "solve": self.levels(case, "field", "h5") + self.levels(case, "field", "vtu"),
            "export": [self.manifest, *self.exports(case).values()],
            "quasi_1d": [self.quasi_1d],
            "thruster": [self.thruster],
            "compare": [self.summary],
        }

    def changed_steps(self, case: dict[str, Any]) -> list[str]:
        """Steps whose settings differ from the stored ones, or that have lost an output.

        Snakemake would not remake a lost file while the report is there, nor know of the coarser
        levels, whose number varies.
        """
        outputs = self.outputs(case)
        return [
            step
            for step in steps_of(case)
            if not all(path.exists() for path in [self.settings_file(step), *outputs[step]])
            or self.settings_file(step).read_bytes() != _settings_text(step, case).encode()
        ]

    def update_settings(self, case: dict[str, Any]) -> None:
        """Store what changed, after removing the results that no longer speak for this case."""
        changed, outputs = self.changed_steps(case), self.outputs(case)
        if not changed:
            return
        self.summary.unlink(missing_ok=True)
        self.report.unlink(missing_ok=True)
        # Only a step with settings has run here, so no file of the user's own is removed.
        stale = {step for step in _SECTIONS if step in changed or step not in steps_of(case)}
        if "design" in changed:
            stale = set(_SECTIONS)
        elif "mesh" in changed:
            stale.add("solve")  # Snakemake would not remake a mesh whose field is still there
        for step in stale:
            if not self.settings_file(step).exists():
                continue
            if step == "export":
                self._remove_exports()
            elif step in ("mesh", "solve"):
                self._remove_levels("mesh" if step == "mesh" else "field")
            else:
                for path in outputs[step]:
                    path.unlink(missing_ok=True)
        for step in changed:
            write_text(self.settings_file(step), _settings_text(step, case))

    def _remove_exports(self) -> None:
        """Only those that a run wrote, so that nobody machines an earlier design."""
        written = (
            self.manifest.read_text(encoding="utf-8").split() if self.manifest.exists() else []
        )
        for kind, stem in _EXPORTS.items():
            if f"{stem}.{kind}" in written:
                (self.path / f"{stem}.{kind}").unlink(missing_ok=True)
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


def _settings_text(step: str, case: dict[str, Any]) -> str:
    sections = {}
    for name, _, key in (wanted.partition(".") for wanted in _SECTIONS[step] or case):
        if name in case:
            sections[name] = {key: case[name][key]} if key else case[name]
    program = f"{version('throatline')}+{source_digest()}"
    return json.dumps(
        {"format_version": FORMAT_VERSION, "program": program, "case": sections}, indent=1
    )

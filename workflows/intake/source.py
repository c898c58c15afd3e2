"""Where a case comes from: a file, a bundled name, earlier results, or data from a program."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from gasdynamics import InputError
from workflows.intake.bundled import locate
from workflows.system.folder import Folder, case_name


@dataclass(frozen=True)
class Source:
    """With `data`, `path` is no file, but still gives the case's name and its files' folder."""

    path: Path
    data: Mapping[Any, Any] | None = None

    @classmethod
    def named(cls, argument: str) -> Self:
        """A results folder, such as a member's, stands for the case that it was made from."""
        path = locate(argument).absolute()
        if not path.is_dir() or not (folder := Folder(path.resolve())).summary.exists():
            return cls(path)
        try:
            case = folder.read_summary()["provenance"]["case"]
        except (ValueError, KeyError, TypeError):
            problem = "holds no single case's results: for a sweep, name a folder in its members"
            raise InputError(argument, problem) from None
        return cls(folder.path / f"{folder.path.name}.yaml", case)

    @property
    def name(self) -> str:
        return case_name(self.path)

    def read(self) -> Mapping[Any, Any]:
        from workflows.intake.yaml_file import read_yaml

        return read_yaml(self.path) if self.data is None else self.data

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Puts the file's name before the key of any complaint."""
        try:
            yield
        except InputError as error:
            if self.data is not None or error.key == str(self.path):
                raise
            raise InputError(f"{self.path.name}: {error.key}", error.problem) from None

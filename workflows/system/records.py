"""Stored results, which a worker remembers, since its steps read one another's."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from gasdynamics.storage import load_record, save_record

Record = TypeVar("Record")

_MOST = 8  # a design, and three meshes with their solutions
_LARGEST = 20e6  # bytes. Reading such a file is a small part of the work that it goes with

_known: OrderedDict[Hashable, Any] = OrderedDict()
_in_a_step = ContextVar("in_a_step", default=False)


@contextmanager
def remembering() -> Iterator[None]:
    """Only within a run, which writes each file once. A user's program gets arrays of its own."""
    before = _in_a_step.set(True)
    try:
        yield
    finally:
        _in_a_step.reset(before)


def remember(path: Path, content: Any) -> None:
    """What reading the file would give. Nobody may change it afterwards."""
    if _in_a_step.get() and path.stat().st_size < _LARGEST:
        _known[key := _identity(path)] = content
        _known.move_to_end(key)
        if len(_known) > _MOST:
            _known.popitem(last=False)


def recalled(path: Path, read: Callable[[Path], Record]) -> Record:
    content = _known.get(_identity(path)) if _in_a_step.get() else None
    remember(path, content := read(path) if content is None else content)
    return content


def store(path: Path, record: Any) -> None:
    save_record(path, record)
    remember(path, record)


def stored(path: Path, kind: type[Record]) -> Record:
    return recalled(path, lambda file: load_record(file, kind))


def _identity(path: Path) -> Hashable:
    found = path.stat()
    return path, found.st_ino, found.st_size  # not its time, since Snakemake touches outputs

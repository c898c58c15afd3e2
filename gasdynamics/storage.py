"""Atomic writes, and frozen dataclasses in HDF5 files that carry a format version."""

import os
import secrets
import time
import types
import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

from gasdynamics.errors import InputError

FORMAT_VERSION = 1
PARTIAL = ".partial-"  # starts the name of a file that is being written
_SPARE_BYTES = 8192
_TRIES, _PAUSE_SECONDS = 6, 0.2  # a virus scanner holds a new file for a moment

Record = TypeVar("Record")
_type_hints = cache(typing.get_type_hints)


class InUseError(PermissionError):
    """Windows lets nobody replace or remove a file that a program has open."""

    problem = "is open in another program, or protected: close it, and run the same command again"

    def __str__(self) -> str:
        return f"{self.filename}: {self.problem}"


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch path, with the same suffix, that replaces `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f"{PARTIAL}{secrets.token_hex(4)}-{path.name}")
    try:
        yield scratch
        require_room(scratch)
        _move(scratch.replace, path)
    finally:
        scratch.unlink(missing_ok=True)


def require_closed(path: Path) -> None:
    """Windows refuses even a rename that changes nothing, if it would refuse a removal."""
    if path.exists():
        _move(path.rename, path)


def _move(move_to: Callable[[Path], object], target: Path) -> None:
    for tries_left in reversed(range(_TRIES)):
        try:
            move_to(target)
            return
        except PermissionError as error:
            if not tries_left:
                raise InUseError(error.errno, error.strerror, str(target)) from None
            time.sleep(_PAUSE_SECONDS)


def require_room(path: Path) -> None:
    """Put a file on the disk. gmsh does not report a full one, so see that there was room left."""
    with path.open("r+b", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        room = memoryview(bytes(_SPARE_BYTES))
        while room:
            room = room[file.write(room) :]
        file.truncate(size)
        os.fsync(file.fileno())


def write_text(path: Path, text: str) -> None:
    """The same bytes on every system."""
    with atomic(path) as scratch:
        scratch.write_bytes(text.encode("utf-8"))


def require_known_format(version: object, source: object) -> None:
    if version != FORMAT_VERSION:
        raise InputError(
            str(source),
            f"has format version {version}, and this Throatline reads version {FORMAT_VERSION}: "
            "upgrade Throatline",
        )


def save_record(path: Path, record: Any) -> None:
    """Write a dataclass: arrays as datasets, scalars as attributes, the rest as groups."""
    with atomic(path) as scratch, h5py.File(scratch, "w", locking=False) as file:
        file.attrs["format_version"] = FORMAT_VERSION
        _write_fields(file, record)


def load_record(path: Path, kind: type[Record]) -> Record:
    """Read what `save_record` wrote. A field that the file lacks takes its default."""
    # Given a name, HDF5 locks the file, which not every file system can. A whole file needs none.
    with Path(path).open("rb") as stream, h5py.File(stream, "r") as file:
        require_known_format(file.attrs.get("format_version"), path)
        if file.attrs.get("type") != kind.__name__:
            raise InputError(str(path), f"does not hold a Throatline {kind.__name__}")
        return _read(file, kind)


def _write_fields(group: h5py.Group, record: Any) -> None:
    group.attrs["type"] = type(record).__name__
    for field in fields(record):
        _write(group, field.name, getattr(record, field.name))


def _write(group: h5py.Group, name: str, value: Any) -> None:
    if is_dataclass(value):
        _write_fields(group.create_group(name), value)
    elif isinstance(value, tuple):
        members = group.create_group(name)
        for index, member in enumerate(value):
            _write(members, str(index), member)
    elif np.ndim(value) > 0:
        group[name] = value
    else:
        group.attrs[name] = h5py.Empty("f") if value is None else value


def _read(node: Any, kind: Any) -> Any:
    if isinstance(node, h5py.Empty):
        return None
    if isinstance(node, h5py.Dataset):
        return node[()]
    if not isinstance(node, h5py.Group):
        return node.item() if isinstance(node, np.generic) else node
    stored = {**node.attrs, **node}
    if typing.get_origin(kind) is tuple:
        member = typing.get_args(kind)[0]
        return tuple(_read(stored[str(index)], member) for index in range(len(stored)))
    if typing.get_origin(kind) in (types.UnionType, typing.Union):
        kind = next(k for k in typing.get_args(kind) if k.__name__ == stored["type"])
    hints = _type_hints(kind)
    names = [field.name for field in fields(kind) if field.name in stored]
    return kind(**{name: _read(stored[name], hints[name]) for name in names})

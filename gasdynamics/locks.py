"""A lock between processes that a kill does not leave behind, on any file system."""

import errno
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

# Lustre mounted without flock, NFS without its lock daemon, and some FUSE mounts.
_NO_FLOCK = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL}


class BusyError(Exception):
    """Another holder kept the lock for longer than we would wait."""


@contextmanager
def lock(path: Path, seconds: float | None = None) -> Iterator[None]:
    """Hold the lock of this name. Wait up to `seconds` for it, or by default for ever."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            if has_system_locks(path.parent):
                from filelock import FileLock

                stack.enter_context(FileLock(path, timeout=-1 if seconds is None else seconds))
            else:
                from gasdynamics.leases import lease

                stack.enter_context(lease(path, seconds))
        except TimeoutError as error:
            if error.errno:  # the file system's own
                raise
            raise BusyError(path) from None
        yield


@cache
def has_system_locks(folder: Path) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno not in _NO_FLOCK:
                raise
            return False
    return True

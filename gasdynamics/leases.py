"""A lock for file systems that have none: a folder with one file, named after its holder.

Renaming a folder succeeds only onto an empty one, so there is one holder. A dead holder's file is
removed by its own name, so two that find it at once cannot remove each other's.
"""

import errno
import hashlib
import os
import secrets
import shutil
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

LEASE_SECONDS = 120  # twice as long as NFS may show an old time
_RENEWAL_SECONDS, _POLL_SECONDS = 10, 0.2


@contextmanager
def lease(path: Path, seconds: float | None) -> Iterator[None]:
    """Raises TimeoutError after `seconds`. As with any lock, an empty file stays at `path`."""
    path.touch()
    held = path.with_name(f"{path.name}.held")
    holder = f"{_machine()}-{os.getpid()}-{_birth(psutil.Process())}-{secrets.token_hex(4)}"
    started = time.monotonic()
    while not _take(held, holder):
        if seconds is not None and time.monotonic() - started >= seconds:
            raise TimeoutError
        time.sleep(_POLL_SECONDS)
    released = threading.Event()
    threading.Thread(target=_renew, args=(held / holder, released), daemon=True).start()
    try:
        yield
    finally:
        released.set()
        (held / holder).unlink(missing_ok=True)
        with suppress(OSError):  # the next holder may be in it already
            held.rmdir()


def _take(held: Path, holder: str) -> bool:
    claim = held.with_name(f"{held.name}-{holder}")
    claim.mkdir()
    try:
        (claim / holder).touch()
        now = (claim / holder).stat().st_mtime  # by the file server's clock, which all nodes share
        with suppress(FileNotFoundError):
            for other in held.glob("*-*-*-*"):
                if _is_abandoned(other, now):
                    other.unlink()
        claim.rename(held)
    except OSError as error:
        shutil.rmtree(claim, ignore_errors=True)
        if error.errno not in (errno.ENOTEMPTY, errno.EEXIST, errno.ESTALE):
            raise
        return False
    return True


def _is_abandoned(holder: Path, now: float) -> bool:
    machine, number, birth, _ = holder.name.split("-")
    if machine == _machine():
        try:
            process = psutil.Process(int(number))
            if _birth(process) == birth:  # or else the number has passed to another process
                return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True
    return now - holder.stat().st_mtime > LEASE_SECONDS


def _birth(process: psutil.Process) -> str:
    return f"{process.create_time():.0f}"


def _renew(holder: Path, released: threading.Event) -> None:
    while not released.wait(_RENEWAL_SECONDS):
        with suppress(OSError):  # a file server's hiccup: there are many more tries in a lease
            os.utime(holder)


def _machine() -> str:
    """The same for those who see one another's processes, which containers on a host do not."""
    name = socket.gethostname()
    with suppress(OSError):
        name += str(Path("/proc/self/ns/pid").readlink())
    return hashlib.sha256(name.encode()).hexdigest()[:12]

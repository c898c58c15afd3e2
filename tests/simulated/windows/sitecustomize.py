"""On PYTHONPATH, this gives Python the habits of Windows that have bitten users.

Text files default to cp1252 and are written with CRLF. The files named in OPEN_IN_EXCEL can be
read, but not written, renamed, replaced or removed. Fork and sched_getaffinity are missing.
"""

import builtins
import errno
import io
import locale
import os

HELD = set(filter(None, os.environ.get("OPEN_IN_EXCEL", "").split(os.pathsep)))
real_open = io.open


def refuse_if_held(*paths):
    for path in paths:
        if not isinstance(path, int) and os.path.realpath(path) in HELD:
            raise PermissionError(errno.EACCES, "being used by another process", os.fspath(path))


def windows_open(file, mode="r", buffering=-1, encoding=None, errors=None, newline=None, *a, **k):
    writing = bool(set(mode) & set("wax+"))
    if writing:
        refuse_if_held(file)
    if "b" not in mode:
        encoding = "cp1252" if encoding in (None, "locale") else encoding
        newline = "\r\n" if writing and newline is None else newline
    return real_open(file, mode, buffering, encoding, errors, newline, *a, **k)


def guarded(function):
    def call(*paths, **options):
        refuse_if_held(*paths)
        return function(*paths, **options)

    return call


builtins.open = io.open = windows_open
io.text_encoding = lambda encoding, stacklevel=2: encoding or "locale"
locale.getencoding = locale.getpreferredencoding = lambda do_setlocale=True: "cp1252"
for name in ("rename", "replace", "unlink", "remove"):
    setattr(os, name, guarded(getattr(os, name)))
for name in {"fork", "sched_getaffinity"} & set(dir(os)):
    delattr(os, name)

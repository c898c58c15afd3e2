"""Telling of the wait at the first use of an install."""

import sys
from functools import cache

from gasdynamics.sources import INSTALL


@cache
def announce_first_use() -> None:
    from gasdynamics.compiled import has_compiled

    if not has_compiled(INSTALL / "moc"):
        print("First use: compiling takes about half a minute, once.", file=sys.stderr, flush=True)

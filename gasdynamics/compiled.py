"""Numba decorators with a cache that cannot go stale.

Numba checks only the file that a kernel stands in, not the files of the functions it calls. So the
cache folder is named after all of a package's compiled sources. It lies in the user's cache (or
under NUMBA_CACHE_DIR), which also serves a read-only install.
"""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.extending import register_jitable
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything but the promise of no NaN or infinity: those are how a failed state shows.
_FAST_MATH = {"contract", "reassoc", "arcp", "nsz", "afn"}
_OPTIONS = {"fastmath": _FAST_MATH, "error_model": "numpy", "nogil": True}
INLINE_OPTIONS = {**_OPTIONS, "forceinline": True}


@cache
def _cache_folder(package: Path) -> str:
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    compiled = [source for source in sources if __name__.encode() in source]
    digest = hashlib.sha256(b"".join([Path(__file__).read_bytes(), *compiled])).hexdigest()
    root = Path(numba.config.CACHE_DIR or user_cache_path("throatline"))
    return str(root / f"{package.name}-{digest[:16]}")


def kernel(function: Function, **options: Any) -> Function:
    """Compile and cache a function that owns loops and is called from Python."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    outer, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = outer


@register_jitable
def run_time(value: int) -> Any:
    """A constant that Numba does not see as one, or it would compile its callee once for each."""
    return np.int64(value)


def pointwise(function: Function) -> Function:
    """Compile a small function into the kernels that call it, so that their loops vectorise.

    Called from Python, it is plain Python.
    """
    return register_jitable(**INLINE_OPTIONS)(function)


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, so that threads do not contend for reference counts."""
    return kernel(function, _nrt=False)


def bare_routine(function: Function) -> Function:
    """A part of bare kernels that is too large to repeat at every call."""
    return register_jitable(_nrt=False, **_OPTIONS)(function)


def bare_inline(function: Function) -> Function:
    """A small part of bare kernels."""
    return register_jitable(_nrt=False, **INLINE_OPTIONS)(function)

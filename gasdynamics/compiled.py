"""Numba decorators with a cache that cannot go stale.

Numba checks only the file that a kernel stands in, not the files of the functions it calls. So the
cache folder is named after all of a package's compiled sources. It lies in the user's cache (or
under NUMBA_CACHE_DIR), which also serves a read-only install.
"""

import atexit
import hashlib
import inspect
import shutil
import tempfile
import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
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
    return str(_cache_root() / f"{package.name}-{digest[:16]}")


def has_compiled(package: Path) -> bool:
    """Whether any of the package's kernels is in the cache."""
    return any(Path(_cache_folder(package)).rglob("*.nbi"))


@cache
def _cache_root() -> Path:
    """Where there is no writable home, as on some compute nodes, a private folder of this run."""
    root = Path(numba.config.CACHE_DIR or user_cache_path("throatline"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError as error:
        warnings.warn(
            f"compiled code cannot be kept in {root} ({error.strerror}), so every run compiles it "
            "again: set NUMBA_CACHE_DIR to a writable folder",
            stacklevel=2,
        )
        root = Path(tempfile.mkdtemp(prefix="throatline-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root


class _QuickCache(FunctionCache):
    """Numba's own readies the whole compiler before it loads anything, which takes a second."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def kernel(function: Function, **options: Any) -> Function:
    """Compile and cache a function that owns loops and is called from Python."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    outer, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        compiled = numba.njit(no_cfunc_wrapper=True, **_OPTIONS, **options)(function)
        compiled._cache = _QuickCache(function)
    finally:
        numba.config.CACHE_DIR = outer
    if hasattr(compiled, "compile"):  # not under NUMBA_DISABLE_JIT
        lock = Path(folder) / f"{function.__module__}.{function.__name__}.lock"
        compiled.compile = partial(_compile_alone, compiled.compile, lock)
    return compiled


def _compile_alone(compile_for: Callable[[Any], Any], lock: Path, signature: Any) -> Any:
    """One process at a time: the others then load its work, and do not repeat it.

    Two that stored different signatures at once could also give them the same file.
    """
    from filelock import FileLock

    with global_compiler_lock, FileLock(lock):
        return compile_for(signature)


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

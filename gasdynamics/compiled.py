"""Numba decorators with a cache that cannot go stale.

Numba checks only the file that a kernel stands in, not those of the functions and constants it
uses. So the cache folder is named after a package's compiled sources and all of ours that they
import. It lies in the user's cache (or under NUMBA_CACHE_DIR), which serves a read-only install.
"""

import atexit
import errno
import hashlib
import inspect
import re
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

from gasdynamics.locks import lock
from gasdynamics.sources import top_package, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything but the promise of no NaN or infinity: those are how a failed state shows.
_FAST_MATH = {"contract", "reassoc", "arcp", "nsz", "afn"}
_OPTIONS = {"fastmath": _FAST_MATH, "error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
INLINE_OPTIONS = {**_OPTIONS, "forceinline": True}
_HERE = Path(__file__)
_USES_NUMBA = re.compile(rb"(from|import) (numba|gasdynamics\.compiled)")


@cache
def _compiled_sources(top: Path) -> frozenset[Path]:
    """All of a package's, since one may register an overload that another uses unseen."""
    sources = top.rglob("*.py") if top.is_dir() else [top]
    compiled = (path for path in sources if _USES_NUMBA.search(path.read_bytes()))
    return with_imports([_HERE, *compiled], ends=[_HERE])


@cache
def _cache_folder(name: str, sources: frozenset[Path]) -> str:
    digests = (hashlib.sha256(path.read_bytes()).digest() for path in sorted(sources))
    return str(cache_root() / f"{name}-{hashlib.sha256(b''.join(digests)).hexdigest()[:16]}")


@cache
def _folder_for(source: Path) -> str:
    top = top_package(source)
    sources = _compiled_sources(top)
    if source not in sources:  # it took its decorator from elsewhere
        sources |= with_imports([source], ends=[_HERE])
    return _cache_folder(top.stem, sources)


def has_compiled(package: Path) -> bool:
    """Whether any of the package's kernels is in the cache."""
    return any(Path(_cache_folder(package.name, _compiled_sources(package))).rglob("*.nbi"))


@cache
def cache_root() -> Path:
    """Where there is no writable home, as on some compute nodes, a private folder of this run."""
    root = Path("~")
    try:
        root = Path(numba.config.CACHE_DIR or user_cache_path("throatline"))
        if root.parts[:1] == ("~",) and not numba.config.CACHE_DIR:
            raise OSError(errno.ENOENT, "there is no home folder")
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except (OSError, RuntimeError) as error:  # the second is how platformdirs finds no home
        warnings.warn(
            f"compiled code cannot be kept in {root} ({getattr(error, 'strerror', error)}), so "
            "every run compiles it again: set NUMBA_CACHE_DIR to a writable folder",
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
    folder = _folder_for(Path(inspect.getfile(function)))
    outer, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        compiled = numba.njit(**_OPTIONS, **options)(function)
        compiled._cache = _QuickCache(function)
    finally:
        numba.config.CACHE_DIR = outer
    if hasattr(compiled, "compile"):  # not under NUMBA_DISABLE_JIT
        turn = Path(folder) / f"{function.__module__}.{function.__name__}.lock"
        compiled.compile = partial(_compile_alone, compiled.compile, turn)
    return compiled


def _compile_alone(compile_for: Callable[[Any], Any], turn: Path, signature: Any) -> Any:
    """One process at a time: the others then load its work, and do not repeat it.

    Two that stored different signatures at once could also give them the same file.
    """
    with global_compiler_lock, lock(turn):
        return compile_for(signature)


def for_arguments(compiled: Function, *arguments: Any) -> Function:
    """A kernel for arguments of just these types, which Numba then does not look up at each call.

    With dozens of arrays in tuples, that would take a tenth of a millisecond.
    """
    if not hasattr(compiled, "compile"):
        return compiled
    return compiled.compile(tuple(map(numba.typeof, arguments)))


@register_jitable
def run_time(value: int) -> Any:
    """A constant that Numba does not see as one, or it would compile its callee once for each."""
    return np.int64(value)


def pointwise(function: Function) -> Function:
    """Compile a small function into the kernels that call it, so that their loops vectorise.

    Called from Python, it is plain Python.
    """
    return register_jitable(**INLINE_OPTIONS)(function)


def routine(function: Function) -> Function:
    """A part of kernels that is too large to repeat at every call."""
    return register_jitable(**_OPTIONS)(function)


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, so that threads do not contend for reference counts."""
    return kernel(function, _nrt=False)


def bare_routine(function: Function) -> Function:
    """A part of bare kernels that is too large to repeat at every call."""
    return register_jitable(_nrt=False, **_OPTIONS)(function)


def bare_inline(function: Function) -> Function:
    """A small part of bare kernels."""
    return register_jitable(_nrt=False, **INLINE_OPTIONS)(function)

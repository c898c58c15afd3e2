"""Decorators for the parts of kernels, which are compiled once and only as far as LLVM's IR.

Numba's `register_jitable` optimises every part and makes machine code of it, though only its copy
in a kernel ever runs; and it does so again for each kind of caller. Called from Python, a part is
plain Python. It takes its arguments by position, and allocates nothing.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

from gasdynamics.compiled import INLINE_OPTIONS, Function


class _Unfinished(JITCodeLibrary):
    """Code that the kernel which links it will optimise."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _part(function: Function, *, inline: bool) -> Function:
    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        options = INLINE_OPTIONS | {"forceinline": inline, "_nrt": False, "nopython": True}
        flags = cpu_target.options.parse_as_flags(compiler.Flags(), options)
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _Unfinished(target.codegen(), function.__name__)
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)

    @type_callable(function)
    def _typer(_: Any) -> Callable[..., Any]:
        return wraps(function)(lambda *arguments: compiled(arguments).signature.return_type)

    @lower_builtin(function, types.VarArg(types.Any))
    def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    return function


def pointwise(function: Function) -> Function:
    """A small part, copied into each caller so that its loops vectorise."""
    return _part(function, inline=True)


def routine(function: Function) -> Function:
    """A part that is too large to repeat at every call."""
    return _part(function, inline=False)

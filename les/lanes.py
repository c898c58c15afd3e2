"""Four doubles that Numba treats as one number, so that a loop is vectorised as it is written.

LLVM gives up on a loop with thirty arrays, since it cannot rule out that they overlap. Here `load`
and `store` move four neighbours along an array's last axis, arithmetic acts on all four, and a
plain number is spread over them. No index is checked or wrapped around.
"""

import itertools
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import StarArgTuple, UniTuple
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from gasdynamics.compiled import bare_inline, bare_routine

WIDTH = 4
Lanes: TypeAlias = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_POINTER = cgutils.voidptr_t


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def padded(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


def _shuffle(builder: Any, a: Any, b: Any, *order: int) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INDEX, WIDTH), list(order)))


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _LANES:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), number, _INDEX(0))
    return _shuffle(builder, first, first, 0, 0, 0, 0)


def _define(function: Any, count: int, emit: Callable[..., Any], result: Any = _LANES) -> None:
    """Give `function` a meaning for lanes, or a mix of lanes and numbers.

    This module's own functions also take numbers alone, so that physics is written once for both.
    """
    ours = function.__module__ == __name__

    class Typing(AbstractTemplate):
        def generic(self, kinds: Any, _: Any) -> Any:
            if len(kinds) == count and all(isinstance(k, _LanesType | types.Number) for k in kinds):
                if _LANES in kinds:
                    return result(*kinds)
                if ours:
                    return (types.float64 if result == _LANES else result)(*kinds)
            return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        value = emit(builder, *(_spread(context, builder, *pair) for pair in pairs))
        single = signature.return_type == types.float64
        return builder.extract_element(value, _INDEX(0)) if single else value

    infer_global(function)(Typing)
    for kinds in itertools.product((_LanesType, types.Number), repeat=count):
        if ours or _LanesType in kinds:
            lower_builtin(function, *kinds)(lower)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v4f64")
        return builder.call(function, [value])

    return emit


def root(a: Lanes) -> Lanes:
    return a**0.5


def where_above(a: Lanes, b: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    return then if a > b else otherwise


def all_above(a: Lanes, b: Lanes) -> bool:
    """False if any lane is NaN."""
    return bool(a > b)


def larger(a: Lanes, b: Lanes) -> Lanes:
    return max(a, b)


def smaller(a: Lanes, b: Lanes) -> Lanes:
    return min(a, b)


def _select(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), then, otherwise)


def _all_above(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(WIDTH))
    return builder.icmp_unsigned("==", bits, bits.type(2**WIDTH - 1))


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define(getattr(operator, _name), 2, getattr(ir.IRBuilder, _instruction))
    _define(getattr(operator, f"i{_name}"), 2, getattr(ir.IRBuilder, _instruction))
_define(operator.neg, 1, ir.IRBuilder.fneg)
_define(abs, 1, _llvm("fabs"))
_define(root, 1, _llvm("sqrt"))
_define(where_above, 4, _select)
_define(all_above, 2, _all_above, types.boolean)
_define(larger, 2, lambda builder, a, b: _select(builder, a, b, a, b))
_define(smaller, 2, lambda builder, a, b: _select(builder, b, a, a, b))


def _address(context: Any, builder: Any, kinds: Any, array: Any, index: Any) -> Any:
    view = context.make_array(kinds[0])(context, builder, array)
    pairs = zip(cgutils.unpack_tuple(builder, index), kinds[-1], strict=True)
    place = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    first = cgutils.get_item_pointer(context, builder, kinds[0], view, place, wraparound=False)
    stored = ir.VectorType(context.get_data_type(kinds[0].dtype), WIDTH)
    return builder.bitcast(first, stored.as_pointer())


@intrinsic
def load(_: Any, array: Any, *index: Any) -> Any:
    """`load(array, i, j)` is array[i, j : j + 4], from doubles, singles or bytes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load(_address(context, builder, signature.args, *values), align=1)
        if array.dtype == types.float64:
            return value
        return (builder.fpext if array.dtype == types.float32 else builder.uitofp)(value, _VECTOR)

    return _LANES(array, StarArgTuple.from_types(index)), emit


@intrinsic
def store(_: Any, array: Any, value: Any, *index: Any) -> Any:
    """`store(array, value, i, j)` sets array[i, j : j + 4], of doubles or singles."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature.args, values[0], values[2])
        lanes = _spread(context, builder, values[1], value)
        if array.dtype == types.float32:
            lanes = builder.fptrunc(lanes, ir.VectorType(ir.FloatType(), WIDTH))
        builder.store(lanes, address, align=1)
        return context.get_dummy_value()

    return types.none(array, value, StarArgTuple.from_types(index)), emit


@intrinsic
def prefetch(_: Any, array: Any, *index: Any) -> Any:
    """Start a place on its way from memory. It may lie outside the array."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature.args, *values), _POINTER)
        kind = ir.FunctionType(ir.VoidType(), [_POINTER, _INDEX, _INDEX, _INDEX])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INDEX(0), _INDEX(2), _INDEX(1)])
        return context.get_dummy_value()

    return types.none(array, StarArgTuple.from_types(index)), emit


@intrinsic
def apart(_: Any, lanes: Any) -> Any:
    """The four numbers, as a tuple."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = [builder.extract_element(values[0], _INDEX(lane)) for lane in range(WIDTH)]
        return context.make_tuple(builder, signature.return_type, numbers)

    return UniTuple(types.float64, WIDTH)(lanes), emit


@intrinsic
def _turned(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, rows: Any) -> Any:
        even, odd = (
            [_shuffle(builder, *pair, *order) for pair in (rows[:2], rows[2:])]
            for order in ((0, 4, 2, 6), (1, 5, 3, 7))
        )
        halves = ((0, 1, 4, 5), (2, 3, 6, 7))
        columns = [_shuffle(builder, *pair, *half) for half in halves for pair in (even, odd)]
        return context.make_tuple(builder, signature.return_type, columns)

    return UniTuple(_LANES, WIDTH)(a, b, c, d), emit


@bare_inline
def _columns(source: Any, j: int, k: int) -> Any:
    first, second = load(source, j, k), load(source, j + 1, k)
    return _turned(first, second, load(source, j + 2, k), load(source, j + 3, k))


@bare_routine
def transpose(source: Any, target: Any) -> None:
    """Both sides of the arrays are multiples of four."""
    for j in range(0, source.shape[0], WIDTH):
        for k in range(0, source.shape[1], WIDTH):
            a, b, c, d = _columns(source, j, k)
            store(target, a, k, j)
            store(target, b, k + 1, j)
            store(target, c, k + 2, j)
            store(target, d, k + 3, j)


@bare_routine
def add_transpose(source: Any, target: Any) -> None:
    for k in range(0, source.shape[1], WIDTH):
        for j in range(0, source.shape[0], WIDTH):
            a, b, c, d = _columns(source, j, k)
            store(target, load(target, k, j) + a, k, j)
            store(target, load(target, k + 1, j) + b, k + 1, j)
            store(target, load(target, k + 2, j) + c, k + 2, j)
            store(target, load(target, k + 3, j) + d, k + 3, j)

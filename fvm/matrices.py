"""Vectors of four singles, each in one register, and 4 x 4 blocks as tuples of their columns.

Numba would do this arithmetic a number at a time. Vectors add, subtract and multiply element by
element. They lie side by side in flat arrays, and no index is checked or wrapped around.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from llvmlite import ir
from numba.core import types
from numba.core.types.containers import UniTuple
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fvm.compiled import pointwise
from gasdynamics.arrays import Array

Vector: TypeAlias = Any
Matrix = tuple[Vector, Vector, Vector, Vector]
Numbers = tuple[float, float, float, float]

_REGISTER, _LANE = ir.VectorType(ir.FloatType(), 4), ir.IntType(32)
# Left free to reorder sums, LLVM joins them into one chain, of which each link waits for the last.
_IN_ORDER = ("contract",)


class _VectorType(types.Type):
    pass


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _REGISTER)


_VECTOR = _VectorType("FourSingles")


def _define(function: Any, instruction: Callable[..., Any]) -> None:
    type_callable(function)(lambda _: lambda a, b: _VECTOR if a == b == _VECTOR else None)
    lower_builtin(function, _VectorType, _VectorType)(
        lambda context, builder, signature, values: instruction(builder, *values, flags=_IN_ORDER)
    )


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)


@intrinsic
def vector(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = ir.Constant(_REGISTER, ir.Undefined)
        for lane, (value, kind) in enumerate(zip(values, signature.args, strict=True)):
            single = context.cast(builder, value, kind, types.float32)
            result = builder.insert_element(result, single, _LANE(lane))
        return result

    return _VECTOR(a, b, c, d), emit


@intrinsic
def numbers(_: Any, x: Any) -> Any:
    """As a tuple of doubles."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        singles = (builder.extract_element(values[0], _LANE(lane)) for lane in range(4))
        doubles = [builder.fpext(single, ir.DoubleType()) for single in singles]
        return context.make_tuple(builder, signature.return_type, doubles)

    return UniTuple(types.float64, 4)(x), emit


@intrinsic
def apply(_: Any, matrix: Any, x: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        terms = []
        for lane in range(4):
            everywhere = ir.Constant(ir.VectorType(_LANE, 4), [lane] * 4)
            factor = builder.shuffle_vector(values[1], values[1], everywhere)
            column = builder.extract_value(values[0], lane)
            terms.append(builder.fmul(column, factor, flags=_IN_ORDER))
        total = partial(builder.fadd, flags=_IN_ORDER)
        return total(total(*terms[:2]), total(*terms[2:]))

    return _VECTOR(matrix, x), emit


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _REGISTER.as_pointer()), [values[1]])


@intrinsic
def get_vector(_: Any, flat: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return (_VECTOR(flat, types.intp), emit) if flat.dtype == types.float32 else None


@intrinsic
def put_vector(_: Any, flat: Any, index: Any, x: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return (types.none(flat, types.intp, x), emit) if flat.dtype == types.float32 else None


@pointwise
def uniform(value: float) -> Vector:
    return vector(value, value, value, value)


@pointwise
def get_matrix(flat: Array, index: int) -> Matrix:
    return (
        get_vector(flat, 4 * index),
        get_vector(flat, 4 * index + 1),
        get_vector(flat, 4 * index + 2),
        get_vector(flat, 4 * index + 3),
    )


@pointwise
def put_matrix(flat: Array, index: int, m: Matrix) -> None:
    put_vector(flat, 4 * index, m[0])
    put_vector(flat, 4 * index + 1, m[1])
    put_vector(flat, 4 * index + 2, m[2])
    put_vector(flat, 4 * index + 3, m[3])


@pointwise
def add(a: Matrix, b: Matrix) -> Matrix:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


@pointwise
def subtract(a: Matrix, b: Matrix) -> Matrix:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]


@pointwise
def multiply(a: Matrix, b: Matrix) -> Matrix:
    return apply(a, b[0]), apply(a, b[1]), apply(a, b[2]), apply(a, b[3])


@pointwise
def weighted(m: Matrix, weights: Vector) -> Matrix:
    """Each column times its weight."""
    a, b, c, d = numbers(weights)
    return m[0] * uniform(a), m[1] * uniform(b), m[2] * uniform(c), m[3] * uniform(d)


@pointwise
def _cross(a: Numbers, b: Numbers, c: Numbers) -> Numbers:
    """The vector n for which n . d is the determinant of the columns d, a, b, c."""
    m01, m02, m03 = b[0] * c[1] - b[1] * c[0], b[0] * c[2] - b[2] * c[0], b[0] * c[3] - b[3] * c[0]
    m12, m13, m23 = b[1] * c[2] - b[2] * c[1], b[1] * c[3] - b[3] * c[1], b[2] * c[3] - b[3] * c[2]
    return (
        a[1] * m23 - a[2] * m13 + a[3] * m12,
        a[2] * m03 - a[0] * m23 - a[3] * m02,
        a[0] * m13 - a[1] * m03 + a[3] * m01,
        a[1] * m02 - a[0] * m12 - a[2] * m01,
    )


@pointwise
def inverse(m: Matrix) -> Matrix:
    """By cofactors, which needs no pivoting; in doubles, since the determinant can be tiny."""
    a, b, c, d = numbers(m[0]), numbers(m[1]), numbers(m[2]), numbers(m[3])
    p, q, r, s = _cross(b, c, d), _cross(a, c, d), _cross(d, a, b), _cross(c, a, b)
    f = 1 / (p[0] * a[0] + p[1] * a[1] + p[2] * a[2] + p[3] * a[3])
    return (
        vector(f * p[0], -f * q[0], f * r[0], -f * s[0]),
        vector(f * p[1], -f * q[1], f * r[1], -f * s[1]),
        vector(f * p[2], -f * q[2], f * r[2], -f * s[2]),
        vector(f * p[3], -f * q[3], f * r[3], -f * s[3]),
    )

"""4 x 4 blocks, held as tuples of columns so that they stay in registers."""

from typing import Any

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import pointwise

Vector = tuple[Any, Any, Any, Any]  # of single or double precision
Matrix = tuple[Vector, Vector, Vector, Vector]

# Unsigned indices spare Numba its test for counting from the end.
_1, _2, _3 = np.uint64(1), np.uint64(2), np.uint64(3)


@pointwise
def combine(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor * b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]


@pointwise
def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor, a[3] * factor


@pointwise
def add_product(start: Vector, m: Matrix, x: Vector) -> Vector:
    """start + m x."""
    first = combine(combine(start, x[0], m[0]), x[1], m[1])
    return combine(combine(first, x[2], m[2]), x[3], m[3])


@pointwise
def apply(m: Matrix, x: Vector) -> Vector:
    return combine(combine(combine(scaled(m[0], x[0]), x[1], m[1]), x[2], m[2]), x[3], m[3])


@pointwise
def multiply(a: Matrix, b: Matrix) -> Matrix:
    return apply(a, b[0]), apply(a, b[1]), apply(a, b[2]), apply(a, b[3])


@pointwise
def subtract(a: Matrix, b: Matrix) -> Matrix:
    return (
        combine(a[0], -1.0, b[0]),
        combine(a[1], -1.0, b[1]),
        combine(a[2], -1.0, b[2]),
        combine(a[3], -1.0, b[3]),
    )


@pointwise
def _cross(a: Vector, b: Vector, c: Vector) -> Vector:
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
    """By cofactors, which needs no pivoting."""
    p, q = _cross(m[1], m[2], m[3]), _cross(m[0], m[2], m[3])
    r, s = _cross(m[3], m[0], m[1]), _cross(m[2], m[0], m[1])
    factor = 1 / (p[0] * m[0][0] + p[1] * m[0][1] + p[2] * m[0][2] + p[3] * m[0][3])
    return (
        scaled((p[0], -q[0], r[0], -s[0]), factor),
        scaled((p[1], -q[1], r[1], -s[1]), factor),
        scaled((p[2], -q[2], r[2], -s[2]), factor),
        scaled((p[3], -q[3], r[3], -s[3]), factor),
    )


@pointwise
def get_vector(flat: Array, index: int) -> Vector:
    at = np.uint64(4 * index)
    return flat[at], flat[at + _1], flat[at + _2], flat[at + _3]


@pointwise
def put_vector(flat: Array, index: int, x: Vector) -> None:
    at = np.uint64(4 * index)
    flat[at], flat[at + _1], flat[at + _2], flat[at + _3] = x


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
def gather(entries: Array, index: int) -> Matrix:
    """One matrix from an array shaped (16, matrices)."""
    e, k = entries, np.uint64(index)
    return (
        (e[0, k], e[1, k], e[2, k], e[3, k]),
        (e[4, k], e[5, k], e[6, k], e[7, k]),
        (e[8, k], e[9, k], e[10, k], e[11, k]),
        (e[12, k], e[13, k], e[14, k], e[15, k]),
    )

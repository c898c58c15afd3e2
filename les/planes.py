"""The work of a step that stays within one plane of constant x, and so within the cache."""

from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_inline, bare_kernel, bare_routine
from les.compact import Line
from les.fluxes import plane_fluxes
from les.lanes import WIDTH, add_transpose, load, prefetch, store, transpose
from les.lines import (
    face_smoothness,
    faces_backward,
    faces_forward,
    filter_backward,
    filter_forward,
)
from les.state import VARIABLES, Fields, Planes, Scratch, Setting, V, W
from les.upwind import add_upwind_fluxes, add_wall_force


@bare_routine
def differentiate(
    values: Array,
    target: Array,
    line: Line,
    parity: int,
    work: Array,
    blend: Array,
    masked: bool,
    scale: float,
    add: bool,
) -> None:
    span = 0, values.shape[1]
    faces_forward(values, line, parity, span, work, blend, masked)
    faces_backward(target, line, parity, span, work, blend, masked, scale, add)


@bare_inline
def _prepare_blends(fields: Fields, setting: Setting, scratch: Scratch, i: int) -> bool:
    """Whether the plane has a rough point, and if so its faces' smoothness in y and in z."""
    masked = False
    for rough in fields.rough[i]:
        masked |= rough
    if masked:
        smooth, turned = fields.smooth[i], scratch.turned[0]
        transpose(smooth, turned)
        face_smoothness(smooth, setting.lines[1], (0, smooth.shape[1]), scratch.plane_blend[0])
        face_smoothness(turned, setting.lines[2], (0, turned.shape[1]), scratch.plane_blend[1])
    return masked


@bare_inline
def _mix(state: Array, saved: Array, keep: float) -> None:
    """The first stage saves the state, and the later ones mix it back in."""
    for j in range(state.shape[0]):
        for k in range(0, state.shape[1], WIDTH):
            prefetch(state, j + 2, k)
            prefetch(saved, j + 2, k)
            value = load(state, j, k)
            if keep == 0:
                store(saved, value, j, k)
            else:
                store(state, value + keep * (load(saved, j, k) - value), j, k)


@bare_kernel
def advance_planes(
    fields: Fields,
    setting: Setting,
    scratch: Scratch,
    planes: Planes,
    stage: tuple[float, float],
    slopes: bool,
) -> None:
    """A stage's fluxes, and their divergence in y and z. The x derivatives must be in place."""
    _, y, z = setting.lines
    (keep, weight), work = stage, scratch.plane_work
    source, result = scratch.turned[0], scratch.turned[1]
    in_y, in_z = scratch.plane_blend[0], scratch.plane_blend[1]
    yes, no = keep >= 0, keep < 0  # not constants, or Numba would compile the callee for each
    for i in range(planes[0], planes[1]):
        for n in range(VARIABLES - 1):
            values, target = fields.primitive[n, i], scratch.along_y[n, 0]
            differentiate(values, target, y, int(n == V), work, in_y, no, 1.0, no)
            transpose(values, source)
            differentiate(source, result, z, int(n == W), work, in_z, no, 1.0, no)
            transpose(result, scratch.along_z[n, 0])
        plane_fluxes(fields, i, y.total, setting.gamma, scratch.along_y, scratch.along_z)
        masked = _prepare_blends(fields, setting, scratch, i)
        for n in range(VARIABLES):
            state = fields.conserved[n, i]
            transpose(scratch.along_z[n, 0], source)
            differentiate(source, result, z, int(n != W), work, in_z, masked, -weight, no)
            _mix(state, fields.saved[n, i], keep)
            add_transpose(result, state)
            differentiate(
                scratch.along_y[n, 0], state, y, int(n != V), work, in_y, masked, -weight, yes
            )
        if masked:
            for axis in range(1, 3):
                add_upwind_fluxes(
                    fields, setting, axis, (i, i + 1, 0, y.total), weight, slopes, scratch.ring
                )
            if i < setting.openings.shape[1] - 2:
                add_wall_force(fields, setting, i, weight)


@bare_kernel
def filter_planes(fields: Fields, setting: Setting, scratch: Scratch, planes: Planes) -> None:
    work, turned = scratch.plane_work, scratch.turned[0]
    for i in range(planes[0], planes[1]):
        masked = _prepare_blends(fields, setting, scratch, i)
        for n in range(VARIABLES):
            state = fields.conserved[n, i]
            for axis in range(1, 3):
                values, line = state if axis == 1 else turned, setting.lines[axis]
                span, blend, parity = (
                    (0, values.shape[1]),
                    scratch.plane_blend[axis - 1],
                    int(n == axis),
                )
                filter_forward(values, line, parity, span, work, blend, masked, scratch.ring)
                filter_backward(values, line, parity, span, work, blend, masked)
                transpose(values, turned if axis == 1 else state)

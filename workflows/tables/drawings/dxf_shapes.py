"""Points on each kind of DXF entity, in its block's coordinates. Two points make a straight."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.math import Vec3, bulge_to_arc

from gasdynamics.arrays import Array

_TURN = math.radians(1)  # between two chords of a curve
_FEWEST_CHORDS, _FEWEST_ON_SPLINE = 6, 48
_DENSE_TURN = math.radians(5)
_SPLINE_FRAME = 16  # the flag of a vertex that steers a smoothed polyline, and is not on it


def _straights(points: Iterable[Any]) -> Iterator[Array]:
    return (np.array([start.xyz, end.xyz]) for start, end in pairwise(map(Vec3, points)))


def _conic(centre: Vec3, major: Vec3, minor: Vec3, start: float, end: float) -> Iterator[Array]:
    """By quadrants, so that the bottom of a throat is one of the points."""
    end = start + ((end - start) % math.tau or math.tau)
    quarters = np.arange(math.ceil(start / math.tau * 4), end / math.tau * 4) * math.tau / 4
    inner = quarters[(quarters > start + _TURN / 10) & (quarters < end - _TURN / 10)]
    flatness = max(major.magnitude / minor.magnitude, minor.magnitude / major.magnitude)
    for first, last in pairwise([start, *inner, end]):
        chords = max(_FEWEST_CHORDS, math.ceil((last - first) * min(flatness, 4) / _TURN))
        angles = np.linspace(first, last, chords + 1)[:, None]
        yield centre.xyz + np.cos(angles) * major.xyz + np.sin(angles) * minor.xyz


def _circular(
    entity: Any, centre: Vec3, start: float, end: float, radius: float
) -> Iterator[Array]:
    """An arc is given in the entity's own coordinates, which mirroring turns over."""
    own = entity.ocs()
    if radius > 0 and start != end:
        yield from _conic(own.to_wcs(centre), own.ux * radius, own.uy * radius, start, end)


def _line(entity: Any) -> Iterator[Array]:
    return _straights([entity.dxf.start, entity.dxf.end])


def _arc(entity: Any) -> Iterator[Array]:
    start, end = math.radians(entity.dxf.start_angle), math.radians(entity.dxf.end_angle)
    return _circular(entity, entity.dxf.center, start, end, entity.dxf.radius)


def _ellipse(entity: Any) -> Iterator[Array]:
    shape = entity.construction_tool()
    return _conic(
        shape.center, shape.major_axis, shape.minor_axis, shape.start_param, shape.end_param
    )


def _bulged(entity: Any, vertices: list[tuple[Vec3, float]], closed: bool) -> Iterator[Array]:
    own = entity.ocs()
    for (start, bulge), (end, _) in pairwise(vertices + vertices[:closed]):
        if abs(bulge) < 1e-8 or start == end:
            yield from _straights([own.to_wcs(start), own.to_wcs(end)])
        else:
            centre, *arc = bulge_to_arc(start, end, bulge)
            yield from _circular(entity, Vec3(centre.x, centre.y, start.z), *arc)


def _light_polyline(entity: Any) -> Iterator[Array]:
    height = entity.dxf.elevation
    vertices = [(Vec3(x, y, height), bulge) for x, y, bulge in entity.get_points("xyb")]
    return _bulged(entity, vertices, entity.closed)


def _polyline(entity: Any) -> Iterator[Array]:
    drawn = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME]
    if entity.is_2d_polyline:
        height = entity.dxf.elevation.z
        vertices = [(vertex.location.replace(z=height), vertex.bulge) for vertex in drawn]
        yield from _bulged(entity, vertices, entity.is_closed)
    elif entity.is_3d_polyline:
        yield from _straights(vertex.location for vertex in drawn + drawn[: entity.is_closed])


def _turns(points: Array) -> Array:
    chords = np.diff(points, axis=0)
    across = np.linalg.norm(np.cross(chords[:-1], chords[1:]), axis=1)
    return np.arctan2(across, (chords[:-1] * chords[1:]).sum(axis=1))


def _spline(entity: Any) -> Iterator[Array]:
    through = np.array(entity.fit_points).reshape(-1, 3)
    # With no control points, each CAD program draws its own curve. Close points say enough alone.
    dense = len(through) > 2 * _FEWEST_CHORDS and np.median(_turns(through)) < _DENSE_TURN
    if dense and not entity.control_point_count():
        yield from _straights(through)
        return
    curve = entity.construction_tool()
    if curve.degree == 1:
        yield from _straights(curve.control_points)
        return
    knots = np.unique(curve.knots()[curve.degree : curve.count + 1])

    def at(first: float, last: float, chords: int) -> Array:
        return np.array([point.xyz for point in curve.points(np.linspace(first, last, chords + 1))])

    spans = []
    for first, last in pairwise(knots):
        by_length = _FEWEST_ON_SPLINE * (last - first) / np.ptp(knots)
        by_turn = 4 * _turns(at(first, last, 4)).max() / _TURN
        spans.append(at(first, last, math.ceil(max(2, by_length, by_turn))))
    yield np.vstack([spans[0][:1], *(span[1:] for span in spans)])


SHAPES: dict[str, Callable[[Any], Iterator[Array]]] = {
    "LINE": _line,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}

"""One DXF entity as lines through points in space, and the ends and centres to snap to."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from counterpoise.model.expressions import Array
from counterpoise.sketch.dxf_records import Record
from counterpoise.sketch.tracing import Places

_CLOSED, _IN_SPACE, _MESH, _FACES = 1, 8, 16, 64
_SPLINE_FRAME = 16
_NO_MARKS = np.empty((0, 3))


class Outline(NamedTuple):
    """Each array is (points, 3). A closed line ends on its first point."""

    lines: list[Array]
    marks: Array


def axes_of(entity: Record) -> Array:
    """Rows x, y and z of the entity's own plane, by DXF's arbitrary axis algorithm."""
    if (normal := entity.point(210, 1.0))[:2] == (0, 0) and normal[2] >= 0:
        return np.eye(3)
    z = np.divide(normal, math.hypot(*normal))
    x = np.cross((0, 1, 0) if max(abs(z[0]), abs(z[1])) < 1 / 64 else (0, 0, 1), z)
    x = x / np.linalg.norm(x)
    return np.array([x, np.cross(z, x), z])


def _in_plane(entity: Record, places: list[complex] | Places, height: float) -> Array:
    planar = np.asarray(places, complex)
    return np.asarray(np.column_stack([planar.real, planar.imag, np.full(len(planar), height)]) @ axes_of(entity))


def _round(start: float, sweep: float, steps: int) -> Places:
    """Along the unit circle, in `steps` a turn. A flat arc gets several too, since its radius may be huge."""
    count = max(math.ceil(steps * abs(sweep) / math.tau - 1e-9), steps // 9)
    places = np.exp(1j * (start + sweep / count * np.arange(count + 1)))
    if abs(sweep) == math.tau:
        places[-1] = places[0]
    return places


def _sweep(start: float, end: float) -> float:
    sweep = (end - start) % math.tau
    return sweep if 1e-7 < sweep < math.tau - 1e-7 else math.tau


def _with_ends(line: Array, *centre: Array) -> Outline:
    ends = [] if (line[0] == line[-1]).all() else [line[0], line[-1]]
    return Outline([line], np.array([*ends, *centre]).reshape(-1, 3))


def _line(entity: Record, steps: int) -> Outline:
    ends = np.array([entity.point(10), entity.point(11)])
    return Outline([ends], ends)


def _point(entity: Record, steps: int) -> Outline:
    return Outline([], np.array([entity.point(10)]))


def _arc(entity: Record, steps: int) -> Outline:
    (x, y, height), start, end = entity.point(10), math.radians(entity.number(50)), math.radians(entity.number(51))
    places = complex(x, y) + abs(entity.number(40)) * _round(start, _sweep(start, end), steps)
    points = _in_plane(entity, np.append(places, complex(x, y)), height)
    return _with_ends(points[:-1], points[-1])


def _ellipse(entity: Record, steps: int) -> Outline:
    centre, major, start = np.array(entity.point(10)), np.array(entity.point(11)), entity.number(41)
    minor = entity.number(40, 1.0) * np.cross(axes_of(entity)[2], major)
    places = _round(start, _sweep(start, entity.number(42)), steps)
    return _with_ends(centre + np.outer(places.real, major) + np.outer(places.imag, minor), centre)


def _face(entity: Record, steps: int) -> Outline:
    codes = [code for code in ((10, 11, 12, 13) if entity.kind == "3DFACE" else (10, 11, 13, 12)) if entity.name(code)]
    corners = np.array([entity.point(code) for code in (*codes, 10)])
    corners = corners if entity.kind == "3DFACE" else corners @ axes_of(entity)
    return Outline([corners], corners)


def _bulging(entity: Record, corners: list[tuple[complex, float]], height: float, steps: int) -> Outline:
    """A corner's bulge is the tangent of a quarter of the arc that leads to the next."""
    corners = corners + corners[: entity.flags() & _CLOSED]
    places, marks = [place for place, _ in corners[:1]], [place for place, _ in corners]
    for (start, bulge), (end, _) in pairwise(corners):
        if abs(bulge) > 1e-9 and start != end:
            marks.append(centre := (start + end) / 2 + 1j * (end - start) * (1 - bulge**2) / (4 * bulge))
            places += (centre + (start - centre) * _round(0.0, 4 * math.atan(bulge), steps)[1:-1]).tolist()
        places.append(end)
    return Outline([_in_plane(entity, places, height)], _in_plane(entity, marks, height))


def _light_polyline(entity: Record, steps: int) -> Outline:
    rows: list[dict[int, float]] = [{}]
    for code, value in entity.tags:
        if code in (10, 20, 42):
            rows += [{}] * (code == 10)
            rows[-1][code] = float(value.replace(",", "."))
    corners = [(complex(row[10], row.get(20, 0.0)), row.get(42, 0.0)) for row in rows[1:]]
    return _bulging(entity, corners, entity.number(38), steps)


def _polyline(entity: Record, steps: int) -> Outline:
    flags, vertices = entity.flags(), [each for each in entity.vertices if not each.flags() & _SPLINE_FRAME]
    if not flags & (_IN_SPACE | _MESH | _FACES):
        corners = [(complex(*each.point(10)[:2]), each.number(42)) for each in vertices]
        return _bulging(entity, corners, entity.number(30), steps)
    faces = [[abs(at) - 1 for code in (71, 72, 73, 74) if (at := each.flags(code))] for each in vertices]
    points = np.array([each.point(10) for each, face in zip(vertices, faces, strict=True) if not face]).reshape(-1, 3)
    if flags & _FACES:
        return Outline([points[face + face[:1]] for face in faces if face], points)
    if flags & _MESH:
        mesh = points.reshape(entity.flags(73) or entity.flags(71), -1, 3)
        return Outline([*mesh, *mesh.swapaxes(0, 1)], points)
    return Outline([np.r_[points, points[: flags & _CLOSED]]], points)


def _points(entity: Record, code: int) -> Array:
    x, y, z = (entity.every(code + 10 * axis) for axis in range(3))
    return np.column_stack([x, y, z if len(z) == len(x) else np.zeros(len(x))])


def _spline(entity: Record, steps: int) -> Outline:
    from scipy.interpolate import BSpline

    points, is_closed = _points(entity, 10), bool(entity.flags() & _CLOSED)
    if len(points) < 2:
        return _fitted_spline(entity, is_closed, steps)
    knots, weights = np.array(entity.every(40)), np.array(entity.every(41))
    weights = weights if len(weights) == len(points) else np.ones(len(points))
    weighted = np.column_stack([points * weights[:, None], weights])
    degree = min(entity.flags(71) or 3, len(points) - 1, 25)
    if len(knots) != len(points) + degree + 1:
        weighted = np.r_[weighted, weighted[: degree * is_closed]]
        knots = np.arange(len(weighted) + degree + 1.0)
        knots = knots if is_closed else knots.clip(degree, len(weighted))
    # Outside these knots the formula goes on, but the curve does not.
    along = _between(np.unique(knots[degree:-degree]), steps if degree > 1 else 0)
    values = BSpline(knots, weighted, degree)(along)
    line = values[:, :3] / values[:, 3:]
    if np.abs(line[-1] - line[0]).max() <= 1e-9 * np.ptp(line):
        line[-1] = line[0]
    return _with_ends(line)


def _between(knots: Array, steps: int) -> Array:
    """A span between knots makes a quarter turn or so."""
    count = max(steps // 4, 1)
    return np.interp(np.arange((len(knots) - 1) * count + 1) / count, np.arange(len(knots)), knots)


def _fitted_spline(entity: Record, is_closed: bool, steps: int) -> Outline:
    """As CAD programs do it: a cubic through the points, by the lengths of the chords between them."""
    from scipy.interpolate import CubicSpline

    points = _points(entity, 11)
    points = np.r_[points, points[: int(is_closed)]]
    knots, kept = np.unique(np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()], return_index=True)
    if len(knots) < 2:
        return Outline([], _NO_MARKS)
    start, end = (np.array(entity.point(code)) for code in (12, 13))
    ends: Any = tuple((1, way / np.linalg.norm(way)) if way.any() else (2, way) for way in (start, end))
    line = CubicSpline(knots, points[kept], bc_type="periodic" if is_closed else ends)(_between(knots, steps))
    line[-1] = points[-1]
    return _with_ends(line)


OUTLINES: dict[str, Callable[[Record, int], Outline]] = {
    "LINE": _line,
    "POINT": _point,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "SOLID": _face,
    "TRACE": _face,
    "3DFACE": _face,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
"""Each takes the entity and the number of straight steps for a whole circle."""

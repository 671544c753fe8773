"""The gaps between solid shapes and what must stay out of them. Arrays broadcast over (candidates, *poses).

Everything is cut into convex pieces, each a polygon, a line or a point with a radius round it, and compared in the x-y
plane of the shape's body. Apart, the gap is the least distance from a corner to an edge. Overlapping, it is minus the
shortest move that would part them, which lies along the normal of one of their edges.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.planar import planar, spatial
from counterpoise.model.elements import HangingWeight, LineElement, PointElement
from counterpoise.model.errors import Path
from counterpoise.model.expressions import Scalar
from counterpoise.model.numbers import Vector, seat_of
from counterpoise.model.outlines import Place, convex_pieces, cross
from counterpoise.model.validate import corners_of, validate
from counterpoise.statics.forces import Forces

# Things drawn to touch may overlap by this much, in metres, from rounding alone.
TOUCHING = 1e-6


class Piece(NamedTuple):
    """Convex: all that lies within `radius` of the polygon, line or point that these corners make."""

    corners: list[Place]
    radius: Scalar = 0.0


class Gap(NamedTuple):
    """Between a solid shape and the item at `other`: a balancer, or a shape. `wanted` is the least that will do."""

    shape: str
    other: Path
    distance: Scalar
    wanted: Scalar
    own: list[Piece]
    theirs: list[Piece]


def _stacked(corners: list[Place], rank: int) -> Place:
    """(corners, ...), with `rank` further axes."""
    stack = np.stack(np.broadcast_arrays(*corners))
    return stack.reshape(len(stack), *(1,) * (rank + 1 - stack.ndim), *stack.shape[1:])


def _from_edges(polygon: Place, points: Place) -> tuple[Scalar, Scalar]:
    """How far the points lie beyond the polygon along the best of its normals; and their least distance to an edge."""
    edges = (np.roll(polygon, -1, axis=0) - polygon)[:, None]
    lengths, offsets = np.abs(edges), points[None] - polygon[:, None]
    along = edges / np.maximum(lengths, 1e-300)
    across, own = cross(along, offsets), cross(along, polygon[None] - polygon[:, None])
    apart = np.maximum(across.min(axis=1) - own.max(axis=1), own.min(axis=1) - across.max(axis=1))
    nearest = np.clip((offsets * along.conj()).real, 0.0, lengths) * along
    return np.where(lengths[:, 0] > 0, apart, -np.inf).max(axis=0), np.abs(offsets - nearest).min(axis=(0, 1))


def _distance(first: Place, second: Place) -> Scalar:
    (apart, near), (other_apart, other_near) = _from_edges(first, second), _from_edges(second, first)
    apart = np.maximum(apart, other_apart)
    return np.where((apart < 0) & np.isfinite(apart), apart, np.minimum(near, other_near))


def least_distance(own: list[Piece], theirs: list[Piece]) -> Scalar:
    """Negative where they overlap. Pairs whose enclosing circles are further apart than the best are passed over."""
    rank = max(np.ndim(each) for piece in (*own, *theirs) for each in (*piece.corners, piece.radius))

    def enclosed(piece: Piece) -> tuple[Place, Scalar, Place, Scalar]:
        corners = _stacked(piece.corners, rank)
        middle = corners.mean(axis=0)
        return corners, piece.radius, middle, np.abs(corners - middle).max(axis=0) + piece.radius

    others = list(map(enclosed, theirs))
    best: Scalar = np.inf
    for corners, radius, middle, reach in map(enclosed, own):
        for other, other_radius, other_middle, other_reach in others:
            if not np.all(np.abs(middle - other_middle) - reach - other_reach >= best):
                best = np.minimum(best, _distance(corners, other) - radius - other_radius)
    return best


def _beyond(first: list[Place], second: list[Place]) -> Scalar:
    """How far the second's corners lie beyond a line or a counter-clockwise polygon, along the best of its normals."""
    best: Scalar = -np.inf
    for start, end in pairwise([*first, first[0]] if len(first) > 2 else first):
        outward = 1j * np.conj(end - start) / np.maximum(np.abs(end - start), 1e-300)
        heights = [((corner - start) * outward).real for corner in second]
        # A line without length has no normal.
        some = np.where(end == start, -np.inf, 0.0)
        best = np.maximum(best, reduce(np.minimum, heights) + some)
        if len(first) == 2:
            best = np.maximum(best, some - reduce(np.maximum, heights))
    return best


def separation(own: list[Piece], theirs: list[Piece]) -> Scalar:
    """For searches: never more than `least_distance`, and less only off a corner. It takes a twentieth of the time."""

    def between(a: Piece, b: Piece) -> Scalar:
        if len(a.corners) < 3 or len(b.corners) > 2:
            return least_distance([a], [b])
        return np.maximum(_beyond(a.corners, b.corners), _beyond(b.corners, a.corners)) - a.radius - b.radius

    return reduce(np.minimum, (between(a, b) for a in own for b in theirs))


def _shape_pieces(forces: Forces, name: str) -> list[Piece]:
    """In its body's frame."""
    shape, corners = forces.design.shapes[name], forces.numbers.corners(name)
    if shape.radius is not None:
        return [Piece(corners, forces.numbers.of(shape.radius))]
    pieces = convex_pieces(corners_of(shape.outline, validate(forces.design).scope))
    return [Piece([corners[index] for index in piece]) for piece in pieces]


def _balancer_pieces(forces: Forces, name: str) -> Iterator[tuple[list[Vector], Scalar]]:
    """Corners in the world, and radii. A part has its diameter between its fittings, each as long as it is thick."""
    element, fields = forces.design.elements[name], forces.fields(name)
    diameter = getattr(fields, "diameter", 0.0)
    if isinstance(element, PointElement):
        yield [forces.position(element.at)], diameter / 2
    elif isinstance(element, LineElement):
        path = forces.path(name)
        for run, (stop, _) in zip(path.runs, pairwise(path.stops), strict=True):
            yield [run.start, run.end], 0.0
            if stop.wrap is not None and stop.hull is None:
                yield [forces.position(stop.point)], abs(stop.radius)
            elif stop.hull is not None:
                centre = forces.numbers.point(stop.point)
                coarse = stop.hull.corners[:: len(stop.hull.corners) // 48 + 1]
                yield [forces.motion.place(stop.body, vectors.plus(centre, spatial(each))) for each in coarse], 0.0
        if np.any(diameter):
            run = path.runs[seat_of(forces.design, name)]
            fitting = (0.5 if isinstance(element, HangingWeight) else 1.5) * diameter  # A weight has none below.
            inwards = vectors.scaled(run.direction, np.minimum(fitting, run.length / 2))
            yield [vectors.plus(run.start, inwards), vectors.minus(run.end, inwards)], diameter / 2


def gaps(forces: Forces, between_shapes: bool = True, quick: bool = False) -> Iterator[Gap]:
    """Each pair that must keep apart, with its pieces in the frame of the shape's body. `quick`: see `separation`."""
    design, motion, distance = forces.design, forces.motion, separation if quick else least_distance
    solids = {name: _shape_pieces(forces, name) for name, shape in design.shapes.items() if shape.solid}
    balancers = {name: list(_balancer_pieces(forces, name)) for name in design.balancers} if solids else {}
    for name, own in solids.items():
        shape = design.shapes[name]
        local = motion.frames[shape.body].local
        for other, pieces in balancers.items():
            if pieces and other not in shape.beside:
                theirs = [Piece([planar(local(each)) for each in corners], radius) for corners, radius in pieces]
                wanted = forces.numbers.of(design.least_gap)
                yield Gap(name, ("balancers", other), distance(own, theirs), wanted, own, theirs)
    for name, other in combinations(solids, 2) if between_shapes else ():
        first, second = design.shapes[name], design.shapes[other]
        if first.body != second.body and other not in first.beside and name not in second.beside:
            local, place = motion.frames[first.body].local, motion.frames[second.body].place
            moved = [Piece([planar(local(place(spatial(c)))) for c in corners], r) for corners, r in solids[other]]
            yield Gap(name, ("shapes", other), least_distance(solids[name], moved), 0.0, solids[name], moved)


def clearances(forces: Forces) -> dict[str, Scalar]:
    """The least gap of each solid shape; NaN for one that has nothing to keep out."""
    found: dict[str, list[Scalar]] = {name: [] for name, shape in forces.design.shapes.items() if shape.solid}
    for gap in gaps(forces):
        found[gap.shape].append(gap.distance)
        if gap.other[0] == "shapes":
            found[str(gap.other[1])].append(gap.distance)
    return {name: reduce(np.minimum, each) if each else np.nan for name, each in found.items()}


def place_of(forces: Forces, gap: Gap, pose: int) -> Vector:
    """Where in the world a gap of a single design is least in one pose: the middle of the overlap, if there is one."""
    import shapely

    def at(value: Place) -> Place:
        return forces.motion.grid.per_pose(value)[pose]

    def region(pieces: list[Piece]) -> shapely.Geometry:
        hulls = (shapely.MultiPoint([(c.real, c.imag) for c in map(at, each.corners)]).convex_hull for each in pieces)
        radii = (max(float(at(each.radius)), TOUCHING) for each in pieces)
        return shapely.union_all([hull.buffer(radius) for hull, radius in zip(hulls, radii, strict=True)])

    own, theirs = region(gap.own), region(gap.theirs)
    overlap = shapely.intersection(own, theirs)
    middle = (shapely.shortest_line(own, theirs) if overlap.is_empty else overlap).representative_point()
    x, y, z = forces.motion.place(forces.design.shapes[gap.shape].body, (middle.x, middle.y, 0.0))
    return float(at(x)), float(at(y)), float(at(z))

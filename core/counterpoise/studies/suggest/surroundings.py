"""Where on each body a suggested balancer may be mounted, and how far a mount stands clear of the machine."""

from collections.abc import Collection, Iterator
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from counterpoise.model.design import GROUND, owner
from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.numbers import Vector
from counterpoise.statics.goals import zone_box
from counterpoise.statics.measures import Measures

if TYPE_CHECKING:
    import shapely

# As shares of the machine's size.
_BY_THE_FRAME, _BY_A_LINK, _BY_A_SHORT_LINK, _SHORT_LINK = 0.5, 0.03, 0.2, 1 / 3
_OFF_A_PIN, _OFF_A_PIN_AT_MOST = 0.05, 0.15
_FITTING = 0.03
"""In metres: what a ball stud or a hook needs beside a pin or a solid shape."""
_FLUSH = 0.02
_WALL = 0.6
"""A solid shape of the ground that flanks this share of the machine's sweep is a wall: nothing goes behind it."""
_SMALLEST_SPAN = 0.3
"""In metres. Parts do not shrink with the machine, so the room that they take is set against at least this."""
_FACING = 0.8
"""The cosine past which a side of a box counts as facing a direction."""


class Box(NamedTuple):
    """In the body's own frame. `zone` names the user's zone, or is empty."""

    body: str
    low: Array
    high: Array
    zone: str = ""


class Surroundings:
    """A point of the ground that is no pivot, such as `floor`, marks where the room ends, unless the machine itself
    goes past it. So does a solid wall. With `anywhere` such points are not heeded, and the `unused` ones never are."""

    def __init__(self, measures: Measures, unused: Collection[str] = (), anywhere: bool = False) -> None:
        self.measures, self.forces, self.design = measures, measures.forces, measures.forces.design
        design, forces = self.design, self.forces
        spatial = any(np.any(forces.position(point)[2]) for point in design.points)
        self.axes = 3 if spatial or not forces.motion.linkage.planar else 2
        self._used = [point for point in design.points if point not in unused]
        self._pivots = list(dict.fromkeys(point for joint in design.joints.values() for point in joint.between))
        self._zoned = {zone.body for zone in design.zones.values()}
        self._outlines: dict[str, shapely.Geometry] = {}
        moving = [body for body in design.bodies if body != GROUND]
        self.moving_corners = [(body, _vector(xyz)) for body in moving for xyz in self._corners(body)]
        places = [forces.motion.place(body, xyz) for body, xyz in self.moving_corners]
        ends = np.array([[(measures.least(x)[0], measures.most(x)[0]) for x in xyz[: self.axes]] for xyz in places])
        self._swept = ends[..., 0].min(axis=0), ends[..., 1].max(axis=0)
        self._strokes = np.ptp(ends, axis=2).max(axis=0)
        self.size = float(max(*map(self._extent, moving), np.ptp(ends, axis=2).max() / 2, 0.01))
        self.span = max(self.size, _SMALLEST_SPAN)
        slides = (name for name, joint in design.joints.items() if joint.type == "prismatic" and name in design.inputs)
        self.slide = max((float((measures[f"{n}.max"] - measures[f"{n}.min"])[0]) for n in slides), default=0.0)
        self.off_a_pin = min(max(_FITTING, _OFF_A_PIN * self.size), _OFF_A_PIN_AT_MOST * self.size)
        self._limits = self._marked_limits(anywhere)

    def _points(self, body: str, names: Collection[str]) -> Array:
        points = [self.forces.numbers.point(point) for point in names if owner(point) == body]
        return np.array(points, float).reshape(-1, 3)[:, : self.axes]

    def _shapes(self, body: str, solid: bool = False) -> list["shapely.Polygon"]:
        import shapely

        numbers = self.forces.numbers
        found: list[shapely.Polygon] = []
        for name, shape in self.design.shapes.items():
            if shape.body == body and (shape.solid or not solid):
                corners = [(np.real(each), np.imag(each)) for each in numbers.corners(name)]
                round_one = shapely.Point(corners[0]).buffer(float(numbers.of(shape.radius or 0)), quad_segs=4)
                found.append(round_one if shape.radius else shapely.Polygon(corners))
        return found

    def solids(self, body: str) -> list[str]:
        return [name for name, shape in self.design.shapes.items() if shape.body == body and shape.solid]

    def _corners(self, body: str) -> Array:
        """Its points, and those of its shapes."""
        import shapely

        planar = shapely.get_coordinates(self._shapes(body))
        found = np.vstack([self._points(body, self._used), np.pad(planar, ((0, 0), (0, self.axes - 2)))])
        return found if len(found) else np.zeros((1, self.axes))

    def _extent(self, body: str) -> float:
        return float(np.linalg.norm(np.ptp(self._corners(body), axis=0)))

    def _marked_limits(self, anywhere: bool) -> tuple[Array, Array]:
        taken = {*self._pivots, *(pulley.at for pulley in self.design.pulleys.values())}
        for element in self.design.elements.values():
            taken |= {*getattr(element, "between", ()), getattr(element, "at", "")}
        marks = self._points(GROUND, [] if anywhere else [point for point in self._used if point not in taken])
        everything, flush = np.vstack([self._corners(GROUND), *self._swept]), _FLUSH * self.size
        low, high = marks.min(axis=0, initial=np.inf), marks.max(axis=0, initial=-np.inf)
        low = np.where(low <= everything.min(axis=0) + flush, low, -np.inf)
        high = np.where(high >= everything.max(axis=0) - flush, high, np.inf)
        least, most = self._swept
        for shape, axis in product(self._shapes(GROUND, solid=True), (0, 1)):
            (start, end), across = np.reshape(shape.bounds, (2, 2)), 1 - axis
            overlap = min(end[across], most[across]) - max(start[across], least[across])
            if overlap > _WALL * (most[across] - least[across]):
                low[axis] = max(low[axis], end[axis]) if end[axis] <= least[axis] + flush else low[axis]
                high[axis] = min(high[axis], start[axis]) if start[axis] >= most[axis] - flush else high[axis]
        return low, high

    @property
    def is_marked(self) -> bool:
        return bool(np.isfinite(self._limits).any()) and not self._has_zones(GROUND)

    def _has_zones(self, body: str) -> bool:
        """Zones on two bodies say that only zones will do."""
        return body in self._zoned or len(self._zoned) > 1

    def _zones(self, body: str) -> list[Box]:
        zones = {
            name: zone_box(self.forces.numbers, zone) for name, zone in self.design.zones.items() if zone.body == body
        }
        return [Box(body, low[: self.axes], high[: self.axes], name) for name, (low, high) in zones.items()]

    def boxes(self, body: str, reach: float = 0.0) -> list[Box]:
        """The body's zones, or else the space about it: at least `reach` wide, as a share of the body's size."""
        if self._has_zones(body):
            return self._zones(body)
        corners, extent = self._corners(body), self._extent(body)
        if body != GROUND:
            bracket = _BY_A_SHORT_LINK * self.size if extent < _SHORT_LINK * self.size else _BY_A_LINK * extent
            if self.solids(body):
                bracket = max(bracket, _FITTING + float(self.forces.numbers.of(self.design.least_gap)))
            margin = max(bracket, reach * max(extent, _SHORT_LINK * self.size))
            outside = self._outside(body) if not reach else 0.0
            below, above = margin * (outside > -_FACING), margin * (outside < _FACING)
            return [Box(body, corners.min(axis=0) - below, corners.max(axis=0) + above)]
        # A strut for a slide stands in line with it, and is over twice as long as the travel.
        along = self._strokes > 0.5 * self._strokes.max()
        margins = np.maximum(max(_BY_THE_FRAME, reach) * self.size, (1.6 * self.slide + 0.2 * bool(self.slide)) * along)
        # A floor or a wall may reach much further than the machine.
        corners = np.vstack([np.clip(corners, *self._swept), self._points(GROUND, self._used)])
        low, high = corners.min(axis=0) - margins, corners.max(axis=0) + margins
        return [Box(body, np.maximum(low, self._limits[0]), np.minimum(high, self._limits[1]))]

    def _outside(self, body: str) -> Array:
        """For a hinged lid, the direction in its own frame in which it opens. No mount may stand on that face."""
        hand, pins = self.design.hand, np.unique(self._points(body, self._pivots), axis=0)
        if hand is None or owner(hand.at) != body or not len(pins) or self.axes == 3:
            return np.zeros(self.axes)
        grid, (cosine, _, _), (sine, _, _) = self.forces.motion.grid, *self.forces.motion.frames[body].rotation[:2]
        angles = np.unwrap(np.nan_to_num(grid.per_pose(np.arctan2(sine, cosine))))
        x, y = self._points(body, [hand.at])[0] - pins[0]
        return np.asarray(np.sign(round(angles[-1] - angles[0], 6)) * np.array([-y, x]) / max(np.hypot(x, y), 1e-9))

    def narrowed(self, box: Box, room: float) -> Box:
        """The part of a box that is within `room` of its body."""
        corners = self._corners(box.body)
        low, high = np.clip([corners.min(axis=0) - room, corners.max(axis=0) + room], box.low, box.high)
        return box._replace(low=low, high=high)

    def pins(self, box: Box) -> list[Array]:
        """Those that a mount in this box could come too near to, and can keep off."""
        pins = self._points(box.body, self._pivots)
        nearest = np.linalg.norm(pins - np.clip(pins, box.low, box.high), axis=1)
        furthest = np.linalg.norm(np.maximum(pins - box.low, box.high - pins), axis=1)
        return list(np.unique(pins[(nearest < self.off_a_pin) & (furthest > 2 * self.off_a_pin)], axis=0))

    def allows(self, body: str, place: Vector) -> bool:
        """Whether an anchor lies in a zone, if there are any, and else within the marks."""
        xyz = np.array(place, float)[: self.axes]
        spaces = [box[1:3] for box in self._zones(body)] if self._has_zones(body) else [self._limits]
        inside = (np.all((low - 1e-6 <= xyz) & (xyz <= high + 1e-6)) for low, high in spaces)
        return any(inside) or not (body == GROUND or self._has_zones(body))

    def is_outside_the_zones(self, joint: str) -> bool:
        """Whether both of a joint's bodies have zones, and none of those holds it."""
        ends = self.design.joints[joint].between
        return not any(self.allows(owner(point), self.forces.numbers.point(point)) for point in ends)

    def _marks(self, body: str) -> Iterator[tuple[int, int, float]]:
        """For each side that is marked: its axis, the way out, and how far that way a mount on this body may go."""
        for axis, sense in product(range(self.axes), (-1, 1)) if self.is_marked and not self._has_zones(body) else ():
            if np.isfinite(limit := self._limits[sense > 0][axis]):
                yield axis, sense, float(sense * limit + _FLUSH * self.size)

    def goes_past_the_marks(self, measures: Measures, point: str) -> bool:
        place, slack = measures.forces.position(point), _FLUSH * self.size
        return any(measures.most(way * place[axis])[0] > most + slack for axis, way, most in self._marks(owner(point)))

    def marks_seen_from(self, box: Box) -> Iterator[tuple[Array, float]]:
        """Planes, normal . point <= distance in the body's frame: the marks in the poses in which the box goes
        furthest past them."""
        corners = np.array(list(product(*zip(box.low, box.high, strict=True))))
        frame = self.forces.motion.frames[box.body]
        for axis, sense, most in self._marks(box.body):
            parts = (*frame.rotation[axis][: self.axes], frame.origin[axis])
            *normals, origins = (sense * self.measures.rows(part, np.nan)[0] for part in parts)
            past = np.nan_to_num(corners @ normals + origins - most, nan=-1.0)
            for pose in sorted(set(past.argmax(axis=1)[past.max(axis=1) > 0])):
                yield np.array(normals)[:, pose], most - float(origins[pose])

    def stand_off(self, body: str, place: Vector) -> Scalar:
        """How far a place, or a batch of them, is from the body's shapes, its zones and what its points span."""
        import shapely

        if body not in self._outlines:
            zones = (shapely.box(*box.low[:2], *box.high[:2]) for box in self._zones(body))
            hull = shapely.MultiPoint(self._points(body, self._used)[:, :2].tolist() or [(0, 0)]).convex_hull
            self._outlines[body] = shapely.GeometryCollection([hull, *self._shapes(body), *zones])
        x, y, z = np.broadcast_arrays(*map(np.ravel, place))
        depths = self._corners(body)[:, 2] if self.axes == 3 and not self._has_zones(body) else z
        return np.hypot(
            shapely.distance(self._outlines[body], shapely.points(x, y)), z - z.clip(min(depths), max(depths))
        )


def _vector(xyz: Array) -> Vector:
    x, y, z = (*map(float, xyz), 0.0)[:3]
    return x, y, z

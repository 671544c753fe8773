"""Shapes and zones: drawing them on a body, moving them and their corners, and turning one into the other."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations

from counterpoise.edits.items import delete, fresh_name
from counterpoise.edits.placement import Placement, design_value, drawn_placement, plain, point_values
from counterpoise.kinematics.vectors import Frame
from counterpoise.model import schema
from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.numbers import Numbers, Vector
from counterpoise.model.outlines import is_simple
from counterpoise.model.plans import Zone
from counterpoise.model.shapes import BodyShape
from counterpoise.model.syntax import Value
from counterpoise.sketch.draft import Edit, Spot
from counterpoise.sketch.primitives import bounds, circle, encloses, rectangle
from counterpoise.sketch.reshaping import assign_vector
from counterpoise.sketch.routing import route_points
from counterpoise.sketch.scene import corners_of

Outline = tuple[tuple[Value, Value], ...]
FORMS = ("rectangle", "circle", "polygon")

# A box round a slanting link is taken to be meant for it only if it is this slender; any wide one would cover it too.
_SLENDER = 0.6
# The most that a lid is taken to measure, along its link and across it, in lengths of the link.
_OVERHANG, _LID_DEPTH = 1.3, 0.25


def local_place(frame: Frame, world: Vector) -> complex:
    x, y, _ = frame.local(world)
    return complex(x, y)


def world_place(frame: Frame, local: complex) -> Vector:
    return plain(frame.place((local.real, local.imag, 0.0)))


def is_rectangle(corners: Sequence[complex]) -> bool:
    """Whether it is one that lies along its body's axes."""
    sides = [corner - corners[i - 1] for i, corner in enumerate(corners)]
    return len(sides) == 4 and all(min(abs(side.real), abs(side.imag)) < 1e-9 < abs(side) for side in sides)


def _outline_of(design: Design, corners: Sequence[complex]) -> Outline:
    if not is_simple(tuple(corners)):
        raise DesignError("an outline needs at least three corners, some area, and edges that do not cross")
    # To a micrometre: these lengths close no loop, so they need not be exact.
    return tuple((design_value(design, round(at.real, 6)), design_value(design, round(at.imag, 6))) for at in corners)


def _cover(placement: Placement, body: str, corners: Sequence[complex]) -> float:
    """The share of a link's length that lies inside an outline in its own frame."""
    points = [complex(*placement.numbers.point(f"{body}.{key}")[:2]) for key in placement.design.bodies[body].points]
    start, end = max(combinations(points * 2, 2), key=lambda ends: abs(ends[1] - ends[0]), default=(math.inf,) * 2)
    return sum(encloses(corners, start + (end - start) * (i + 0.5) / 10) for i in range(10)) / 10


def body_for(placement: Placement, spots: Sequence[Spot], form: str) -> tuple[str, list[complex]]:
    """The body that a `rectangle`, `circle` or `polygon` through these spots is meant for, and its corners there.

    That is the link on which it begins, or else a link that it covers for the most part, or else the ground. Of the
    links at a pin it is the one that it covers, or else the one drawn last.
    """

    def corners_on(body: str) -> list[complex]:
        places = [local_place(placement.frames[body], spot.world) for spot in spots]
        if form == "rectangle":
            return rectangle(places[0], places[-1])
        return circle(places[0], abs(places[-1] - places[0])) if form == "circle" else places

    def cover(body: str) -> float:
        corners, (x, y, _) = corners_on(body), placement.frames[body].rotation[0]
        if form == "rectangle" and abs(x * y) > 1e-9:
            size = corners[2] - corners[0]
            if abs(size.imag) > _SLENDER * abs(size.real):
                return 0.0
        return _cover(placement, body, corners)

    begun = set(map(owner, placement.pivot(spots[0].point))) if spots[0].point else {spots[0].body or GROUND}
    links = [name for name in list(placement.design.bodies)[::-1] if name != GROUND and {name, GROUND} & begun]
    covers = {name: share for name in links if (share := cover(name)) >= 0.5}
    body = max(covers, key=covers.__getitem__, default=GROUND if GROUND in begun else links[0])
    return body, corners_on(body)


def add_shape(placement: Placement, spots: Sequence[Spot], form: str) -> Edit:
    design, (body, corners) = placement.design, body_for(placement, spots, form)
    shape = BodyShape(body=body, outline=_outline_of(design, corners))
    if form == "circle":
        centre = local_place(placement.frames[body], spots[0].world)
        x, y, radius = (design_value(design, round(n, 6)) for n in (centre.real, centre.imag, abs(corners[0] - centre)))
        shape = BodyShape(body=body, centre=(x, y), radius=radius)
    name = fresh_name(design, "shape" if body == GROUND else f"{body}_shape")
    remark = f"{name} is fixed" if body == GROUND else f"{name} moves with {body}"
    return Edit(schema.put(design, ("shapes", name), shape), (("shapes", name),), remark)


def _with_zone(placement: Placement, design: Design, name: str, zone: Zone) -> Edit:
    """Balance may then move the balancers' attachment points that lie in it."""
    design = schema.put(design, ("zones", name), zone)
    numbers, jointed = Numbers(design), {point for joint in design.joints.values() for point in joint.between}
    attached = {point for each in design.balancers for point in route_points(design, ("balancers", each))} - jointed
    corners = corners_of(numbers, ("zones", name))

    def holds(xyz: Vector) -> bool:
        if zone.corners is None:
            return encloses(corners, complex(xyz[0], xyz[1]))
        low, high = map(numbers.vector, zone.corners)
        return all(a - 1e-9 <= x <= b + 1e-9 for a, x, b in zip(low, xyz, high, strict=True))

    inside = [p for p in placement.points if p in attached and owner(p) == zone.body and holds(numbers.point(p))]
    for point in inside:
        design = schema.put(design, ("optimize", "within", point), name)
    moving = f"Balance may now move {', '.join(inside)} in it" if inside else "Suggest may attach balancers in it"
    return Edit(design, (("zones", name),), f"The zone lies on {zone.body}. {moving}")


def add_zone(placement: Placement, body: str, first: Vector, second: Vector) -> Edit:
    """A box between two corners."""
    design, frame = placement.design, placement.frames[body]
    sides = list(zip(frame.local(first), frame.local(second), strict=True))
    if all(math.isclose(*side, abs_tol=1e-9) for side in sides):
        raise DesignError("the two corners are the same; choose another")
    low, high = (point_values(design, (pick(sides[0]), pick(sides[1]), pick(sides[2]))) for pick in (min, max))
    size = max(len(low), len(high))
    zone = Zone(body=body, corners=((*low, 0)[:size], (*high, 0)[:size]))
    return _with_zone(placement, design, fresh_name(design, "zone"), zone)


def swap_shape_and_zone(placement: Placement, item: Path) -> Edit:
    old, design = schema.get(placement.design, item), delete(placement.design, [item])
    outline = old.outline or _outline_of(design, corners_of(placement.numbers, item))
    if item[0] == "shapes":
        return _with_zone(placement, design, fresh_name(design, "zone"), Zone(body=old.body, outline=outline))
    path = ("shapes", fresh_name(design, "shape"))
    return Edit(schema.put(design, path, BodyShape(body=old.body, outline=outline)), (path,))


def with_body(design: Design, item: Path, body: str) -> Design:
    """A shape or a zone on another body, where it is in the drawn pose."""
    placement, thing = drawn_placement(design), schema.get(design, item)
    old, new = placement.frames[thing.body], placement.frames[body]
    corners = [local_place(new, world_place(old, at)) for at in corners_of(placement.numbers, item)]
    if getattr(thing, "centre", None) is not None:
        centre = sum(corners) / len(corners)
        thing = replace(thing, centre=(design_value(design, centre.real), design_value(design, centre.imag)))
    else:
        thing = replace(
            thing, outline=_outline_of(design, corners), **({"corners": None} if item[0] == "zones" else {})
        )
    within = [("optimize", "within", p) for p, zone in design.optimize.within.items() if item == ("zones", zone)]
    return design if body == thing.body else delete(schema.put(design, item, replace(thing, body=body)), within)


def with_shapes_along(edit: Edit, body: str) -> Edit:
    """A new link takes a fixed shape that it runs along: that is a lid drawn before its hinge.

    A wall, a floor or a box is longer or deeper than the link, and stays fixed.
    """
    design, placement = edit.design, drawn_placement(edit.design)
    length = placement.numbers.point(f"{body}.{list(design.bodies[body].points)[1]}")[0]
    for name in (name for name, shape in design.shapes.items() if shape.body == GROUND and placement.planar):
        corners = corners_of(placement.numbers, ("shapes", name))
        low, high = bounds(local_place(placement.frames[body], (at.real, at.imag, 0.0)) for at in corners)
        size, play = high - low, 0.05 * length
        holds = max(low.real, low.imag, length - high.real, -high.imag) < play
        if holds and size.real < _OVERHANG * length and size.imag < _LID_DEPTH * length:
            remark = f"{name} now moves with {body}; Body in its properties changes that"
            return edit._replace(design=with_body(design, ("shapes", name), body), remark=remark)
    return edit


def place_paths(design: Design, item: Path) -> list[Path]:
    """The fields that say where a shape or a zone is: its corners, or its centre."""
    thing = schema.get(design, item)
    if getattr(thing, "centre", None) is not None:
        return [(*item, "centre")]
    field = "outline" if thing.outline else "corners"
    return [(*item, field, index) for index in range(len(getattr(thing, field)))]


def move_outline(placement: Placement, item: Path, shift: Vector, corner: int | None = None) -> Edit:
    """Move all of a shape or a zone in its body's frame, or one corner. A rectangle stays one."""
    numbers, edit = placement.numbers, Edit(placement.design)
    paths, corners = place_paths(edit.design, item), corners_of(numbers, item)
    square = corner is not None and len(paths) == 4 and is_rectangle(corners)
    places = [numbers.vector(schema.get(edit.design, path)) for path in paths]
    for index, (path, at) in enumerate(zip(paths, places, strict=True)):
        goes = [corner in (None, index) or (square and abs(at[i] - places[corner or 0][i]) < 1e-9) for i in range(3)]
        x, y, z = (at[i] + shift[i] * (goes[i] and (i < 2 or path[2] == "corners")) for i in range(3))
        moved = assign_vector(edit.design, path, (x, y, z), numbers.scope)
        edit = Edit(moved.design, None, moved.remark or edit.remark)
    return edit


def resize_rectangle(item: Path, axis: int, placement: Placement, size: Value, other: Value) -> Edit:
    """`size` is along one of its body's axes, and `other` along the other. The first corner stays."""
    corners, sizes = corners_of(placement.numbers, item), [float(placement.numbers.of(each)) for each in (size, other)]
    if min(sizes) <= 0:
        raise DesignError("a length must be more than 0")
    old, (width, height) = corners[2] - corners[0], sizes[::-1] if axis else sizes
    shift = (math.copysign(width, old.real) - old.real, math.copysign(height, old.imag) - old.imag, 0.0)
    return move_outline(placement, item, shift, len(place_paths(placement.design, item)) // 2)


def side_by_side(design: Design, items: Collection[Path]) -> Edit:
    """These shapes and balancers work in different planes, so they may pass one another."""
    shapes = [str(item[1]) for item in items if item[0] == "shapes"]
    names = shapes + [str(item[1]) for item in items if item[0] == "balancers"]
    for index, name in enumerate(shapes):
        beside = dict.fromkeys((*design.shapes[name].beside, *names[index + 1 :]))
        design = schema.put(design, ("shapes", name, "beside"), tuple(beside))
    return Edit(design, None, f"{' and '.join(names)} may now pass one another; see Beside in the shape's properties")

"""Numbers on the canvas that can be typed over: lengths, coordinates, the ends of ranges and elements' sizes."""

import cmath
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from counterpoise.edits.items import exists
from counterpoise.edits.placement import Placement, design_value
from counterpoise.model import schema
from counterpoise.model.design import GROUND, owner, point_path
from counterpoise.model.errors import Path
from counterpoise.model.outlines import cross
from counterpoise.model.settings import dimension_at, hand_input
from counterpoise.model.syntax import Value, is_literal
from counterpoise.model.units import LENGTH, MASS, Dimension
from counterpoise.sketch.cable_symbols import rim_of
from counterpoise.sketch.dials import Dial
from counterpoise.sketch.draft import Edit
from counterpoise.sketch.driving import with_same_pitch
from counterpoise.sketch.equal_lengths import parameter_of
from counterpoise.sketch.labels import LabelSpace
from counterpoise.sketch.outlines import is_rectangle, resize_rectangle
from counterpoise.sketch.picking import points_of
from counterpoise.sketch.primitives import FAINT, Label, Polyline, Primitive, Role, arrow, direction, label_size
from counterpoise.sketch.reshaping import length_field, put_typed, set_field, set_length
from counterpoise.sketch.scene import Scene, corners_of
from counterpoise.sketch.starting_values import rounded

_NUMBER = Role("ink", "paper", opacity=0.9)
_MAIN_FIELDS = ("rate", "tension", "force", "pressure", "weight", "mass")


class Figure(NamedTuple):
    """A number on the canvas. `change` gives the design with another value; `name` says which number it is.

    `also` are the names and values of numbers that are typed in the same go, and that `change` takes as well.
    """

    name: str
    label: Label
    lines: Sequence[Primitive]
    value: Value
    dimension: Dimension | None
    change: Callable[..., Edit]
    also: tuple[tuple[str, Value], ...] = ()


def _field(scene: Scene, name: str, path: Path, label: Label) -> Figure:
    value, dimension = schema.get(scene.design, path), dimension_at(scene.design, path)
    return Figure(name, label, (), value, dimension, lambda placement, typed: set_field(placement, path, typed))


def _set_length(start: str, end: str, placement: Placement, value: Value) -> Edit:
    return set_length(placement, start, end, value)


def _length(scene: Scene, start: str, end: str, offset: float) -> Figure:
    a, b, pixel = scene.points[start], scene.points[end], scene.pixel
    side, length = 1j * direction(b - a) * pixel, math.dist(*map(scene.placement.numbers.point, (start, end)))
    field, gap = length_field(scene.placement, start, end), math.copysign(1.0, offset)
    if (shared := parameter_of(scene.design, (start, end))) is not None:
        field = ("parameters", shared)
    value = design_value(scene.design, length) if field is None else schema.get(scene.design, field)
    middle = (a + b) / 2 + side * offset
    lines: list[Primitive] = [Polyline((at + side * 10 * gap, at + side * (offset + 4 * gap)), FAINT) for at in (a, b)]
    lines += [shape for at in (a, b) for shape in arrow(middle, at + side * offset, 0.8 * pixel, "faint", width=1.0)]
    text = scene.text(length, LENGTH, 6)
    text = text if is_literal(value) or len(str(value)) > 16 else f"{value} = {text}"
    return Figure(
        f"{start} to {end}", Label(middle, text, _NUMBER), lines, value, LENGTH, partial(_set_length, start, end)
    )


def _lengths(scene: Scene, body: str, centre: complex) -> Iterator[Figure]:
    """From a body's first point to each other, and round a plate's pivots; on the side away from `centre`."""
    jointed = {point for joint in scene.design.joints.values() for point in joint.between}
    names = [name for name in scene.points_of(body) if body != GROUND or name in jointed][:8]
    pivots, at = [name for name in names[1:] if name in jointed], scene.points
    pairs = [(names[0], name) for name in sorted(names[1:], key=lambda name: abs(at[name] - at[names[0]]))]
    drawn: list[complex] = []
    for start, end in (*pairs, *([(pivots[0], pivots[1])] if len(pivots) == 2 and body != GROUND else [])):
        span = at[end] - at[start]
        if abs(span) < 14 * scene.pixel:
            continue
        corners = scene.hulls[body]
        inner = sum(corners) / len(corners) if len(corners) > 2 and body != GROUND else centre
        side = -1.0 if cross(span, inner - at[start]) > abs(span) * scene.pixel else 1.0
        level = sum(abs(cmath.phase(span / other)) < 0.3 for other in drawn)
        drawn.append(span)
        yield _length(scene, start, end, side * ((46 if body == GROUND else 32) + 20 * level))


def _coordinates(scene: Scene, point: str) -> Iterator[Figure]:
    for index, part in enumerate(scene.placement.numbers.point(point)[: len(scene.design.points[point])]):
        text = f"{'xyz'[index]} {scene.text(part, LENGTH, 6)}"
        at = scene.points[point] + scene.pixel * complex(-22 - label_size(text).real / 2, 9 - 17 * index)
        yield _field(scene, f"{point}.{'xyz'[index]}", (*point_path(point), index), Label(at, text, _NUMBER))


def range_figures(scene: Scene, dial: Dial, space: LabelSpace) -> Iterator[Figure]:
    """The two ends of a range. Those of a lid say which is shut and which is open."""
    design, dimension = scene.design, scene.design.coordinates[dial.name]
    lid, values = design.hand is not None and dial.name == hand_input(design), design.inputs[dial.name].range or (0, 0)
    names = f"{dial.name} from", f"{dial.name} to"
    for index, end in enumerate(dial.ends):
        text = ("Shut ", "Open ")[index] * lid + scene.text(end, dimension)
        outwards = direction(dial.place(end, 1.1) - dial.place(end))
        # Beyond the end of the range, where the link never comes; unless the other end is there.
        onwards = direction(dial.place(end + math.copysign(1e-3, end - dial.ends[1 - index])) - dial.place(end))
        side = onwards if abs(dial.ends[1] - dial.ends[0]) < 4.4 else direction(outwards - onwards)
        label = Label(dial.place(end), text, Role("input", "paper", opacity=0.8), ("inputs", dial.name, index))
        label, leader = space.beside(label, side if dial.turns else outwards, 10)
        change, other = partial(_set_range, dial.name, index), (names[1 - index], values[1 - index])
        yield Figure(names[index], label, leader, values[index], dimension, change, (other,))


def _set_range(name: str, end: int, placement: Placement, value: Value, other: Value) -> Edit:
    design, remark = placement.design, ""
    for index, typed in ((end, value), (1 - end, other)):
        if typed != schema.get(design, path := ("inputs", name, "range", index)):
            design, _, remark = put_typed(design, path, typed)
    return Edit(with_same_pitch(placement.design, design, name), None, remark)


def element_figure(scene: Scene, name: str, at: complex) -> Figure | None:
    """The number that matters most of an element: its mass, rate or force."""
    forms = schema.fields_of(type(scene.design.elements[name]))
    field = next((each for each in _MAIN_FIELDS if each in forms and forms[each].form == "value"), None)
    path = (*scene.design.element_path(name), field or "")
    return None if field is None else _field(scene, f"{name}.{field}", path, Label(at, "", _NUMBER))


def mass_figure(scene: Scene, name: str) -> Figure:
    """The mass of a shape, which it may not have yet."""
    path, corners = ("shapes", name, "mass"), scene.outlines[name]
    label, mass = Label(sum(corners) / len(corners), "", _NUMBER), scene.design.shapes[name].mass
    if mass is not None:
        return _field(scene, f"{name}.mass", path, label)
    value = rounded(scene.design, float(scene.placement.numbers.shape_mass(name)[0]), MASS, 4)
    return Figure(f"{name}.mass", label, (), value, MASS, lambda now, typed: Edit(schema.put(now.design, path, typed)))


def _outline_sizes(scene: Scene, item: Path) -> Iterator[Figure]:
    """The radius of a pulley or a circle, or the sides of a rectangle."""
    thing, pixel = schema.get(scene.design, item), scene.pixel
    if getattr(thing, "radius", None) is not None:
        rim = rim_of(scene, str(item[1])) if item[0] == "pulleys" else scene.outlines[str(item[1])]
        text = f"R {scene.text(float(scene.placement.numbers.of(thing.radius)), LENGTH, 6)}"
        at = complex(sum(rim).real / len(rim), max(place.imag for place in rim) + 14 * pixel)
        yield _field(scene, f"{item[1]}.radius", (*item, "radius"), Label(at, text, _NUMBER))
    elif item[0] != "pulleys" and is_rectangle(corners := corners_of(scene.placement.numbers, item)):
        size, middle = corners[2] - corners[0], (corners[2] + corners[0]) / 2
        sizes, names = (abs(size.real), abs(size.imag)), (f"{item[1]} width", f"{item[1]} height")
        for axis, out in enumerate((0.5j * sizes[1], 0.5 * sizes[0] + 0j)):
            (centre, edge), text = scene.seen(thing.body, (middle, middle + out)), scene.text(sizes[axis], LENGTH, 6)
            way, room = direction(edge - centre), label_size(text)
            at = edge + way * pixel * (8 + (abs(way.real) * room.real + abs(way.imag) * room.imag) / 2)
            value, other = (design_value(scene.design, sizes[each]) for each in (axis, 1 - axis))
            change = partial(resize_rectangle, item, axis)
            yield Figure(names[axis], Label(at, text, _NUMBER), (), value, LENGTH, change, ((names[1 - axis], other),))


def size_figures(scene: Scene, selection: Collection[Path], everything: bool) -> Iterator[Figure]:
    """The lengths of a selected body, or of all; the sizes of a selected outline; the coordinates of a point."""
    item = next(iter(selection)) if len(selection) == 1 else ()
    centre = sum(scene.points.values()) / max(len(scene.points), 1)
    for body in scene.design.bodies:
        if (everything or item == ("bodies", body)) and scene.design.bodies[body].points:
            yield from _lengths(scene, body, centre)
    if len(item) == 2 and item[0] in ("pulleys", "shapes", "zones") and exists(scene.design, item):
        yield from _outline_sizes(scene, item)
    points = points_of(scene, item)
    if points and (len(item) == 4 or (item[0] == "joints" and owner(points[0]) == GROUND)):
        yield from _coordinates(scene, points[0])

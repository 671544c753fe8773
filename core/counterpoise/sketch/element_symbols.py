"""The symbol of each element type. Their own coordinates are pixels, with x along the element."""

import cmath
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from counterpoise.edits.placement import drawn_placement
from counterpoise.kinematics import vectors
from counterpoise.model.cables import Wrap
from counterpoise.model.design import Design, owner
from counterpoise.model.elements import (
    GasSpring,
    HangingWeight,
    JointElement,
    LineElement,
    Mass,
    Pneumatic,
    PointElement,
    SeriesBars,
    ShaftSpring,
)
from counterpoise.model.errors import Path
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import drum_of, seat_of
from counterpoise.model.units import FORCE, MASS
from counterpoise.sketch.cable_symbols import own_lengths, seat_on_cable
from counterpoise.sketch.primitives import Circle, Colour, Polyline, Primitive, Role, arc, arrow, box, direction, moved
from counterpoise.sketch.scene import Scene, fields_at


class Symbol(NamedTuple):
    """`caption` goes beside `anchor`, `clear` pixels away, on the side `towards` if there is room."""

    shapes: list[Primitive]
    caption: str
    anchor: complex
    towards: complex
    clear: float


class _Pen(NamedTuple):
    at: complex
    by: complex
    colour: Colour
    item: Path
    fat: float = 1.0
    """How much wider than its symbol the real part is."""

    def _placed(self, points: Iterable[complex]) -> list[complex]:
        return [self.at + self.by * complex(point.real, point.imag * self.fat) for point in points]

    def line(self, *points: complex, width: float = 1.6) -> Primitive:
        return Polyline(self._placed(points), Role(self.colour, width=width), self.item)

    def area(self, points: list[complex], opacity: float | None = None) -> Primitive:
        role = Role(self.colour, "paper") if opacity is None else Role(self.colour, self.colour, opacity=opacity)
        return Polyline(self._placed(points), role, self.item, closed=True)

    def circle(self, centre: complex, radius: float) -> Primitive:
        return Circle(self.at + self.by * centre, radius * abs(self.by), Role(self.colour, "paper"), self.item)


def mass_mark(at: complex, radius: float, colour: Colour, item: Path = ()) -> list[Primitive]:
    """The quartered circle of a centre of mass."""
    quarters = ([at, *arc(at, radius, start, start + math.pi / 2, 0.3)] for start in (0, math.pi))
    filled = (Polyline(points, Role(None, colour), item, closed=True) for points in quarters)
    return [Circle(at, radius, Role(colour, "paper"), item), *filled]


def _zigzag(start: float, end: float, turns: int, half: float) -> list[complex]:
    pitch = (end - start) / (2 * turns)
    return [start, *(complex(start + pitch * (i + 0.5), half * (-1) ** i) for i in range(2 * turns)), end]


def _ideal_spring(pen: _Pen, length: float, _rest: float) -> list[Primitive]:
    lead = max(0.2 * length, (length - 90 - 0.2 * length) / 2)
    return [pen.line(0, *_zigzag(lead, length - lead, 7, 7), length)]


def _extension_spring(pen: _Pen, length: float, _rest: float) -> list[Primitive]:
    """A helix seen a little from its end, so that the turns read as loops."""
    # The coil takes a smaller share of a long span, so that it still stretches but keeps its loops.
    lead, turns, steps = max(0.16 * length, (length - 130 - 0.2 * length) / 2), 12, 10
    loop = min(0.035 * length, 5.5)
    span, count = length - 2 * lead - 2 * loop, turns * steps + steps // 2
    angles = ((i / count, math.tau * i / steps) for i in range(count + 1))
    coil = (complex(lead + loop * (1 - math.cos(a)) + span * share, 7.5 * math.sin(a)) for share, a in angles)
    return [pen.line(0, *coil, length, width=1.4)]


def _compression_spring(pen: _Pen, length: float, _rest: float) -> list[Primitive]:
    lead = min(0.15 * length, 24)
    seats = [pen.line(complex(x, -11), complex(x, 11), width=2.6) for x in (lead, length - lead)]
    return [pen.line(0, length, width=1.0), pen.line(*_zigzag(lead, length - lead, 6, 9), width=1.9), *seats]


def _constant_force(pen: _Pen, length: float, _rest: float) -> list[Primitive]:
    """A band that unwinds from a drum."""
    drum = min(0.35 * length, 44)
    spiral = (drum + cmath.rect(9 - 0.25 * i, 0.5 * i) for i in range(30))
    return [pen.line(0, length), pen.circle(drum, 11), pen.line(*spiral, width=1.1)]


def _gas_spring(pen: _Pen, length: float, rest: float) -> list[Primitive]:
    """The tube keeps its length while the rod runs in."""
    lead = min(0.08 * length, 12)
    tube = min(max(rest, 0.3 * length), 0.9 * length)
    return [pen.line(0, length, width=2.4), pen.area(box(lead, tube, 5.5)), pen.area(box(lead, tube, 5.5), 0.55)]


def _pneumatic(pen: _Pen, length: float, rest: float) -> list[Primitive]:
    lead, barrel = min(0.08 * length, 12), min(max(rest, 0.3 * length), 0.9 * length)
    piston = min(max(length - barrel, lead + 3), barrel - 3)
    return [
        pen.line(0, lead, width=2.4),
        pen.area(box(lead, barrel, 9)),
        pen.area(box(lead, piston, 9), 0.25),
        pen.line(complex(piston, -8), complex(piston, 8), width=3.5),
        pen.line(piston, length, width=2.4),
        pen.line(complex(lead + 6, -9), complex(lead + 6, -17), width=1.2),
        pen.circle(complex(lead + 6, -23), 7),
    ]


def _pulling_gas_spring(pen: _Pen, length: float, rest: float) -> list[Primitive]:
    """Barbs on the rod point the way that it is drawn in."""
    at = max(length - 12, (length + min(rest, 0.9 * length)) / 2)
    barbs = (pen.line(complex(x + 4, -4), x, complex(x + 4, 4), width=1.4) for x in (at - 5, at))
    return [*_gas_spring(pen, length, rest), *barbs]


def _hanging_weight(pen: _Pen, length: float, rest: float) -> list[Primitive]:
    """From its hook downwards, if it is on its rope; else it is only being drawn."""
    block = box(0 if rest else max(length - 22, 0), length, 9)
    return [pen.line(0, block[0].real, width=1.2), pen.area(block), pen.area(block, 0.55)]


def _plain_cable(pen: _Pen, length: float, _rest: float) -> list[Primitive]:
    return [pen.line(0, length, width=1.2)]


def _any_part(pen: _Pen, length: float, _rest: float) -> list[Primitive]:
    """For a type that has no symbol of its own."""
    return [pen.line(0, length), pen.area(box(0.35 * length, 0.65 * length, 6))]


# Each symbol, and half the width at which it is drawn while the part's diameter is not known.
_LINE_SYMBOLS: dict[str, tuple[Callable[[_Pen, float, float], list[Primitive]], float]] = {
    "spring": (_ideal_spring, 7),
    "extension_spring": (_extension_spring, 7.5),
    "compression_spring": (_compression_spring, 9),
    "constant_force": (_constant_force, 11),
    "gas_spring": (_gas_spring, 5.5),
    "pulling_gas_spring": (_pulling_gas_spring, 5.5),
    "pneumatic": (_pneumatic, 9),
    "hanging_weight": (_hanging_weight, 9),
    "shaft_spring": (_plain_cable, 1),
}
_THINNEST = 2.5
"""Half the width, in pixels, under which a symbol could not be told from a line."""


def line_symbol(
    kind: str,
    ends: tuple[complex, complex],
    pixel: float,
    colour: Colour,
    item: Path = (),
    rest: float = 0,
    diameter: float = 0,
) -> list[Primitive]:
    """`rest` is the length in pixels of the part that does not stretch. `diameter` is in metres, if it is known."""
    (start, end), (symbol, half) = ends, _LINE_SYMBOLS.get(kind, (_any_part, 6))
    fat, length = max(diameter / 2 / pixel, _THINNEST) / half if diameter else 1.0, abs(end - start) / pixel
    return symbol(_Pen(start, direction(end - start) * pixel, colour, item, fat), length, rest or 0.55 * length)


@once_each
def _heights(design: Design) -> dict[str, float]:
    """Of the points in the drawn pose, against gravity."""
    placement = drawn_placement(design)
    return {name: -float(vectors.dot(at, placement.numbers.gravity)) for name, at in placement.points.items()}


def _spiral(inner: float, outer: float, sweep: float) -> list[complex]:
    return [cmath.rect(inner + (outer - inner) * i / 60, sweep * i / 60) for i in range(61)]


def _shaft_spring(scene: Scene, name: str, element: ShaftSpring, colour: Colour, item: Path) -> Symbol:
    """Its cable, and on the drum a spiral that turns as the cable runs off."""
    cable, drum = Polyline(scene.path(name), Role(colour, width=1.2), item), drum_of(scene.design, name)
    if not drum:
        return Symbol([cable], name, cable.points[0], 1j, 12)
    centre = scene.points[scene.design.pulleys[drum].at]
    wind, seat = float(element.wind_at(own_lengths(scene, name, element)[0])), seat_of(scene.design, name)
    wrap = element.over[seat]
    sense = (wrap.sense if isinstance(wrap, Wrap) else 1.0) * (-1 if seat else 1)
    pen = _Pen(centre, cmath.rect(scene.pixel, sense * wind), colour, item)
    outer = max(0.8 * element.drum_radius / scene.pixel, 14)
    return Symbol([cable, pen.line(*_spiral(3, outer, sense * 2.25 * math.tau))], name, centre, 1j, 1.25 * outer + 4)


def _line_element(scene: Scene, name: str, element: LineElement, colour: Colour, item: Path) -> Symbol:
    if isinstance(element, ShaftSpring):
        return _shaft_spring(scene, name, element, colour, item)
    kind, caption = element.type, name
    start, end, cable = scene.path(name)[0], scene.path(name)[-1], list[Primitive]()
    if element.on_cable:
        start, end, cable = seat_on_cable(scene, name, element, colour, item)
        length = own_lengths(scene, name, element)[0]
    else:
        length = float(scene.cable(name).length)
    rest = 0.68 * element.length if isinstance(element, Pneumatic) else 0.0
    if isinstance(element, GasSpring):
        rest, kind = element.extended_length - element.stroke, "pulling_" * (element.acts == "pull") + kind
        if not cable and _heights(scene.design)[element.between[0]] < _heights(scene.design)[element.between[1]]:
            start, end = end, start  # It is mounted with its rod down, so that the oil keeps the seal wet.
    elif isinstance(element, HangingWeight):
        caption, rest = f"{name}: {scene.text(element.weight, MASS)}", length
    rest *= 0.92 * abs(end - start) / (length or 1.0) / scene.pixel
    shapes = line_symbol(kind, (start, end), scene.pixel, colour, item, rest, element.diameter)
    clear = max(12, element.diameter / 2 / scene.pixel + 4)
    return Symbol([*shapes, *cable], caption, (start + end) / 2, -1j * direction(end - start), clear)


def _point_element(scene: Scene, name: str, element: PointElement, colour: Colour, item: Path) -> Symbol:
    placement, at = scene.placement, scene.points[element.at]
    if isinstance(element, Mass):
        shapes, radius = mass_mark(at, 9 * scene.pixel, colour, item), element.diameter / 2
        if radius > 9 * scene.pixel:
            shapes.insert(0, Circle(at, radius, Role(colour, colour, 1.0, opacity=0.2), item))
        return Symbol(shapes, f"{name}: {scene.text(element.mass, MASS)}", at, 1j, max(12, radius / scene.pixel + 3))
    x, y, z = element.pull(placement.numbers.gravity)
    along = direction(scene.camera.project((x, y, z)))
    tip = at + 54 * scene.pixel * along
    caption = f"{name}: {scene.text(vectors.norm((x, y, z)), FORCE)}"
    return Symbol(arrow(at, tip, 1.3 * scene.pixel, colour, item, 2.2), caption, tip, along, 3)


def _joint_element(scene: Scene, name: str, element: JointElement, colour: Colour, item: Path) -> Symbol:
    """A spiral that winds with its joint, or a ring for each bar in series. Several on one joint nest."""
    joint = owner(element.joint)
    others = [n for n, e in scene.design.elements.items() if isinstance(e, JointElement) and owner(e.joint) == joint]
    place = others.index(name)
    pen, angle = _Pen(scene.joint_place(joint), scene.pixel, colour, item), scene.placement.q[element.joint]
    inner, twist = 19 + 6.0 * place, min(max(angle - getattr(element, "neutral", 0.0), -3.0), 3.0)
    if isinstance(element, SeriesBars):
        radii = [inner + 5.0 * i for i in range(min(len(element.rates), 12))]
        shapes = [
            pen.line(*arc(0, r, 0.5 * i - 0.6, 0.5 * i + 3.4 + twist / len(radii)), width=2.2)
            for i, r in enumerate(radii)
        ]
        shapes += [
            pen.line(cmath.rect(r - 2.5, 0.5 * i - 0.6), cmath.rect(r + 2.5, 0.5 * i - 0.6), width=2.6)
            for i, r in enumerate(radii)
        ]
        outer = radii[-1]
    else:
        first, outer = (inner - 5 if place else 7), inner + 1
        spiral = _spiral(first, outer, (0.75 if place else 2.25) * math.tau + twist)
        shapes = [pen.line(*spiral)]
        if getattr(element, "acts", "always") != "always":
            shapes.append(pen.area(moved(box(-2, 2, 2), spiral[-1], direction(spiral[-1])), 1.0))
    return Symbol(shapes, name, pen.at, -1, max(outer, 14 + 6.0 * len(others)) + 4)


def element_symbol(scene: Scene, name: str) -> Symbol:
    element, item = fields_at(scene.placement, name), scene.design.element_path(name)
    colour: Colour = "load" if item[0] == "loads" else "balancer"
    if isinstance(element, LineElement):
        symbol = _line_element(scene, name, element, colour, item)
    elif isinstance(element, PointElement):
        symbol = _point_element(scene, name, element, colour, item)
    else:
        symbol = _joint_element(scene, name, element, colour, item)
    return symbol._replace(caption=f"{element.count} × {symbol.caption}") if element.count > 1 else symbol

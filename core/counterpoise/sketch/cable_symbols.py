"""Pulleys, cams and cables as they lie, and where on its cable a part sits."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.elements import HangingWeight, LineElement
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Numbers, seat_of
from counterpoise.model.poses import thinned
from counterpoise.sketch.primitives import (
    CENTRE_LINE,
    THIN,
    Circle,
    Colour,
    Polyline,
    Primitive,
    Role,
    arc,
    arrow,
    circle,
    direction,
    hull,
)
from counterpoise.sketch.routing import STEEL
from counterpoise.sketch.scene import Scene, Travel, travel_of
from counterpoise.statics.analysis import analyze

_WHEEL = Role("ink", "body", 1.0, opacity=0.5)
_SHEAVE = 8.0
"""The radius in pixels of a pulley that a part carries. The design does not hold its size."""


class Seat(NamedTuple):
    """The part of a two-point element lies from `start` to `end`. `cable` is all the rest."""

    start: complex
    end: complex
    cable: list[Primitive]


@once_each
def _cam_plates(design: Design) -> dict[str, list[complex]]:
    """A profile may be only the arc that the cable works on. The plate that is cut also goes round the cam's centre."""
    numbers, plates = Numbers(design), {}
    for name in design.pulleys:
        if (profile := numbers.hull(name)) is not None:
            corners, sizes = profile.corners[:: len(profile.corners) // 100 + 1].tolist(), np.abs(profile.corners)
            plates[name] = hull([*corners, *circle(0, 0.6 * float(sizes.min()))], 0.0)
    return plates


def rim_of(scene: Scene, name: str) -> list[complex]:
    """The outline of a pulley or a cam, as it is seen."""
    pulley, numbers = scene.design.pulleys[name], scene.placement.numbers
    own = _cam_plates(scene.design)[name] if pulley.profile else circle(0, float(numbers.radius(name)))
    x, y, z = numbers.point(pulley.at)
    return scene.seen(owner(pulley.at), (complex(x, y) + at for at in own), z)


def pulley_symbol(scene: Scene, name: str) -> list[Primitive]:
    """With spokes that turn with its body, unless that is the ground."""
    pulley, rim, item = scene.design.pulleys[name], rim_of(scene, name), ("pulleys", name)
    centre, spokes = scene.points[pulley.at], rim[:: len(rim) // 3] if pulley.radius else []
    if pulley.radius and scene.placement.planar:
        wheel: Primitive = Circle(centre, abs(rim[0] - centre), _WHEEL, item)
    else:
        wheel = Polyline(rim, _WHEEL, item, closed=True)
    return [wheel, *(Polyline((centre, at), THIN, item) for at in spokes[:3] if owner(pulley.at) != GROUND)]


@once_each
def _rough_travel(design: Design) -> Travel:
    try:
        return travel_of(analyze(thinned(design, 25)))
    except DesignError:
        return {}


def own_lengths(scene: Scene, name: str, element: LineElement) -> tuple[float, float, float]:
    """The part's own length now, and its least and greatest."""
    now = float(element.own_length(scene.cable(name).length))
    travel = scene.travel if name in scene.travel else _rough_travel(scene.design)
    least, most = travel.get(name, (now, now))
    return now, min(least, now), max(most, now)


def seat_on_cable(scene: Scene, name: str, element: LineElement, colour: Colour, item: Path) -> Seat:
    """A spring grows from its anchor as the cable is pulled, and a weight rises from the lowest place that it has."""
    seat, rope, pixel = seat_of(scene.design, name), Role(colour, width=1.2), scene.pixel
    if isinstance(element, HangingWeight) and not element.over:
        seat = -1 if owner(element.between[1]) == GROUND else 0
    line = scene.path(name)[:: -1 if seat else 1]
    (now, least, most), room = own_lengths(scene, name, element), float(scene.cable(name).runs[seat].length)
    start, way = line[0], (line[1] - line[0]) / (room or 1.0)
    if isinstance(element, HangingWeight):
        down = direction(scene.camera.project(scene.placement.numbers.gravity))
        tall = float(4 * element.weight / (math.pi * STEEL * element.diameter**2)) if element.diameter else 22 * pixel
        bottom = start + way * min(now - least, room) if element.over else start + down * (most - now + 46 * pixel)
        top = bottom - down * max(tall, 2 * pixel)
        below = [Polyline((bottom, start), CENTRE_LINE)] if element.over and abs(start - bottom) > pixel else []
        return Seat(top, bottom, [Polyline([top, *line[bool(element.over) :]], rope, item), *below])
    pushes = not element.over and most > room
    # A spring whose length includes its cable is drawn half as long again as it travels, if there is room.
    base = max(min(max(1.5 * (most - least), 0.4 * room), 0.9 * room - (most - least)), 0.1 * room)
    end = start + way * (now if pushes or (least > 0 and most < room) else min(base + now - least, room))
    if element.falls == 1:
        return Seat(
            start, end, [Polyline([end, *line[1:]], rope, item), Circle(end, 2 * pixel, Role(None, colour), item)]
        )
    side, dead = 1j * direction(way) * _SHEAVE * pixel, start if pushes else line[1] - direction(way) * 14 * pixel
    cable: list[Primitive] = [Polyline([end + side, *line[1:]], rope, item)]
    for fall in range(element.falls - 1):
        aside = -side * (1 - 1.6 * fall / max(element.falls - 1, 1))
        cable.append(Polyline((end + aside, dead + aside), rope, item))
    cable.append(Polyline((dead - 1.6 * side, dead - 0.4 * side), Role("ink", width=2.4), item))
    return Seat(start, end, [*cable, Circle(end, _SHEAVE * pixel, Role(colour, "paper"), item)])


def wrap_handles(scene: Scene, name: str) -> list[tuple[Circle, list[Primitive]]]:
    """Beside each pulley of a cable: a button, and on it an arrow that shows which way the cable goes round."""
    path, found, pixel = scene.cable(name), [], scene.pixel
    for index, stop in enumerate(path.stops):
        if stop.wrap is not None and np.isfinite(path.wraps[index]):
            centre, tied = scene.points[stop.point], path.is_drum(index)
            touch = scene.camera.project(path.runs[index].start if tied and index == 1 else path.runs[index - 1].end)
            turn = 0.0 if tied else stop.wrap.sense * min(max(float(path.wraps[index]), 0.0), math.tau) / 2
            at = centre + direction(touch - centre) * cmath.rect(abs(touch - centre) + 14 * pixel, turn)
            bow = arc(at, 4.5 * pixel, 0, stop.wrap.sense * 4.6, 0.4)
            tip = bow[-1] + direction(bow[-1] - bow[-2]) * 4 * pixel
            sign = [Polyline(bow, Role("selection", width=1.2)), arrow(bow[-2], tip, 0.6 * pixel, "selection")[1]]
            item = (*scene.design.element_path(name), "over", index - 1)
            found.append((Circle(at, 9 * pixel, Role("selection", "paper", 1.0), item), sign))
    return found

"""Where each part is attached, measured from its body's pivot, and which way up it goes."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from counterpoise.edits.placement import Placement, drawn_placement, placement_at, with_pose
from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.elements import HangingWeight, JointElement, LineElement
from counterpoise.model.expressions import Array
from counterpoise.model.numbers import seat_of
from counterpoise.model.table import Table
from counterpoise.model.units import UnitSystem, number_text
from counterpoise.parts.cable_cam import plates_of
from counterpoise.parts.figures import text_of
from counterpoise.parts.order import Order
from counterpoise.parts.sizing import Sized
from counterpoise.sheets.mounting_pins import Pins, pins_of
from counterpoise.statics.analysis import Analysis

LOWEST = "lowest place"
"""Of a hanging weight. Nothing is drilled there."""


class Mount(NamedTuple):
    """`offset` is from `origin` to `point`. The body's x axis runs from there `towards` a point, if one lies on it.

    A hole that is no point of the design has only its `end` for a name.
    """

    part: str
    point: str
    end: str
    origin: str
    offset: Array
    towards: str
    x_axis: str
    pins: Pins | None = None
    """Of a spring with hooks. The offset then goes to the pin's centre."""
    dowel: float = 0.0
    """Its diameter, if the hole is for one."""


def end_poses(analysis: Analysis) -> tuple[int, int]:
    """The first and the last that can be reached. A lid is shut in the first."""
    reached = np.flatnonzero(analysis.reachable)
    return int(reached[0]), int(reached[-1])


def _first_pose(order: Order) -> Placement:
    return placement_at(order.ideal, end_poses(order.ideal)[0])


def _lower_end(element: LineElement, placement: Placement) -> str:
    first, second = (np.dot(placement.points[point], placement.numbers.gravity) for point in element.between)
    return element.between[0 if first > second else 1]


def lower_end(order: Order, element: LineElement) -> str:
    """In the first pose, in which a lid is shut and spends its life."""
    return _lower_end(element, _first_pose(order))


def slope_of(order: Order, element: LineElement) -> float:
    """Its angle from the horizontal in the first pose."""
    pose = _first_pose(order)
    start, end = (np.array(pose.points[point]) for point in element.between)
    along, gravity = end - start, np.array(pose.numbers.gravity)
    return math.atan2(abs(along @ gravity), np.linalg.norm(np.cross(along, gravity)))


def mounted_design(order: Order) -> Design:
    """The design as built. A sketch has each rod down in its drawn pose; if that would turn one round, the first
    pose is drawn."""
    design = (order.built or order.ideal).design
    upright = (design.balancers[sized.requirement.name] for sized in order.parts if sized.kind.end_names)
    struts = [each for each in upright if isinstance(each, LineElement)]
    if all(lower_end(order, each) == _lower_end(each, drawn_placement(design)) for each in struts):
        return design
    plain = Table((name, replace(joint, value=0)) for name, joint in design.joints.items())
    return with_pose(replace(design, joints=plain), _first_pose(order).q)


def plane_of(placement: Placement, body: str) -> list[int]:
    """The axes of a body's own frame that point right, up and at a viewer who looks along its first pin."""
    joints = placement.design.joints.items()
    pin = next((name for name, j in joints if j.type == "revolute" and body in map(owner, j.between)), None)
    if pin is None:
        return [0, 1, 2]
    local = np.array(placement.frames[body].rotation).T @ np.array(placement.axis(pin))
    return [(int(np.argmax(np.abs(local))) + step) % 3 for step in (1, 2, 3)]


def fixings_of(placement: Placement, name: str) -> Iterator[tuple[str, str]]:
    """The points of a two-point element's path, each with what is there. An end on a drum or a cam is none."""
    path, element = placement.cable(name), placement.design.elements[name]
    last = len(path.stops) - 1
    for index, stop in enumerate(path.stops):
        if 0 < index < last:
            yield stop.point, stop.wrap.pulley if stop.wrap else "eye"
        elif last == 1 or not path.is_drum(1 if index == 0 else last - 1) or path.runs[-(index > 0)].length > 1e-4:
            hangs = isinstance(element, HangingWeight) and last > 1
            seat = LOWEST if hangs else "anchor"
            yield stop.point, seat if index == seat_of(placement.design, name) % (last + 1) else "cable's end"


def _points_of(order: Order, placement: Placement, sized: Sized) -> list[tuple[str, str]]:
    """Each with a word for what is there."""
    element = placement.design.elements[name := sized.requirement.name]
    if isinstance(element, JointElement):
        return [(placement.design.joints[owner(element.joint)].between[0], "axis")]
    if not isinstance(element, LineElement):
        return [(element.at, "centre of mass")]
    if element.on_cable:
        return list(fixings_of(placement, name))
    lower, upper = sized.kind.end_names or ("", "")
    return [(point, lower if point == lower_end(order, element) else upper) for point in element.between]


def _pivot(design: Design, body: str, bodies: set[str]) -> str:
    """The joint that carries the body; for the ground, the one that carries the part's other end, if any does."""
    pins = [
        ((body != GROUND and side == 0, owner(joint.between[1 - side]) not in bodies | {GROUND}), point)
        for joint in design.joints.values()
        for side, point in enumerate(joint.between)
        if owner(point) == body
    ]
    return min(pins, key=lambda pin: pin[0])[1] if pins else f"{body}.{next(iter(design.bodies[body].points))}"


def _mount(part: str, point: str, end: str, origin: str, placement: Placement) -> Mount:
    body, numbers = owner(point), placement.numbers
    offsets = {
        name: np.subtract(numbers.point(name), numbers.point(origin))
        for name in placement.design.points
        if owner(name) == body
    }
    on_axis = [name for name, (x, y, z) in offsets.items() if x > 1e-6 and math.hypot(y, z) < 1e-9]
    towards = max(on_axis, key=lambda name: offsets[name][0], default="")
    (across, *_), (up, *_), _ = placement.frames[body].rotation
    angle = round(math.degrees(math.atan2(up, across)), 1)
    when = "" if body == GROUND else "when shut" if placement.design.hand else "in the first pose"
    if towards:
        x_axis = f"Towards {towards}"
    elif not placement.planar:
        x_axis = "The world's" if body == GROUND else "The body's own"
    else:
        x_axis = f"At {angle:g}° {when}" if angle else f"To the right {when}"
        x_axis = x_axis.rstrip()
    return Mount(part, point, end, origin, offsets[point], towards, x_axis)


def mounts_of(order: Order) -> Iterator[Mount]:
    analysis = order.built or order.ideal
    placement = placement_at(analysis, end_poses(analysis)[0])
    for name, sized in {sized.requirement.name: sized for sized in order.parts}.items():
        points, pins = _points_of(order, placement, sized), pins_of(sized, order)
        bodies = {owner(point) for point, _ in points}
        for point, end in points:
            mount = _mount(name, point, end, _pivot(placement.design, owner(point), bodies), placement)
            if pins is not None:
                mount = mount._replace(end="pin", offset=mount.offset + pins.shifts.get(point, 0.0), pins=pins)
            yield mount
    for cam, plate in plates_of(order).items():
        if plate.dowel:
            axis, dowel = placement.design.pulleys[cam].at, plate.dowel.centre
            mount = _mount(cam, axis, "dowel", axis, placement)
            yield mount._replace(point="", offset=np.array([dowel.real, dowel.imag, 0.0]), dowel=plate.dowel.diameter)


def coordinate_text(value: float, system: UnitSystem) -> str:
    """To a hundredth of a millimetre, or a ten-thousandth of an inch."""
    factor, places = (0.0254, 4) if system == "inch" else (0.001, 2)
    return number_text(round(round(value, 9) / factor * (1 + 1e-9), places), 10)


def mounting_notes(mounts: Iterable[Mount], system: UnitSystem) -> Iterator[str]:
    yield (
        "Each point is measured from its body's pivot, along that body's own axes. The y axis is a quarter turn "
        "counter-clockwise from x."
    )
    hooked = {mount.part: mount.pins for mount in mounts if mount.pins}
    sizes = {name: f"Ø {text_of(pins.diameter, 'length', system)}" for name, pins in hooked.items()}
    if moved := [f"{sizes[name]} for {name}" for name, pins in hooked.items() if pins.shifts]:
        yield (
            f"The holes are for the centres of the pins: {', '.join(moved)}. Hooks bear on the far sides of those, so "
            "the holes stand a pin's diameter closer together than the design's points. For other pins, change the "
            "hole diameter in the title block."
        )
    for name in (name for name, pins in hooked.items() if not pins.shifts):
        yield (
            f"Both hooks of {name} hang on pins that cannot move, and bear on their far sides. With pins of "
            f"{sizes[name]}, lengthen its extender, or add a link, by that much."
        )

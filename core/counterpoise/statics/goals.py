"""What is asked of a design, as inequalities over a batch of candidates."""

from collections.abc import Iterator
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from counterpoise.model.elements import LineElement
from counterpoise.model.expressions import Array, Mask, Scalar
from counterpoise.model.numbers import Numbers
from counterpoise.model.plans import Zone
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import hand_input
from counterpoise.model.units import LENGTH, format_quantity
from counterpoise.statics.cables import cable_margins
from counterpoise.statics.clearance import TOUCHING, gaps
from counterpoise.statics.measures import Measures

if TYPE_CHECKING:
    from counterpoise.statics.hand import Push

ROOM = "least_gap"
"""The key of the goals that keep balancers out of shapes, and cables on their pulleys."""
_ROUNDING = 1e-6
_NEVER = 1e9
"""Stands at the poses that a goal is not about."""


class Goal(NamedTuple):
    """It is met where `lesser <= greater`, for each candidate. `key` is the design's key that asks for it, if any."""

    text: str
    lesser: Scalar
    greater: Scalar
    key: str = ""

    @property
    def met(self) -> Mask:
        return np.asarray(self.lesser <= self.greater + _ROUNDING)


def design_goals(measures: Measures, push: "Push | None") -> Iterator[Goal]:
    """Everything but the conditions in `optimize.require`. `push` is None for a design without a handle."""
    yield from stroke_goals(measures)
    if push is not None:
        yield from hand_goals(measures, push)
    yield from limit_goals(measures, push)
    yield from zone_goals(measures.forces.numbers)
    yield from room_goals(measures)


def hand_goals(measures: Measures, push: "Push") -> Iterator[Goal]:
    forces = measures.forces
    design, hand, number = forces.design, forces.design.hand, forces.numbers.of
    assert hand is not None
    least, most = np.minimum(*push.holding), np.maximum(*push.holding)
    if hand.stays_shut:
        yield Goal("stays shut", 0.0, measures.least(np.where(push.progress < 1e-9, least, _NEVER)), "stays_shut")
    if hand.holds_open:
        yield Goal("holds open", measures.most(np.where(push.progress > 1 - 1e-9, most, -_NEVER)), 0.0, "holds_open")
    if hand.stays_put:
        yield Goal("stays wherever it is put", measures.most(_drift(measures, push)), 0.0, "stays_put")
    if hand.opens_past is not None:
        shut, opened = map(number, design.inputs[hand_input(design)].range or (0, 0))
        past = push.progress >= (number(hand.opens_past) - shut) / (opened - shut) - 1e-9
        sticking = measures.most(np.where(past, most + push.friction, -_NEVER))
        yield Goal(f"opens by itself past {hand.opens_past}", sticking, 0.0, "opens_past")
    if hand.max_force is not None:
        limit = np.ravel(number(hand.max_force))
        yield Goal(f"hand force at most {hand.max_force}", measures.most(push.worst), limit, "max_force")


def _drift(measures: Measures, push: "Push") -> Scalar:
    """By how much the effort exceeds what friction holds. Pressing on the stop at either end is no drift."""
    forces = measures.forces
    closes = np.where(push.progress < 1e-9, 0.0, np.maximum(*push.holding))
    opens = np.where(push.progress > 1 - 1e-9, 0.0, -np.minimum(*push.holding))
    others = [name for name in moving_inputs(forces.design) if name != hand_input(forces.design)]
    friction = forces.holding_friction() if others else {}
    drifts = (np.abs(forces.effort[name]) - friction[name] for name in others)
    return reduce(np.maximum, drifts, np.maximum(closes, opens) - push.friction)


def stroke_goals(measures: Measures) -> Iterator[Goal]:
    """One with end stops cannot work outside its stroke, whatever else is asked."""
    design = measures.forces.design
    reserve = design.hand.stroke_reserve if design.hand else None
    spared = np.ravel(measures.forces.numbers.of(reserve or 0))
    for name in design.elements:
        if isinstance(element := measures.forces.fields(name), LineElement) and element.has_end_stops:
            (closed, extended), pushes = map(measures.most, element.working_lengths()), element.pushes
            ends = (closed, measures[f"{name}.min_length"]), (measures[f"{name}.max_length"], extended)
            (lesser, greater), at_rest = ends if pushes else ends[::-1]
            text = f"{name} stays within its stroke"
            if reserve:
                spare = format_quantity(float(np.max(spared)), LENGTH, design.view.units)
                text += f", with {spare} to spare at its {'shortest' if pushes else 'longest'}"
            yield Goal(text, lesser + spared, greater, "" if reserve is None else "stroke_reserve")
            yield Goal(f"{name} is {'long' if pushes else 'short'} enough", *at_rest)


def greatest_pin_load(measures: Measures, push: "Push | None" = None) -> Array:
    """With a `push`, also when the springs are cold and weak, and when they are hot and strong."""
    cases = measures, *(Measures(measures.forces.with_errors(errors)) for errors in (push.extremes if push else ()))
    loads = (each[f"{name}.max_load"] for each in cases for name in measures.forces.design.joints)
    return reduce(np.maximum, loads, np.zeros(measures.count))


def limit_goals(measures: Measures, push: "Push | None" = None) -> Iterator[Goal]:
    """The limits on size, pin load and mass, as far as the balancers' own fields tell. Their parts tell the rest."""
    forces = measures.forces
    plan, balancers = forces.design.optimize, forces.design.balancers

    def own(name: str, field: str) -> Scalar:
        value = getattr(forces.fields(name), field, None)
        return 0.0 if value is None else measures.most(value)

    def limited(key: str, what: str, value: Scalar) -> Goal:
        limit = getattr(plan, key)
        return Goal(f"{what} at most {limit}", value, np.ravel(forces.numbers.of(limit)), key)

    for name, element in balancers.items():
        if isinstance(element, LineElement):
            if plan.max_length is not None and (element.has_end_stops or not element.over):
                length = np.maximum(measures[f"{name}.max_length"], own(name, "extended_length"))
                yield limited("max_length", f"length of {name}", length)
            if plan.max_diameter is not None:
                yield limited("max_diameter", f"diameter of {name}", own(name, "diameter"))
    if plan.max_pin_load is not None:
        yield limited("max_pin_load", "pin load", greatest_pin_load(measures, push))
    if plan.max_added_mass is not None:
        added = sum((own(name, "mass") + own(name, "weight")) * each.count for name, each in balancers.items())
        yield limited("max_added_mass", "added mass", added)


def room_goals(measures: Measures) -> Iterator[Goal]:
    """Balancers keep out of solid shapes, and cables stay on their pulleys."""
    for gap in gaps(measures.forces, between_shapes=False, quick=True):
        text = f"{gap.other[-1]} keeps clear of {gap.shape}"
        yield Goal(text, np.ravel(gap.wanted), measures.least(gap.distance) + TOUCHING / 2, ROOM)
    # A jam is listed only where some candidate has one, and a search needs the same goals for every batch.
    jams: Scalar = 0.0
    for cable in cable_margins(measures.forces):
        if cable.key == "jams":
            jams = np.maximum(jams, -measures.least(cable.margin))
        else:
            yield Goal(
                f"{cable.element} never {cable.text.partition(':')[0]}", 0.0, measures.least(cable.margin) + 1e-9, ROOM
            )
    if measures.forces.design.pulleys:
        yield Goal("no cable has an end or a pulley inside another pulley", jams, 0.5, ROOM)


def zone_box(numbers: Numbers, zone: Zone) -> tuple[Array, Array]:
    """The lowest and the highest x, y and z of a zone, in its body's frame."""
    corners = np.array([numbers.vector(corner) for corner in zone.corners or zone.outline], float)
    return corners.min(axis=0), corners.max(axis=0)


def zone_goals(numbers: Numbers) -> Iterator[Goal]:
    """A box bounds its points' coordinates. An outline needs this as well."""
    for point, name in numbers.design.optimize.within.items():
        if outline := [numbers.vector(corner)[:2] for corner in numbers.design.zones[name].outline]:
            depth = _depth_inside(outline, *numbers.point(point)[:2])
            yield Goal(f"{point} lies in the zone {name}", 0.0, np.ravel(depth))


def _depth_inside(outline: list[tuple[Scalar, Scalar]], x: Scalar, y: Scalar) -> Scalar:
    """The distance to a polygon's nearest edge, negative outside it. The corners may differ between candidates."""
    inside: Scalar = np.False_
    distance: Scalar = np.inf
    for (ax, ay), (bx, by) in zip(outline, [*outline[1:], outline[0]], strict=True):
        dx, dy, px, py = bx - ax, by - ay, x - ax, y - ay
        along = np.clip((px * dx + py * dy) / np.maximum(dx**2 + dy**2, 1e-30), 0.0, 1.0)
        distance = np.minimum(distance, np.hypot(px - along * dx, py - along * dy))
        inside = inside ^ (np.not_equal(ay > y, by > y) & ((dx * py - dy * px) * dy > 0))
    return np.where(inside, distance, -distance) + 1e-12

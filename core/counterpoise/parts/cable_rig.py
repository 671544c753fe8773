"""The rope, pulleys and drums that go with each part on a cable, from the design as built."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.planar import planar
from counterpoise.model.elements import HangingWeight, LineElement, ShaftSpring
from counterpoise.model.numbers import Numbers, seat_of
from counterpoise.model.outlines import cross
from counterpoise.model.units import UnitSystem, effort_dimension, format_quantity
from counterpoise.parts import cable
from counterpoise.parts.cable import Rope
from counterpoise.parts.cable_layout import over_poses
from counterpoise.parts.checks import Check, at_least, at_most
from counterpoise.parts.coverage import dense, solved_cases
from counterpoise.parts.figures import text_of
from counterpoise.parts.order import Order
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.tolerances import Alert
from counterpoise.statics.analysis import forces_of
from counterpoise.statics.forces import Forces, solve

SPARE_TURNS = 1.0
"""Stay on a shaft spring's drum when the cable is paid out furthest, so that its end is not pulled on directly."""

CAM_SLOT = 6.0
"""The cable goes on this many diameters into a cam's slot, beyond the end of the profile, before its stop bears."""

_EYE_BEND = math.radians(15)  # Wire rope that slides through an eye at more than this saws into it.
_NOTICED = 0.02  # Of a spring's effort: less than this is lost in its tolerance.
_CURVATURE_SPAN = math.radians(4)  # A cam's points are rounded, so its curvature is taken over this much of a turn.


class Wheel(NamedTuple):
    """What the cable bends round. It has a `name` if the design has it as a pulley; a cam's `radius` is its least."""

    kind: Literal["pulley", "drum", "cam", "eye", "block"]
    name: str
    point: str
    radius: float
    load: float
    wrap: tuple[float, float]
    """The least and the greatest angle through which the cable turns there."""
    quantity: int = 1
    moment: float = 0.0
    """The greatest with which the cable turns a drum or a cam."""


@dataclass(frozen=True)
class Rigging:
    """Of one of an element's `count`. `length` is the cable's, between the places where its two ends bear.

    The part lies on the `run` from the point `seat` towards the point `towards`, is at most `longest`, and goes through
    `travel`. If it has no room there, its anchor must go back by `setback`, which `length` allows for.
    """

    name: str
    element: LineElement
    rope: Rope
    factor: float
    tension: float
    length: float
    wheels: tuple[Wheel, ...]
    seat: str
    towards: str
    longest: float
    run: float
    travel: float
    setback: float
    dead_end: float
    """With a block, how far along the run the cable's other end is fixed."""

    @property
    def strength(self) -> Check:
        limit = self.rope.breaking_force / (cable.WORKING_FACTOR * self.factor)
        return at_most(
            "cable_force", "Cable force", self.tension, limit, "force", f"Breaking force over {cable.WORKING_FACTOR:g}"
        )

    def bend(self, wheel: Wheel) -> Check:
        method = f"{self.rope.construction.bend:g} rope diameters across; Loos & Co.'s least, rounded up"
        if wheel.kind == "cam":
            return at_least("bend", "Radius of curvature", wheel.radius, self.rope.least_radius, "length", method)
        return at_least("bend", "Pitch diameter", 2 * wheel.radius, 2 * self.rope.least_radius, "length", method)


def _sharpest(forces: Forces, name: str, index: int) -> float:
    """A cam's least radius of curvature, where the cable comes on and off it."""
    path = forces.path(name)
    stop, rotation = path.stops[index], forces.motion.frames[path.stops[index].body].rotation
    assert stop.hull is not None and stop.wrap is not None
    facing, hull = rotation[0][0] + 1j * rotation[1][0], stop.hull
    free = [run for run in path.runs[index - 1 : index + 1] if np.nanmax(run.length) > 0]
    headings = np.concatenate(
        [over_poses(forces, np.angle(stop.wrap.sense * planar(r.direction) / facing)) for r in free]
    )
    # The way along the rim to the middle of each edge, against that edge's heading, for three turns.
    middles = (hull.distances + np.r_[hull.distances[1:], hull.perimeter]) / 2
    laps = np.arange(-1, 2)[:, None]
    table = (hull.headings + math.tau * laps).ravel(), (middles + hull.perimeter * laps).ravel()
    headings = hull.headings[0] + (headings - hull.headings[0]) % math.tau
    ahead, behind = (np.interp(headings + side * _CURVATURE_SPAN / 2, *table) for side in (1, -1))
    return float(np.min(ahead - behind) / _CURVATURE_SPAN)


def _wheels(forces: Forces, name: str) -> Iterator[Wheel]:
    path, tension = forces.path(name), np.abs(forces.cable_tension(name))
    for index, stop in enumerate(path.stops[1:-1], 1):
        load = float(over_poses(forces, tension * vectors.norm(path.bearing_load(index))).max())
        if stop.wrap is None:
            bend = np.arccos(np.clip(vectors.dot(path.runs[index - 1].direction, path.runs[index].direction), -1, 1))
            yield Wheel("eye", "", stop.point, 0.0, load, (0.0, float(over_poses(forces, bend).max())))
            continue
        wraps = over_poses(forces, path.wraps[index])
        wheel = Wheel("pulley", stop.wrap.pulley, stop.point, abs(float(stop.radius)), load, (wraps.min(), wraps.max()))
        if stop.hull is not None:
            wheel = wheel._replace(kind="cam", radius=_sharpest(forces, name, index))
        elif path.is_drum(index):
            wheel = wheel._replace(kind="drum")
        arriving, leaving = (
            cross(planar(run.start) - planar(forces.position(stop.point)), planar(run.direction)) * (run.length > 1e-4)
            for run in path.runs[index - 1 : index + 1]
        )
        yield wheel._replace(moment=float(over_poses(forces, tension * np.abs(leaving - arriving)).max()))


def _in_every_case(cases: list[Forces], name: str) -> list[Wheel]:
    return [
        same[0]._replace(
            load=max(each.load for each in same),
            moment=max(each.moment for each in same),
            wrap=(min(each.wrap[0] for each in same), max(each.wrap[1] for each in same)),
        )
        for same in zip(*(_wheels(forces, name) for forces in cases), strict=True)
    ]


def _rigging(cases: list[Forces], name: str, longest: float) -> Rigging:
    """`longest` is the greatest length of the part itself."""
    forces, design = cases[0], cases[0].design
    element, path, end = design.elements[name], forces.path(name), seat_of(design, name)
    assert isinstance(element, LineElement)
    rules = choice_of(design, name)
    factor, falls, wheels = float(Numbers(design).of(rules.safety_factor)), element.falls, _in_every_case(cases, name)
    tension = max(float(np.abs(over_poses(each, each.cable_tension(name))).max()) for each in cases)
    sharpest = min((wheel.radius for wheel in wheels if wheel.kind != "eye"), default=math.inf)
    rope = cable.rope_for(factor * tension, sharpest, rules.stock if name in design.parts else design.view.units)
    radius, fitting = float(rope.least_radius), float(cable.end_length(rope, 1))
    seat, towards = path.stops[end].point, path.stops[1 if end == 0 else -2].point
    whole, run = over_poses(forces, path.length), over_poses(forces, path.runs[end].length)
    travel, setback, reach = float(np.ptp(whole)) / falls, 0.0, 0.0
    if falls > 1:
        wheels.append(Wheel("block", "", seat, radius, 2 * tension, (math.pi, math.pi), falls - 1))
    if isinstance(element, ShaftSpring):
        length = whole.max() + SPARE_TURNS * math.tau * float(forces.numbers.fields_as(name, ShaftSpring).drum_radius)
    elif isinstance(element, HangingWeight) and not element.over:
        length = whole.max() + math.pi * radius + fitting
        wheels.append(Wheel("pulley", "", seat, radius, 2 * tension, (0.0, math.pi)))
    elif np.all(over_poses(forces, forces.line(name).tension) <= 0):
        # From its base over the block on its rod, and back to the far end.
        length = falls * (longest + radius) - whole.max() + (falls - 1) * math.pi * radius
    else:
        # A weight's underside rises from its lowest place, so it takes the room of a spring that much longer.
        longest += travel * isinstance(element, HangingWeight)
        reach = longest + float(cable.end_length(rope, falls))
        setback = max(float(np.max(reach - (whole.max() - whole) / falls - run)), 0.0)
        # Each further fall goes round a block, and ends just beyond where that comes furthest.
        length = (
            whole.max() + setback - longest - (falls > 1) * radius + (falls - 1) * (fitting + (1 + math.pi) * radius)
        )
    ends = (each for index, each in enumerate(path.stops) if each.hull is not None and path.is_drum(index))
    length += sum(CAM_SLOT * rope.diameter for _ in ends)
    place = seat, towards, longest, float(run.min()) + setback, travel, setback, reach
    return Rigging(name, element, rope, factor, tension, float(length), tuple(wheels), *place)


def riggings(order: Order) -> list[Rigging]:
    """For each part on a cable, and for each load that hangs on a rope."""
    if order.built is None:
        return []
    design = order.built.design
    longest = {name: 0.0 for name, load in design.loads.items() if isinstance(load, HangingWeight)}
    for sized in order.parts:
        name, element = sized.requirement.name, sized.requirement.element
        if isinstance(element, HangingWeight):
            longest[name] = float(vars(sized.figures)["length"])
        elif element.on_cable:
            longest[name] = float(sized.figures.lengths[1]) if cable.lies_in_line(element) else 0.0
    if not longest:
        return []
    forces = solve(dense(design))
    cases = [forces, *solved_cases(forces).values()]
    return [_rigging(cases, name, length) for name, length in longest.items()]


def checks_of(rigging: Rigging) -> list[Check]:
    return [rigging.strength, *dict.fromkeys(rigging.bend(wheel) for wheel in rigging.wheels if wheel.kind != "eye")]


def failures_of(rigging: Rigging) -> list[Check]:
    return [check for check in checks_of(rigging) if not check.passes]


def remarks_on(rigging: Rigging, order: Order, system: UnitSystem) -> Iterator[Alert]:
    def length(value: float) -> str:
        return text_of(value, "length", system, 3)

    if rigging.setback > 1e-6:
        yield Alert(
            "no room for the part",
            f"The part would run into {rigging.towards}. Move {rigging.seat} back along the cable by at least "
            f"{length(rigging.setback)}; the cable's length allows for that much.",
        )
    for wheel in rigging.wheels:
        if wheel.kind == "eye" and wheel.wrap[1] > _EYE_BEND:
            yield Alert(
                "bent round an eye",
                f"The cable turns by up to {math.degrees(wheel.wrap[1]):.0f}° in the eye at {wheel.point}, where wire "
                "rope wears fast and its friction is not in the analysis. Use a pulley there if the cable stays in "
                "one plane, or else fibre rope of the same strength in a polished ring.",
            )
        elif wheel.kind == "pulley" and not wheel.name:
            yield Alert(
                "pulley not in the analysis",
                f"The analysis takes the rope through the point {wheel.point}, but its pulley has a radius of "
                f"{length(wheel.radius)}. Draw the pulley, and run the rope over it.",
            )
    assert order.built is not None
    for first, second in combinations((wheel for wheel in rigging.wheels if wheel.name and wheel.kind != "cam"), 2):
        apart = np.nanmin(
            np.linalg.norm(order.built.position(first.point) - order.built.position(second.point), axis=1)
        )
        if 1e-9 < apart < first.radius + second.radius + rigging.rope.diameter:
            yield Alert(
                "pulleys touch",
                f"{first.name} and {second.name} come within {length(apart)} of each other, which is less than their "
                "rims need. Move them apart, or shorten the range.",
            )
    if not order.design.elements[rigging.name].on_cable:
        yield from _spoilt(rigging, order, system)


def _spoilt(rigging: Rigging, order: Order, system: UnitSystem) -> Iterator[Alert]:
    """For a spring that the design has straight, and that only its make puts behind a pulley."""
    assert order.built is not None
    drawn, real = (forces_of(each) for each in (order.ideal, order.built))
    for moved, wanted in drawn.efforts([rigging.name]).items():
        error = np.abs(over_poses(drawn, real.efforts([rigging.name])[moved] - wanted)).max()
        if rigging.wheels[0].name and error > _NOTICED * np.abs(over_poses(drawn, wanted)).max() > 0:
            amount = format_quantity(error, effort_dimension(order.design.coordinates[moved]), system, 3)
            yield Alert(
                "the pulley spoils the balance",
                f"The design has no pulley, and the one that is ordered changes the effort at {moved} by up to "
                f"{amount}. Use Put it on a cable, or --cable: three equal pulleys keep the balance exact.",
            )
            return

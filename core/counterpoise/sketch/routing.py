"""Pulleys, and the way that a cable takes over them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from counterpoise.edits.items import attachments, fresh_name
from counterpoise.edits.placement import Placement, design_value, drawn_placement, plain
from counterpoise.kinematics.planar import planar
from counterpoise.model import schema
from counterpoise.model.cables import Pulley, Wrap
from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.elements import Element, HangingWeight, LineElement, Spring
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.numbers import Vector, seat_of
from counterpoise.model.outlines import cross
from counterpoise.sketch.draft import Draft, Edit, Spot
from counterpoise.sketch.posing import posed_like
from counterpoise.sketch.primitives import foot
from counterpoise.sketch.starting_values import tried
from counterpoise.statics.analysis import Analysis, forces_of

Route = tuple[str | Wrap, ...]

# In turns. A rope is never unwound to its fixing: what stays on the drum takes the load off that.
_DEAD_TURNS = 0.5
STEEL = 7850.0
"""Its density, by which a weight's size is judged before it has a part."""


def point_of(design: Design, stop: str | Wrap) -> str:
    return design.pulleys[stop.pulley].at if isinstance(stop, Wrap) else stop


def route_points(design: Design, item: Path) -> list[str]:
    """All the points that a joint or an element touches: its ends, then its eyes and the centres of its pulleys."""
    return [
        *attachments(design, item),
        *(point_of(design, stop) for stop in getattr(schema.get(design, item), "over", ())),
    ]


def put_pulley(draft: Draft, point: str, radius: float, stem: str = "pulley") -> str:
    name = fresh_name(draft.design, stem)
    draft.put(("pulleys", name), Pulley(at=point, radius=design_value(draft.design, radius)))
    return name


def add_pulley(placement: Placement, spot: Spot, radius: float) -> Edit:
    """At a pivot it belongs to the link, so that it can serve as a drum that turns with it."""
    draft = Draft(placement)
    pivot = placement.pivot(spot.point) if spot.point else [draft.point_for(spot)]
    name = put_pulley(draft, next((point for point in pivot if owner(point) != GROUND), pivot[0]), radius)
    return Edit(draft.design, (("pulleys", name),))


def _wrap(placement: Placement, spot: Spot, before: complex | None, after: complex | None) -> Wrap:
    """A cable goes round the way that it bends. Where either way would do, it lies on the side that was clicked."""
    assert spot.pulley is not None
    centre, clicked = planar(placement.points[placement.design.pulleys[spot.pulley].at]), planar(spot.world)
    if before is None or after is None:
        turn = cross(clicked - centre, (after or 0j) - centre if before is None else centre - before)
    elif abs(foot(centre, before, after) - centre) < placement.numbers.radius(spot.pulley) and clicked != centre:
        turn = cross(clicked - centre, after - before)
    else:
        turn = cross(centre - before, after - centre)
    way: Literal["cw", "ccw"] = "ccw" if turn > 0 else "cw"
    return Wrap(pulley=spot.pulley, wrap=way)


def laid(placement: Placement, draft: Draft, spots: Sequence[Spot]) -> tuple[tuple[str, str], Route]:
    """The ends and the route of a cable through some spots. One that begins or ends on a pulley is wound on it."""
    pulleys = draft.design.pulleys
    places = [planar(placement.points[pulleys[spot.pulley].at] if spot.pulley else spot.world) for spot in spots]
    around = zip(spots, [None, *places], [*places[1:], None], strict=False)
    stops = [_wrap(placement, spot, a, b) if spot.pulley else draft.point_for(spot) for spot, a, b in around]
    ends = point_of(draft.design, stops[0]), point_of(draft.design, stops[-1])
    return ends, tuple(stop for index, stop in enumerate(stops) if isinstance(stop, Wrap) or 0 < index < len(stops) - 1)


def probed(design: Design, name: str, between: tuple[str, str], over: Route) -> Analysis | None:
    """The analysis with a cable that carries no force, for its lengths and wraps."""
    return tried(design, name, Spring(between=between, over=over, rate=0, free_length=0))


def wound(design: Design, name: str, between: tuple[str, str], over: Route) -> Route:
    """The route with as many turns on each drum as it needs over the range."""
    if not over or (probe := probed(design, name, between, over)) is None:
        return over
    forces, stops = forces_of(probe), list(over)
    path = forces.path(name)
    for index, wrap in path.wraps.items():
        if path.is_drum(index) and isinstance(stop := stops[index - 1], Wrap) and path.stops[index].hull is None:
            least = float(np.min(np.where(forces.counted, wrap, np.inf))) / math.tau
            stops[index - 1] = replace(stop, turns=min(max(stop.turns + math.ceil(_DEAD_TURNS - least), 0), 1000))
    return tuple(stops)


def _passed(element: Element | None) -> list[str | Wrap]:
    return [replace(stop, turns=0) if isinstance(stop, Wrap) else stop for stop in getattr(element, "over", ())]


def with_same_turns(before: Placement, design: Design) -> Design:
    """A design whose sizes have changed, with no cable gaining or losing a whole turn on a pulley by that.

    A wrap counts from 0 to 360 degrees, so one that has just lifted off would else be taken to go all the way round.
    """
    after = posed_like(design, before) if design.pulleys else before
    for name, element in design.elements.items() if design.pulleys else ():
        if (
            isinstance(element, LineElement)
            and element.over
            and _passed(element) == _passed(before.design.elements.get(name))
        ):
            was = before.cable(name).wraps
            for index, wrap in after.cable(name).wraps.items():
                stop, lost = element.over[index - 1], round(float(np.nan_to_num(was[index] - wrap)) / math.tau)
                if lost and isinstance(stop, Wrap):
                    path = (*design.element_path(name), "over", index - 1, "turns")
                    design = schema.put(design, path, max(stop.turns + lost, -1))
    return design


def hung_diameter(mass: float) -> float:
    """Of a steel weight that is four diameters long."""
    return math.cbrt(mass / (STEEL * math.pi))


def hung_length(mass: float, radius: float) -> float:
    """From the pulley's centre to the foot of such a weight at its highest, with 0.1 m for the rope's eye."""
    return 3 * radius + 0.1 + 4 * hung_diameter(mass)


def plumb(placement: Placement, name: str) -> Vector:
    """Where the end of a weight's rope belongs: straight under the last pulley's rim, as far down as it is."""
    seat = seat_of(placement.design, name)
    run = placement.cable(name).runs[seat]
    return plain(run.start if seat == 0 else run.end)


def with_plumb_end(design: Design, name: str) -> Design:
    """A weight's rope hangs plumb wherever its end is drawn. This puts that point where the rope is."""
    element = design.elements[name]
    if not isinstance(element, HangingWeight) or not element.over:
        return design
    placement, end = drawn_placement(design), element.between[seat_of(design, name)]
    place, is_pivot = plumb(placement, name), any(end in joint.between for joint in design.joints.values())
    if owner(end) != GROUND or is_pivot or math.dist(place, placement.points[end]) < 1e-6:
        return design
    draft = Draft(placement)
    draft.move_point(end, place)
    return draft.design


def hanging_ends(design: Design, points: Sequence[str]) -> list[str]:
    """The ends of ropes whose weights hang from these points."""
    ends = []
    for name, element in design.elements.items():
        if isinstance(element, HangingWeight) and element.over:
            seat = seat_of(design, name)
            if point_of(design, element.over[seat]) in points and owner(element.between[seat]) == GROUND:
                ends.append(element.between[seat])
    return ends


def _own_length(design: Design, name: str) -> float:
    placement = drawn_placement(design)
    return float(placement.numbers.fields_as(name, LineElement).own_length(placement.cable(name).length))


def rerouted(design: Design, name: str, over: Route) -> Design:
    """An element on another route. Its cable is cut to suit, so that it is stretched as before in the drawn pose."""
    old, item = design.elements[name], design.element_path(name)
    assert isinstance(old, LineElement)
    new = replace(old, over=wound(design, name, old.between, over), length_offset=0)
    changed = schema.put(design, item, new)
    if isinstance(old, HangingWeight) or not (over or old.falls > 1):
        return changed
    offset = _own_length(design, name) - _own_length(changed, name)
    return schema.put(changed, (*item, "length_offset"), design_value(design, round(offset, 6)))


def other_way(wrap: Wrap) -> Wrap:
    return replace(wrap, wrap="cw" if wrap.wrap == "ccw" else "ccw")


def flip_wrap(placement: Placement, name: str, index: int) -> Edit:
    """Let a cable go round one of its pulleys the other way."""
    design, over = placement.design, list(getattr(placement.design.elements[name], "over", ()))
    over[index] = replace(other_way(over[index]), turns=0)
    return Edit(with_plumb_end(rerouted(design, name, tuple(over)), name))


def lead_over(placement: Placement, name: str, run: int, spot: Spot) -> Edit:
    """One straight run of an element is led over the pulley at a spot."""
    design, over = placement.design, getattr(placement.design.elements[name], "over", ())
    if spot.pulley is None or any(isinstance(stop, Wrap) and stop.pulley == spot.pulley for stop in over):
        return Edit(design)
    start, end = (planar(placement.points[stop.point]) for stop in placement.cable(name).stops[run : run + 2])
    route = (*over[:run], _wrap(placement, spot, start, end), *over[run:])
    return Edit(rerouted(design, name, route), (design.element_path(name),))


def take_off(placement: Placement, name: str, index: int) -> Edit:
    """A cable no longer passes one of its pulleys."""
    design, over = placement.design, getattr(placement.design.elements[name], "over", ())
    if placement.cable(name).is_drum(index + 1):
        raise DesignError(f"the cable of {name} is fixed to {over[index].pulley}", [design.element_path(name)])
    return Edit(rerouted(design, name, over[:index] + over[index + 1 :]))

"""Adding elements, and moving their ends."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from counterpoise.edits.items import fresh_name
from counterpoise.edits.placement import Placement, design_value, drawn_placement, plain
from counterpoise.kinematics import vectors
from counterpoise.model import schema, units
from counterpoise.model.cables import Wrap
from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.elements import (
    ELEMENT_TYPES,
    Element,
    FixedForce,
    HangingWeight,
    LineElement,
    Mass,
    PointElement,
    Spring,
)
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.numbers import Numbers, Vector, drum_of, seat_of
from counterpoise.model.ordering import with_duty
from counterpoise.sketch import routing
from counterpoise.sketch.draft import Draft, Edit, Spot
from counterpoise.sketch.driving import with_first_input
from counterpoise.sketch.grid import round_step
from counterpoise.sketch.starting_values import Reach, best_multiple, rounded, starting_fields, strong_enough
from counterpoise.statics.analysis import forces_of

_STEMS = {"gas_spring": "gas_spring", "pneumatic": "cylinder", "constant_force": "pull", "torsion_spring": "bar"}
_STEMS |= {"series_bars": "bars", "hanging_weight": "weight"}
_ROUTE = ("between", "over", "falls", "count")


def _added(design: Design, table: str, name: str, element: Element) -> Edit:
    """A new balancer that can wear out states its duty."""
    design = schema.put(design, (table, name), element)
    if table == "balancers" and not isinstance(element, Mass | HangingWeight):
        design = replace(design, parts=with_duty(design.parts, [name]))
    return Edit(design, ((table, name),))


def reach_of(design: Design, name: str, line: LineElement) -> tuple[Reach, float]:
    """The lengths of the whole path over the range; and the shortest that the run gets on which the part lies."""
    design = schema.put(
        design, design.element_path(name), Spring(between=line.between, over=line.over, rate=0, free_length=0)
    )
    path, seat = drawn_placement(design).cable(name), seat_of(design, name)
    lengths, room = np.array([path.length]), float(path.runs[seat].length)
    if (probe := routing.probed(design, name, line.between, line.over)) is not None:
        forces, lengths = forces_of(probe), probe.lengths[name][probe.reachable]
        room = float(np.min(np.where(forces.counted, forces.path(name).runs[seat].length, np.inf)))
    drum = drum_of(design, name)
    reach = Reach(max(float(lengths.min()), 1e-3), max(float(lengths.max()), 1e-3))
    return reach._replace(drum_radius=float(Numbers(design).radius(drum))) if drum else reach, room


def sized_line(design: Design, name: str, kind: str, given: Mapping[str, Any]) -> Element:
    """A two-point element that works over the whole range, at the strength that helps most. `given` has its route."""
    make: Any = ELEMENT_TYPES[kind]
    line = make(**{**starting_fields(design, kind, Reach()), **given})
    reach, room = reach_of(design, name, line)
    stroke, fields = (reach.longest - reach.shortest) / line.falls, dict(given)
    if line.falls > 1 or (line.over and hasattr(line, "acts")):
        # The part is given a length of its own, about twice its stroke, and the rest is cable. One that pushes a
        # pulley must reach past the far end.
        longest = 2.2 * stroke + 0.085
        longest = max(longest, 1.1 * reach.longest) if line.pushes else max(min(longest, 0.9 * room), 1.2 * stroke)
        offset = round(longest - reach.longest / line.falls, 3)
        fields["length_offset"] = design_value(design, offset)
        reach = reach._replace(
            shortest=reach.shortest / line.falls + offset, longest=reach.longest / line.falls + offset
        )
    return strong_enough(design, name, lambda times: make(**{**starting_fields(design, kind, reach, times), **fields}))


def _on_two_bodies(placement: Placement, spots: Sequence[Spot]) -> list[Spot]:
    """An end at a pivot may belong to any of the bodies there."""
    first, last = (
        [spot._replace(body=owner(point), point=point) for point in placement.pivot(spot.point)]
        if spot.point
        else [spot]
        for spot in (spots[0], spots[-1])
    )
    routes = ([a, *spots[1:-1], b] for a in first for b in last)
    route = next((each for each in routes if len({spot.body or GROUND for spot in each}) > 1), None)
    if route is None or (len(route) == 2 and math.dist(route[0].world, route[1].world) < 1e-9):
        raise DesignError("its two ends must be in different places and on different bodies; put one on a link")
    return route


def _with_wheel(placement: Placement, spots: Sequence[Spot]) -> tuple[Placement, list[Spot]]:
    """A cable that ends on a fixed pulley, and meets nothing that moves, makes that pulley a wheel on a pivot."""
    drum = spots[0].pulley or spots[-1].pulley
    if drum is None or any((spot.body or GROUND) != GROUND for spot in spots):
        return placement, list(spots)
    draft, centre = Draft(placement), placement.design.pulleys[drum].at
    wheel = draft.add_body("wheel", vectors.Frame(origin=placement.points[centre]))
    hub = draft.twin(wheel, centre, placement.points[centre])
    draft.join("revolute", centre, hub)
    draft.put(("pulleys", drum, "at"), hub)
    spots = [spot._replace(body=wheel) if spot.pulley == drum else spot for spot in spots]
    return drawn_placement(with_first_input(draft.finished())), spots


def with_drum(placement: Placement, name: str, line: LineElement) -> tuple[Design, routing.Route]:
    """A shaft spring's route, with a new drum at its fixed end unless it is wound on one."""
    draft = Draft(placement)
    if drum_of(schema.put(draft.design, draft.design.element_path(name), line), name):
        return draft.design, line.over
    size = math.dist(*(placement.points[point] for point in line.between))
    end = -1 if owner(line.between[-1]) == GROUND else 0
    drum = routing.put_pulley(draft, line.between[end], round_step(size / 45, draft.design.view.units), "drum")
    wrap = Wrap(pulley=drum, wrap="cw")
    return draft.design, (*line.over, wrap) if end else (wrap, *line.over)


def _under_its_pulley(placement: Placement, spots: Sequence[Spot]) -> list[Spot]:
    """A weight's rope that ends on a fixed pulley hangs down from it, and so does one that ends anywhere below."""
    spots = list(spots[::-1] if not spots[0].pulley and spots[-1].body not in (None, GROUND) else spots)
    last = spots[-1] if spots[-1].pulley or len(spots) < 3 else spots[-2]
    if last.pulley is None or (last is not spots[-1] and spots[-1].point):
        return spots
    centre, gravity = placement.points[placement.design.pulleys[last.pulley].at], placement.numbers.gravity
    down = vectors.scaled(gravity, 1 / (vectors.norm(gravity) or 1.0))
    drop = max(vectors.dot(vectors.minus(spots[-1].world, centre), down), 3 * placement.numbers.radius(last.pulley))
    return [*spots[: spots.index(last) + 1], Spot(plain(vectors.plus(centre, vectors.scaled(down, drop))))]


def _hung(design: Design, name: str, line: HangingWeight) -> Design:
    """The design with the new end of a weight's rope plumb under its pulley, and low enough for it and its travel."""
    (reach, room), route = reach_of(design, name, line), {"between": line.between, "over": line.over}
    placement = drawn_placement(schema.put(design, ("balancers", name), line))
    draft, gravity = Draft(drawn_placement(design)), placement.numbers.gravity
    g = vectors.norm(gravity) or 1.0
    mass = float(placement.numbers.of(getattr(sized_line(design, name, line.type, route), "weight", 0)))
    more = max(reach.longest - reach.shortest + routing.hung_length(mass, 0.0) - room, 0.0) / g
    end = vectors.plus(routing.plumb(placement, name), vectors.scaled(gravity, more))
    draft.move_point(line.between[-1], (round(end[0], 4), round(end[1], 4), end[2]))
    return draft.design


def add_line_element(placement: Placement, kind: str, *spots: Spot, **given: Any) -> Edit:
    """From the first spot to the last, over the pulleys and through the eyes between. `given` are fields of its own."""
    route = list(spots)
    if kind != "shaft_spring":
        placement, route = _with_wheel(placement, route)
    route = _on_two_bodies(placement, _under_its_pulley(placement, route) if kind == "hanging_weight" else route)
    draft = Draft(placement)
    between, over = routing.laid(placement, draft, route)
    # The turns on each pulley count from the drawn pose, so that must be the pose in which the cable was laid.
    design = draft.finished() if over else draft.design
    name = fresh_name(design, _STEMS.get(kind, "spring"))
    if kind == "shaft_spring":
        design, over = with_drum(
            drawn_placement(design), name, Spring(between=between, over=over, rate=0, free_length=0)
        )
    elif kind == "hanging_weight" and over and not (route[-1].point or route[-1].body):
        design = _hung(design, name, HangingWeight(between=between, over=over, weight=0))
    element = sized_line(
        design, name, kind, {"between": between, "over": routing.wound(design, name, between, over), **given}
    )
    # On a wheel that carries nothing else, a weight is what has to be balanced.
    is_load = kind == "hanging_weight" and route[0].pulley is not None and not design.has_load
    return _added(design, "loads" if is_load else "balancers", name, element)


def add_fall(design: Design, name: str) -> Edit:
    """An element carries a pulley on its end, or one more, so that it moves less far than its cable."""
    old, item = design.elements[name], design.element_path(name)
    assert isinstance(old, LineElement)
    given = {field: getattr(old, field) for field in (*_ROUTE, "acts") if hasattr(old, field)} | {
        "falls": old.falls + 1
    }
    if not old.over and owner(old.between[1]) == GROUND:
        given["between"] = old.between[::-1]
    remark = f"{name} carries a pulley, and moves 1/{old.falls + 1} as far as its cable. It has been sized anew"
    return Edit(schema.put(design, item, sized_line(design, name, old.type, given)), (item,), remark)


def add_mass(placement: Placement, spot: Spot, counterweight: bool = False) -> Edit:
    draft = Draft(placement)
    if (spot.body or GROUND) == GROUND:
        raise DesignError("a mass belongs on a link; draw one first, and click on it")
    at, design = draft.point_for(spot, "W" if counterweight else "G"), draft.design
    name, mass = fresh_name(design, "counterweight" if counterweight else "mass"), 1.0
    if counterweight:
        mass = best_multiple(design, name, Mass(at=at, mass="1 kg")) or 1.0
    element = Mass(at=at, mass=rounded(design, mass, units.MASS, 2 if counterweight else 1))
    return _added(design, "balancers" if counterweight else "loads", name, element)


def add_force(placement: Placement, spot: Spot, towards: Vector) -> Edit:
    draft, span = Draft(placement), vectors.minus(towards, spot.world)
    if (spot.body or GROUND) == GROUND or vectors.norm(span) < 1e-9:
        raise DesignError("a force acts on a link; click on one, and then where the force points")
    at, design = draft.point_for(spot), draft.design
    size = 10 * units.parse_unit(units.display_unit(units.FORCE, design.view.units)).factor / vectors.norm(span)
    x, y, z = (rounded(design, part * size, units.FORCE, 5) for part in span)
    element = FixedForce(at=at, force=(x, y, z) if abs(span[2]) > 1e-12 else (x, y))
    return _added(design, "loads", fresh_name(design, "force"), element)


def add_joint_element(placement: Placement, kind: str, joint: str) -> Edit:
    design = placement.design
    turning = [name for name, each in design.coordinates.items() if owner(name) == joint and each == units.ANGLE]
    if not turning:
        raise DesignError(f"{joint} slides; a torsion element needs a joint that turns", [("joints", joint)])
    name = fresh_name(design, _STEMS.get(kind, "spring"))
    make: Callable[..., Element] = ELEMENT_TYPES[kind]

    def sized(side: int, strength: float) -> Element:
        rest = math.radians(round(math.degrees(placement.q[turning[-1]])) + 90 * side)
        fields = {"joint": turning[-1], **starting_fields(design, kind, Reach(rest=rest), strength)}
        return make(**fields | ({"acts": "below" if side > 0 else "above"} if kind == "series_bars" else {}))

    helpful = ((side, multiple) for side in (1, -1) if (multiple := best_multiple(design, name, sized(side, 1.0))))
    return _added(design, "balancers", name, sized(*next(helpful, (1, 1.0))))


def reattach(placement: Placement, item: Path, point: str, spot: Spot) -> Edit:
    """Take an element off one of its points and put that end at a spot."""
    draft, element = Draft(placement), schema.get(placement.design, item)
    if isinstance(element, PointElement):
        draft.put((*item, "at"), draft.point_for(spot, "G" if isinstance(element, Mass) else ""))
    elif isinstance(element, LineElement):
        end = element.between.index(point)
        others = routing.route_points(draft.design, item)
        if {spot.body or GROUND} == {owner(each) for index, each in enumerate(others) if index != end}:
            raise DesignError("its two ends must be on different bodies", [item])
        draft.put((*item, "between", end), draft.point_for(spot))
    return Edit(draft.design, (item,))


def as_other_role(design: Design, name: str) -> Edit:
    """A load as a balancer, or the other way round."""
    old = design.element_path(name)
    new = ("balancers" if old[0] == "loads" else "loads", name)
    return Edit(schema.put(schema.remove(design, old), new, design.elements[name]), (new,))

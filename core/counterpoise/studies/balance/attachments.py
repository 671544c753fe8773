"""The settings that move a balancer's ends and nothing else."""

from collections.abc import Iterable

import numpy as np

from counterpoise.model import schema
from counterpoise.model.design import GROUND, Design, owner, point_path
from counterpoise.model.elements import JointElement
from counterpoise.model.errors import Path
from counterpoise.model.expressions import Array
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import thinned
from counterpoise.model.settings import AXES, setting_dimension, setting_path
from counterpoise.model.syntax import Value, names_in
from counterpoise.model.units import ANGLE, LENGTH, display_unit, in_unit
from counterpoise.parts.built import own_parameter
from counterpoise.parts.coverage import parameters_behind
from counterpoise.parts.requirements import choice_of
from counterpoise.sketch.routing import route_points
from counterpoise.statics.forces import solve
from counterpoise.statics.goals import zone_box

Bounds = dict[str, tuple[float, float]]
_SHARE, _LEAST_REACH = 0.5, 0.005
_NEAREST, _CLEAR_OF_A_PIN = 0.1, 0.04
"""How near its joint a mount may come: as a share of its drawn distance, and in metres."""
_BY_FORMULA, _TURN = 0.15, np.radians(10)
"""A parameter in a formula moves less, as nothing tells where it takes the point."""


def setting_for(design: Design, name: str, field: str) -> str:
    return own_parameter(design, ("balancers", name, field)) or f"{name}.{field}"


def value_of(design: Design, setting: str) -> float:
    return float(Numbers(design).of(schema.get(design, setting_path(design, setting))))


def points_of(design: Design, names: Iterable[str]) -> list[str]:
    """Where these elements are attached, and the eyes and pulleys that they pass."""
    placed = (name for name in names if not isinstance(design.elements[name], JointElement))
    return list(dict.fromkeys(point for name in placed for point in route_points(design, design.element_path(name))))


def own_points(design: Design, names: Iterable[str]) -> list[str]:
    """The points of these balancers that no joint, load, handle or other balancer uses. A drum or a cam stays."""
    names = list(names)
    taken = {point for joint in design.joints.values() for point in joint.between}
    taken |= {*points_of(design, design.elements.keys() - names), getattr(design.hand, "at", "")}
    for name in names:
        if getattr(design.elements[name], "over", ()):
            path = solve(thinned(design, 3)).path(name)
            ends = (1, 0), (len(path.stops) - 2, -1)
            taken |= {path.stops[at].point for pair in ends if path.is_drum(pair[0]) for at in pair}
    return [point for point in points_of(design, names) if point not in taken]


def _surroundings(design: Design, point: str) -> tuple[Array, Array]:
    """The box in which a mount may move unless the user says: most of the way to the nearest joint of its body, but not
    past it, and half that distance any other way. On a moving body it also stays by the points that the body has."""
    numbers, body = Numbers(design), owner(point)
    here = np.array(numbers.point(point))
    pivots = [numbers.point(each) for joint in design.joints.values() for each in joint.between if owner(each) == body]
    pivot = min(np.array(pivots or [(0.0, 0.0, 0.0)]), key=lambda xyz: float(np.linalg.norm(xyz - here)))
    offset = here - pivot
    reach = max(_SHARE * float(np.linalg.norm(offset)), _LEAST_REACH)
    aside, away = np.abs(offset) > 0.2 * reach, np.abs(offset)
    inner = pivot + np.sign(offset) * np.minimum(_SHARE * away, np.maximum(_NEAREST * away, _CLEAR_OF_A_PIN))
    low = np.where(aside & (offset > 0), inner, here - reach)
    high = np.where(aside & (offset < 0), inner, here + reach)
    if body == GROUND:
        return low, high
    points = np.array([numbers.point(f"{body}.{name}") for name in design.bodies[body].points])
    return np.maximum(low, points.min(axis=0) - 0.1 * reach), np.minimum(high, points.max(axis=0) + 0.1 * reach)


def attachment_bounds(design: Design, names: Iterable[str]) -> Bounds:
    """Each with its bounds in SI: those of the design's own optimisation or zone, or else the part's `adjustment`.

    Where a formula places a point, its parameters move and the formula is kept.
    """
    names, numbers = list(names), Numbers(design)
    points = own_points(design, names)
    fixed: list[Path] = [point_path(point) for point in design.points if point not in points]
    fixed += [(table,) for table in ("gravity", "joints", "couplings", "inputs", "loads", "balancers")]
    fixed += [("shapes",), ("pulleys",)]
    held = parameters_behind(design, fixed) | {name for values in design.cases.values() for name in values}
    bounds: Bounds = {}
    for point in points:
        given = [choice_of(design, name).adjustment for name in names if point in points_of(design, [name])]
        reach = min((float(numbers.of(each)) for each in given if each is not None), default=0.0)
        here, zone = np.array(numbers.point(point)), design.zones.get(design.optimize.within.get(point, ""))
        box = (here - reach, here + reach) if reach else _surroundings(design, point)
        box = box if zone is None else zone_box(numbers, zone)
        for index, value in enumerate(design.points[point]):
            free = parameters_behind(design, [(*point_path(point), index)])
            free = {name for name in free if not names_in(design.parameters[name])}
            for setting in sorted(free) if names_in(value) else [f"{point}.{AXES[index]}"]:
                now = value_of(design, setting)
                if setting in design.optimize.vary:
                    low, high = (float(numbers.of(bound)) for bound in design.optimize.vary[setting])
                elif setting == value or not names_in(value):
                    low, high = float(box[0][index]), float(box[1][index])
                else:
                    steps = {LENGTH: reach or _BY_FORMULA * float(np.linalg.norm(here)), ANGLE: _TURN}
                    step = steps.get(setting_dimension(design, setting), _BY_FORMULA * abs(now))
                    low, high = now - step, now + step
                if setting not in held:
                    bounds[setting] = min(low, now), max(high, now)
    return bounds


def varying(design: Design, bounds: Bounds) -> Design:
    """The design with these settings added to what its optimisation varies."""
    for setting, ends in bounds.items():
        unit = display_unit(setting_dimension(design, setting), design.view.units)
        texts: tuple[Value, ...] = tuple(in_unit(end, unit, 12) for end in ends)
        design = schema.put(design, ("optimize", "vary", setting), texts)
    return design

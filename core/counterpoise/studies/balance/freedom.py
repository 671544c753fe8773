"""What Balance may change of a balancer: what the user ticked, or else its size and its own mounts."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from counterpoise.model import schema
from counterpoise.model.design import Design, owner, point_path
from counterpoise.model.elements import CoilSpring, JointElement, LineElement, PointElement, ShaftSpring
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.settings import AXES, setting_dimension, with_numbers
from counterpoise.model.syntax import is_literal
from counterpoise.model.units import display_unit, parse_unit
from counterpoise.parts.coverage import parameters_behind
from counterpoise.parts.sizing import guidelines_for
from counterpoise.statics.forces import solve
from counterpoise.statics.goals import zone_box
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.attachments import (
    Bounds,
    attachment_bounds,
    own_points,
    points_of,
    setting_for,
    value_of,
    varying,
)
from counterpoise.studies.balance.conditions import sensible_conditions

STRENGTHS = ("rate", "force", "tension", "pressure", "weight")
"""The fields to which an element's force is proportional. A counterweight's is its mass."""
_HEADROOM = 6.0
"""A balancer may get this many times the strength that would carry the load where it is drawn."""
_WIND_UP = 1.5 * math.pi


def figures_of(design: Design, name: str) -> set[str]:
    """The settings that decide a balancer's own figures."""
    fields = schema.fields_of(type(design.balancers[name]))
    return {f"{name}.{field}" for field in fields} | parameters_behind(design, [("balancers", name)])


def mounts_of(design: Design, name: str) -> set[str]:
    """The points at which a balancer is attached, and the settings that place them."""
    points = points_of(design, [name])
    behind = parameters_behind(design, map(point_path, points))
    return {*points, *(f"{point}.{axis}" for point in points for axis in AXES), *behind}


def is_ticked(design: Design, settings: set[str]) -> bool:
    return not settings.isdisjoint({*design.optimize.vary, *design.optimize.within})


def bounds_of(design: Design, name: str, field: str) -> tuple[float, float] | None:
    """Within which a balancer's field may change, if it may. One that follows what varies has no bounds of its own."""
    vary, value = design.optimize.vary, getattr(design.balancers[name], field)
    if ends := vary.get(f"{name}.{field}") or vary.get(value):
        low, high = map(Numbers(design).of, ends)
        return float(low), float(high)
    return (0.0, math.inf) if parameters_behind(design, [("balancers", name, field)]) & vary.keys() else None


def _size_bounds(design: Design, name: str) -> Bounds:
    """By the element's field."""
    element = design.balancers[name]
    if sold := guidelines_for(element).bounds:
        return dict(sold)
    fields = ("mass",) if isinstance(element, PointElement) else STRENGTHS
    strength = next((field for field in fields if _is_plain(design, name, field)), None)
    probe = thinned(design, 49)
    if strength and not value_of(probe, f"{name}.{strength}"):
        probe = with_numbers(probe, {f"{name}.{strength}": 1.0})
    forces = solve(probe)
    measures, bounds = Measures(forces), {}

    def peak(efforts: dict[str, float]) -> float:
        with np.errstate(all="ignore"):
            peaks = (measures.most(np.abs(np.nan_to_num(efforts[each])))[0] for each in moving_inputs(probe))
            return float(max(peaks, default=0.0))

    if strength:
        needed = peak(forces.unbalanced) / (peak(forces.efforts([name])) or math.inf) or 100.0
        now = value_of(probe, f"{name}.{strength}")
        low, high = sorted((1e-4 * min(needed, 1.0) * now, max(_HEADROOM * needed, 2.0) * now))
        bounds[strength] = low, high
    v = forces.fields(name)
    if isinstance(v, JointElement) and hasattr(v, "neutral"):
        low, high = (measures[f"{v.joint}.{end}"][0] for end in ("min", "max"))
        bounds["neutral"] = min(low - _WIND_UP, v.neutral), max(high + _WIND_UP, v.neutral)
    if isinstance(v, LineElement):
        longest = float(measures[f"{name}.max_length"][0])
        if isinstance(v, CoilSpring):
            pushes = v.pushes or measures.mean(forces.line(name).tension)[0] < 0
            bounds["free_length"] = 0.0, max(3 * longest if pushes else longest, v.free_length)
        if isinstance(v, ShaftSpring):
            turned = float(measures[f"{name}.travel"][0] / v.drum_radius)
            bounds["wind"] = 0.0, max(3 * turned + _WIND_UP, 2 * v.wind)
    return bounds


def _is_plain(design: Design, name: str, field: str) -> bool:
    """A number, or a parameter of its own. A formula is the user's decision, and so is what a load case sets."""
    value = getattr(design.balancers[name], field, ())
    if isinstance(value, tuple):
        return False
    setting = setting_for(design, name, field)
    return (setting in design.parameters or is_literal(value)) and not any(setting in c for c in design.cases.values())


def with_free_size(design: Design, name: str) -> Design:
    """The design with a balancer's figures ticked, within wide bounds. Those that are ticked keep theirs."""
    plain = {field: ends for field, ends in _size_bounds(design, name).items() if _is_plain(design, name, field)}
    bounds = {setting_for(design, name, field): ends for field, ends in plain.items()}
    return varying(
        design, {key: _widened(design, key, *bounds[key]) for key in bounds if key not in design.optimize.vary}
    )


def _widened(design: Design, setting: str, low: float, high: float) -> tuple[float, float]:
    """To two digits in the unit that the user sees."""
    unit = parse_unit(display_unit(setting_dimension(design, setting), design.view.units)).factor

    def step(value: float) -> float:
        return unit * 10.0 ** (math.floor(math.log10(max(abs(value) / unit, 1e-12))) - 1)

    return step(low) * math.floor(low / step(low) + 1e-9), step(high) * math.ceil(high / step(high) - 1e-9)


def with_free_mounts(design: Design, names: Iterable[str]) -> Design:
    """Each point that only these balancers use may move in the nearest zone of its body, or else near where it is."""
    names, numbers = list(names), Numbers(design)
    for point in own_points(design, names):
        here = np.array(numbers.point(point))
        boxes = {key: zone_box(numbers, zone) for key, zone in design.zones.items() if zone.body == owner(point)}
        if boxes and point not in design.optimize.within and all(map(is_literal, design.points[point])):
            nearest = min(boxes, key=lambda key: float(np.linalg.norm(here - np.clip(here, *boxes[key]))))
            design = schema.put(design, ("optimize", "within", point), nearest)
    bounds = attachment_bounds(design, names)
    zoned = {f"{point}.{axis}" for point in design.optimize.within for axis in AXES}
    return varying(design, {key: ends for key, ends in bounds.items() if key not in {*zoned, *design.optimize.vary}})


def untouched(design: Design) -> list[str]:
    """The balancers of which nothing is ticked."""
    return [
        name for name in design.balancers if not is_ticked(design, figures_of(design, name) | mounts_of(design, name))
    ]


def straight(design: Design, names: Iterable[str]) -> list[str]:
    """Those that pass no pulley. A cable's route was laid out with care, and is not moved without need."""
    return [name for name in names if not getattr(design.balancers[name], "over", ())]


def with_freedom(design: Design) -> Design:
    """For a study with ideal parts: each balancer with nothing ticked may change its size and its mounts, in reason."""
    names = untouched(design)
    for name in names:
        design = with_free_size(design, name)
    design = with_free_mounts(design, straight(design, names))
    conditions = (text for name in names if name.isidentifier() for text in sensible_conditions(design, name))
    return replace(design, optimize=replace(design.optimize, require=(*design.optimize.require, *conditions)))

"""Putting a straight spring on a cable, behind a pulley where its own length does not count.

One pulley adds its radius times the changing wrap to the cable's length, which spoils the balance. With three equal
ones, at the spring's two points and on the pivot between them, the wraps add up to a constant and the balance is kept.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from counterpoise.edits.items import fresh_name, unused
from counterpoise.edits.placement import design_value, drawn_value, placement_at, with_pose
from counterpoise.kinematics import vectors
from counterpoise.kinematics.grid import pose_grid
from counterpoise.kinematics.planar import Planar
from counterpoise.model import schema
from counterpoise.model.cables import Pulley, Wrap
from counterpoise.model.design import GROUND, Design, owner, point_path
from counterpoise.model.elements import CoilSpring, ExtensionSpring, LineElement, Spring
from counterpoise.model.errors import DesignError, InfeasibleError, error_at
from counterpoise.model.expressions import Array
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.syntax import is_literal
from counterpoise.model.table import Table
from counterpoise.parts import cable
from counterpoise.parts.coverage import dense
from counterpoise.parts.figures import round_significant
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.sizing import design_requirements, nearest_miss, part_for
from counterpoise.statics.analysis import analyze
from counterpoise.statics.cables import cable_margins
from counterpoise.statics.cautions import find_cautions
from counterpoise.statics.forces import Forces, solve

_POSES = 400
_LEAST_WRAP = math.radians(15)
_IN_HAND = 1.05  # On the tension, which the real spring and the pulley change a little.
_SPARE = 1.2  # The run behind the pulley is this much longer than the spring: for its adjuster, and a second choice.


class _Spring(NamedTuple):
    """The straight spring, seen from the body of its `base` end."""

    name: str
    forces: Forces
    base: str
    tip: str
    run: float
    """The length that it needs behind the pulley."""

    def solved(self, design: Design) -> Forces:
        """A design with the same linkage, on the same poses."""
        return solve(replace(design, inputs=self.forces.design.inputs), known=self.forces.motion)


def can_go_on_cable(design: Design, name: str) -> bool:
    element = design.balancers.get(name)
    return isinstance(element, Spring | ExtensionSpring) and not element.on_cable


def over_poses(forces: Forces, values: Planar) -> Planar:
    grid = forces.motion.grid
    return grid.per_pose(values)[grid.per_pose(forces.counted)]


def seen_from(forces: Forces, centre: str, point: str) -> Planar:
    """Where a point is in each pose that counts, from `centre` and along the axes of its body."""
    away = vectors.minus(forces.position(point), forces.position(centre))
    x, y, _ = vectors.apply(vectors.transposed(forces.motion.frames[owner(centre)].rotation), away)
    return over_poses(forces, x) + 1j * over_poses(forces, y)


def drawn_in_range(design: Design) -> Design:
    """Wraps are counted from the drawn pose, so it must be one that the cable really has."""
    inputs = pose_grid(Numbers(design)).inputs
    if all(
        np.min(inputs[n]) - 1e-9 <= drawn_value(design, n) <= np.max(inputs[n]) + 1e-9 for n in moving_inputs(design)
    ):
        return design
    analysis = analyze(thinned(design, _POSES))
    plain = Table((name, replace(joint, value=0)) for name, joint in design.joints.items())
    return with_pose(replace(design, joints=plain), placement_at(analysis, int(np.argmax(analysis.reachable))).q)


def with_point_beside(design: Design, point: str, offset: complex, stem: str) -> tuple[Design, str]:
    """A new point on the same body, which follows `point` wherever a formula or a load case puts that."""
    body = owner(point)
    name = f"{body}.{unused(stem, design.bodies[body].points)}"
    x, y, *z = design.points[point]

    def moved(value: float | str, by: float) -> float | str:
        if is_literal(value):
            return design_value(design, float(Numbers(design).of(value)) + by)
        return f"{value} {'-' if by < 0 else '+'} {design_value(design, abs(by))}" if abs(by) > 1e-12 else value

    cases = design.cases
    for case, values in design.cases.items():
        for axis, by in (("x", offset.real), ("y", offset.imag)):
            if f"{point}.{axis}" in values:
                cases = cases.put(case, cases[case].put(f"{name}.{axis}", moved(values[f"{point}.{axis}"], by)))
    place = (moved(x, offset.real), moved(y, offset.imag), *z)
    return replace(schema.put(design, point_path(name), place), cases=cases), name


def rounded_place(design: Design, place: complex) -> complex:
    """To half a millimetre, or a thirty-second of an inch."""
    step = 0.0005 if design.view.units == "metric" else 0.0254 / 32
    return complex(round(place.real / step), round(place.imag / step)) * step


def with_pulley(design: Design, stem: str, pulley: Pulley) -> tuple[Design, str]:
    name = unused(fresh_name(design, stem), {*design.pulleys, *design.elements})
    return replace(design, pulleys=design.pulleys.put(name, pulley)), name


def _straight(design: Design, name: str) -> _Spring:
    hidden = replace(design, parts=design.parts.put(name, replace(choice_of(design, name), make="spring_on_cable")))
    requirement = next(each for each in design_requirements(hidden) if each.name == name)
    if (sized := part_for(hidden, requirement) or nearest_miss(requirement)) is None:
        raise InfeasibleError(f"{name} carries no load that a stock wire can take, on a cable or off it")
    rope = cable.thinnest_rope(requirement.peak, requirement.rules.stock)
    run = _SPARE * sized.figures.lengths[1] + cable.end_length(rope, 1)
    base, tip = sorted(requirement.fields_as(LineElement).between, key=lambda point: owner(point) != GROUND)
    forces = solve(thinned(dense(design), _POSES))
    return _Spring(name, forces, base, tip, float(round_significant(run, "length", design.view.units, 2)))


def _pivot(spring: _Spring) -> str:
    """The point of the base's body at which the tip's body is hinged to it, if it is."""
    for joint in spring.forces.design.joints.values():
        ends = {owner(point): point for point in joint.between}
        if joint.type == "revolute" and set(ends) == {owner(spring.base), owner(spring.tip)}:
            return ends[owner(spring.base)]
    return ""


def _bearings(places: Planar) -> tuple[float, float]:
    """The least and the greatest, on the arc that leaves out the widest gap between them."""
    angles = np.sort(np.angle(places))
    after = (int(np.argmax(np.diff(np.r_[angles, angles[0] + math.tau]))) + 1) % len(angles)
    return float(angles[after]), float(angles[after - 1] + math.tau * (after > 0))


def _approaches(spring: _Spring, sense: int) -> Iterator[complex]:
    """Directions in which the spring's run may arrive at the pulley: first along the post that carries that."""
    low, high = _bearings(seen_from(spring.forces, spring.base, spring.tip))
    least = low if sense > 0 else high
    pivot = _pivot(spring)
    post = [-seen_from(spring.forces, spring.base, pivot)[0]] if pivot else []
    for way in (*post, 1j, 1, -1, -1j):
        if abs(way) > 1e-9 and _LEAST_WRAP <= sense * (least - cmath.phase(way)) % math.tau <= math.pi - (high - low):
            yield way / abs(way)
    yield cmath.rect(1, least - sense * 2 * _LEAST_WRAP)


def _rigged(design: Design, spring: _Spring, ends: tuple[str, str], over: tuple[str | Wrap, ...]) -> Design:
    """The spring on its cable. Its own length goes on meaning its old span, so that all its settings do too."""
    name, old = spring.name, spring.forces
    element = design.balancers[name]
    assert isinstance(element, LineElement)
    design = schema.put(design, ("balancers", name), replace(element, between=ends, over=over))
    new = spring.solved(design)
    span, path = (over_poses(old, each.line(name).length) for each in (old, new))
    offset = float(np.mean(span - path))
    if np.ptp(span - path) > 1e-9:
        offset = _best_offset(spring, new, span, path)
    design = schema.put(design, ("balancers", name, "length_offset"), design_value(design, round(offset, 9)))
    if name not in design.parts:
        return design
    return schema.put(design, ("parts", name, "make"), "automatic")


def _best_offset(spring: _Spring, new: Forces, span: Array, path: Array) -> float:
    """The cable's length that comes nearest to the old efforts, with the spring never slack nor stretched further."""
    name, old, fields = spring.name, spring.forces, spring.forces.numbers.fields_as(spring.name, CoilSpring)
    unloaded = fields.free_length - getattr(fields, "initial_tension", 0.0) / fields.rate
    pull = weight = 0.0
    for moved, rate in new.stretch_rates(name).items():
        lever = over_poses(old, rate)
        wanted = (span - unloaded) * over_poses(old, old.stretch_rates(name).get(moved, 0))
        pull, weight = pull + lever @ (wanted - (path - unloaded) * lever), weight + lever @ lever
    best = min(pull / max(weight, 1e-30), span.max() - path.max())
    return float(max(best, min(fields.free_length + 1e-6, span.min()) - path.min()))


def _radius(design: Design, spring: _Spring, pulleys: int) -> float:
    """For the usual rope, unless three such pulleys would not pass each other."""
    rules, tension = choice_of(design, spring.name), over_poses(spring.forces, spring.forces.line(spring.name).tension)
    greatest = _IN_HAND * np.abs(tension).max() * Numbers(design).of(rules.safety_factor)
    nearest = np.abs(seen_from(spring.forces, spring.base, spring.tip)).min() if pulleys == 3 else math.inf
    return float(cable.rope_for(greatest, nearest / 2.2, rules.stock).least_radius)


def _one_pulley(design: Design, spring: _Spring, sense: int, radius: float) -> tuple[Design, list[str], str]:
    """It stands aside, so that in mid-range the cable leaves it at the spring's old point."""
    aside = 1j * sense * cmath.rect(radius, sum(_bearings(seen_from(spring.forces, spring.base, spring.tip))) / 2)
    design, centre = with_point_beside(design, spring.base, rounded_place(design, aside), "P")
    return design, [centre], spring.tip


def _three_pulleys(design: Design, spring: _Spring, sense: int, radius: float) -> tuple[Design, list[str], str]:
    """The cable ends on the third, at the first of its body's axes that lies well past the last wrap."""
    low, high = _bearings(-seen_from(spring.forces, _pivot(spring), spring.tip))
    quarters = sense * math.ceil((sense * (high if sense > 0 else low) + _LEAST_WRAP) / (math.pi / 2))
    design, end = with_point_beside(design, _pivot(spring), -1j * sense * radius * 1j**quarters, "E")
    return design, [spring.base, spring.tip, _pivot(spring)], end


def _layouts(design: Design, spring: _Spring, pulleys: int) -> Iterator[Design]:
    radius = _radius(design, spring, pulleys)
    for sense in (1, -1):
        laid, centres, end = (_one_pulley if pulleys == 1 else _three_pulleys)(design, spring, sense, radius)
        over = []
        for title, point in zip(("pulley", "tip", "hub"), centres, strict=False):
            laid, name = with_pulley(laid, title, Pulley(at=point, radius=design_value(design, radius)))
            over.append(Wrap(pulley=name, wrap="ccw" if sense > 0 else "cw"))
        for approach in _approaches(spring, sense):
            behind = rounded_place(design, -approach * (spring.run + 1j * sense * radius))
            anchored, anchor = with_point_beside(laid, centres[0], behind, "S")
            yield _rigged(anchored, spring, (anchor, end), tuple(over))


def _faults(laid: Design, spring: _Spring) -> tuple[bool, int, float, float]:
    """What speaks against a layout, the gravest first. A cable that is wrapped less is less in its own way."""
    forces, name = spring.solved(laid), spring.name
    leaves = any(
        over_poses(forces, each.margin).min() < -1e-6 for each in cable_margins(forces) if each.element == name
    )
    clashes = sum(each.key == "clash" for each in find_cautions(forces))
    new, old = (each.efforts([name]) for each in (forces, spring.forces))
    error = max(np.abs(over_poses(forces, new[key] - old[key])).max() for key in new)
    wrapped = max(over_poses(forces, wrap).max() for wrap in forces.path(name).wraps.values())
    return leaves, clashes, round(float(error), 5), max(round(float(wrapped), 3), math.pi)


def put_on_cable(design: Design, name: str, pulleys: Literal[1, 3] = 3) -> Design:
    """The design with a straight spring behind one pulley, or on three, which keep its balance exactly."""
    if not can_go_on_cable(design, name):
        raise error_at(("balancers", name), "only a straight spring that pulls can be put on a cable")
    design = drawn_in_range(design)
    return _on_pulleys(design, _straight(design, name), pulleys)


def _on_pulleys(design: Design, spring: _Spring, pulleys: int) -> Design:
    name = spring.name
    if pulleys == 3 and not _pivot(spring):
        raise InfeasibleError(f"three pulleys need the two ends of {name} on bodies that are hinged to each other")
    try:
        tried = [(_faults(laid, spring), laid) for laid in _layouts(design, spring, pulleys)]
    except DesignError:
        raise InfeasibleError(f"{name} does not stay in one x-y plane, as a cable on a pulley must") from None
    faults, laid = min(tried, key=lambda each: each[0])
    if faults[0]:
        raise InfeasibleError(
            f"the cable of {name} would not stay on {'a pulley' if pulleys == 1 else 'three pulleys'}: the spring goes "
            "slack, swings right round, or its ends come closer than a pulley allows"
        )
    return laid


def _through_an_eye(design: Design, spring: _Spring) -> Design:
    """The spring lies on the far side of its base point, where the cable is bent least."""
    forces, base = spring.forces, spring.base
    away = -np.mean(seen_from(forces, base, spring.tip))
    laid, anchor = with_point_beside(
        design, base, rounded_place(design, cmath.rect(spring.run, cmath.phase(away))), "S"
    )
    return _rigged(laid, spring, (anchor, spring.tip), (base,))


def with_real_cables(design: Design) -> Design:
    """A spring made as `spring_on_cable` gets the one pulley that it is ordered with, or an eye if none serves."""
    for name, choice in design.parts.items():
        if choice.make == "spring_on_cable" and can_go_on_cable(design, name):
            design = drawn_in_range(design)
            try:
                spring = _straight(design, name)
            except InfeasibleError:  # Sizing will say why.
                continue
            try:
                design = _on_pulleys(design, spring, 1)
            except InfeasibleError:
                design = _through_an_eye(design, spring)
    return design

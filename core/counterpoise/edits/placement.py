"""Where every body lies in one pose. A design that is loose, or will not close, has a placement too."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.assembly import closed_as_drawn, drawn_configurations
from counterpoise.kinematics.cable_path import TURN, CablePath, pose_of, stops_of
from counterpoise.kinematics.closure import CONSISTENT
from counterpoise.kinematics.frames import across
from counterpoise.kinematics.linkage import Linkage, linkage_of
from counterpoise.kinematics.vectors import Frame, Matrix
from counterpoise.model import schema
from counterpoise.model.design import GROUND, JOINT_COORDINATES, Design, owner
from counterpoise.model.elements import LineElement
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array, evaluate
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Numbers, Vector
from counterpoise.model.syntax import Value, is_literal
from counterpoise.model.table import Table
from counterpoise.model.units import LENGTH, Dimension, display_unit, in_unit, parse_unit
from counterpoise.model.validate import validate
from counterpoise.statics.analysis import Analysis, forces_of, frames_at

FIRST_CANDIDATE = np.zeros(1, np.intp)


@dataclass(frozen=True, eq=False)
class Placement:
    """`q` holds every joint coordinate. `closed` is false where a loop or a coupling could not be met."""

    numbers: Numbers
    linkage: Linkage
    q: Mapping[str, float]
    frames: Mapping[str, Frame]
    closed: bool = True

    @property
    def design(self) -> Design:
        return self.numbers.design

    @cached_property
    def points(self) -> dict[str, Vector]:
        """Every `body.point` in the world."""
        points: dict[str, Vector] = {}
        for body, own in _local_points(self.design).items():
            ((a, b, c), (d, e, f), (g, h, i)), (u, v, w) = self.frames[body]
            for name, (x, y, z) in own.items():
                points[name] = (
                    float(a * x + b * y + c * z + u),
                    float(d * x + e * y + f * z + v),
                    float(g * x + h * y + i * z + w),
                )
        return points

    @cached_property
    def planar(self) -> bool:
        return self.linkage.planar and all(abs(xyz[2]) < 1e-12 for xyz in self.points.values())

    @property
    def configuration(self) -> Array:
        """The pose as the solver takes it."""
        configuration: Array = np.array([[self.q[name] for name in self.linkage.coordinates]]) / self.linkage.scales
        return configuration

    def pivot(self, point: str) -> list[str]:
        """The points that pins and balls hold together with this one, itself first."""
        found = [point]
        for each in found:
            for joint in self.design.joints.values():
                if joint.type in ("revolute", "spherical") and each in joint.between:
                    found += [other for other in joint.between if other not in found]
        return found

    def cable(self, name: str) -> CablePath:
        """The stops, runs and wraps of a two-point element."""
        pose = pose_of(self.numbers, self.frames, self.q)
        return CablePath(self.numbers, self.linkage, stops_of(self.numbers, name), pose)

    def axis(self, name: str) -> Vector:
        """A joint's axis in the world."""
        joint = self.linkage.joints[name]
        return plain(vectors.apply(self.frames[joint.parent].rotation, vectors.apply(joint.tilt, joint.axis)))


@once_each
def _local_points(design: Design) -> dict[str, dict[str, Vector]]:
    numbers = Numbers(design)
    names = {body: [f"{body}.{key}" for key in each.points] for body, each in design.bodies.items()}
    return {body: {name: numbers.point(name) for name in own} for body, own in names.items()}


def plain(vector: Vector) -> Vector:
    return float(vector[0]), float(vector[1]), float(vector[2])


def rpy_of(m: Matrix) -> Vector:
    """Roll, pitch and yaw, the inverse of `vectors.from_rpy`."""
    level = math.hypot(m[0][0], m[1][0])
    if level < 1e-9:
        return 0.0, math.atan2(-m[2][0], level), math.atan2(-m[0][1], m[1][1])
    return math.atan2(m[2][1], m[2][2]), math.atan2(-m[2][0], level), math.atan2(m[1][0], m[0][0])


def _parked_frame(design: Design, body: str) -> Frame:
    place = design.bodies[body].parked
    if body == GROUND or len(place) != 6:
        return Frame()
    return Frame(vectors.from_rpy(*place[3:]), (place[0], place[1], place[2]))


def placed(numbers: Numbers, linkage: Linkage, configuration: Array, closed: bool = True) -> Placement:
    """The placement for one of the solver's configurations."""
    q = dict(zip(linkage.coordinates, map(float, configuration[0] * linkage.scales), strict=True))
    frames = {root: _parked_frame(numbers.design, root) for root in linkage.roots}
    for branch in linkage.tree:
        frames[branch.outer] = across(linkage.joints[branch.joint], frames[branch.inner], q, branch.forward)
    return Placement(numbers, linkage, q, frames, closed)


def drawn_placement(design: Design) -> Placement:
    """The closed pose nearest to the drawn one; failing that, the pose with the least gap."""
    linkage = linkage_of(design)
    configuration, gaps = (
        closed_as_drawn(linkage) if linkage.loops or linkage.couplings else (drawn_configurations(linkage), [0.0])
    )
    return placed(Numbers(design), linkage, configuration, bool(gaps[0] <= CONSISTENT))


def drawn_value(design: Design, coordinate: str) -> float:
    """A coordinate in the drawn pose, in SI."""
    name = owner(coordinate)
    joint = design.joints[name]
    index = list(JOINT_COORDINATES[joint.type]).index(coordinate.removeprefix(name))
    return float(
        evaluate(joint.value[index] if isinstance(joint.value, tuple) else joint.value, validate(design).scope)
    )


def placement_at(analysis: Analysis, pose: int) -> Placement:
    """The placement at a reachable pose of an analysis."""
    forces = forces_of(analysis)
    q = {name: float(values[pose]) for name, values in analysis.coordinates.items()}
    return Placement(forces.numbers, forces.motion.linkage, q, frames_at(analysis, pose))


def design_value(design: Design, number: float, dimension: Dimension = LENGTH) -> Value:
    """A number in the design's own units. Twelve digits keep a drawn parallelogram a true one."""
    unit = display_unit(dimension, design.view.units)
    factor = parse_unit(unit).factor
    if abs((tidy := round(number / factor, 4) * factor) - number) < 2e-11:
        number = tidy  # What is left is the noise of going through other frames.
    text = in_unit(number, unit, 12)
    return 0 if not number else text if unit else float(text)


def point_values(design: Design, local: Vector) -> tuple[Value, ...]:
    x, y, z = (design_value(design, part) for part in local)
    return (x, y) if z == 0 else (x, y, z)


def with_pose(design: Design, q: Mapping[str, float]) -> Design:
    """The design drawn at `q`. One whose drawn pose is given by formulas keeps it: half of each would be neither."""
    joints, numbers = dict(design.joints), None
    for name, joint in design.joints.items():
        coordinates = {name + suffix: dimension for suffix, dimension in JOINT_COORDINATES[joint.type].items()}
        if not all(each in q for each in coordinates):
            continue
        old = joint.value if isinstance(joint.value, tuple) else (joint.value,) * len(coordinates)
        if all(map(is_literal, old)):
            values = tuple(design_value(design, q[each], dimension) for each, dimension in coordinates.items())
            joints[name] = replace(joint, value=values if len(values) > 1 else values[0])
            continue
        numbers = numbers or Numbers(design)
        if any(abs(numbers.of(value) - q[each]) > 1e-9 for value, each in zip(old, coordinates, strict=True)):
            return design
    posed = replace(design, joints=Table(joints))
    return _with_turns_of(design, posed) if design.pulleys and posed != design else posed


def _with_turns_of(before: Design, posed: Design) -> Design:
    """Whole turns count from the drawn pose, so a new one must take over those that the cables have there."""
    try:
        there = drawn_placement(posed)
        moved = placed(Numbers(before), linkage_of(before), there.configuration)
    except DesignError:  # An edit that is half done.
        return posed
    for name, element in before.elements.items():
        if isinstance(element, LineElement) and element.over:
            now = there.cable(name)
            for index, wrap in moved.cable(name).wraps.items():
                if (entry := now.stops[index].wrap) and (lost := round(float(wrap - now.wraps[index]) / TURN)):
                    path = (*before.element_path(name), "over", index - 1, "turns")
                    posed = schema.put(posed, path, max(entry.turns + lost, -1))
    return posed


def with_parking(design: Design, frames: Mapping[str, Frame], linkage: Linkage | None = None) -> Design:
    """The design with each group of bodies that nothing joins to the ground left where `frames` has it."""
    roots, bodies = (linkage or linkage_of(design)).roots[1:], dict(design.bodies)
    for name, body in design.bodies.items():
        place: tuple[float, ...] = ()
        if name in roots:
            frame = frames.get(name) or _parked_frame(design, name)
            place = tuple(round(float(part), 14) + 0.0 for part in (*frame.origin, *rpy_of(frame.rotation)))
        if body.parked != (place := place if any(place) else ()):
            bodies[name] = replace(body, parked=place)
    return design if bodies == dict(design.bodies) else replace(design, bodies=Table(bodies))

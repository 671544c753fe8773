"""A design in the middle of an edit: its bodies lie where the user sees them, and the joint values follow."""

import copy
import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from counterpoise.edits.items import fresh_letter, fresh_name, unused
from counterpoise.edits.placement import Placement, design_value, point_values, rpy_of, with_parking, with_pose
from counterpoise.kinematics import vectors
from counterpoise.kinematics.linkage import JointGeometry, compile_linkage
from counterpoise.kinematics.vectors import Z_AXIS, Frame, Matrix
from counterpoise.model import schema
from counterpoise.model.design import GROUND, Body, Design, Joint, JointType, owner, point_path
from counterpoise.model.errors import Path
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Numbers, Vector
from counterpoise.model.syntax import Value, is_literal
from counterpoise.model.table import Table
from counterpoise.model.units import ANGLE, NUMBER


class Spot(NamedTuple):
    """A place that was clicked or typed: an existing `point`, a place on a `body`, or one in the open.

    `typed` holds its coordinates in the body's frame as they were typed, so that formulas are kept.
    `equal_to` are two points that are as far apart as this spot is from the last, if it snapped to that.
    `pulley` is one that a cable is to pass; `world` is then where it was clicked.
    """

    world: Vector
    body: str | None = None
    point: str | None = None
    typed: tuple[Value, ...] = ()
    equal_to: tuple[str, str] | None = None
    pulley: str | None = None


class Edit(NamedTuple):
    """A changed design, what to select in it, and what the user should know about the change."""

    design: Design
    select: tuple[Path, ...] | None = None
    remark: str = ""


def _turn(m: Matrix, axis: Vector) -> float:
    twice_sine = vectors.dot((m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]), axis)
    return math.atan2(twice_sine, m[0][0] + m[1][1] + m[2][2] - 1)


def _coordinates(joint: JointGeometry, frames: Mapping[str, Frame], near: Mapping[str, float]) -> dict[str, float]:
    """What a joint reads between two frames; an angle within half a turn of `near`. A ball keeps what it had."""
    if joint.type == "spherical":
        return {name: near.get(name, 0.0) for name in joint.coordinates}
    parent, child = frames[joint.parent], frames[joint.child]
    seat = Frame(vectors.product(parent.rotation, joint.tilt), parent.place(joint.parent_point))
    q = {}
    if joint.type != "revolute":
        q[joint.name] = float(vectors.dot(seat.local(child.place(joint.child_point)), joint.axis))
    if joint.type != "prismatic":
        name, rotation = joint.coordinates[-1], vectors.product(vectors.transposed(seat.rotation), child.rotation)
        angle, before = _turn(rotation, joint.axis if joint.type == "revolute" else Z_AXIS), near.get(name, 0.0)
        q[name] = before + math.remainder(angle - before, math.tau)
    return q


@once_each
def _posed_joints(placement: Placement) -> Table[Joint] | None:
    """The joints with the placement's values; None if formulas give the drawn pose."""
    design = placement.design
    values = (joint.value if isinstance(joint.value, tuple) else (joint.value,) for joint in design.joints.values())
    return with_pose(design, placement.q).joints if all(map(is_literal, chain(*values))) else None


class Draft:
    def __init__(self, placement: Placement) -> None:
        self._placement, self.design, self.frames = placement, placement.design, dict(placement.frames)

    @property
    def numbers(self) -> Numbers:
        """Whoever takes the finished design checks it, so a drag need not pay for checking the draft as well."""
        if self.design.parameters is not self._placement.design.parameters:
            return Numbers(self.design)
        numbers = copy.copy(self._placement.numbers)
        numbers.design = self.design
        return numbers

    def put(self, path: Path, value: Any) -> Path:
        self.design = schema.put(self.design, path, value)
        return path

    def add_body(self, stem: str, frame: Frame) -> str:
        name = fresh_name(self.design, stem)
        self.put(("bodies", name), Body())
        self.frames[name] = frame
        return name

    def add_point(self, body: str, world: Vector, stem: str = "", typed: tuple[Value, ...] = ()) -> str:
        name = f"{body}.{unused(stem or fresh_letter(self.design), self.design.bodies[body].points)}"
        self.put(point_path(name), typed or point_values(self.design, self.frames[body].local(world)))
        return name

    def move_point(self, point: str, world: Vector) -> None:
        self.put(point_path(point), point_values(self.design, self.frames[owner(point)].local(world)))

    def point_for(self, spot: Spot, stem: str = "") -> str:
        """The point at a spot, made if need be. One in the open is fixed."""
        return spot.point or self.add_point(spot.body or GROUND, spot.world, stem, spot.typed)

    def twin(self, body: str, point: str, world: Vector) -> str:
        """A point of `body` that shares the place and the name of another."""
        return self.add_point(body, world, point.partition(".")[2])

    def join(self, kind: JointType, parent: str, child: str, along: Vector | None = None) -> str:
        """A joint between two points that are in one place. A slide runs `along` a direction in the world."""
        if kind == "revolute" and owner(child) == GROUND:
            parent, child = child, parent
        stem = {"revolute": "pivot" if owner(parent) == GROUND else "pin", "prismatic": "slide"}.get(kind, kind)
        name, design = fresh_name(self.design, stem), self.design
        outer, inner = (self.frames[owner(point)].rotation for point in (child, parent))
        relative = vectors.product(vectors.transposed(inner), outer)
        roll, pitch, yaw = (design_value(design, angle, ANGLE) for angle in rpy_of(relative))
        turns = kind != "prismatic" and roll == pitch == 0
        axis = None
        if along is not None:
            local = vectors.apply(vectors.transposed(inner if turns else outer), along)
            axis = tuple(design_value(design, part / vectors.norm(local), NUMBER) for part in local)
            axis = None if axis == (1, 0, 0) else axis if axis[2] else axis[:2]
        rpy = None if turns or roll == pitch == yaw == 0 else (roll, pitch, yaw)
        value: Value | tuple[Value, ...] = 0 if not turns else yaw if kind == "revolute" else (0, yaw)
        self.put(("joints", name), Joint(type=kind, between=(parent, child), axis=axis, rpy=rpy, value=value))
        return name

    def finished(self) -> Design:
        """The design, drawn in the pose in which it was edited."""
        linkage, old, q = compile_linkage(self.numbers), self._placement, dict[str, float]()
        # Pins between bodies that stay are written once for all the steps of a drag, and so checked only once.
        same = old.closed and self.design.joints is old.design.joints and not self.design.pulleys
        posed = _posed_joints(old) if same else None
        for joint in linkage.joints.values():
            still = all(self.frames[body] is old.frames.get(body) for body in (joint.parent, joint.child))
            if not (posed and still and joint.type == "revolute"):
                q |= _coordinates(joint, self.frames, old.q)
        design = replace(self.design, joints=posed) if posed else self.design
        return with_pose(with_parking(design, self.frames, linkage), q)

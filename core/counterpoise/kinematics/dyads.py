"""A short cut for planar pin-jointed linkages that are chains of dyads: each is two circles that cross.

It gives the poses that continuation would give, and declines wherever it cannot be sure of that.
"""

from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.assembly import Assembly
from counterpoise.kinematics.frames import across, place_bodies
from counterpoise.kinematics.grid import Grid
from counterpoise.kinematics.linkage import Linkage
from counterpoise.kinematics.vectors import Frame, add, mul, sub
from counterpoise.model.design import GROUND
from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.numbers import Vector

_WIDEST_STEP = 0.05  # Between poses farther apart, a gap in the motion could hide.


class _Driven(NamedTuple):
    joint: str
    forward: bool


class _Arm(NamedTuple):
    """One body of a dyad, which hangs by its `foot` on the point `seat` of a body that is already placed."""

    body: str
    foot: Vector
    knee: Vector
    base: str
    seat: Vector


class _Dyad(NamedTuple):
    first: _Arm
    second: _Arm
    side: Scalar


Plan = tuple[_Driven | _Dyad, ...]


class Placed(NamedTuple):
    """`start` is the index of the pose nearest to the assembled one."""

    frames: dict[str, Frame]
    reachable: Scalar
    start: tuple[int, ...]


def _pins(linkage: Linkage) -> list[dict[str, Vector]]:
    """Each pin with the bodies on it, however the joints pair them."""
    pins: list[dict[str, Vector]] = []
    for joint in linkage.joints.values():
        pin = {joint.parent: joint.parent_point, joint.child: joint.child_point}
        shared = [other for other in pins if any(_same(other.get(body), point) for body, point in pin.items())]
        pins = [other for other in pins if not any(other is each for each in shared)]
        pins.append({body: point for each in (*shared, pin) for body, point in each.items()})
    return pins


def _same(a: Vector | None, b: Vector) -> bool:
    return a is not None and all(x is y or (type(x) is float is type(y) and x == y) for x, y in zip(a, b, strict=True))


def _next_dyad(pins: list[dict[str, Vector]], placed: set[str]) -> tuple[_Arm, _Arm] | None:
    feet = {
        body: (point, base, pin[base])
        for pin in pins
        for base in pin
        if base in placed
        for body, point in pin.items()
        if body not in placed
    }
    for knee in (pin for pin in pins if placed.isdisjoint(pin)):
        arms = [_Arm(body, feet[body][0], point, *feet[body][1:]) for body, point in knee.items() if body in feet]
        if len(arms) >= 2:
            return arms[0], arms[1]
    return None


def plan_dyads(linkage: Linkage, assembly: Assembly, axes: int) -> Plan | None:
    """The order in which to place the bodies, with each dyad's side as assembled; None if dyads do not suffice."""
    joints = linkage.joints.values()
    freedom = 3 * len(linkage.tree) - 2 * len(joints)
    if not linkage.planar or linkage.couplings or freedom != len(linkage.inputs) or not assembly.good.all():
        return None
    if any(joint.type != "revolute" for joint in joints):
        return None
    columns = [
        column.reshape((-1,) + (1,) * axes) if linkage.candidates else float(column[0]) for column in assembly.q.T
    ]
    drawn = place_bodies(linkage, dict(zip(linkage.coordinates, columns, strict=True)))
    pins, placed, plan = _pins(linkage), {GROUND}, list[_Driven | _Dyad]()
    inputs = [linkage.joints[name] for name in linkage.inputs]
    while len(placed) < len(drawn):
        if driven := next((each for each in inputs if (each.parent in placed) != (each.child in placed)), None):
            plan.append(_Driven(driven.name, driven.parent in placed))
            placed |= {driven.parent, driven.child}
        elif arms := _next_dyad(pins, placed):
            first, second = (drawn[arm.body].place(arm.foot) for arm in arms)
            knee = drawn[arms[0].body].place(arms[0].knee)
            side = vectors.cross(vectors.minus(second, first), vectors.minus(knee, first))[2]
            plan.append(_Dyad(*arms, (side > 0) * 2.0 - 1.0))
            placed |= {arm.body for arm in arms}
        else:
            return None
    return tuple(plan) if sum(isinstance(step, _Driven) for step in plan) == len(inputs) else None


def _hung(arm: _Arm, foot: Vector, x: Scalar, y: Scalar) -> Frame:
    """The frame of an arm whose knee lies at (x, y) from its foot."""
    along, aside, _ = vectors.minus(arm.knee, arm.foot)
    square = along * along + aside * aside
    along, aside = along / square, aside / square
    rotation = vectors.about_z(add(mul(x, along), mul(y, aside)), sub(mul(y, along), mul(x, aside)))
    return vectors.frame_through(rotation, arm.foot, foot)


def _solve(dyad: _Dyad, frames: dict[str, Frame]) -> Scalar:
    """Place both bodies, and give the squared sine of the angle between them: 0 at a dead point, less beyond."""
    first, second = dyad.first, dyad.second
    foot, other = frames[first.base].place(first.seat), frames[second.base].place(second.seat)
    near, far = (vectors.dot(span, span) for span in (vectors.minus(arm.knee, arm.foot) for arm in (first, second)))
    x, y, _ = vectors.minus(other, foot)
    square = np.asarray(x * x + y * y)
    inverse = 1 / square
    along = 0.5 * (near - far) * inverse + 0.5
    cosine = (square - (near + far)) * (0.5 / np.sqrt(near * far))
    opening = 1 - cosine * cosine
    aside = np.sqrt(opening) * inverse * (dyad.side * np.sqrt(near * far))
    knee_x, knee_y = along * x - aside * y, along * y + aside * x
    frames[first.body] = _hung(first, foot, knee_x, knee_y)
    frames[second.body] = _hung(second, other, knee_x - x, knee_y - y)
    return opening


def _is_doubtful(opening: Array, axes: int) -> bool:
    """Whether the opening may touch zero between two poses, or is too near zero at one."""
    if opening.min() > 0.2:
        return False
    margin = np.abs(opening) - 1e-4
    if (margin < 0).any():
        return True
    for axis in range(-min(axes, opening.ndim), 0):
        if opening.shape[axis] > 1:
            values, room = opening.swapaxes(axis, -1), margin.swapaxes(axis, -1)
            bend = 2 * np.abs(values[..., 2:] + values[..., :-2] - 2 * values[..., 1:-1])
            if (room[..., 1:-1] < bend).any() or (room[..., [0, -1]] < bend[..., [0, -1]]).any():
                return True
    return False


def _start(linkage: Linkage, assembly: Assembly, grid: Grid) -> tuple[int, ...] | None:
    """The pose at the assembled one, if the grid is fine enough and passes through it."""
    start = {}
    for (name, values), drawn in zip(grid.inputs.items(), assembly.q.T, strict=False):
        count = np.size(values)
        if count != (grid.shape[-1 - grid.moving.index(name)] if name in grid.moving else 1) or count == 2:
            return None
        if np.ndim(values) > len(grid.shape) or (len(drawn) > 1 and np.ptp(drawn) > 0):
            return None
        values = np.ravel(values)
        step = (values[-1] - values[0]) / max(count - 1, 1)
        index = round((drawn[0] - values[0]) / step) if step else 0
        if not (
            abs(step) <= _WIDEST_STEP and 0 <= index < count and abs(values[index] - drawn[0]) <= abs(step) + 1e-12
        ):
            return None
        start[name] = index
    return tuple(start[name] for name in reversed(grid.moving))


def place_by_dyads(linkage: Linkage, assembly: Assembly, plan: Plan, grid: Grid) -> Placed | None:
    start = _start(linkage, assembly, grid)
    if start is None:
        return None
    frames = {GROUND: Frame()}
    closes: Scalar = np.True_
    for step in plan:
        if isinstance(step, _Driven):
            joint = linkage.joints[step.joint]
            known, new = (joint.parent, joint.child) if step.forward else (joint.child, joint.parent)
            frames[new] = across(joint, frames[known], grid.inputs, step.forward)
            continue
        with np.errstate(invalid="ignore", divide="ignore"):
            opening = np.asarray(_solve(step, frames))
        if _is_doubtful(opening, len(grid.shape)):
            return None
        if not opening.min() > 0:
            closes = closes & (opening > 0)
    if np.all(closes):
        return Placed(frames, np.True_, start)
    if len(start) != 1 or np.shape(closes)[-1:] != grid.shape or not np.all(np.take(closes, start[0], axis=-1)):
        return None
    before, after = np.split(closes, start, axis=-1)
    runs = np.logical_and.accumulate(before[..., ::-1], axis=-1)[..., ::-1], np.logical_and.accumulate(after, axis=-1)
    return Placed(frames, np.concatenate(runs, axis=-1), start)


def angles_of(linkage: Linkage, assembly: Assembly, placed: Placed, grid: Grid) -> dict[str, Scalar]:
    """The joint angles of placed bodies, counted on from the assembled pose so that none wraps."""
    angles = dict(grid.inputs)
    lead = (linkage.candidates,) if linkage.candidates else ()
    for column, name in enumerate(linkage.coordinates[len(linkage.inputs) :], len(linkage.inputs)):
        joint = linkage.joints[name]
        base = vectors.product(placed.frames[joint.parent].rotation, joint.tilt)
        turn = vectors.product(placed.frames[joint.child].rotation, vectors.transposed(base))
        angle = np.nan_to_num(np.arctan2(turn[1][0], turn[0][0]) * joint.axis[2])
        angle = np.broadcast_to(angle, (*lead, *grid.shape))
        for axis in range(len(lead), angle.ndim):
            angle = np.unwrap(angle, axis=axis)
        turns = np.round((assembly.q[:, column] - angle[(..., *placed.start)]) / (2 * np.pi))
        turns = turns.reshape((*lead, *(1,) * len(grid.shape)))
        angles[name] = np.where(placed.reachable, angle + 2 * np.pi * turns, np.nan)
    return angles

"""A short cut for planar pin-jointed linkages that are chains of dyads: each is two circles that cross.

It gives the poses that continuation would give, and declines wherever it cannot be sure of that.
"""

from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.assembly import Assembly
from counterpoise.kinematics.dyad_plan import Driven, Dyad, Plan
from counterpoise.kinematics.grid import Grid
from counterpoise.kinematics.linkage import JointGeometry, Linkage
from counterpoise.kinematics.planar import Planar, PlanarFrame, planar, spatial
from counterpoise.kinematics.vectors import Twist, mul, sub
from counterpoise.model.design import GROUND
from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.numbers import Vector

_WIDEST_STEP = 0.05  # Between poses farther apart, a gap in the motion could hide.


class Placed(NamedTuple):
    """`start` is the index of the pose nearest to the assembled one."""

    bodies: dict[str, PlanarFrame]
    reachable: Scalar
    start: tuple[int, ...]


def _tilt(joint: JointGeometry) -> Planar:
    return joint.tilt[0][0] + 1j * joint.tilt[1][0]


def _drive(joint: JointGeometry, forward: bool, angle: Scalar, planar_frames: dict[str, PlanarFrame]) -> None:
    turn = np.empty(np.broadcast_shapes(np.shape(angle), np.shape(joint.axis[2])), complex)
    turn.real, turn.imag = np.cos(angle), np.sin(angle) * joint.axis[2]
    turn = turn * _tilt(joint)
    if forward:
        known = planar_frames[joint.parent]
        planar_frames[joint.child] = PlanarFrame(
            known.turn * turn, planar(joint.child_point), known.at(joint.parent_point)
        )
    else:
        known = planar_frames[joint.child]
        planar_frames[joint.parent] = PlanarFrame(
            known.turn * turn.conj(), planar(joint.parent_point), known.at(joint.child_point)
        )


def _solve(dyad: Dyad, planar_frames: dict[str, PlanarFrame]) -> Array:
    """Place both bodies, and give the squared sine of the angle between them: 0 at a dead point, less beyond."""
    first, second = dyad.first, dyad.second
    foot, other = planar_frames[first.base].at(first.seat), planar_frames[second.base].at(second.seat)
    spans = [planar(vectors.minus(arm.knee, arm.foot)) for arm in (first, second)]
    near, far = (np.real(span * np.conj(span)) for span in spans)
    gap = other - foot
    square = np.asarray(gap.real * gap.real + gap.imag * gap.imag)
    inverse, cosine = 1 / square, (square - (near + far)) * (0.5 / np.sqrt(near * far))
    opening = np.asarray(1 - cosine * cosine)
    reach = np.empty(np.broadcast_shapes(opening.shape, np.shape(dyad.side)), complex)
    reach.real = 0.5 * (near - far) * inverse + 0.5
    reach.imag = np.sqrt(opening) * inverse * (dyad.side * np.sqrt(near * far))
    reach *= gap
    planar_frames[first.body] = PlanarFrame(reach * (1 / spans[0]), planar(first.foot), foot)
    planar_frames[second.body] = PlanarFrame((reach - gap) * (1 / spans[1]), planar(second.foot), other)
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


def _start(assembly: Assembly, grid: Grid, widest: float) -> tuple[int, ...] | None:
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
        if not (abs(step) <= widest and 0 <= index < count and abs(values[index] - drawn[0]) <= abs(step) + 1e-12):
            return None
        start[name] = index
    return tuple(start[name] for name in reversed(grid.moving))


def place_by_dyads(linkage: Linkage, assembly: Assembly, plan: Plan, grid: Grid, rough: bool) -> Placed | None:
    """With `rough` it does not decline for what may hide between the poses, so a gap in the motion can be missed."""
    start = _start(assembly, grid, 1.0 if rough else _WIDEST_STEP)
    if start is None or not (rough or assembly.good.all()):
        return None
    planar_frames = {GROUND: PlanarFrame()}
    closes: Scalar = np.True_ if assembly.good.all() else assembly.good.reshape((-1,) + (1,) * len(grid.shape))
    for step in plan:
        with np.errstate(invalid="ignore", divide="ignore"):
            if isinstance(step, Driven):
                _drive(linkage.joints[step.joint], step.forward, grid.inputs[step.joint], planar_frames)
                continue
            opening = _solve(step, planar_frames)
        if not rough and _is_doubtful(opening, len(grid.shape)):
            return None
        if not opening.min() > 1e-9:
            closes = closes & (opening > 1e-9)
    if np.all(closes):
        return Placed(planar_frames, np.True_, start)
    if rough:
        return Placed(planar_frames, closes, start)
    if len(start) != 1 or np.shape(closes)[-1:] != grid.shape or not np.all(np.take(closes, start[0], axis=-1)):
        return None
    before, after = np.split(closes, start, axis=-1)
    runs = np.logical_and.accumulate(before[..., ::-1], axis=-1)[..., ::-1], np.logical_and.accumulate(after, axis=-1)
    return Placed(planar_frames, np.concatenate(runs, axis=-1), start)


def _turning(rate: Scalar, point: Vector, velocity: Vector) -> Twist:
    """The twist of a body that turns at `rate` while its `point` moves with `velocity`."""
    turn = (0.0, 0.0, rate)
    return Twist(turn, vectors.minus(velocity, vectors.cross(turn, point)))


def twists_of(linkage: Linkage, plan: Plan, placed: Placed) -> dict[str, dict[str, Twist]]:
    """Each body's twist for a unit rate of each input. A dyad's knee must move alike on both its arms."""
    planar_frames, still = placed.bodies, Twist()
    twists: dict[str, dict[str, Twist]] = {GROUND: {}}
    for step in plan:
        if isinstance(step, Driven):
            joint = linkage.joints[step.joint]
            known, new = (joint.parent, joint.child) if step.forward else (joint.child, joint.parent)
            pin = spatial(planar_frames[joint.parent].at(joint.parent_point))
            rate = joint.axis[2] * (1.0 if step.forward else -1.0)
            base = twists[known].get(step.joint, still)
            twists[new] = twists[known] | {step.joint: _turning(base.turn[2] + rate, pin, base.velocity(pin))}
            continue
        arms = step.first, step.second
        feet = [spatial(planar_frames[arm.body].place) for arm in arms]
        spans = [spatial(planar_frames[arm.body].turn * planar(vectors.minus(arm.knee, arm.foot))) for arm in arms]
        inverse = 1 / vectors.cross(*spans)[2]
        twists |= {arm.body: {} for arm in arms}
        for name in twists[arms[0].base] | twists[arms[1].base]:
            moves = [twists[arm.base].get(name, still).velocity(foot) for arm, foot in zip(arms, feet, strict=True)]
            apart = vectors.minus(moves[1], moves[0])
            for arm, foot, move, other in zip(arms, feet, moves, spans[::-1], strict=True):
                twists[arm.body][name] = _turning(mul(vectors.dot(apart, other), inverse), foot, move)
    return twists


def rates_of(linkage: Linkage, twists: dict[str, dict[str, Twist]]) -> dict[str, dict[str, Scalar]]:
    """How fast each joint turns for a unit rate of each input."""
    rates: dict[str, dict[str, Scalar]] = {name: {name: 1.0} for name in linkage.inputs}
    for name in linkage.coordinates[len(linkage.inputs) :]:
        joint = linkage.joints[name]
        parent, child = (
            {moved: twist.turn[2] for moved, twist in twists[body].items()} for body in (joint.parent, joint.child)
        )
        rates[name] = {m: mul(sub(child.get(m, 0.0), parent.get(m, 0.0)), joint.axis[2]) for m in parent | child}
    return rates


def angles_of(linkage: Linkage, assembly: Assembly, placed: Placed, grid: Grid) -> dict[str, Scalar]:
    """The joint angles of placed bodies, counted on from the assembled pose so that none wraps."""
    angles = dict(grid.inputs)
    lead = (linkage.candidates,) if linkage.candidates else ()
    for column, name in enumerate(linkage.coordinates[len(linkage.inputs) :], len(linkage.inputs)):
        joint = linkage.joints[name]
        base = placed.bodies[joint.parent].turn * _tilt(joint)
        angle = np.nan_to_num(np.angle(placed.bodies[joint.child].turn * np.conj(base)) * joint.axis[2])
        angle = np.broadcast_to(angle, (*lead, *grid.shape))
        for axis in range(len(lead), angle.ndim):
            angle = np.unwrap(angle, axis=axis)
        turns = np.round((assembly.q[:, column] - angle[(..., *placed.start)]) / (2 * np.pi))
        turns = turns.reshape((*lead, *(1,) * len(grid.shape)))
        angles[name] = np.where(placed.reachable, angle + 2 * np.pi * turns, np.nan)
    return angles

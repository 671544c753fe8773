"""Finding the dyads of a planar pin-jointed linkage, in the order in which they can be solved."""

from typing import NamedTuple

from counterpoise.kinematics import vectors
from counterpoise.kinematics.assembly import Assembly
from counterpoise.kinematics.frames import place_bodies
from counterpoise.kinematics.linkage import Linkage
from counterpoise.model.design import GROUND
from counterpoise.model.expressions import Scalar
from counterpoise.model.numbers import Vector


class Driven(NamedTuple):
    joint: str
    forward: bool


class _Arm(NamedTuple):
    """One body of a dyad, which hangs by its `foot` on the point `seat` of a body that is already placed."""

    body: str
    foot: Vector
    knee: Vector
    base: str
    seat: Vector


class Dyad(NamedTuple):
    first: _Arm
    second: _Arm
    side: Scalar


Plan = tuple[Driven | Dyad, ...]


def _pins(linkage: Linkage) -> list[dict[str, Vector]]:
    """Each pin with the bodies on it, however the joints pair them."""
    pins: dict[object, dict[object, tuple[str, Vector]]] = {}
    for joint in linkage.joints.values():
        ends = (joint.parent, joint.parent_point), (joint.child, joint.child_point)
        pin: dict[object, tuple[str, Vector]] = {}
        for body, point in ends:
            key = body, *(part if type(part) is float else (id(part),) for part in point)
            pin |= pins.get(key, {key: (body, point)})
        pins |= dict.fromkeys(pin, pin)
    return [dict(pin.values()) for pin in {id(pin): pin for pin in pins.values()}.values()]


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
    if not linkage.planar or linkage.couplings or freedom != len(linkage.inputs):
        return None
    if any(joint.type != "revolute" for joint in joints):
        return None
    columns = [
        column.reshape((-1,) + (1,) * axes) if linkage.candidates else float(column[0]) for column in assembly.q.T
    ]
    drawn = place_bodies(linkage, dict(zip(linkage.coordinates, columns, strict=True)))
    pins, placed, plan = _pins(linkage), {GROUND}, list[Driven | Dyad]()
    inputs = [linkage.joints[name] for name in linkage.inputs]
    while len(placed) < len(drawn):
        if driven := next((each for each in inputs if (each.parent in placed) != (each.child in placed)), None):
            plan.append(Driven(driven.name, driven.parent in placed))
            placed |= {driven.parent, driven.child}
        elif arms := _next_dyad(pins, placed):
            first, second = (drawn[arm.body].place(arm.foot) for arm in arms)
            knee = drawn[arms[0].body].place(arms[0].knee)
            side = vectors.cross(vectors.minus(second, first), vectors.minus(knee, first))[2]
            plan.append(Dyad(*arms, (side > 0) * 2.0 - 1.0))
            placed |= {arm.body for arm in arms}
        else:
            return None
    return tuple(plan) if sum(isinstance(step, Driven) for step in plan) == len(inputs) else None

"""What an engineer should know about a design that can be analysed all the same."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from counterpoise.model.elements import LineElement
from counterpoise.model.errors import Path
from counterpoise.model.expressions import Scalar
from counterpoise.model.numbers import Vector
from counterpoise.model.settings import hand_input
from counterpoise.model.units import LENGTH, format_quantity
from counterpoise.statics.cables import cable_margins
from counterpoise.statics.clearance import TOUCHING, gaps, place_of
from counterpoise.statics.forces import Forces
from counterpoise.statics.hand import looks_reversed


@dataclass(frozen=True)
class Caution:
    """`key` says its kind. One that happens somewhere has the `pose` where it is worst, and its `place` there."""

    message: str
    items: tuple[Path, ...]
    key: str = ""
    pose: int | None = None
    place: Vector | None = None


def find_cautions(forces: Forces) -> Iterator[Caution]:
    design, grid = forces.design, forces.motion.grid
    missed = int(grid.per_pose(~forces.motion.reachable & forces.in_workspace).sum())
    if missed:
        message = f"{missed} of {grid.count} poses cannot be reached: they lie past a dead point"
        if missed == grid.count and forces.motion.linkage.loops:
            message = "no pose can be reached: a loop does not close anywhere in the range; check its links' lengths"
        yield Caution(message, tuple(("inputs", name) for name in grid.moving), "unreachable")
    for name, joint in design.joints.items():
        turns = joint.type in ("revolute", "spherical")
        if turns and forces.numbers.of(joint.friction_coefficient) and not forces.numbers.of(joint.pin_diameter):
            message = f"{name} has a friction coefficient, which does nothing without a pin diameter"
            yield Caution(message, (("joints", name),), "no_pin")
    if np.any(forces.counted):
        yield from _of_lengths(forces)
        yield from _of_cables(forces)
        yield from _of_clearance(forces)
        if design.hand is not None and (remark := looks_reversed(forces)):
            yield Caution(remark, (("hand",), ("inputs", hand_input(design))), "reversed")


def _least(forces: Forces, values: Scalar) -> tuple[float, int]:
    """The least value over the poses that count, and its pose."""
    per_pose = forces.motion.grid.per_pose(np.where(forces.counted, values, np.inf))
    return float(per_pose.min()), int(per_pose.argmin())


def _length(forces: Forces, value: Scalar) -> str:
    return format_quantity(round(float(value), 9), LENGTH, forces.design.view.units)


def _of_lengths(forces: Forces) -> Iterator[Caution]:
    for name, element in forces.design.elements.items():
        if not isinstance(element, LineElement):
            continue
        items, lengths = (forces.design.element_path(name),), forces.line(name).length
        least, most = forces.numbers.fields_as(name, LineElement).working_lengths()
        if len({stop.body for stop in forces.path(name).stops}) == 1:
            yield Caution(f"{name} has both ends on one body, so it balances nothing", items, "idle")
        shortest, pose = _least(forces, lengths)
        if shortest < least - 1e-9:
            figures = f"it gets as short as {_length(forces, shortest)}, and works from {_length(forces, least)}"
            yield Caution(f"{name} {element.when_too_short}: {figures}", items, "too_short", pose)
        longest, pose = _least(forces, -lengths)
        if -longest > most + 1e-9:
            figures = f"it must reach {_length(forces, -longest)}, and works up to {_length(forces, most)}"
            yield Caution(f"{name} {element.when_too_long}: {figures}", items, "too_long", pose)


def _of_cables(forces: Forces) -> Iterator[Caution]:
    for each in cable_margins(forces):
        margin, pose = _least(forces, each.margin)
        if margin < -1e-9:
            items = (forces.design.element_path(each.element), *([("pulleys", each.pulley)] if each.pulley else []))
            x, y, z = (float(forces.motion.grid.per_pose(part)[pose]) for part in each.place)
            yield Caution(f"the cable of {each.element} {each.text}", items, each.key, pose, (x, y, z))


def _of_clearance(forces: Forces) -> Iterator[Caution]:
    for gap in gaps(forces):
        distance, pose = _least(forces, gap.distance)
        if distance < gap.wanted - TOUCHING:
            if distance < -TOUCHING:
                message = f"{gap.other[1]} runs into {gap.shape} by {_length(forces, -distance)}"
            else:
                message = f"{gap.other[1]} comes within {_length(forces, max(distance, 0.0))} of {gap.shape}"
                message += f", and should keep {_length(forces, gap.wanted)} away"
            yield Caution(message, (gap.other, ("shapes", gap.shape)), "clash", pose, place_of(forces, gap, pose))

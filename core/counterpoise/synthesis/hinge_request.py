"""What is asked of a hinge: the lid, its positions and the zones for the pivots, with values to start from."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from counterpoise.edits.items import fresh_name
from counterpoise.edits.placement import design_value, drawn_placement
from counterpoise.model import schema
from counterpoise.model.design import GROUND, Body, Design, owner
from counterpoise.model.errors import DesignError
from counterpoise.model.numbers import Numbers
from counterpoise.model.shapes import BodyShape
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table
from counterpoise.sketch.grid import round_step
from counterpoise.sketch.primitives import arc, bounds, rectangle
from counterpoise.synthesis.hinge import Outline, Position

HingeKind = Literal["simplest", "pivot", "four_bar"]
NEW_LID = {"metric": ("1000 mm", "15 kg"), "inch": ("40 in", "30 lb")}
"""Its length and mass."""


@dataclass(frozen=True)
class HingeRequest:
    """`positions` run from shut to open. The fixed pivots lie in `zone`; the pins in `on_lid`, in the lid's frame."""

    lid: str
    positions: Sequence[Position]
    zone: Outline
    on_lid: Outline
    kind: HingeKind = "simplest"


def lid_to_hinge(design: Design) -> str:
    """The body that has no joint yet; empty if there is none."""
    joined = {owner(point) for joint in design.joints.values() for point in joint.between}
    loose = [name for name in design.bodies if name != GROUND and name not in joined]
    if len(loose) > 1:
        raise DesignError(
            f"{' and '.join(loose)} are loose, and only one can be the lid; join or delete the others first",
            [("bodies", name) for name in loose],
        )
    if loose and len({each.real for each in lid_outline(design, loose[0])}) < 2:
        raise DesignError(f"{loose[0]} has no length; give it a second point, or a shape", [("bodies", loose[0])])
    if loose and not drawn_placement(design).planar:
        raise DesignError("a hinge from positions needs a design that lies in a plane")
    return loose[0] if loose else ""


def lid_outline(design: Design, lid: str) -> list[complex]:
    """Its points and the corners of its shapes, in its own frame."""
    numbers = Numbers(design)
    found = [complex(*numbers.point(f"{lid}.{name}")[:2]) for name in design.bodies[lid].points]
    for name, shape in design.shapes.items():
        if shape.body == lid:
            corners = numbers.corners(name)
            found += corners if shape.radius is None else arc(corners[0], float(numbers.of(shape.radius)), 0, math.tau)
    return found


def drawn_position(design: Design, lid: str) -> Position:
    rotation, origin = drawn_placement(design).frames[lid]
    return Position(complex(origin[0], origin[1]), math.atan2(rotation[1][0], rotation[0][0]))


def placed_at(design: Design, lid: str, position: Position) -> Design:
    """A loose body laid down in a position."""
    origin = position.origin
    return schema.put(design, ("bodies", lid, "parked"), (origin.real, origin.imag, 0.0, 0.0, 0.0, position.angle))


def with_new_lid(design: Design, length: Value, mass: Value) -> tuple[Design, str]:
    """A loose panel that starts at the origin and runs to the right, and its name."""
    lid = fresh_name(design, "lid")
    numbers = Numbers(design)
    if not (numbers.of(length) > 1e-3 and numbers.of(mass) > 0):
        raise DesignError("the lid needs a length and a mass of more than 0")
    thickness = design_value(design, round_step(float(numbers.of(length)) / 60, design.view.units))
    panel = BodyShape(body=lid, outline=((0, 0), (length, 0), (length, thickness), (0, thickness)), mass=mass)
    design = schema.put(design, ("bodies", lid), Body(points=Table({"rear": (0, 0), "handle": (length, 0)})))
    return schema.put(design, ("shapes", fresh_name(design, "panel")), panel), lid


def usual_request(design: Design, lid: str) -> HingeRequest:
    """A start, in round figures: a bonnet that is shut where it is drawn, and lifts its rear edge as it opens."""
    outline, shut = lid_outline(design, lid), drawn_position(design, lid)
    (low, high), up = bounds(outline), 1 if math.cos(shut.angle) > -1e-6 else -1
    length, rear = (high - low).real, complex(low.real, (low if up > 0 else high).imag)
    step = round_step(length / 120, design.view.units)

    def near_rear(along: float, above: float) -> complex:
        return rear + length * complex(along, up * above)

    def tidy(at: complex) -> complex:
        return step * complex(round(at.real / step), round(at.imag / step))

    def position(along: float, above: float, degrees: float) -> Position:
        angle = math.radians(round(math.degrees(shut.angle) + up * degrees))
        return Position(tidy(shut.place(near_rear(along, above)) - rear * cmath.rect(1, angle)), angle)

    zone = bounds(tidy(shut.place(at)) for at in rectangle(near_rear(-0.1, -0.25), near_rear(0.4, -0.04)))
    on_lid = bounds([tidy(near_rear(0, -0.08)), tidy(near_rear(0.5, -0.01))])
    return HingeRequest(
        lid, [shut, position(0, 0.06, 25), position(0.05, 0.11, 55)], rectangle(*zone), rectangle(*on_lid)
    )

"""Moving points and changing lengths, without losing a formula or the assembly branch."""

import math
from collections.abc import Collection, Mapping, Sequence

from counterpoise.edits.placement import Placement, design_value, drawn_placement, point_values
from counterpoise.kinematics import vectors
from counterpoise.kinematics.vectors import Z_AXIS, Frame
from counterpoise.model import schema
from counterpoise.model.design import GROUND, Design, owner, point_path
from counterpoise.model.errors import DesignError, Path, describe
from counterpoise.model.expressions import Scope, evaluate
from counterpoise.model.numbers import Numbers, Vector
from counterpoise.model.syntax import Call, Constant, Name, Value, is_literal, names_in, parse, quoted
from counterpoise.model.units import LENGTH, Dimension
from counterpoise.model.validate import validate_change
from counterpoise.sketch.branch import reassembled, without_a_jump
from counterpoise.sketch.building import pin_together
from counterpoise.sketch.draft import Draft, Edit
from counterpoise.sketch.equal_lengths import Span, along, in_numbers, kept_equal, made_equal, parameter_of
from counterpoise.sketch.parallelograms import dragged_with
from counterpoise.sketch.routing import hanging_ends, with_same_turns

_SAME = 1e-10


def assign(design: Design, path: Path, number: float, scope: Scope, dimension: Dimension = LENGTH) -> Edit:
    """Give a field an SI value. A field that names a parameter hands it on to that; any other formula stays."""
    value = schema.get(design, path)
    node = parse(value)
    if abs(evaluate(value, scope) - number) < _SAME:
        return Edit(design)
    if isinstance(node, Constant):
        return Edit(schema.put(design, path, design_value(design, number, dimension)))
    if isinstance(node, Call) and node.function == "neg":
        node, number = node.arguments[0], -number
    if isinstance(node, Name) and node.name in design.parameters:
        edit = assign(design, ("parameters", node.name), number, scope, dimension)
        return edit._replace(remark=edit.remark or f"This changes the parameter {node.name}")
    where = describe(path)
    if path[0] == "bodies":
        where = f"{path[1]}.{path[3]}.{'xyz'[int(path[4])]}"
    return Edit(design, None, f"{where} stays, because it is the formula {quoted(value)}; change it in the properties")


def assign_vector(design: Design, path: Path, vector: Vector, scope: Scope) -> Edit:
    if len(old := schema.get(design, path)) == 2 and abs(vector[2]) > _SAME:
        design = schema.put(design, path, (*old, 0))
    remarks = []
    for index in range(len(schema.get(design, path))):
        design, _, remark = assign(design, (*path, index), vector[index], scope)
        remarks.append(remark)
    return Edit(design, None, max(remarks, key=len))


def swing_anchor(placement: Placement, point: str) -> str | None:
    """If a point is the end of a straight bar: the point about which the bar swings when that end is dragged.

    The bar then stays straight and keeps its own x along it, and masses and hooks on it go with it.
    """
    body, design = owner(point), placement.design
    others = [name for name in placement.points if owner(name) == body and name != point]
    joints = {name: joint for name, joint in design.joints.items() if body in map(owner, joint.between)}
    coupled = {owner(name) for key, text in design.couplings.items() for name in (key, *names_in(text))}
    guided = any(j.type == "prismatic" or (j.type == "slot" and owner(j.between[0]) == body) for j in joints.values())
    if body == GROUND or not others or not placement.planar or guided or coupled & joints.keys():
        return None
    at, jointed = placement.points, {name for joint in joints.values() for name in joint.between}
    held = [name for name in others if name in jointed]
    anchor = held[0] if held else max(others, key=lambda name: math.dist(at[name], at[point]))
    span = vectors.minus(at[point], at[anchor])
    if len(held) > 1 or (length := vectors.norm(span)) < 1e-9:
        return None
    offsets = [vectors.minus(at[name], at[anchor]) for name in others]
    straight = all(vectors.norm(vectors.cross(offset, span)) < 1e-7 * length**2 for offset in offsets)
    at_end = point in jointed or all(
        vectors.dot(offset, span) < length**2 and vectors.norm(offset) < length for offset in offsets
    )
    return anchor if straight and at_end else None


def _reframed(placement: Placement, body: str, targets: Mapping[str, Vector]) -> Frame:
    """Where a body's frame goes when some of its points move."""
    frame, at = placement.frames[body], placement.points
    point, target = next(iter(targets.items()))
    if body != GROUND and len(targets) == len(placement.design.bodies[body].points):
        return frame._replace(origin=vectors.plus(frame.origin, vectors.minus(target, at[point])))
    if len(targets) > 1 or (anchor := swing_anchor(placement, point)) is None:
        return frame
    old, new = (vectors.minus(end, at[anchor]) for end in (at[point], target))
    if vectors.norm(new) < 1e-9:
        raise DesignError("a link cannot have a length of zero", [("bodies", body)])
    turn = vectors.turned(Z_AXIS, math.atan2(vectors.cross(old, new)[2], vectors.dot(old, new)))
    return vectors.frame_through(vectors.product(turn, frame.rotation), placement.numbers.point(anchor), at[anchor])


def move_points(placement: Placement, points: Collection[str], shift: Vector) -> Edit:
    """Move points, and those pinned to them, while the other joints stay where they are."""
    at, draft, remark, moved = placement.points, Draft(placement), "", dragged_with(placement, points)
    targets = {each: vectors.plus(at[each], shift) for each in (*moved, *hanging_ends(placement.design, moved))}
    draft.design = in_numbers(placement.design)
    for name, joint in placement.design.joints.items():
        if joint.type in ("prismatic", "slot") and sum(end in targets for end in joint.between) == 1:
            # A guide and its block go sideways together.
            axis = placement.axis(name)
            aside = vectors.minus(shift, vectors.scaled(axis, vectors.dot(shift, axis)))
            for each in placement.pivot(joint.between[joint.between[0] in targets]):
                targets.setdefault(each, vectors.plus(at[each], aside))
    for body in dict.fromkeys(map(owner, targets)):
        own = {name: target for name, target in targets.items() if owner(name) == body}
        frame = draft.frames[body] = _reframed(placement, body, own)
        for name, target in own.items():
            edit = assign_vector(draft.design, point_path(name), frame.local(target), placement.numbers.scope)
            draft.design, remark = edit.design, max(remark, edit.remark, key=len)
    plain = draft.finished()
    design = kept_equal(placement.design, plain)
    return Edit(with_same_turns(placement, design if design is plain else without_a_jump(plain, design)), None, remark)


def join_points(placement: Placement, moved: str, fixed: str) -> Edit:
    """Bring one point to another and pin them together."""
    if set(map(owner, placement.pivot(moved))) & set(map(owner, placement.pivot(fixed))):
        raise DesignError("these points are on the same body, so a pin cannot join them", [point_path(moved)])
    edit = move_points(placement, [moved], vectors.minus(placement.points[fixed], placement.points[moved]))
    there = drawn_placement(edit.design)
    if math.dist(there.points[moved], there.points[fixed]) > 1e-7 or (placement.closed and not there.closed):
        raise DesignError(edit.remark or f"{moved} cannot be brought to {fixed}", [point_path(moved)])
    return pin_together(there, [fixed, moved])


def put_typed(design: Design, path: Path, value: Value) -> Edit:
    """Replace a value that the user saw as it was written. A number typed over a parameter's name goes to that."""
    node = parse(schema.get(design, path))
    if isinstance(node, Name) and is_literal(value) and is_literal(design.parameters.get(node.name, "pi")):
        design = schema.put(design, ("parameters", node.name), value)
        return Edit(design, None, f"This changes the parameter {node.name}")
    return Edit(schema.put(design, path, value))


def set_field(placement: Placement, path: Path, value: Value) -> Edit:
    """As `put_typed`; the mechanism stays on its branch, and its equal lengths stay equal."""
    before, edit = placement.design, put_typed(placement.design, path, value)
    if edit.design.bodies is before.bodies and edit.design.parameters is before.parameters and path[0] != "pulleys":
        return edit
    validate_change(before, edit.design)
    return edit._replace(design=reassembled(placement, kept_equal(before, edit.design)))


def length_field(placement: Placement, start: str, end: str) -> Path | None:
    """The one field that is the distance between two points of a body, if there is one."""
    if any(placement.numbers.point(start)):
        return None
    xyz = placement.numbers.point(end)
    used = [index for index, part in enumerate(xyz) if part]
    return (*point_path(end), used[0]) if len(used) == 1 and xyz[used[0]] > 0 else None


def set_length(placement: Placement, start: str, end: str, length: Value) -> Edit:
    """Move `end` along the line from `start`, a point of the same body."""
    design, numbers = placement.design, placement.numbers
    if not (wanted := float(numbers.of(length))) > 0:
        raise DesignError("a length must be more than 0")
    if (name := parameter_of(design, (start, end))) is not None and name not in names_in(length):
        return Edit(reassembled(placement, schema.put(design, ("parameters", name), length)))
    if (field := length_field(placement, start, end)) is not None:
        return set_field(placement, field, length)
    origin, span = numbers.point(start), vectors.minus(numbers.point(end), numbers.point(start))
    way, plain = vectors.scaled(span, 1 / vectors.norm(span)), in_numbers(design)
    if is_literal(length):
        edit = assign_vector(plain, point_path(end), vectors.plus(origin, vectors.scaled(way, wanted)), numbers.scope)
        if abs(math.dist(*map(Numbers(edit.design).point, (start, end))) - wanted) > 1e-9:
            raise DesignError(edit.remark or "the parameters of these points do not allow that length")
        return edit._replace(design=reassembled(placement, kept_equal(design, edit.design)))
    xyz = list((*plain.points[end], 0)[: 3 if way[2] else len(plain.points[end])])
    for index, base in enumerate((*design.points[start], 0)[: len(xyz)]):
        if way[index] and not is_literal(xyz[index]):
            raise DesignError(f"{end} has the formula {quoted(xyz[index])}; change it in the properties")
        xyz[index] = along(base, float(way[index]), length) if way[index] else xyz[index]
    return Edit(reassembled(placement, schema.put(design, point_path(end), tuple(xyz))))


def main_span(placement: Placement, body: str) -> Span:
    """What is meant by a link's length: between its first two pins, or else from its pin to its furthest point."""
    jointed = {point for joint in placement.design.joints.values() for point in joint.between}
    own = sorted((name for name in placement.points if owner(name) == body), key=lambda name: name not in jointed)
    furthest = max(own[1:], key=lambda name: math.dist(placement.points[name], placement.points[own[0]]))
    return own[0], own[1] if own[1] in jointed else furthest


def make_equal(placement: Placement, spans: Sequence[Span]) -> Edit:
    design = reassembled(placement, made_equal(placement.design, spans))
    name = parameter_of(design, spans[0]) or ""
    return Edit(design, None, f"These lengths are now the parameter {name}. Delete a mark to set them free")


def without_formulas(placement: Placement, points: Collection[str]) -> Edit:
    """Points with their present numbers in place of formulas, so that they can be dragged freely."""
    design = placement.design
    for point in points:
        design = schema.put(design, point_path(point), point_values(design, placement.numbers.point(point)))
    return Edit(design)

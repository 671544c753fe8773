"""Copying part of one design into another, or into itself."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from counterpoise.edits.items import SHARED_TABLES, exists, rename, unused
from counterpoise.edits.placement import Placement, design_value, drawn_placement, with_parking
from counterpoise.edits.references import references
from counterpoise.kinematics import vectors
from counterpoise.kinematics.vectors import Frame
from counterpoise.model import schema
from counterpoise.model.cables import Wrap
from counterpoise.model.design import GROUND, Design, owner, point_path
from counterpoise.model.elements import JointElement
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.numbers import Vector
from counterpoise.model.plans import Zone
from counterpoise.model.shapes import BodyShape
from counterpoise.model.syntax import Constant, Value, names_in, parse
from counterpoise.model.validate import RESERVED, validate
from counterpoise.sketch.draft import Edit
from counterpoise.sketch.driving import steps_for
from counterpoise.sketch.outlines import place_paths
from counterpoise.sketch.routing import route_points


def copied_items(design: Design, selection: Collection[Path]) -> list[Path]:
    """The selected bodies, shapes and elements, with what lies between those bodies and the ground, or on them."""
    bodies = [name for name in design.bodies if name != GROUND and ("bodies", name) in selection]

    def between_them(item: Path) -> bool:
        owners = set(map(owner, route_points(design, item)))
        return owners != {GROUND} and owners <= {GROUND, *bodies}

    items: list[Path] = [("joints", name) for name in design.joints if between_them(("joints", name))]
    items += [item for item in map(design.element_path, design.elements) if item in selection or between_them(item)]
    fixed = {point for item in items if between_them(item) for point in route_points(design, item)}
    fixed |= {pulley.at for name, pulley in design.pulleys.items() if ("pulleys", name) in selection}
    points = [point_path(p) for p in design.points if owner(p) == GROUND and (p in fixed or point_path(p) in selection)]
    pulleys = [
        name for name, each in design.pulleys.items() if owner(each.at) in bodies or point_path(each.at) in points
    ]
    outlines = [
        (table, name)
        for table in ("zones", "shapes")
        for name, each in getattr(design, table).items()
        if each.body in bodies or (table, name) in selection
    ]
    return [
        *points,
        *(("bodies", name) for name in bodies),
        *(("pulleys", name) for name in pulleys),
        *items,
        *outlines,
    ]


def _parameters_of(design: Design, items: Collection[Path]) -> list[str]:
    used = [
        each.name
        for each in references(design)
        if each.form == "expression" and any(each.path[: len(item)] == item for item in items)
    ]
    for name in used:
        used += [other for other in names_in(design.parameters.get(name, 0)) if other not in used]
    return [name for name in design.parameters if name in used]


def shifted(design: Design, value: Value, by: float) -> Value:
    """A length plus a number, with its formula kept."""
    if isinstance(node := parse(value), Constant):
        return design_value(design, node.value + by)
    return f"{value} {'+' if by > 0 else '-'} {design_value(design, abs(by))}" if abs(by) > 1e-12 else value


def _driving(design: Design, items: Collection[Path]) -> list[Path]:
    """The inputs and couplings that name only joints among `items`."""

    def whole(key: str, formula: Value | None) -> bool:
        names = (name for name in (key, *names_in(formula or 0)) if name in design.coordinates)
        return all(("joints", owner(name)) in items for name in names)

    inputs: list[Path] = [("inputs", key) for key, each in design.inputs.items() if whole(key, each.follows)]
    return inputs + [("couplings", key) for key, formula in design.couplings.items() if whole(key, formula)]


def _pasted_outline(
    design: Design, source: Design, item: Path, items: Collection[Path], frames: Mapping[str, Frame], shift: Vector
) -> BodyShape | Zone:
    """A shape or a zone. One whose body stays behind is moved on that body."""
    thing: BodyShape | Zone = schema.get(source, item)
    if thing.body not in design.bodies:
        raise DesignError(f"{item[1]} lies on {thing.body}, which is not here; copy that link with it")
    if ("bodies", thing.body) not in items:
        local = vectors.apply(vectors.transposed(frames[thing.body].rotation), shift)
        for path in place_paths(source, item):
            values = zip(schema.get(source, path), local, strict=False)
            thing = schema.put(thing, path[2:], tuple(shifted(design, value, by) for value, by in values))
    if isinstance(thing, BodyShape):
        here = design.neighbours | {each[1] for each in items if each[0] == "shapes"}
        return replace(thing, beside=tuple(name for name in thing.beside if name in here))
    return thing


def paste(placement: Placement, source: Design, selection: Collection[Path], shift: Vector) -> Edit:
    """Add what was selected in `source`, under free names. An element whose bodies stay behind keeps its points."""
    design, items = placement.design, copied_items(source, selection)
    if not items:
        raise DesignError("there is nothing to paste: copy links, fixed points, shapes, masses or springs")
    theirs, ours = validate(source).scope, placement.numbers.scope
    parameters = _parameters_of(source, [*items, *_driving(source, items)])
    items += [
        ("parameters", name) for name in parameters if name not in design.parameters or ours[name] != theirs[name]
    ]
    for index, item in enumerate(items):
        holders = [(table,) for table in SHARED_TABLES] if item[0] in SHARED_TABLES else [item[:-1]]
        taken = {*RESERVED, *(name for holder in holders for name in schema.get(design, holder))}
        if item[-1] in taken:
            name = unused(str(item[-1]), taken | {name for holder in holders for name in schema.get(source, holder)})
            source, items[index] = rename(source, item, name), (*item[:-1], name)
    frames = dict(placement.frames)
    for body, frame in drawn_placement(source).frames.items():
        if ("bodies", body) in items:
            frames[body] = frame._replace(origin=vectors.plus(frame.origin, shift))
    for item in (*items, *_driving(source, items)):
        thing = schema.get(source, item)
        if item[:2] == ("bodies", GROUND):
            xyz = (*thing, 0)[: 3 if shift[2] else len(thing)]
            thing = tuple(shifted(design, value, by) for value, by in zip(xyz, shift, strict=False))
        elif item[0] == "inputs" and thing.steps and design.inputs:
            thing = replace(thing, steps=min(thing.steps, steps_for(design)))
        elif item[0] in ("loads", "balancers"):
            required = [("joints", owner(thing.joint))] if isinstance(thing, JointElement) else []
            required += [("pulleys", stop.pulley) for stop in getattr(thing, "over", ()) if isinstance(stop, Wrap)]
            points = [] if isinstance(thing, JointElement) else route_points(source, item)
            if not all(exists(design, path) for path in (*required, *map(point_path, points))):
                raise DesignError(f"{item[1]} is attached to something that is not here; copy its links with it")
            if item[1] in source.parts:
                design = schema.put(design, ("parts", item[1]), source.parts[str(item[1])])
        elif item[0] in ("shapes", "zones"):
            thing = _pasted_outline(design, source, item, items, frames, shift)
        design = schema.put(design, item, thing)
    return Edit(with_parking(design, frames), tuple(item for item in items if item[0] != "parameters"))

"""What the property panel shows for each kind of item, as plain data. No widgets here."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from counterpoise.edits.items import exists
from counterpoise.model.design import GROUND, JOINT_COORDINATES, Design, owner, point_path
from counterpoise.model.elements import LineElement, PointElement
from counterpoise.model.errors import Path, describe
from counterpoise.model.numbers import Numbers
from counterpoise.model.units import MASS, format_quantity
from counterpoise.sketch import retyping
from counterpoise_studio.widgets.form_rows import label_for


class Heading(NamedTuple):
    """With a `link`, it leads to that item."""

    text: str
    link: Path = ()


class Remark(NamedTuple):
    text: str


class NameField(NamedTuple):
    path: Path


class Description(NamedTuple):
    path: Path


class Fields(NamedTuple):
    path: Path
    only: tuple[str, ...] | None = None
    label: str | None = None


class Folded(NamedTuple):
    """Fields that are seldom needed."""

    title: str
    fields: Fields


class OptionRow(NamedTuple):
    """Picking an option makes the design `edit(design, *arguments, option)`. `key` is its place among the editors."""

    label: str
    key: Path
    options: tuple[tuple[str, str], ...]
    chosen: str
    edit: Callable[..., Design]
    arguments: tuple[Any, ...] = ()


class Adder(NamedTuple):
    """`edit(design, *arguments)` gives the new design and what to select in it."""

    label: str
    edit: Callable[..., tuple[Design, Path]]
    arguments: tuple[Any, ...] = ()


Section = Heading | Remark | NameField | Description | Fields | Folded | OptionRow | Adder
_SELDOM = ("mass", "diameter", "falls", "length_offset")
"""Of a two-point element. Balance fills in the first two."""
_MOST_CORNERS = 24
_ROLES = (("loads", "Load"), ("balancers", "Balancer"))


def _options(names: Any) -> tuple[tuple[str, str], ...]:
    return tuple((name, label_for(name)) for name in names)


def _drive(design: Design, coordinate: str) -> Iterator[Section]:
    drive = retyping.drive_of(design, coordinate)
    drives = [retyping.FREE, retyping.RANGED, retyping.FOLLOWS, retyping.COUPLED]
    yield OptionRow("Motion", ("inputs", coordinate), _options(drives), drive, retyping.with_drive, (coordinate,))
    if drive == retyping.COUPLED:
        yield Fields(("couplings", coordinate), label="Equals")
    elif drive != retyping.FREE:
        yield Fields(("inputs", coordinate), ("range", "steps", "hold") if drive == retyping.RANGED else ("follows",))


def _attachments(points: tuple[str, ...]) -> Iterator[Section]:
    for point in points:
        yield Heading(f"Point {point}", point_path(point))
        yield Fields(point_path(point), label="")


def _case(name: str) -> Section:
    return Fields(("cases", name), label="Values that differ")


def _whole(design: Design) -> Iterator[Section]:
    yield Heading("Design")
    yield Fields(("name",))
    yield Description(("description",))
    for coordinate in design.inputs:
        yield Heading(f"Input {coordinate}", ("joints", owner(coordinate)))
        yield from _drive(design, coordinate)
    yield Heading("Surroundings")
    forms = (("down", "Down, along −y"), ("vector", "A vector"))
    form = "vector" if isinstance(design.gravity, tuple) else "down"
    yield OptionRow("Gravity acts", ("gravity", "form"), forms, form, retyping.with_gravity_form)
    yield Fields(("gravity",))
    yield Fields(("workspace",))
    for name in design.cases:
        yield Heading(f"Load case {name}", ("cases", name))
        yield _case(name)
    yield Adder("Add a load case", retyping.with_new_case)


def _element(design: Design, path: Path, name: str) -> Iterator[Section]:
    element = design.elements[name]
    yield Heading(label_for(element.type))
    yield NameField(path)
    kinds = _options(retyping.kindred_types(element))
    yield OptionRow("Type", (*path, "type"), kinds, element.type, retyping.with_element_type, (name,))
    if isinstance(element, LineElement):
        usual = [field.name for field in dataclasses.fields(element) if field.name not in (*_SELDOM, "count", "over")]
        yield Fields(path, (*usual, "count", "over"))
        yield Folded("Mass, diameter, tackle", Fields(path, _SELDOM))
    else:
        yield Fields(path)
    yield OptionRow("Counts as", (*path, "role"), _ROLES, str(path[0]), retyping.with_role, (name,))
    if isinstance(element, LineElement | PointElement):
        yield from _attachments(element.between if isinstance(element, LineElement) else (element.at,))


def _joint(design: Design, path: Path, name: str) -> Iterator[Section]:
    joint = design.joints[name]
    yield Heading("Joint")
    yield NameField(path)
    yield OptionRow("Type", (*path, "type"), _options(JOINT_COORDINATES), joint.type, retyping.with_joint_type, (name,))
    for suffix in JOINT_COORDINATES[joint.type]:
        if len(JOINT_COORDINATES[joint.type]) > 1:
            yield Heading(f"Coordinate {name}{suffix}")
        yield from _drive(design, name + suffix)
    yield Heading("Friction")
    yield Fields(
        path,
        ("friction", "friction_coefficient", *(() if joint.type == "prismatic" else ("pin_diameter",))),
        "Constant",
    )
    yield Heading("Details")
    yield Fields(path, ("value", "between", *(() if joint.type == "spherical" else ("axis",)), "rpy"))
    yield from _attachments(joint.between)


def _point(design: Design, path: Path, point: str) -> Iterator[Section]:
    yield Heading(f"Point on {owner(point)}", path[:2])
    yield NameField(path)
    yield Fields(path, label="Position" if owner(point) == GROUND else "In the body's own frame")
    if zones := [(name, name) for name, zone in design.zones.items() if zone.body == owner(point)]:
        chosen = design.optimize.within.get(point, "")
        yield OptionRow("May move in", (*path, "zone"), (("", "no zone"), *zones), chosen, retyping.with_zone, (point,))


def _corners(path: Path, count: int) -> Section:
    if count > _MOST_CORNERS:
        return Remark(f"Its outline has {count} corners.")
    return Folded("Corners", Fields((*path, "outline"), label=""))


def _shape(design: Design, path: Path, name: str) -> Iterator[Section]:
    shape = design.shapes[name]
    yield from (Heading("Shape"), NameField(path))
    yield Fields(
        path, ("body", "mass", "thickness", *("material",) * (shape.thickness is not None and shape.mass is None))
    )
    if shape.mass is None and shape.thickness is not None:
        yield Remark(
            f"It weighs {format_quantity(float(Numbers(design).shape_mass(name)[0]), MASS, design.view.units, 3)}."
        )
    yield Fields(path, ("solid", *("beside",) * shape.solid))
    if shape.solid:
        yield Fields(("least_gap",))
    yield _corners(path, len(shape.outline)) if shape.outline else Fields(path, ("radius", "centre"))


def _pulley(design: Design, path: Path, name: str) -> Iterator[Section]:
    pulley = design.pulleys[name]
    yield from (Heading("Cam" if pulley.profile else "Pulley"), NameField(path))
    yield Fields(path, ("at",) if pulley.profile else ("radius", "at"))
    if pulley.profile:
        yield Remark(f"Its profile has {len(pulley.profile)} points. To change it, use Balance > Design a cam again.")
    yield from _attachments((pulley.at,))


def _zone(design: Design, path: Path, name: str) -> Iterator[Section]:
    zone = design.zones[name]
    yield from (Heading("Zone"), NameField(path), Fields(path, ("body",) if zone.outline else ("body", "corners")))
    if zone.outline:
        yield _corners(path, len(zone.outline))
    yield Remark("Balance and Suggest may attach a balancer anywhere in it.")


def _item(design: Design, path: Path) -> Iterator[Section]:
    match path:
        case ("loads" | "balancers", str(name)):
            yield from _element(design, path, name)
        case ("joints", str(name)):
            yield from _joint(design, path, name)
        case ("shapes", str(name)):
            yield from _shape(design, path, name)
        case ("pulleys", str(name)):
            yield from _pulley(design, path, name)
        case ("zones", str(name)):
            yield from _zone(design, path, name)
        case ("bodies", str(body), "points", str(point)):
            yield from _point(design, path, f"{body}.{point}")
        case ("bodies", str(body)):
            yield Heading("Ground" if body == GROUND else "Body")
            if body != GROUND:
                yield NameField(path)
            yield from _attachments(tuple(f"{body}.{point}" for point in design.bodies[body].points))
            yield Adder("Add a point", retyping.with_new_point, (body,))
        case ("inputs" | "couplings" as table, str(coordinate)):
            yield Heading(f"{label_for(table)[:-1]} {coordinate}", ("joints", owner(coordinate)))
            yield from _drive(design, coordinate)
        case ("cases", str(name)):
            yield from (Heading("Load case"), NameField(path), _case(name))
            yield Remark(
                "The same mechanism with other values, such as a heavier payload. Balance allows for every case."
            )
        case ("parameters", _):
            yield from (Heading("Parameter"), NameField(path), Fields(path))
        case _:
            yield from (Heading(label_for(describe(path))), Fields(path))


def page_for(design: Design, selection: tuple[Path, ...]) -> list[Section]:
    """Of the first selected item, or of the design itself."""
    paths = [path for path in selection if exists(design, path)]
    if not paths:
        return list(_whole(design))
    several = [Remark(f"{len(paths)} items are selected. This is the first.")] if len(paths) > 1 else []
    return [*several, *_item(design, paths[0])]

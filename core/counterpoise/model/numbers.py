"""A design's expressions turned into SI numbers, for one design or for a batch of candidates."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from counterpoise.model import schema
from counterpoise.model.cables import Wrap
from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.elements import Element, HangingWeight, LineElement, ShaftSpring
from counterpoise.model.errors import DesignError, Path, describe
from counterpoise.model.expressions import Array, Mask, Scalar, evaluate
from counterpoise.model.memo import once_each
from counterpoise.model.outlines import Hull, Place, area_and_centroid, hull_of
from counterpoise.model.parameters import gravity_vector, scope_with
from counterpoise.model.settings import AXES
from counterpoise.model.shapes import DENSITIES
from counterpoise.model.syntax import Value, names_in
from counterpoise.model.validate import bound_text, corners_of, is_allowed, pose_count, validate

Vector = tuple[Scalar, Scalar, Scalar]


class Fault(NamedTuple):
    """Which candidates of a batch cannot be analysed, and why."""

    candidates: Mask
    reason: str


@once_each
def _hulls(design: Design) -> dict[str, Hull | None]:
    scope = validate(design).scope
    return {name: hull_of(corners_of(each.profile, scope)) for name, each in design.pulleys.items() if each.profile}


def _ends(design: Design, name: str) -> list[tuple[int, str, str, Wrap | None]]:
    """Each end of a cable: its index, its point, the point of the stop next to it, and the wrap there."""
    element, found = design.elements[name], []
    assert isinstance(element, LineElement)
    for end in (0, -1) if element.over else ():
        entry = element.over[end]
        point, wrap = (design.pulleys[entry.pulley].at, entry) if isinstance(entry, Wrap) else (entry, None)
        found.append((end, element.between[end], point, wrap))
    return found


def _is_tied(design: Design, end: str, centre: str, wrap: Wrap | None) -> bool:
    """Whether an end is fixed to the pulley next to it: on a cam's body, or on or within a round one's rim."""
    if wrap is None or owner(end) != owner(centre):
        return False
    scope, radius = validate(design).scope, design.pulleys[wrap.pulley].radius
    a, b = ([float(evaluate(part, scope)) for part in design.points[point][:2]] for point in (end, centre))
    return radius is None or math.dist(a, b) <= 1.001 * evaluate(radius, scope)


def drum_of(design: Design, name: str) -> str:
    """The round pulley that a two-point element's cable ends on, or an empty name."""
    tied = (wrap for _, end, centre, wrap in _ends(design, name) if wrap and _is_tied(design, end, centre, wrap))
    return next((wrap.pulley for wrap in tied if design.pulleys[wrap.pulley].radius), "")


def seat_of(design: Design, name: str) -> int:
    """The end, 0 or -1, at which the part of a two-point element lies; the rest of its path is cable.

    A shaft spring lies at its drum. Any other needs a straight run: rather one that stands still, and on the ground.
    A weight hangs towards the ground's end, or towards the second if both are.
    """
    element, ranks = design.elements[name], {}
    for index, end, stop, wrap in _ends(design, name):
        suits = _is_tied(design, end, stop, wrap) == isinstance(element, ShaftSpring)
        still, grounded = owner(end) == owner(stop), owner(end) == GROUND
        ranks[index] = (
            (suits, grounded, still, -index) if isinstance(element, HangingWeight) else (suits, still, grounded)
        )
    return max(ranks, key=ranks.__getitem__, default=0)


class Numbers:
    """Evaluates on demand. `candidates` gives settings an array of values each, all equally long.

    Whatever depends on them has the shape (candidates, 1, ..., 1), with one 1 for each axis of poses. The rest stay
    floats, which is how the engine sees that a batch leaves the motion alone.
    """

    def __init__(self, design: Design, candidates: Mapping[str, Array] | None = None) -> None:
        parameters = validate(design)
        axes = sum(pose_count(each) > 1 for each in design.inputs.values())
        self.design = design
        self.overrides = {name: np.reshape(values, (-1,) + (1,) * axes) for name, values in (candidates or {}).items()}
        self.count = len(next(iter(self.overrides.values()))) if self.overrides else 1
        self.scope = scope_with(design, parameters, self.overrides) if self.overrides else parameters.scope
        self.gravity: Vector = gravity_vector(design, self.scope)
        self.faults: list[Fault] = []
        self._fields: dict[str, Element] = {}
        for name, value in self.scope.items() if self.overrides else ():
            if not isinstance(value, float):
                self.refuse(~np.isfinite(value), ("parameters", name), "it is not a finite number")

    def of(self, value: Value, setting: str = "") -> Scalar:
        return self.overrides[setting] if setting in self.overrides else evaluate(value, self.scope)

    def vector(self, values: tuple[Value, ...], setting: str = "") -> Vector:
        x, y, z = (self.of(value, f"{setting}.{axis}") for value, axis in zip((*values, 0), AXES, strict=False))
        return x, y, z

    def point(self, name: str) -> Vector:
        """A point in its body's frame."""
        return self.vector(self.design.points[name], name)

    def friction(self, joint: str, field: str = "friction") -> Scalar:
        """A joint's `friction`, `friction_coefficient` or `pin_diameter`."""
        return self.of(getattr(self.design.joints[joint], field), f"{joint}.{field}")

    def radius(self, pulley: str) -> Scalar:
        """0 for a cam."""
        radius = self.of(self.design.pulleys[pulley].radius or 0, f"{pulley}.radius")
        if self.overrides and self.design.pulleys[pulley].radius:
            self.refuse(np.less_equal(radius, 0), ("pulleys", pulley, "radius"), "must be more than 0")
        return radius

    def hull(self, pulley: str) -> Hull | None:
        """What the cable touches of a cam. A profile is the same for all candidates."""
        return _hulls(self.design).get(pulley)

    def corners(self, shape: str) -> list[Place]:
        """Of a polygon, or a circle's centre, in the body's frame."""
        each = self.design.shapes[shape]
        return [self.of(x) + 1j * self.of(y) for x, y in ((each.centre,) if each.centre else each.outline)]

    def shape_mass(self, shape: str) -> tuple[Scalar, Vector]:
        """Its mass, and its centre of mass in the body's frame."""
        each, corners = self.design.shapes[shape], self.corners(shape)
        area, centre = (np.pi * self.of(each.radius) ** 2, corners[0]) if each.radius else area_and_centroid(corners)
        if each.mass is None:
            mass = area * self.of(each.thickness or 0) * DENSITIES[each.material]
        else:
            mass = self.of(each.mass, "" if shape in self.design.elements else f"{shape}.mass")
        return mass, (centre.real, centre.imag, 0.0)

    def fields(self, name: str, inputs: Mapping[str, Scalar] | None = None) -> Element:
        """An element in SI. A field that depends on the pose needs the `inputs`; without them it is None."""
        if name in self._fields:
            return self._fields[name]
        element, values, complete = self.design.elements[name], dict[str, Any](), True
        for field, shape in schema.fields_of(type(element)).items():
            value: Any = getattr(element, field)
            if shape.form == "list" and shape.is_numeric:
                values[field] = tuple(self.of(item) for item in value)
                for index, number in enumerate(values[field]):
                    if not isinstance(number, float):
                        self._check_bound((*self.design.element_path(name), field, index), number, shape.parts[0])
            elif shape.form == "value":
                if f"{name}.{field}" in self.overrides or all(used in self.scope for used in names_in(value)):
                    values[field] = self.of(value, f"{name}.{field}")
                else:
                    complete, values[field] = False, None
                    if inputs is None:
                        continue
                    values[field] = evaluate(value, {**inputs, **self.scope})
                if not (complete and isinstance(values[field], float)):
                    self._check_bound((*self.design.element_path(name), field), values[field], shape)
        if isinstance(element, LineElement):
            drum = drum_of(self.design, name)
            values |= {"g": self.scope["g"], "drum_radius": self.radius(drum) if drum else np.nan}
        fields = replace(element, **values)
        for field, wrong, cause in fields.conflicts() if self.overrides and isinstance(fields, LineElement) else ():
            self.refuse(wrong, (*self.design.element_path(name), field), cause)
        if complete:
            self._fields[name] = fields
        return fields

    def fields_as(self, name: str, element_type: type[schema.T]) -> schema.T:
        fields = self.fields(name)
        assert isinstance(fields, element_type)
        return fields

    def _check_bound(self, path: Path, number: Scalar, shape: schema.Shape) -> None:
        quantity = shape.mark(schema.Quantity) or schema.Quantity()
        # NaN marks an unreachable pose here; the efforts are checked for it where the pose is reachable.
        wrong = ~(is_allowed(np.asarray(number), quantity) | np.isnan(number))
        self.refuse(wrong, path, bound_text(quantity) + ", at any pose" * (quantity.uses != "parameters"))

    def refuse(self, wrong: Scalar, path: Path, cause: str) -> None:
        """Where `wrong` holds at any pose: an error for a single design, a noted fault for candidates of a batch."""
        if not np.any(wrong):
            return
        message = f"{describe(path)}: {cause}"
        if not self.overrides:
            raise DesignError(message, [path])
        rank = next(iter(self.overrides.values())).ndim
        each = np.reshape(wrong, (len(wrong), -1)).any(axis=1) if np.ndim(wrong) == rank else np.True_
        self.faults.append(Fault(np.broadcast_to(each, self.count), message))

"""A design's expressions turned into SI numbers, for one design or for a batch of candidates."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.elements import GasSpring
from counterpoise.model.errors import DesignError, Path, describe
from counterpoise.model.expressions import Array, Mask, Scalar, evaluate
from counterpoise.model.parameters import gravity_vector, scope_with
from counterpoise.model.settings import AXES
from counterpoise.model.syntax import Value, names_in
from counterpoise.model.validate import STROKE_TOO_LONG, bound_text, is_allowed, pose_count, validate

Vector = tuple[Scalar, Scalar, Scalar]


class Fault(NamedTuple):
    """Which candidates of a batch cannot be analysed, and why."""

    candidates: Mask
    reason: str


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
        self._fields: dict[str, SimpleNamespace] = {}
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

    def friction(self, joint: str) -> Scalar:
        return self.of(self.design.joints[joint].friction, f"{joint}.friction")

    def fields(self, name: str, inputs: Mapping[str, Scalar] | None = None) -> SimpleNamespace:
        """An element's numeric fields. One that depends on the pose needs the `inputs`; without them it is left out."""
        if name in self._fields:
            return self._fields[name]
        element, values, complete = self.design.elements[name], {}, True
        for field, shape in schema.fields_of(type(element)).items():
            value: Any = getattr(element, field)
            if shape.form == "list":
                values[field] = tuple(self.of(item) for item in value)
                for index, number in enumerate(values[field]):
                    if not isinstance(number, float):
                        self._check_bound((*self.design.element_path(name), field, index), number, shape.parts[0])
            elif shape.form == "value":
                if f"{name}.{field}" in self.overrides or all(used in self.scope for used in names_in(value)):
                    values[field] = self.of(value, f"{name}.{field}")
                else:
                    complete = False
                    if inputs is None:
                        continue
                    values[field] = evaluate(value, {**inputs, **self.scope})
                if not (complete and isinstance(values[field], float)):
                    self._check_bound((*self.design.element_path(name), field), values[field], shape)
        fields = SimpleNamespace(**values)
        if self.overrides and isinstance(element, GasSpring):
            path = (*self.design.element_path(name), "stroke")
            self.refuse(fields.stroke >= fields.extended_length, path, STROKE_TOO_LONG)
        if complete:
            self._fields[name] = fields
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

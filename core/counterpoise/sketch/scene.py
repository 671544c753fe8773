"""One pose, seen through one camera at one scale."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from counterpoise.edits.placement import Placement
from counterpoise.kinematics import vectors
from counterpoise.kinematics.cable_path import CablePath
from counterpoise.model import schema
from counterpoise.model.design import GROUND, Design
from counterpoise.model.elements import Element, LineElement, Mass
from counterpoise.model.errors import Path
from counterpoise.model.expressions import evaluate
from counterpoise.model.numbers import Numbers
from counterpoise.model.shapes import BodyShape
from counterpoise.model.units import LENGTH, Dimension, UnitSystem, format_quantity
from counterpoise.sketch.camera import Camera
from counterpoise.sketch.primitives import circle, hull, rectangle
from counterpoise.statics.analysis import Analysis

# In SI. Closing a loop leaves errors of about 1e-9, and nothing that can be built is this small.
_NOISE = 1e-7

Travel = Mapping[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Scene:
    """`pixel` is the metres that one pixel stands for: symbols keep their size on screen.

    `travel` has the least and greatest value of each slide, and length of each part on a cable.
    """

    placement: Placement
    camera: Camera
    pixel: float
    travel: Travel = field(default_factory=dict)

    @property
    def design(self) -> Design:
        return self.placement.design

    @cached_property
    def points(self) -> dict[str, complex]:
        return {name: self.camera.project(world) for name, world in self.placement.points.items()}

    def points_of(self, body: str) -> dict[str, complex]:
        return {f"{body}.{name}": self.points[f"{body}.{name}"] for name in self.design.bodies[body].points}

    @cached_property
    def hulls(self) -> dict[str, list[complex]]:
        """What is drawn as each body's bar or plate. One that has a shape is shown by that, and keeps only a frame."""
        shaped = {shape.body for shape in self.design.shapes.values()} - {GROUND}
        places = {
            body: self._frame_of(body) if body in shaped else self.points_of(body).values()
            for body in self.design.bodies
        }
        return {body: hull(each, 0.2 * self.pixel) for body, each in places.items()}

    def _frame_of(self, body: str) -> list[complex]:
        """A body's pins, and with fewer than two of them its furthest point that is not just a spring's mount."""
        jointed, own = {point for joint in self.design.joints.values() for point in joint.between}, self.points_of(body)
        pins = [at for name, at in own.items() if name in jointed] or list(own.values())[:1]
        mounts = {stop.point for cable in self._cables.values() for stop in cable.stops} - set(list(own)[:2])
        ends = (at for name, at in own.items() if name not in mounts)
        return pins if len(pins) != 1 else [*pins, max(ends, key=lambda at: abs(at - pins[0]))]

    def seen(self, body: str, places: Iterable[complex], z: float = 0.0) -> list[complex]:
        """Where places in the x-y plane of a body are in the picture."""
        frame, project = self.placement.frames[body], self.camera.project
        origin = project(frame.place((0.0, 0.0, z)))
        x, y, _ = map(project, vectors.transposed(frame.rotation))
        return [complex(origin + x * at.real + y * at.imag) for at in places]

    @cached_property
    def _cables(self) -> dict[str, CablePath]:
        elements = self.design.elements.items()
        return {name: self.placement.cable(name) for name, each in elements if isinstance(each, LineElement)}

    def cable(self, name: str) -> CablePath:
        return self._cables[name]

    @cached_property
    def _paths(self) -> dict[str, list[complex]]:
        return {name: list(map(self.camera.project, cable.polyline())) for name, cable in self._cables.items()}

    def path(self, name: str) -> list[complex]:
        """A two-point element as it is seen, from its first end to its second."""
        return self._paths[name]

    @cached_property
    def outlines(self) -> dict[str, list[complex]]:
        """Of the shapes."""
        shapes, numbers = self.design.shapes.items(), self.placement.numbers
        return {name: self.seen(each.body, corners_of(numbers, ("shapes", name))) for name, each in shapes}

    @cached_property
    def weights(self) -> dict[str, tuple[complex, float]]:
        """The centre of mass and the mass of each moving shape that has a weight."""
        found = {}
        for name, shape in self.design.shapes.items():
            if shape.has_weight and shape.body != GROUND:
                mass, (x, y, _) = self.placement.numbers.shape_mass(name)
                found[name] = self.seen(shape.body, [complex(x, y)])[0], float(mass)
        return found

    def depth_at(self, body: str, place: complex) -> float:
        """How far along the view a body is near a place."""
        nearest = min(self.points_of(body), key=lambda name: abs(self.points[name] - place), default=None)
        return self.camera.depth(self.placement.points[nearest] if nearest else self.placement.frames[body].origin)

    def joint_place(self, name: str) -> complex:
        return self.points[self.design.joints[name].between[1]]

    def text(self, value: float, dimension: Dimension = LENGTH, digits: int = 4) -> str:
        return _text(0.0 if abs(value) < _NOISE else value, dimension, self.design.view.units, digits)


@lru_cache(maxsize=1024)
def _text(value: float, dimension: Dimension, units: UnitSystem, digits: int) -> str:
    return format_quantity(value, dimension, units, digits).replace(" deg", "°")


def corners_of(numbers: Numbers, item: Path) -> list[complex]:
    """The outline of a shape or a zone in its body's frame."""
    thing = schema.get(numbers.design, item)
    if isinstance(thing, BodyShape) and thing.radius is not None:
        return circle(complex(numbers.corners(str(item[1]))[0]), float(numbers.of(thing.radius)))
    corners = [complex(numbers.of(x), numbers.of(y)) for x, y, *_ in thing.outline or thing.corners]
    return corners if thing.outline else rectangle(*corners)


def fields_at(placement: Placement, name: str) -> Element:
    """An element in SI, in one pose. No value is refused, since a sketch may be shown outside its range."""
    element, fields = placement.design.elements[name], placement.numbers.fields(name)
    if not (isinstance(element, Mass) and isinstance(fields, Mass) and fields.mass is None):
        return fields
    return replace(fields, mass=float(evaluate(element.mass, {**placement.q, **placement.numbers.scope})))


def travel_of(analysis: Analysis | None) -> Travel:
    """The least and greatest value of each slide, and length of each part on a cable."""
    if analysis is None or not analysis.reachable.any():
        return {}
    design = analysis.design
    values = {name: analysis.coordinates[name] for name, each in design.coordinates.items() if each == LENGTH}
    values |= {name: analysis.lengths[name] for name, each in design.elements.items() if each.on_cable}
    return {name: (float(np.nanmin(each)), float(np.nanmax(each))) for name, each in values.items()}

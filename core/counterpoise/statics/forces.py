"""What each element does at every pose, and the efforts that follow by virtual work.

Arrays broadcast over (candidates, *poses), so one code serves a single design and a whole population.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.grid import pose_grid
from counterpoise.kinematics.linkage import compile_linkage, linkage_of
from counterpoise.kinematics.motion import Mechanism, Motion, move, prepare
from counterpoise.kinematics.vectors import Twist, add, is_zero, mul
from counterpoise.model.design import Design, owner
from counterpoise.model.elements import Fields, JointElement, LineElement, PointElement
from counterpoise.model.expressions import Array, Scalar, evaluate_node
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Numbers, Vector
from counterpoise.model.poses import moving_inputs
from counterpoise.model.syntax import parse_condition

Efforts = dict[str, Scalar]
_STILL = Twist()
_COINCIDENT = 1e-9


class Line(NamedTuple):
    """A two-point element: its ends in the world, its length, and the tension of one of `count`."""

    start: Vector
    end: Vector
    length: Scalar
    tension: Scalar


class Forces:
    """Everything is worked out when first read, and kept."""

    def __init__(self, numbers: Numbers, motion: Motion) -> None:
        self.design, self.numbers, self.motion = numbers.design, numbers, motion
        self._positions: dict[str, Vector] = {}
        self._lines: dict[str, Line] = {}

    @cached_property
    def counted(self) -> Scalar:
        """The poses that can be reached and lie within the workspace."""
        return self.motion.reachable & self.in_workspace

    @cached_property
    def in_workspace(self) -> Scalar:
        """False only where a condition is known to fail; a pose that is out of reach is not excused by that."""
        inside: Scalar = np.True_
        for text in self.design.workspace:
            scope = {**self.motion.coordinates, **self.motion.grid.inputs, **self.numbers.scope}
            for lesser, greater in parse_condition(text):
                inside = inside & ~np.greater(evaluate_node(lesser, scope), evaluate_node(greater, scope) + 1e-9)
        return inside

    def fields(self, name: str) -> Fields:
        return self.numbers.fields(name, self.motion.grid.inputs)

    def position(self, point: str) -> Vector:
        if point not in self._positions:
            self._positions[point] = self.motion.place(owner(point), self.numbers.point(point))
        return self._positions[point]

    def line(self, name: str) -> Line:
        if name not in self._lines:
            element = self.design.elements[name]
            assert isinstance(element, LineElement)
            start, end = map(self.position, element.between)
            length, fields = vectors.norm(vectors.minus(end, start)), self.fields(name)
            if not np.min(length) > _COINCIDENT:
                self._refuse_coincident_ends(name, length, element.tension_at(fields, 0.0))
            self._lines[name] = Line(start, end, length, element.tension_at(fields, length))
        return self._lines[name]

    def _refuse_coincident_ends(self, name: str, length: Scalar, tension_there: Scalar) -> None:
        """A spring of zero free length may pass through zero length; any other would pull in no known direction."""
        path, meets = self.design.element_path(name), (length <= _COINCIDENT) & self.counted
        if self.motion.grid.count > 1 and np.any(meets) and np.all(meets | ~self.counted):
            self.numbers.refuse(meets, path, "its two ends are at the same place in every pose; move one of them")
        cause = "its two ends meet within the range, where its force has no direction; move one of them"
        self.numbers.refuse(meets & (tension_there != 0), path, cause)

    def weights(self, name: str) -> Iterator[tuple[str, Vector]]:
        """The forces of an element that are fixed in the world, with the points on which they act."""
        element = self.design.elements[name]
        if isinstance(element, PointElement):
            x, y, z = element.pull(self.fields(name), self.numbers.gravity)
            yield element.at, vectors.scaled((x, y, z), float(element.count))
        elif isinstance(element, LineElement) and not is_zero(mass := self.fields(name).mass):
            for point in element.between:
                yield point, vectors.scaled(self.numbers.gravity, mass * element.count / 2)

    def moment(self, name: str) -> Scalar:
        """The moment that holds one of a joint element's `count`."""
        element = self.design.elements[name]
        assert isinstance(element, JointElement)
        return element.moment_at(self.fields(name), self.motion.coordinates[element.joint])

    def stretch_rates(self, name: str) -> Efforts:
        """d(length)/d(input) of a two-point element: its lever arm for each input that moves it."""
        element = self.design.elements[name]
        assert isinstance(element, LineElement)
        start, end, length, _ = self.line(name)
        first, second = (self.motion.twists[owner(point)] for point in element.between)
        span, inverse = vectors.minus(end, start), 1 / np.maximum(length, 1e-300)
        rates = {}
        for moved in self.motion.linkage.inputs:
            a, b = first.get(moved, _STILL), second.get(moved, _STILL)
            if a is not b:
                relative = Twist(vectors.minus(b.turn, a.turn), vectors.minus(b.shift, a.shift))
                rates[moved] = mul(vectors.dot(span, relative.velocity(start)), inverse)
        return rates

    def efforts(self, names: Iterable[str]) -> Efforts:
        """The effort of every input against the named elements: minus the work that they do per unit of its motion."""
        total: Efforts = dict.fromkeys(self.motion.linkage.inputs, 0.0)
        for name in names:
            element = self.design.elements[name]
            for point, force in self.weights(name):
                against, position = vectors.scaled(force, -1.0), self.position(point)
                moment = vectors.cross(position, against)
                for moved, twist in self.motion.twists[owner(point)].items():
                    total[moved] = add(total[moved], twist.work(against, moment))
            if isinstance(element, PointElement):
                continue
            if isinstance(element, LineElement):
                load, levers = self.line(name).tension, self.stretch_rates(name)
            else:
                load, levers = self.moment(name), self.motion.rates[element.joint]
            for moved, lever in levers.items():
                total[moved] = add(total[moved], mul(load, mul(lever, float(element.count))))
        return total

    @cached_property
    def unbalanced(self) -> Efforts:
        return self.efforts(self.design.loads)

    @cached_property
    def effort(self) -> Efforts:
        balancing = self.efforts(self.design.balancers)
        return {name: add(value, balancing[name]) for name, value in self.unbalanced.items()}

    def energy(self, names: Iterable[str]) -> Scalar:
        """The potential energy of the named elements. Weights count from the world's origin."""
        return reduce(add, (part for name in names for part in self._energies(name)), 0.0)

    def _energies(self, name: str) -> Iterator[Scalar]:
        element = self.design.elements[name]
        for point, force in self.weights(name):
            yield -vectors.dot(force, self.position(point))
        if isinstance(element, LineElement):
            yield mul(element.energy_at(self.fields(name), self.line(name).length), float(element.count))
        elif isinstance(element, JointElement):
            angle = self.motion.coordinates[element.joint]
            yield mul(element.energy_at(self.fields(name), angle), float(element.count))

    def holding_friction(self) -> Efforts:
        """For each input, the effort that friction in the joints and seals can hold in either direction."""
        total: Efforts = dict.fromkeys(self.motion.linkage.inputs, 0.0)
        rubbing = []
        for name, joint in self.motion.linkage.joints.items():
            if not is_zero(friction := self.numbers.friction(name)):
                # A ball joint rubs with its whole angular rate; any other along its first coordinate.
                if joint.type == "spherical":
                    rubbing.append((friction, self._angular_rates(joint.parent, joint.child)))
                else:
                    rubbing.append((friction, self.motion.rates[joint.coordinates[0]]))
        for name, element in self.design.elements.items():
            if not is_zero(friction := getattr(self.fields(name), "friction", 0.0)):
                rubbing.append((friction * element.count, self.stretch_rates(name)))
        for friction, rates in rubbing:
            for moved, rate in rates.items():
                total[moved] = add(total[moved], friction * abs(rate))
        return total

    def _angular_rates(self, first: str, second: str) -> Efforts:
        a, b = self.motion.twists[first], self.motion.twists[second]
        return {name: vectors.norm(vectors.minus(b.get(name, _STILL).turn, a.get(name, _STILL).turn)) for name in a | b}

    def refuse_non_finite(self) -> None:
        """Name the element, if any, whose law has no value at a pose that counts."""
        with np.errstate(all="ignore"):
            for name, element in self.design.elements.items():
                load = reduce(add, (part for _, force in self.weights(name) for part in force), 0.0)
                if not isinstance(element, PointElement):
                    load = add(load, self.line(name).tension if isinstance(element, LineElement) else self.moment(name))
                if not np.isfinite(np.sum(load)):
                    gas = element.type in ("gas_spring", "pneumatic")
                    cause = "it is compressed until no gas is left" if gas else "its force is not a finite number"
                    self.numbers.refuse(~np.isfinite(load) & self.counted, self.design.element_path(name), cause)


@once_each
def _mechanism(design: Design) -> Mechanism:
    return prepare(linkage_of(design), len(moving_inputs(design)))


def solve(
    design: Design, candidates: Mapping[str, Array] | None = None, known: Motion | None = None, *, rough: bool = False
) -> Forces:
    """The forces in a design, or in a batch of variants of it.

    `known` is the design's own motion. It is used again when the candidates leave the linkage and the poses alone.
    `rough` lets a search trade certainty about the reach of its candidates for speed.
    """
    numbers = Numbers(design, candidates)
    grid = pose_grid(numbers)
    if not candidates:
        return Forces(numbers, known or move(_mechanism(design), grid))
    linkage = compile_linkage(numbers)
    varied = linkage.candidates or any(np.ndim(values) > len(grid.shape) for values in grid.inputs.values())
    if known is None or varied:
        known = move(prepare(linkage, len(grid.shape)), grid, rough)
    return Forces(numbers, known)

"""What each element does at every pose, and the efforts that follow by virtual work.

With V the potential energy and q an input, its effort is dV/dq: the sum of -F . v over the weights, of T dL/dq over the
two-point elements, and of M d(angle)/dq over the torsion elements. Places, velocities v and forces are in the world.
Arrays broadcast over (candidates, *poses), so one code serves a single design and a whole population.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.cable_path import CablePath, Pose, stops_of
from counterpoise.kinematics.grid import pose_grid
from counterpoise.kinematics.linkage import compile_linkage, linkage_of
from counterpoise.kinematics.motion import Mechanism, Motion, move, prepare
from counterpoise.kinematics.vectors import Twist, add, is_zero, mul
from counterpoise.model.cables import Wrap
from counterpoise.model.design import Design, owner
from counterpoise.model.elements import Element, JointElement, LineElement, PointElement
from counterpoise.model.expressions import Array, Scalar, evaluate_node
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Numbers, Vector, seat_of
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import hand_input
from counterpoise.model.syntax import parse_condition
from counterpoise.statics.reactions import Wrench, joint_reactions

Efforts = dict[str, Scalar]
_STILL = Twist()
_COINCIDENT = 1e-9


class Line(NamedTuple):
    """A two-point element: its ends in the world, its own length, and the tension of one of `count`."""

    start: Vector
    end: Vector
    length: Scalar
    tension: Scalar


class Forces:
    """Everything is worked out when first read, and kept."""

    def __init__(self, numbers: Numbers, motion: Motion) -> None:
        self.design, self.numbers, self.motion = numbers.design, numbers, motion
        # Paths keep this too. It must not refer to the forces, or only the garbage collector could free their arrays.
        self.position: Callable[[str], Vector] = cache(lambda point: motion.place(owner(point), numbers.point(point)))
        self._lines: dict[str, Line] = {}
        self._moments: dict[str, Scalar] = {}
        self._paths: dict[str, CablePath] = {}
        self._stretch_rates: dict[str, Efforts] = {}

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

    def fields(self, name: str) -> Element:
        return self.numbers.fields(name, self.motion.grid.inputs)

    def path(self, name: str) -> CablePath:
        """The runs and wraps of a two-point element. A plain spring is one run."""
        if name not in self._paths:
            motion = self.motion
            pose = Pose(self.position, lambda: motion.frames, lambda: motion.coordinates)
            stops = stops_of(self.numbers, name)
            path = self._paths[name] = CablePath(self.numbers, motion.linkage, stops, pose, len(motion.grid.shape))
            if len(stops) > 2:
                cause = "a pulley turns about z, so it and the stops next to it must stay in one x-y plane"
                self.numbers.refuse(path.out_of_plane() & self.counted, self.design.element_path(name), cause)
        return self._paths[name]

    def line(self, name: str) -> Line:
        """Its own length l = L / falls + offset for the path's length L, and the tension T(l) of one of `count`."""
        if name not in self._lines:
            whole, element = self.path(name).length, self.numbers.fields_as(name, LineElement)
            if not element.over and not np.min(whole) > _COINCIDENT:
                self._refuse_coincident_ends(name, whole, element.tension_at(element.length_offset))
            length = add(mul(whole, 1 / element.falls), element.length_offset)
            start, end = map(self.position, element.between)
            self._lines[name] = Line(start, end, length, element.tension_at(length))
        return self._lines[name]

    def cable_tension(self, name: str) -> Scalar:
        """The tension along the path of one of `count`: the element's own, shared between its falls."""
        return mul(self.line(name).tension, 1 / self.numbers.fields_as(name, LineElement).falls)

    def _refuse_coincident_ends(self, name: str, length: Scalar, tension_there: Scalar) -> None:
        """A spring of zero free length may pass through zero length; any other would pull in no known direction."""
        path, meets = self.design.element_path(name), (length <= _COINCIDENT) & self.counted
        if self.motion.grid.count > 1 and np.any(meets) and np.all(meets | ~self.counted):
            self.numbers.refuse(meets, path, "its two ends are at the same place in every pose; move one of them")
        cause = "its two ends meet within the range, where its force has no direction; move one of them"
        self.numbers.refuse(meets & (tension_there != 0), path, cause)

    def weights(self, name: str) -> Iterator[tuple[str, Vector]]:
        """The forces of an element that are fixed in the world, with the points on which they act."""
        element = self.fields(name)
        if isinstance(element, PointElement):
            x, y, z = element.pull(self.numbers.gravity)
            yield element.at, vectors.scaled((x, y, z), float(element.count))
        elif isinstance(element, LineElement) and not is_zero(mass := element.mass):
            seat = seat_of(self.design, name)
            far = element.over[seat] if element.over else element.between[1]
            for point in (element.between[seat], self.design.pulleys[far.pulley].at if isinstance(far, Wrap) else far):
                yield point, vectors.scaled(self.numbers.gravity, mass * element.count / 2)

    @cached_property
    def shape_weights(self) -> list[tuple[str, Vector, Vector]]:
        """Of each shape that has a mass: its body, its centre of mass in the world, and its weight."""
        found = []
        for name, shape in self.design.shapes.items():
            if shape.has_weight:
                mass, centre = self.numbers.shape_mass(name)
                weight = vectors.scaled(self.numbers.gravity, mass)
                found.append((shape.body, self.motion.place(shape.body, centre), weight))
        return found

    def moment(self, name: str) -> Scalar:
        """The moment that holds one of a joint element's `count`."""
        element = self.numbers.fields_as(name, JointElement)
        if name in self._moments:
            return self._moments[name]
        return element.moment_at(self.motion.coordinates[element.joint])

    def with_errors(self, errors: Mapping[str, Scalar]) -> "Forces":
        """The same poses, with so much added to these elements' tension or moment."""
        other = Forces(self.numbers, self.motion)
        other._paths, other._stretch_rates = self._paths, self._stretch_rates
        for name, error in errors.items():
            if isinstance(self.design.elements[name], LineElement):
                other._lines[name] = self.line(name)._replace(tension=self.line(name).tension + error)
            else:
                other._moments[name] = self.moment(name) + error
        return other

    def stretch_rates(self, name: str) -> Efforts:
        """d(length)/d(input) of a two-point element: its lever arm for each input that moves it.

        Each run adds t . (v2 - v1), with t its direction and v the velocities of the two bodies where it lies.
        """
        if name not in self._stretch_rates:
            element, path, rates = self.numbers.fields_as(name, LineElement), self.path(name), Efforts()
            for run, stops in zip(path.runs, pairwise(path.stops), strict=True):
                first, second = (self.motion.twists[stop.body] for stop in stops)
                for moved in self.motion.linkage.inputs:
                    a, b = first.get(moved, _STILL), second.get(moved, _STILL)
                    if a is not b:
                        relative = Twist(vectors.minus(b.turn, a.turn), vectors.minus(b.shift, a.shift))
                        rate = mul(vectors.dot(run.direction, relative.velocity(run.start)), 1 / element.falls)
                        rates[moved] = add(rates.get(moved, 0.0), rate)
            self._stretch_rates[name] = rates
        return self._stretch_rates[name]

    def levers(self, name: str) -> Efforts:
        """How fast an element's length or angle changes with each input that moves it."""
        element = self.design.elements[name]
        if isinstance(element, JointElement):
            return self.motion.rates[element.joint]
        return self.stretch_rates(name) if isinstance(element, LineElement) else {}

    def _against(self, total: Efforts, body: str, position: Vector, force: Vector) -> None:
        against = vectors.scaled(force, -1.0)
        moment = vectors.cross(position, against)
        for moved, twist in self.motion.twists[body].items():
            total[moved] = add(total[moved], twist.work(against, moment))

    def efforts(self, names: Iterable[str]) -> Efforts:
        """The effort of every input against the named elements: minus the work that they do per unit of its motion."""
        total: Efforts = dict.fromkeys(self.motion.linkage.inputs, 0.0)
        for name in names:
            element = self.design.elements[name]
            for point, force in self.weights(name):
                self._against(total, owner(point), self.position(point), force)
            if not isinstance(element, PointElement):
                load = self.line(name).tension if isinstance(element, LineElement) else self.moment(name)
                for moved, lever in self.levers(name).items():
                    total[moved] = add(total[moved], mul(load, mul(lever, float(element.count))))
        return total

    @cached_property
    def unbalanced(self) -> Efforts:
        """Against the loads and the weights of the shapes."""
        total = self.efforts(self.design.loads)
        for weight in self.shape_weights:
            self._against(total, *weight)
        return total

    @cached_property
    def effort(self) -> Efforts:
        balancing = self.efforts(self.design.balancers)
        return {name: add(value, balancing[name]) for name, value in self.unbalanced.items()}

    def energy(self, names: Iterable[str]) -> Scalar:
        """The potential energy of the named elements. Weights count from the world's origin."""
        return reduce(add, (part for name in names for part in self._energies(name)), 0.0)

    def load_energy(self) -> Scalar:
        """That of the loads and of the shapes' weights."""
        raised = (-vectors.dot(weight, centre) for _, centre, weight in self.shape_weights)
        return reduce(add, raised, self.energy(self.design.loads))

    def _energies(self, name: str) -> Iterator[Scalar]:
        element = self.fields(name)
        for point, force in self.weights(name):
            yield -vectors.dot(force, self.position(point))
        if isinstance(element, LineElement):
            yield mul(element.energy_at(self.line(name).length), float(element.count))
        elif isinstance(element, JointElement):
            angle = self.motion.coordinates[element.joint]
            yield mul(element.energy_at(angle), float(element.count))

    @cached_property
    def hand_pull(self) -> tuple[str, Vector] | None:
        """The handle, and the force along its path with which a hand holds the mechanism there."""
        hand, name = self.design.hand, hand_input(self.design)
        if hand is None or (twist := self.motion.twists[owner(hand.at)].get(name)) is None:
            return None
        velocity = twist.velocity(self.position(hand.at))
        return hand.at, vectors.scaled(velocity, self.effort[name] / np.maximum(vectors.dot(velocity, velocity), 1e-18))

    @cached_property
    def reactions(self) -> dict[str, Wrench]:
        return joint_reactions(self)

    def _load_friction(self, name: str) -> Scalar:
        """Coulomb friction from a joint's load R: mu R d / 2 on a pin or a ball, and mu R on a slide."""
        coefficient, joint = self.numbers.friction(name, "friction_coefficient"), self.motion.linkage.joints[name]
        if is_zero(coefficient):
            return 0.0
        load, slides = self.reactions[name].force, joint.type in ("prismatic", "slot")
        if joint.type != "spherical":
            screw = self.motion.screws[joint.coordinates[0]]
            axis = screw.shift if slides else screw.turn
            load = vectors.minus(load, vectors.scaled(axis, vectors.dot(load, axis)))
        arm = 1.0 if slides else self.numbers.friction(name, "pin_diameter") / 2
        # At a singular pose the load has no finite value; none is the safe guess for what friction holds.
        return coefficient * arm * np.nan_to_num(vectors.norm(load))

    def holding_friction(self) -> Efforts:
        """For each input, the effort that friction in the joints and seals can hold in either direction.

        The sum of f |dx/d(input)| over each joint or element that rubs with the force or moment f along x.
        """
        total: Efforts = dict.fromkeys(self.motion.linkage.inputs, 0.0)
        rubbing = []
        for name, joint in self.motion.linkage.joints.items():
            if not is_zero(friction := add(self.numbers.friction(name), self._load_friction(name))):
                # A ball joint rubs with its whole angular rate; any other along its first coordinate.
                if joint.type == "spherical":
                    rubbing.append((friction, self._angular_rates(joint.parent, joint.child)))
                else:
                    rubbing.append((friction, self.motion.rates[joint.coordinates[0]]))
        for name, element in self.design.elements.items():
            if not is_zero(friction := getattr(self.fields(name), "friction", 0.0)):
                rubbing.append((friction * element.count, self.levers(name)))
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
                    cause = (element if isinstance(element, LineElement) else LineElement).when_undefined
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

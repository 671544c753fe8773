"""A design's joints as numbers, sorted into a tree and the joints that close loops."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from counterpoise.kinematics import vectors
from counterpoise.kinematics.vectors import IDENTITY, X_AXIS, Z_AXIS, Matrix, is_zero
from counterpoise.model.design import GROUND, JOINT_COORDINATES, Design, JointType, owner
from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Numbers, Vector
from counterpoise.model.syntax import Value, names_in
from counterpoise.model.units import ANGLE

Indices = NDArray[np.intp]


class JointGeometry(NamedTuple):
    name: str
    type: JointType
    parent: str
    child: str
    coordinates: tuple[str, ...]
    parent_point: Vector
    child_point: Vector
    tilt: Matrix
    axis: Vector


class Branch(NamedTuple):
    """A joint of the tree. `forward` is false where the tree reaches the joint's parent through its child."""

    joint: str
    inner: str
    outer: str
    forward: bool


@dataclass(frozen=True)
class Linkage:
    """`roots` are the ground and one body of each group that no joint connects to it."""

    joints: Mapping[str, JointGeometry]
    roots: tuple[str, ...]
    tree: tuple[Branch, ...]
    loops: tuple[str, ...]
    couplings: Mapping[str, Value]
    constants: Mapping[str, Scalar]
    drawn: Mapping[str, Scalar]
    inputs: tuple[str, ...]
    angles: frozenset[str]

    @cached_property
    def coordinates(self) -> tuple[str, ...]:
        """The inputs first, then the coordinates that follow from them."""
        return (*self.inputs, *(name for name in self.drawn if name not in self.inputs))

    @cached_property
    def candidates(self) -> int:
        """How many different linkages this stands for; 0 if it is one for the whole batch."""
        arrays = _arrays([*self.joints.values(), *self.constants.values(), *self.drawn.values()])
        return max(map(len, arrays), default=0)

    @cached_property
    def size(self) -> float:
        """A typical length, by which slides are made comparable with angles."""
        points: dict[str, list[Vector]] = {}
        for joint in self.joints.values():
            points.setdefault(joint.parent, []).append(joint.parent_point)
            points.setdefault(joint.child, []).append(joint.child_point)
        spans = [vectors.norm(vectors.minus(a, b)) for each in points.values() for a, b in combinations(each[:8], 2)]
        spans += [abs(value) for name, value in self.drawn.items() if name not in self.angles]
        typical = (span if isinstance(span, float) else float(np.median(np.nan_to_num(span))) for span in spans)
        return max(typical, default=0.0) or 1.0

    @cached_property
    def scales(self) -> Array:
        """What each of `coordinates` is divided by in the solver."""
        return np.array([1.0 if name in self.angles else self.size for name in self.coordinates])

    @cached_property
    def planar(self) -> bool:
        """Whether every joint keeps its bodies in the plane z = 0."""
        return all(map(_is_planar, self.joints.values()))

    @cached_property
    def paths(self) -> dict[str, tuple[Branch, ...]]:
        """For each body, the branches from its root out to it."""
        paths: dict[str, tuple[Branch, ...]] = dict.fromkeys(self.roots, ())
        for branch in self.tree:
            paths[branch.outer] = (*paths[branch.inner], branch)
        return paths

    def loop_members(self, closing: str) -> tuple[list[Branch], list[Branch]]:
        """The branches of one loop: those that lead to the closing joint's parent, and those that lead to its child."""
        to_parent, to_child = self.paths[self.joints[closing].parent], self.paths[self.joints[closing].child]
        shared = set(to_parent) & set(to_child)
        return [each for each in to_parent if each not in shared], [each for each in to_child if each not in shared]

    def take(self, candidates: Indices) -> "Linkage":
        """The linkage with one entry in each array for each of the given candidates."""
        if not self.candidates:
            return self
        joints = {
            name: JointGeometry(*joint[:5], *_taken(joint[5:], candidates)) for name, joint in self.joints.items()
        }
        constants = {name: _taken(value, candidates) for name, value in self.constants.items()}
        return replace(self, joints=joints, constants=constants)


def _is_planar(joint: JointGeometry) -> bool:
    out_of_plane = [joint.parent_point[2], joint.child_point[2], *joint.tilt[2][:2]]
    out_of_plane += joint.axis[:2] if joint.type == "revolute" else joint.axis[2:]
    return joint.type != "spherical" and all(map(is_zero, out_of_plane)) and is_zero(joint.tilt[2][2] - 1.0)


def _arrays(items: Any) -> list[Array]:
    found, pending = [], [items]
    while pending:
        if isinstance(item := pending.pop(), np.ndarray):
            found.append(item)
        elif type(item) not in (float, str) and item is not IDENTITY and isinstance(item, tuple | list):
            pending += item
    return found


def _taken(item: Any, candidates: Indices) -> Any:
    if isinstance(item, tuple) and item is not IDENTITY and item is not Z_AXIS:
        return tuple(_taken(part, candidates) for part in item)
    return item.reshape(-1)[candidates] if isinstance(item, np.ndarray) else item


def _geometry(numbers: Numbers, name: str) -> JointGeometry:
    joint = numbers.design.joints[name]
    axis = Z_AXIS if joint.type in ("revolute", "spherical") else X_AXIS
    if joint.axis is not None:
        axis = numbers.vector(joint.axis)
        axis = vectors.scaled(axis, 1 / vectors.norm(axis))
    parent, child = joint.between
    return JointGeometry(
        name,
        joint.type,
        owner(parent),
        owner(child),
        tuple(name + suffix for suffix in JOINT_COORDINATES[joint.type]),
        numbers.point(parent),
        numbers.point(child),
        IDENTITY if joint.rpy is None else vectors.from_rpy(*numbers.vector(joint.rpy)),
        axis,
    )


def _spanning_tree(bodies: list[str], joints: Mapping[str, JointGeometry]) -> tuple[list[str], list[Branch]]:
    """Breadth first, so that loops are short."""
    leaving: dict[str, list[Branch]] = {body: [] for body in bodies}
    for joint in joints.values():
        leaving[joint.parent].append(Branch(joint.name, joint.parent, joint.child, True))
        leaving[joint.child].append(Branch(joint.name, joint.child, joint.parent, False))
    roots, tree, seen = [], [], set()
    for root in (GROUND, *bodies):
        if root in seen:
            continue
        roots.append(root)
        seen.add(root)
        pending = deque(leaving[root])
        while pending:
            branch = pending.popleft()
            if branch.outer not in seen:
                seen.add(branch.outer)
                tree.append(branch)
                pending += leaving[branch.outer]
    return roots, tree


def compile_linkage(numbers: Numbers) -> Linkage:
    """The joints in SI, in their bodies' frames, as a spanning tree and the loops that the other joints close."""
    design = numbers.design
    joints = {name: _geometry(numbers, name) for name in design.joints}
    roots, tree = _spanning_tree(list(design.bodies), joints)
    in_tree = {branch.joint for branch in tree}
    drawn: dict[str, Scalar] = {}
    for name, joint in design.joints.items():
        coordinates = joints[name].coordinates
        values = joint.value if isinstance(joint.value, tuple) else (joint.value,) * len(coordinates)
        drawn |= zip(coordinates, map(numbers.of, values), strict=True)
    used = {name for value in design.couplings.values() for name in names_in(value)}
    return Linkage(
        joints=joints,
        roots=tuple(roots),
        tree=tuple(tree),
        loops=tuple(name for name in joints if name not in in_tree),
        couplings=design.couplings,
        constants={name: numbers.scope[name] for name in used if name in numbers.scope},
        drawn=drawn,
        inputs=tuple(design.inputs),
        angles=frozenset(name for name, dimension in design.coordinates.items() if dimension == ANGLE),
    )


@once_each
def linkage_of(design: Design) -> Linkage:
    return compile_linkage(Numbers(design))

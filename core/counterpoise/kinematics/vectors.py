"""Vectors and rotations as tuples of components, each a float or an array.

Arithmetic skips components that are the float 0 or 1. A planar design therefore costs only planar work in the spatial
code, and a body that one input moves keeps arrays of that input's length alone.
"""

import math
from typing import NamedTuple

import numpy as np

from counterpoise.model.expressions import Scalar
from counterpoise.model.numbers import Vector

Matrix = tuple[Vector, Vector, Vector]

ZERO: Vector = (0.0, 0.0, 0.0)
X_AXIS: Vector = (1.0, 0.0, 0.0)
Y_AXIS: Vector = (0.0, 1.0, 0.0)
Z_AXIS: Vector = (0.0, 0.0, 1.0)
IDENTITY: Matrix = (X_AXIS, Y_AXIS, Z_AXIS)


def is_zero(a: Scalar) -> bool:
    return type(a) is float and a == 0


def mul(a: Scalar, b: Scalar) -> Scalar:
    if type(a) is float and (a == 0 or a == 1):
        return b if a else 0.0
    if type(b) is float and (b == 0 or b == 1):
        return a if b else 0.0
    return a * b


def add(a: Scalar, b: Scalar) -> Scalar:
    if type(a) is float and a == 0:
        return b
    return a if type(b) is float and b == 0 else a + b


def sub(a: Scalar, b: Scalar) -> Scalar:
    return a if type(b) is float and b == 0 else a - b


def plus(a: Vector, b: Vector) -> Vector:
    return add(a[0], b[0]), add(a[1], b[1]), add(a[2], b[2])


def minus(a: Vector, b: Vector) -> Vector:
    return sub(a[0], b[0]), sub(a[1], b[1]), sub(a[2], b[2])


def scaled(a: Vector, factor: Scalar) -> Vector:
    return mul(a[0], factor), mul(a[1], factor), mul(a[2], factor)


def dot(a: Vector, b: Vector) -> Scalar:
    return add(add(mul(a[0], b[0]), mul(a[1], b[1])), mul(a[2], b[2]))


def cross(a: Vector, b: Vector) -> Vector:
    if b is Z_AXIS:
        return a[1], mul(a[0], -1.0), 0.0
    if a is Z_AXIS:
        return mul(b[1], -1.0), b[0], 0.0
    return (
        sub(mul(a[1], b[2]), mul(a[2], b[1])),
        sub(mul(a[2], b[0]), mul(a[0], b[2])),
        sub(mul(a[0], b[1]), mul(a[1], b[0])),
    )


def norm(a: Vector) -> Scalar:
    return dot(a, a) ** 0.5


def apply(m: Matrix, a: Vector) -> Vector:
    if m is IDENTITY:
        return a
    if not _is_about_z(m):
        return dot(m[0], a), dot(m[1], a), dot(m[2], a)
    if a is Z_AXIS:
        return a
    (cos, minus_sin, _), (sin, _, _), (x, y, z) = m[0], m[1], a
    if type(cos) is float is type(x) is type(y):
        return cos * x + minus_sin * y, sin * x + cos * y, z
    return add(mul(cos, x), mul(minus_sin, y)), add(mul(sin, x), mul(cos, y)), z


def transposed(m: Matrix) -> Matrix:
    if m is IDENTITY:
        return m
    last = Z_AXIS if _is_about_z(m) else (m[0][2], m[1][2], m[2][2])
    return (m[0][0], m[1][0], m[2][0]), (m[0][1], m[1][1], m[2][1]), last


def product(a: Matrix, b: Matrix) -> Matrix:
    if a is IDENTITY or b is IDENTITY:
        return b if a is IDENTITY else a
    if _is_about_z(a) and _is_about_z(b):
        (cos_a, sin_a), (cos_b, sin_b) = (a[0][0], a[1][0]), (b[0][0], b[1][0])
        return about_z(cos_a * cos_b - sin_a * sin_b, sin_a * cos_b + cos_a * sin_b)
    columns = transposed(b)
    return apply(columns, a[0]), apply(columns, a[1]), apply(columns, a[2])


def _is_about_z(m: Matrix) -> bool:
    return m[2] is Z_AXIS


def about_z(cos: Scalar, sin: Scalar) -> Matrix:
    return (cos, -sin, 0.0), (sin, cos, 0.0), Z_AXIS


def _cos_sin(angle: Scalar) -> tuple[Scalar, Scalar]:
    if not isinstance(angle, float) or not math.isfinite(angle):
        return np.cos(angle), np.sin(angle)
    # Exact zeros at right angles let later arithmetic skip them.
    cos, sin = math.cos(angle), math.sin(angle)
    return (0.0 if abs(cos) < 1e-15 else cos), (0.0 if abs(sin) < 1e-15 else sin)


def rodrigues(k: Vector, first: Scalar, second: Scalar) -> Matrix:
    """I + first [k] + second [k]^2, where [k] is the matrix of the cross product with k."""
    x, y, z = (plus(e, plus(scaled(cross(k, e), first), scaled(cross(k, cross(k, e)), second))) for e in IDENTITY)
    return transposed((x, y, z))


def turned(axis: Vector, angle: Scalar) -> Matrix:
    """The rotation by `angle` about a unit axis."""
    if is_zero(angle):
        return IDENTITY
    cos, sin = _cos_sin(angle)
    if is_zero(axis[0]) and is_zero(axis[1]):
        return about_z(cos, mul(sin, axis[2]))
    return rodrigues(axis, sin, 1 - cos)


def from_rpy(roll: Scalar, pitch: Scalar, yaw: Scalar) -> Matrix:
    return product(turned(Z_AXIS, yaw), product(turned(Y_AXIS, pitch), turned(X_AXIS, roll)))


class Frame(NamedTuple):
    """A body's place in the world."""

    rotation: Matrix = IDENTITY
    origin: Vector = ZERO

    def place(self, point: Vector) -> Vector:
        return plus(apply(self.rotation, point), self.origin)

    def local(self, world: Vector) -> Vector:
        return apply(transposed(self.rotation), minus(world, self.origin))


def frame_through(rotation: Matrix, point: Vector, world: Vector) -> Frame:
    """The frame that has this rotation and puts its own `point` at `world`."""
    return Frame(rotation, minus(world, apply(rotation, point)))


class Twist(NamedTuple):
    """A body's rate of motion: its angular rate, and the velocity of its point that lies at the world's origin."""

    turn: Vector = ZERO
    shift: Vector = ZERO

    def velocity(self, world: Vector) -> Vector:
        return plus(cross(self.turn, world), self.shift)

    def work(self, force: Vector, moment: Vector) -> Scalar:
        """The rate of work of a force and its moment about the world's origin."""
        return add(dot(force, self.shift), dot(moment, self.turn))

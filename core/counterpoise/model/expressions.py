"""The numbers that expressions stand for, and their slopes. Any name may hold an array."""

from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from counterpoise.model.syntax import Constant, Name, Node, Value, parse

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Scalar = Any
"""A float, or an array of them over candidates and poses; the two broadcast alike."""

Scope = Mapping[str, Scalar]


def _interpolate(x: Scalar, *table: Scalar) -> Scalar:
    """Straight lines through the pairs, level beyond both ends. The x values must rise."""
    result = table[1]
    for (x0, y0), (x1, y1) in pairwise(zip(table[::2], table[1::2], strict=True)):
        result = result + (y1 - y0) * np.clip((x - x0) / np.where(x1 > x0, x1 - x0, np.nan), 0.0, 1.0)
    return result


_OPERATIONS: dict[str, Callable[..., Scalar]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "interp": _interpolate,
}


def _value(node: Node, scope: Scope) -> Scalar:
    if isinstance(node, Constant):
        return node.value
    if isinstance(node, Name):
        return scope[node.name]
    return _OPERATIONS[node.function](*(_value(argument, scope) for argument in node.arguments))


def evaluate_node(node: Node, scope: Scope) -> Scalar:
    """The value in SI. What has no answer, such as the root of a negative number, is NaN or infinite."""
    if isinstance(node, Constant):
        return node.value
    with np.errstate(all="ignore"):
        result = _value(node, scope)
    return result if np.ndim(result) else float(result)


def evaluate(value: Value, scope: Scope) -> Scalar:
    return evaluate_node(parse(value), scope)


def _chosen(result: Scalar, values: list[Scalar], slopes: list[Scalar]) -> Scalar:
    return np.select([value == result for value in values], slopes)


def _table_slope(_result: Scalar, values: list[Scalar], slopes: list[Scalar]) -> Scalar:
    x, total = values[0], 0.0
    points = list(zip(values[1::2], values[2::2], slopes[1::2], slopes[2::2], strict=True))
    for (x0, y0, dx0, dy0), (x1, y1, dx1, dy1) in pairwise(points):
        share = (x - x0) / (x1 - x0)
        inside = (x >= x0) & ((x <= x1) if x1 is points[-1][0] else (x < x1))
        along = (y1 - y0) * (slopes[0] - dx0 - share * (dx1 - dx0)) / (x1 - x0)
        total = total + np.where(inside, along, 0.0) + (dy1 - dy0) * np.clip(share, 0.0, 1.0)
    return total + slopes[2]


def _power_slope(result: Scalar, v: list[Scalar], d: list[Scalar]) -> Scalar:
    return v[1] * np.power(v[0], v[1] - 1) * d[0] + (result * np.log(v[0]) * d[1] if np.any(d[1]) else 0.0)


# The chain rule for each operation, from its result r, its arguments v and their slopes d.
_SLOPES: dict[str, Callable[[Scalar, list[Scalar], list[Scalar]], Scalar]] = {
    "+": lambda r, v, d: d[0] + d[1],
    "-": lambda r, v, d: d[0] - d[1],
    "*": lambda r, v, d: d[0] * v[1] + v[0] * d[1],
    "/": lambda r, v, d: np.divide(d[0] - r * d[1], v[1]),
    "^": _power_slope,
    "neg": lambda r, v, d: -d[0],
    "sin": lambda r, v, d: np.cos(v[0]) * d[0],
    "cos": lambda r, v, d: -np.sin(v[0]) * d[0],
    "tan": lambda r, v, d: (1 + r * r) * d[0],
    "asin": lambda r, v, d: d[0] / np.cos(r),
    "acos": lambda r, v, d: -d[0] / np.sin(r),
    "atan": lambda r, v, d: d[0] * np.cos(r) ** 2,
    "atan2": lambda r, v, d: (v[1] * d[0] - v[0] * d[1]) / np.hypot(*v) ** 2,
    "sqrt": lambda r, v, d: d[0] / (2 * r),
    "abs": lambda r, v, d: np.sign(v[0]) * d[0],
    "min": _chosen,
    "max": _chosen,
    "interp": _table_slope,
}


def _dual(node: Node, scope: Scope, by: str) -> tuple[Scalar, Scalar]:
    if isinstance(node, Constant):
        return node.value, 0.0
    if isinstance(node, Name):
        return scope[node.name], float(node.name == by)
    values, slopes = map(list, zip(*(_dual(argument, scope, by) for argument in node.arguments), strict=True))
    result = _OPERATIONS[node.function](*values)
    if all(type(slope) is float and slope == 0 for slope in slopes):
        return result, 0.0
    return result, _SLOPES[node.function](result, values, slopes)


def slope(value: Value, scope: Scope, by: str) -> Scalar:
    """The exact partial derivative of an expression by one name."""
    with np.errstate(all="ignore"):
        result = _dual(parse(value), scope, by)[1]
    return result if np.ndim(result) else float(result)

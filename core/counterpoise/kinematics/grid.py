"""The poses of a design: every combination of its ranged inputs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from counterpoise.model.expressions import Scalar, evaluate
from counterpoise.model.numbers import Numbers
from counterpoise.model.validate import pose_count


@dataclass(frozen=True)
class Grid:
    """Each input's values broadcast to `shape`, behind an axis of candidates where they differ between them.

    `shape` lists the moving inputs backwards. The first input, which is nearest the ground in a chain, then varies
    fastest in memory, and numpy broadcasts over long rows instead of short ones. That order stays in the engine:
    `per_pose` and `rows` are the ways out, and both give the written order.
    """

    inputs: Mapping[str, Scalar]
    moving: tuple[str, ...]
    shape: tuple[int, ...]

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def per_pose(self, values: Scalar) -> NDArray[Any]:
        """One design's values as a new array over the poses, the last input varying fastest."""
        poses = np.empty(self.shape[::-1], np.result_type(values))
        poses.T[...] = values
        return poses.reshape(-1)

    def rows(self, values: Scalar, candidates: int) -> NDArray[Any]:
        """A batch's values as (candidates, poses), with the poses in the order of `per_pose`."""
        full = np.broadcast_to(values, (candidates, *self.shape))
        return full.transpose(0, *range(len(self.shape), 0, -1)).reshape(candidates, -1)

    def reduce(self, operation: np.ufunc, values: Scalar) -> NDArray[Any]:
        """The least, greatest or sum over the poses, of shape (candidates or 1,). Quicker than by way of `rows`."""
        count = len(np.asarray(values)) if np.ndim(values) > len(self.shape) else 1
        return np.asarray(operation.reduce(np.broadcast_to(values, (count, *self.shape)).reshape(count, -1), axis=1))


def pose_grid(numbers: Numbers) -> Grid:
    """Each moving input gets an axis of its own, so that together they broadcast to the grid's shape."""
    inputs = numbers.design.inputs
    moving = tuple(name for name, each in inputs.items() if pose_count(each) > 1)
    values: dict[str, Scalar] = {}
    for name, each in inputs.items():
        if each.hold is not None:
            values[name] = numbers.of(each.hold)
        elif each.range is not None:
            values[name] = first = numbers.of(each.range[0])
            if name in moving:
                shares = np.arange(pose_count(each)).reshape((-1,) + (1,) * moving.index(name)) / (pose_count(each) - 1)
                values[name] = first * (1 - shares) + numbers.of(each.range[1]) * shares
    for name, each in inputs.items():
        if name not in values and each.follows is not None:
            values[name] = evaluate(each.follows, {**values, **numbers.scope})
    shape = tuple(pose_count(inputs[name]) for name in reversed(moving))
    return Grid({name: values[name] for name in inputs}, moving, shape)

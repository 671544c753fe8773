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
    fastest in memory, and numpy broadcasts over long rows instead of short ones. `flat` restores the written order.
    """

    inputs: Mapping[str, Scalar]
    moving: tuple[str, ...]
    shape: tuple[int, ...]

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def flat(self, values: Scalar) -> NDArray[Any]:
        """One design's values as a new array over the poses, the last input varying fastest."""
        poses = np.empty(self.shape[::-1], np.result_type(values))
        poses.T[...] = values
        return poses.reshape(-1)

    def rows(self, values: Scalar, candidates: int) -> NDArray[Any]:
        """A batch's values as (candidates, poses), for sums and extremes: the poses stay in memory order."""
        return np.broadcast_to(values, (candidates, *self.shape)).reshape(candidates, -1)


def pose_grid(numbers: Numbers) -> Grid:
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

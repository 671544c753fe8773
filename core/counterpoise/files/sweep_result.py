"""The results of a sweep, as a project holds them."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from counterpoise.model.design import Design
from counterpoise.model.expressions import Array
from counterpoise.model.settings import setting_dimension
from counterpoise.model.units import Dimension, effort_dimension

PENDING, DONE = 0, 1
FIRST_REASONS = ("not computed yet", "")


class SweepArrays(NamedTuple):
    """In SI. All but `axes` have one dimension for each axis, and hold NaN where there is no value.

    `status` is an index into `reasons` for each point: `PENDING`, `DONE`, or above those a failure.
    """

    axes: Mapping[str, Array]
    metrics: Mapping[str, Array]
    parameters: Mapping[str, Array]
    status: NDArray[np.uint16]
    reasons: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class SweepResult:
    """The sweep `name` of `design`. A stored one reads its arrays when they are first asked for.

    `key` tells this very result from any other, so that it can be found again in the `places` where it was saved.
    """

    name: str
    design: Design
    finished: int
    key: str
    places: list[Path]
    read: Callable[[], SweepArrays]

    @classmethod
    def of(cls, name: str, design: Design, arrays: SweepArrays) -> "SweepResult":
        return cls(name, design, int(np.count_nonzero(arrays.status)), os.urandom(16).hex(), [], lambda: arrays)

    @cached_property
    def arrays(self) -> SweepArrays:
        return self.read()

    @property
    def axes(self) -> Mapping[str, Array]:
        return self.arrays.axes

    @property
    def metrics(self) -> Mapping[str, Array]:
        """`INPUT.peak`, `INPUT.rms` and `INPUT.mean` of the absolute effort."""
        return self.arrays.metrics

    @property
    def parameters(self) -> Mapping[str, Array]:
        """What the optimisation chose at each point; empty for a plain sweep."""
        return self.arrays.parameters

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(steps for _, _, steps in self.design.sweeps[self.name].vary.values())

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def complete(self) -> bool:
        return self.finished == self.size

    @property
    def failures(self) -> dict[str, int]:
        """How many points failed for each reason."""
        counts = np.bincount(self.arrays.status.ravel())
        return {self.arrays.reasons[code]: int(count) for code, count in enumerate(counts) if code > DONE and count}

    def reason_at(self, index: tuple[int, ...]) -> str:
        """Why a point has no sound answer; empty if it has one."""
        return self.arrays.reasons[int(self.arrays.status[index])]

    def least(self, metric: str) -> tuple[int, ...] | None:
        """The point at which a metric is least, among those without a fault."""
        sound = self.arrays.status == DONE
        best = np.where(sound, self.metrics[metric], np.inf).argmin()
        return tuple(map(int, np.unravel_index(best, self.shape))) if sound.any() else None

    def settings_at(self, index: tuple[int, ...]) -> dict[str, float]:
        """The values that make the design of one point."""
        chosen = {name: float(values[index]) for name, values in self.parameters.items()}
        swept = {name: float(values[at]) for (name, values), at in zip(self.axes.items(), index, strict=True)}
        return {name: value for name, value in chosen.items() if math.isfinite(value)} | swept

    def setting_dimension(self, setting: str) -> Dimension:
        return setting_dimension(self.design, setting)

    def metric_dimension(self, metric: str) -> Dimension:
        return effort_dimension(self.design.coordinates[metric.rpartition(".")[0]])

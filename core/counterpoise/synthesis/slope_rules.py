"""Which polylines torsion bars can make, given that no bar has a negative rate."""

from typing import Literal, NamedTuple

import numpy as np

from counterpoise.model.expressions import Array

Arrangement = Literal["parallel", "series"]
NARROWEST = 1e-3
"""The least share of the range that one piece may take."""


class SlopeRule(NamedTuple):
    """In series, every slope is at least `least`.

    In parallel, each drop in slope is a bar that leaves its stop and was twisted until then. What remains of the first
    slope after all drops belongs to the bar that always acts, and must be at least `least`.
    """

    arrangement: Arrangement
    least: float

    def softest(self, slopes: Array) -> float:
        if self.arrangement == "series":
            return float(slopes.min())
        return float(slopes[0] - np.maximum(slopes[:-1] - slopes[1:], 0.0).sum())

    def allows(self, slopes: Array) -> bool:
        return self.softest(slopes) >= self.least

    def binds(self, slopes: Array) -> bool:
        return self.softest(slopes) < self.least + 1e-6

    def shapes(self, knots: Array) -> tuple[Array, Array]:
        """The allowed values at the knots are `base + shapes @ weights`, with no weight but the first negative."""
        beyond = knots[:, None] - knots
        if self.arrangement == "series":
            columns = [np.clip(beyond[:, :-1], 0.0, np.diff(knots))]
        else:
            columns = [np.maximum(beyond[:, :-1], 0.0), np.minimum(beyond[:, 1:-1], 0.0)]
        return self.least * knots, np.column_stack([np.ones_like(knots), *columns])

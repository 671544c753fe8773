"""Measuring builds: what effort each leaves, and whether it passes.

A lid with goals passes if it meets them, at both temperatures and in every load case. Anything else passes if friction
holds it at every pose.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import error_at
from counterpoise.model.expressions import Array, Mask
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import with_values
from counterpoise.statics.analysis import analyze, forces_of
from counterpoise.statics.forces import Forces, solve
from counterpoise.statics.goals import hand_goals, stroke_goals
from counterpoise.statics.hand import push_at_handle
from counterpoise.statics.measures import Measures
from counterpoise.studies.tolerance.builds import Builds

Errors = Mapping[str, Array]
"""For each setting, by how much each build is off."""

_ELEMENTS_AT_ONCE = 100_000
_ROUNDING = 1e-9
_FRICTION_IN_HAND = 0.02
_GOAL_IN_HAND = 1e-3
_TYPICAL_STROKE = 0.1
"""A goal's shortfall is a share of the hand force, or for a length a share of this many metres."""


class Batch(NamedTuple):
    """One row for each build.

    `effort` and `friction` are (builds, inputs, poses), as shares of each input's unbalanced peak; 0 where nothing
    counts. `shortfalls` has a column for each of a lid's goals, positive where it is missed.
    """

    effort: Array
    friction: Array
    sound: Mask
    shortfalls: Array
    hand_force: Array

    @property
    def goals_met(self) -> Mask:
        return np.asarray(self.sound[:, None] & (self.shortfalls <= _ROUNDING))

    @property
    def holds(self) -> Mask:
        if self.shortfalls.size:
            return np.asarray(self.goals_met.all(axis=1))
        return np.asarray(self.sound & (np.abs(self.effort) <= self.friction + _ROUNDING).all(axis=(1, 2)))

    @property
    def excesses(self) -> Array:
        """Smooth terms, (builds, terms), that are all 0 or less for a build that passes with a little in hand."""
        if self.shortfalls.size:
            return self.shortfalls + _GOAL_IN_HAND
        band = (1 - _FRICTION_IN_HAND) * self.friction
        return np.concatenate([self.effort - band, -self.effort - band], axis=1).reshape(len(band), -1)


class Bench:
    """`goals` names the columns of a batch's shortfalls."""

    def __init__(self, design: Design) -> None:
        self.analysis, self.inputs = analyze(design), moving_inputs(design)
        if not self.inputs or not self.analysis.reachable.any():
            raise error_at(("inputs",), "no input goes through a range that can be reached")
        peaks = [max(each.unbalanced_peak, each.peak) for each in map(self.analysis.summary.__getitem__, self.inputs)]
        self.scales = np.maximum(peaks, 1e-6 * max(peaks) or 1.0)[:, None]
        self.at_once = max(1, _ELEMENTS_AT_ONCE // len(self.analysis.reachable))
        base = forces_of(self.analysis)
        self._cases = [(base, Builds(design))]
        self.goals: list[str] = []
        if design.hand is not None:
            cases = (with_values(design, values) for values in design.cases.values())
            self._cases += [(solve(case), Builds(case)) for case in cases]
            measures, push = Measures(base), push_at_handle(base, scatter=False)
            self._hand_scale = max(float(measures.most(push.worst)[0]), 1e-6)
            if asked := [goal.text for goal in hand_goals(measures, push)]:
                self.goals = [*asked, *(goal.text for goal in stroke_goals(measures))]

    def measure(self, errors: Errors) -> Batch:
        parts = [self._measure(chunk) for chunk in self.chunks(errors)]
        return parts[0] if len(parts) == 1 else Batch(*map(np.concatenate, zip(*parts, strict=True)))

    def _measure(self, errors: Errors) -> Batch:
        count = len(next(iter(errors.values())))
        sound = np.ones(count, bool)
        shortfalls = np.full((count, len(self.goals)), -np.inf)
        hand_force = np.zeros(count)
        with np.errstate(all="ignore"):
            cases = [solve(base.design, builds.candidates(errors), base.motion) for base, builds in self._cases]
            for forces, (base, _) in zip(cases, self._cases, strict=True):
                measures = Measures(forces)
                if forces.design.hand is not None:
                    worst, missed = self._at_handle(measures)
                    hand_force, shortfalls = np.maximum(hand_force, worst), np.maximum(shortfalls, missed)
                lost = forces.motion.grid.reduce(np.logical_or, base.counted & ~forces.motion.reachable)
                sound &= ~(measures.failed() | lost)
            effort, friction = self._efforts(cases[0], sound)
        return Batch(effort, friction, sound, np.where(sound[:, None], shortfalls, 1.0), np.where(sound, hand_force, 0))

    def _at_handle(self, measures: Measures) -> tuple[Array, Array]:
        """The worst hand force, and the goals' shortfalls."""
        push, shortfalls = push_at_handle(measures.forces, scatter=False), np.empty((measures.count, len(self.goals)))
        scaled = [(goal, self._hand_scale) for goal in hand_goals(measures, push)]
        scaled += [(goal, _TYPICAL_STROKE) for goal in stroke_goals(measures)]
        for column, (goal, scale) in zip(shortfalls.T, scaled, strict=False):
            column[...] = (goal.lesser - goal.greater) / scale
        return measures.most(push.worst), shortfalls

    def _efforts(self, forces: Forces, sound: Mask) -> tuple[Array, Array]:
        both = np.empty((2, len(sound), len(self.inputs), len(self.analysis.reachable)))
        for rows, each in zip(both, (forces.effort, forces.holding_friction()), strict=True):
            for index, name in enumerate(self.inputs):
                rows[:, index] = forces.motion.grid.rows(each[name] / self.scales[index, 0], len(sound))
        both[:, ~sound] = both[..., ~self.analysis.reachable] = 0.0
        return both[0], both[1]

    def chunks(self, errors: Errors) -> Iterator[dict[str, Array]]:
        for at in range(0, len(next(iter(errors.values()))), self.at_once):
            yield {name: values[at : at + self.at_once] for name, values in errors.items()}

    def peaks(self, worst: Array) -> dict[str, float]:
        return dict(zip(self.inputs, map(float, worst * self.scales[:, 0]), strict=True))

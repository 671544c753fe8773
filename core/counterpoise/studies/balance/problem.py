"""A design's `optimize` table as a function from a population of candidates to their scores."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from counterpoise.kinematics.linkage import Indices
from counterpoise.model.design import Design, point_path
from counterpoise.model.errors import DesignError, error_at
from counterpoise.model.expressions import Array, Scalar, evaluate_node
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs, thinned, with_steps
from counterpoise.model.schema import get, put
from counterpoise.model.settings import AXES, setting_path, with_values
from counterpoise.model.syntax import parse_condition
from counterpoise.statics.analysis import Summary
from counterpoise.statics.forces import Forces, solve
from counterpoise.statics.goals import Goal, design_goals, zone_box
from counterpoise.statics.hand import Push, push_at_handle
from counterpoise.statics.measures import Measures

TOLERANCE = 1e-9
"""By how much, as a share of its typical size, a constraint may be missed and still count as met."""

FAILED = 1e6
REACHABLE = "every pose stays reachable"
STEP = 1e-7
"""For slopes by differences, as a share of a setting's bounds."""
_BANDS = 48  # For a peak, the poses are folded into this many bands, so that the polish has few and smooth terms.
_ELEMENTS_AT_ONCE = 400_000


@dataclass(frozen=True)
class Variables:
    """The settings that may vary. The search sees each as a share of the way from `low` to `high`."""

    settings: tuple[str, ...]
    low: Array
    high: Array
    present: Array

    def values(self, shares: Array) -> Array:
        return self.low * (1 - shares) + self.high * shares

    def shares(self, values: Array) -> Array:
        return np.clip((values - self.low) / np.where(self.high > self.low, self.high - self.low, 1.0), 0.0, 1.0)


def variables_of(design: Design) -> Variables:
    numbers = Numbers(design)
    bounds = {name: (numbers.of(low), numbers.of(high)) for name, (low, high) in design.optimize.vary.items()}
    for point, zone in design.optimize.within.items():
        corners = zone_box(numbers, design.zones[zone])
        for axis, _, *ends in zip(AXES, get(design, point_path(point)), *corners, strict=False):
            low, high = bounds.get(f"{point}.{axis}", (-np.inf, np.inf))
            bounds[f"{point}.{axis}"] = max(low, min(ends)), min(high, max(ends))
            if max(low, min(ends)) > min(high, max(ends)):
                raise error_at(("optimize", "vary", f"{point}.{axis}"), f"its bounds lie outside the zone '{zone}'")
    if not bounds:
        raise error_at(("optimize", "vary"), "nothing may vary; choose at least one parameter or field")
    present = []
    for name in bounds:
        path = setting_path(design, name)
        if clash := next((case for case, values in design.cases.items() if name in values), None):
            raise error_at(("cases", clash, name), "a load case cannot set what the optimisation varies")
        try:
            present.append(numbers.of(get(design, path)))
        except KeyError:
            raise error_at(path, "it changes with the pose, so it cannot vary; vary a parameter in it") from None
    low, high = np.array(list(bounds.values())).T
    return Variables(tuple(bounds), low, high, np.array(present))


class Scores(NamedTuple):
    """Rows are candidates. The objective grows with the largest of `terms`; a margin of 0 or more is met."""

    terms: Array
    margins: Array

    @property
    def violation(self) -> Array:
        return np.asarray(np.maximum(-self.margins - TOLERANCE, 0.0).sum(axis=1))


class Problem:
    """`constraints` names the columns of the margins, and `groups` gives the input to which each term belongs."""

    tie_break = 1e-3
    """Where one input sets the peak, the mean of all inputs' peaks counts for this much, so the others are low too."""
    negligible = 0.0
    """The polish gives up after a number of steps that each gain less than this, in the units of the cost."""

    def __init__(self, design: Design, variables: Variables, rough: bool = False) -> None:
        self.variables = variables
        self._scales: Array | None = None
        self._take(design, rough)

    def _take(self, design: Design, rough: bool) -> None:
        self.design, self._rough = design, rough
        self.cases = [design, *(with_values(design, values) for values in design.cases.values())]
        self.constraints: list[str] = []
        self.groups: Indices = np.zeros(0, np.intp)
        self.tightening: Array | float = 0.0
        self._bases = [self._base(case) for case in self.cases]
        probe = np.random.default_rng(0).random((12, len(self.variables.settings)))
        self.moves_linkage = self._solved(0, probe).motion is not getattr(self._bases[0], "motion", None)
        self.scores(probe)

    @staticmethod
    def _base(design: Design) -> Forces | None:
        """The design as it stands, unless it will not assemble, which other dimensions may cure."""
        try:
            return solve(design)
        except DesignError:
            return None

    def _solved(self, case: int, shares: Array) -> Forces:
        base, values = self._bases[case], self.variables.values(shares)
        candidates = dict(zip(self.variables.settings, np.ascontiguousarray(values.T), strict=True))
        return solve(self.cases[case], candidates, base.motion if base else None, rough=self._rough)

    def scores(self, shares: Array) -> Scores:
        batch = max(12, _ELEMENTS_AT_ONCE // (self._bases[0].motion.grid.count if self._bases[0] else 1000))
        with np.errstate(all="ignore"):
            parts = [self._scores(shares[at : at + batch]) for at in range(0, len(shares), batch)]
        return parts[0] if len(parts) == 1 else Scores(*map(np.concatenate, zip(*parts, strict=True)))

    def _scores(self, shares: Array) -> Scores:
        count, terms, groups, goals = len(shares), [], [], []
        failed = np.zeros(count, bool)
        for index, label in enumerate(["", *(f" (case {name})" for name in self.design.cases)]):
            measures = Measures(self._solved(index, shares))
            push = push_at_handle(measures.forces) if self._needs_hand else None
            surcharge = np.broadcast_to(self._surcharge(measures), count)[:, None]
            for group, term in _terms(measures, push):
                terms.append(term + surcharge)
                groups += [group] * term.shape[1]
            goals += [goal._replace(text=goal.text + label) for goal in self._goals(measures, push, self._bases[index])]
            failed |= measures.failed()
        sides = np.empty((2, count, len(goals)))
        for column, goal in enumerate(goals):
            sides[0, :, column], sides[1, :, column] = goal.lesser, goal.greater
        if self._scales is None:
            sizes = np.median(np.nan_to_num(np.abs(sides).max(axis=0), posinf=0.0), axis=0)
            self._scales = np.where((sizes > 1e-9) & (sizes < 1e8), sizes, 1.0)
        if not self.constraints:
            self.constraints = [*(goal.text for goal in goals), "the design can be analysed"]
            self.groups = np.array(groups)
        all_terms, margins = np.hstack(terms), (sides[1] - sides[0]) / self._scales
        failed |= ~np.isfinite(all_terms.sum(axis=1) + margins.sum(axis=1))
        margins = np.column_stack([np.clip(np.nan_to_num(margins), -1e3, 1e3), np.where(failed, -FAILED, 1.0)])
        return Scores(np.where(failed[:, None], 1e30, all_terms), margins - self.tightening)

    def _surcharge(self, measures: Measures) -> Scalar:
        """Added to each candidate's terms, by a search that weighs more than the objective."""
        return 0.0

    @property
    def _needs_hand(self) -> bool:
        return self.design.hand is not None or self.design.optimize.objective == "hand_force"

    def _goals(self, measures: Measures, push: Push | None, base: Forces | None) -> Iterator[Goal]:
        forces, plan = measures.forces, self.design.optimize
        for text in plan.require:
            for lesser, greater in parse_condition(text):
                yield Goal(text, evaluate_node(lesser, measures), evaluate_node(greater, measures))
        yield from design_goals(measures, push)
        # A candidate that reaches fewer poses would have fewer in which to score badly.
        lost = ~forces.motion.reachable & (base.counted if base else forces.in_workspace)
        share = forces.motion.grid.reduce(np.add, lost) / forces.motion.grid.count if np.any(lost) else np.zeros(1)
        yield Goal(REACHABLE, np.where(share > 0, 2 + share, 0.0), 1.0)

    def cost(self, scores: Scores) -> Array:
        """What the search makes least."""
        worst: Array = scores.terms.max(axis=1)
        if self.groups.max() == 0:
            return worst
        each = [scores.terms[:, self.groups == group].max(axis=1) for group in range(self.groups.max() + 1)]
        return np.asarray(worst + self.tie_break * np.mean(each, axis=0))

    def cost_weights(self) -> Array:
        """The same as a linear form in the worst term of all, and then the worst of each group."""
        count = self.groups.max() + 1
        return np.r_[1.0, np.full(count, self.tie_break / count)] if count > 1 else np.ones(1)

    def objective(self, scores: Scores) -> Array:
        worst: Array = scores.terms.max(axis=1)
        return np.sqrt(worst) if self.design.optimize.objective == "rms_effort" else worst

    def coarse(self) -> "Problem":
        """For the global search: few poses, and a rough motion unless the design itself passes a singular pose."""
        if not self.moves_linkage:
            return self.on(thinned(self.design, 64))
        steps = dict.fromkeys(moving_inputs(self.design), 361)
        dense = self._base(thinned(with_steps(self.design, steps), 20_000))
        return self.on(thinned(self.design, 25), rough=dense is not None and dense.motion.planar_frames is not None)

    def sparse(self) -> "Problem":
        """For the descent: still fewer poses. It needs a peak to lower, which stands in for a mean or a variance."""
        design = thinned(self.design, 8 + 8 * len(moving_inputs(self.design)))
        if design.optimize.objective != "hand_force" and moving_inputs(design):
            design = put(design, ("optimize", "objective"), "peak_effort")
        return self.on(design, self._rough)

    def on(self, design: Design, rough: bool = False) -> "Problem":
        """The same problem on other poses, with margins in the same scale."""
        if design is self.design and not rough:
            return self
        other = copy(self)
        other._take(design, rough)
        return other


def appraise(design: Design) -> tuple[float, bool]:
    """A design's objective as it stands, and whether it meets its conditions."""
    nothing = np.zeros(0)
    problem = Problem(design, Variables((), nothing, nothing, nothing))
    scores = problem.scores(np.zeros((1, 0)))
    return float(problem.objective(scores)[0]), bool(scores.violation[0] == 0)


def _banded(rows: Array) -> Array:
    if rows.shape[1] <= _BANDS:
        return rows
    return np.maximum.reduceat(rows, np.linspace(0, rows.shape[1], _BANDS, endpoint=False).astype(int), axis=1)


def _terms(measures: Measures, push: Push | None) -> Iterator[tuple[int, Array]]:
    """Smooth functions whose largest is the objective (for RMS, its square), each with its group."""
    forces, plan = measures.forces, measures.forces.design.optimize
    if plan.objective == "energy_variance":
        energy = forces.energy(forces.design.elements)
        mean = measures.mean(energy).reshape((-1,) + (1,) * len(forces.motion.grid.shape))
        yield 0, measures.mean((energy - mean) ** 2)[:, None]
        return
    if plan.objective == "hand_force" and push is not None:
        for holding in push.holding:
            yield from ((0, _banded(measures.rows(push.friction + sense * holding))) for sense in (1, -1))
        return
    weights: dict[str, Scalar] = {
        name: np.ravel(forces.numbers.of(plan.weights.get(name, 1)))
        for name, each in forces.design.inputs.items()
        if name in plan.weights or (each.range is not None and each.hold is None)
    }
    if not weights:
        raise error_at(("inputs",), "no input goes through a range, so there is no effort to make least")
    if plan.objective == "peak_effort":
        for group, (name, weight) in enumerate(weights.items()):
            rows = measures.rows(forces.effort[name])
            yield from ((group, _banded(signed) * weight[:, None]) for signed in (rows, -rows))
        return
    measure, power = ("rms", 2) if plan.objective == "rms_effort" else ("mean", 1)
    yield (
        0,
        np.mean([(weight * measures[f"{name}.{measure}"]) ** power for name, weight in weights.items()], axis=0)[
            :, None
        ],
    )


@dataclass(frozen=True)
class Optimum:
    """When nothing is `feasible`, `design` is the nearest miss, and `reason` and `clashes` say what stands in the way.

    `parameters` are in SI. `fine_objective` is the objective on a grid up to four times as fine.
    """

    design: Design
    parameters: dict[str, float]
    objective: float
    feasible: bool
    summary: dict[str, Summary]
    fine_objective: float
    active_bounds: dict[str, Literal["lowest", "highest"]]
    active_constraints: tuple[str, ...]
    clashes: tuple[str, ...]
    reason: str

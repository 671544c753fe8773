"""What the finishing makes least: first the effort, and then the load that the balancers put on the mechanism."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import count
from typing import NamedTuple

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.elements import LineElement, PointElement
from counterpoise.model.expressions import Array, Scalar
from counterpoise.parts.buildable import shortfall
from counterpoise.parts.sizing import guidelines_for
from counterpoise.statics.forces import Forces
from counterpoise.statics.goals import Goal
from counterpoise.statics.hand import Push, push_at_handle
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.problem import Problem, Scores, Variables
from counterpoise.studies.balance.search import Found, best_of

CAN_BE_MADE = "every part can be made"
_NEARLY_AS_GOOD = "it is nearly as good as the best"
_WORTH_IT = 0.06
"""Giving up all the effort that is allowed must take at least this share off the load."""
_AS_GOOD_AS_EXACT = 0.3
"""Of the floor."""
_IN_HAND = 0.002
"""A polish ends within a hair of its limits, on either side."""
_BULK = 10.0
"""A strut's own weight counts this many times, or a huge one that is hardly filled would pass for gentle."""
_STORED_PER_KILOGRAM = 120.0
"""In joules, by spring steel at a usual working stress: stress^2 / (4 G density) at 550 MPa."""


class Criterion(NamedTuple):
    """The least effort; or, with an `allowance`, the least load among designs within that share of the `best` effort.

    `floor` is added to every effort. It stands for what tolerances leave in any case, so that a share of an almost
    exact balance still means something. `load` is that of the best design. `scales` raise each input's effort, so
    that one which is far better balanced than the worst keeps to its own allowance.
    """

    floor: float = 0.0
    allowance: float = 0.0
    best: float = 1.0
    load: float = 1.0
    scales: tuple[float, ...] = ()

    def gentler(self, allowance: float, efforts: Sequence[float], load: float) -> "Criterion":
        """Near a design with these `efforts` at its inputs, and this `load`."""
        best = max(efforts)
        scales = tuple(best / max(effort, min(best, _AS_GOOD_AS_EXACT * self.floor), 1e-30) for effort in efforts)
        return Criterion(self.floor, allowance, best, max(load, 1e-9), scales if best > 1e-30 else ())

    def cost(self, effort: Scalar, load: Scalar) -> Scalar:
        if not self.allowance:
            return effort + self.floor
        return load / self.load + _WORTH_IT / self.allowance * self._share(effort)

    def margin(self, effort: Scalar) -> Scalar:
        """Negative for an effort past the allowance."""
        return 1 + self.allowance - self._share(effort) if self.allowance else 1.0

    def _share(self, effort: Scalar) -> Scalar:
        return np.minimum((effort + self.floor) / max(self.best + self.floor, 1e-300), 1e3)


class SpringMass(NamedTuple):
    """Of all a balancer's springs: `fixed` once they are chosen, and till then in proportion to what they store."""

    fixed: float = 0.0
    per_joule: float = 1 / _STORED_PER_KILOGRAM


def _with_length_errors(forces: Forces, push: Push | None) -> Push | None:
    errors = (guidelines_for(v).force_error(v) for v in map(forces.fields, forces.design.balancers))
    if push is None or forces.design.hand is None or not np.any(added := reduce(np.maximum, errors, 0.0)):
        return push
    return push_at_handle(forces, forces.numbers.of(forces.design.hand.force_tolerance or 0) + 1.1 * added)


def load_of(measures: Measures) -> Array:
    """The balancers' greatest forces and their weights, added up. Pin loads follow it, and it costs far less."""
    forces, total = measures.forces, np.zeros(measures.count)
    gravity = np.ravel(forces.numbers.scope["g"])
    for name, element in forces.design.balancers.items():
        if isinstance(element, LineElement):
            total = total + element.count * (measures[f"{name}.max_force"] + _BULK * gravity * measures[f"{name}.mass"])
        elif not isinstance(element, PointElement):
            total = total + gravity * measures.most(forces.energy([name])) / _STORED_PER_KILOGRAM
        elif hasattr(element, "mass"):
            total = total + element.count * gravity * measures[f"{name}.mass"]
    return total


class FinishingProblem(Problem):
    """Its cost is a `Criterion`'s. After each call of `scores`, `effort` and `load` are those of its candidates, and
    `efforts` has a column for each input.

    The balancers in `to_make` must be able to get a part; if `advised`, one on which the sheet has no remark.
    """

    tie_break = 0.3

    def __init__(
        self,
        design: Design,
        variables: Variables,
        criterion: Criterion,
        to_make: Sequence[str] = (),
        advised: bool = True,
        masses: Mapping[str, SpringMass] | None = None,
    ) -> None:
        self.criterion, self.to_make, self.advised, self.masses = criterion, to_make, advised, masses or {}
        self.effort: Array = np.zeros(0)
        self.load: Array = np.zeros(0)
        self.efforts: Array = np.zeros((0, 0))
        self.visited: list[Found] = []
        """The first candidate of each batch, which in a polish is the point that it has come to."""
        self._loads: list[Array] = []
        self._calls = count()
        super().__init__(design, variables)

    def _goals(self, measures: Measures, push: Push | None, base: Forces | None) -> Iterator[Goal]:
        for goal in super()._goals(measures, _with_length_errors(measures.forces, push), base):
            if goal.key == "max_added_mass":
                goal = goal._replace(lesser=goal.lesser + self._unstated_mass(measures))
            # A part that is just as big as it may be meets the limit, and no polish could bring it further inside.
            yield goal._replace(greater=goal.greater + 1e-7) if goal.key in ("max_length", "max_diameter") else goal
        if next(self._calls) % len(self.cases) == 0:  # The parts are sized for all load cases at once.
            self._loads.append(load_of(measures))
            if self.to_make:
                yield Goal(CAN_BE_MADE, shortfall(measures.forces, self.advised, self.to_make), -_IN_HAND)

    def _unstated_mass(self, measures: Measures) -> Scalar:
        """What the springs will weigh beyond what their elements say: a bar says nothing, and a coil may change."""
        total: Scalar = 0.0
        for name, mass in self.masses.items():
            element = self.design.balancers[name]
            stated = element.count * measures[f"{name}.mass"] if isinstance(element, LineElement) else 0.0
            total = total + mass.fixed + mass.per_joule * measures.most(measures.forces.energy([name])) - stated
        return total

    def scores(self, shares: Array) -> Scores:
        self._loads, self._calls = [], count()
        terms, margins = super().scores(shares)
        terms = np.sqrt(terms) if self.design.optimize.objective == "rms_effort" else terms
        self.effort, self.load = terms.max(axis=1), np.nan_to_num(np.concatenate(self._loads), nan=1e15)
        self.efforts = np.column_stack([terms[:, self.groups == each].max(axis=1) for each in np.unique(self.groups)])
        if len(self.criterion.scales) == self.efforts.shape[1]:
            terms = terms * np.array(self.criterion.scales)[self.groups]
        if self.criterion.allowance:
            # One margin for each term keeps them all smooth.
            margins = np.hstack([self.criterion.margin(terms), margins])
            self.constraints[:0] = [_NEARLY_AS_GOOD] * (margins.shape[1] - len(self.constraints))
        scores = Scores(np.where(terms < 1e14, self.criterion.cost(terms, self.load[:, None]), 1e30), margins)
        first = Scores(scores.terms[:1], margins[:1])
        self.visited.append(best_of(shares[:1], first.violation, self.cost(first)))
        return scores

"""Parts that come from a list: the generic range of gas springs, or the user's catalogue.

Each row has starts of its own in one descent, with its real figures, so the mounts are searched for all rows at once.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from counterpoise.edits.items import fresh_name
from counterpoise.kinematics.linkage import Indices
from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.errors import Progress
from counterpoise.model.expressions import Array
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import thinned
from counterpoise.parts.guidelines import Guidelines
from counterpoise.parts.requirements import Requirement, choice_of
from counterpoise.parts.sizing import Sized, guidelines_for, part_for
from counterpoise.statics.forces import Forces, solve
from counterpoise.studies.balance.attachments import setting_for
from counterpoise.studies.balance.conditions import sensible_conditions
from counterpoise.studies.balance.criterion import Criterion, FinishingProblem
from counterpoise.studies.balance.freedom import bounds_of
from counterpoise.studies.balance.linear_descent import descend, spread
from counterpoise.studies.balance.problem import Variables
from counterpoise.studies.balance.tuning import Tuned, free_variables, polished
from counterpoise.studies.balance.working_design import WorkingDesign, load_conditions, stated_friction

_STARTS = 150
_POLISHED, _CLOSE = 4, 1.08
"""So many parts are polished at most, of those that promise to come this near the best."""


class PartList(NamedTuple):
    """The parts that a balancer could get, one a row.

    `fields` are the element's with each part in it. One of them, `adjusted`, may still be set from `low` to `high`:
    a force that is filled in `steps`, or a free length with an extender. `part` gives a row's part for a requirement.
    `sample` is any one of them in its place, if they have a `capacity` to keep to. A strut has the
    usual friction for its force, but at least `friction`; None leaves it as it is.
    """

    name: str
    guidelines: Guidelines
    fields: dict[str, Array]
    adjusted: str
    low: Array
    high: Array
    part: Callable[[int, Requirement], Sized | None]
    steps: Array | None = None
    friction: float | None = None
    capacity: Array | None = None
    sample: Sized | None = None
    twins: tuple[str, ...] = ()
    """Other balancers that get the same part."""

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, *self.twins

    def figures(self, rows: Indices, adjusted: Array) -> dict[str, Array]:
        fields = {field: column[rows] for field, column in self.fields.items()} | {self.adjusted: adjusted}
        if self.friction is None:
            return fields
        return fields | {"friction": np.maximum(self.guidelines.usual_friction(adjusted), self.friction)}

    def near(self, row: int, value: float) -> list[float]:
        """What a row can really be set to: the value itself, or the steps on either side of it."""
        if self.steps is None:
            return [value]
        above = int(np.searchsorted(self.steps, value * (1 - 1e-3)))
        return list(
            map(float, np.unique(np.clip(self.steps[max(above - 1, 0) : above + 1], self.low[row], self.high[row])))
        )


def stock_parts(design: Design, name: str) -> PartList | None:
    """Without any that the user's ticks and limits allow, the balancer is made to order."""
    numbers, guidelines = Numbers(design), guidelines_for(design.balancers[name])
    choice = schema.with_figures(choice_of(design, name), numbers.of)
    if (sold := guidelines.stock_sizes(numbers.fields(name), choice, partial(bounds_of, design, name))) is None:
        return None
    (fields, low, high, steps), friction = sold, stated_friction(design, name)
    return PartList(
        name, guidelines, fields, "force", low, high, lambda _, each: part_for(design, each), steps, friction
    )


def _are_twins(design: Design, first: str, second: str) -> bool:
    """Whether they were drawn alike and have the same length in every pose, as a left and a right strut do."""
    one, other = design.balancers[first], design.balancers[second]
    if vars(one) | {"between": ()} != vars(other) | {"between": ()}:
        return False
    forces = solve(thinned(design, 25))
    return bool(np.allclose(forces.line(first).length, forces.line(second).length, equal_nan=True))


def with_stock_parts(part_lists: list[PartList], new: PartList, design: Design) -> list[PartList]:
    """The twin of an earlier balancer gets the same part."""
    for at, other in enumerate(part_lists):
        if np.array_equal(other.high, new.high) and _are_twins(design, other.name, new.name):
            return [*part_lists[:at], other._replace(twins=(*other.twins, new.name)), *part_lists[at + 1 :]]
    return [*part_lists, new]


class _Rows(FinishingProblem):
    """Its last two variables are a share of the range of the list's adjusted field, and the row."""

    def __init__(self, draft: WorkingDesign, part_list: PartList, criterion: Criterion) -> None:
        posed, fields = draft.posed("search"), part_list.figures(np.zeros(1, np.intp), part_list.low[:1])
        self.part_list = part_list
        self.fields = {setting_for(posed, name, field): field for name in part_list.names for field in fields}
        """By the setting that stands for each."""
        stand_ins = {text for name in part_list.names for text in sensible_conditions(posed, name)}
        conditions = [text for text in posed.optimize.require if text not in stand_ins]
        any_size = len(np.unique(part_list.fields.get(part_list.guidelines.size_field, ()))) > 1
        for name in part_list.names if draft.strict else ():
            conditions += part_list.guidelines.fitting(name, posed.balancers[name], any_size)
        self._limit = fresh_name(posed, "capacity")
        if part_list.sample is not None:
            posed = schema.put(posed, ("parameters", self._limit), "1 N")
            conditions += load_conditions(part_list.sample, self._limit)
        self.free = free = free_variables(posed, self.fields)
        every = Variables(
            (*free.settings, "adjusted", "row"),
            *(np.r_[ends, end, end] for ends, end in ((free.low, 0), (free.high, 1), (free.present, 0))),
        )
        super().__init__(
            schema.put(posed, ("optimize", "require"), tuple(conditions)), every, criterion, masses=draft.masses
        )

    def rows(self, shares: Array) -> tuple[Indices, Array]:
        """Each candidate's row, and the value of its adjusted field."""
        low, high = self.part_list.low, self.part_list.high
        rows = np.minimum(shares[:, -1] * len(low), len(low) - 1).astype(np.intp)
        return rows, low[rows] + shares[:, -2] * (high[rows] - low[rows])

    def _solved(self, case: int, shares: Array) -> Forces:
        rows, adjusted = self.rows(shares)
        values = dict(zip(self.free.settings, self.free.values(shares[:, :-2]).T.copy(), strict=True))
        figures = self.part_list.figures(rows, adjusted)
        values |= {setting: figures[field] for setting, field in self.fields.items()}
        values |= {} if self.part_list.capacity is None else {self._limit: self.part_list.capacity[rows]}
        base = self._bases[case]
        return solve(self.cases[case], values, base.motion if base else None, rough=self._rough)


class ListSearch:
    """The search of a list's rows. Each search also goes on from where the earlier ones ended."""

    def __init__(self, draft: WorkingDesign, part_list: PartList) -> None:
        self.draft, self.part_list = draft, part_list
        self._rng = np.random.default_rng(draft.design.optimize.seed)
        self._ends: Array | None = None

    def _starts(self, problem: _Rows) -> Array:
        """Of every row: the mounts as they are drawn, and some others all over their room."""
        free, count = problem.free, len(self.part_list.low)
        each = max(2, (_STARTS if self._ends is None else _STARTS // 2) // count)
        shares = spread(self._rng, (count, each, len(free.settings) + 2))
        shares[..., -1] = (np.arange(count)[:, None] + 0.5) / count
        if self._ends is not None:
            return np.vstack([self._ends, *shares])
        shares[:, 0, :-2] = free.shares(free.present)
        return np.vstack(list(shares))

    def search(self, criterion: Criterion, progress: Progress) -> list[Tuned]:
        """The leading parts, each held and with its mounts polished; the best first."""
        problem = _Rows(self.draft, self.part_list, criterion)
        self._ends, promises = descend(problem.sparse(), self._starts(problem), progress, pinned=1)
        found: dict[tuple[int, float], Tuned] = {}
        for shares, promise in zip(self._ends, promises, strict=True):
            feasible = any(not each.violation for each in found.values())
            if len(found) >= (_POLISHED if feasible else 2 * _POLISHED) or (
                feasible and promise > _CLOSE * promises[0]
            ):
                break
            row, adjusted = (each[0].item() for each in problem.rows(shares[None]))
            for value in (value for value in self.part_list.near(row, adjusted) if (row, value) not in found):
                if draft := self._placed(problem, shares, row, value):
                    found[row, value] = polished(draft, Criterion(criterion.floor), lambda _: progress(1.0))
        return sorted(found.values(), key=lambda each: each.rank(criterion))

    def _placed(self, problem: _Rows, shares: Array, row: int, adjusted: float) -> WorkingDesign | None:
        values = dict(zip(problem.free.settings, map(float, problem.free.values(shares[:-2])), strict=True))
        figures = self.part_list.figures(np.array([row]), np.array([adjusted]))
        draft = self.draft.at(values | {setting: float(figures[field][0]) for setting, field in problem.fields.items()})
        parts = [
            sized for name in self.part_list.names if (sized := self.part_list.part(row, draft.requirement_of(name)))
        ]
        return draft.holding(parts) if len(parts) == len(self.part_list.names) else None

"""Tuning a draft: a search of all its room, a polish, and the rounding of what is built to a drawing."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import Progress
from counterpoise.model.expressions import Array
from counterpoise.model.settings import setting_dimension
from counterpoise.model.units import ANGLE, LENGTH, display_unit, parse_unit
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.sizing import guidelines_for
from counterpoise.studies.balance.attachments import setting_for
from counterpoise.studies.balance.conditions import is_stretched
from counterpoise.studies.balance.criterion import Criterion, FinishingProblem
from counterpoise.studies.balance.freedom import figures_of
from counterpoise.studies.balance.problem import Variables, variables_of
from counterpoise.studies.balance.search import Found, evaluator_of, polish
from counterpoise.studies.balance.working_design import TuningStage, WorkingDesign, has_extender

LENGTH_STEPS = {"metric": 0.001, "inch": 0.0254 / 32}
_ANGLE_STEP = np.radians(0.5)
_FINER_ON_A_CABLE = 10
"""A cable's length is set at its adjuster, and is no hole to drill."""
_HAIR = 3e-4
"""By this share a polish may miss a limit. The rounding that follows keeps to it strictly."""
_OVERSHOOT, _FAR_GENTLER = 0.02, 0.6
"""Stock comes in steps: a design may pass its allowance by this much if it has under that share of the load."""
_PATIENCE, _MOST_VISITS = 4, 45
_RUNGS = 12
"""How many steps either way the rounding may go."""


class Tuned(NamedTuple):
    """`violation` is 0 if it meets every condition; `missed` says which it does not."""

    draft: WorkingDesign
    violation: float
    effort: float
    load: float
    missed: tuple[str, ...] = ()
    efforts: tuple[float, ...] = ()
    """Of each input."""

    def rank(self, criterion: Criterion) -> tuple[float, float, float]:
        excess = max(
            -float(criterion.margin(self.effort)) - _OVERSHOOT * (self.load < _FAR_GENTLER * criterion.load), 0.0
        )
        return self.violation, excess, float(criterion.cost(self.effort, self.load))


def free_variables(design: Design, without: Collection[str] = ()) -> Variables:
    """As `variables_of`, but there may be none; and a mount's bounds are round, since the best often lies on them."""
    if not design.optimize.vary and not design.optimize.within:
        return Variables((), np.zeros(0), np.zeros(0), np.zeros(0))
    every, step = variables_of(design), LENGTH_STEPS[design.view.units]
    low, high = step * np.ceil(every.low / step - 1e-6), step * np.floor(every.high / step + 1e-6)
    narrowed = (low <= high) & [setting.rpartition(".")[0] in design.points for setting in every.settings]
    low, high = np.where(narrowed, low, every.low), np.where(narrowed, high, every.high)
    kept = [at for at, setting in enumerate(every.settings) if setting not in without]
    return Variables(tuple(every.settings[at] for at in kept), low[kept], high[kept], every.present[kept])


def problem_of(
    draft: WorkingDesign, stage: TuningStage, criterion: Criterion, without: Collection[str] = (), only: str = ""
) -> FinishingProblem:
    """With the settings `without` held. To `make` is a matter of `only` one balancer."""
    design = draft.posed(stage)
    # An extension spring's best wire changes in jumps, which throw a polish: there its stand-ins speak for it.
    checked = [name for name in draft.to_make if name not in draft.keep and not is_stretched(design, name)]
    to_make = {"search": [], "make": [only]}.get(stage, checked)
    return FinishingProblem(design, free_variables(design, without), criterion, to_make, draft.advised, draft.masses)


def _outcome(draft: WorkingDesign, problem: FinishingProblem, values: Array, stage: TuningStage) -> Tuned:
    variables, words = problem.variables, draft.conditions(stage)
    scores = problem.scores(variables.shares(values)[None])
    slack = 1e-9 if stage == "round" else _HAIR
    margins = scores.margins[0, len(problem.groups) * bool(problem.criterion.allowance) :]
    missed = (
        name for name, margin in zip(problem.constraints[-len(margins) :], margins, strict=True) if margin < -slack
    )
    changed = (np.abs(values - variables.present) > 1e-13) & (margins[-1] > 0)  # Never to what cannot be analysed.
    return Tuned(
        draft.at({name: float(values[at]) for at, name in enumerate(variables.settings) if changed[at]}),
        float(np.maximum(-margins - slack, 0.0).sum()),
        float(problem.effort[0]),
        float(problem.load[0]),
        tuple(dict.fromkeys(in_plain_words(name, words) for name in missed)),
        tuple(map(float, problem.efforts[0])),
    )


def in_plain_words(constraint: str, words: dict[str, str]) -> str:
    text, bracket, case = constraint.partition(" (case ")
    return words.get(text, text) + bracket + case


class _Settled(Exception):
    """Ends a polish whose last digits are of no use to a design that will be rounded."""


def polished(
    draft: WorkingDesign, criterion: Criterion, progress: Progress, without: Collection[str] = (), spare: float = 0.0
) -> Tuned:
    """It keeps `spare`, a share of each condition's usual size, from the limits that its settings can move."""
    problem = problem_of(draft, "polish", criterion, without)
    variables, visited = problem.variables, problem.visited
    if spare and variables.settings:
        margins = problem.scores(np.random.default_rng(0).random((4, len(variables.settings)))).margins
        problem.tightening = spare * (np.ptp(margins, axis=0) > 0)
    visited.clear()

    def watch() -> None:
        progress(0.5)
        leader = min(visited, key=_merit, default=None)
        if leader and leader.violation < _HAIR and len(visited) > _PATIENCE:
            before = min(visited[:-_PATIENCE], key=_merit)
            if (
                before.violation < _HAIR
                and before.cost < leader.cost * (1 + _HAIR)
                and visited[-1].cost > leader.cost * (1 - 10 * _HAIR)
            ):
                raise _Settled
        if len(visited) > _MOST_VISITS:
            raise _Settled

    shares = variables.shares(variables.present)
    if np.any(variables.high > variables.low):
        with suppress(_Settled):
            polish(problem, shares, _MOST_VISITS, watch)
        shares = np.array(min(visited, key=_merit).shares)
    problem.tightening = 0.0
    return _outcome(draft, problem, variables.values(shares), "polish")


def _merit(found: Found) -> tuple[float, float]:
    return max(found.violation, _HAIR), found.cost


def made_to_suit(draft: WorkingDesign) -> set[str]:
    """The settings that need not be round, because they only say what part is to be made."""
    design, exact = draft.design, set()
    for name in draft.to_make:
        element = design.balancers[name]
        stepped = (field for field in (*guidelines_for(element).bounds, "neutral", "wind") if hasattr(element, field))
        exact |= figures_of(design, name) - {setting_for(design, name, field) for field in stepped}
    return exact


def _rungs(draft: WorkingDesign, setting: str, value: float) -> Array:
    """The round figures near a value, ascending."""
    design, dimension = draft.design, setting_dimension(draft.design, setting)
    for name, element in design.balancers.items():
        for field, steps in guidelines_for(element).steps(choice_of(design, name).stock).items():
            if setting == setting_for(design, name, field):
                return steps
    unit = parse_unit(display_unit(dimension, design.view.units)).factor
    three_digits = unit * 10.0 ** (np.floor(np.log10(max(abs(value) / unit, 1e-3))) - 2)
    step = {LENGTH: LENGTH_STEPS[design.view.units], ANGLE: _ANGLE_STEP}.get(dimension, three_digits)
    origin = 0.0
    for sized in draft.held:
        for field, (bare, _) in sized.figures.adjustment().items():
            if setting == setting_for(design, sized.requirement.name, field):
                origin = bare * has_extender(sized, field)
                step /= _FINER_ON_A_CABLE if sized.requirement.has_cable and dimension == LENGTH else 1
    return np.asarray(origin + step * (np.round((value - origin) / step) + np.arange(-_RUNGS, _RUNGS + 1)))


def _ladders(draft: WorkingDesign, variables: Variables) -> Iterator[Array]:
    for setting, low, high, now in zip(
        variables.settings, variables.low, variables.high, variables.present, strict=True
    ):
        value = float(np.clip(now, low, high))
        rungs = _rungs(draft, setting, value)
        inside = rungs[(rungs >= low - 1e-11) & (rungs <= high + 1e-11)]
        yield inside if len(inside) else np.array([value])  # The user's bounds may hold no round figure.


def rounded(draft: WorkingDesign, criterion: Criterion, count: int = 1) -> list[Tuned]:
    """The `count` best drafts in round figures near this one, and then the very nearest.

    An optimum lies on its goals' limits, so the nearest round figures usually miss one: their neighbours are searched.
    """
    stage: TuningStage = "polish" if draft.to_make else "round"
    problem = problem_of(draft, stage, criterion, made_to_suit(draft))
    variables, rng = problem.variables, np.random.default_rng(0)
    ladders = list(_ladders(draft, variables))
    if not ladders:
        return [_outcome(draft, problem, variables.present, stage)]
    tops = np.array([len(ladder) - 1 for ladder in ladders])
    best = np.array([np.abs(ladder - now).argmin() for ladder, now in zip(ladders, variables.present, strict=True)])
    nearest = tuple(best)
    size = 40 if problem.moves_linkage or problem.to_make else 300
    tried: dict[tuple[int, ...], tuple[float, float]] = {}

    def values_of(rungs: Array) -> Array:
        return np.column_stack([ladder[column] for ladder, column in zip(ladders, rungs.T, strict=True)])

    for attempt in range(8):
        # Some move every setting and some only a few; the reach grows while nothing meets the goals.
        reach = 1.2 + 0.6 * attempt * (not tried or tried[tuple(best)][0] > 0)
        moves = np.round(rng.normal(0, reach, (size, len(best)))) * (
            rng.random((size, len(best))) < rng.random((size, 1)) + 0.3
        )
        rungs = np.clip(best + np.vstack([0 * best, moves]).astype(int), 0, tops)
        fresh = [each for each in dict.fromkeys(map(tuple, rungs)) if each not in tried]
        if fresh:
            violation, cost = evaluator_of(problem)(variables.shares(values_of(np.array(fresh))))
            tried |= zip(fresh, zip(violation, cost, strict=True), strict=True)
        last, best = best, np.array(min(tried, key=tried.__getitem__))
        if tried[tuple(best)][0] == 0 and (problem.to_make or (attempt and np.array_equal(best, last))):
            break
    leaders = np.array([*dict.fromkeys([*sorted(tried, key=tried.__getitem__)[:count], nearest])])
    return [_outcome(draft, problem, values, stage) for values in values_of(leaders)]

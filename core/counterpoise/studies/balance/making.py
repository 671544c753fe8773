"""Parts that are made to order: for the figures that a draft asks, or else for the nearest that can be made."""

from dataclasses import replace

import numpy as np

from counterpoise.model.errors import Progress
from counterpoise.model.expressions import Array
from counterpoise.parts.refusals import as_several, taking
from counterpoise.parts.sizing import Sized, candidates, chosen_part, design_requirements
from counterpoise.parts.tolerances import alerts_of
from counterpoise.studies.balance.criterion import Criterion
from counterpoise.studies.balance.freedom import figures_of
from counterpoise.studies.balance.tuning import free_variables, made_to_suit, polished, problem_of
from counterpoise.studies.balance.working_design import WorkingDesign

_TRIALS = 120
_SPREADS = (0.25, 0.05)
"""By what share the figures are varied to get a part: first widely, and then about the best of those."""


def with_made_parts(draft: WorkingDesign, criterion: Criterion, progress: Progress, spare: float) -> WorkingDesign:
    """The mounts stay where they are. A balancer that no part suits is left in `to_make`.

    Each part is made in turn, so that the later ones make up for what the earlier could not give. Its figures keep
    `spare` from the goals' limits, as they will be rounded.
    """
    for name in draft.to_make:
        mounts = set(free_variables(draft.posed("polish")).settings) - made_to_suit(draft)
        draft = polished(draft.weighed(), criterion, progress, mounts, spare).draft
        draft = _split_if_too_big(draft, name)
        parts, warnings = _best_parts(draft, name)
        for advised in (False, True) if name not in draft.keep else ():
            if parts and not warnings:
                break
            nearby = _makeable(replace(draft, advised=advised), name, criterion, progress)
            others, fewer = _best_parts(nearby, name)
            if others and (not parts or fewer < warnings):
                draft, parts, warnings = replace(nearby, advised=draft.advised), others, fewer
        draft = draft.holding(parts)
    return draft


def _best_parts(draft: WorkingDesign, name: str) -> tuple[list[Sized], int]:
    """One, or one for each bar of a stack, and how many warnings they have. None unless all can be made."""
    design, warnings = draft.design, 0
    parts: list[Sized] = []
    for requirement in (requirement for requirement in design_requirements(design) if requirement.name == name):
        rated = [(len(alerts_of(sized, design.view.units)), sized) for sized in candidates(requirement)[:4]]
        if not rated:
            return [], 0
        count, sized = min(rated, key=lambda pair: pair[0])
        parts, warnings = [*parts, sized], warnings + count
    return parts, warnings


def _split_if_too_big(draft: WorkingDesign, name: str) -> WorkingDesign:
    """As several smaller springs side by side, unless the user has said how many."""
    requirement = draft.requirement_of(name)
    if name in draft.keep or requirement.rules.split > 1 or chosen_part(requirement):
        return draft
    too_big = all(any(check.key == "too_big" for check in sized.warnings) for sized in candidates(requirement)[:1])
    if too_big and (smaller := as_several(requirement)):
        return replace(draft, design=taking(draft.design, name, {"split": smaller.requirement.rules.split}))
    return draft


def _makeable(draft: WorkingDesign, name: str, criterion: Criterion, progress: Progress) -> WorkingDesign:
    """By trial, since the best wire changes in jumps, which would throw a polish."""
    every = free_variables(draft.posed("make")).settings
    problem = problem_of(
        draft, "make", criterion, set(every) - (made_to_suit(draft) & figures_of(draft.design, name)), name
    )
    variables, rng = problem.variables, np.random.default_rng(0)
    best: Array = np.clip(variables.present, variables.low, variables.high)
    for spread in _SPREADS if len(best) else ():
        progress(0.5)
        steps = rng.normal(0, spread, (_TRIALS, len(best))) * rng.random((_TRIALS, 1))
        shares = variables.shares(np.vstack([best, best * np.exp(steps)]))
        scores = problem.scores(shares)
        best = variables.values(shares[np.lexsort((problem.cost(scores), scores.violation))[0]])
    return draft.at(dict(zip(variables.settings, map(float, best), strict=True)))

"""Choosing the settings that balance a design best.

The search runs on few poses, the polish on the design's own, and the answer is checked on a finer grid.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError, Progress, no_progress
from counterpoise.model.expressions import Array
from counterpoise.model.poses import refined
from counterpoise.model.settings import with_numbers
from counterpoise.statics.analysis import analyze
from counterpoise.studies.balance.problem import TOLERANCE, Optimum, Problem, Variables, variables_of
from counterpoise.studies.balance.search import Found, best_of, evaluator_of, evolve, explore, polish


def optimize(
    design: Design, *, progress: Progress = no_progress, preview: Callable[[Design], None] | None = None
) -> Optimum:
    """Run the design's `optimize` table. `preview` is given the best design so far, now and then.

    With `optimize.buildable` the answer is a finished design.
    """
    if design.optimize.buildable:
        from counterpoise.studies.balance.finished_optimum import finished_optimum, has_parts

        if has_parts(design):
            return finished_optimum(design, progress, preview)
    problem = Problem(design, variables_of(design))
    coarse = problem.coarse()
    return refine(problem, coarse, _search(coarse, design, progress, preview), progress)


def refine(
    problem: Problem, coarse: Problem, found: list[Found], progress: Progress, allowance: float = 0.0
) -> Optimum:
    """Polish what a search `found` on the `coarse` poses, and check it between the poses.

    Rounding the answer may raise its cost by `allowance`.
    """
    design = problem.design

    def improved(start: Found, share: float) -> Found:
        return polish(problem, np.array(start.shares), 30 if problem.moves_linkage else 80, lambda: progress(share))

    best = min(improved(each, 0.85) for each in found)
    if design.optimize.objective in ("energy_variance", "rms_effort"):
        best = improved(best, 0.9)  # Starting again rescales a cost that has fallen by orders of magnitude.
    fine = problem.on(refined(design, 20_000 if problem.moves_linkage else 200_000))
    for _ in range(3):
        shares = np.array([best.shares])
        between = fine.scores(shares)
        if best.violation > 0 or between.violation[0] == 0:
            break
        missed = np.where(between.margins < -TOLERANCE, problem.scores(shares).margins - between.margins, 0.0)[0]
        problem.tightening = problem.tightening + 1.02 * np.minimum(missed, 1.0)
        best = improved(best, 0.95)
    result = _report(problem, fine, coarse, _rounded(problem, best, allowance), progress)
    progress(1.0)
    return result


def _search(
    problem: Problem, design: Design, progress: Progress, preview: Callable[[Design], None] | None
) -> list[Found]:
    """The best answers on the coarse poses, from different valleys."""
    variables, last_preview = problem.variables, [0.0]

    def watch(share: float, best: Found) -> None:
        progress(0.8 * share)
        if preview and share >= last_preview[0] and best.violation == 0:
            last_preview[0] = share + 0.08
            preview(_with_rounded(design, variables, variables.values(np.array(best.shares)), 6))

    rng = np.random.default_rng(problem.design.optimize.seed)
    ranked = explore(problem, variables.shares(variables.present), rng, watch)
    # Coarse poses can misjudge two valleys that are nearly as deep, so a close second goes on as well.
    close = [
        each
        for each in ranked[1:2]
        if each.violation == 0 and 1.001 * ranked[0].cost < each.cost < 1.1 * ranked[0].cost
    ]
    return [ranked[0], *close]


def _with_rounded(design: Design, variables: Variables, values: Array, digits: int) -> Design:
    return with_numbers(design, dict(zip(variables.settings, values, strict=True)), digits)


def _rounded(problem: Problem, best: Found, allowance: float) -> tuple[Design, Array]:
    """The answer with as few digits as keep it feasible and within `allowance` of its cost; and its values.

    An answer usually lies on a constraint, so each number is tried rounded either way.
    """
    variables, rng = problem.variables, np.random.default_rng(0)
    exact, count = variables.values(np.array(best.shares)), len(variables.settings)
    with_rounded = partial(_with_rounded, problem.design, variables)
    for digits in (4, 5, 6, 7, 9):
        nudges = np.array([0, -5, 5]) * 10.0**-digits
        near = np.array([variables_of(with_rounded(exact * (1 + nudge), digits)).present for nudge in nudges])
        inside = np.isclose(near, np.clip(near, variables.low, variables.high), rtol=1e-13, atol=0)
        picks = rng.integers(0, 3, (12 if problem.moves_linkage else min(3 * 3**count, 120), count))
        picks[0] = 0
        tried = np.where(inside, near, near[inside.argmax(axis=0), range(count)])[picks, range(count)]
        violation, cost = evaluator_of(problem)(variables.shares(tried))
        good = (violation <= 1.001 * best.violation) & (cost <= best.cost * (1 + 2e-5) + allowance)
        if good.any() and inside.any(axis=0).all():
            design = with_rounded(tried[0 if good[0] else np.where(good, cost, np.inf).argmin()], digits)
            break
    else:
        design = with_rounded(exact, 14)
    return design, variables_of(design).present


def _clashing(problem: Problem, start: Array, progress: Progress) -> tuple[str, ...]:
    """Constraints that cannot be met together, though any one fewer could be: each is left out in turn."""
    names = np.array(problem.constraints)
    kept = list(dict.fromkeys(problem.constraints[:-1]))

    def can_meet(subset: list[str]) -> bool:
        def judge(shares: Array) -> tuple[Array, Array]:
            scores = problem.scores(shares)
            chosen = scores._replace(margins=scores.margins[:, np.isin(names, [*subset, names[-1]])])
            return chosen.violation, np.zeros(len(shares))

        if best_of(start[None], *judge(start[None])).violation == 0:
            return True
        generations = 20 if problem.moves_linkage else 60
        return (
            evolve(judge, start, np.random.default_rng(0), 2, generations, lambda *_: progress(0.97))[0].violation == 0
        )

    for name in kept[::-1]:
        if len(kept) > 1 and not can_meet([other for other in kept if other != name]):
            kept.remove(name)
    return tuple(kept)


def _report(
    problem: Problem, fine: Problem, coarse: Problem, answer: tuple[Design, Array], progress: Progress
) -> Optimum:
    variables = problem.variables
    design, values = answer
    try:
        summary = analyze(design).summary
    except DesignError as error:
        raise InfeasibleError(f"no design within the bounds can be analysed: {error}") from None
    shares = variables.shares(values)
    problem.tightening = 0.0
    scores, between = problem.scores(shares[None]), fine.scores(shares[None])
    margins = np.minimum(scores.margins, between.margins)[0]
    feasible = bool(margins.min() >= -TOLERANCE)
    clashes: tuple[str, ...] = ()
    reason = ""
    if not feasible:
        missed = tuple(
            dict.fromkeys(name for name, m in zip(problem.constraints, margins, strict=True) if m < -TOLERANCE)
        )
        clashes = _clashing(coarse, shares, progress) if coarse.scores(shares[None]).violation[0] > 0 else missed
        listed = " and ".join(f"'{name}'" for name in clashes)
        reason = f"within the bounds, no design meets {listed}{' together' * (len(clashes) > 1)}"
    free = variables.high > variables.low
    return Optimum(
        design=design,
        parameters=dict(zip(variables.settings, map(float, values), strict=True)),
        objective=float(problem.objective(scores)[0]),
        feasible=feasible,
        summary=summary,
        fine_objective=float(fine.objective(between)[0]),
        active_bounds={
            name: "lowest" if share < 0.5 else "highest"
            for name, share, varies in zip(variables.settings, shares, free, strict=True)
            if varies and min(share, 1 - share) < 1e-6
        },
        active_constraints=tuple(
            dict.fromkeys(n for n, m in zip(problem.constraints, margins, strict=True) if abs(m) < 2e-4)
        ),
        clashes=clashes,
        reason=reason,
    )

"""A finished design in the form in which `optimize` gives any other."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError, Progress
from counterpoise.model.poses import refined
from counterpoise.parts.sizing import makes_for
from counterpoise.statics.analysis import analyze
from counterpoise.studies.balance.explanation import Unfinished
from counterpoise.studies.balance.finish import finish
from counterpoise.studies.balance.problem import TOLERANCE, Optimum, Problem
from counterpoise.studies.balance.tuning import free_variables

_AT_A_BOUND, _ON_A_LIMIT = 2e-3, 5e-3
"""As shares of a setting's range and of a condition's usual size. Round figures come near a limit, not onto it."""


def has_parts(design: Design) -> bool:
    """Without any there is nothing to finish, and the best of all designs can be built."""
    return any(map(makes_for, design.balancers.values()))


def finished_optimum(design: Design, progress: Progress, preview: Callable[[Design], None] | None) -> Optimum:
    try:
        best = finish(design, alternatives=False, progress=progress, preview=preview)[0]
    except Unfinished as error:
        return nearest_miss(error)
    return optimum_of(best.design, best.moved)


def nearest_miss(error: Unfinished) -> Optimum:
    try:
        if error.nearest is None:
            raise error
        return replace(optimum_of(error.nearest, {}), feasible=False, clashes=error.missed, reason=str(error))
    except DesignError:
        raise InfeasibleError(str(error)) from None


def optimum_of(design: Design, moved: dict[str, tuple[float, float]]) -> Optimum:
    """Its `parameters` are the settings that are ticked, and then whatever else has `moved`."""
    plain = replace(design, optimize=replace(design.optimize, buildable=False))
    variables = free_variables(plain)
    shares = np.zeros((1, 0))
    own, fine = (Problem(each, free_variables(plain, variables.settings)) for each in (plain, refined(plain, 20_000)))
    scores = own.scores(shares)
    ends: dict[str, Literal["lowest", "highest"]] = {
        name: "lowest" if share < 0.5 else "highest"
        for name, share, low, high in zip(
            variables.settings, variables.shares(variables.present), variables.low, variables.high, strict=True
        )
        if high > low and min(share, 1 - share) < _AT_A_BOUND
    }
    margins = zip(own.constraints, scores.margins[0], strict=True)
    return Optimum(
        design=design,
        parameters=dict(zip(variables.settings, map(float, variables.present), strict=True))
        | {name: after for name, (_, after) in moved.items()},
        objective=float(own.objective(scores)[0]),
        feasible=True,
        summary=analyze(design).summary,
        fine_objective=float(fine.objective(fine.scores(shares))[0]),
        active_bounds=ends,
        active_constraints=tuple(dict.fromkeys(name for name, m in margins if -TOLERANCE <= m < _ON_A_LIMIT)),
        clashes=(),
        reason="",
    )

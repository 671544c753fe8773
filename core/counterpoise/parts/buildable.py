"""How far the designs of a batch are from having parts that can be made."""

from collections.abc import Collection
from functools import reduce

import numpy as np

from counterpoise.model.expressions import Array, Scalar
from counterpoise.parts.kind import LOAD_TOLERANCE
from counterpoise.parts.requirements import Requirement, requirements_of
from counterpoise.parts.sizing import kinds_for, makes_for, materials_for
from counterpoise.statics.forces import Forces

_HOPELESS = 1e9
_CORNER = 0.005
_ROOM = 1.01  # Strength kept in hand, so that a design on the edge still gets a part in round numbers.


def shortfall(forces: Forces, advised: bool = False, names: Collection[str] | None = None) -> Array:
    """For each candidate, at most 0 if every balancer gets a passing part, and more the further the worst one is off.

    It is the worst check of the best stock size, by the very checks that sizing uses. If `advised`, the part must
    also follow all advice, so that its page has no warning or remark. Given `names`, only those balancers count.
    """
    worst = np.full(forces.numbers.count, -1.0)
    with np.errstate(all="ignore"):
        for requirement in requirements_of(forces):
            if makes_for(requirement.element) and (names is None or requirement.name in names):
                worst = np.maximum(worst, _missed_by(requirement, advised))
    return np.asarray(np.arcsinh(worst))


def _best_option(margins: list[Scalar], rounded: bool) -> Scalar:
    """The worst margin of each candidate's best option.

    The best spring meets two checks at once. That corner is `rounded`, inwards, or a polish would never settle in it.
    """
    worst = np.nan_to_num(np.atleast_2d(reduce(np.minimum, margins)), nan=-_HOPELESS)
    if not rounded:
        return np.asarray(worst.max(axis=1))
    few = min(3, worst.shape[1])
    best = np.arange(len(worst))[:, None], np.argpartition(worst, -few, axis=1)[:, -few:]
    each = np.array([np.broadcast_to(margin, worst.shape)[best] for margin in margins])
    return np.asarray(np.fmax.reduce(-_CORNER * np.logaddexp.reduce(-each / _CORNER), axis=1))


def _missed_by(requirement: Requirement, advised: bool) -> Scalar:
    # An optimum sits on the limit, so it must leave the strength that a part at the top of its tolerance uses.
    factor = np.maximum(requirement.rules.safety_factor, 1 + LOAD_TOLERANCE)
    requirement = requirement.asking(safety_factor=factor * _ROOM)
    best: Scalar = -_HOPELESS
    kinds = kinds_for(requirement)
    for kind in [kind for kind in kinds if kind.suits(requirement)] or kinds:
        for material in materials_for(kind, requirement, requirement.rules.material):
            v = kind(kind.options(requirement, material, tidy=False), requirement, material)
            if np.size(v.size):
                margins = [check.margin for check in (*v.all_checks(), *(v.all_advice() if advised else ()))]
                margins[0] = margins[0] + np.zeros(np.shape(v.size))
                best = np.fmax(best, _best_option(margins, rounded=kind.use == "wires"))
    # A balancer that carries nothing is no part.
    return np.where(np.ravel(requirement.peak) > 0, -best, np.maximum(-best, 1.0))

"""Fatigue: the strength for any number of cycles, and the life at given stresses. Both come from one curve."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Duty, PartChoice
from counterpoise.parts.checks import Check, at_most

LONGEST_LIFE = 1e7
"""The data end here, so a life of this stands for any longer one."""
SHEAR_ULTIMATE = 0.67
SHEAR_REPEATED = (0.36, 0.33, 0.30)
"""Shigley's shares of the tensile strength for unpeened wire in torsion, at 1e5, 1e6 and 1e7 cycles from zero."""

_DECADES = np.linspace(0.0, 7.0, 701)


def cycles_of(duty: Duty | None) -> float:
    """0 for static duty."""
    if duty is None or duty == "static":
        return 0.0
    return math.inf if duty == "unlimited" else float(str(duty).removesuffix("_cycles"))


def life_text(cycles: float) -> str:
    if cycles >= LONGEST_LIFE:
        return "10 million cycles or more"
    return "under 1,000 cycles" if cycles < 1000 else f"about {float(f'{cycles:.2g}'):,.0f} cycles"


def goodman(least: Scalar, most: Scalar, repeated: Scalar, ultimate: Scalar) -> Scalar:
    """The share of the fatigue strength that is used, on the line from a cycle from zero to the ultimate strength."""
    return (most - least) / repeated + np.maximum(least, 0.0) / ultimate


def parabola(least: Scalar, most: Scalar, endurance: Scalar, ultimate: Scalar) -> Scalar:
    """The same by Gerber, given the amplitude that is endured about a mean of zero."""
    p, q = (most - least) / 2 / endurance, (most + least) / 2 / ultimate
    return (p + np.sqrt(p**2 + 4 * q**2)) / 2


def gerber(least: Scalar, most: Scalar, repeated: Scalar, ultimate: Scalar) -> Scalar:
    return parabola(least, most, repeated / 2 / (1 - (repeated / 2 / ultimate) ** 2), ultimate)


class Cycle(NamedTuple):
    """The stresses between which one place in a part works, and its strengths, all over the tensile strength.

    `repeated` is the strength from zero at 1e5, 1e6 and 1e7 cycles. Between those, and from the first back to the
    `ultimate` at one cycle, the curve is straight on logarithmic axes.
    """

    least: Scalar
    most: Scalar
    repeated: tuple[float, float, float] = SHEAR_REPEATED
    ultimate: float = SHEAR_ULTIMATE
    criterion: Callable[[Scalar, Scalar, Scalar, Scalar], Scalar] = goodman

    def _strength(self, decades: Scalar) -> Scalar:
        return np.exp(np.interp(decades, (0, 5, 6, 7), np.log((self.ultimate, *self.repeated))))

    def check(self, key: str, name: str, rules: PartChoice) -> Check:
        cycles = min(cycles_of(rules.duty), LONGEST_LIFE)
        strength = self._strength(math.log10(cycles))
        used = self.criterion(self.least, self.most, strength, self.ultimate)
        method = f"{self.criterion.__name__.title()}; {strength:.3g} Rm from zero at {cycles:,.0f} cycles"
        return at_most(key, name, used, 1 / rules.safety_factor, "share", method, by_load=True)

    @property
    def life(self) -> float:
        used = self.criterion(self.least, self.most, self._strength(_DECADES), self.ultimate)
        return LONGEST_LIFE if used[-1] <= 1 else float(np.ceil(10 ** np.interp(1.0, used, _DECADES)))

"""Conditions that keep a balancer fit to be made and assembled, each with what it means in plain words."""

from typing import NamedTuple

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.elements import LineElement
from counterpoise.parts.buildable import shortfall
from counterpoise.parts.guidelines import Conditions
from counterpoise.parts.requirements import Requirement, choice_of
from counterpoise.parts.sizing import guidelines_for
from counterpoise.statics.forces import solve

_OF_SHORTEST, _OF_FREE = 1.7, 2.3
"""Coils stretch by nearly twice the spring's own length. That must fit the shortest span, and initial tension can
make the spring act as if it were about a quarter shorter."""
_FREE_LENGTHS = np.geomspace(0.15, 0.94, 48)
"""As shares of the shortest span."""
_NEAR_MISS = 0.1
"""A spring that misses a check by less than this share can be made once its mounts ask a little less."""
_OTHER_FORCES = (1.3, 1.0, 0.75, 0.55, 0.4, 0.25, 0.12)
_PRELOAD = 1.06
"""A real spring has some initial tension, and may come a little long."""


def is_stretched(design: Design, name: str) -> bool:
    """Whether it is an extension spring that must fit between its own mounts."""
    element, make = design.balancers[name], choice_of(design, name).make
    pulls = element.type == "extension_spring" or (element.type == "spring" and make == "extension_spring")
    return pulls and isinstance(element, LineElement) and not element.over and make != "spring_on_cable"


class Stretch(NamedTuple):
    """How far an extension spring can go: a `share` of what ordinary coils can, and up to what `force`."""

    share: float = 1.0
    force: float | None = None


def most_stretch(design: Design, requirement: Requirement, advised: bool) -> Stretch:
    """By trying real springs of ever less free length on these spans, with this force.

    Where its diameter is limited, a weaker spring may stretch so much further that it does more work.
    """
    name = requirement.name
    shortest, longest = map(float, requirement.travel)
    peak = max(float(requirement.peak), 1e-3)
    lengths, limited = shortest * _FREE_LENGTHS, requirement.rules.max_diameter is not None
    shares = (longest - lengths) / np.minimum(_OF_SHORTEST * shortest, _OF_FREE * lengths)

    def most_share(force: float) -> float:
        tried = {"free_length": lengths, "rate": force / np.maximum(longest - lengths, 1e-9)}
        tried |= {"initial_tension": 0 * lengths} if hasattr(requirement.fields, "initial_tension") else {}
        forces = solve(design, {f"{name}.{key}": each for key, each in tried.items()})
        for advice in dict.fromkeys((advised, False)):
            missed = shortfall(forces, advice, [name])
            if np.any(missed <= 0):
                return float(shares[missed <= 0].max())
            if missed.min() < _NEAR_MISS:
                return float(shares[missed.argmin()] * (1 - 2 * missed.min()))
        return 0.0

    forces = [peak * share for share in (_OTHER_FORCES if limited else (1.0,))]
    share, force = max(((most_share(force), force) for force in forces), key=lambda pair: pair[0] * pair[1])
    if not share:
        return Stretch(max(0.8 * min(1.0, float(shares.min())), 0.05))
    return Stretch(share, force if limited else None)


def sensible_conditions(design: Design, name: str, stretch: Stretch | None = None) -> Conditions:
    """Smooth stand-ins for a real part's checks, which keep a search of ideal parts near those that can be made."""
    if not is_stretched(design, name):
        return guidelines_for(element := design.balancers[name]).stand_ins(name, element)
    extension, (share, force) = f"{name}.max_length - {name}.free_length", stretch or Stretch()
    strong = (
        {} if force is None else {f"{name}.max_force <= {force:.4g} N": f"{name} is strong enough for its diameter"}
    )
    return strong | {
        f"{name}.min_length >= {_PRELOAD} * {name}.free_length": f"{name} never goes slack",
        f"{extension} <= {share * _OF_SHORTEST:.4g} * {name}.min_length": f"{name} has room for its coils",
        f"{extension} <= {share * _OF_FREE:.4g} * {name}.free_length": f"{name} can be wound",
    }

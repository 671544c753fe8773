"""The force of a hand on a lid's handle, with friction, with tolerances and with gas that softens in the cold.

The hand pushes along the handle's path, so its force is the input's effort over the handle's speed: F = Q / |dp/dq|.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.model.design import owner
from counterpoise.model.elements import LineElement
from counterpoise.model.errors import error_at
from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.plans import Hand
from counterpoise.model.settings import hand_input, with_values
from counterpoise.statics.forces import Efforts, Forces, solve
from counterpoise.statics.goals import hand_goals, stroke_goals
from counterpoise.statics.measures import Measures

RATED_TEMPERATURE = 293.15
USUAL_FORCE_TOLERANCE = 0.07
_FALLS = 0.02
"""Of its greatest effort. A flap that stands upright when shut has less than this, and is not taken to fall."""


class Push(NamedTuple):
    """At the handle, positive towards open: what holds the lid when cold and weak, and when hot and strong; friction's
    share; how far the lid is open, from 0 to 1; and the errors in the elements' forces at those two extremes."""

    holding: tuple[Scalar, Scalar]
    friction: Scalar
    progress: Scalar
    extremes: tuple[Efforts, ...] = ()

    @property
    def worst(self) -> Scalar:
        """At each pose, the greatest force that moves the handle either way."""
        return np.maximum(np.abs(self.holding[0]), np.abs(self.holding[1])) + self.friction


def _hand(forces: Forces) -> Hand:
    if forces.design.hand is None:
        raise error_at(("hand",), "the design has no handle; say at which point the hand pushes")
    return forces.design.hand


def leverage_at_handle(forces: Forces) -> tuple[Scalar, Scalar]:
    """The push towards open for a unit of the input's effort, and how far the lid is open."""
    design, hand, name = forces.design, _hand(forces), hand_input(forces.design)
    twist = forces.motion.twists[owner(hand.at)].get(name)
    span = design.inputs[name].range if name else None
    if twist is None or span is None:
        raise error_at(("hand", "at"), f"{hand.at} does not move with an input that has a range")
    speed = vectors.norm(twist.velocity(forces.position(hand.at)))
    forces.numbers.refuse(
        (speed < 1e-9) & forces.counted, ("hand", "at"), f"{hand.at} stands still, so no push moves it"
    )
    shut, opened = map(forces.numbers.of, span)
    progress = (forces.motion.grid.inputs[name] - shut) / np.where(opened == shut, 1.0, opened - shut)
    return np.where(opened < shut, -1.0, 1.0) / np.maximum(speed, 1e-9), progress


def _tolerance(forces: Forces, key: str) -> Scalar:
    share = forces.numbers.of(getattr(_hand(forces), key) or 0)
    forces.numbers.refuse(share >= 1, ("hand", key), "give a percentage below 100, as in 7 %")
    return share


def _errors(forces: Forces, least_tolerance: float = 0.0, scatter: bool = True) -> tuple[Efforts, Efforts]:
    """What is added to each element's tension or moment when it is cold and weak, and when it is hot and strong."""
    design, hand = forces.design, _hand(forces)
    shares = {
        "force_tolerance": np.maximum(_tolerance(forces, "force_tolerance"), least_tolerance) * scatter,
        "spring_tolerance": _tolerance(forces, "spring_tolerance") * scatter,
    }
    first, second = (forces.numbers.of(each) / RATED_TEMPERATURE for each in hand.temperatures)
    cold, hot = {}, {}
    for name in design.elements:
        element = forces.fields(name)
        off = shares.get(element.tolerance_key, 0.0)
        gas = element.gas_tension_at(forces.line(name).length) if isinstance(element, LineElement) else 0.0
        if not vectors.is_zero(gas):
            cold[name] = (np.minimum(first, second) * (1 - off) - 1) * gas
            hot[name] = (np.maximum(first, second) * (1 + off) - 1) * gas
        elif name in design.balancers and np.any(off):
            hot[name] = off * (forces.line(name).tension if isinstance(element, LineElement) else forces.moment(name))
            cold[name] = -hot[name]
    return cold, hot


def push_at_handle(forces: Forces, least_tolerance: float = 0.0, *, scatter: bool = True) -> Push:
    """Springs are taken as weak as their tolerance allows when cold, and as strong when hot.

    Without `scatter` the tolerances are left out, for builds that each carry their own error.
    """
    moved, (leverage, progress) = hand_input(forces.design), leverage_at_handle(forces)
    errors = _errors(forces, least_tolerance, scatter)
    levers = {name: forces.design.elements[name].count * forces.levers(name).get(moved, 0.0) for name in errors[0]}
    cold, hot = (sum((each[name] * levers[name] for name in levers), forces.effort[moved]) for each in errors)
    friction, extremes = forces.holding_friction()[moved] * np.abs(leverage), errors if errors[0] else ()
    return Push((cold * leverage, hot * leverage), friction, progress, extremes)


def _per_pose(forces: Forces, values: Scalar) -> Array:
    return forces.motion.grid.per_pose(np.where(forces.counted, values, np.nan))


@dataclass(frozen=True)
class HandResult:
    """For each pose, the greatest force in newtons that moves the handle that way, over the temperatures, the
    tolerances and the load cases. It is negative where the handle moves by itself.

    `worst` is the greatest of all those. `goals` says for the key of each goal in `hand` whether it is met.
    """

    opening: Array
    closing: Array
    worst: float
    goals: dict[str, bool]


def hand_result(forces: Forces) -> HandResult:
    """The greatest of friction ± F over the extremes and the load cases; each (poses,)."""
    design, opening, closing = forces.design, [], []
    met: dict[str, bool] = {}
    for case in (forces, *(solve(with_values(design, values)) for values in design.cases.values())):
        push, measures = push_at_handle(case), Measures(case)
        opening += [_per_pose(case, push.friction + holding) for holding in push.holding]
        closing += [_per_pose(case, push.friction - holding) for holding in push.holding]
        for goal in (*hand_goals(measures, push), *stroke_goals(measures)):
            if goal.key:
                met[goal.key] = met.get(goal.key, True) and bool(goal.met.all())
    worst = float(np.fmax.reduce([*opening, *closing], axis=None, initial=0.0))
    return HandResult(np.fmax.reduce(opening), np.fmax.reduce(closing), worst, met)


@dataclass(frozen=True)
class HandForces:
    """The curves of one load case: newtons at the handle, positive towards open; each pair is (coldest, hottest).

    `goals` says for each thing that is asked of the lid, in words, whether it is met.
    """

    input: str
    opening: tuple[Array, Array]
    closing: tuple[Array, Array]
    worst: float
    goals: dict[str, bool]


def hand_forces(forces: Forces) -> HandForces:
    """F = Q / |dp/dq| at the two extremes, plus friction's share to open and less that to close; each (poses,)."""
    push, measures = push_at_handle(forces), Measures(forces)
    cold, hot = push.holding
    opening = _per_pose(forces, cold + push.friction), _per_pose(forces, hot + push.friction)
    closing = _per_pose(forces, cold - push.friction), _per_pose(forces, hot - push.friction)
    met = {goal.text: bool(goal.met.all()) for goal in (*hand_goals(measures, push), *stroke_goals(measures))}
    worst = float(np.nanmax(np.abs([*opening, *closing]), initial=0.0))
    return HandForces(hand_input(forces.design), opening, closing, worst, met)


def looks_reversed(forces: Forces) -> str:
    """A remark if the bare lid falls from Shut and rests at Open, as one does whose range runs the wrong way round.

    A wall bed rests at both ends and an upright flap does not fall by itself, so neither gets it.
    """
    design = forces.design
    name = hand_input(design)
    if design.hand is None or name not in forces.motion.twists[owner(design.hand.at)] or not design.inputs[name].range:
        return ""
    shut, opened = map(forces.numbers.of, design.inputs[name].range or (0, 0))
    measures, holding = Measures(forces), forces.unbalanced[name] * np.sign(opened - shut)
    if not measures.most(holding)[0] < -_FALLS * measures.most(np.abs(holding))[0]:
        return ""
    return (
        "Shut and Open may be the wrong way round: without a balancer it falls from Shut to Open by itself. "
        f"Unless it is a flap that drops open, swap the ends of the range of {name}"
    )

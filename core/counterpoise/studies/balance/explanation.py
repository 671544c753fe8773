"""Why a design cannot be finished, and what the user could change."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError
from counterpoise.model.settings import hand_input, with_values
from counterpoise.model.units import FORCE, LENGTH, MASS, effort_dimension, format_quantity
from counterpoise.parts.order import size_parts
from counterpoise.parts.sizing import guidelines_for
from counterpoise.statics.forces import solve
from counterpoise.statics.goals import ROOM, design_goals
from counterpoise.statics.hand import leverage_at_handle, push_at_handle
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.alternatives import Finished
from counterpoise.studies.balance.conditions import is_stretched
from counterpoise.studies.balance.criterion import CAN_BE_MADE
from counterpoise.studies.balance.freedom import STRENGTHS, bounds_of, is_ticked, mounts_of
from counterpoise.studies.balance.tuning import free_variables
from counterpoise.studies.balance.working_design import WorkingDesign
from counterpoise.studies.verdict import Verdict

_AT_THE_HANDLE = ("stays_shut", "holds_open", "stays_put", "opens_past", "max_force")
_MEASURED_IN = dict.fromkeys((*_AT_THE_HANDLE, "max_pin_load"), FORCE)
_MEASURED_IN |= {"max_length": LENGTH, "max_diameter": LENGTH, "stroke_reserve": LENGTH, "max_added_mass": MASS}
_AT_A_BOUND = 0.01
_MOST_NAMED, _MOST_MISSES = 4, 3
_HELPS = 0.95


class Unfinished(InfeasibleError):
    """`nearest` is the design that misses by least, and `missed` names what it misses."""

    def __init__(self, reason: str, nearest: Design | None = None, missed: tuple[str, ...] = ()) -> None:
        super().__init__(reason)
        self.nearest, self.missed = nearest, missed


def explanation(draft: WorkingDesign, missed: Sequence[str]) -> str:
    """For the draft that comes nearest."""
    try:
        goals = _missed_goals(draft.design)
        refused = size_parts(draft.design).refusals if list(missed) == [CAN_BE_MADE] else ()
        refusals = [f"{each.requirement.label} cannot be made: {each.reason}." for each in refused]
    except DesignError:
        goals, refusals = {}, []
    # The user's own goals come first: what else is missed is mostly given up for their sake.
    first = sorted(missed, key=lambda text: (text == CAN_BE_MADE, not goals.get(text, ("",))[0]))[:_MOST_MISSES]
    listed = " and ".join(f"'{text}'{goals.get(text, ('', ''))[1]}" for text in first)
    keys = {goals[text][0] for text in missed if text in goals}
    reason = f"with real parts, no design within the bounds meets all that is asked; the nearest misses {listed}."
    return " ".join([reason, *refusals, _either(_ways_out(draft, missed, keys))])


def is_useless(finished: Finished) -> bool:
    """Whether the balancers hardly help, and are not there for the sake of a goal either."""
    verdict, hand = finished.verdict, finished.design.hand
    if hand and (hand.holds_open or hand.stays_put or hand.opens_past is not None):
        return False
    pairs = [(each.peak, each.unbalanced_peak) for each in finished.summary.values()]
    pairs = [(verdict.after, verdict.before)] if hand else pairs
    return any(before > 0 for _, before in pairs) and all(after >= _HELPS * before for after, before in pairs)


def uselessness(draft: WorkingDesign, verdict: Verdict) -> str:
    reason = f"with real parts, the best design within the bounds hardly helps. {verdict.headline}."
    for sized in draft.held:
        reason += sized.kind.guidelines.why_no_weaker(sized.requirement.fields, sized.requirement.rules.stock)
    return f"{reason} {_either(_ways_out(draft, (), set()))}"


def _either(ways: Iterable[str]) -> str:
    *first, last = dict.fromkeys(ways)
    text = f"{'; '.join(first)}; or {last}" if first else last
    return f"{text[0].upper()}{text[1:]}."


def _missed_goals(design: Design) -> dict[str, tuple[str, str]]:
    """By each one's text: its key, and by how much it is missed."""
    found = {}
    for case, values in (("", {}), *design.cases.items()):
        forces = solve(with_values(design, values))
        for goal in design_goals(Measures(forces), push_at_handle(forces) if design.hand else None):
            miss, amount = float(np.max(goal.lesser - goal.greater)), ""
            if goal.key in _MEASURED_IN and 0 < miss < np.inf:
                amount = f" by {format_quantity(miss, _MEASURED_IN[goal.key], design.view.units, 2)}"
                amount += " at the handle" * (goal.key in _AT_THE_HANDLE)
            found[goal.text + f" (case {case})" * bool(case)] = goal.key, amount
    return found


def _ways_out(draft: WorkingDesign, missed: Sequence[str], keys: set[str]) -> Iterator[str]:
    design = draft.design
    names = [name for name in design.balancers if name not in draft.keep]
    if "stays_put" in keys:
        yield _more_friction(design)
        yield from ["do without 'holds open', as friction holds it there too"] * bool(
            design.hand and design.hand.holds_open
        )
    for name in names:
        element = design.balancers[name]
        figures = dict.fromkeys((*STRENGTHS, *guidelines_for(element).bounds, "free_length"))
        if fixed := [key for key in figures if hasattr(element, key) and not bounds_of(design, name, key)]:
            yield f"let the {' and '.join(fixed).replace('_', ' ')} of {name} vary"
        if (mounts := mounts_of(design, name)) and not is_ticked(design, mounts):
            yield f"let the mounts of {name} move"
    if pressed := _at_their_bounds(draft):
        yield f"give {', '.join(pressed[:_MOST_NAMED])} more room"
    for name in names:
        if is_stretched(design, name) and any(text.startswith(f"{name} ") for text in missed):
            yield f"put {name} on a cable, where it can be as long as it needs"
    if ROOM in keys and design.shapes:
        yield "say which balancers work beside a shape, in another plane"
    if design.cases and keys & set(_AT_THE_HANDLE):
        yield "bring the load cases closer together"
    if keys - {"", ROOM} or set(missed) & set(design.optimize.require):
        yield "ask for less"
    else:
        yield "try another kind or number of balancers"


def _more_friction(design: Design) -> str:
    """What the nearest design lacks, and a third more for the rounding of its mounts."""
    name, lacking = hand_input(design), 0.0
    for values in ({}, *design.cases.values()):
        forces = solve(with_values(design, values))
        push, measures = push_at_handle(forces), Measures(forces)
        excess = (np.maximum(*map(np.abs, push.holding)) - push.friction) / np.abs(leverage_at_handle(forces)[0])
        between = (push.progress > 1e-9) & (push.progress < 1 - 1e-9)
        lacking = max(lacking, float(measures.most(np.where(between, excess, 0.0))[0]))
    amount = format_quantity(4 / 3 * lacking, effort_dimension(design.coordinates[name]), design.view.units, 2)
    return f"add about {amount} of friction at {name}, as a friction hinge does"


def _at_their_bounds(draft: WorkingDesign) -> list[str]:
    """A point is named once for all its coordinates."""
    design, variables = draft.design, free_variables(draft.design)
    shares = variables.shares(variables.present)
    pressed = (np.minimum(shares, 1 - shares) < _AT_A_BOUND) & (variables.high > variables.low)
    owners = ((setting, setting.rpartition(".")[0]) for setting in np.array(variables.settings)[pressed].tolist())
    named = (item if item in design.points else setting for setting, item in owners if item not in design.balancers)
    return list(dict.fromkeys(named))

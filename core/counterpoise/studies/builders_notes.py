"""What a verdict relies on, which no part on the order supplies: whoever builds the machine must be told."""

from collections.abc import Iterator

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.elements import LineElement
from counterpoise.model.numbers import Numbers
from counterpoise.model.settings import hand_input
from counterpoise.model.units import FORCE, LENGTH, UnitSystem, effort_dimension, format_quantity
from counterpoise.parts.sizing import guidelines_for
from counterpoise.statics.analysis import Analysis, forces_of
from counterpoise.statics.forces import Forces
from counterpoise.statics.goals import hand_goals
from counterpoise.statics.hand import leverage_at_handle, push_at_handle
from counterpoise.statics.measures import Measures

_STOPS = {"stays_shut": "its seat", "holds_open": "its open stop"}


def friction_counted_on(design: Design, system: UnitSystem) -> list[str]:
    number = Numbers(design).of
    amounts = [
        f"{format_quantity(amount, effort_dimension(design.coordinates[name]), system, 3)} at {name}"
        for name, joint in design.joints.items()
        if name in design.coordinates and (amount := float(number(joint.friction))) > 0
    ]
    cure = "If there is less, fit a friction hinge or a brake."
    return [f"To stay put it counts on friction of {' and '.join(amounts)}. {cure}"] if amounts else []


def short_reserves(analyses: list[Analysis], system: UnitSystem) -> Iterator[str]:
    """Balance takes a strut with less than the usual reserve only where no other helps."""
    for name, element in analyses[0].design.balancers.items():
        reserves, wanted = [], guidelines_for(element).reserve
        for analysis in analyses if wanted else ():
            v, lengths = forces_of(analysis).numbers.fields_as(name, LineElement), analysis.lengths[name]
            least, most = v.working_lengths()
            reserves.append(float(np.nanmin(lengths - least if v.pushes else most - lengths)))
        if 0 <= min(reserves, default=0.0) < wanted - 1e-6:
            left, usual = (format_quantity(each, LENGTH, system, 2) for each in (min(reserves), wanted))
            yield f"{name} has only {left} of stroke in reserve, where {usual} is usual. Set the end stops with care."


def lid_margins(analyses: list[Analysis], system: UnitSystem) -> Iterator[str]:
    """Over the load cases. The least hand force is found where a lid only just stays, which a jolt could undo."""
    cases = list(map(forces_of, analyses))
    goals = [goal for forces in cases for goal in hand_goals(Measures(forces), push_at_handle(forces))]
    stops = []
    for key, where in _STOPS.items():
        margins = [float(np.min(goal.greater - goal.lesser)) for goal in goals if goal.key == key]
        if margins and min(margins) >= 0:
            stops.append(f"{where} with {format_quantity(round(min(margins), 2), FORCE, system, 2)}")
    if stops:
        yield (
            f"At worst the lid presses on {' and on '.join(stops)} at the handle, before friction. "
            "Fit a latch or a prop where wind or jolts act on it."
        )
    if (more := max(map(_more_friction_at_handle, cases))) > 0:
        amount = format_quantity(more, FORCE, system, 2)
        yield f"Gas springs with the most friction that the order allows would add up to {amount} at the handle."


def _more_friction_at_handle(forces: Forces) -> float:
    """Makers promise less than their seals usually give, and the order binds no more."""
    design, effort = forces.design, np.zeros(())
    for name in design.balancers:
        if hasattr(v := forces.fields(name), "friction"):
            more = np.maximum(guidelines_for(v).promised_friction(getattr(v, "force", 0.0)) - v.friction, 0.0)
            effort = effort + v.count * more * np.abs(forces.levers(name).get(hand_input(design), 0.0))
    return float(Measures(forces).most(effort * np.abs(leverage_at_handle(forces)[0]))[0])

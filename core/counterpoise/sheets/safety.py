"""What whoever fits the parts, or works under them, must know."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from counterpoise.edits.items import delete
from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.elements import Mass
from counterpoise.model.errors import DesignError
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.settings import hand_input
from counterpoise.model.units import FORCE, UnitSystem, effort_dimension, format_quantity
from counterpoise.parts.coverage import solved_cases
from counterpoise.parts.figures import text_of
from counterpoise.parts.order import Order
from counterpoise.sheets.items import Item
from counterpoise.statics.forces import solve
from counterpoise.statics.hand import hand_result
from counterpoise.statics.measures import Measures

_POSES = 2000
_CABLES = (
    "Cables: take the tension off before you undo an end or a pulley's axle. Guard each place where a cable runs on to "
    "a pulley, drum or cam against fingers, and replace a cable at its first broken wire."
)


def stored_energy(order: Order) -> float:
    """Of all the parts, each at its greatest."""
    return sum((sized.stored_energy or 0.0) * sized.requirement.element.count for sized in order.parts)


def _with_one_failed(design: Design, name: str) -> Design:
    element = design.balancers[name]
    if element.count == 1:
        return delete(design, [("balancers", name)])
    return schema.put(design, ("balancers", name), replace(element, count=element.count - 1))


def holding_efforts(design: Design) -> dict[str, float]:
    """The greatest for each input, over the load cases. For a lid it is the force that moves its handle."""
    forces = solve(thinned(design, _POSES))
    if design.hand is not None:
        return {hand_input(design): hand_result(forces).worst}
    cases = [Measures(each) for each in (forces, *solved_cases(forces).values())]
    return {name: max(float(each[f"{name}.peak"][0]) for each in cases) for name in moving_inputs(design)}


def _failures(order: Order, system: UnitSystem) -> Iterator[str]:
    """Nothing says whether a load is over a person, so every order has this."""
    if order.built is None or order.refusals:
        return
    design, cases = order.built.design, []
    whole = holding_efforts(design)
    for name in dict.fromkeys(
        sized.requirement.name for sized in order.parts if not isinstance(sized.requirement.element, Mass)
    ):
        try:
            failed = holding_efforts(_with_one_failed(design, name))
        except DesignError:
            continue
        if failed and 0 < (effort := failed[moved := max(failed, key=lambda key: failed[key] - whole[key])]) < math.inf:
            count = design.balancers[name].count
            amount = format_quantity(
                effort, FORCE if design.hand else effort_dimension(design.coordinates[moved]), system, 3
            )
            place = "the handle" if design.hand else moved
            part = name if count == 1 else f"one of the {count} × {name}"
            cases.append(f"If {part} fails, the load takes up to {amount} at {place}.")
    if cases:
        alone = sum(each.count for each in design.balancers.values()) == 1
        yield (
            f"A balancer or its fixing can fail without warning. {' '.join(cases)} "
            "Where the load can come down on a person, fit a prop, a catch or a brake."
            + " Never let one part alone hold a load over a person."
            * alone
        )


def safety_of(order: Order, items: Sequence[Item], cables: bool, system: UnitSystem) -> Iterator[str]:
    if (energy := stored_energy(order)) > 0:
        yield (
            f"The parts store up to {text_of(energy, 'energy', system, 3)} in all, and stay loaded when the mechanism "
            "is at rest. Prop or clamp the load before you work on them, and never take the load off while they are "
            "fitted: the mechanism then flies up."
        )
    yield from _failures(order, system)
    # Parts of one kind mostly differ only in their first sentence, which has their energy.
    said: dict[tuple[str, ...], str] = {}
    for item in (item for item in items if item.safety):
        first, *rest = item.safety
        same = said.setdefault(tuple(rest), item.name) if rest else item.name
        yield " ".join([f"{item.name}: {first}", *(rest if same == item.name else [f"Handle it like {same}."])])
    if cables:
        yield _CABLES

"""Which part of an order is meant, and what is said of it. No widgets here."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from typing import Any, NamedTuple

from counterpoise.model.design import Design
from counterpoise.model.elements import SeriesBars
from counterpoise.model.units import RATE, UnitSystem
from counterpoise.parts.built import with_chosen
from counterpoise.parts.cable_rig import riggings
from counterpoise.parts.checks import Check
from counterpoise.parts.figures import text_of, trade_value
from counterpoise.parts.kind import Kind
from counterpoise.parts.life import life_text
from counterpoise.parts.order import Order
from counterpoise.parts.refusals import Refusal
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.sizing import KINDS, Sized, makes_for
from counterpoise.sheets.cable_items import cable_items
from counterpoise.sheets.order_pdf import warning_text
from counterpoise.sheets.part_items import ordered_item
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.rich_text import State, figures_html, marked_lines, note, paragraphs, prose, unbroken


class Slot(NamedTuple):
    """The place of one part: a balancer, and which bar if it is a stack."""

    name: str
    bar: int = 0


def slots_of(design: Design) -> dict[str, Slot]:
    slots: dict[str, Slot] = {}
    for name, element in design.balancers.items():
        if isinstance(element, SeriesBars):
            slots |= {f"{name} {bar + 1}": Slot(name, bar) for bar in range(len(element.rates))}
        elif makes_for(element):
            slots[name] = Slot(name)
    return slots


def slot_of(each: Sized | Refusal) -> Slot:
    return Slot(each.requirement.name, each.requirement.index)


def part_in(order: Order, slot: Slot | None) -> Sized | None:
    return next((sized for sized in order.parts if slot_of(sized) == slot), None)


def refusal_in(order: Order, slot: Slot | None) -> Refusal | None:
    return next((refusal for refusal in order.refusals if slot_of(refusal) == slot), None)


def part_or_miss(order: Order, slot: Slot | None) -> Sized | None:
    refusal = refusal_in(order, slot)
    return part_in(order, slot) if refusal is None else refusal.nearest


def kind_in(design: Design, slot: Slot) -> Kind:
    """The likeliest, where there is no order to ask."""
    chosen = choice_of(design, slot.name).chosen[slot.bar : slot.bar + 1]
    own = (kind for kind in KINDS.values() for part in chosen if isinstance(part, kind.record))
    return next(own, KINDS[makes_for(design.balancers[slot.name])[0]])


def with_owned(order: Order, sized: Sized, system: UnitSystem) -> Design:
    """A start for typing in a part. The bars before it in a stack keep the parts that they have."""
    changes: dict[str, Any] = {"source": "owned"}
    if {"rate", "coils"} <= vars(sized.part).keys():  # People know a rate more often than the coils.
        changes |= {"coils": None, "rate": trade_value(sized.figures.law()["rate"], RATE, system, 4)}
    earlier = (part_or_miss(order, Slot(sized.requirement.name, bar)) for bar in range(sized.requirement.index))
    return with_chosen(order.design, [*filter(None, earlier), replace(sized, part=replace(sized.part, **changes))])


def part_html(order: Order, sized: Sized, adjusters: Sequence[str], system: UnitSystem) -> str:
    """What is ordered for it, how long that lasts, and what to beware of."""
    item = ordered_item(sized, order, system)
    cables = (
        each
        for rigging in riggings(order)
        if rigging.name == sized.requirement.name
        for each in cable_items(rigging, order, system)
    )
    text = f"<b>{item.quantity} × {escape(item.title.lower())}</b><br>{prose(item.summary)}"
    figures = {
        "Life": sized.life and life_text(sized.life),
        "Stored energy": sized.stored_energy and text_of(sized.stored_energy, "energy", system, 3),
    }
    text += figures_html({label: value for label, value in figures.items() if value}, ())
    text += paragraphs(f"{each.title}: {each.summary}" for each in (*item.accessories, *cables))
    warning = f"<b style='color:{theme.colours().warning}'>Warning.</b>"
    text += "".join(f"<p>{warning} {prose(alert.text)}</p>" for alert in item.alerts)
    return text + paragraphs([*sized.requirement.cautions, *adjusters])


def _check_html(check: Check, system: UnitSystem) -> str:
    """A figure beside its limit. A bare percentage could be read as the load or as the margin."""
    if check.measure == "share" and check.limit == 1 and not check.at_least:
        return f"{escape(check.name)}: uses {100 * float(check.actual):.0f}&nbsp;% {note('of what is allowed')}"
    figure = text_of(round(float(check.actual), 9 if check.measure != "share" else 5), check.measure, system)
    return f"{escape(check.name)} {unbroken(figure)} {note(unbroken(check.limit_text(system)))}"


def checks_html(sized: Sized, system: UnitSystem) -> str:
    lines: list[tuple[State, str]] = [
        ("good" if check.passes else "bad", _check_html(check, system)) for check in sized.checks
    ]
    return marked_lines([*lines, *(("warning", escape(warning_text(each, system))) for each in sized.warnings)])

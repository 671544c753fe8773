"""From sized parts to the items of an order. What differs by kind of part comes from its module in `pages`."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

from counterpoise.model.design import Design
from counterpoise.model.elements import JointElement
from counterpoise.model.numbers import Numbers
from counterpoise.model.ordering import USUAL_DUTY
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of
from counterpoise.parts.life import life_text
from counterpoise.parts.order import Order
from counterpoise.parts.sizing import Sized
from counterpoise.parts.tolerances import alerts_of
from counterpoise.sheets.items import Item, Page, Row, spoken
from counterpoise.sheets.torsion_setting import setting_rows
from counterpoise.statics.hand import RATED_TEMPERATURE

_SAID_ELSEWHERE = ("load_tolerance", "room")  # By an alert on the part, and by one on its cable.


def _page_of(sized: Sized, system: UnitSystem) -> Page:
    module = import_module(f"counterpoise.sheets.pages.{sized.kind.__module__.rpartition('.')[2]}")
    page: Page = module.page(sized.figures, system)
    return page


def _notes(sized: Sized) -> Iterator[str]:
    v = sized.figures
    if not v.requirement.cycles and v.life is not None and v.life < USUAL_DUTY:
        yield f"Sized for static duty, it may last {life_text(v.life)}. If it is to move often, state a duty."
    if any(map(v.is_tightened, v.usual_tolerances())):
        yield "* Asked for by the design, and tighter than usual: the supplier confirms it."
    yield from filter(None, [v.requirement.rules.note])


def item_of(sized: Sized, system: UnitSystem) -> Item:
    """The part by itself. `ordered_item` adds what follows from the rest of the design."""
    requirement, part, page = sized.requirement, sized.part, _page_of(sized, system)
    source = {"Supplier": part.supplier, "Supplier's number": part.part_number}
    if not sized.figures.made_to_order:
        named = " ".join(filter(None, source.values())) or spoken(part.source)
        page, source = replace(page, summary=f"{named}: {page.summary}"), {"Source": spoken(part.source)} | source
    if isinstance(requirement.element, JointElement):
        page = replace(page, fitting=[*setting_rows(sized), *page.fitting])
    if sized.stored_energy:
        which = "Each" if requirement.element.count > 1 else "It"
        energy = text_of(sized.stored_energy, "energy", system, 3)
        page = replace(page, safety=[f"{which} stores up to {energy}.", *page.safety])
    page = replace(
        page,
        making=[*(Row(label, text) for label, text in source.items() if text), *page.making],
        notes=[*requirement.cautions, *page.notes, *_notes(sized)],
    )
    advice = [check for check in sized.warnings if not check.warning and check.key not in _SAID_ELSEWHERE]
    return Item(
        name=requirement.label, quantity=requirement.element.count, checks=sized.checks, warnings=advice, **vars(page)
    )


def service_temperatures(design: Design) -> tuple[float, float] | None:
    """The coldest and the hottest, unless the design knows only room temperature."""
    given = sorted(float(Numbers(design).of(each)) for each in design.hand.temperatures) if design.hand else []
    return (given[0], given[1]) if any(abs(each - RATED_TEMPERATURE) > 0.01 for each in given) else None


def ordered_item(sized: Sized, order: Order, system: UnitSystem) -> Item:
    item = item_of(sized, system)
    placed = item.placing(order) if item.placing else []
    kept = [row for row in item.fitting if not row.key or all(row.key != other.key for other in placed)]
    return replace(item, fitting=[*placed, *kept], alerts=alerts_of(sized, system))


def items_of(order: Order, system: UnitSystem) -> Iterator[Item]:
    """Each part, and then what is ordered with it, as an extender or a guide."""
    for sized in order.parts:
        yield (item := ordered_item(sized, order, system))
        yield from (Item(name=item.name, quantity=item.quantity, **vars(page)) for page in item.accessories)

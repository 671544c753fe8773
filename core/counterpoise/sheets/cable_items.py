"""The pages of a cable, and of the pulleys, drums and eyes that it passes."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from counterpoise.model.design import owner
from counterpoise.model.elements import HangingWeight, ShaftSpring
from counterpoise.model.units import UnitSystem
from counterpoise.parts.cable_rig import SPARE_TURNS, Rigging, Wheel, remarks_on
from counterpoise.parts.figures import round_significant, text_of
from counterpoise.parts.order import Order
from counterpoise.sheets import cable_drawings
from counterpoise.sheets.cam_page import cam_item
from counterpoise.sheets.items import Item, Row

_STRONG = 1.1  # A spring may come this strong.
_GROOVE = 0.54  # A groove's radius, in rope diameters; makers ask for 0.53 to 0.55.
_GROOVE_PITCH = 1.15

# The rope that each end takes beyond the place where it bears, in diameters. These are estimates: fittings differ.
_EYE, _STOP = ("swaged eye with a thimble", 15.0), ("swaged stop", 3.0)


def _size(diameter: float, system: UnitSystem) -> str:
    """Inch rope is sold by fractions."""
    fraction = Fraction(round(64 * diameter / 0.0254), 64)
    sold_so = system == "inch" and math.isclose(fraction * 0.0254, diameter)
    return f"{fraction} in" if sold_so else text_of(diameter, "length", system)


def _ends(rigging: Rigging) -> list[tuple[str, str, float]]:
    """Where each end of the cable is fixed, its fitting, and the rope that the fitting takes."""
    element, ends = rigging.element, []
    for side, point in zip((0, -1), element.between, strict=True):
        first = [wheel for wheel in rigging.wheels if wheel.name][side:][:1]
        if (
            first
            and first[0].kind in ("drum", "cam")
            and owner(first[0].point) == owner(point)
            and (point != rigging.seat or isinstance(element, ShaftSpring))
        ):
            ends.append((first[0].name, *_STOP))
        elif point != rigging.seat:
            ends.append((point, *_EYE))
        else:
            part = "the weight" if isinstance(element, HangingWeight) else rigging.name
            ends.append((part if element.falls % 2 else "the dead end", *_EYE))
    return ends


def _place_rows(rigging: Rigging, order: Order, system: UnitSystem) -> list[Row]:
    """Where the part is, and how far it moves."""
    element = rigging.element
    if isinstance(element, ShaftSpring):
        return [Row("Paid out", rigging.travel, "length", "over the range")]
    if isinstance(element, HangingWeight):
        below = rigging.towards if element.over else rigging.seat
        lowest = [Row("Its underside comes down to", rigging.seat)] * bool(element.over)
        return [Row("The weight hangs below", below), *lowest, Row("Its travel", rigging.travel, "length")]
    rows = [
        Row("The part is anchored at", rigging.seat),
        Row("It points towards", rigging.towards),
        Row("Its longest length", rigging.longest, "length"),
        Row("Its travel", rigging.travel, "length"),
    ]
    if element.falls > 1:
        rows.append(Row("Falls round its block", element.falls))
    if element.falls % 2 == 0:
        rows.append(Row("Dead end", rigging.dead_end, "length", "from its anchor"))
    for sized in order.parts if order.design.hand else ():  # Any other design's verdict gives its adjusters.
        if sized.requirement.name == rigging.name and (rate := getattr(sized.figures, "rate", 0.0)):
            adjustment = (_STRONG - 1) * abs(sum(sized.requirement.loads)) / 2 / rate
            rows.append(
                Row("Adjustment", float(round_significant(adjustment, "length", system, 2)), "length", "either way")
            )
    return rows


def _cable(rigging: Rigging, order: Order, system: UnitSystem) -> Item:
    rope, ends, length = rigging.rope, _ends(rigging), partial(text_of, measure="length", system=system)
    diameter = float(rope.diameter)
    cut = rigging.length + diameter * sum(extra for *_, extra in ends)
    route = [each.name or each.point for each in rigging.wheels if each.kind in ("pulley", "eye")]
    if rigging.element.falls > 1:
        route.insert(0 if rigging.seat == rigging.element.between[0] else len(route), "the block")
    size = _size(diameter, system)
    return Item(
        name=rigging.name,
        title="Cable",
        quantity=rigging.element.count,
        summary=f"Wire rope Ø {size}, {length(rigging.length)} between its ends; cut {length(cut)}",
        drawing=cable_drawings.cable(length(rigging.length), size, [(at, end is _EYE[0]) for at, end, _ in ends]),
        binding=[
            Row("Diameter", diameter, "length"),
            Row("Length between the ends", rigging.length, "length"),
            Row("Breaking force", float(rope.breaking_force), "force", "at least"),
        ],
        dimensions=[
            Row("Cut length", cut, "length", "ref."),
            *(
                Row(label, f"{end.capitalize()}, at {at}")
                for label, (at, end, _) in zip(("First end", "Second end"), ends, strict=True)
            ),
        ],
        making=[Row("Construction", f"{rope.construction.name}, prestretched"), Row("Finish", "Galvanised")],
        fitting=[Row("Route", " – ".join([ends[0][0], *route, ends[1][0]])), *_place_rows(rigging, order, system)],
        checks=[rigging.strength],
        alerts=list(remarks_on(rigging, order, system)),
        notes=[
            "The cut length is an estimate for usual fittings; the length between the ends is binding. Make one "
            "anchor adjustable: it takes up the pins, the cable's stretch and the part's tolerance. The cable's "
            "stretch, weight and bending friction are not in the analysis."
        ],
    )


def _wheel(rigging: Rigging, wheels: list[Wheel], system: UnitSystem) -> Item:
    """Pulleys of one size are one item."""
    wheel, rope, length = wheels[0], float(rigging.rope.diameter), partial(text_of, measure="length", system=system)
    load = Row("Working load", _STRONG * max(each.load for each in wheels), "force", "at least")
    turns = wheel.wrap[1] / math.tau
    shaft = []
    if isinstance(rigging.element, ShaftSpring):
        shaft = [Row("Bore", "To suit the spring's shaft")] if wheel.kind == "drum" else []
        turns = rigging.travel / (math.tau * wheel.radius) + SPARE_TURNS
    drum, size = wheel.kind == "drum", f"Ø {length(2 * wheel.radius)} for rope Ø {_size(rope, system)}"
    grooves = math.ceil(turns + 0.25) if drum else 1
    form = f"{grooves} groove" + "s" * (grooves > 1) if drum else "on a ball bearing"
    places = [
        Row(
            each.name or each.kind.capitalize(),
            "On the part's moving end" if each.kind == "block" else f"At {each.point}",
        )
        for each in wheels
    ]
    return Item(
        name=rigging.name,
        title="Drum" if drum else "Pulley",
        quantity=rigging.element.count * sum(each.quantity for each in wheels),
        summary=f"{size}, {form}, for {load.text(system)}",
        drawing=cable_drawings.wheel(length(2 * wheel.radius), length(2 * wheel.radius - rope), grooves, drum),
        binding=[
            Row("Pitch diameter", 2 * wheel.radius, "length", "rope's centre"),
            Row("Groove for rope of", rope, "length"),
            load,
        ],
        dimensions=[
            Row("Least pitch diameter", 2 * float(rigging.rope.least_radius), "length", "for this rope"),
            Row("Diameter in the groove", 2 * wheel.radius - rope, "length"),
            *shaft,
            Row("Groove radius", _GROOVE * rope, "length"),
            *([Row("Turns of rope on it", round(turns, 2), remark="at most")] if drum else []),
            *([Row("Grooved width", grooves * _GROOVE_PITCH * rope, "length", "at least")] if drum else []),
        ],
        making=[
            Row("Fixing", "Keyed or clamped; it must not slip") if drum else Row("Bearing", "Ball bearing"),
            Row("Guard", "Keeps a slack cable in the groove"),
        ],
        fitting=places,
        checks=[rigging.bend(wheel)],
        notes=["The pitch diameter is in the analysis, so another size changes the balance or the cable's length."],
    )


def _eye(rigging: Rigging, wheel: Wheel, system: UnitSystem) -> Item:
    rope = text_of(float(rigging.rope.diameter), "length", system)
    load = Row("Working load", _STRONG * wheel.load, "force", "at least")
    return Item(
        name=rigging.name,
        title="Eye",
        quantity=rigging.element.count,
        summary=f"Fairlead for rope Ø {rope}, for {load.text(system)}",
        drawing=cable_drawings.eye(rope),
        binding=[Row("For rope of", float(rigging.rope.diameter), "length"), load],
        making=[Row("Surface", "Polished, and well rounded")],
        fitting=[Row("At", wheel.point), Row("Turns the cable by", wheel.wrap[1], "angle", "at most")],
    )


def cable_items(rigging: Rigging, order: Order, system: UnitSystem) -> Iterator[Item]:
    yield _cable(rigging, order, system)
    alike: dict[object, list[Wheel]] = {}
    for wheel in rigging.wheels:
        same = round(wheel.radius, 7) if wheel.kind in ("pulley", "block") else wheel
        alike.setdefault(same, []).append(wheel)
    for wheels in alike.values():
        if wheels[0].kind == "cam":
            yield cam_item(rigging, wheels[0], order, system)
        else:
            yield _eye(rigging, wheels[0], system) if wheels[0].kind == "eye" else _wheel(rigging, wheels, system)

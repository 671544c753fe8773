"""The page of a compression spring, and of its spacer."""

from counterpoise.model.units import UnitSystem
from counterpoise.parts.kinds.compression import CompressionFigures
from counterpoise.sheets import drafting as d
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Page, Row, spoken
from counterpoise.sheets.pages.coils import (
    LINK_NOTE,
    RADIUS,
    adjust_note,
    axial_loads,
    coil_rows,
    coil_summary,
    end_view,
    grade_rows,
    link_rows,
    wire_width,
    working_rows,
)
from counterpoise.sheets.pages.rows import lengths_in, metal_rows, span_rows
from counterpoise.sheets.paper import Mark, Text


def _drawing(v: CompressionFigures, ends: str, length: Lengths) -> list[Mark]:
    t, left, right = wire_width(v), 30.0, 330.0
    closed, count = ends.startswith("closed"), min(max(round(v.active_coils), 3), 6)
    inset = t / 2 + t * closed
    places = [left + inset + (right - left - 2 * inset) * turn / count for turn in range(count + 1)]
    marks = d.helix([left + t / 2, *places, right - t / 2] if closed else places, RADIUS, t)
    if ends.endswith("ground"):
        marks += [d.slab(x, x + side * t / 2, RADIUS + t / 2) for x, side in ((left, 1), (right, -1))]
    top, low = 1j * (d.AXIS + RADIUS + t / 2), 1j * (d.AXIS - RADIUS)
    return [
        *marks,
        d.centre_line(left, right),
        *d.along(left + low, right + low, 20, f"L0 = {length(v.free_length)}"),
        *d.along(places[1] + top, places[2] + top, 120, ""),
        Text((places[1] + places[2]) / 2 + 126j, f"Pitch {length(v.pitch)}", 7.8, "centre"),
        *d.leader(places[-2] + top, places[-2] + 14 + 126j, f"Wire Ø {length(v.wire_diameter)}"),
        *end_view(v, length),
    ]


def _spacer_drawing(v: CompressionFigures, length: Lengths) -> list[Mark]:
    return [
        d.slab(150, 350, 28),
        d.slab(150, 350, 18, d.HOLE),
        d.centre_line(150, 350),
        *d.along(d.above(150, -28), d.above(350, -28), 20, length(v.extender)),
        *d.across(d.above(350, -28), d.above(350, 28), 372, f"Ø {length(v.outer_diameter)}"),
        *d.across(d.above(150, -18), d.above(150, 18), 128, f"Ø {length(0.97 * v.inner_diameter)}"),
    ]


def _spacer(v: CompressionFigures, system: UnitSystem) -> Page:
    rows = link_rows(v, system)
    return Page(
        title="Spacer",
        summary=f"Rigid sleeve, {rows[0].text(system)}, for {rows[1].text(system)}",
        drawing=_spacer_drawing(v, lengths_in(system)),
        binding=rows,
        fitting=span_rows(v),
        notes=[f"A seat that is set in by this much will do as well. {LINK_NOTE}"],
    )


def page(v: CompressionFigures, system: UnitSystem) -> Page:
    rules, length = v.requirement.rules, lengths_in(system)
    binding, chart = axial_loads(v, (min(v.lengths[1], v.free_length), v.lengths[0]), system)
    arbor = [] if rules.arbor is None else [Row("Works over a rod of", rules.arbor, "length")]
    seating = "On a rod or in a tube" if rules.seating == "guided" else spoken(rules.seating)
    return Page(
        title=v.title,
        summary=coil_summary(v, f"L0 {length(v.free_length)}", "rate", system),
        drawing=_drawing(v, rules.ends, length),
        binding=binding,
        chart=chart,
        dimensions=[
            *coil_rows(v, system),
            Row("Total coils", v.total_coils, remark="ref."),
            Row("Solid length", v.solid_length, "length", "+ 5 %"),
            Row("Ends", spoken(rules.ends) + ", square within 3°" * rules.ends.endswith("ground")),
            Row("Hand", "Right"),
            Row("Surge frequency", f"{v.surge_frequency:.0f} Hz", remark="ref."),
            *grade_rows(v, v.free_length, "EN 15800"),
        ],
        making=metal_rows(v, "Lightly oiled", "Stress relieved"),
        fitting=[*working_rows(v, "Spacer"), Row("Held", seating), *arbor],
        notes=[*adjust_note(v), "The allowable stresses do not count on presetting."],
        safety=[
            "Fit and release it with the load propped where the spring is longest, by a screw through it with at least "
            f"{length(max(v.free_length - v.lengths[1], 0.0))} of travel. Stand clear of its axis.",
            "Keep it captive, so that it cannot spring out sideways, and guard its coils against fingers.",
        ],
        accessories=[_spacer(v, system)] if v.extender else [],
    )

"""The page of an extension spring, and of its extender."""

import math

from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of
from counterpoise.parts.kind import SHORTEST_EXTENDER
from counterpoise.parts.kinds.extension import ExtensionFigures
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
from counterpoise.sheets.pages.rows import bound, lengths_in, metal_rows, span_rows
from counterpoise.sheets.paper import Mark


def _drawing(v: ExtensionFigures, loops: str, length: Lengths) -> list[Mark]:
    t, left, right = wire_width(v), 20.0, 340.0
    height = min(max((v.free_length - v.body_length) / 2 / v.inner_diameter, 0.55), 1.8) * (2 * RADIUS - t)
    first, last = left + height, right - height
    count = round((last - first - t) / t)
    marks: list[Mark] = []
    for inside, body, side in ((left, first, 1), (right, last, -1)):
        centre = d.on_axis(inside + side * (RADIUS - t / 2))
        outwards, gap = math.pi * (side > 0), 1.7 if loops == "open_hook" else 2.6
        if height > 2 * RADIUS or loops == "open_hook":
            marks.append(d.strand(centre + side * 1j * RADIUS, complex(body + side * t, d.AXIS + side * RADIUS), t))
            marks.append(d.bent_wire(centre, RADIUS, outwards - math.pi / 2, outwards + gap, t))
        else:
            reach = math.acos(max(1 - (height + t) / RADIUS, -1.0))
            marks.append(d.bent_wire(centre, RADIUS, outwards - reach, outwards + min(reach - 0.45, gap), t))
    places = [first + t / 2 + (last - first - t) * turn / count for turn in range(count + 1)]
    top, low = 1j * (d.AXIS + RADIUS + t / 2), 1j * (d.AXIS - RADIUS)
    return [
        *marks,
        *d.helix(places, RADIUS, t),
        d.centre_line(left - t, right + t),
        *d.along(d.on_axis(left), d.on_axis(right), 10, f"L0 = {length(v.free_length)}, inside the hooks"),
        *d.along(first + low, last + low, 29, f"Body {length(v.body_length)}"),
        *d.along(d.on_axis(left), first + top, 120, length((v.free_length - v.body_length) / 2)),
        *d.leader(places[count // 2] + top, places[count // 2] + 18 + 126j, f"Wire Ø {length(v.wire_diameter)}"),
        *end_view(v, length),
    ]


def _extender_drawing(v: ExtensionFigures, length: Lengths) -> list[Mark]:
    return [
        d.slab(110, 400, 3.5),
        d.slab(205, 305, 9, d.HOLE),
        *d.ring(d.on_axis(100), 17, 10),
        *d.ring(d.on_axis(410), 17, 10),
        d.centre_line(83, 427),
        *d.along(d.on_axis(90), d.on_axis(420), 26, f"Adds {length(v.extender)} to the spring's length"),
        *d.leader(d.above(255, 9), d.above(272, 42), "Length adjuster, with lock nuts"),
    ]


def _extender(v: ExtensionFigures, system: UnitSystem) -> Page:
    rows, short = link_rows(v, system), v.extender < SHORTEST_EXTENDER
    how = "Too short for a link: screw the anchor's eye out by this much." if short else "A turnbuckle will do."
    return Page(
        title="Extender",
        summary=f"{'Adjustable anchor' if short else 'Rigid link'}, {rows[0].text(system)}, for {rows[1].text(system)}",
        drawing=_extender_drawing(v, lengths_in(system)),
        binding=rows,
        dimensions=[Row("Eye for a hook of wire", v.wire_diameter, "length")],
        fitting=span_rows(v),
        notes=[f"{how} {LINK_NOTE}"],
    )


def page(v: ExtensionFigures, system: UnitSystem) -> Page:
    loops, length, turned = v.requirement.rules.loops, lengths_in(system), round(360 * (v.coils % 0.5))
    # The coils of a spring that exists are only worked out from its rate, and say nothing of how its loops stand.
    standing = "" if not v.made_to_order else f", {turned}° apart" if turned % 180 else ", in line"
    binding, chart = axial_loads(v, v.lengths, system)
    tension = bound(v, "initial_tension", "Initial tension F0", v.initial_tension, "force", system)
    asked, stretch = v.is_tightened("initial_tension"), length(max(v.lengths[0] - v.free_length, 0.0))
    return Page(
        title=v.title,
        summary=coil_summary(v, f"L0 {length(v.free_length)}", "rate", system),
        drawing=_drawing(v, loops, length),
        binding=binding + [tension] * asked,
        chart=chart,
        dimensions=[
            *coil_rows(v, system),
            Row("Body coils", v.coils, remark="ref."),
            *[tension._replace(remark="ref.")] * (not asked),
            Row("Ends", f"{spoken(loops)}s{standing}"),
            Row("Bend into the loop", v.bend_radius, "length", "least radius"),
            Row("Hand", "Right"),
            *grade_rows(v, v.free_length, "DIN 2097"),
        ],
        making=metal_rows(v, "Lightly oiled", "Stress relieved"),
        fitting=working_rows(v, "Extender"),
        notes=[
            *adjust_note(v),
            "Lengths are inside the hooks. Do not stretch it past L2, not even to fit it. Only an adjuster may take a "
            "weak spring further, to make up its force.",
        ],
        safety=[
            "Hook it in and take it off only with the load propped where the spring is shortest. There it must still "
            f"be stretched by {stretch}, and pulls with {text_of(v.min_force, 'force', system, 3)}.",
            "Run a restraining cable through it, or cover it: a spring that breaks at a hook flies off.",
        ],
        accessories=[_extender(v, system)] if v.extender else [],
    )

"""The pages of helical torsion springs: short ones with legs, and door springs on cones."""

import cmath
import math

from counterpoise.model.elements import ShaftSpring
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of, twist_measure
from counterpoise.parts.kinds.torsion_coil import ARBOR_CLEARANCE, TorsionCoilFigures
from counterpoise.sheets import drafting as d
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Page, Row
from counterpoise.sheets.pages.coils import (
    RADIUS,
    adjust_note,
    coil_rows,
    coil_summary,
    end_view,
    grade_rows,
    wire_width,
)
from counterpoise.sheets.pages.rows import lengths_in, metal_rows, twist_loads
from counterpoise.sheets.paper import Mark, Text
from counterpoise.sketch.primitives import Circle, Polyline, arc


def _drawing(v: TorsionCoilFigures, length: Lengths) -> list[Mark]:
    """The end view is from the moving leg's end. The fixed leg lies along the foot of the coil."""
    t, left, right, sense = wire_width(v), 70.0, 190.0, 1 if v.winds_positive else -1
    count = round((right - left - t) / t)
    places = [left + t / 2 + (right - left - t) * turn / count for turn in range(count + 1)]
    centre, leg, wrap = d.on_axis(360), 52.0, math.tau * (v.coils % 1)
    foot, leaves = centre - 1j * RADIUS, cmath.rect(1, sense * wrap - math.pi / 2)
    tip = centre + RADIUS * leaves + sense * 1j * leaves * leg
    sweep = arc(centre, abs(tip - centre) + 8, cmath.phase(tip - centre), cmath.phase(tip - centre) + sense * 0.45)
    top, low = 1j * (d.AXIS + RADIUS + t / 2), 1j * (d.AXIS - RADIUS - t / 2)
    return [
        d.strand(places[0] + 1j * (d.AXIS + sense * RADIUS), places[0] + 1j * (d.AXIS - sense * 50), t, d.HOLE),
        *d.helix(places, RADIUS, t, v.winds_positive),
        d.strand(places[-1] + 1j * (d.AXIS - sense * RADIUS), places[-1] + 1j * (d.AXIS + sense * 50), t),
        d.centre_line(left, right),
        *d.along(left + low, right + low, 10, f"Body {length(v.body_length)}"),
        *d.across(left + low, left + top, 56, f"Ø {length(v.outer_diameter)}"),
        *d.leader(places[count // 2] + top, places[count // 2] - 8 + 128j, f"Wire Ø {length(v.wire_diameter)}"),
        d.strand(foot, foot - sense * leg, t, d.HOLE),
        *d.ring(centre, RADIUS + t / 2, RADIUS - t / 2),
        d.strand(centre + RADIUS * leaves, tip, t),
        Polyline(sweep, d.FINE),
        *d.leader(sweep[-1], sweep[-2], "")[1:2],
        *d.along(foot, foot - sense * leg, 28, length(v.leg_length)),
        Text(436 + 120j, "Seen from the", 7.2),
        Text(436 + 111j, "moving leg (grey),", 7.2),
        Text(436 + 102j, "which is loaded as", 7.2),
        Text(436 + 93j, "the arrow shows.", 7.2),
        Text(436 + 78j, f"Leg position {math.degrees(wrap):.0f}°", 7.2),
    ]


def _door_drawing(v: TorsionCoilFigures, length: Lengths) -> list[Mark]:
    t, left, right = wire_width(v), 50.0, 320.0
    count = round((right - left - t) / t)
    places = [left + t / 2 + (right - left - t) * turn / count for turn in range(count + 1)]
    top, low = 1j * (d.AXIS + RADIUS + t / 2), 1j * (d.AXIS - RADIUS - t / 2)
    return [
        d.slab(14, 362, 6, d.HOLE),
        d.slab(left - 22, left - 14, RADIUS + 12),
        d.slab(left - 14, right + 24, RADIUS - t),
        *d.helix(places, RADIUS, t, v.winds_positive),
        Circle(d.on_axis(right + 13), 4, d.HOLE),
        d.centre_line(14, 362),
        *d.along(left + low, right + low, 20, f"Body {length(v.body_length)}, wound {length(v.loaded_length)}"),
        *d.leader(d.above(left - 18, RADIUS + 12), left - 10 + 130j, "Fixed cone"),
        *d.leader(d.above(right + 18, RADIUS - t), right + 24 + 130j, "Winding cone"),
        *d.leader(places[count // 2] + top, places[count // 2] + 10 + 126j, f"Wire Ø {length(v.wire_diameter)}"),
        *end_view(v, length),
    ]


def _end_rows(v: TorsionCoilFigures, on_shaft: bool) -> list[Row]:
    if on_shaft:
        return [
            Row("Inside diameter", v.inner_diameter, "length", "for the cones"),
            Row("Body length", v.body_length, "length", "ref."),
            Row("Growth in length", v.loaded_length - v.body_length, "length", "fully wound"),
            Row("Ends", "A fixed cone and a winding cone"),
        ]
    return [
        Row("Leg position, unloaded", math.tau * (v.coils % 1), "angle", "past whole turns"),
        Row("Length of each leg", v.leg_length, "length"),
        Row("Ends", "Straight, tangential legs"),
        Row("Body length, wound up", v.loaded_length, "length"),
    ]


def _safety(v: TorsionCoilFigures, on_shaft: bool, system: UnitSystem) -> list[str]:
    moment = text_of(v.rate * v.min_twist, "moment", system, 3)
    if not on_shaft:
        return [
            f"Fit and release it with the load propped where it is least wound, at {moment}, holding the leg with a "
            "lever that cannot slip.",
            "Keep it on its arbor with both legs captive: a leg that slips whips round.",
        ]
    growth = text_of(v.loaded_length - v.body_length, "length", system, 2)
    return [
        "Wind and unwind it only with the load clamped and the shaft locked, with two steel bars that fit the cone, a "
        "quarter turn at a time. Keep out of their plane. This is work for a trained fitter.",
        f"Leave {growth} for it to grow before tightening the cone. Never undo a cone, a drum or a cable while it is "
        f"wound: even where it is least wound it holds {moment}.",
    ]


def page(v: TorsionCoilFigures, system: UnitSystem) -> Page:
    requirement, arbor, shaft = v.requirement, v.requirement.rules.arbor, v.requirement.fields
    in_turns, length = v.on_cones or twist_measure(v.max_twist) == "turns", lengths_in(system)
    drum = [Row("Drum diameter", 2 * shaft.drum_radius, "length")] if isinstance(shaft, ShaftSpring) else []
    on_shaft, hand = v.on_cones, "Right" if v.winds_positive else "Left"
    binding, chart = twist_loads(v, v.min_twist, v.max_twist, system)
    extent = f"{length(v.body_length)} long, {hand.lower()} hand" if on_shaft else f"{v.coils:.4g} coils"
    end = "winding cone" if on_shaft else "leg on the joint's child"
    notes = [
        f"The load winds the coil tighter. The hand stated holds if the {end} lies towards the viewer of the sketch; "
        "mounted the other way round, reverse it."
        + " Of a mirrored pair, order one of each hand."
        * (requirement.element.count > 1)
    ]
    if on_shaft:
        notes.append(
            "It is sized by handbook allowables. Door makers work their springs far above those, for 10,000 cycles, "
            "so a trade spring will be much smaller, and fails the checks here: only its maker can vouch for it."
        )
    wound = [Row("Least wind", v.min_twist, "turns"), Row("Greatest wind", v.max_twist, "turns")]
    return Page(
        title="Door spring" if on_shaft else v.title,
        summary=coil_summary(v, extent, "turn_rate" if in_turns else "torsion_rate", system),
        drawing=(_door_drawing if on_shaft else _drawing)(v, length),
        binding=binding,
        chart=chart,
        dimensions=[
            *coil_rows(v, system),
            Row("Body coils", v.coils, remark="ref." * on_shaft),
            Row("Hand", hand, key="hand"),
            *_end_rows(v, on_shaft),
            Row("Arbor", arbor or v.loaded_inner_diameter / ARBOR_CLEARANCE, "length", "" if arbor else "at most"),
            *grade_rows(v, v.body_length, "DIN 2194"),
        ],
        making=metal_rows(v, "Lightly oiled", "Stress relieved", Row("Elastic modulus E", v.elastic_modulus, "stress")),
        fitting=[*drum, *wound * on_shaft],
        notes=[*adjust_note(v), *notes],
        safety=_safety(v, on_shaft, system),
    )

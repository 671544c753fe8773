"""The page of a torsion bar, and of the tube that keeps a long one straight."""

from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import round_significant, text_of
from counterpoise.parts.kinds.bars import BarFigures
from counterpoise.sheets import drafting as d
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Page, Row, spoken
from counterpoise.sheets.pages.rows import lengths_in, metal_rows, twist_loads
from counterpoise.sheets.paper import Mark
from counterpoise.sketch.primitives import Circle, Polyline


def _drawing(v: BarFigures, head: float, length: Lengths) -> list[Mark]:
    left, right, centre = 70.0, 310.0, d.on_axis(415)
    size = f"{'□' if v.section == 'square' else 'Ø'} {length(v.diameter)}"
    marks = [d.slab(left, right, 9)]
    for x, side in ((left, -1), (right, 1)):
        corners = [(-12, 9), (-5, 10), (0, 14), (40, 14), (40, -14), (0, -14), (-5, -10), (-12, -9)]
        marks.append(Polyline([d.above(x + side * (out + 12), up) for out, up in corners], d.SOLID, closed=True))
        face = [d.above(x + side * out, up) for out, up in ((12, 14), (52, -14), (52, 14), (12, -14))]
        marks.append(Polyline(face, d.FINE, closed=True))
    if v.section == "square":
        marks += [d.slab(397, 433, 18), *d.cross_hairs(centre, 18)]
    elif v.section == "tube":
        marks += [*d.ring(centre, 18, 12), *d.leader(centre + 11 + 11j, centre + 22 + 42j, f"Wall {length(v.wall)}")]
    else:
        marks += [Circle(centre, 18, d.SOLID), *d.cross_hairs(centre, 18)]
    return [
        *marks,
        d.centre_line(left - 52, right + 52),
        *d.along(d.above(left, -9), d.above(right, -9), 36, f"Twisting length {length(v.length)}"),
        *d.along(d.above(left - 52, -14), d.above(right + 52, -14), 16, f"Overall about {length(v.length + 4 * head)}"),
        *d.leader(d.above(left - 30, 14), d.above(left - 12, 48), f"Square heads, □ {length(head)}, flats in line"),
        *d.across(centre - 18j, centre + 18j, 448, size),
    ]


def _guide(v: BarFigures, head: float, system: UnitSystem) -> Page:
    """The heads must pass through it, so it bears on the shank by bushes."""
    length, bore = lengths_in(system), float(round_significant(1.6 * head, "length", system, 2))
    span = float(round_significant(v.length * v.buckling_moment / v.max_moment / 4, "length", system, 2))
    return Page(
        title="Guide tube",
        summary=f"Bore {length(bore)} × {length(v.length)}, with split bushes every {length(span)}",
        drawing=[
            *(d.slab(60, 450, half, role) for half, role in ((20, d.SOLID), (15, d.HOLE))),
            *(d.slab(x, x + 14, 15) for x in (60, 185, 310, 436)),
            d.slab(40, 470, 6, d.HOLE),
            d.centre_line(40, 470),
            *d.along(d.above(60, -20), d.above(450, -20), 24, length(v.length)),
            *d.along(d.above(192, 20), d.above(317, 20), 116, f"At most {length(span)}"),
        ],
        binding=[
            Row("Bore", bore, "length", "at least"),
            Row("Bushes apart", span, "length", "at most"),
            Row("Bore of the bushes", 1.05 * v.outside_diameter, "length"),
        ],
        dimensions=[Row("Length", v.length, "length")],
        notes=[
            f"Unguided, the bar buckles into a helix at {text_of(v.buckling_moment, 'moment', system, 3)}, and it "
            f"carries {text_of(v.max_moment, 'moment', system, 3)}. Fix the tube to the frame, and grease the bushes."
        ],
    )


def page(v: BarFigures, system: UnitSystem) -> Page:
    length, sense = lengths_in(system), 1 if sum(v.moments) >= 0 else -1
    least, most = sorted(sense * moment / v.rate for moment in v.moments)
    head = float(round_significant(1.35 * v.diameter, "length", system, 2))
    size = f"{'□' if v.section == 'square' else 'Ø'} {length(v.diameter)}"
    size += f" × {length(v.wall)}" if v.section == "tube" else ""
    binding, chart = twist_loads(v, least, most, system)
    strengths = (
        Row("Yield strength", v.yield_strength, "stress", "at least"),
        Row("Shear modulus G", v.shear_modulus, "stress"),
    )
    return Page(
        title=v.title,
        summary=f"{size}, twisting {length(v.length)}, {text_of(v.rate, 'torsion_rate', system)}; {v.metal.name}",
        drawing=_drawing(v, head, length),
        binding=binding,
        chart=chart,
        dimensions=[
            Row("Section", spoken(v.section)),
            Row("Side" if v.section == "square" else "Diameter", v.diameter, "length", "± 0.5 %"),
            *([Row("Wall", v.wall, "length")] if v.section == "tube" else []),
            Row("Twisting length", v.length, "length", "ref."),
            Row("Ends", "Square heads, blended into the shank"),
            Row("Head, across flats", head, "length", "proposed"),
            Row("Head length", 1.5 * head, "length", "proposed"),
        ],
        making=metal_rows(v, "Ground and oiled", "Crack tested", *strengths),
        notes=[
            "The strength is binding too; bar as commonly stocked is far weaker than spring temper. The maker adjusts "
            "the length for the twist in the fillets, and may propose other heads. The allowable stress does not count "
            "on presetting; if the bar is preset, mark the direction. Its life is estimated from data for wire."
        ],
        safety=[
            "Twist and release it with the load propped where it is least twisted, by a screw or a long lever that "
            "cannot slip. Never loosen a clamp or a stop while it bears.",
            "Secure both heads against sliding out. Keep the shank free of scratches and rust, where cracks start.",
        ],
        accessories=[_guide(v, head, system)] if v.needs_guide else [],
    )

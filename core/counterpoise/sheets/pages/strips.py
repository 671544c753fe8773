"""The page of a constant-force spring."""

from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of
from counterpoise.parts.kinds.strips import StripFigures
from counterpoise.sheets import drafting as d
from counterpoise.sheets.charts import Chart, PageCurve
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Page, Row
from counterpoise.sheets.pages.rows import bound, duty_rows, lengths_in, span_rows
from counterpoise.sheets.paper import Mark, Text
from counterpoise.sketch.primitives import Circle, Polyline


def _drawing(v: StripFigures, length: Lengths) -> list[Mark]:
    centre, tip = d.on_axis(110), d.above(350, 30)
    return [
        *d.ring(centre, 31, 22),
        Polyline([centre + 30j, tip], d.OUTLINE._replace(width=1.6)),
        *d.across(centre - 22j, centre + 22j, 72, f"Ø {length(v.drum_diameter)}"),
        *d.along(centre, tip, 20, f"Drawn out {length(v.lengths[0])} to {length(v.lengths[1])}"),
        *d.leader(d.above(220, 30), 235 + 128j, f"Strip {length(v.thickness)} thick"),
        *d.leader(centre + 16j, 120 + 128j, "Drum"),
        d.slab(385, 440, 14),
        Circle(d.on_axis(428), 4, d.HOLE),
        *d.across(d.above(440, -14), d.above(440, 14), 452, length(v.width)),
        Text(412 + 44j, "Its end, from above", 7.2, "centre"),
    ]


def page(v: StripFigures, system: UnitSystem) -> Page:
    length, force = lengths_in(system), text_of(v.force, "force", system, 3)
    duty, life = duty_rows(v)
    curves = [
        PageCurve(
            [0, min(v.lengths[0], 1.25 * v.drum_diameter), v.lengths[1]], [0, v.force, v.force], "ink", width=0.6
        ),
        PageCurve(v.lengths, v.loads, label="working range", width=2.0),
    ]
    return Page(
        title=v.title,
        summary=f"{force}: strip {length(v.width)} × {length(v.thickness)}, {length(v.length)} long; stainless 301",
        drawing=_drawing(v, length),
        chart=Chart(("Extension", "length"), ("Force", "force"), curves, []),
        binding=[
            bound(v, "tension", "Force", v.force, "force", system),
            Row("Greatest extension", v.lengths[1], "length"),
            duty,
        ],
        dimensions=[
            Row("Thickness", v.thickness, "length", "ref."),
            Row("Width", v.width, "length"),
            Row("Natural inside diameter", v.natural_diameter, "length", "ref."),
            Row("Length of strip", v.length, "length", "at least"),
            Row("Drum diameter", v.drum_diameter, "length"),
            Row("Diameter of the roll", v.outside_diameter, "length", "ref."),
            Row("End", "Rounded, with one hole"),
        ],
        making=[Row("Material", "Stainless steel 301, spring temper"), life, Row("Mass of one", v.mass, "mass")],
        fitting=span_rows(v),
        notes=[
            "The life is an estimate, which the maker confirms; the figures marked ref. may change to meet it. "
            "The drum turns on the fixed point. Never bend the strip backwards. Its weight is not in the analysis."
        ],
        safety=[
            "Wear gloves and eye protection: its edges cut. Never let go of the drawn end; lead it back to the roll.",
            "Cover the roll, and fit a stop that keeps the strip on its drum. It breaks at the end of its life.",
        ],
    )

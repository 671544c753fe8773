"""The page of a counterweight."""

from counterpoise.model.elements import Mass
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of
from counterpoise.parts.kinds.weights import WeightFigures
from counterpoise.sheets import drafting as d
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Page, Row
from counterpoise.sheets.pages.rows import bound, lengths_in, span_rows
from counterpoise.sheets.paper import Mark
from counterpoise.sketch.primitives import Circle


def _drawing(v: WeightFigures, length: Lengths) -> list[Mark]:
    half, centre = min(max(110 * v.diameter / v.length, 12.0), 42.0), d.on_axis(360)
    wide, bore = min(max(half * v.length / v.diameter, 6.0), 110.0), max(half * v.bore / v.diameter, 3.0)
    marks = [d.slab(150 - wide, 150 + wide, half), Circle(centre, half, d.SOLID)]
    if v.bore:
        marks += [d.slab(150 - wide, 150 + wide, bore, d.HOLE), Circle(centre, bore, d.HOLE)]
        marks += d.leader(centre + bore * (-0.7 + 0.7j), centre - 48 + 54j, f"Ø {length(v.bore)} through")
    return [
        *marks,
        *d.cross_hairs(centre, half),
        d.centre_line(150 - wide, 150 + wide),
        *d.along(d.above(150 - wide, -half), d.above(150 + wide, -half), 12, length(v.length)),
        *d.across(centre - 1j * half, centre + 1j * half, 420, f"Ø {length(v.diameter)}"),
    ]


def page(v: WeightFigures, system: UnitSystem) -> Page:
    element, length = v.requirement.element, lengths_in(system)
    held = "Faced and deburred" if v.bore else "Faced, with a tapped hole for an eye in one"
    if isinstance(element, Mass):
        fitting = [Row("Centre of mass at", element.at)]
        safety = ["Prop the load before fitting or removing it. Lock its fixing, and guard the space that it sweeps."]
    else:
        fitting = span_rows(v)
        safety = [
            "Rest it on the floor, and prop the load, before undoing the rope.",
            "Box in its whole drop, so that nobody can be under it if the rope parts.",
        ]
    return Page(
        title="Hanging weight" if v.hangs else v.title,
        summary=f"{text_of(v.mass, 'mass', system)}: Ø {length(v.diameter)} × {length(v.length)}; {v.metal.name}",
        drawing=_drawing(v, length),
        binding=[bound(v, field, "Mass", v.mass, "mass", system) for field in v.usual_tolerances()],
        dimensions=[
            Row("Diameter", v.diameter, "length", "as stocked"),
            Row("Length", v.length, "length", "ref."),
            Row("Bore", v.bore, "length") if v.bore else Row("Bore", "None"),
            Row("Ends", held),
        ],
        making=[
            Row("Material", v.metal.name),
            Row("Density", v.density, "density"),
            Row("Finish", v.requirement.rules.finish or "Painted"),
        ],
        fitting=fitting,
        notes=["The mass is binding; cut the length to meet it. Take the mass of its fixings off."],
        safety=safety,
    )

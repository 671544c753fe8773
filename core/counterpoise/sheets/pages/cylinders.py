"""The page of a pneumatic or hydro-pneumatic spring."""

import numpy as np

from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of
from counterpoise.parts.kinds.cylinders import PRECHARGE, CylinderFigures
from counterpoise.sheets import drafting as d
from counterpoise.sheets.charts import Chart, PageCurve
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Page, Row
from counterpoise.sheets.pages.rows import duty_rows, lengths_in, span_rows
from counterpoise.sheets.paper import Mark, Text
from counterpoise.sketch.primitives import Polyline


def _drawing(v: CylinderFigures, vessel: str, length: Lengths) -> list[Mark]:
    """Drawn closed, with the vessel on the side of the piston that drives it."""
    port = 82 if v.pushes else 318
    return [
        d.slab(45, 70, 5),
        d.slab(66, 334, 19),
        d.slab(76, 324, 15, d.HOLE),
        d.slab(96, 380, 5),
        d.slab(88, 100, 15),
        *d.eye(45),
        *d.eye(385),
        Polyline([d.above(port, 19), d.above(port, 47), d.above(200, 47)], d.OUTLINE),
        d.strand(d.above(125, 47), d.above(275, 47), 26, d.HOLE),
        Text(d.above(200, 44), vessel, 7.8, "centre"),
        d.centre_line(35, 395),
        *d.along(d.on_axis(45), d.on_axis(385), 10, f"Closed {length(v.closed_length)}, between pins"),
        *d.along(d.above(100, -15), d.above(324, -15), 34, f"Stroke {length(v.stroke)}"),
        *d.across(d.above(324, -15), d.above(324, 15), 412, f"Bore Ø {length(v.bore)}"),
        *d.leader(d.above(352, 5), d.above(372, 46), f"Rod Ø {length(v.rod_diameter)}"),
    ]


def page(v: CylinderFigures, system: UnitSystem) -> Page:
    length = lengths_in(system)
    (low, high), forces = v.lengths, [abs(load) for load in v.loads]
    spans = np.linspace(low, high, 30)
    curve = PageCurve(spans, v.area * v.pressure_after(v.area * np.abs(spans - v.fill_length)), width=2.0)
    vessel = f"{'Accumulator' if v.oil else 'Vessel'} {text_of(v.vessel_volume, 'volume', system, 3)}"
    sizes = f"Bore {length(v.bore)}, rod {length(v.rod_diameter)}, stroke {length(v.stroke)}"
    precharge = PRECHARGE * (v.fill_pressure + v.ambient) - v.ambient
    fill = text_of(v.fill_pressure, "pressure", system)
    return Page(
        title="Hydro-pneumatic spring" if v.oil else "Pneumatic spring",
        summary=f"{sizes}. {vessel}, filled to {fill}",
        drawing=_drawing(v, vessel, length),
        chart=Chart(
            ("Length", "length"), ("Force", "force"), [curve], [(low, forces[0], "F1"), (high, forces[1], "F2")]
        ),
        binding=[
            Row("Length L1", low, "length"),
            Row("Load F1 at L1", forces[0], "force", "set by filling"),
            Row("Length L2", high, "length"),
            Row("Load F2 at L2", forces[1], "force", "set by filling"),
            Row("Rated pressure", v.rated_pressure, "pressure", "at least"),
        ],
        dimensions=[
            Row("Acts", "Pushes" if v.pushes else "Pulls"),
            Row("Bore", v.bore, "length"),
            Row("Rod diameter", v.rod_diameter, "length"),
            Row("Stroke", v.stroke, "length"),
            Row("Closed length", v.closed_length, "length", "between pins"),
            Row("Ends", "Pivots; extend the rod to suit"),
            Row("Fill pressure", v.fill_pressure, "pressure", "gauge"),
            Row("Filled at a length of", v.fill_length, "length"),
            Row("Gas volume there", v.volume, "volume", "in all"),
            Row("Accumulator" if v.oil else "Vessel and lines", v.vessel_volume, "volume", "± 10 %"),
            *([Row("Gas precharge", precharge, "pressure", "gauge, no oil")] if v.oil else []),
        ],
        making=[
            Row("Medium", "Oil, with nitrogen in the accumulator" if v.oil else "Dry air"),
            Row("Seals", "Low friction"),
            Row("Exponent of the gas", v.exponent),
            Row("Ripple of the force", v.ripple, "share"),
            Row("Finish", v.requirement.rules.finish or "The maker's standard"),
            *duty_rows(v),
            Row("Safety factor", v.requirement.rules.safety_factor, remark="on allowables"),
        ],
        fitting=span_rows(v),
        notes=[
            "The piston's other side is vented. The loads leave out seal friction. The vessel is pressure equipment: "
            "order it certified for the rated pressure, with a relief valve, a gauge and a filling valve."
        ],
        safety=[
            "Fit it empty, and fill it slowly with the load propped. Vent it, and read the gauge, before loosening any "
            "pin or line.",
            "A burst line drops the load: fit a flow fuse at the cylinder's port, and restrain the hoses.",
        ],
    )

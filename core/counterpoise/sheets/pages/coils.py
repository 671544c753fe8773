"""What the pages and drawings of wound springs share. Drawings are schematic: the figures count."""

from functools import partial

from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import Measure, round_significant, text_of
from counterpoise.parts.kind import LOAD_TOLERANCE
from counterpoise.parts.kinds.coils import ON_DIAMETER, AxialFigures, CoilFigures, commercial
from counterpoise.sheets import drafting as d
from counterpoise.sheets.charts import Chart, PageCurve
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Row
from counterpoise.sheets.pages.rows import bound, proof_points, span_rows, within
from counterpoise.sheets.paper import Mark, Text

RADIUS = 25.0
LINK_NOTE = "The adjustment takes up the spring's load tolerance in mid-travel. Its weight is not in the analysis."
_GRADED = (0.016, 0.16, 0.63)  # The greatest wire, mean diameter and length for which a standard's grade is named.


def wire_width(v: CoilFigures) -> float:
    return float(min(max(2 * RADIUS / v.index, 4.0), 9.0))


def end_view(v: CoilFigures, length: Lengths) -> list[Mark]:
    centre, outer = d.on_axis(408), RADIUS + wire_width(v) / 2
    inner = outer - wire_width(v)
    return [
        *d.ring(centre, outer, inner),
        *d.across(centre - 1j * outer, centre + 1j * outer, 448, f"Ø {length(v.outer_diameter)}"),
        *d.along(centre - inner, centre + inner, 26, ""),
        Text(centre.real + 14j, f"Ø {length(v.inner_diameter)} inside", 7.8, "centre"),
    ]


def adjust_note(v: CoilFigures) -> list[str]:
    """A spring that exists already is what it is."""
    return ["The maker may adjust the figures marked ref. to meet the binding ones."] * v.made_to_order


def coil_rows(v: CoilFigures, system: UnitSystem) -> list[Row]:
    width = float(commercial(ON_DIAMETER, v.outer_diameter))
    return [
        Row("Wire diameter d", v.wire_diameter, "length"),
        Row("Outside diameter", v.outer_diameter, "length", f"± {text_of(width, 'length', system, 2)}" * bool(width)),
        Row("Mean diameter D", v.mean_diameter, "length", "ref."),
        Row("Active coils", v.active_coils, remark="ref."),
    ]


def grade_rows(v: CoilFigures, length: float, standard: str) -> list[Row]:
    covered = all(size <= most for size, most in zip((v.wire_diameter, v.mean_diameter, length), _GRADED, strict=True))
    return [
        Row("Other tolerances", f"{standard}, grade 2" if covered else "To be agreed", key="grade")
    ] * v.made_to_order


def coil_summary(v: CoilFigures, extent: str, rate: Measure, system: UnitSystem) -> str:
    sizes = f"Wire {text_of(v.wire_diameter, 'length', system)}, OD {text_of(v.outer_diameter, 'length', system)}"
    return f"{sizes}, {extent}, {text_of(v.rate, rate, system)}; {v.metal.name}"


def axial_loads(v: AxialFigures, ends: tuple[float, float], system: UnitSystem) -> tuple[list[Row], Chart]:
    """Two loads alone would let the rate stray much further than they do, so it is bound too."""
    at = proof_points(v.free_length, *ends, partial(round_significant, measure="length", system=system))
    forces, rows = [float(v.force_at(length)) for length in at], []
    for number, (length, force) in enumerate(zip(at, forces, strict=True), start=1):
        load = Row(f"Load F{number} at L{number}", force, "force", within(LOAD_TOLERANCE))
        rows += [Row(f"Length L{number}", length, "length"), load]
    rows.append(bound(v, "rate", "Rate", v.rate, "rate", system))
    rows.append(bound(v, "free_length", "Free length L0", v.free_length, "length", system))
    curves = [
        PageCurve(
            [v.free_length, v.free_length, ends[1]], [0, v.force_at(v.free_length), v.max_force], "ink", width=0.6
        ),
        PageCurve(ends, [v.min_force, v.max_force], label="working range", width=2.0),
    ]
    return rows, Chart(
        ("Length", "length"), ("Force", "force"), curves, [(at[0], forces[0], "F1"), (at[1], forces[1], "F2")]
    )


def working_rows(v: AxialFigures, link: str) -> list[Row]:
    return [
        *span_rows(v),
        *([Row(link, v.extender, "length", "in series")] if v.extender else []),
        Row("Shortest working length", v.lengths[0], "length"),
        Row("Longest working length", v.lengths[1], "length"),
        Row("Greatest force", v.max_force, "force"),
    ]


def link_rows(v: AxialFigures, system: UnitSystem) -> tuple[Row, Row, Row]:
    """What is binding on an extender or a spacer: its length, its load and its adjustment."""
    travel = round_significant(LOAD_TOLERANCE * (v.min_force + v.max_force) / 2 / v.rate, "length", system, 2)
    return (
        Row("Length", v.extender, "length", "as set"),
        Row("Working load", v.max_force * (1 + LOAD_TOLERANCE), "force", "at least"),
        Row("Adjustment", float(travel), "length", "either way"),
    )

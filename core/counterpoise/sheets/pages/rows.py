"""The rows that the pages of several kinds of part share."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from counterpoise.model.elements import LineElement
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import Measure, round_significant, text_of, twist_measure
from counterpoise.parts.kind import Figures
from counterpoise.parts.kinds.bars import BarFigures
from counterpoise.parts.kinds.coils import CoilFigures
from counterpoise.parts.kinds.torsion_coil import TorsionCoilFigures
from counterpoise.parts.life import life_text
from counterpoise.sheets.charts import Chart, PageCurve
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Row


def lengths_in(system: UnitSystem) -> Lengths:
    return lambda value: text_of(value, "length", system)


def within(share: float) -> str:
    return f"± {100 * share:.3g} %"


def bound(v: Figures, field: str, label: str, value: float, measure: Measure, system: UnitSystem) -> Row:
    """A figure with the tolerance of the element's `field`. A star marks one that the design has tightened."""
    width = float(v.tolerance(field))
    text = f"± {text_of(width, 'length', system, 2)}" if measure == "length" else within(width)
    return Row(label, value, measure, text + " *" * v.is_tightened(field), field)


def span_rows(v: Figures) -> list[Row]:
    element, (low, high) = v.requirement.fields_as(LineElement), v.requirement.travel
    spans = [Row("Shortest span", float(low), "length"), Row("Longest span", float(high), "length")]
    ends = Row("Between", " and ".join(element.between), key="between")
    return [ends, Row("Travel", float(high - low), "length")] if element.over else [ends, *spans]


def duty_rows(v: Figures) -> list[Row]:
    cycles = v.requirement.cycles
    duty = "Unlimited life" if cycles == math.inf else f"{cycles:,.0f} cycles" if cycles else "Static"
    life = [] if v.life is None else [Row("Estimated life", life_text(v.life).capitalize(), key="life")]
    return [Row("Duty", duty, key="duty"), *life]


def metal_rows(v: CoilFigures | BarFigures, finish: str, treatment: str, *properties: Row) -> list[Row]:
    metal, rules = v.metal, v.requirement.rules
    return [
        Row("Material", metal.name),
        *([Row("Condition", metal.condition)] if metal.condition else []),
        Row("Tensile strength Rm", v.tensile_strength, "stress", "at least"),
        *(properties or [Row("Shear modulus G", v.shear_modulus, "stress")]),
        Row("Treatment", treatment + ", shot peened" * rules.shot_peened),
        Row("Finish", rules.finish or ("Plain" if metal.family in ("stainless", "non_ferrous") else finish)),
        *duty_rows(v),
        Row("Safety factor", rules.safety_factor, remark="on allowables"),
        Row("Mass of one", v.mass, "mass"),
    ]


def proof_points(free: float, near: float, far: float, rounded: Callable[[float], Any]) -> tuple[float, float]:
    """Where the two loads are measured: the ends of the travel, but clear of the unloaded state and of each other."""
    share = (near - free) / (far - free) if far != free else 0.0
    return float(rounded(free + (far - free) * min(max(share, 0.2), 0.8))), float(rounded(far))


def twist_loads(
    v: TorsionCoilFigures | BarFigures, least: float, most: float, system: UnitSystem
) -> tuple[list[Row], Chart]:
    """Two moments alone would let the rate stray much further than they do, so it is bound too."""
    measure = twist_measure(most)
    at, rows = proof_points(0.0, least, most, partial(round_significant, measure=measure, system=system)), []
    for number, twist in enumerate(at, start=1):
        moment = bound(v, "rate", f"Moment M{number} at θ{number}", v.rate * twist, "moment", system)
        rows += [Row(f"Twist θ{number}", twist, measure), moment]
    rows.append(bound(v, "rate", "Rate", v.rate, "turn_rate" if measure == "turns" else "torsion_rate", system))
    curves = [
        PageCurve([0, most], [0, v.rate * most], "ink", width=0.6),
        PageCurve([least, most], [v.rate * least, v.rate * most], label="working range", width=2.0),
    ]
    points = [(twist, v.rate * twist, f"M{number}") for number, twist in enumerate(at, start=1)]
    return rows, Chart(("Twist", measure), ("Moment", "moment"), curves, points)

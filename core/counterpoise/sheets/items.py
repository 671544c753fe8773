"""One line of the parts list and its page, as content that any format can show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from counterpoise.model.units import UnitSystem
from counterpoise.parts.checks import Check
from counterpoise.parts.figures import Measure, text_of
from counterpoise.parts.sizing import Sized
from counterpoise.sheets.charts import Chart
from counterpoise.sheets.paper import Mark


class Row(NamedTuple):
    """A text, or a number in SI with its measure. `remark` is a tolerance or a condition."""

    label: str
    value: float | str
    measure: Measure = "number"
    remark: str = ""

    def text(self, system: UnitSystem) -> str:
        return self.value if isinstance(self.value, str) else text_of(self.value, self.measure, system)


class Alert(NamedTuple):
    """What can go wrong with a part that passes, in `brief` and in full with its cure; and the checks concerned."""

    brief: str
    text: str
    checks: tuple[Check, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Item:
    """The `binding` rows are what the supplier must meet; `dimensions` may be adjusted to meet them."""

    name: str
    title: str
    quantity: int
    summary: str
    drawing: Sequence[Mark]
    binding: Sequence[Row]
    dimensions: Sequence[Row] = ()
    making: Sequence[Row] = ()
    fitting: Sequence[Row] = ()
    chart: Chart | None = None
    checks: Sequence[Check] = ()
    warnings: Sequence[Check] = ()
    alerts: Sequence[Alert] = ()
    notes: list[str] = field(default_factory=list)

    @property
    def sections(self) -> dict[str, Sequence[Row]]:
        return {
            "Binding": self.binding,
            "Dimensions": self.dimensions,
            "Material and duty": self.making,
            "In the mechanism": self.fitting,
        }

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if not check.passes]

    def is_at_risk(self, check: Check) -> bool:
        return any(check in alert.checks for alert in self.alerts)

    def status(self, goals: str = "") -> str:
        """A bare "Passes" is only said where nothing speaks against the order, the design's `goals` included."""
        if failed := ", ".join(dict.fromkeys(check.name.lower() for check in self.failures)):
            return f"FAILS: {failed}"
        words = [goals] if goals and self.checks else []
        words += [f"WARNING: {alert.brief}" for alert in self.alerts]
        return ". ".join(words) or "Passes" * bool(self.checks)


def spoken(word: str) -> str:
    return word.replace("_", " ").capitalize()


def source_rows(sized: Sized) -> list[Row]:
    part = sized.part
    rows = [] if part.source == "made_to_order" else [Row("Source", spoken(part.source))]
    return rows + [
        Row(label, text)
        for label, text in (("Supplier", part.supplier), ("Supplier's number", part.part_number))
        if text
    ]


def duty_rows(sized: Sized, finish: str) -> list[Row]:
    rules = sized.need.rules
    return [
        Row("Finish", rules.finish or finish),
        Row("Duty", "Unlimited life" if rules.duty == "unlimited" else spoken(rules.duty)),
        Row("Safety factor", rules.safety_factor, remark="on allowables"),
    ]


def metal_rows(sized: Sized, finish: str) -> list[Row]:
    v, material = sized.figures, sized.material
    is_bar, bends = sized.part.type == "torsion_bar", sized.part.type == "torsion_spring"
    return [
        Row("Material", material.name),
        *([Row("Condition", material.condition)] if material.condition else []),
        Row("Tensile strength Rm", v.tensile_strength, "stress", "at least"),
        *([Row("Yield strength", v.yield_strength, "stress", "at least")] if is_bar else []),
        Row("Elastic modulus E", v.elastic_modulus, "stress")
        if bends
        else Row("Shear modulus G", v.shear_modulus, "stress"),
        Row(
            "Treatment",
            ("Crack tested" if is_bar else "Stress relieved") + ", shot peened" * sized.need.rules.shot_peened,
        ),
        *duty_rows(sized, "Plain" if material.family in ("stainless", "non_ferrous") else finish),
        Row("Mass of one", v.mass, "mass"),
    ]

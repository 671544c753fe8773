"""Every type of element can be chosen and drawn, also one that has nothing but its definition."""

from dataclasses import dataclass
from typing import Annotated, Literal

import pytest

from counterpoise.model import schema, units
from counterpoise.model.elements import ELEMENT_TYPES, JointElement, LineElement, PointElement
from counterpoise.model.schema import Quantity, Size, not_negative
from counterpoise.model.syntax import Value
from counterpoise.sketch import retyping
from counterpoise.sketch.figure import fitted
from counterpoise.statics.analysis import analyze
from support import case

Force = Annotated[Value, Quantity(units.FORCE)]


@dataclass(frozen=True, kw_only=True)
class Bungee(LineElement):
    type = "bungee"
    pull: Force
    slack: Size
    grade: Literal["soft", "hard"]

    def tension_at(self, length):
        return self.pull * length / self.slack


@dataclass(frozen=True, kw_only=True)
class Detent(JointElement):
    type = "detent"
    moment: Annotated[Value, not_negative(units.MOMENT)]

    def moment_at(self, angle):
        return self.moment + 0 * angle


@dataclass(frozen=True, kw_only=True)
class Float(PointElement):
    type = "float"
    lift: Force

    def pull(self, gravity):
        return 0.0, self.lift, 0.0


@pytest.mark.parametrize(
    ("start", "name"),
    [
        ("hatch_gas_springs", "strut"),
        ("one_pulley", "spring"),
        ("torsion_bars_series", "bars"),
        ("hatch_gas_springs", "weight"),
    ],
)
def test_an_element_becomes_any_of_its_kin_and_is_drawn(monkeypatch, start, name):
    for record in (Bungee, Detent, Float):
        monkeypatch.setitem(ELEMENT_TYPES, record.type, record)
    design = case(start)
    kinds = retyping.kindred_types(design.elements[name])
    assert {"bungee", "detent", "float"} & set(kinds)
    for kind in kinds:
        changed = retyping.with_element_type(design, name, kind)
        assert changed.elements[name].type == kind and analyze(changed).reachable.all()
        assert changed.element_path(name) in {each.item for each in fitted(changed, 500, 400).shapes}


def test_a_part_is_drawn_at_its_real_diameter():
    design = schema.put(case("hatch_gas_springs"), ("balancers", "strut", "diameter"), "40 mm")
    tube = next(each for each in fitted(design, 500, 400).shapes if each.item == ("balancers", "strut") and each.closed)
    assert abs(tube.points[2] - tube.points[1]) == pytest.approx(0.04)

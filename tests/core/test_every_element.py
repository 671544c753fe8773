"""The recipe for a new element is true: every type goes through the whole product, also one that is only defined."""

from dataclasses import dataclass, replace
from typing import Annotated

import ezdxf
import numpy as np
import pypdf
import pytest

import counterpoise
from counterpoise.model import schema, units
from counterpoise.model.elements import ELEMENT_TYPES, JointElement, LineElement, PointElement
from counterpoise.model.schema import Quantity, Size, not_negative
from counterpoise.model.syntax import Value
from counterpoise.parts.order import size_parts
from counterpoise.sheets.dxf import write_dxf
from counterpoise.sheets.report import write_report
from element_samples import lever_with

Moment = Annotated[Value, not_negative(units.MOMENT)]
Force = Annotated[Value, Quantity(units.FORCE)]


@dataclass(frozen=True, kw_only=True)
class Bungee(LineElement):
    type = "bungee"
    pull: Force
    slack: Size

    def tension_at(self, length):
        return self.pull * length / self.slack

    def energy_at(self, length):
        return self.pull * length**2 / (2 * self.slack)


@dataclass(frozen=True, kw_only=True)
class ClockSpring(JointElement):
    type = "clock_spring"
    moment: Moment
    friction: Moment

    def moment_at(self, angle):
        return -self.moment + 0 * angle

    def energy_at(self, angle):
        return -self.moment * angle


@dataclass(frozen=True, kw_only=True)
class Balloon(PointElement):
    type = "balloon"
    lift: Force

    def pull(self, gravity):
        return 0.0, self.lift, 0.0


NEW = {
    "bungee": Bungee(between=("ground.A", "arm.B"), pull="20 N", slack="200 mm"),
    "clock_spring": ClockSpring(joint="pivot", moment="1 N*m", friction="0.1 N*m"),
    "balloon": Balloon(at="arm.B", lift="5 N"),
}


@pytest.fixture(params=[*ELEMENT_TYPES, *NEW])
def design(request, monkeypatch):
    if request.param not in NEW:
        return lever_with(request.param)
    monkeypatch.setitem(ELEMENT_TYPES, request.param, type(NEW[request.param]))
    return schema.put(lever_with("mass"), ("balancers", "part"), NEW[request.param])


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


def test_it_gives_an_effort_and_a_load_on_the_pin(design):
    result = counterpoise.analyze(design)
    bare = counterpoise.analyze(replace(design, balancers=design.balancers.without("part")))
    assert np.abs(result.effort["pivot"] - bare.effort["pivot"]).max() > 0.1
    assert np.isfinite(result.friction["pivot"]).all()
    changed = np.abs(result.reactions["pivot"].force - bare.reactions["pivot"].force).max()
    assert (changed > 1) == (not isinstance(design.balancers["part"], JointElement))


def test_the_order_has_it_or_says_why_not(design, tmp_path):
    weight = lever_with("mass").balancers["part"]  # So that there is always something to order.
    design = schema.put(design, ("balancers", "counterweight"), weight)
    try:
        counterpoise.sheet(design, tmp_path / "order.pdf")
    except counterpoise.InfeasibleError as error:
        assert [each.message for each in size_parts(design).refusals] == [str(error)] and "part" in str(error)
        return
    order, text = size_parts(design), text_of(tmp_path / "order.pdf")
    assert ("part is not on this order" in text) == (len(order.parts) == 1)


def test_the_report_and_the_dxf_show_it(design, tmp_path):
    write_report(design, tmp_path / "report.pdf")
    assert "part " in text_of(tmp_path / "report.pdf")
    write_dxf(design, tmp_path / "with.dxf")
    write_dxf(replace(design, balancers=design.balancers.without("part")), tmp_path / "without.dxf")
    drawn, bare = (ezdxf.readfile(tmp_path / name) for name in ("with.dxf", "without.dxf"))
    assert len(drawn.modelspace()) > len(bare.modelspace()) and not drawn.audit().has_errors

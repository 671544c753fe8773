"""What holds for every kind of part, and the jobs that the less common kinds are for."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from balancers import EVERY_KIND, coil, constant, made_up_springs, requirement_of, stretched, strut, write_catalogue
from counterpoise.files.project import load
from counterpoise.model import schema
from counterpoise.model.elements import ConstantForce
from counterpoise.model.errors import DesignError
from counterpoise.parts.buildable import shortfall
from counterpoise.parts.built import as_built, with_chosen
from counterpoise.parts.catalogue import read_catalogue
from counterpoise.parts.kinds.strips import StripPart
from counterpoise.parts.listing import listing
from counterpoise.parts.order import size_parts
from counterpoise.parts.refusals import taking
from counterpoise.parts.sizing import KINDS, assess, candidates
from counterpoise.parts.tolerances import allowed_tolerances
from counterpoise.sheets.part_items import items_of
from counterpoise.sheets.torsion_setting import prestressing_steps
from counterpoise.statics.analysis import analyze
from counterpoise.statics.forces import solve

INPUTS = Path(__file__).parents[2] / "inputs" / "parts"
INCH, LBF = 0.0254, 4.4482216
METRIC = re.compile(r"\d ?(mm|m|kg|N|MPa|bar|J|L|°C|K)\b")


def given(name):
    return load(INPUTS / f"{name}.toml")


DESIGNS = {name: make for name, make in EVERY_KIND.items() if name != "cable"} | {
    name: lambda name=name: given(name) for name in ("strip_spring", "ramp_on_a_shaft", "door_on_a_rope", "bar_buckles")
}


def words_of(item, system):
    rows = [f"{row.text(system)} {row.remark}" for rows in item.sections.values() for row in rows]
    checks = [f"{check.sentence(system)} {check.method}" for check in (*item.checks, *item.warnings)]
    drawn = [mark.text for mark in item.drawing if hasattr(mark, "text")]
    return " ".join([item.summary, *rows, *checks, *drawn, *item.notes, *item.safety, *(a.text for a in item.alerts)])


def test_every_kind_is_tried_here():
    assert {size_parts(make()).parts[0].kind for make in DESIGNS.values()} == set(KINDS.values())


@pytest.mark.parametrize("name", DESIGNS)
def test_a_part_has_keys_safety_an_inch_page_and_stays_as_built(name):
    order = size_parts(design := DESIGNS[name]())
    (sized,) = order.parts
    assert all(check.key for check in (*sized.checks, *sized.advice))
    assert set(sized.kind.asks) <= set(vars(sized.requirement.rules))
    items = list(items_of(order, "inch"))
    assert items[0].safety and not METRIC.findall(" ".join(words_of(item, "inch") for item in items))
    assert shortfall(solve(design))[0] <= 0
    built = as_built(with_chosen(design, order.parts), order.parts)
    again = size_parts(built)
    assert not again.failing
    for moved, effort in order.built.effort.items():
        assert again.built.effort[moved] == pytest.approx(effort, rel=1e-5, abs=1e-5)
        assert np.abs(effort).max() > 0


def test_the_released_names_of_an_order_still_work():
    order = size_parts(taking(given("bar_buckles"), "bar", {"seating": "pivoted", "make": "torsion_bar"}))
    assert len(order.obstacles) == 1 and order.obstacles == order.refusals
    (sized,) = size_parts(EVERY_KIND["extension"]()).parts
    assert (sized.need.fields.rate, sized.need.rules.safety_factor) == (pytest.approx(2000), 1)


def test_an_element_with_no_kind_of_part_gets_a_remark():
    @dataclass(frozen=True, kw_only=True)
    class Magnet(ConstantForce):
        type = "magnet"

    design = EVERY_KIND["extension"]()
    design = schema.put(design, ("balancers", "catch"), Magnet(between=design.balancers["unit"].between, tension="5 N"))
    order = size_parts(design)
    assert [sized.requirement.name for sized in order.parts] == ["unit"] and not order.refusals
    assert order.remarks == ["catch is not on this order: there is no kind of part for a magnet."]
    assert shortfall(solve(design))[0] <= 0


def test_a_bar_that_would_buckle_gets_a_guide_tube_or_is_refused():
    order = size_parts(design := given("bar_buckles"))
    assert order.parts[0].figures.buckling_moment == pytest.approx(3.75, rel=0.005)
    assert [item.title for item in items_of(order, "metric")] == ["Torsion bar", "Guide tube"]
    (refusal,) = size_parts(taking(design, "bar", {"seating": "pivoted", "make": "torsion_bar"})).refusals
    assert "buckling" in [check.key for check in refusal.nearest.failures]
    assert {"seating": "guided"} in [way.changes for way in refusal.ways_out]
    assert len(list(items_of(size_parts(EVERY_KIND["round"]()), "metric"))) == 1


def test_no_standard_is_named_beyond_its_scope_and_buckling_reads_forwards():
    def grade(design):
        item = next(items_of(size_parts(design), "metric"))
        return next(row.value for row in item.dimensions if row.key == "grade"), item

    text, item = grade(given("compression_slender"))
    assert text == "To be agreed" and grade(EVERY_KIND["compression"]())[0] == "EN 15800, grade 2"
    (buckling,) = (check for check in item.warnings if check.key == "buckling")
    assert buckling.name == "Deflection" and "so it must run on a rod" in buckling.method


@pytest.mark.parametrize(
    ("name", "rate"), [("door_spring_metric", 5.450), ("garage_spring_in_service", 64.5 * LBF * INCH)]
)
def test_door_springs_are_rated_without_friction(name, rate):
    assert size_parts(given(name)).parts[0].figures.rate * math.tau == pytest.approx(rate, rel=2e-3)


def test_a_door_spring_in_service_is_said_to_work_above_the_handbook():
    order = size_parts(given("garage_spring_in_service"))
    item = next(items_of(order, "inch"))
    assert [check.key for check in order.parts[0].failures] == ["bending_stress"]
    assert [alert.brief for alert in item.alerts] == ["above handbook allowables"]
    assert order.parts[0].figures.body_length == pytest.approx(38.5 * INCH, rel=0.01)


def test_a_garage_door_gets_turns_hand_and_growth():
    order = size_parts(taking(given("garage_door"), "spring", {"duty": 10_000, "split": 2}))
    (item,), v = items_of(order, "inch"), order.parts[0].figures
    rows = {row.label: row.text("inch") for rows in item.sections.values() for row in rows}
    assert (item.title, item.quantity, item.status(), item.warnings) == ("Door spring", 2, "Passes", [])
    assert (rows["Greatest wind"], rows["Hand"], rows["Duty"]) == ("7.5 turns", "Left", "10,000 cycles")
    assert rows["Growth in length"] == f"{7.5 * v.wire_diameter / INCH:.4g} in" and v.life >= 10_000
    (step,) = prestressing_steps(order.parts, "inch")
    assert "by 7.5 turns (242 lbf·in) with the load clamped at its lowest, or by 0.815 turns" in step


def test_a_heavy_door_gets_heavy_inch_wire():
    design = given("drop_door")
    assert size_parts(design).parts[0].figures.wire_diameter == pytest.approx(9 / 16 * INCH)
    assert size_parts(taking(design, "coil", {"stock": "metric"})).parts[0].passes
    cramped = schema.put(taking(design, "coil", {"material": "Music wire ASTM A228"}), ("view", "units"), "inch")
    (refusal,) = size_parts(cramped).refusals
    assert "ksi" in refusal.message and not METRIC.search(refusal.message)


def test_a_shaft_spring_is_wound_by_the_cable_that_it_pays_out():
    design = given("ramp_on_a_shaft")
    order = size_parts(design := schema.put(design, ("inputs", "hinge", "steps"), 841))
    v, paid = order.parts[0].figures, np.ptp(order.ideal.lengths["coil"])
    assert v.max_twist - v.min_twist == pytest.approx(paid / (2 * INCH))
    assert v.rate * v.max_twist / (2 * INCH) == pytest.approx(order.built.forces["coil"].max(), rel=1e-5)
    # The cable leaves the drum clockwise, and so turns it that way.
    assert not v.winds_positive
    assert (
        size_parts(schema.put(design, ("balancers", "coil", "over", 0, "wrap"), "ccw")).parts[0].figures.winds_positive
    )


def test_weights_may_be_slender_or_hang():
    v = size_parts(given("sash")).parts[0].figures
    assert (v.diameter, v.length, v.bore, v.mass) == pytest.approx((0.04, 0.506, 0, 4.99), rel=1e-3)
    order = size_parts(given("door_on_a_rope"))
    (sized,) = order.parts
    assert sized.stored_energy == pytest.approx(6 * 9.81 * np.ptp(order.ideal.lengths["rope"]), rel=2e-3)
    assert order.built.forces["rope"] == pytest.approx(6 * 9.81, rel=2e-3)


def test_a_small_constant_force_is_a_rolled_strip():
    design = given("strip_spring")
    order, requirement = size_parts(design), requirement_of(design)
    assert order.parts[0].part.type == "strip_spring"
    assert order.built.forces["strip"] == pytest.approx(0.75 * LBF, rel=1e-3)
    # A stock spring of 0.75 lbf has strip of 0.005 in, rolled to 0.42 in. Its width is taken as a quarter inch.
    stock = StripPart(thickness="0.005 in", width="0.25 in", natural_diameter="0.42 in", length="18 in", source="owned")
    assert assess(stock, requirement).figures.force == pytest.approx(0.75 * LBF, rel=0.01)
    lasting = size_parts(taking(design, "strip", {"duty": 50_000})).parts[0]
    assert lasting.life >= 50_000 > order.parts[0].life
    assert size_parts(stretched(constant(-3), 50, 300, make="strip_spring")).refusals


def test_a_refusal_is_about_the_kind_that_comes_nearest():
    (refusal,) = size_parts(taking(given("strip_spring"), "strip", {"max_diameter": "3 mm"})).refusals
    assert refusal.nearest.kind.title == "Constant-force spring" and "pressure" not in refusal.reason


def test_a_spring_that_is_too_big_is_offered_as_several():
    design = stretched(coil("extension_spring", 4.4, 2600), 2900, 3850, duty=50_000)
    order = size_parts(design)
    (alert,) = next(items_of(order, "metric")).alerts
    split = int(re.search(r"split to (\d+)", alert.text)[1])
    assert alert.brief == "too big" and shortfall(solve(design), advised=True)[0] > 0
    several = size_parts(taking(design, "unit", {"split": split}))
    item = next(items_of(several, "metric"))
    assert (item.quantity, item.status()) == (split, "Passes")
    assert several.built.effort["slide"] == pytest.approx(order.ideal.effort["slide"], rel=2e-3)
    built = several.built.design
    assert (built.balancers["unit"].count, built.parts["unit"].split) == (split, 1)


def test_a_strut_that_is_too_strong_is_refused_with_several_as_a_way_out():
    design = stretched(strut(8000, 560, 200) | {"friction": "100 N"}, 380, 555)
    (refusal,) = size_parts(design).refusals
    order = size_parts(taking(design, "unit", refusal.ways_out[-1].changes))
    v = order.parts[0].figures
    assert (v.force, v.friction, v.stroke, order.parts[0].requirement.element.count) == pytest.approx(
        (4000, 50, 0.2, 2)
    )
    cylinder = size_parts(EVERY_KIND["push"]()).built.design
    with pytest.raises(DesignError, match="split"):
        size_parts(taking(cylinder, "unit", {"split": 2}))


@pytest.mark.parametrize("name", ["extension", "compression", "coil", "round", "gas"])
def test_the_page_binds_what_the_tolerance_study_takes(name):
    order = size_parts(design := EVERY_KIND[name]())
    bound = {row.key: row.remark for row in next(items_of(order, "metric")).binding if row.key}
    allowed = allowed_tolerances(design)
    assert allowed and {f"unit.{key}": text[2:] for key, text in bound.items() if key != "friction"} == dict(allowed)


def test_a_listing_is_what_each_row_gives_by_itself(tmp_path):
    requirement = requirement_of(taking(EVERY_KIND["extension"](), "unit", {"max_diameter": "30 mm", "duty": 50_000}))
    catalogue = read_catalogue(write_catalogue(tmp_path / "springs.csv", made_up_springs(12)), requirement)
    found = listing(catalogue, requirement)
    for row in range(len(catalogue)):
        v = assess(catalogue.part(row, requirement), requirement).figures
        assert {key: column[row] for key, column in found.fields.items()} == pytest.approx(v.law())
        assert (found.capacity[row], found.fits[row]) == (pytest.approx(v.capacity()), v.outer_diameter <= 0.03)


def test_parts_on_a_cable_leave_the_rest_of_the_path_to_it():
    design = given("door_on_a_rope")
    rope = design.balancers["rope"]
    low, high = (end(analyze(design).lengths["rope"]) for end in (np.min, np.max))
    design = schema.put(design, ("inputs", "hinge", "range", 1), "10 deg")
    low = analyze(design).lengths["rope"].min()

    def with_element(element):
        made = stretched(element, 1, 2).balancers["unit"]
        return schema.put(design, ("balancers", "rope"), replace(made, between=rope.between, over=rope.over))

    for element in (
        coil("extension_spring", 0.5, 1000 * low - 100),
        strut(200, 1000 * high + 20, 250) | {"acts": "pull"},
    ):
        order = size_parts(with_element(element))
        v = order.parts[0].figures
        assert v.lengths[1] + v.offset == pytest.approx(high) and v.lengths[1] < 1
        assert order.built.forces["rope"] == pytest.approx(order.ideal.forces["rope"], rel=5e-3)
    (refusal,) = size_parts(with_element(strut(200, 1000 * high + 20, 250))).refusals
    assert "least tension" in refusal.reason
    assert candidates(requirement_of(with_element(constant(200))))

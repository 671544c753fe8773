"""What the order says of a lid beside its hand force, against moments and forces worked out by hand."""

import re

import numpy as np
import pytest

from counterpoise import tolerance
from counterpoise.model.data import from_data
from counterpoise.model.schema import put
from counterpoise.parts.kinds.gas_range import promised_friction
from counterpoise.parts.order import size_parts
from counterpoise.studies.presets import with_handle
from counterpoise.studies.verdict import verdict_of
from counterpoise.synthesis.cam_places import usual_anchor
from finished_checks import lid_by_moments
from machines import coil, hinged, slab, sliding, strut

G = 9.80665


def hatch():
    struts = strut(force="350 N", extended_length="485 mm", friction="25 N", mass="0.2 kg")
    data = hinged(900, "28 kg", (0, 75), struts, ((65, -113), (375, -35)))
    return put(from_data(data), ("hand", "force_tolerance"), "7 %")


def figures(verdict, start):
    (fact,) = (text for text in verdict.facts if text.startswith(start))
    return [float(each) for each in re.findall(r"([\d.]+) N\b", fact)]


def pin_load(share, mass):
    """The struts, the weight and the hand at right angles to the lid, summed as forces."""
    turn = np.exp(1j * np.radians(np.linspace(0, 75, 41)))
    mount, anchor = (0.375 - 0.035j) * turn, 0.065 - 0.113j
    span = abs(mount - anchor)
    push = share * 700 / (1 - (1 - 1 / 1.3) * (0.485 - span) / 0.2) * (mount - anchor) / span - 1j * G * mass
    moment = (np.conj(mount) * push).imag - 28 * G * ((0.45 + 0.01125j) * turn).real
    return abs(push - 28j * G - 1j * turn * moment / 0.9).max()


def test_the_pin_load_is_given_and_limited_with_the_struts_hot_and_strong():
    order = size_parts(hatch())
    usual, worst = (pin_load(share, order.parts[0].figures.mass) for share in (1, 1.07 * 313.15 / 293.15))
    assert figures(verdict_of(order), "Greatest pin load") == pytest.approx([usual, worst], rel=3e-3)
    between = put(hatch(), ("optimize", "max_pin_load"), f"{(usual + worst) / 2} N")
    assert [goal.met for goal in verdict_of(size_parts(between)).goals if goal.key == "max_pin_load"] == [False]


def test_the_order_says_how_firmly_the_lid_stays_and_what_more_friction_adds():
    order = size_parts(hatch())
    verdict, (_, least, most) = verdict_of(order), lid_by_moments(order.built.design)
    assert figures(verdict, "At worst the lid presses") == pytest.approx([least[0] / 0.9, -most[-1] / 0.9], rel=0.05)
    more = 2 * (promised_friction(350) - 25) * abs(0.065 - 0.113j) / 0.9  # The longest lever is the anchor's radius.
    assert figures(verdict, "Gas springs with the most friction") == pytest.approx([more], rel=0.03)


@pytest.mark.parametrize(("drawn", "shut"), [(135, "135 deg"), (180, "225 deg")])
def test_a_new_handle_does_not_make_a_lid_fall_open_unless_it_is_drawn_so(drawn, shut):
    data = hinged(500, "5 kg", (135, 225), {}, hand=None, joint={"value": f"{drawn} deg"}, balancers={})
    assert with_handle(from_data(data)).inputs["hinge"].range[0] == shut


def test_a_cams_anchor_starts_behind_the_arm_or_else_above_it():
    data = hinged(600, "3 kg", (-40, 50), coil(), ((-40, 900), (200, 0)), hand=None, joint={"value": 0})
    assert usual_anchor(from_data(data), "hinge") == pytest.approx(-0.8)
    walled = data | {"shapes": {"wall": slab("ground", -100, -300, -50, 500)}}
    assert usual_anchor(from_data(walled), "hinge") == pytest.approx(0.8j)


def test_a_tolerance_study_names_a_spring_that_it_takes_as_exact():
    data = hinged(600, "3 kg", (-40, 50), coil(), ((0, 300), (200, 0)), hand=None, tolerances={"weight.mass": "2 %"})
    for design, said in ((from_data(data), True), (put(from_data(data), ("tolerances", "spring.rate"), "5 %"), False)):
        assert any("given for spring" in text for text in tolerance(design, builds=20).notes("metric")) == said


def test_a_strut_with_little_stroke_in_reserve_is_named():
    verdict = verdict_of(size_parts(from_data(sliding(193, "20 kg", strut("carriage", count=1), (40, -304)))))
    assert any(fact.startswith("spring has only 4 mm of stroke") for fact in verdict.facts)
    assert not any("in reserve" in fact for fact in verdict_of(size_parts(hatch())).facts)

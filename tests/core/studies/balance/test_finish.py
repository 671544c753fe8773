import json
import re
from functools import cache

import pytest

import counterpoise
from counterpoise.cli.main import main
from counterpoise.model.data import from_data
from counterpoise.model.errors import DesignError
from counterpoise.model.numbers import Numbers
from counterpoise.model.schema import put
from counterpoise.parts.catalogue import read_catalogue
from counterpoise.parts.order import size_parts
from counterpoise.parts.sizing import design_requirements
from counterpoise.studies.balance.explanation import Unfinished
from counterpoise.studies.balance.finish import finish
from finished_checks import INCH, assert_finished, lid_by_moments
from lids import job
from machines import MACHINES, SHUT_AND_OPEN, arm, between, chest, coil, hinged, machine, over_a_pulley, sliding, strut


def finished(design, **options):
    return finish(design, alternatives=False, **options)[0]


@cache
def finished_machine(name):
    return finished(machine(name))


def fields(design, name="spring"):
    return Numbers(design).fields(name)


def limited(name, **limits):
    return machine(name, optimize=limits)


@pytest.mark.parametrize(
    "name",
    ["jewel_box", "pit_cover", "clockwise_lid", "inch_hatch", "snowy_lid", "drop_door", "lid_that_stays_put"],
)
def test_a_finished_lid_by_moments_about_its_hinge(name):
    done = finished_machine(name)
    assert_finished(done.design)
    worst, least, most = lid_by_moments(done.design)
    assert done.verdict.after == pytest.approx(worst, rel=1e-6) == done.objective
    assert worst < 0.5 * done.verdict.before
    assert least[0] > 0 or not done.design.hand.stays_shut
    assert most[-1] < 0 or not done.design.hand.holds_open


@pytest.mark.parametrize(
    ("name", "kind", "share_left"),
    [
        ("bonnet", "gas_spring", 0.32),
        ("lid_over_a_shelf", "gas_spring", 0.36),
        ("bed_on_springs", "extension_spring", 0.2),
        ("lid_on_a_coil", "torsion_spring", 0.2),
        ("lid_on_bars", "torsion_bar", 0.2),
        ("lid_on_a_plunger", "compression_spring", 0.22),
        ("heavy_slide", "gas_spring", 0.13),
        ("slide_on_a_weight", "counterweight", 0.002),
        ("ideal_spring_arm", "extension_spring", 0.03),
        ("arm_on_a_cable", "extension_spring", 0.03),
        ("barrier", "counterweight", 0.01),
    ],
)
def test_every_kind_of_balancer_is_finished(name, kind, share_left):
    design = finished_machine(name).design
    verdict = assert_finished(design, machine(name))
    assert [part.type for part in design.parts["spring"].chosen] == [kind] and design.parts["spring"].duty == 50_000
    assert verdict.after <= share_left * verdict.before


@pytest.mark.parametrize(("name", "hand_force", "strut_force"), [("hatch", 42.0, 450), ("wall_bed", 48.9, 1300)])
def test_lids_reach_the_figures_of_a_plain_search(name, hand_force, strut_force):
    design = on_two_struts(job(name))
    assert assert_finished(design).after <= 1.2 * hand_force
    assert fields(design, *design.balancers).force <= 1.5 * strut_force


def test_the_slide_beats_a_strut_placed_by_hand():
    design = counterpoise.suggest(job("slide"), families=["gas_spring"], buildable=True)[0].design
    assert assert_finished(design).after <= 19.5


def test_the_boom_keeps_its_balance_with_real_springs_and_is_given_adjusters():
    design = counterpoise.suggest(job("boom"), families=["extension_spring"], buildable=True)[0].design
    assert len(assert_finished(design).adjusters) == 2
    assert all(each.peak <= 0.03 * each.unbalanced_peak for each in counterpoise.analyze(design).summary.values())


def on_two_struts(bare):
    return counterpoise.suggest(bare, families=["gas_spring"], count=2, buildable=True)[0].design


def test_a_suggested_lid_meets_its_goals_on_the_sheet():
    assert [goal.met for goal in assert_finished(on_two_struts(job("lid_top_fails_goal"))).goals] == [True, True]


def test_a_lid_stays_put_on_short_struts_with_the_friction_that_is_asked_for():
    bare = put(put(job("stay_put"), ("hand", "stays_put"), True), ("optimize", "max_length"), "400 mm")
    smooth = put(on_two_struts(bare), ("joints", "hinge", "friction"), 0)
    with pytest.raises(counterpoise.InfeasibleError) as failure:
        finish(smooth)
    asked = re.search(r"Add about (.*) N·m of friction at hinge", str(failure.value))[1]
    verdict = assert_finished(
        counterpoise.optimize(put(smooth, ("joints", "hinge", "friction"), f"{asked} N*m")).design
    )
    assert any(f"counts on friction of {asked} N·m at hinge" in fact for fact in verdict.facts)
    assert {goal.key for goal in verdict.goals} == {"stays_put", "holds_open", "max_length"}


def test_the_three_commands_print_one_number(capsys, tmp_path):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    counterpoise.save(job("boom_drawn_springs"), drawn := tmp_path / "drawn.toml")
    printed = run("sheet", drawn, "--best-buildable", saved := tmp_path / "saved.toml")["as_built"]
    for summary in (run("analyze", saved)["summary"], run("sheet", saved)["as_built"]):
        for name, figures in printed.items():
            assert summary[name]["peak"] == pytest.approx(figures["peak"], rel=1e-4)
    assert_finished(counterpoise.load(saved), job("boom_drawn_springs"))


def test_alternatives_trade_hand_force_for_pin_load():
    recommended, *others = found = finish(machine("chest"))
    assert recommended.title == "Recommended" and {"Gentler", "Gentlest"} <= {each.title for each in others}
    assert recommended.objective <= 1.08 * min(each.objective for each in found)
    loads = [each.verdict.pin_load for each in sorted(found, key=lambda each: each.objective)]
    assert loads == sorted(loads, reverse=True)
    for each in others:
        assert_finished(each.design)


def test_only_what_is_ticked_moves():
    drawn = limited("chest", within={"ground.A": "side"}, vary={"spring.force": ["100 N", "900 N"]})
    drawn = put(drawn, ("hand", "stays_shut"), False)
    done = finished(drawn)
    assert_finished(done.design)
    assert done.design.optimize.vary == drawn.optimize.vary and done.design.points["lid.B"] == drawn.points["lid.B"]
    assert (fields(done.design).stroke, fields(done.design).extended_length) == pytest.approx((0.2, 0.5))
    assert {"ground.A.y", "spring.force"} <= done.moved.keys()


def test_a_strut_that_is_drawn_far_from_its_best_place_finds_it():
    drawn = from_data(hinged(700, "18 kg", (0, 80), strut(), ((500, -60), (600, -25))))
    assert finished(drawn).objective <= 1.1 * finished_machine("chest").objective


def test_an_inch_design_gets_inch_stock():
    v = fields(finished_machine("inch_hatch").design)
    assert v.stroke / INCH == pytest.approx(round(v.stroke / INCH)) and round(v.force / 4.4482216, 3) % 5 == 0


def test_friction_that_grows_with_load_is_paid_for():
    rough = machine(
        "rubbing_lid", joints={"hinge": MACHINES["rubbing_lid"]["joints"]["hinge"] | {"pin_diameter": "50 mm"}}
    )
    assert finished(rough).verdict.pin_load < 0.8 * finished_machine("chest").verdict.pin_load


def test_limits_on_a_strut_hold():
    done = finished(limited("chest", max_length="385 mm", max_diameter="15 mm", max_pin_load="450 N"))
    v = fields(done.design)
    assert assert_finished(done.design).pin_load <= 450 and v.extended_length <= 0.385 and v.diameter <= 0.015


@pytest.mark.parametrize(
    ("name", "key", "limit", "figure"),
    [
        ("tool_arm", "max_diameter", 0.035, lambda part: part.figures.outer_diameter),
        ("tool_arm", "max_added_mass", 1.2, lambda part: 2 * part.figures.mass),
        ("barrier", "max_added_mass", 15, lambda part: part.figures.mass),
        ("lid_on_bars", "max_length", 1.3, lambda part: getattr(part.figures, "length", 0)),
    ],
)
def test_limits_on_a_made_part_hold(name, key, limit, figure):
    design = finished(limited(name, **{key: f"{limit} {'kg' if 'mass' in key else 'm'}"})).design
    assert_finished(design, machine(name))
    assert figure(size_parts(design).parts[0]) <= limit


def test_a_made_spring_serves_every_load_case():
    design = finished(machine("lamp_arm", cases={"as_drawn": {}, "shade": {"weight.mass": "1.7 kg"}})).design
    # The best spring carries 1.6 kg, which leaves 0.1 kg at 300 mm either way.
    assert assert_finished(design).after == pytest.approx(0.1 * 9.81 * 0.3, rel=0.15)


def test_the_designs_duty_reaches_its_parts():
    design = finished(limited("lamp_arm", duty=2_000_000)).design
    assert design.parts["spring"].duty == 2_000_000 and size_parts(design).parts[0].life >= 2_000_000


def test_left_and_right_struts_stay_alike_whatever_their_names():
    design = finished(machine("chest", balancers={"left strut": strut(count=1), "right": strut(count=1)})).design
    assert_finished(design)
    assert design.balancers["left strut"] == design.balancers["right"]


def test_a_spring_too_big_for_one_is_made_as_several():
    shaft = {"type": "torsion_spring", "joint": "hinge", "rate": "500 N*m/rad", "neutral": "100 deg"}
    design = finished(from_data(hinged(3000, "250 kg", (0, 80), shaft, hand=None))).design
    verdict = assert_finished(design)
    assert design.balancers["spring"].count > 1 and verdict.after < 0.1 * verdict.before


def test_an_anchor_is_set_back_until_the_spring_has_room():
    drawn = from_data(over_a_pulley(arm("6 kg", coil(free_length="400 mm"), ((-20, -200), (200, 0))), 20, (0, 120)))
    done = finished(drawn)
    assert assert_finished(done.design).after < 0.03 * done.verdict.before
    assert done.moved["ground.A.y"][1] < -0.25


def test_a_cam_is_finished():
    bare = from_data(arm("6 kg", coil(), ((-300, -300), (0, 0))) | {"balancers": {}})
    design = counterpoise.suggest(bare, families=["cam"], buildable=True)[0].design
    verdict = assert_finished(design, design)  # The cable ends on the cam's rim, wherever that lies.
    assert verdict.after < 0.02 * verdict.before


def test_a_part_comes_from_the_catalogue_and_is_then_kept(tmp_path):
    rows = [f"G{f}-{s},8/18,{f},{s},{2 * s + 80},1.35" for f in (150, 300, 450) for s in (100, 140, 180)]
    table = tmp_path / "struts.csv"
    table.write_text("\n".join(["Part,Size,F1 (N),Stroke (mm),Extended length (mm),Progression", *rows]))
    drawn = machine("chest")
    design = finished(drawn, catalogues={"spring": read_catalogue(table, design_requirements(drawn)[0])}).design
    (part,), v = design.parts["spring"].chosen, fields(design)
    assert part.part_number == f"G{v.force:.0f}-{1000 * v.stroke:.0f}" and v.progression == pytest.approx(1.35)
    assert assert_finished(design).after == pytest.approx(lid_by_moments(design)[0])
    heavier = finished(put(design, ("loads", "weight", "mass"), "20 kg")).design
    assert heavier.parts["spring"].chosen == (part,) and assert_finished(heavier)


def test_a_compression_spring_is_chosen_from_a_catalogue(tmp_path):
    """Rates from half to twice the best that is made to order. Its own is the one to choose."""
    drawn = from_data(sliding(120, "10 kg", coil("compression_spring", "carriage", free_length="600 mm"), (40, -300)))
    made = finished(drawn)
    (part,), v = made.design.parts["spring"].chosen, size_parts(made.design).parts[0].figures
    rows = [
        f"C{times},{v.wire_diameter},{v.outer_diameter},{v.free_length},{times * v.rate}" for times in (0.5, 1, 1.5, 2)
    ]
    table = tmp_path / "springs.csv"
    table.write_text("\n".join(["Part,Wire diameter (m),OD (m),Free length (m),Rate (N/m)", *rows]))
    bought = finished(made.design, catalogues={"spring": read_catalogue(table, design_requirements(drawn)[0])})
    assert (part.source, bought.design.parts["spring"].chosen[0].part_number) == ("made_to_order", "C1")
    assert not bought.verdict.objections and bought.verdict.after < 0.15 * bought.verdict.before


def test_a_cylinder_that_does_not_help_is_explained():
    cylinder = between("constant_force", "carriage", tension="900 N")
    data = sliding(200, "3 kg", cylinder, (40, -700), optimize={"vary": {"spring.tension": ["800 N", "1 kN"]}})
    with pytest.raises(Unfinished, match="hardly helps"):
        finished(from_data(data))


def test_a_warning_that_no_design_escapes_is_passed_on():
    cold = machine("jewel_box", hand={"at": "lid.E", "temperatures": ["-40 degC", "20 degC"]})
    assert ["seals" in text for text in finished(cold).verdict.objections] == [True]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (chest(hand=SHUT_AND_OPEN | {"max_force": "15 N"}), r"'hand force at most 15 N' by \d+ N.*sk for less"),
        (chest(hand=SHUT_AND_OPEN | {"stays_put": True}), "wherever it is put' by.*Add about .* of friction at hinge"),
        (chest(optimize={"vary": {"spring.force": ["50 N", "2 kN"]}}), "let the mounts of spring move"),
        (sliding(650, "3 kg", strut("carriage", count=1), (40, -850)) | {"zones": {}}, "hardly helps.*not sold"),
    ],
)
def test_what_cannot_be_finished_is_explained(data, said):
    with pytest.raises(Unfinished, match=said) as failure:
        finished(from_data(data))
    assert failure.value.nearest.balancers.keys() == {"spring"}


def test_widening_frees_what_was_not_ticked():
    drawn = limited("chest", vary={"spring.force": ["50 N", "2 kN"]})
    assert assert_finished(finished(drawn, widen=True).design, drawn).state == "good"


def test_bad_requests_are_refused():
    with pytest.raises(DesignError, match="nothing to balance with"):
        finish(job("hatch"))
    with pytest.raises(DesignError, match="no balancer 'sprung'"):
        finish(machine("chest"), keep=["sprung"])


def test_progress_only_rises_and_the_answer_is_always_the_same():
    shares, previews = [], []
    again = finished(machine("lid_on_bars"), progress=shares.append, preview=previews.append)
    assert shares == sorted(shares) and shares[-1] == 1 and previews
    assert again.design == finished_machine("lid_on_bars").design

"""Bare mechanisms as users bring them, judged as their builder would."""

import json
from pathlib import Path

import numpy as np
import pytest

from counterpoise import analyze, load, suggest
from counterpoise.cli.main import main
from counterpoise.model.data import from_data, to_data
from counterpoise.model.numbers import Numbers
from counterpoise.parts.order import size_parts
from counterpoise.statics.forces import solve
from counterpoise.statics.hand import hand_forces
from counterpoise.studies.verdict import verdict_of

INPUTS = Path(__file__).parents[3] / "inputs"


def job(name, **tables):
    (file,) = (each for folder in ("jobs", "search") for each in (INPUTS / folder).glob(f"{name}.toml"))
    return from_data(to_data(load(file)) | tables)


def new_points(bare, design):
    return {point: np.array(Numbers(design).point(point)[:2]) for point in design.points if point not in bare.points}


def assert_finished(bare, each):
    order = size_parts(each.design)
    assert verdict_of(order).finished and not verdict_of(order).objections
    for name, summary in each.summary.items():
        assert summary.peak == pytest.approx(order.built.summary[name].peak, abs=1e-6)
    for place in new_points(bare, each.design).values() if each.family != "cam" else ():
        assert 1000 * place == pytest.approx(np.round(1000 * place), abs=1e-6)


@pytest.mark.parametrize(("name", "least", "gentle"), [("hatch", 42.0, 450), ("wall_bed", 48.9, 1300)])
def test_the_command_finishes_a_lid_on_two_struts(name, least, gentle, tmp_path, capsys):
    def run(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    file, out = str(INPUTS / "jobs" / f"{name}.toml"), str(tmp_path / "done.toml")
    first = run("suggest", file, "--buildable", "--family", "gas_spring", "--count", "2", "-o", out)["suggestions"][0]
    analysis, as_built = run("analyze", out), run("sheet", out)["as_built"]
    assert first["summary"] == analysis["summary"]
    assert as_built["hinge"] == pytest.approx(first["summary"]["hinge"])
    assert first["residual"] == pytest.approx(analysis["hand"]["worst"]) and first["residual"] <= 1.2 * least
    assert all(analysis["hand"]["goals"].values()) and not first["remarks"]
    assert Numbers(load(out)).fields("strut").force <= 1.5 * gentle


def test_a_hatch_with_zones_leads_with_struts_and_its_cards_come_one_by_one():
    bare, seen = job("hatch"), []
    found = suggest(bare, count=2, buildable=True, on_found=seen.append)
    assert [len(each) for each in seen] == list(range(1, len(found) + 1)) and len(found) > 1
    assert seen[0][0].family == found[0].family == "gas_spring" and found[0].why.startswith("Leads")
    assert_finished(bare, found[0])
    assert all("outside the zones" in each.remarks[0] for each in found if each.family == "torsion_spring")


def test_the_boom_is_finished_within_three_per_cent():
    best = suggest(bare := job("boom"), families=["extension_spring"], buildable=True)[0]
    assert_finished(bare, best)
    assert all(each.peak <= 0.03 * each.unbalanced_peak for each in best.summary.values())


@pytest.mark.parametrize(("travel", "zoned"), [(60, False), (400, True), (900, False)])
def test_a_slide_gets_its_strut(travel, zoned):
    inputs = {"lift": {"range": ["0 mm", f"{travel} mm"], "steps": 21}}
    bare = job("slide", inputs=inputs, **({} if zoned else {"zones": {}}))
    best = suggest(bare, families=["gas_spring"], buildable=True)[0]
    assert_finished(bare, best)
    assert best.residual < 19.5 and abs(new_points(bare, best.design)["ground.A"][0]) < 0.3


@pytest.mark.parametrize("family", ["spring_on_cable", "hanging_weight", "cam"])
def test_the_families_on_cables_can_be_ordered(family):
    best = suggest(bare := job("lid_top_fails_goal"), families=[family], buildable=True)[0]
    assert_finished(bare, best)
    assert best.design.pulleys and best.residual < 0.3 * hand_forces(solve(bare)).worst


def test_ideal_suggestions_meet_a_lids_goals_with_real_parts_too():
    for each in suggest(job("lid_top_fails_goal"), families=["gas_spring", "extension_spring", "torsion_bars"]):
        assert not verdict_of(size_parts(each.design)).unmet, each.title


def test_a_lid_that_must_stay_put_on_short_struts_is_told_its_friction():
    hand = {"at": "lid.E", "holds_open": True, "stays_put": True}
    bare = job("stay_put", hand=hand, optimize={"max_length": "400 mm"})
    best = suggest(bare, families=["gas_spring"], count=2, buildable=True)[0]
    assert_finished(bare, best)
    assert Numbers(best.design).fields("strut").extended_length <= 0.4 and "friction hinge" in best.remarks[0]


def test_a_bar_far_longer_than_the_lid_is_named():
    best = suggest(job("stay_put"), families=["torsion_bars"], buildable=True)[0]
    assert best.room > 0.5 and "room for it along the hinge" in best.remarks[0]


def test_a_bed_is_not_given_three_times_its_weight():
    found = suggest(job("wall_bed_zones"), families=["torsion_bars", "gas_spring", "counterweight", "extension_spring"])
    assert found[0].family == "torsion_bars" and found[0].added_mass == pytest.approx(6.5, abs=0.1)
    assert found[-1].family == "counterweight" and "more added mass" in found[-1].why


@pytest.mark.parametrize(("name", "corner"), [("wall_bed_no_zones", (-0.3, -0.35)), ("scissor_below_base", (-0.4, 0))])
def test_without_zones_anchors_stay_in_the_room(name, corner):
    for each in suggest(bare := job(name), families=["gas_spring", "extension_spring"]):
        anchors = [place for point, place in new_points(bare, each.design).items() if point.startswith("ground")]
        assert all(np.all(place >= np.array(corner) - 1e-9) for place in anchors), each.title


def test_an_arm_gets_springs_that_keep_off_its_pins():
    found = suggest(bare := job("arm_tiny_levers"), families=["extension_spring", "counterweight"])
    assert found[0].family == "extension_spring" and found[0].added_mass < 2
    pins = {"ground": [(0, 0)], "upper": [(0, 0), (0.4, 0)], "fore": [(0, 0)]}
    for point, place in new_points(bare, found[0].design).items():
        assert np.linalg.norm(place - pins[point.split(".")[0]], axis=1).min() > 0.0299


def _box(body, left, bottom, right, top):
    corners = [left, bottom], [right, bottom], [right, top], [left, top]
    return {"body": body, "outline": [[f"{x} m" for x in corner] for corner in corners]}


def test_nothing_goes_behind_a_solid_wall_and_struts_may_run_beside_a_solid_bed():
    shapes = {"wall": _box("ground", -0.32, -0.4, -0.3, 1.7), "floor": _box("ground", -0.3, -0.37, 1.8, -0.35)}
    bare = job("wall_bed", zones={}, shapes=shapes | {"panel": _box("bed", -0.25, -0.05, 1.7, 0.15)})
    found = suggest(bare, families=["gas_spring", "counterweight"], count=2, buildable=True)
    assert found[0].design.shapes["panel"].beside == ("strut",) and "beside panel" in found[0].remarks[0]
    for each in found:
        assert np.nanmin(list(analyze(each.design).clearance.values())) > -1e-6
        assert all(np.all(place > -0.35) for place in new_points(bare, each.design).values())


def test_a_strut_is_not_sent_out_of_its_stroke_for_an_adjustment():
    best = suggest(job("slide"), families=["gas_spring"], buildable=True)[0]
    heavier = from_data(
        to_data(best.design) | {"loads": {"weight": to_data(best.design)["loads"]["weight"] | {"mass": "16 kg"}}}
    )
    (advice,) = verdict_of(size_parts(heavier)).adjusters
    assert advice.startswith("No adjuster would serve") and "friction at lift" in advice


def test_a_boom_whose_first_spring_falls_between_two_wires_is_tuned_afresh():
    text = json.dumps(to_data(job("boom"))).replace("400 mm", "550 mm").replace('"50 mm"', '"70 mm"')
    bare = from_data(json.loads(text.replace("1.2 kg", "4.5 kg").replace("25 mm", "35 mm")))
    best = suggest(bare, families=["extension_spring"], buildable=True)[0]
    assert all(each.peak < 0.03 * each.unbalanced_peak for each in best.summary.values())

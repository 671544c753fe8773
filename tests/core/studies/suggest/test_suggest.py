import json
from dataclasses import replace

import numpy as np
import pytest

import linkages
from counterpoise import DesignError, InfeasibleError, analyze, load, sheet, suggest, with_values
from counterpoise.cli.main import main
from counterpoise.edits.items import delete
from counterpoise.model.data import from_data, to_data
from counterpoise.model.errors import Cancelled
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import pinned
from counterpoise.model.table import Table
from counterpoise.statics.forces import solve
from counterpoise.statics.hand import hand_forces
from counterpoise.studies.suggest.suggest import FAMILY_NAMES
from support import CASES, case


def bare(name, **more):
    design = case(name)
    return from_data(to_data(delete(design, [("balancers", each) for each in design.balancers])) | more)


@pytest.mark.parametrize("name", ["lever_real_spring", "hatch_gas_springs", "standing_wheelchair", "leg_orthosis"])
def test_the_best_of_the_same_family_beats_the_published_design(name):
    original = case(name)
    (family,) = {each.type for each in original.balancers.values()}
    best = suggest(bare(name), families=[family])[0]
    result = analyze(best.design)
    assert {each.type for each in best.design.balancers.values()} == {family}
    assert not result.cautions and result.reachable.all()
    for moved, published in analyze(original).summary.items():
        assert result.summary[moved].peak <= published.peak
        assert result.summary[moved].unbalanced_peak == pytest.approx(published.unbalanced_peak)


def test_every_family_is_ranked_with_figures_that_the_analysis_confirms():
    found = suggest(case("hatch_gas_springs"))
    assert {each.family for each in found} == set(FAMILY_NAMES)
    assert found[0].why.startswith("Leads") and all(each.why.startswith(("Trails", "As good")) for each in found[1:])
    for each in found:
        result = analyze(each.design)
        assert each.residual == pytest.approx(np.abs(result.effort["hinge"]).max(), abs=1e-9)
        assert each.pin_load == pytest.approx(np.linalg.norm(result.reactions["hinge"].force, axis=1).max())
        assert each.added_mass > 0.1 and not result.cautions


def test_the_counterweight_is_the_lightest_that_its_zone_allows():
    zones = {"tail": {"body": "arm", "corners": [["-125 mm", "-20 mm"], ["-50 mm", "20 mm"]]}}
    (found,) = suggest(bare("lever_real_spring", zones=zones), families=["counterweight"])
    assert found.residual < 1e-3 and found.added_mass == pytest.approx(2.0, rel=0.01)


def test_zones_counts_and_the_force_limit_hold():
    zones = {
        "frame": {"body": "ground", "corners": [[0, "-200 mm"], ["400 mm", "-40 mm"]]},
        "rib": {"body": "lid", "corners": [["100 mm", "-25 mm"], ["700 mm", "-25 mm"]]},
    }
    (found,) = suggest(bare("hatch_gas_springs", zones=zones), families=["gas_spring"], count=2, max_force=1200)
    strut, numbers = found.design.balancers["strut"], Numbers(found.design)
    (x, y, _), (s, rib, _) = map(numbers.point, strut.between)
    assert 0 <= x <= 0.4 and -0.2 <= y <= -0.04 and 0.1 <= round(s, 12) <= 0.7 and rib == pytest.approx(-0.025)
    assert strut.count == 2 and 2 * np.abs(analyze(found.design).forces["strut"]).max() <= 1200.001


def test_only_parts_that_can_be_made_get_a_sheet():
    design = bare("lever_real_spring", optimize={"buildable": True})
    (found,) = suggest(design, families=["extension_spring"])
    assert found.residual < 0.27
    assert [part.passes for part in sheet(found.design).parts] == [True]


def test_no_spring_spans_a_held_joint_and_extra_effort_there_is_told():
    design = pinned(bare("leg_orthosis"), {"hip": "300 deg"})
    for each in suggest(design, families=["extension_spring"]):
        assert each.title.endswith("between thigh and shank") and not each.burdened
    (weight,) = suggest(design, families=["counterweight"])
    assert weight.burdened == ("hip",) and weight.summary["hip"].peak > weight.summary["hip"].unbalanced_peak


def test_a_lids_goals_hold():
    hand = {"at": "lid.handle", "stays_shut": True, "holds_open": True, "temperatures": ["-10 degC", "40 degC"]}
    design = bare("hatch_gas_springs", hand=hand, optimize={"objective": "hand_force"})
    for each in suggest(design, families=["gas_spring", "torsion_bars", "extension_spring"]):
        forces = hand_forces(solve(each.design))
        assert all(forces.goals.values()) and each.residual == pytest.approx(forces.worst) and forces.worst < 30


@pytest.mark.parametrize("design", [case("spatial_two_link"), linkages.slider_crank()], ids=["spatial", "slider"])
def test_other_mechanisms_get_help_too(design):
    found = suggest(design, families=["extension_spring", "counterweight"])
    worst = max(each.unbalanced_peak for each in found[0].summary.values())
    assert min(each.residual for each in found) < 0.2 * worst


def test_it_is_repeatable_and_can_add_to_what_is_there():
    design = with_values(case("lever_real_spring"), {"k": "80 N/m"})
    first, again = (suggest(design, families=["extension_spring"], keep_balancers=True)[0] for _ in range(2))
    assert first.design == again.design and list(first.design.balancers) == ["spring", "spring2"]
    assert first.residual < analyze(design).summary["pivot"].peak


def test_what_cannot_be_done_is_explained():
    design = bare("lever_real_spring")
    with pytest.raises(InfeasibleError, match="needs no effort"):
        suggest(replace(design, loads=Table()))
    with pytest.raises(InfeasibleError, match="no balancer that was tried helps"):
        suggest(design, families=["torsion_spring"])
    with pytest.raises(DesignError, match="did you mean 'gas_spring'"):
        suggest(design, families=["gas spring"])

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        suggest(design, progress=cancel)


def test_the_command_saves_the_pick(tmp_path, capsys):
    file, out = str(CASES / "lever_real_spring.toml"), tmp_path / "lever.h5"
    assert main(["suggest", file, "--json", "--pick", "2", "-o", str(out)]) == 0
    second = json.loads(capsys.readouterr().out)["suggestions"][1]
    assert analyze(load(out)).summary["pivot"].peak == pytest.approx(second["residual"])
    assert main(["suggest", file, "--max-force", "3 mm"]) == 2
    assert "--max-force" in capsys.readouterr().err

"""A lever on an ideal spring has effort (m g r - k a b) cos(angle), so every figure has a closed form."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import truncnorm

from counterpoise import DesignError, analyze, load, save, tolerance, with_values
from counterpoise.cli.main import main
from counterpoise.model.data import from_data, to_data
from counterpoise.statics.forces import solve
from counterpoise.statics.hand import hand_forces
from counterpoise.studies.tolerance.builds import starting_tolerances
from support import case

INPUTS = Path(__file__).parents[3] / "inputs" / "search"


def lever(tolerances, friction="0.2 N*m", rate="k", height="100 mm"):
    """The unbalanced peak is 10 N m."""
    return from_data(
        {
            "gravity": "10 m/s^2",
            "parameters": {"m": "2 kg", "r": "500 mm", "k": "m * g * r / (100 mm * 200 mm)"},
            "bodies": {
                "ground": {"points": {"O": [0, 0], "A": [0, height]}},
                "arm": {"points": {"O": [0, 0], "B": ["200 mm", 0], "G": ["r", 0]}},
            },
            "joints": {"pivot": {"type": "revolute", "between": ["ground.O", "arm.O"], "friction": friction}},
            "inputs": {"pivot": {"range": ["-60 deg", "60 deg"], "steps": 25}},
            "loads": {"weight": {"type": "mass", "at": "arm.G", "mass": "m"}},
            "balancers": {
                "spring": {"type": "spring", "between": ["ground.A", "arm.B"], "rate": rate, "free_length": 0}
            },
            "tolerances": tolerances,
        }
    )


@pytest.mark.parametrize(("distribution", "share"), [("uniform", 0.4), ("normal", 2 * truncnorm(-3, 3).cdf(1.2) - 1)])
def test_the_envelope_and_the_share_that_holds(distribution, share):
    scatter = tolerance(lever({"spring.rate": "5 %"}), builds=20_000, distribution=distribution, adjust="ground.A.y")
    band = 0.5 * np.cos(scatter.nominal.inputs["pivot"])
    np.testing.assert_allclose(scatter.high["pivot"], band, rtol=0.01)
    np.testing.assert_allclose(scatter.low["pivot"], -band, rtol=0.01)
    assert scatter.holding == pytest.approx(share, abs=4 * np.sqrt(0.25 / 20_000))


@pytest.mark.parametrize(
    ("setting", "design"),
    [
        ("m", {}),
        ("r", {}),
        ("k", {}),
        ("weight.mass", {}),
        ("m", {"rate": "m * g * r / (0.02 m^2)"}),
        ("m", {"rate": "500 N/m", "height": "m * g * r / (100 N)"}),
        ("k", {"rate": "0.5 * k", "height": "200 mm"}),
    ],
)
def test_a_formula_that_sizes_the_balancer_does_not_hide_the_error(setting, design):
    assert analyze(lever({}, **design)).summary["pivot"].peak < 1e-12
    assert tolerance(lever({setting: "5 %"}, **design)).peak["pivot"] == pytest.approx(0.5, rel=0.01)


def test_influences_are_shares_of_the_squares():
    scatter = tolerance(lever({"m": "60 g", "spring.rate": "4 %", "arm.O.y": 0}))
    assert list(scatter.influence) == ["spring.rate", "m", "arm.O.y"]
    assert list(scatter.influence.values()) == pytest.approx([16 / 25, 9 / 25, 0])


def test_the_adjuster_travels_just_far_enough():
    """A rate 5 % off must come within the 2 % that friction holds, less a margin of a fiftieth."""
    (adjustment,) = tolerance(lever({"spring.rate": "5 %"}), adjust="ground.A.y").adjustments
    assert adjustment.holding == 1
    assert adjustment.low == pytest.approx(0.1 * (1.0196 / 1.05 - 1), rel=0.01)
    assert adjustment.high == pytest.approx(0.1 * (0.9804 / 0.95 - 1), rel=0.01)


def test_without_friction_the_best_adjuster_restores_the_balance():
    scatter = tolerance(lever({"spring.rate": "5 %"}, friction=0))
    assert scatter.holding == 0 and {each.setting for each in scatter.adjustments[:2]} == {"ground.A.y", "arm.B.x"}
    assert scatter.adjustments[1].peak["pivot"] < 1e-6


def test_a_dimension_of_a_loop_moves_the_linkage_as_a_single_analysis_does():
    design = from_data(to_data(case("standing_wheelchair")) | {"tolerances": {"seat.B.x": "2 mm"}})
    scatter = tolerance(design, builds=500, adjust="l0")
    ends = [analyze(with_values(design, {"seat.B.x": f"{length} mm"})).effort["a"] for length in (438, 442)]
    np.testing.assert_allclose(scatter.high["a"], np.maximum(*ends), atol=0.02 * np.abs(np.subtract(*ends)).max())
    assert scatter.failed == 0 and np.abs(np.subtract(*ends)).max() > 1


def test_builds_that_cannot_exist_count_as_not_holding():
    scatter = tolerance(lever({"weight.mass": "4 kg"}, friction="100 N*m"))
    assert scatter.failed == pytest.approx(500, abs=80) and scatter.holding == 1 - scatter.failed / 2000


def test_with_two_inputs_the_envelope_is_in_the_order_of_the_analysis():
    data = to_data(case("leg_orthosis"))
    data["inputs"]["hip"]["steps"], data["inputs"]["knee"]["steps"] = 7, 12
    mass = next(iter(data["loads"]))
    design = from_data(data | {"tolerances": {f"{mass}.mass": "0.001 %"}, "workspace": ["hip - knee <= 330 deg"]})
    scatter = tolerance(design, builds=20)
    assert 0 < scatter.nominal.reachable.mean() < 1
    for name, effort in scatter.nominal.effort.items():
        assert np.nanmax(effort) - np.nanmin(effort) > 1
        np.testing.assert_allclose([scatter.low[name], scatter.high[name]], [effort, effort], atol=1e-3)


def test_an_adjuster_is_found_for_the_few_builds_that_fail():
    scatter = tolerance(load(INPUTS / "no_adjuster.toml"), distribution="normal")
    best = scatter.adjustments[0]
    assert scatter.holding == 0.9945 and (best.setting, best.holding) == ("spring.free_length", 1)
    assert (best.low, best.high) == pytest.approx((-4.3e-3, 5.2e-3), abs=1e-4)


def test_it_says_so_when_no_adjuster_helps():
    scatter = tolerance(from_data(to_data(lever({"m": "1 %"})) | {"balancers": {}}))
    assert not scatter.adjustments and "No single adjuster helps" in scatter.notes("metric")[-1]


def lid(margin, **tables):
    """Its struts would just lift it from shut if they came stronger by `margin`."""
    design = case("hatch_gas_springs")
    result, (name,) = analyze(design), design.balancers
    load, effort = result.unbalanced["hinge"][0], result.effort["hinge"][0]
    data = to_data(design) | {"hand": {"at": "lid.handle", "stays_shut": True}} | tables
    force = -analyze(design).forces[name][0] * load / (load - effort) / (1 + margin)
    longest = f"{result.lengths[name].max() + 0.005} m"
    data["balancers"][name] |= {"force": f"{force} N", "progression": 1, "extended_length": longest, "stroke": "250 mm"}
    return from_data(data), name


def test_a_lid_counts_the_builds_that_meet_its_goals_with_the_sheets_tolerances():
    design, strut = lid(0.035)
    scatter = tolerance(design, builds=4000)
    assert scatter.tolerances[f"{strut}.force"] == starting_tolerances(design)[f"{strut}.force"] == "7 %"
    assert scatter.holding == scatter.goals["stays shut"] == pytest.approx(0.75, abs=0.025)
    assert scatter.headline.endswith("builds meet the goals.") and scatter.adjustments[0].holding == 1
    stated = from_data(to_data(design) | {"hand": to_data(design)["hand"] | {"force_tolerance": "7 %"}})
    assert tolerance(stated, builds=4000).holding == scatter.holding
    assert scatter.hand_force == pytest.approx(hand_forces(solve(stated)).worst, rel=0.01)


def test_a_lids_own_tolerance_and_its_load_cases_count():
    design, strut = lid(0.035)
    tight = from_data(to_data(design) | {"tolerances": {f"{strut}.force": "3 %"}})
    assert tolerance(tight, builds=300).holding == 1
    (weight,) = design.loads
    light = {"light": {f"{weight}.mass": f"({design.loads[weight].mass}) / 1.035"}}
    assert tolerance(from_data(to_data(tight) | {"cases": light})).holding == pytest.approx(0.5, abs=0.04)


def test_the_seed_decides():
    design = lever({"spring.rate": "5 %"})
    first, again, other = (tolerance(design, builds=300, seed=seed).peak for seed in (1, 1, 2))
    assert first == again != other


def test_bad_requests_are_named():
    with pytest.raises(DesignError, match="nothing has a tolerance"):
        tolerance(lever({}))
    with pytest.raises(DesignError, match=r"did you mean 'ground\.A\.y'"):
        tolerance(lever({"m": "1 %"}), adjust="ground.a.yy")
    with pytest.raises(DesignError, match="number of builds"):
        tolerance(lever({"m": "1 %"}), builds=10**9)


def test_the_command(tmp_path, capsys):
    save(lever({}), file := str(tmp_path / "lever.toml"))
    assert main(["tolerance", file, "--tolerance", "spring.rate=5 %", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["holding"] == pytest.approx(0.4, abs=0.04)
    assert main(["tolerance", file, "--usual"]) == 0
    assert "builds stay put" in capsys.readouterr().out

import numpy as np
import pytest

from counterpoise.edits.vary import swap_shut_and_open
from counterpoise.model.data import from_data, to_data
from counterpoise.model.schema import put
from counterpoise.statics.analysis import analyze, forces_of
from counterpoise.statics.forces import solve
from counterpoise.statics.hand import hand_forces, hand_result, looks_reversed
from counterpoise.studies.balance.optimize import optimize
from lids import job
from support import case

SNOW = {"weight.mass": "88 kg"}


def hatch(**hand):
    data = to_data(case("hatch_gas_springs"))
    data["balancers"]["strut"]["friction"] = "25 N"
    data["hand"] = {"at": "lid.handle", "temperatures": ["-10 degC", "40 degC"], **hand}
    vary = {"F1": ["100 N", "1200 N"], "x": [0, "400 mm"], "y": ["-200 mm", "-40 mm"], "s": ["100 mm", "700 mm"]}
    return data | {"optimize": {"objective": "hand_force", "vary": vary}}


def by_hand(angle, F1, x, y, s, kelvin, friction):
    """Moments about the hinge, in complex numbers."""
    turn = np.exp(1j * angle)
    strut = (s - 0.025j) * turn - (x + 1j * y)
    push = F1 * kelvin / 293.15 / (1 - (1 - 1 / 1.3) * (0.485 - abs(strut)) / 0.2)
    lever = (np.conj(x + 1j * y) * strut).imag / abs(strut)
    weight = 28 * 9.81 * ((0.45 + 0.01j) * turn).real
    return (weight - 2 * push * lever + 2 * friction * abs(lever)) / abs(0.9 + 0.02j)


def test_opening_and_closing_against_moments_about_the_hinge():
    result = analyze(from_data(hatch()))
    forces = hand_forces(forces_of(result))
    for found, friction in ((forces.opening, 25), (forces.closing, -25)):
        for curve, kelvin in zip(found, (263.15, 313.15), strict=True):
            expected = by_hand(result.inputs["hinge"], 400, 0.06, -0.14, 0.33, kelvin, friction)
            np.testing.assert_allclose(curve, expected, atol=1e-9)


def test_unassisted():
    assert hand_forces(solve(from_data(hatch() | {"balancers": {}}))).worst == pytest.approx(137, abs=0.5)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_least_hand_force(seed):
    data = hatch(stays_shut=True, holds_open=True, stroke_reserve="10 mm")
    data["optimize"]["seed"] = seed
    optimum = optimize(from_data(data))
    result = analyze(optimum.design)
    assert 24.14 < hand_forces(forces_of(result)).worst < 24.2
    assert all(hand_forces(forces_of(result)).goals.values())
    assert result.lengths["strut"].min() >= 0.295 - 1e-9 and result.lengths["strut"].max() <= 0.485 + 1e-9
    assert by_hand(0.0, **optimum.parameters, kelvin=313.15, friction=0) >= -1e-6
    assert by_hand(np.radians(75), **optimum.parameters, kelvin=263.15, friction=0) <= 1e-6


def test_opens_by_itself_past_an_angle():
    optimum = optimize(from_data(hatch(stays_shut=True, opens_past="40 deg")))
    assert optimum.feasible
    assert by_hand(np.radians(np.arange(40, 76)), **optimum.parameters, kelvin=263.15, friction=25).max() <= 1e-6


def test_a_hand_force_out_of_reach_is_explained():
    optimum = optimize(from_data(hatch(stays_shut=True, holds_open=True, max_force="5 N")))
    assert not optimum.feasible and "hand force at most 5 N" in optimum.clashes


def test_a_force_tolerance_weakens_the_cold_strut_and_strengthens_the_hot():
    result = analyze(from_data(hatch(force_tolerance="7 %")))
    for pushes, kelvin, force in zip(hand_forces(forces_of(result)).opening, (263.15, 313.15), (372, 428), strict=True):
        np.testing.assert_allclose(pushes, by_hand(result.inputs["hinge"], force, 0.06, -0.14, 0.33, kelvin, 25))


def test_an_optimum_without_a_force_tolerance_is_at_risk_and_one_with_it_is_not():
    for more, risky in (({}, True), ({"force_tolerance": "7 %"}, False)):
        best = optimize(from_data(hatch(stays_shut=True, holds_open=True, **more)))
        scattered = put(best.design, ("hand", "force_tolerance"), "7 %")
        assert best.feasible and hand_result(solve(best.design)).goals["stays_shut"]
        assert hand_result(solve(scattered)).goals["stays_shut"] != risky


def test_a_cylinder_follows_the_absolute_temperature():
    design = job("cylinder_cold_and_hot")
    assert hand_result(solve(design)).worst == pytest.approx(924, abs=2)
    assert hand_result(solve(put(design, ("hand", "temperatures"), ("20 degC",) * 2))).worst == pytest.approx(
        analyze(design).summary["shoulder"].peak / 0.9
    )


def test_the_force_to_close_an_open_hatch():
    result = hand_result(solve(job("closing_force")))
    assert result.closing[-1] == pytest.approx(28.1, abs=0.05) and result.opening[-1] < 0
    assert result.goals == {"holds_open": True}
    assert result.worst == max(*result.opening, *result.closing)


def test_load_cases_count_in_the_hand_force_and_its_goals():
    data = hatch(holds_open=True)
    light, snowed = (hand_result(solve(from_data(data | more))) for more in ({}, {"cases": {"snow": SNOW}}))
    assert light.goals == {"holds_open": True} and snowed.goals == {"holds_open": False}
    assert snowed.opening[0] - light.opening[0] == pytest.approx(60 * 9.81 * 0.45 / abs(0.9 + 0.02j))
    np.testing.assert_array_equal(snowed.closing, light.closing)


def test_a_spring_tolerance_scales_a_bar_and_leaves_a_counterweight_alone():
    bar = {"type": "torsion_spring", "joint": "hinge", "rate": "50 N*m/rad", "neutral": "2 rad"}
    balancers = {"bar": bar, "ballast": {"type": "mass", "at": "lid.G", "mass": "1 kg"}}
    exact, loose = (
        hand_result(solve(from_data(hatch(spring_tolerance=share) | {"balancers": balancers, "optimize": {}})))
        for share in ("0 %", "10 %")
    )
    assert loose.opening[0] - exact.opening[0] == pytest.approx(0.1 * 100 / abs(0.9 + 0.02j))


@pytest.mark.parametrize(("friction", "stays"), [(124, True), (123, False)])
def test_it_stays_put_where_friction_holds_the_weight(friction, stays):
    """The lid's weight makes 123.6 N*m when shut, and a little less at the next pose."""
    design = put(put(job("hatch"), ("hand", "stays_put"), True), ("joints", "hinge", "friction"), f"{friction} N*m")
    assert hand_result(solve(design)).goals["stays_put"] == stays


def test_a_lid_whose_range_runs_from_open_to_shut_is_remarked_on():
    right = job("hatch")
    wrong = swap_shut_and_open(right)
    assert hand_result(solve(wrong)).goals["holds_open"] and "wrong way round" in looks_reversed(solve(wrong))
    assert swap_shut_and_open(wrong) == right
    assert not looks_reversed(solve(right)) and not looks_reversed(solve(job("wall_bed")))

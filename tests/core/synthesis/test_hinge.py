"""Hinges from positions, checked by the engine and against linkages whose positions are known."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest

from counterpoise.model.data import from_data
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError
from counterpoise.model.view import View
from counterpoise.sketch.primitives import rectangle
from counterpoise.synthesis.hinge import LEAST_TRANSMISSION, Position, pole
from counterpoise.synthesis.hinge_design import find_hinge
from counterpoise.synthesis.hinge_request import HingeRequest, placed_at, usual_request, with_new_lid

LOOSE, LID = with_new_lid(Design(), "1 m", "10 kg")
USUAL = usual_request(LOOSE, LID)


def places(analysis, point):
    return analysis.position(point)[:, :2] @ [1, 1j]


def turned_about(centre, *degrees):
    return [Position(centre - centre * cmath.rect(1, angle), angle) for angle in map(math.radians, degrees)]


def assert_carries(hinged, request):
    """From the engine's poses alone: every position in order, the pivots in their zone, and no dead point near."""
    result, design = hinged.analysis, hinged.analysis.design
    rear, handle = places(result, "lid.rear"), places(result, "lid.handle")
    length, step = abs(handle[0] - rear[0]), max(abs(np.diff(each)).max() for each in (rear, handle))
    misses = [np.maximum(abs(rear - each.origin), abs(handle - each.place(length))) for each in request.positions]
    assert result.reachable.all() and max(misses[0][0], misses[-1][-1]) < 1e-3 * length
    assert all(0 < each.argmin() < len(each) - 1 and each.min() < step for each in misses[1:-1])
    a, b, d, c = (places(result, design.joints[name].between[0]) for name in ("pivot", "pin", "pivot2", "pin2"))
    assert np.abs(np.sin(np.angle((c - b) / (c - d)))).min() > math.sin(LEAST_TRANSMISSION) - 0.01
    corners = np.array(request.zone)
    for part in (np.real, np.imag):
        assert all(part(corners).min() - 1e-6 <= part(each[0]) <= part(corners).max() + 1e-6 for each in (a, d))


def test_the_pole_is_the_pivot_that_made_the_positions():
    assert pole(turned_about(0.1 - 0.07j, 10, 30, 80)) == pytest.approx(0.1 - 0.07j)


def test_a_pivot_in_the_zone_is_taken_and_clockwise_is_kept():
    result = find_hinge(LOOSE, replace(USUAL, positions=turned_about(0.1 - 0.07j, 0, -30, -80))).analysis
    assert list(result.design.joints) == ["hinge"] and result.design.hand.at == "lid.handle"
    assert np.degrees(result.inputs["hinge"][[0, -1]]) == pytest.approx([0, -80])
    assert result.unbalanced["hinge"][0] == pytest.approx(10 * 9.80665 * 0.4)


@pytest.mark.parametrize("units", ["metric", "inch"])
@pytest.mark.parametrize("degrees", [0, 180, -90, 20])
@pytest.mark.parametrize("count", [2, 3])
def test_the_usual_start_has_a_hinge_however_the_lid_lies(units, degrees, count):
    loose = placed_at(replace(LOOSE, view=View(units=units)), LID, Position(0.3 + 0.2j, math.radians(degrees)))
    request = usual_request(loose, LID)
    request = replace(request, positions=request.positions[:: 4 - count])
    hinged = find_hinge(loose, request)
    assert_carries(hinged, request)
    grid = 1e-3 if units == "metric" else 0.0254 / 32
    fixed = np.array(
        [places(hinged.analysis, f"ground.{each}")[0] for each in hinged.analysis.design.bodies["ground"].points]
    )
    assert np.round(fixed / grid) == pytest.approx(fixed / grid, abs=1e-6)


def test_a_lid_that_does_not_turn_gets_a_parallelogram():
    request = replace(USUAL, positions=[Position(0j, 0), Position(-0.04 + 0.12j, 0), Position(-0.12 + 0.2j, 0)])
    hinged = find_hinge(LOOSE, request)
    assert_carries(hinged, request)
    assert np.ptp((places(hinged.analysis, "lid.handle") - places(hinged.analysis, "lid.rear")).imag) < 1e-3


@pytest.mark.parametrize("seed", range(12))
def test_positions_taken_from_a_four_bar_give_one_again(seed):
    rng = np.random.default_rng(seed)
    a, d = (complex(*rng.uniform(-0.03, 0.03, 2)) + at for at in (0 - 0.2j, 0.25 - 0.2j))
    b, c = (complex(*rng.uniform(-0.03, 0.03, 2)) + at for at in (0.1 - 0.04j, 0.33 - 0.04j))
    positions = []
    for turn in (0, 0.25, 0.5):
        tip = a + (b - a) * cmath.rect(1, turn)
        gap = d - tip
        bend = math.acos((abs(gap) ** 2 + abs(c - b) ** 2 - abs(c - d) ** 2) / (2 * abs(gap * (c - b))))
        angle = cmath.phase(gap / (c - b)) + bend
        positions.append(Position(tip - b * cmath.rect(1, angle), angle))
    request = HingeRequest(
        LID, positions, rectangle(-0.04 - 0.24j, 0.29 - 0.16j), rectangle(0.06 - 0.08j, 0.37), "four_bar"
    )
    assert_carries(find_hinge(LOOSE, request), request)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"positions": USUAL.positions[::2], "kind": "pivot"}, InfeasibleError, "would lie at .* outside"),
        ({"kind": "pivot"}, InfeasibleError, "half-way"),
        ({"positions": [Position(0j, 0), Position(0.1j, 0)], "kind": "pivot"}, InfeasibleError, "does not turn"),
        ({"zone": rectangle(5 + 5j, 5.01 + 5.01j)}, InfeasibleError, "Enlarge or move a zone"),
        ({"zone": rectangle(0j, 0j)}, InfeasibleError, "zone"),
        ({"positions": [Position(0j, 0), Position(-0.03 + 0.1j, 1)]}, InfeasibleError, "dead point"),
        ({"positions": [Position(0j, 0)] * 2}, DesignError, "the same"),
        ({"lid": "ground"}, DesignError, "no loose body"),
    ],
)
def test_what_cannot_be_done_is_explained(changes, error, words):
    with pytest.raises(error, match=words):
        find_hinge(LOOSE, replace(USUAL, **changes))


def test_two_loose_bodies_are_one_too_many():
    link = {"points": {"A": [0, 0], "B": ["1 m", 0]}}
    with pytest.raises(DesignError, match="lid and door are loose"):
        find_hinge(from_data({"bodies": {"ground": {}, "lid": link, "door": link}}), USUAL)

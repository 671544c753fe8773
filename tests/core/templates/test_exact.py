"""The exact balancers, for random answers and after later edits."""

import math

import numpy as np
import pytest

from counterpoise.model.errors import DesignError
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import with_values
from counterpoise.model.validate import validate
from counterpoise.statics.analysis import analyze
from counterpoise.templates.gallery import TEMPLATES, build
from counterpoise.templates.template import Number
from support import case

EXACT = [
    ("lever", {"kind": "ideal"}),
    ("tilted_link", {"kind": "ideal"}),
    ("rollers", {}),
    ("rollers", {"apexes": "overlapped", "free_length1": "20 mm", "free_length2": "15 mm", "radius": "15 mm"}),
    ("rollers_top_mass", {"half_angle": "60 deg", "radius": "25 mm"}),
    ("rollers_top_mass", {"half_angle": "30 deg", "height": "-200 mm"}),
    ("rollers_link_mass", {}),
    ("rollers_link_mass", {"apexes": "apart", "free_length": "130 mm"}),
    ("rolling_spheres", {"half_angle": "66 deg", "radius": "20 mm", "most_lean": "6 deg"}),
    ("rolling_spheres", {"levers": "unequal", "half_angle": "66 deg", "radius": "20 mm", "most_lean": "6 deg"}),
    ("ball_joint", {}),
    ("robot_parallelogram", {"payload": "9 kg", "payload_offset": "80 mm", "offset2": "-30 mm"}),
    ("robot_parallelogram", {"unit": "constant", "mounting": "guided", "payload": "9 kg", "payload_offset": "80 mm"}),
    ("robot_yokes", {"payload": "9 kg", "payload_offset": "80 mm", "shift1": "25 deg"}),
    ("counterweight_fixed", {"law": "none"}),
    ("counterweight_sliding", {"drive": "exact"}),
    ("counterweight_sliding", {"drive": "exact", "law": "formula"}),
    ("counterweight_rocking", {"drive": "exact", "law": "linear"}),
]
IDS = [f"{key}-{index}" for index, (key, _) in enumerate(EXACT)]


def scattered(key, given, rng):
    """Every number times a random factor: angles by up to 12 %, the rest by up to 1.6 either way."""
    answers = dict(given)
    for question in TEMPLATES[key].asked(given):
        if isinstance(question, Number):
            spread = math.log(1.12 if question.dimension.angle else 1.6)
            factor = math.exp(rng.uniform(-spread, spread))
            answers[question.key] = f"{factor!r} * ({given.get(question.key, question.default)})"
    return answers


def assert_exact(result):
    for name in moving_inputs(result.design):
        summary = result.summary[name]
        assert summary.unbalanced_peak > 0.05
        assert summary.peak < 1e-9 * summary.unbalanced_peak


@pytest.mark.parametrize(("key", "given"), EXACT, ids=IDS)
def test_exact_for_random_answers(key, given):
    rng, valid = np.random.default_rng(7), 0
    for _ in range(40):
        try:
            built = build(key, scattered(key, given, rng))
        except DesignError as error:
            assert "slack" in str(error) or "negative rate" in str(error)
            continue
        assert_exact(built.analysis)
        if (valid := valid + 1) == (4 if key.startswith("robot") else 12):
            return
    pytest.fail(f"only {valid} random sets of answers were valid")


@pytest.mark.parametrize(("key", "given"), EXACT, ids=IDS)
def test_stays_exact_when_the_masses_are_edited(key, given):
    built = build(key, given)
    masses = [
        each.key for each in TEMPLATES[key].asked(given) if isinstance(each, Number) and each.default[-2:] == "kg"
    ]
    edits = {name: f"{1.2 + 0.1 * index} * {built.design.parameters[name]}" for index, name in enumerate(masses)}
    edited = analyze(with_values(built.design, edits))
    assert masses and edited.design.parameters != built.design.parameters
    assert_exact(edited)


def test_rollers_place_the_masses_as_the_reference_design_does():
    given = {"radius": "30 mm", "free_length1": "100 mm", "free_length2": "90 mm"}
    mine, theirs = validate(build("rollers", given).design).scope, validate(case("rollers")).scope
    found = [mine["height1"], -mine["side2"], mine["height3"], mine["side3"]]
    assert found == pytest.approx([theirs[name] for name in ("R1", "R3", "R4", "R5")], rel=2e-3)


def test_twist_stiffness_is_reported():
    figures = build("ball_joint").figures
    assert figures["Twist is"] == "stable" and figures["Twist stiffness"] == "26.4 N·m/rad upright"

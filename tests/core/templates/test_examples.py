"""Every design in projects/ opens, is balanced, can be ordered, and is what its template gives today."""

import numpy as np
import pytest

import counterpoise
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import with_values
from counterpoise.parts.buildable import shortfall
from counterpoise.statics.analysis import analyze, forces_of
from counterpoise.templates.examples import FIRST, example_path, examples
from counterpoise.templates.gallery import TEMPLATES
from renew_examples import RECIPES, from_template

NAMES = [path.stem for _, path in examples()]
SLOW_TO_BUILD = ("planar_chain", "spatial_chain", "four_bar", "leg_orthosis", "counterweight_rocking")
# Springs across one joint each leave half the knee's load.
MOST_LEFT = {"leg_orthosis": 0.51, "planar_chain": 0.4, "spatial_chain": 0.35}


def test_every_template_ships_as_an_example():
    assert NAMES[0] == FIRST and set(RECIPES) <= set(NAMES) and set(TEMPLATES) <= set(RECIPES)
    assert len({title for title, _ in examples()}) == len(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_balanced_and_buildable(name):
    result = analyze(counterpoise.load(example_path(name)))
    loaded = [result.summary[each] for each in moving_inputs(result.design) if result.summary[each].unbalanced_peak]
    assert loaded and not result.cautions and result.design.description
    assert all(each.peak < MOST_LEFT.get(name, 0.25) * each.unbalanced_peak for each in loaded)
    assert shortfall(forces_of(result))[0] <= 0


@pytest.mark.parametrize("name", [name for name in RECIPES if name not in SLOW_TO_BUILD])
def test_is_what_its_template_gives(name):
    shipped, fresh = counterpoise.load(example_path(name)), from_template(name)
    assert list(shipped.parameters) == list(fresh.parameters), "run tests/renew_examples.py"
    assert shipped.optimize == fresh.optimize and shipped.bodies == fresh.bodies
    for input in moving_inputs(fresh):
        peaks = [analyze(design).summary[input].peak for design in (shipped, fresh)]
        assert peaks[0] == pytest.approx(peaks[1], rel=0.02, abs=1e-8)


@pytest.mark.parametrize(
    "name", [name for name in RECIPES if not name.startswith(("adaptive", "robot", "roll", "ball"))]
)
def test_the_share_left_stays_when_all_masses_double(name):
    design = counterpoise.load(example_path(name))
    doubled = {key: f"2 * {value}" for key, value in design.parameters.items() if str(value).endswith(" kg")}
    before, after = analyze(design), analyze(with_values(design, doubled))
    for input in moving_inputs(design):
        np.testing.assert_allclose(after.unbalanced[input], 2 * before.unbalanced[input], atol=1e-8)
        np.testing.assert_allclose(after.effort[input], 2 * before.effort[input], atol=1e-8)


def test_example_readings_say_that_they_are_synthetic():
    notes = [m.note for name in NAMES for m in counterpoise.load(example_path(name)).measurements.values()]
    assert notes and all(note.startswith("Synthetic") for note in notes)

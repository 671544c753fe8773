import numpy as np
import pytest

import counterpoise
from counterpoise.model.errors import DesignError
from counterpoise.model.settings import with_numbers
from counterpoise.statics.analysis import analyze
from counterpoise.studies.setting_table import setting_table
from counterpoise.templates.examples import example_path
from support import case


def test_the_heights_for_the_least_peak():
    table = setting_table(case("adaptive_anchor"), "payload", [0, 4, 8, 12, 16], "height", (0.02, 0.45))
    assert 1000 * table.settings == pytest.approx([58.9, 146.6, 235.0, 323.2, 409.2], abs=0.06)
    assert table.peaks == pytest.approx([0.261, 1.604, 4.027, 7.208, 10.477], abs=1e-3)
    header, rows = table.on_display()
    assert header[:3] == ["payload (kg)", "height (mm)", "peak effort (N*m)"] and not table.notes
    assert rows[2][:2] == pytest.approx([8, 235.0], abs=0.06)


def test_equilibrium_at_one_pose_against_the_moments():
    table = setting_table(case("adaptive_anchor"), "payload", [2, 9], "height", (0.02, 0.45), pose=0.0)
    length = np.hypot(0.6, table.settings)
    lifted = (60 + 600 * (length - 0.25)) * 0.6 * table.settings / length
    assert lifted == pytest.approx(9.81 * (5 * 0.3 + (table.payloads + 0.2) * 0.6), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "travel"), [("adaptive_arm_slide", (0.02, 0.4)), ("adaptive_frame_pivot", (-0.5, 0.5))]
)
def test_the_adjusters_effort_is_that_of_its_joint(name, travel):
    design = counterpoise.load(example_path(name))
    table = setting_table(design, "payload", [7], "setting", travel)
    effort = analyze(with_numbers(design, {"payload": 7, "setting": table.settings[0]})).effort["adjuster"]
    assert table.holding[0] == pytest.approx([effort.min(), effort.max()], rel=1e-6)


def test_the_end_of_the_travel_is_noted():
    table = setting_table(case("adaptive_anchor"), "load.mass", [30], "height", (0.02, 0.45))
    assert table.notes == ("At 30 kg the adjuster is at the end of its travel.",)


@pytest.mark.parametrize(
    ("payloads", "setting", "travel", "words"),
    [
        ([1], "spring.rate", (0, 1), "a length or an angle"),
        ([1], "height", (1, 0), "lower value"),
        ([-1], "height", (0, 1), "negative"),
    ],
)
def test_bad_requests(payloads, setting, travel, words):
    with pytest.raises(DesignError, match=words):
        setting_table(case("adaptive_anchor"), "payload", payloads, setting, travel)

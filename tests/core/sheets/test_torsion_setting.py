"""A stack that is put together as its sheet says must give the design's moment."""

import math
import re

import numpy as np
import pytest
from scipy.optimize import brentq

from balancers import twisted
from counterpoise.sheets.order import sheet
from counterpoise.sheets.torsion_setting import prestressing_steps, setting_rows
from counterpoise.statics.analysis import analyze


def twists_in(step):
    """Each twist that a step names, counter-clockwise positive."""
    held = [(angle, way) for way, angle in re.findall(r"(\S*clockwise) by ([\d.]+)°", step)]
    met = re.findall(r"meets at ([\d.]+)° \(.*?\) (\S*clockwise)", step)
    return [math.radians(float(angle)) * (-1 if way == "clockwise" else 1) for angle, way in held + met]


@pytest.mark.parametrize("acts", ["above", "below"])
@pytest.mark.parametrize(("preload", "stop"), [(5, 0), (5, 12), (-15, -6), (-8, 9), (-8, 0)])
def test_a_stack_built_from_its_steps_gives_the_moment(acts, preload, stop):
    stack = {
        "type": "series_bars",
        "neutral": "10 deg",
        "acts": acts,
        "rates": ["25 N*m/rad", "35 N*m/rad"],
        "preloads": [0, f"{preload} N*m"],
        "stops": [0, f"{stop} N*m"],
    }
    design = twisted(stack, -70, 90)
    parts, result = sheet(design).parts, analyze(design)
    setting, clamping = prestressing_steps(parts, "metric")
    ends = twists_in(setting)
    assert len(ends) == 1 + bool(stop)
    low, high = sorted(ends if stop else [*ends, math.inf if acts == "above" else -math.inf])
    clamped = math.radians(float(re.search(r"at (-?[\d.]+)°, clamp", clamping)[1]))
    first, second = (part.figures.rate for part in parts)

    def angle_at(moment):
        return clamped + moment / first + np.clip(moment / second, low, high) - np.clip(0, low, high)

    built = [brentq(lambda moment, at=at: angle_at(moment) - at, -99, 99) for at in result.inputs["hinge"]]
    assert built == pytest.approx(result.moments["unit"], abs=0.03)
    assert {row.label: row.value for row in setting_rows(parts[0])}["Unloaded at"] == pytest.approx(clamped, abs=1e-3)

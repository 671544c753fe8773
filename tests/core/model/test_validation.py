"""Each kind of bad input gets one message that names the item and the cause."""

import copy

import numpy as np
import pytest

from counterpoise.files.design_text import from_toml
from counterpoise.model.data import from_data, to_data
from counterpoise.model.errors import DesignError, describe
from counterpoise.model.numbers import Numbers
from counterpoise.model.schema import fields_of, walk
from counterpoise.model.settings import with_numbers, with_values
from counterpoise.model.validate import validate
from counterpoise.statics.analysis import analyze
from random_designs import random_design
from support import CASES, case

LEVER = (CASES / "lever_real_spring.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"1 kg"', "nan", "loads.weight.mass: 'nan' is not a finite number"),
        ('"1 kg"', "inf", "loads.weight.mass: 'inf' is not a finite number"),
        ('"1 kg"', '"1 kg / 0"', "loads.weight.mass: '1 kg / 0' is not a finite number"),
        ('"1 kg"', '"1e99 kg"', "loads.weight.mass: '1e99 kg' is too large"),
        ('"1 kg"', '"-1 kg"', "loads.weight.mass: '-1 kg' cannot be negative"),
        ('"1 kg"', '"1 kg * cos(pivot)"', "loads.weight.mass: cannot be negative, at any pose"),
        ('"1 kg"', '"9.8 N"', "loads.weight.mass: '9.8 N' is a force, not a mass"),
        ('"1 kg"', "1", "loads.weight.mass: '1' needs a unit, such as kg"),
        ('"1 kg"', "true", "loads.weight.mass: expected a number or an expression"),
        ('"200 mm"', '"sqrt(-1) * 1 m"', "parameters.b: 'sqrt(-1) * 1 m' is not a finite number"),
        ('"200 mm"', '"2 * b"', "parameters.b: circular definition, b -> b"),
        (
            'l0 = "50 mm"\nb = "200 mm"',
            'l0 = "b / 4"\nb = "4 * l0"',
            "parameters.l0: circular definition, l0 -> b -> l0",
        ),
        ('"9.8 m/s^2"', '"g"', "circular definition, g -> g"),
        ('b = "200 mm"', 'b = "200 mm"\ng = 1', "parameters.g: 'g' is a built-in name"),
        ('b = "200 mm"', 'b = "200 mm"\npivot = 1', "joints.pivot: the name 'pivot' is already used in parameters"),
        ('"20 deg"', "20", "joints.pivot.value: '20' needs a unit, such as deg"),
        ('value = "20 deg"', "axis = [0, 0, 0]", "joints.pivot.axis: the axis has zero length"),
        ('"ground.O", "arm.O"', '"arm.B", "arm.O"', "joints.pivot: both points are on the body 'arm'"),
        ('"ground.A", "arm.B"', '"arm.B", "arm.B"', "balancers.spring: both ends are the same point"),
        ('"ground.A", "arm.B"', '"ground.O", "arm.O"', "balancers.spring: its two ends are at the same place"),
        ('"arm.G"', '"arm.g"', "loads.weight.at: there is no point 'arm.g'; did you mean 'arm.G'?"),
        ('["b", 0]', '["b"]', "bodies.arm.points.B: give two or three components, not 1"),
        ("steps = 361", "steps = 0", "inputs.pivot.steps: must be at least 1"),
        ("steps = 361", "steps = 3.5", "inputs.pivot.steps: expected a whole number"),
        (", steps = 361", "", "inputs.pivot: range and steps go together"),
        (', rate = "k"', "", "balancers.spring: 'rate' is missing"),
        ('"extension_spring"', '"extention_spring"', "did you mean 'extension_spring'?"),
        ('"energy_variance"', '"energy_varience"', "did you mean 'energy_variance'?"),
        ('["0 N/m", "1000 N/m"]', '["9 N/m", "1 N/m"]', "optimize.vary.k: the lowest value '9 N/m' is above"),
        ("vary.l0", "vary.lo", "optimize.vary.lo: there is no parameter or field 'lo'"),
    ],
)
def test_the_item_and_the_cause_are_named(old, new, message):
    with pytest.raises(DesignError) as caught:
        analyze(from_toml(LEVER.replace(old, new)))
    assert message in str(caught.value)
    assert caught.value.items


def test_spring_ends_that_meet_on_the_way():
    with pytest.raises(DesignError, match=r"balancers\.spring: its two ends meet within the range"):
        analyze(from_toml(LEVER.replace('"200 mm"', '"100 mm"').replace("extension_spring", "spring")))


@pytest.mark.parametrize("field", ["stroke", "extended_length"])
def test_a_length_of_zero(field):
    design = case("hatch_gas_springs")
    with pytest.raises(DesignError, match=rf"balancers\.\w+\.{field}: '0' must be more than 0"):
        validate(with_values(design, {f"{next(iter(design.balancers))}.{field}": 0}))


@pytest.mark.parametrize("seed", [5, 15])
def test_every_misspelt_key_is_refused_with_the_right_one(seed):
    design, tried = random_design(seed), set()
    good = to_data(design)
    for path, node, shape in walk(design):
        for key in fields_of(type(node)) if shape.form == "record" and type(node) not in tried else ():
            holder = data = copy.deepcopy(good)
            for step in path:
                holder = holder.setdefault(step, {}) if isinstance(holder, dict) else holder[step]
            holder[key + key[-1]] = holder.pop(key, 0)
            with pytest.raises(DesignError) as caught:
                from_data(data)
            assert str(caught.value).endswith(f"unknown key '{key + key[-1]}'; did you mean '{key}'?")
            assert str(caught.value).startswith(describe(path))
        tried.add(type(node))


def test_parameters_may_come_in_any_order_and_follow_each_other():
    design = from_toml('gravity = ["3 m/s^2", 0, "-4 m/s^2"]\n[parameters]\nw = "m * g"\nm = "2 * n"\nn = "1 kg"')
    assert validate(design).scope["w"] == 10
    assert Numbers(design, {"n": np.array([1.0, 3.0])}).scope["w"].tolist() == [10, 30]


def test_a_long_chain_of_parameters_needs_no_recursion():
    lines = "".join(f'p{n} = "p{n + 1} + 1"\n' for n in range(3000))
    assert validate(from_toml(f"[parameters]\n{lines}p3000 = 1")).scope["p0"] == 3001


def test_a_number_is_written_in_the_unit_that_was_typed():
    design = with_values(case("lever_real_spring"), {"b": "8 in"})
    assert with_numbers(design, {"b": 0.254}).parameters["b"] == "10 in"

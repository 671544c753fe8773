import math
import random
from contextlib import suppress

import pytest

from counterpoise.model import units
from counterpoise.model.dimensions import Kind, check_dimension
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import evaluate, slope
from counterpoise.model.syntax import FUNCTIONS, names_in, parse_condition, substitute

SCOPE = {"b": 0.2, "g": 9.8, "pi": math.pi, "x": 0.37}
KINDS = {"b": Kind(units.LENGTH), "g": Kind(units.ACCELERATION), "pi": Kind(units.NUMBER), "x": Kind(units.NUMBER)}


@pytest.mark.parametrize(
    ("text", "value", "dimension"),
    [
        ("1058.4 N*m / b", 5292, units.FORCE),
        ("400 g", 0.4, units.MASS),
        ("4 N / g", 4 / 9.8, units.MASS),
        ("2 kg*b", 0.4, units.Dimension(1, 1)),
        ("1 in + 4.6 mm", 0.03, units.LENGTH),
        ("3/8 in", 0.009525, units.LENGTH),
        ("-1 1/2 in", -0.0381, units.LENGTH),
        ("b / 2/4 mm", 25, units.NUMBER),
        ("2.5e3 N/m", 2500, units.RATE),
        ("-10 degC", 263.15, units.TEMPERATURE),
        ("-40 °F", 233.15, units.TEMPERATURE),
        ("b * cos(90 deg - 30°)", 0.1, units.LENGTH),
        ("sqrt(b^2 + (150 mm)^2)", 0.25, units.LENGTH),
        ("atan2(b, 200 mm)", math.pi / 4, units.ANGLE),
        ("pi / 2", math.pi / 2, units.ANGLE),
        ("max(0, 1 mm, -b)", 0.001, units.LENGTH),
        ("interp(b, 0, 1 kg, 0.4 m, 3 kg)", 2, units.MASS),
        ("-2^2", -4, units.NUMBER),
        ("2^3^2", 512, units.NUMBER),
        ("0", 0, units.MOMENT),
    ],
)
def test_values_and_dimensions(text, value, dimension):
    check_dimension(text, dimension, KINDS, SCOPE)
    assert evaluate(text, SCOPE) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("200", "needs a unit, such as mm"),
        ("2 kg", "is a mass, not a length"),
        ("b + 2", "a length cannot be added to or compared with a plain number"),
        ("b * sin(90)", r"the value in sin\(\) needs a unit, such as deg"),
        ("b ^ b", "an exponent is a length"),
        ("2 mmm", "unknown unit 'mmm'.*did you mean 'mm'"),
        ("2 N m", r"write N\*m"),
        ("B", "unknown name 'B'; did you mean 'b'"),
        ("sqr(b)", "unknown function 'sqr'; did you mean 'sqrt'"),
        ("min(b)", "takes two values or more"),
        ("1,250 mm", "write decimals with a point"),
        ("(b", "ends where '\\)' should follow"),
        ("1e999 m", "too large"),
        ("20 degC + 5 degC", "degC counts from its own zero"),
        ("2 * 20 degF", "degF counts from its own zero"),
        (" ", "empty"),
        ("__import__('os').getcwd()", "has no meaning"),
    ],
)
def test_mistakes_are_explained(text, message):
    with pytest.raises(DesignError, match=message):
        check_dimension(text, units.LENGTH, KINDS, SCOPE)


def test_renaming_leaves_units_functions_and_spacing_alone():
    assert substitute("2 m*b +  min(b,m)/ b.x", {"b": "m", "min": "no", "m": "n"}) == "2 m* m +  min(m,n)/ m.x"
    assert names_in("2 m*b + min(b, m)") == ("b", "m")


def formula(rng, depth):
    if depth == 0:
        return rng.choice(["x", "x", "pi", "1.5", "2.0", "0.25"])
    a, b = formula(rng, depth - 1), formula(rng, rng.randrange(depth))
    calls = [f"{name}({a})" for name in ("sin", "cos", "tan", "atan", "sqrt", "abs", "asin", "acos")]
    others = [f"-{a}", f"({a})", f"({a})^2.0", f"min({a}, {b} + 0.01)", f"atan2({a}, {b})"]
    return rng.choice([*(f"{a} {sign} {b}" for sign in "+-*/+-*/"), *calls, *others])


def test_random_formulas_agree_with_python_and_their_slopes_with_differences():
    rng, compared = random.Random(0), 0
    for _ in range(500):
        text = formula(rng, 4)
        try:
            # Python is the second route here, on text that this test has made itself.
            at = [eval(text.replace("^", "**"), vars(math).copy(), {"x": 0.37 + step}) for step in (0, 1e-6, -1e-6)]
        except (ValueError, ArithmeticError):
            continue
        assert evaluate(text, SCOPE) == pytest.approx(at[0], rel=1e-7, abs=1e-12), text
        if abs(at[1] + at[2] - 2 * at[0]) < 1e-9 and math.isfinite(found := slope(text, SCOPE, "x")):
            assert found == pytest.approx((at[1] - at[2]) / 2e-6, rel=1e-4, abs=1e-6), text
            compared += 1
    assert compared > 250


def test_any_text_gives_a_value_or_a_message():
    rng, read = random.Random(0), 0
    pieces = [
        *"()+-*/^,.<0129 bxg²°%é\0",
        *FUNCTIONS,
        "mm",
        "N/m",
        "1e308",
        "e-",
        "1/3",
        " km^9",
        "*km^9" * 15,
        "sqrt(",
        "9" * 400,
    ]
    for _ in range(6000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7)))
        with suppress(DesignError):
            parse_condition(text)
        with suppress(DesignError):
            check_dimension(text, None, KINDS, SCOPE)
            read += isinstance(evaluate(text, SCOPE), float)
            check_dimension(text, units.LENGTH, KINDS, SCOPE)
    assert read > 150

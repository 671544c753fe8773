import pytest

from counterpoise.model import units
from counterpoise.model.entry import entry_text, entry_unit, read_entry
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import evaluate


@pytest.mark.parametrize(
    ("typed", "metres"),
    [
        ("12", 0.012),
        ("12 in", 0.3048),
        ("12in", 0.3048),
        ('12"', 0.3048),
        ("3/8 in", 0.009525),
        ("1 3/8 in", 0.034925),
        ("-1 3/8 in", -0.034925),
        ("3/8", 0.000375),
        ("2.5e3", 2.5),
        ("0,5", 0.0005),
        (",5", 0.0005),
        ("0,125 m", 0.125),
        ("−4", -0.004),
        ("1,250.5", 1.2505),
        ("1.250,5", 1.2505),
        ("=2 * (100 + 20)", 0.24),
        ("b / 2 + 1,5 mm", 0.1015),
        ("max(b; 0,5 m)", 0.5),
        ("max(b, 0.5 m)", 0.5),
    ],
)
def test_what_people_type_in_a_field_of_millimetres(typed, metres):
    assert evaluate(read_entry(typed, "mm"), {"b": 0.2}) == pytest.approx(metres)


@pytest.mark.parametrize(
    "typed", ["1,250", "1,250 mm", "2 * 12,500", "max(1,5 mm, 2 mm)", "1 250", "1.2.3", "1,2,3", ""]
)
def test_what_could_be_misread_is_refused(typed):
    with pytest.raises(DesignError):
        read_entry(typed, "mm")


def test_the_message_gives_both_readings():
    with pytest.raises(DesignError, match=r"1250 or 1\.25"):
        read_entry("1,250", "N")


def test_temperatures_keep_their_offset():
    assert evaluate(read_entry("-10", "degC"), {}) == pytest.approx(263.15)
    assert evaluate(read_entry("60 + 8", "degF"), {}) == pytest.approx(293.15)


@pytest.mark.parametrize(
    ("value", "system", "text", "unit"),
    [
        ("0.3 m", "metric", "0.3 m", "m"),
        ("254 mm", "inch", "10 in", "in"),
        ("3/8 in", "inch", "3/8 in", "in"),
        ("3/8 in", "metric", "9.525 mm", "mm"),
        ("2 * b", "inch", "2 * b", "in"),
        (0, "metric", "0 mm", "mm"),
    ],
)
def test_a_bare_number_means_the_unit_that_the_field_shows(value, system, text, unit):
    assert (entry_text(value, units.LENGTH, system), entry_unit(value, units.LENGTH, system)) == (text, unit)

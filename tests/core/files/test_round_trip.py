import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from counterpoise.files.design_text import from_toml, to_toml
from counterpoise.files.project import load, save
from counterpoise.model.design import Design
from counterpoise.model.schema import Shape
from random_designs import CASE_NAMES, all_fields, fields_in_use, random_design

EVERY_FIELD = set(all_fields(Shape("record", Design)))


@pytest.fixture(scope="module")
def designs():
    """At least one from each reference case, and as many more as it takes to use every field."""
    made, used = [], set()
    while len(made) < len(CASE_NAMES) or (used != EVERY_FIELD and len(made) < 300):
        made.append(random_design(len(made), used))
        used |= set(fields_in_use(made[-1]))
    return made


@pytest.mark.parametrize("suffix", [".toml", ".h5"])
def test_random_designs_come_back_exactly(designs, tmp_path, suffix):
    for design in designs:
        save(design, path := tmp_path / f"Größe {suffix}")
        assert (back := load(path)) == design
        assert to_toml(back) == to_toml(design)


def test_the_random_designs_use_every_field(designs):
    used = {field for design in designs for field in fields_in_use(design)}
    assert EVERY_FIELD - used == set()


@settings(max_examples=60)
@given(st.text())
def test_any_text_comes_back(text):
    assert from_toml(to_toml(Design(description=text))).description == text

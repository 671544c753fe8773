"""Designs as people save, mistype and mangle them."""

import copy
import random
import tomllib
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from counterpoise.files.design_text import from_toml, to_toml
from counterpoise.files.project import load
from counterpoise.model.data import from_data, to_data
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError
from counterpoise.model.poses import thinned
from counterpoise.statics.analysis import analyze
from random_designs import CASE_NAMES
from support import CASES, case

NAME = "Levier à ressort, Größe 2"
TEXT = (CASES / "lever_real_spring.toml").read_text(encoding="utf-8").replace("Lever with an ordinary spring", NAME)
FILES = {code: TEXT.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")}
FILES |= {
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "other case": TEXT.replace("[joints]", "[Joints]").replace('type = "revolute"', 'Type = "REVOLUTE"').encode(),
    "decimal comma": TEXT.replace("161.39", "161,39").encode(),
    "no-break spaces": TEXT.replace(" = ", "\u00a0= ").encode(),
}


@pytest.mark.parametrize("name", FILES)
def test_the_same_as_a_clean_file(tmp_path, name):
    (path := tmp_path / "Größe é.TOML").write_bytes(FILES[name])
    assert load(path) == replace(case("lever_real_spring"), name=NAME)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"200 mm"', "200 mm", "line 7.*a value with a unit goes in quotes"),
        ('"200 mm"', "“200 mm”", "line 7.*use straight quotes"),
        ('"200 mm"', '"1,250 mm"', "parameters.b: .*thousands with no separator"),
        ("[loads]", "[loads", "not valid TOML.*line 19"),
        (TEXT, "", "it is empty"),
    ],
    ids=range(5),
)
def test_slips_are_explained(old, new, message):
    with pytest.raises(DesignError, match=message):
        from_toml(TEXT.replace(old, new))


def test_an_empty_design_can_be_saved_and_opened():
    assert from_toml(to_toml(Design())) == Design()


def test_mangled_text_gives_a_design_or_a_message():
    rng, read = random.Random(0), 0
    for _ in range(300):
        at = rng.randrange(len(TEXT))
        text = (
            TEXT[:at]
            + rng.choice(["", "[", "]", '"', "=", "\n", ".", "{", "0", "\\", "é"])
            + TEXT[at + rng.randrange(4) :]
        )
        with suppress(DesignError):
            read += bool(from_toml(text).bodies)
    assert 10 < read < 290


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield node, key
        yield from places(child)


JUNK = [0, -1, 1, 10**30, 2.5, float("nan"), float("inf"), True, "", "x", "0 mm", "-1 kg", "1e14 m", "1e-300 m", "1/0"]
JUNK += ["sqrt(-1) * 1 m", "ground.O", "g", "1e14 deg", [], [0], [0, 0], [0, 0, 0], [[0]], {}, {"x": {}}]
JUNK += [tomllib.loads("d = 2020-01-01")["d"]]


@pytest.mark.parametrize("name", CASE_NAMES)
def test_any_value_anywhere_gives_finite_results_or_a_message(name):
    rng, good = random.Random(name), to_data(thinned(case(name), 9))
    for _ in range(30):
        data = copy.deepcopy(good)
        holder, key = rng.choice(everywhere := list(places(data)))
        other, its = rng.choice(everywhere)
        holder[key] = rng.choice([rng.choice(JUNK), copy.deepcopy(other[its])])
        if rng.random() < 0.15:
            del holder[key]
        try:
            result = analyze(from_data(data))
            series = [*result.effort.values(), *result.forces.values(), *result.energy.values()]
        except DesignError as error:
            assert "\n" not in str(error)
        else:
            assert all(np.isfinite(values[result.reachable]).all() for values in series)

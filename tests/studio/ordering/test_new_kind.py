"""The recipe for a new kind of part is true: its module and its page are all that it takes.

The kinds are found once, so this file runs again in a process of its own, which has those two among the others.
"""

import math
import os
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest

import counterpoise
from counterpoise.model.numbers import Numbers
from counterpoise.parts import kinds
from counterpoise.sheets import pages
from counterpoise.templates.examples import example_path
from studio_driver import Driver, plain

TESTS = Path(__file__).parents[2]


def test_a_new_kind_needs_only_its_module_and_its_page():
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__, "-k", "cord"]
    run = subprocess.run(command, env=os.environ | {"WITH_CORD": "1"}, capture_output=True, text=True, check=False)
    assert "2 passed" in run.stdout, run.stdout


if os.environ.get("WITH_CORD"):
    kinds.__path__.append(str(TESTS / "inputs" / "new_kind" / "kinds"))
    pages.__path__.append(str(TESTS / "inputs" / "new_kind" / "pages"))

    @pytest.fixture
    def design(tmp_path):
        text = example_path("lever").read_text(encoding="utf-8").replace("duty = 50000", 'make = "rubber_cord"')
        (path := tmp_path / "cord.toml").write_text(text, encoding="utf-8")
        return counterpoise.load(path)

    def test_a_cord_is_balanced_saved_and_ordered(design, tmp_path):
        from counterpoise.studies.balance.finish import finish

        finished = finish(design, alternatives=False)[0].design
        for name in ("cord.h5", "cord.toml"):
            counterpoise.save(finished, tmp_path / name)
            assert counterpoise.load(tmp_path / name) == finished
        (sized,) = counterpoise.sheet(finished, tmp_path / "order.pdf").parts
        v, spring = sized.figures, Numbers(finished).fields("spring")
        assert (sized.part,) == finished.parts["spring"].chosen and sized.part.type == "rubber_cord"
        assert spring.rate == pytest.approx(2e6 * math.pi * v.diameter**2 / 4 / v.length)
        assert "Cord diameter" in pypdf.PdfReader(tmp_path / "order.pdf").pages[1].extract_text()

    def test_a_cord_can_be_owned_in_the_studio(design, studio):
        studio.document.open(design)
        panel = (user := Driver(studio)).step("Order")
        assert "rubber cord" in plain(panel.status)
        user.press_button(panel.own)
        user.finish_work()
        assert {"diameter", "length"} <= {path[-1] for path in panel.owned.editors} and not panel.fault.text()

import math

import pytest

from balancers import EVERY_KIND, coil, requirement_of, stretched, torsion, twisted
from counterpoise.files.design_text import from_toml, to_toml
from counterpoise.files.project import load
from counterpoise.model.errors import DesignError
from counterpoise.model.ordering import USUAL_DUTY, PartChoice, with_duty
from counterpoise.model.table import Table
from counterpoise.parts.kinds.extension import ExtensionPart
from counterpoise.parts.life import Cycle, life_text
from counterpoise.parts.order import size_parts
from counterpoise.parts.refusals import taking
from counterpoise.parts.sizing import assess, candidates
from counterpoise.parts.stock import load_stock
from counterpoise.sheets.part_items import items_of
from counterpoise.templates.examples import example_path

DUTIES = (
    "static",
    100,
    10_000,
    50_000,
    "100_000_cycles",
    300_000,
    "1_000_000_cycles",
    "10_000_000_cycles",
    "unlimited",
)
SPRINGS = ("extension", "compression", "coil", "round")


def test_the_curve_passes_through_the_table_and_a_makers_goodman_diagram():
    assert [Cycle(0, share).life for share in (0.36, 0.33, 0.299)] == pytest.approx([1e5, 1e6, 1e7], rel=1e-3)
    # Rockford Spring's example: music wire between 22 % and 44 % of its strength lies on the line for a million.
    assert Cycle(0.22, 0.44).life == pytest.approx(1e6, rel=0.25)
    assert Cycle(0.4, 0.4).life == 1e7 and Cycle(0, 0.7).life == 1
    assert [life_text(each) for each in (1, 21_700, 1e7)] == [
        "under 1,000 cycles",
        "about 22,000 cycles",
        "10 million cycles or more",
    ]


@pytest.mark.parametrize("kind", SPRINGS)
def test_a_part_passes_for_its_life_and_no_longer(kind):
    requirement = requirement_of(taking(EVERY_KIND[kind](), "unit", {"duty": 2000}))
    sized = next(each for each in candidates(requirement) if each.life < 5e6)
    assert sized.life >= 2000
    assert assess(sized.part, requirement.asking(duty=int(0.98 * sized.life))).passes
    assert not assess(sized.part, requirement.asking(duty=int(1.02 * sized.life))).passes


def test_life_follows_from_the_real_least_load():
    def life(low):
        sized = assess(part, requirement_of(stretched(coil("extension_spring", 2, 300), low, 450)))
        v = sized.figures
        index, shear = v.index, 8 * v.mean_diameter / (math.pi * v.wire_diameter**3)
        per_force = 2 * shear * (4 * index**2 - index - 1) / (4 * index * (index - 1)) + 4 / (
            math.pi * v.wire_diameter**2
        )
        least, most = (per_force * force / v.tensile_strength for force in v.loads)
        from_zero = (most - least) / (1 - least)
        return sized.life, 10 ** (5 * math.log(from_zero) / math.log(0.51))

    part = candidates(requirement_of(EVERY_KIND["extension"]()))[0].part
    found, by_hand = life(345)
    assert found == pytest.approx(by_hand, rel=0.01) and found < 1e5
    assert life(420)[0] == 1e7


@pytest.mark.parametrize("name", ["lever", *SPRINGS[:3]])
def test_a_shorter_life_never_needs_more_spring(name):
    requirement = requirement_of(load(example_path(name)) if name == "lever" else EVERY_KIND[name]())
    best = [next(iter(candidates(requirement.asking(duty=duty))), None) for duty in DUTIES]
    masses = [math.inf if sized is None else sized.figures.mass for sized in best]
    assert masses == sorted(masses) and masses[0] < masses[-1] and masses[3] < math.inf


def test_a_number_of_cycles_is_saved_and_an_unstated_duty_is_static():
    design = taking(EVERY_KIND["extension"](), "unit", {"duty": 10_000})
    assert from_toml(to_toml(design)) == design and requirement_of(design).cycles == 10_000
    assert requirement_of(EVERY_KIND["extension"]()).cycles == 0
    for wrong in ("0", "-5", '"often"', "2.5"):
        with pytest.raises(DesignError, match="duty"):
            from_toml(to_toml(design).replace("10000", wrong))
    parts = with_duty(Table({"stated": PartChoice(duty="static")}), ["stated", "new"])
    assert (parts["stated"].duty, parts["new"].duty) == ("static", USUAL_DUTY)


def test_a_static_springs_page_shows_its_life():
    item = next(items_of(size_parts(EVERY_KIND["extension"]()), "metric"))
    assert "cycles" in next(row.value for row in item.making if row.key == "life")
    assert "state a duty" in item.notes[-1]


def test_stored_energy_is_the_work_done_on_the_part():
    (spring,) = size_parts(EVERY_KIND["extension"]()).parts
    v = spring.figures
    assert spring.stored_energy == pytest.approx(
        (v.initial_tension + 300) / 2 * (v.lengths[1] - v.free_length), rel=2e-3
    )
    assert size_parts(twisted(torsion(20, -30), 0, 60)).parts[0].stored_energy == pytest.approx(
        10 * (math.pi / 2) ** 2, rel=2e-3
    )
    assert size_parts(EVERY_KIND["compression"]()).parts[0].stored_energy == pytest.approx(500 * 0.1 / 2, rel=2e-3)
    # From 400 N at 485 mm to 509 N at 300 mm, a little under the straight line.
    assert size_parts(EVERY_KIND["gas"]()).parts[0].stored_energy == pytest.approx(0.185 * 454.3, rel=0.015)


def test_a_listed_spring_passes_within_its_rating_with_a_remark_but_not_for_any_life():
    """At 0.45 Rm in the body, as German makers rate theirs, its hooks are above the handbook's limit."""
    sizes = {"wire_diameter": "2 mm", "outer_diameter": "16 mm", "free_length": "100 mm", "rate": "1.6 N/mm"}
    listed = ExtensionPart(source="catalogue", rated_force="170 N", **sizes)

    def judged(part, force, **rules):
        return assess(
            part, requirement_of(stretched(coil("extension_spring", 1.6, 100), 101, 100 + force / 1.6, **rules))
        )

    sized = judged(listed, 169)
    assert sized.passes and "hook_bending" in [check.key for check in sized.warnings]
    assert sized.figures.capacity() == pytest.approx(170)
    assert [check.key for check in judged(listed, 172).failures] == ["rating"]
    assert not judged(listed, 169, duty=USUAL_DUTY).passes
    assert not judged(ExtensionPart(source="catalogue", **sizes), 169).passes


def test_wire_is_no_stronger_than_its_table():
    def strength(name, diameter):
        return float(load_stock().materials("wires", name, "metric")[0].at(diameter).tensile_strength)

    for inches, ksi in {0.08: 282, 0.105: 270, 0.135: 258, 0.162: 249, 0.192: 241, 0.207: 238, 0.25: 230}.items():
        assert 0.99 * ksi < strength("Music wire ASTM A228", 0.0254 * inches) / 6.894757e6 < ksi + 1e-3
    for grade, table in {"SL": (1520, 1320), "DM": (1760, 1530), "SH": (1980, 1740)}.items():
        assert [strength(f"EN 10270-1 {grade}", size) / 1e6 for size in (0.002, 0.004)] == pytest.approx(table, abs=1)
    assert strength("Stainless 1.4401", 0.002) < 0.8 * strength("Stainless 1.4310", 0.002)

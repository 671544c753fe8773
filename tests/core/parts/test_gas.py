from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh

from balancers import requirement_of, stretched, strut
from counterpoise.files.design_text import from_toml
from counterpoise.files.project import load
from counterpoise.parts.kinds.gas import GasPart
from counterpoise.parts.kinds.gas_range import buckling_load, force_steps, gas_range, range_row, usual_friction
from counterpoise.parts.order import size_parts
from counterpoise.parts.sizing import assess, candidates
from counterpoise.sheets.part_items import items_of
from counterpoise.statics.analysis import analyze

INPUTS = Path(__file__).parents[2] / "inputs" / "parts"


def first_item(design, system="metric"):
    return next(items_of(size_parts(design), system))


@pytest.mark.parametrize(
    ("rod", "tube", "bore", "stroke", "length", "thin"),
    [
        (10, 22, 20, 560, 1205, 602.5),
        (4, 12, 10, 20, 100, 50),
        (20, 40, 36, 100, 1500, 145),
        (14, 28, 25, 200, 485, 242.5),
    ],
)
def test_buckling_is_that_of_a_column_by_finite_differences(rod, tube, bore, stroke, length, thin):
    count = 600
    step = length / (count + 1)
    share = np.clip(thin / step - np.arange(1, count + 1) + 0.5, 0, 1)
    give = 64 / np.pi / 206e3 * (share / rod**4 + (1 - share) / (tube**4 - bore**4))
    curvature = (2 * np.eye(count) - np.eye(count, k=1) - np.eye(count, k=-1)) / step**2
    least = eigh(curvature, np.diag(give), eigvals_only=True, subset_by_index=(0, 0))[0]
    assert buckling_load(*(each / 1000 for each in (rod, tube, bore, stroke, length))) == pytest.approx(least, rel=2e-3)


def test_a_size_that_buckles_is_not_offered():
    requirement = requirement_of(load(INPUTS / "gas_buckles.toml"))
    assert all(sized.figures.rod_diameter > 0.0101 for sized in candidates(requirement))
    part = replace(candidates(requirement)[0].part, rod_diameter="10 mm", tube_diameter="22 mm")
    (failure,) = assess(part, requirement).failures
    # A rigid tube would give 1150 N.
    assert failure.key == "buckling" and 1050 < 2 * failure.limit < 1150
    assert "may buckle" in [check.warning for check in assess(replace(part, source="owned"), requirement).warnings]


def test_progression_is_held_to_what_the_size_can_give():
    design = load(INPUTS / "gas_progression.toml")
    (refusal,) = size_parts(design).refusals
    assert "14/28 has a progression of at least 1.28" in refusal.reason
    lengths = {"extended_length": "485 mm", "stroke": "200 mm"}
    part = GasPart(rod_diameter="14 mm", tube_diameter="28 mm", force="1500 N", progression=1.05, **lengths)
    assert assess(part, requirement_of(design)).failures[0].limit > 1 / (1 - 0.25 * 200 / 285)


def test_a_strut_that_is_too_strong_is_not_blamed_on_its_progression():
    (refusal,) = size_parts(stretched(strut(6200, 880, 400), 490, 875)).refusals
    assert "usual size" not in refusal.reason and "side by side" in refusal.message


@pytest.mark.parametrize(("name", "force"), [("gas_30N", 30), ("gas_5000N", 5000)])
def test_the_ends_of_the_range_are_sold(name, force):
    (sized,) = size_parts(load(INPUTS / f"{name}.toml")).parts
    assert sized.passes and sized.figures.force == force


@pytest.mark.parametrize("acts", ["push", "pull"])
@pytest.mark.parametrize("system", ["metric", "inch"])
def test_a_row_of_the_range_is_ordered_as_it_stands(acts, system):
    sold, steps = gas_range(acts, system), force_steps(system)
    for row in range(0, len(sold.rod), 6):
        force = steps[steps <= sold.most_force[row] * (1 + 1e-9)][-1]
        length, stroke = 1000 * sold.extended_length[row], 1000 * sold.stroke[row]
        more = {"progression": float(sold.progression[row]), "mass": f"{sold.mass[row]} kg", "acts": acts}
        order = size_parts(
            stretched(strut(force, length, stroke) | more, length - stroke + 5, length - 5, stock=system)
        )
        v = order.parts[0].figures
        assert (v.rod_diameter, v.tube_diameter) == pytest.approx((sold.rod[row], sold.tube[row]))
        assert order.built.effort["slide"] == pytest.approx(order.ideal.effort["slide"], rel=1e-6)


def test_the_smallest_recommended_family_is_found():
    rows = range_row([300, 600, 2400, 9000, 300], [0.15, 0.2, 0.2, 0.2, 0.21])
    assert gas_range().rod[rows[:3]] == pytest.approx([0.006, 0.01, 0.02]) and list(rows[3:]) == [-1, -1]
    assert usual_friction(np.array([300, 1000])) == pytest.approx([25, 50])


def test_the_page_has_both_forces_and_a_friction_that_makers_promise():
    item = first_item(stretched(strut() | {"friction": "10 N"}, 300, 480))
    rows = {row.key: row.value for row in (*item.dimensions, *item.binding[::-1])}
    assert (rows["force"], rows["moving_force"], rows["friction"]) == (400, 390, 40)


def test_a_strut_that_must_be_forced_to_be_fitted_is_warned_of():
    assert first_item(stretched(strut(), 300, 470)).status() == "Passes"
    assert first_item(stretched(strut(), 300, 469)).status() == "WARNING: hard to fit"
    assert first_item(stretched(strut(400, 540) | {"acts": "pull"}, 356, 520)).status() == "WARNING: hard to fit"


def test_struts_that_pull():
    text = (INPUTS / "pulling_struts.toml").read_text().replace('"-150 lbf"', '"150 lbf", acts = "pull"')
    # As first drawn they travel further than their mounts are apart, so their tubes must stand out behind a pivot.
    order = size_parts(from_toml(text))
    item, v = next(items_of(order, "inch")), order.parts[0].figures
    assert (item.quantity, item.failures, item.alerts[0].brief) == (2, [], "needs a pivot on its tube")
    assert item.summary.endswith("F1 150 lbf") and v.closed_length > v.stroke == pytest.approx(24 * 0.0254)
    assert v.extended_length - v.overhang == pytest.approx(40 * 0.0254)
    weightless = replace(order.built.design.balancers["strut"], mass=0)
    built = analyze(replace(order.design, balancers=order.design.balancers.put("strut", weightless)))
    assert built.effort["hinge"] == pytest.approx(order.ideal.effort["hinge"], rel=1e-5, abs=1e-3)
    assert (
        "cannot go into a closed length" in size_parts(from_toml(text.replace('"pull"', '"push"'))).refusals[0].reason
    )
    for old, new in (('"15 in"', '"24 in"'), ('B = ["5.75 in", "30 in"]', 'B = ["2 in", "7 in"]')):
        text = text.replace(old, new)
    design = from_toml(text.replace('"40 in", stroke = "24 in"', '"28.2 in", stroke = "11 in"'))
    item = first_item(design, "inch")
    assert (item.title, item.quantity, item.status()) == ("Pulling gas spring", 2, "Passes")
    assert item.summary.endswith("F1 150 lbf")
    least, most = size_parts(design).parts[0].figures.loads
    assert 667 < least < most < 1.3 * 667

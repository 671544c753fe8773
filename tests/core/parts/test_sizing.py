import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from balancers import EVERY_KIND, coil, constant, requirement_of, stretched, strut, torsion, twisted
from counterpoise.files.project import Project, open_project, save_project
from counterpoise.model import schema
from counterpoise.model.errors import DesignError
from counterpoise.model.ordering import TitleBlock
from counterpoise.model.settings import with_numbers, with_values
from counterpoise.model.table import Table
from counterpoise.parts.buildable import shortfall
from counterpoise.parts.built import as_built, with_chosen
from counterpoise.parts.kinds.bars import BarPart
from counterpoise.parts.kinds.extension import ExtensionPart
from counterpoise.parts.order import size_parts
from counterpoise.parts.refusals import taking
from counterpoise.parts.sizing import assess, candidates
from counterpoise.parts.stock import load_stock
from counterpoise.statics.analysis import analyze
from counterpoise.statics.forces import solve
from support import case


def spread(low, high):
    return st.integers(0, 1000).map(lambda step: round(low * (high / low) ** (step / 1000), 4))


RULES = st.fixed_dictionaries(
    {},
    optional={
        "stock": st.just("inch"),
        "duty": st.sampled_from(["100_000_cycles", "10_000_000_cycles", "unlimited"]),
        "safety_factor": st.sampled_from([1.2, 1.5]),
        "max_diameter": st.sampled_from(["30 mm", "80 mm"]),
        "extender": st.just(False),
        "loops": st.just("half_loop"),
        "seating": st.just("flat_seats"),
        "section": st.sampled_from(["tube", "square"]),
    },
)


@st.composite
def designs(draw):
    rules, rate, free = draw(RULES), draw(spread(0.05, 40)), draw(spread(40, 600))
    near, far = free * draw(spread(0.01, 0.3)), free * draw(spread(0.05, 0.5))
    match draw(st.integers(0, 8)):
        case 0 | 1:
            return stretched(coil("extension_spring", rate, free), free + near, free + near + far, **rules)
        case 2:
            return stretched(coil("spring", rate, 0), near, near + far, make="spring_on_cable", **rules)
        case 3:
            return stretched(coil("spring", rate, free), free - near - far, free - near, **rules)
        case 4 | 5:
            make = draw(st.sampled_from(["torsion_bar", "torsion_spring"]))
            return twisted(torsion(draw(spread(0.1, 500)), -near / 4), 0, far / 2, make=make, **rules)
        case 6:
            return stretched(strut(100 * rate, 2.4 * free, free), 1.5 * free, 2.3 * free, **rules)
        case 7:
            return stretched(constant(draw(st.sampled_from([-500, 500])) * rate), 2 * free, 2 * free + far, **rules)
    return twisted({"type": "mass", "mass": f"{rate} kg"}, 0, 90, **rules)


def recheck(sized):
    """By plain formulas that share no code with the product."""
    v, rules, kind = sized.figures, sized.requirement.rules, sized.part.type
    if kind in ("extension_spring", "compression_spring"):
        d, mean = v.wire_diameter, v.outer_diameter - v.wire_diameter
        index, force = mean / d, max(map(abs, v.loads))
        assert v.shear_modulus * d**4 / (8 * mean**3 * v.active_coils) == pytest.approx(
            sized.requirement.rate, rel=0.005
        )
        stress = (index + 0.5) / (index - 0.75) * 8 * force * mean / (math.pi * d**3)
        assert stress * rules.safety_factor <= 0.5 * v.tensile_strength
        assert index > 3.999
    if kind == "extension_spring":
        assert v.free_length >= (v.coils + 1) * d + 1.19 * (mean - d)
        assert 8 * v.initial_tension * mean / (math.pi * d**3) <= 310.29e6 * math.exp(-0.105 * index)
        assert rules.make == "spring_on_cable" or v.free_length + v.extender <= sized.requirement.travel[0] * (1 + 1e-6)
    if kind == "compression_spring":
        assert sized.requirement.travel[0] - v.extender > (v.active_coils + 2) * d
    if kind == "torsion_bar":
        twist = max(map(abs, sized.requirement.travel))
        assert 0.4995 * v.shear_modulus * v.diameter * twist / v.length * rules.safety_factor <= 600e6
    if rules.max_diameter:
        across = next(getattr(v, n) for n in ("outer_diameter", "tube_diameter", "diameter", "bore") if hasattr(v, n))
        assert across <= rules.max_diameter * (1 + 1e-6)


@settings(max_examples=100)
@given(designs())
def test_every_offered_part_passes_and_what_the_optimiser_accepts_gets_one(design):
    offered = candidates(requirement_of(design))
    assert offered or shortfall(solve(design))[0] > 0
    for sized in offered:
        assert sized.passes
        recheck(sized)
    if offered:
        ideal, built = analyze(design), analyze(as_built(design, offered[:1]))
        allowed = 0.036 if design.balancers["unit"].type == "constant_force" else 0.011
        name = next(iter(design.inputs))
        assert np.abs(built.effort[name] - ideal.effort[name]).max() <= allowed * ideal.summary[name].peak


def test_shortfall_of_a_batch_is_that_of_each_and_grows_smoothly():
    design = case("lever_real_spring")
    lengths = np.linspace(0.0, 0.1, 101)
    batch = shortfall(solve(design, {"l0": lengths}))
    for index in (0, 37, 100):
        assert batch[index] == pytest.approx(shortfall(solve(with_numbers(design, {"l0": lengths[index]})))[0])
    assert batch[0] > batch[30] > batch[50] > 0 > batch[90]
    assert np.abs(np.diff(batch[:95])).max() < 0.1


def test_designs_on_the_very_edge_still_get_a_part():
    for rate in (80, 160, 400, 1000):
        design = with_numbers(case("lever_real_spring"), {"k": rate})
        lengths = np.linspace(0.04, 0.1, 3001)
        accepted = lengths[shortfall(solve(design, {"l0": lengths})) <= 0]
        assert rate > 200 or len(accepted)
        for length in (*accepted[:1], *accepted[-1:]):
            assert not size_parts(with_numbers(design, {"l0": length})).refusals


@pytest.mark.parametrize("name", ["lever_real_spring", "adaptive_anchor", "lever_ideal_spring"])
def test_a_spring_that_cannot_be_wound_says_why_and_each_way_out_works(name):
    design = case(name)
    (refusal,) = size_parts(design).refusals
    assert ("zero free length" if "ideal" in name else "initial tension") in refusal.reason
    assert refusal.ways_out[0].changes == {"make": "spring_on_cable"}
    for way in refusal.ways_out:
        (sized,) = size_parts(taking(design, "spring", way.changes)).parts
        assert sized.passes


def test_a_cable_hides_the_free_length_and_the_order_counts_its_pulley():
    design = taking(case("lever_ideal_spring"), "spring", {"make": "spring_on_cable"})
    through_a_point = analyze(as_built(design, candidates(requirement_of(design))[:1])).summary["pivot"]
    assert through_a_point.peak < 2e-3 * through_a_point.unbalanced_peak
    order = size_parts(design)
    assert order.laid.pulleys and not order.design.pulleys
    assert order.built.summary["pivot"].peak > 10 * through_a_point.peak


def test_a_spring_that_would_go_slack_or_push_is_refused():
    for kind, effect in (("extension_spring", "go slack"), ("spring", "push")):
        (refusal,) = size_parts(stretched(coil(kind, 2, 300), 280, 400)).refusals
        assert effect in refusal.reason
    assert "no load" in size_parts(stretched(coil("spring", 0, 300), 320, 400)).refusals[0].reason


def test_as_built_has_the_weight_of_the_springs():
    order = size_parts(case("standing_wheelchair"))
    angles = order.ideal.inputs["a"]
    # Half of each of two springs hangs on the far end of a 440 mm parallelogram.
    added = order.parts[0].figures.mass * 9.8 * 0.44 * np.cos(angles)
    assert order.built.effort["a"] - order.ideal.effort["a"] == pytest.approx(added, abs=0.2)
    assert added[0] > 3


def test_as_built_keeps_the_link_to_a_parameter_of_its_own():
    design = case("standing_wheelchair")
    built = as_built(design, size_parts(design).parts)
    assert built.balancers["spring"].rate == "k"
    assert built.parameters["k"] != design.parameters["k"]


def test_parts_cover_load_cases_that_move_an_anchor():
    design = taking(case("adaptive_anchor"), "spring", {"make": "spring_on_cable"})
    moved = replace(design, cases=Table({"heavy": Table({"payload": "16 kg", "height": "409 mm"})}))
    longest = math.sqrt(0.409**2 + 0.6**2 + 2 * 0.409 * 0.6 * math.sqrt(0.5))
    assert requirement_of(design).travel[1] < requirement_of(moved).travel[1] == pytest.approx(longest)


def test_a_chosen_part_fails_once_the_design_has_moved_on():
    design = case("standing_wheelchair")
    chosen = with_chosen(design, size_parts(design).parts)
    assert not size_parts(chosen).failing
    (stale,) = size_parts(with_values(chosen, {"k": "3807 N/m"})).failing
    assert [check.key for check in stale.failures] == ["match"]


def test_an_owned_spring_needs_only_what_a_caliper_gives():
    part = ExtensionPart(source="owned", wire_diameter="2 mm", outer_diameter="20 mm", free_length="134 mm")
    v = assess(part, requirement_of(EVERY_KIND["extension"]())).figures
    assert v.coils == pytest.approx(50)
    assert v.rate == pytest.approx(81500 * 16 / (8 * 18**3 * 50.4) * 1000, rel=1e-3)


def test_duty_safety_and_space_change_the_choice():
    def best(**rules):
        return candidates(requirement_of(stretched(coil("extension_spring", 2, 400), 450, 520, **rules)))[0].figures

    assert best(duty="10_000_000_cycles").mass > 1.5 * best().mass < best(safety_factor=1.6).mass
    assert best(max_diameter="15 mm").outer_diameter <= 0.015 < best().outer_diameter
    assert f"{best(stock='inch').wire_diameter / 0.0254:.6g} in" in load_stock().inch.wires


def test_an_unguided_compression_spring_is_stable():
    free = candidates(requirement_of(stretched(coil("compression_spring", 5, 300), 200, 270, seating="pivoted")))
    assert free
    for v in (sized.figures for sized in free):
        ratio = 2 * math.pi**2 * (206 - 81.5) / (2 * 81.5 + 206) * (v.mean_diameter / v.free_length) ** 2
        assert ratio >= 1 or v.free_length * 206 / (2 * (206 - 81.5)) * (1 - math.sqrt(1 - ratio)) > 0.1


@pytest.mark.parametrize("exponent", [1, 1.4])
def test_a_cylinder_keeps_to_the_ripple_in_the_engine(exponent):
    design = stretched(constant(-900), 600, 800, ripple="3 %", exponent=exponent)
    force = size_parts(design).built.forces["unit"]
    assert force.mean() == pytest.approx(-900, rel=3e-3)
    assert 0.029 < np.ptp(force) / 900 <= 0.03


@pytest.mark.parametrize("suffix", [".toml", ".h5"])
def test_chosen_parts_and_the_title_block_are_saved(tmp_path, suffix):
    for make in EVERY_KIND.values():
        design = replace(make(), title_block=TitleBlock(company="Ζυγός ООО", revision="B"))
        design = with_chosen(design, size_parts(design).parts)
        save_project(Project(design), tmp_path / f"design{suffix}")
        assert open_project(tmp_path / f"design{suffix}").design == design
        assert not size_parts(design).failing


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("material", "EN 10270-1 DX", "parts.unit.material: there is no material"),
        ("make", "gas_spring", "parts.unit.make: .* cannot be made as"),
        ("chosen", (BarPart(diameter="5 mm", length="1 m"),), "cannot serve"),
        ("chosen", (ExtensionPart(wire_diameter="5 mm", outer_diameter="6 mm", free_length="1 m"),), "outer diameter"),
    ],
)
def test_a_wrong_choice_is_named(field, value, message):
    with pytest.raises(DesignError, match=message):
        size_parts(schema.put(EVERY_KIND["extension"](), ("parts", "unit", field), value))


def test_a_spring_to_be_made_whose_figures_contradict_each_other_fails():
    def failures(kind, **changes):
        requirement = requirement_of(EVERY_KIND[kind]())
        return [
            check.name for check in assess(replace(candidates(requirement)[0].part, **changes), requirement).failures
        ]

    assert failures("extension", free_length="100 mm") == ["Room for the coils"]
    for kind, rate in (("extension", "2 N/mm"), ("compression", "5 N/mm")):
        assert failures(kind, rate=rate) == []
        assert "Rate apart from that of its coils" in failures(kind, rate=rate, coils=4)


def test_rounding_a_long_thin_spring_takes_nothing_from_its_loops():
    for rate in (0.058, 0.081, 0.156):
        rules = {"stock": "inch", "loops": "half_loop", "make": "spring_on_cable"}
        for sized in candidates(requirement_of(stretched(coil("extension_spring", rate, 557), 610, 1000, **rules))):
            v = sized.figures
            assert v.free_length >= (v.body_length + 1.2 * v.inner_diameter) * (1 - 1e-9)

"""Published examples, within 1 %. They are in inch units, from Shigley and the Spring Manufacturers Institute."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from balancers import coil, constant, requirement_of, stretched, strut, torsion, twisted
from counterpoise.parts.kinds import coils
from counterpoise.parts.kinds.bars import BarPart, section_of
from counterpoise.parts.kinds.compression import CompressionPart
from counterpoise.parts.kinds.cylinders import CylinderPart
from counterpoise.parts.kinds.extension import ExtensionPart
from counterpoise.parts.kinds.gas import GasPart
from counterpoise.parts.kinds.torsion_coil import TorsionCoilPart
from counterpoise.parts.order import size_parts
from counterpoise.parts.sizing import assess
from counterpoise.parts.stock import Stock, load_stock, save_own_stock
from support import case

IN, LBF = 0.0254, 4.4482216
KPSI, LBF_IN = 1000 * LBF / IN**2, LBF * IN
near = partial(pytest.approx, rel=0.01)
MUSIC = "Music wire ASTM A228"


def check(sized, name):
    return next(each for each in sized.checks if each.name == name)


def safety(sized, name):
    return check(sized, name).limit / check(sized, name).actual


@pytest.fixture(autouse=True)
def _with_fitted_strength(tmp_path, monkeypatch):
    """The book's wires have the strength of a power law, which is up to 7 % above the tables that ship."""
    monkeypatch.setenv("COUNTERPOISE_HOME", str(tmp_path))
    fits = {MUSIC: ("2211 MPa", 0.145), "Hard drawn ASTM A227": ("1783 MPa", 0.19)}
    wires = []
    for wire in (each for each in load_stock().wires if each.name in fits):
        strength, exponent = fits[wire.name]
        bands = tuple(replace(band, tensile_strength=strength, exponent=exponent) for band in wire.bands)
        wires.append(replace(wire, bands=bands, strengths=()))
    save_own_stock(Stock(wires=tuple(wires)))


def shigley_extension(least, most, **choice):
    part = ExtensionPart(
        source="owned",
        material="Hard drawn ASTM A227",
        wire_diameter="0.035 in",
        outer_diameter="0.248 in",
        coils=12.17,
        free_length="0.817 in",
        initial_tension="1.19 lbf",
        bend_radius="0.089 in",
    )
    low, high = (25.4 * (0.817 + (force - 1.19) / 17.91) for force in (least, most))
    return assess(part, requirement_of(stretched(coil("spring", 1, 0), low, high, extender=False, **choice)))


def test_extension_spring_at_rest():
    sized = shigley_extension(1.19, 5.25)
    v = sized.figures
    assert (v.active_coils, v.rate * IN / LBF, v.max_force / LBF) == near((12.57, 17.91, 5.25))
    assert (v.body_length + 2 * v.inner_diameter) / IN == near(0.817)
    assert v.initial_tension * v.shear_per_force / KPSI == near(15.1)
    places = ("Body stress", "Hook bending stress", "Hook torsion stress")
    assert [check(sized, name).actual / KPSI for name in places] == near([82.0, 156.9, 78.4])
    assert [safety(sized, name) for name in places] == near([1.45, 1.27, 1.35])


def test_extension_spring_in_fatigue():
    sized = shigley_extension(1.5, 5, duty="unlimited")
    places = ("Body stress", "Hook bending stress", "Hook torsion stress")
    assert [safety(sized, f"{name}, fatigue") for name in places] == near([1.24, 1.08, 1.30])


def test_handbook_extension_spring():
    rate = coils.coil_rate(11.5e3 * KPSI, 0.105 * IN, IN) / 17.5
    part = ExtensionPart(
        material="Oil tempered ASTM A229",
        wire_diameter="0.105 in",
        outer_diameter="1.105 in",
        coils=17.5,
        rate=f"{rate} N/m",
        free_length="3.735 in",
        initial_tension="6.35 lbf",
    )
    v = assess(part, requirement_of(stretched(coil("spring", 1, 0), 140, 170))).figures
    assert (v.body_length + 2 * v.inner_diameter) / IN == near(3.735)
    assert v.initial_tension * v.shear_per_force / KPSI == near(14.0)
    assert [v.force_at(length * IN) / LBF for length in (5.6, 6.6)] == near([25, 35])


def test_compression_spring_at_rest():
    part = CompressionPart(
        material=MUSIC, wire_diameter="0.037 in", outer_diameter="0.437 in", coils=10.5, free_length="2.06 in"
    )
    sized = assess(part, requirement_of(stretched(coil("compression_spring", 0.72, 52.3), 20, 40, ends="closed")))
    v = sized.figures
    assert (v.tensile_strength / KPSI, coils.bergstrasser(v.index), v.rate * IN / LBF) == near((324, 1.124, 4.13))
    assert (v.total_coils, v.solid_length / IN, v.pitch / IN) == near((12.5, 0.5, 0.186))
    allowed = v.max_force * safety(sized, "Body stress")
    assert (allowed / LBF, (v.solid_length + allowed / v.rate) / IN) == near((6.46, 2.06))


def test_compression_spring_in_fatigue():
    part = CompressionPart(
        material=MUSIC, wire_diameter="0.092 in", outer_diameter="0.5625 in", coils=21, free_length="4.375 in"
    )
    low, high = (25.4 * (4.375 - force / 48.1) for force in (35, 5))
    design = stretched(coil("compression_spring", 8.4, 111.1), low, high, duty="unlimited", extender=False)
    sized = assess(part, requirement_of(design))
    v = sized.figures
    per_force = coils.bergstrasser(v.index) * v.shear_per_force / KPSI
    swing, mean = (v.max_force - v.min_force) / 2, (v.max_force + v.min_force) / 2
    assert (v.rate * IN / LBF, swing * per_force, mean * per_force) == near((48.1, 29.7, 39.6))
    assert safety(sized, "Body stress, fatigue") == near(1.21)
    assert v.mass * 21 / 23 / 0.45359237 == near(0.0586)
    assert v.surge_frequency == near(281)


def test_torsion_spring():
    part = TorsionCoilPart(
        material=MUSIC, wire_diameter="0.072 in", outer_diameter="0.59375 in", coils=4.25, leg_length="1 in"
    )
    low, high, yielding = (360 * moment / 29.18 for moment in (1, 5, 7.55))
    sized = assess(part, requirement_of(twisted(torsion(0.5), 0, yielding)))
    v = sized.figures
    assert (coils.bending_factor(v.index), v.active_coils, v.rate * math.tau / LBF_IN) == near((1.115, 4.657, 29.18))
    assert v.capacity() / LBF_IN == near(7.55)
    assert (v.loaded_inner_diameter + v.wire_diameter) / IN == near(0.494)
    cycled = assess(part, requirement_of(twisted(torsion(0.5), low, high, duty="1_000_000_cycles")))
    assert safety(cycled, "Bending stress, fatigue") == near(1.13)


def test_gas_spring_and_cylinder():
    sizes = {"rod_diameter": "10 mm", "tube_diameter": "22 mm", "extended_length": "485 mm", "stroke": "200 mm"}
    spring = assess(GasPart(force="315 N", progression=1.3, **sizes), requirement_of(stretched(strut(), 300, 480)))
    assert spring.figures.fill_pressure == near(4e6)
    part = CylinderPart(
        bore="50 mm",
        rod_diameter="20 mm",
        stroke="210 mm",
        rated_pressure="10 bar",
        fill_pressure="6 bar",
        volume="9 L",
    )
    forces = [
        assess(part, requirement_of(stretched(constant(sense), 600, 800))).figures.min_force for sense in (-1e3, 1e3)
    ]
    assert forces == near([1178, 990])


def test_bar_sections():
    part = BarPart(diameter="10 mm", length="886 mm")
    assert assess(part, requirement_of(twisted(torsion(88), 0, 90))).figures.stress == near(700e6)
    # Saint-Venant's series for a square.
    odd = np.arange(1, 40, 2)
    constant = (1 - 192 / np.pi**5 * np.sum(np.tanh(odd * np.pi / 2) / odd**5)) / 3
    peak = 1 - 8 / np.pi**2 * np.sum(1 / (odd**2 * np.cosh(odd * np.pi / 2)))
    assert section_of("square", 1.0, None)[:2] == near((constant, constant / peak))


@pytest.mark.parametrize(
    ("wire", "mean", "count", "rate", "mass"),
    [(4, 26, 76, 1957, 0.612), (3, 23, 60, 1133, 0.241), (6, 40, 61.5, 3363, 1.715)],
)
def test_springs_of_the_orthosis_and_the_wheelchair(wire, mean, count, rate, mass):
    part = ExtensionPart(
        wire_diameter=f"{wire} mm", outer_diameter=f"{mean + wire} mm", coils=count, free_length="400 mm"
    )
    v = assess(part, requirement_of(stretched(coil("spring", 1, 0), 400, 450))).figures
    assert coils.coil_rate(81.7e9, wire / 1000, mean / 1000) / count == pytest.approx(rate, rel=1e-3)
    assert (v.rate, v.mass * count / (count + 2)) == near((rate, mass))


def test_bars_of_the_folding_wall():
    parts = size_parts(case("torsion_bars_parallel")).parts
    assert [sized.figures.diameter for sized in parts] == pytest.approx([0.004, 0.005, 0.006])
    assert [sized.figures.length for sized in parts] == pytest.approx([0.256, 0.489, 1.911], abs=5e-4)
    assert {sized.figures.allowable_stress for sized in parts} == {600e6}


def test_wire_strength_follows_the_table():
    table = {0.5: 2480, 1: 2230, 2: 1980, 3: 1840, 5: 1660, 8: 1490, 12: 1350, 20: 1160}
    (wire,) = load_stock().materials("wires", "", "metric")
    strengths = wire.at(np.array(list(table)) / 1000).tensile_strength / 1e6
    assert strengths == pytest.approx(list(table.values()))

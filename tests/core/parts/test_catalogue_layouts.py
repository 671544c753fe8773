"""Catalogues as suppliers lay them out give the right figures and materials, or name what is wrong."""

from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook

from balancers import EVERY_KIND, requirement_of
from counterpoise.model.errors import DesignError
from counterpoise.parts.catalogue import read_catalogue
from counterpoise.parts.kinds.coil_materials import material_called
from counterpoise.parts.sizing import assess
from counterpoise.parts.stock import load_stock

INPUTS = Path(__file__).parents[1] / "files" / "inputs"
MUSIC, S302, S4310, DH = "Music wire ASTM A228", "Stainless 302 ASTM A313", "Stainless 1.4310", "EN 10270-1 DH"
HEADER, FIGURES = "Part,d (mm),OD (mm),L0 (mm),Rate (N/mm)", "2,20,120,1.2"
GAS = "Part,Size,Stroke (mm),Extended length (mm)"


@pytest.fixture
def read(tmp_path):
    def catalogue(source, kind="extension"):
        if isinstance(source, str) and "\n" in source:
            (path := tmp_path / "table.csv").write_text(source, encoding="utf-8")
        elif isinstance(source, Workbook):
            source.save(path := tmp_path / "table.xlsx")
        else:
            path = INPUTS / source
        return read_catalogue(path, requirement_of(EVERY_KIND[kind]()))

    return catalogue


def test_a_grade_never_sets_the_decimal_mark(read):
    with pytest.raises(DesignError, match=r"'1,227' could mean 1\.227 or 1227"):
        read("catalogue-grade-sets-decimal.csv")
    with pytest.raises(DesignError, match="could mean"):
        read("Nr\td (mm)\tDe (mm)\tL0 (mm)\tR (N/mm)\n10.05\t2\t20\t120\t1,227\n")
    settled = read("catalogue-grade-refused.csv")
    assert settled.numbers["rate"] == pytest.approx([1227, 2719])
    assert settled.texts["material"] == [S4310] * 2


def test_each_named_grade_is_itself(read):
    names = read("catalogue-material-names.csv").texts["material"]
    assert names == ["EN 10270-1 SL", "EN 10270-1 DM", *["Stainless 1.4401"] * 2, "Stainless 304 ASTM A313"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("SUS316L", "Stainless 1.4401"),
        ("302/316 stainless", "Stainless 1.4401"),
        ("EN 10270-1 SH/SM", "EN 10270-1 SM"),
        ("1.431", S4310),
        ("Edelstahl 1,4310", S4310),
        ("Federstahl verzinkt", DH),
        ("Hard drawn stainless", S4310),
        ("EN 10270-1 SH (DIN 2097:2011)", "EN 10270-1 SH"),
        ("Stainless steel AISI 430", ""),
        ("Edelstahl 1.4571", ""),
        ("EN 10270-3 X5CrNiMo17-13-3", ""),
        ("302 or 321", ""),
        ("17-7 PH stainless", ""),
        ("Federstahl DIN 17223 A", ""),
        ("EN 10270-1 XL", ""),
        ("Hard drawn brass", ""),
        ("Beryllium bronze", ""),
    ],
)
def test_a_material_is_never_taken_for_a_stronger_one(text, name):
    assert material_called(text, load_stock().wires) == name


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("catalogue-merged-material.xlsx", [S302] * 2),
        ("catalogue-section-rows.csv", [MUSIC] * 2 + [S302] * 2),
        (f"{HEADER},Material\nA,{FIGURES},302\nB,{FIGURES},\nC,{FIGURES},ditto\n", [S302] * 3),
        (f"Stainless steel extension springs\n\n{HEADER}\nA,{FIGURES}\n", [S4310]),
        (f"Series 300 springs\n\n{HEADER}\nA,{FIGURES}\n", [DH]),
        (f"{HEADER}\nA,{FIGURES}\nAll in 302 stainless\n", [S302]),
        (f"{HEADER},Description\nA,{FIGURES},Spring 2x20 stainless\nB,{FIGURES},Spring 2x20\n", [S4310, DH]),
        (f"Music wire\n{HEADER}\nA,{FIGURES}\n\n302 Stainless\n{HEADER}\nB,{FIGURES}\n", [MUSIC, S302]),
        (f"{HEADER}\n1.4310,,,,\nA,{FIGURES}\nHeavy series\nB,{FIGURES}\n", [S4310] * 2),
        (f"{HEADER}\nMaterial:,Music wire\nA,{FIGURES}\nInconel X-750\nB,{FIGURES}\n", [MUSIC]),
        (f"{HEADER}\nMusic wire\nA,{FIGURES}\nSteel DIN 17223 A\nB,{FIGURES}\n", [MUSIC]),
        (f"{HEADER}\nExtension springs\nA,{FIGURES}\nCompression springs\nB,{FIGURES}\n", [DH]),
    ],
)
def test_a_material_counts_wherever_it_is_named(read, source, names):
    assert read(source).texts["material"] == names


def test_a_workbook_is_read_as_it_is_shown(read):
    assert read("catalogue-zero-padded.xlsx").texts["part_number"] == ["00123", "00124"]
    assert read("gas-percent-format.xlsx", "gas").numbers["progression"] == pytest.approx([1.3, 1.35])
    book = Workbook()
    book.active.title = "Edelstahl"
    for row in (["Part", "Wire", "OD (mm)", "L0 (mm)", "Rate (N/mm)"], [1234, 0.08, 20, 120, 1.2]):
        book.active.append(row)
    book.active["A2"].number_format, book.active["B2"].number_format = '"Z-"000-000', '0.000 "in"'
    found = read(book)
    assert (found.texts["part_number"], found.texts["material"]) == (["Z-001-234"], [S4310])
    assert found.numbers["wire_diameter"] == pytest.approx([0.002032])


@pytest.mark.parametrize(("heading", "cell"), [(" (%)", "30"), (" (%)", "130"), ("", "30 %"), ("", "30"), ("", "1.3")])
def test_a_progression_in_any_of_its_forms(read, heading, cell):
    found = read(f"{GAS},F1 (N),Progression{heading}\nA,8/18,150,385,400,{cell}\n", "gas")
    assert found.numbers["progression"] == pytest.approx([1.3])


def test_words_in_one_cell_cost_only_that_figure(read):
    found = read("catalogue-one-text-cell.csv")
    np.testing.assert_allclose(found.numbers["mass"], [0.061, np.nan, 0.19])
    assert "row 3, column 'Weight (g)': 'on request'" in found.remarks[0]
    assert read(f"{HEADER}\nA,{FIGURES}\nB,2,20,any,1\nC,{FIGURES}\n").texts["part_number"] == ["A", "C"]


@pytest.mark.parametrize(
    "source",
    [
        "gas-force-ranges.csv",
        f"{GAS},F1 (N)\nG1,8/18,150,385,100 – 700\nG2,10/22,200,485,200...1100\n",
        f"{GAS},Force min (N),Force max (N)\nG1,8/18,150,385,100,700\nG2,10/22,200,485,200,1100\n",
    ],
)
def test_a_range_of_forces_is_filled_to_order(read, source):
    found, requirement = read(source, "gas"), requirement_of(EVERY_KIND["gas"]())
    np.testing.assert_allclose(found.fill_range, [[100, 200], [700, 1100]])
    assert found.numbers["force"] == pytest.approx(np.clip(requirement.fields.force, *found.fill_range))
    assert assess(found.part(0, requirement, force=900), requirement).figures.force == pytest.approx(700)


@pytest.mark.parametrize(
    "source",
    [
        "catalogue-two-row-header.csv",
        "Part,Diameter,,Free length (mm),Rate (N/mm)\n,Outside (mm),Wire (mm),,\n"
        "A1,12.7,1.4,38.1,1.681\nA2,12.7,1.4,50.8,0.998\n",
        "Part,Outside,Wire,Free,Spring\nno.,diameter,diameter,length,rate\n,mm,mm,mm,N/mm\n"
        "A1,12.7,1.4,38.1,1.681\nA2,12.7,1.4,50.8,0.998\n",
    ],
)
def test_a_header_of_several_rows(read, source):
    found = read(source)
    assert found.texts["part_number"] == ["A1", "A2"]
    for key, values in {"outer_diameter": 0.0127, "wire_diameter": 0.0014, "rate": [1681, 998]}.items():
        assert found.numbers[key] == pytest.approx(values, rel=0.003)


def test_the_rate_follows_from_the_coils(read):
    found = read("catalogue-coils-no-rate.csv", "compression")
    one_coil = 81e9 * (0.08 * 0.0254) ** 4 / (8 * (0.82 * 0.0254) ** 3)
    assert found.numbers["rate"] == pytest.approx([one_coil / 5, one_coil / 6.5])
    active = read("Part,d (in),OD (in),L0 (in),Na,Material\nA,0.08,0.9,2,5,music\n", "compression")
    assert active.numbers["rate"] == pytest.approx([one_coil / 5])


@pytest.mark.parametrize(
    ("source", "kind", "cause"),
    [
        (
            f"{HEADER}\nA,{FIGURES}\nPart,d (in),OD (in),L0 (in),Rate (lb/in)\nB,0.1,1,5,9\n",
            "extension",
            "second table",
        ),
        (f"{HEADER[:-5]}pdl/in)\nA,{FIGURES}\n", "extension", "the unit 'pdl/in' is unknown"),
        ("d (mm),OD (mm),L0 (mm),Rate A (N/mm),Rate B (N/mm)\n2,20,120,1,2\n", "extension", "could be in 'Rate A"),
        (f"{GAS},F1 (N)\nA,Aug-18,150,385,400\n", "gas", "no column gives the rod.*into a date"),
        (f"{GAS},F1 (N),Progression (%)\nA,8/18,150,385,400,1.3\n", "gas", "under 2 %"),
    ],
)
def test_the_real_cause_is_named(read, source, kind, cause):
    with pytest.raises(DesignError, match=cause):
        read(source, kind)

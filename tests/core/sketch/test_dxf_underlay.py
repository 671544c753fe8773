import ezdxf
import numpy as np
import pytest

from counterpoise.model.errors import DesignError
from counterpoise.sketch import dxf_underlay
from counterpoise.sketch.dxf_underlay import as_underlay, read_dxf
from counterpoise.sketch.tracing import Tracing

BARE = "0\nSECTION\n2\nENTITIES\n0\nLINE\n8\n0\n10\n0\n20\n0\n11\n30\n21\n40\n0\nENDSEC\n0\nEOF\n"


def traced(path):
    drawing = read_dxf(path)
    return Tracing(as_underlay(drawing, drawing.unit), 0j, 1.0)


def saved(document, tmp_path, **options):
    document.saveas(tmp_path / "part.dxf", **options)
    return tmp_path / "part.dxf"


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(("code", "metres"), [(1, 0.0254), (2, 0.3048), (4, 0.001), (5, 0.01), (6, 1.0)])
def test_the_stated_unit_is_applied_once(tmp_path, code, metres, form):
    document = ezdxf.new(units=code)
    document.modelspace().add_line((1, 2), (31, 42))
    assert traced(saved(document, tmp_path, fmt=form)).marks == pytest.approx(np.array([1 + 2j, 31 + 42j]) * metres)


def test_an_inch_block_in_a_metric_drawing_is_not_scaled_twice(tmp_path):
    document = ezdxf.new(units=4)
    block = document.blocks.new("bracket")
    block.units = 1
    block.add_line((0, 0), (2, 0))
    document.modelspace().add_blockref("bracket", (100, 0), {"xscale": 25.4, "yscale": 25.4, "rotation": 90})
    assert traced(saved(document, tmp_path)).marks == pytest.approx([0.1, 0.1 + 0.0508j])


def test_no_unit_is_made_up(tmp_path):
    (tmp_path / "bare.dxf").write_text(BARE)
    assert read_dxf(tmp_path / "bare.dxf").unit == ""
    for document in (ezdxf.new(units=0), ezdxf.new("R12", units=0)):
        document.modelspace().add_line((0, 0), (1, 1))
        assert read_dxf(saved(document, tmp_path)).unit == ""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "  \n"])
def test_encodings_read_alike(tmp_path, encoding, ending):
    text = BARE.replace("8\n0\n", "8\nTür\n").replace("\n", ending)
    (path := tmp_path / "größe.dxf").write_bytes(text.encode(encoding))
    assert read_dxf(path).lines == [[0, 30 + 40j]]


def test_centres_and_corners_are_snapped_to_but_hidden_layers_are_not(tmp_path):
    document = ezdxf.new(units=4)
    space = document.modelspace()
    space.add_circle((-50, 20), 10, {"extrusion": (0, 0, -1)})
    space.add_lwpolyline([(0, 0, 0), (100, 0, 1), (100, 80, 0)], "xyb")
    document.layers.add("notes").off()
    space.add_line((500, 500), (600, 600), {"layer": "Notes"})
    tracing = traced(saved(document, tmp_path))
    assert {complex(round(at.real), round(at.imag)) for at in tracing.marks * 1000} == {
        50 + 20j,
        0,
        100,
        100 + 80j,
        100 + 40j,
    }
    assert tracing.line_near(0.143 + 0.04j, 0.005) == pytest.approx(0.14 + 0.04j, abs=3e-4)
    assert tracing.mark_near(0.2, 0.01) is None


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Dear Sir,\nplease find\nthe drawing\n", "not a readable DXF"),
        (b"AC1032\0\0\0", "DWG"),
        (BARE.replace("30", "nan").encode(), "not finite|not a readable"),
    ],
)
def test_a_bad_file_is_named(tmp_path, data, cause):
    (tmp_path / "bad.dxf").write_bytes(data)
    with pytest.raises(DesignError, match=f"bad.dxf: .*({cause})"):
        read_dxf(tmp_path / "bad.dxf")


def test_blocks_cannot_multiply_without_end(tmp_path, monkeypatch):
    monkeypatch.setattr(dxf_underlay, "MOST_ENTITIES", 200)
    document = ezdxf.new(units=4)
    document.blocks.new("b0")
    for level in range(1, 20):
        block = document.blocks.new(f"b{level}")
        for _ in range(4):
            block.add_blockref(f"b{level - 1}", (0, 0))
    document.modelspace().add_blockref("b19", (0, 0))
    with pytest.raises(DesignError, match="more than the limit"):
        read_dxf(saved(document, tmp_path))

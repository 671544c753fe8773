import json

import ezdxf
import pytest

from counterpoise.cli.main import main
from support import CASES


def run(capsys, name, *words):
    status = main(["sheet", str(CASES / f"{name}.toml"), *map(str, words)])
    return status, *capsys.readouterr()


def test_extension_spring_as_json(capsys, tmp_path):
    settings = ("--set", "k=3807 N/m", "--set", "l0=356.4 mm")
    status, out, _ = run(capsys, "standing_wheelchair", *settings, "--json", "-o", tmp_path / "order.pdf")
    (p,) = json.loads(out)["parts"]
    assert (status, p["name"], p["kind"], p["quantity"]) == (0, "spring", "extension_spring", 2)
    rate = p["shear_modulus"] * p["wire_diameter"] ** 4 / (8 * p["mean_diameter"] ** 3 * p["active_coils"])
    assert rate == pytest.approx(p["rate"]) == pytest.approx(3807, rel=1e-3)
    assert p["free_length"] + p["extender"] - p["initial_tension"] / rate == pytest.approx(0.3564, abs=3e-4)
    assert 1.4e9 < p["tensile_strength"] < 1.8e9
    assert (tmp_path / "order.pdf").read_bytes().startswith(b"%PDF")


def test_torsion_bars_as_json(capsys):
    parts = json.loads(run(capsys, "torsion_bars_series", "--json")[1])["parts"]
    assert [p["rate"] for p in parts] == pytest.approx([22.9388, 44.796, 8.0502], rel=1e-3)
    for p in parts:
        assert p["shear_modulus"] * p["diameter"] * p["max_twist"] / (2 * p["length"]) <= p["allowable_stress"]


def test_a_spring_that_cannot_be_wound_exits_with_1_and_the_ways_out_work(capsys, tmp_path):
    status, _, err = run(capsys, "lever_real_spring", "-o", tmp_path / "order.pdf")
    assert status == 1 and "initial tension" in err and "--cable" in err and not list(tmp_path.iterdir())
    status, out, _ = run(capsys, "lever_real_spring", "--cable")
    assert status == 0 and "Pulley" in out
    assert run(capsys, "lever_real_spring", "--best-buildable", tmp_path / "best.toml")[0] == 0
    assert main(["sheet", str(tmp_path / "best.toml")]) == 0


def test_report_and_dxf(capsys, tmp_path):
    papers = ("--report", tmp_path / "report.pdf", "--dxf", tmp_path / "hatch.dxf")
    status, out, _ = run(capsys, "hatch_gas_springs", *papers, "--units", "inch")
    assert status == 0 and "89.92 lbf" in out
    assert sorted(path.name for path in tmp_path.iterdir()) == ["hatch.dxf", "report.pdf"]


def test_a_wrong_ending_is_bad_input(capsys, tmp_path):
    status, out, err = run(capsys, "hatch_gas_springs", "-o", tmp_path / "order.toml")
    assert (status, out) == (2, "") and "order.toml" in err


def test_the_best_buildable_design_may_replace_its_own_file(tmp_path):
    path = tmp_path / "lever.toml"
    path.write_bytes((CASES / "lever_real_spring.toml").read_bytes())
    assert main(["sheet", str(path), "--best-buildable", str(path)]) == 0
    assert main(["sheet", str(path)]) == 0


def test_the_holes_of_the_dxf_can_be_sized(capsys, tmp_path):
    path = tmp_path / "links.dxf"
    assert run(capsys, "hatch_gas_springs", "--dxf", path, "--hole", "3/8 in")[0] == 0
    radii = [circle.dxf.radius for circle in ezdxf.readfile(path).modelspace().query("CIRCLE[layer=='HOLES']")]
    assert radii == pytest.approx([9.525 / 2] * 4)
    for wrong in ("10", "-1 mm", "5 N"):
        status, _, err = run(capsys, "hatch_gas_springs", "--dxf", path, f"--hole={wrong}")
        assert status == 2 and f"--hole: '{wrong}'" in err

"""Torsion bars, the table of settings, twist stiffness and measurements, from their commands."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from counterpoise.files.tables import read_table
from counterpoise.model.settings import with_values
from counterpoise.templates.examples import example_path
from counterpoise_studio.studies.measurements import MeasurementPanel
from counterpoise_studio.studies.setting_table import SettingTableDialog
from counterpoise_studio.studies.torsion_bars import TorsionBarDialog
from counterpoise_studio.studies.twist import TwistPanel
from counterpoise_studio.widgets.table_preview import TablePreview
from support import case


@pytest.fixture(autouse=True)
def _previews_are_confirmed(monkeypatch):
    monkeypatch.setattr(TablePreview, "exec", lambda self: TablePreview.DialogCode.Accepted)


def click(widget, *place):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, QPoint(*place))


def opened(studio, design, command, kind):
    studio.document.open(design)
    studio.run(command)
    return studio.window.findChild(kind)


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.worker.running, timeout=60_000)
    dialog.grab()


def test_torsion_bars_are_chosen_and_applied_as_one_step(qtbot, studio):
    before = case("torsion_bars_parallel")
    dialog = opened(studio, before, "Fit torsion bars", TorsionBarDialog)
    QTest.keyClick(dialog.arrangement, Qt.Key.Key_Down)
    settle(qtbot, dialog)
    assert len(dialog.errors.errors) == 12 and "Energy in parallel" in dialog.results.text()
    click(dialog.errors, int(dialog.errors.width() * 4.5 / 12), 50)
    assert dialog.count.value() == dialog.bars.rowCount() == 5 and dialog.bars.item(1, 4).text() == "26.02°"
    click(dialog.apply_button)
    assert len(studio.document.design.balancers["bars"].rates) == 5
    assert studio.document.analysis.summary["hinge"].peak == pytest.approx(0.133, abs=1e-3)
    studio.document.undo()
    assert studio.document.design == before


def test_torsion_bars_in_place_of_a_spring_or_after_a_table(qtbot, studio, answers, tmp_path):
    dialog = opened(studio, case("lever_ideal_spring"), "Fit torsion bars", TorsionBarDialog)
    settle(qtbot, dialog)
    assert "needs no moment" in dialog.message.text() and not dialog.apply_button.isEnabled()
    dialog.alone.click()
    qtbot.waitUntil(lambda: dialog.apply_button.isEnabled(), timeout=60_000)
    assert "No positive stiffness" in dialog.results.text() and "spring" not in dialog.fit.design.balancers
    path = tmp_path / "cam.csv"
    path.write_text("Angle (deg),Moment (N*m)\n0,0\n30,1\n60,3\n90,7\n", encoding="utf-8")
    answers.give(path)
    QTest.keyClick(dialog.follow, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: dialog.apply_button.isEnabled(), timeout=60_000)
    assert dialog.follow.currentText() == "cam.csv" and dialog.fit.moments == pytest.approx([0, 1, 3, 7], abs=1e-3)


def test_the_table_of_settings_is_exported(qtbot, studio, answers, tmp_path):
    dialog = opened(studio, case("adaptive_anchor"), "Setting against payload", SettingTableDialog)
    dialog.rows.setValue(5)
    settle(qtbot, dialog)
    answers.give(tmp_path / "settings.xlsx")
    click(dialog.export_button)
    heights = read_table(tmp_path / "settings.xlsx").find("height").numbers()
    assert 1000 * heights == pytest.approx([58.9, 146.6, 235.0, 323.2, 409.2], abs=0.06)


def test_the_table_of_settings_on_a_plain_sketch(qtbot, studio):
    dialog = opened(studio, case("parallelogram_change_point"), "Setting against payload", SettingTableDialog)
    dialog.setting.setCurrentText("ground.S.y")
    dialog.ends[dialog.setting][1].set_number(0.3)
    dialog.rows.setValue(3)
    settle(qtbot, dialog)
    assert dialog.result_table.settings == pytest.approx(np.array([0, 6, 12]) * 9.81 * 0.4 / (2000 * 0.2), abs=1e-6)


def test_twist_stiffness_follows_edits(studio):
    panel = opened(studio, case("cones_ideal_springs"), "Twist stiffness", TwistPanel)
    assert "26.6 N·m/rad" in panel.report.text()
    studio.document.edit(with_values(studio.document.design, {"C": "300 N/m"}), "Edit")
    assert "13.3 N·m/rad" in panel.report.text()


def test_readings_are_imported_compared_saved_and_undone(studio, new_studio, answers, tmp_path):
    panel = opened(studio, case("torsion_bars_parallel"), "Measured against modelled", MeasurementPanel)
    result = studio.document.analysis
    angles = np.degrees(np.r_[result.inputs["hinge"], result.inputs["hinge"][::-1]])
    efforts, sense = np.r_[result.effort["hinge"], result.effort["hinge"][::-1]], np.repeat([1, -1], 181)
    for name, values in (("built.v2", efforts + 1 + 0.3 * sense), ("rig", 1 + 0.2 * sense)):
        rows = "".join(f"{angle:.2f};{value:.6f}\r\n" for angle, value in zip(angles, values, strict=True))
        (tmp_path / f"{name}.csv").write_text("Angle [°];Torque [Nm]\r\n" + rows.replace(".", ","), encoding="cp1252")
    answers.give(tmp_path / "built.v2.csv", tmp_path / "rig.csv", tmp_path / "curves.csv", tmp_path / "wall.h5")
    click(panel.import_button)
    assert panel.comparison.rmse == pytest.approx(1, abs=1e-5)
    click(panel.rig_button)
    assert panel.comparison.rmse < 1e-5 and "0.1 N·m" in panel.report.text()
    studio.window.grab()
    click(panel.export_button)
    assert read_table(tmp_path / "curves.csv").find("Friction").numbers() == pytest.approx(0.1, abs=1e-5)
    studio.run("Save as")
    panel.reverse_effort.click()
    assert "comes out negative" in panel.report.text()
    studio.document.undo()
    assert not panel.reverse_effort.isChecked()
    other = new_studio()
    other.open(tmp_path / "wall.h5")
    assert other.document.design.measurements == studio.document.design.measurements


def test_the_overlay_follows_the_model_and_survives_another_design(studio):
    studio.open(example_path("folding_wall_measured"))
    studio.run("Measured against modelled")
    panel = studio.window.findChild(MeasurementPanel)
    assert "Synthetic" in panel.report.text() and panel.comparison.rmse > 0.15
    studio.document.edit(with_values(studio.document.design, {"weight.mass": "1.01 * wall_mass"}), "Edit")
    assert panel.comparison.rmse < 0.02
    studio.document.open(case("leg_orthosis"))
    studio.window.grab()
    assert isinstance(panel.comparison, str) and panel.input.count() == 2

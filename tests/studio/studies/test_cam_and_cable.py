"""The dialogs for cams and cables, from their commands."""

import ezdxf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from counterpoise.model.schema import put
from counterpoise_studio.studies.cable import CableDialog
from counterpoise_studio.studies.cam import CamDialog
from support import case


def opened(qtbot, studio, command, kind):
    studio.run(command)
    return settled(qtbot, studio.window.findChildren(kind)[-1])


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.apply_button.isEnabled() or bool(dialog.message.text()), timeout=60_000)
    dialog.grab()
    return dialog


def typed(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def test_a_cam_takes_the_place_of_the_struts_as_one_step(qtbot, studio, answers, tmp_path):
    studio.document.open(before := case("hatch_gas_springs"))
    dialog = opened(qtbot, studio, "Design a cam", CamDialog)
    typed(dialog.limits["max_radius"], "12")
    assert "too sharp" in settled(qtbot, dialog).message.text() and not dialog.apply_button.isEnabled()
    typed(dialog.limits["max_radius"], "150")
    assert "Greatest radius" in settled(qtbot, dialog).results.text()
    answers.waiting.append(tmp_path / "cam.dxf")
    dialog.save_button.click()
    assert len(ezdxf.readfile(tmp_path / "cam.dxf").modelspace().query("*[layer=='OUTLINE']")) == 1
    dialog.apply_button.click()
    design, summary = studio.document.design, studio.document.analysis.summary["hinge"]
    assert list(design.balancers) == ["cam_spring"] and summary.peak < 0.005 * summary.unbalanced_peak
    studio.document.undo()
    assert studio.document.design == before


def test_a_spring_goes_on_three_pulleys_or_on_one(qtbot, studio):
    studio.document.open(before := put(case("lever_ideal_spring"), ("inputs", "pivot", "range"), ("-60 deg", "60 deg")))
    dialog = opened(qtbot, studio, "Put it on a cable", CableDialog)
    assert "3 × Ø" in dialog.results.text()
    QTest.keyClick(dialog.layout_box, Qt.Key.Key_Down)
    assert "1 × Ø" in settled(qtbot, dialog).results.text()
    QTest.keyClick(dialog.layout_box, Qt.Key.Key_Up)
    settled(qtbot, dialog).apply_button.click()
    assert len(studio.document.design.pulleys) == 3
    assert studio.document.analysis.summary["pivot"].peak == pytest.approx(0, abs=1e-5)
    studio.document.undo()
    assert studio.document.design == before

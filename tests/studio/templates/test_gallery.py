import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from counterpoise.templates.gallery import TEMPLATES
from counterpoise_studio.templates.gallery import Gallery
from counterpoise_studio.widgets.table_preview import TablePreview
from studio_driver import Driver, plain


@pytest.fixture
def gallery(studio):
    studio.run("New from template")
    return studio.window.findChild(Gallery)


def click(button):
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def retype(field, text, enter=True):
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)
    if enter:
        QTest.keyClick(field, Qt.Key.Key_Return)


def settle(qtbot, gallery):
    qtbot.waitUntil(lambda: not gallery.worker.running, timeout=60_000)


def test_every_template_has_a_picture_and_a_form(qtbot, gallery):
    qtbot.waitUntil(lambda: not any(card.icon().isNull() for card in gallery.cards.values()), timeout=60_000)
    assert list(gallery.cards) == list(TEMPLATES) and gallery.height() <= 730
    for key, template in TEMPLATES.items():
        click(gallery.cards[key])
        assert list(gallery.form.answers()) == [question.key for question in template.asked({})]
        click(gallery.back_button)


def test_from_a_picture_to_a_design_that_stays_balanced(qtbot, studio, gallery):
    click(gallery.cards["rollers_top_mass"])
    retype(gallery.form.editors["mass"], "7,5")
    settle(qtbot, gallery)
    assert "0 (exact)" in gallery.results.text() and len(gallery.chart.source()) == 1
    gallery.grab()
    click(gallery.create_button)
    document = studio.document
    assert document.design.parameters["mass"] == "7.5 kg" and document.modified and not gallery.isVisible()
    summary = document.analysis.summary["lean"]
    assert summary.peak < 1e-9 < 5 < summary.unbalanced_peak


def test_what_is_still_being_typed_counts(qtbot, studio, gallery):
    click(gallery.cards["ball_joint"])
    settle(qtbot, gallery)
    retype(gallery.form.editors["mass"], "3 lb", enter=False)
    click(gallery.create_button)
    qtbot.waitUntil(lambda: studio.document.design.parameters.get("mass") == "3 lb", timeout=20_000)


def test_no_solution_is_explained_and_nothing_is_created(qtbot, studio, gallery):
    before = studio.document.design
    click(gallery.cards["rollers_top_mass"])
    angle = gallery.form.editors["half_angle"]
    retype(angle, "40")
    settle(qtbot, gallery)
    assert "more than 45 deg" in gallery.message.text() and not gallery.create_button.isEnabled()
    QTest.keyClick(angle, Qt.Key.Key_Return)
    assert gallery.isVisible()
    retype(angle, "60")
    settle(qtbot, gallery)
    retype(gallery.form.editors["mass"], "-2")
    click(gallery.create_button)
    assert "cannot be negative" in gallery.message.text() and studio.document.design is before


def test_choices_bring_their_own_questions(qtbot, gallery):
    click(gallery.cards["robot_yokes"])
    editors = gallery.form.editors
    assert not editors["ripple"].isVisible()
    QTest.keyClick(editors["unit"], Qt.Key.Key_Down)
    settle(qtbot, gallery)
    assert editors["ripple"].isVisible() and "Bore" in gallery.results.text()


def test_a_payload_table_is_edited_and_imported(qtbot, gallery, answers, tmp_path, monkeypatch):
    click(gallery.cards["counterweight_fixed"])
    gallery.form.editors["law"].setCurrentText("By a table")
    table = gallery.form.editors["table"]
    click(table.add_button)
    settle(qtbot, gallery)
    assert "must rise" in gallery.message.text()
    retype(table.cells[4][0], "80")
    settle(qtbot, gallery)
    assert gallery.built.design.parameters["at5"] == "80 deg"
    path = tmp_path / "payload.csv"
    path.write_text("Angle (deg),Mass (g)\n-40,9000\n60,500\n", encoding="utf-8")
    answers.give(path)
    monkeypatch.setattr(TablePreview, "exec", lambda self: TablePreview.DialogCode.Accepted)
    click(table.import_button)
    settle(qtbot, gallery)
    assert table.value() == [["-40 deg", "9 kg"], ["60 deg", "0.5 kg"]] and gallery.built


def test_bare_numbers_are_in_the_units_on_display(qtbot, studio):
    studio.document.set_units("inch")
    studio.run("New from template")
    gallery = studio.window.findChild(Gallery)
    click(gallery.cards["folding_wall"])
    retype(gallery.form.editors["wall_mass"], "20")
    settle(qtbot, gallery)
    click(gallery.create_button)
    assert studio.document.design.parameters["wall_mass"] == "20 lb" and studio.document.units == "inch"


@pytest.mark.parametrize(
    ("key", "sizes"),
    [
        ("wall_bed", {"length": 1950, "mass": 70, "thickness": 280, "head": 330, "pivot_height": 420}),
        ("bonnet", {"length": 1300, "mass": 22, "opening": 50, "rise": 100, "forward": 40}),
        ("boom", {"lower_length": 450, "upper_length": 350, "mass": 0.9, "spacing": 50}),
    ],
)
def test_from_a_template_to_a_clean_order_in_ten_actions(studio, answers, tmp_path, key, sizes):
    user = Driver(studio)
    user.command("New from template")
    gallery = studio.window.findChild(Gallery)
    user.press_button(gallery.cards[key])
    for question, size in sizes.items():
        user.fill(gallery.form.editors[question], size)
    user.finish_work()
    promised = plain(gallery.results)
    user.press_button(gallery.create_button)
    user.activate()
    text = user.export_order(answers, tmp_path / "order.pdf")
    assert user.gestures <= 10 and user.design.parameters["mass"] == f"{sizes['mass']} kg"
    assert user.verdict.finished and user.verdict.state == "good" and not user.verdict.objections
    assert "WARNING" not in text and "NOT MET" not in text
    assert user.verdict.headline in promised and user.verdict.headline in text

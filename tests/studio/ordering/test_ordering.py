import csv

import ezdxf
import pypdf
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from balancers import EVERY_KIND, made_up_springs, write_catalogue
from counterpoise.edits.items import delete
from counterpoise.files.project import open_project
from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.stock import load_stock
from counterpoise.templates.examples import example_path
from counterpoise_studio.ordering.own_stock import OwnStockDialog
from counterpoise_studio.ordering.preview import SheetPreview
from lids import toolbox
from studio_driver import Driver, pdf_text, plain
from support import case

LEFT = Qt.MouseButton.LeftButton


def monitor_arm():
    return open_project(example_path("monitor_arm")).design


@pytest.fixture
def user(studio):
    return Driver(studio)


@pytest.fixture
def order_of(user):
    def opened(design):
        user.document.open(design)
        return user.step("Order")

    return opened


def export(user, answers, path, command="Export order sheet"):
    answers.give(path)
    user.studio.run(command)
    user.finish_work()
    return path


def type_in(qtbot, editor, text):
    editor.setFocus()
    editor.selectAll()
    qtbot.keyClicks(editor, text)
    qtbot.keyClick(editor, Qt.Key.Key_Return)


def test_the_part_on_show_is_the_one_on_the_order_with_its_life(user, order_of, answers, tmp_path):
    panel = order_of(monitor_arm())
    (sized,) = panel.order.parts
    assert f"Stored energy {sized.stored_energy:.3g} J" in plain(panel.status) and "Life" in plain(panel.status)
    assert all(check.name in plain(panel.checks) for check in sized.checks)
    rows = csv.DictReader(export(user, answers, tmp_path / "order.csv").read_text(encoding="utf-8-sig").splitlines())
    wire = next(float(row["Value"]) for row in rows if row["Field"] == "Wire diameter d")
    assert wire == pytest.approx(1000 * sized.figures.wire_diameter)


@pytest.mark.parametrize(
    ("typed", "duty"),
    [("20000", 20_000), ("250,000 cycles", 250_000), ("2e6", 2_000_000), ("unlimited", "unlimited"), ("1.5", None)],
)
def test_a_duty_is_any_number_of_cycles_or_a_word(user, order_of, typed, duty):
    panel = order_of(EVERY_KIND["extension"]())
    user.fill(field := panel.editors["parts", "unit", "duty"], typed)
    assert choice_of(user.design, "unit").duty == duty and bool(field.error) == (duty is None)


def test_too_little_room_is_refused_with_a_way_out(user, order_of):
    panel = order_of(EVERY_KIND["extension"]())
    user.fill(panel.editors["parts", "unit", "max_diameter"], "2")
    user.finish_work()
    assert "outside diameter" in panel.fault.text() and user.studio.verdict.state == "bad"
    user.press_button(next(button for button in panel.ways_out if "limits on space" in button.text()))
    user.finish_work()
    assert not panel.fault.text()


def test_an_owned_spring_is_marked_until_the_design_is_balanced_for_it(user, order_of, answers, tmp_path):
    panel = order_of(monitor_arm())
    user.press_button(panel.own)
    for field, text in (("rate", "1.3 N/mm"), ("wire_diameter", "3.6"), ("outer_diameter", "34")):
        user.finish_work()
        user.fill(panel.editors["parts", "spring", "chosen", 0, field], text)
    export(user, answers, tmp_path / "order.pdf")
    assert "Fails" in panel.fault.text() and "not ready to order" in user.complaint
    assert "Real parts" in [curve.label for curve in user.studio.plots.chart("Effort")[0].curves]
    before, owned = user.studio.assessor.result.verdict.after, user.design.parts["spring"].chosen
    user.press_button(panel.balance)
    assert not user.step("Order").fault.text() and user.design.parts["spring"].chosen == owned
    assert user.document.analysis.summary["lift"].peak < before


def test_exporting_an_impossible_spring_leads_to_the_ways_out(user, answers, tmp_path):
    user.document.open(case("lever_real_spring"))
    user.studio.run("Export order sheet")
    user.finish_work()
    assert "cannot be made" in user.complaint and user.studio.steps.title == "Order"
    panel = user.panel("Order")
    assert panel.ways_out
    user.press_button(panel.balance)
    if (balance := user.step("Balance")).widen.isVisible():
        user.press_button(balance.widen)
        user.finish_work()
    assert not user.step("Order").ways_out, balance.run.message.text()
    assert "Extension spring" in pdf_text(export(user, answers, tmp_path / "order.pdf"))


def test_a_catalogue_is_explained_confirmed_and_used(user, order_of, answers, tmp_path):
    panel = order_of(monitor_arm())
    answers.give("Choose the file…", write_catalogue(tmp_path / "springs.csv", made_up_springs(400)))
    confirm = QTimer(panel, interval=20)
    confirm.timeout.connect(lambda: (dialog := QApplication.activeModalWidget()) and dialog.accept())
    confirm.start()
    user.studio.run("Choose from a catalogue")
    confirm.stop()
    user.finish_work()
    assert "one part a row" in answers.asked[0] and "wire diameter" in answers.asked[0]
    (part,) = user.design.parts["spring"].chosen
    assert part.source == "catalogue" and part.part_number in plain(panel.status)
    assert "400 parts" in plain(panel.remarks) and user.studio.assessor.result.verdict.finished


def test_every_kind_of_part_can_be_shown_and_owned(user, order_of):
    for kind, make in EVERY_KIND.items():
        panel = order_of(make())
        assert panel.status.text() and not panel.fault.text(), kind
        user.press_button(panel.own)
        user.finish_work()
        assert panel.owned.editors and not panel.fault.text(), kind


def test_the_last_bar_of_a_stack_can_be_owned_first(user, order_of):
    panel = order_of(case("torsion_bars_series"))
    user.choose(panel.balancer, "bars 3")
    user.press_button(panel.own)
    user.finish_work()
    assert [part.source for part in user.design.parts["bars"].chosen] == ["made_to_order", "made_to_order", "owned"]
    assert not panel.order.failing


def test_the_panel_outlives_its_balancer_and_a_wrong_choice(user, order_of):
    panel = order_of(EVERY_KIND["gas"]())
    user.press_button(panel.own)
    spring = EVERY_KIND["extension"]().balancers["unit"]
    user.document.edit(schema.put(user.design, ("balancers", "unit"), spring), "Change type")
    user.finish_work()
    assert "cannot serve" in panel.fault.text()
    user.press_button(panel.forget)
    user.finish_work()
    assert "extension spring" in plain(panel.status)
    user.document.edit(delete(user.design, [("balancers", "unit")]), "Delete")
    assert "nothing to order" in panel.advice.text()
    assert "nothing to order" in order_of(Design()).advice.text()


def test_the_preview_shows_what_is_exported(studio, qtbot, answers, tmp_path):
    studio.document.open(case("hatch_gas_springs"))
    studio.run("Preview order sheet")
    dialog = studio.window.findChild(SheetPreview)
    dialog.paper.setCurrentText("Letter")
    dialog.units.setCurrentText("Inch")
    type_in(qtbot, dialog.title_block.editors["title_block", "company"], "Hatch & Co")
    qtbot.waitUntil(lambda: not dialog.worker.running, timeout=60_000)
    assert studio.document.design.title_block.company == "Hatch & Co" and dialog.isVisible()
    image = dialog.pages.image(1, 612)
    assert image.height() == 792
    assert image.pixelColor(5, 5).lightness() > 250 > min(image.pixelColor(200, y).lightness() for y in range(792))
    answers.give(tmp_path / "order.pdf")
    qtbot.mouseClick(dialog.export, LEFT)
    Driver(studio).finish_work()
    assert len(pypdf.PdfReader(tmp_path / "order.pdf").pages) == dialog.pages.count
    text = pdf_text(tmp_path / "order.pdf")
    assert "Hatch & Co" in text and "89.92 lbf" in text
    dialog.close()


def test_report_and_dxf(user, answers, tmp_path):
    user.document.open(monitor_arm())
    assert "Pin loads" in pdf_text(export(user, answers, tmp_path / "report.pdf", "Export design report"))
    drawing = ezdxf.readfile(export(user, answers, tmp_path / "arm.dxf", "Export DXF"))
    assert len(drawing.modelspace().query("CIRCLE[layer=='HOLES']")) == 10


def test_an_export_that_cannot_be_written_says_so(user, answers, tmp_path):
    user.document.open(monitor_arm())
    (tmp_path / "file").touch()
    export(user, answers, tmp_path / "file" / "arm.dxf", "Export DXF")
    assert "arm.dxf" in user.complaint


def test_an_own_size_is_saved_and_offered_at_once(studio, user, order_of, qtbot):
    panel = order_of(EVERY_KIND["round"]())
    studio.run("Your own materials and sizes")
    dialog = studio.window.findChild(OwnStockDialog)
    form = dialog.forms["Stock sizes"]
    qtbot.mouseClick(form.buttons["add", ("metric", "round_bars")], LEFT)
    type_in(qtbot, form.editors["metric", "round_bars", 0], "6.3")
    dialog.accept()
    user.finish_work()
    assert "6.3 mm" in load_stock().metric.round_bars
    assert "Ø 6.3&nbsp;mm" in panel.status.text()


def test_missed_goals_and_warnings_show_in_the_verdict_and_on_export(user, order_of, answers, tmp_path):
    order_of(toolbox())
    verdict = user.studio.verdict
    assert "as this sheet allows: “stays shut”" in plain(verdict.results) and verdict.state == "warning"
    order_of(toolbox(force=350))
    export(user, answers, tmp_path / "order.pdf")
    assert "GOALS NOT MET with these parts: “stays shut”" in user.complaint and verdict.state == "bad"

"""Goals, Balance, Suggest and tolerances, as a user meets them."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from counterpoise import DesignError, load
from counterpoise.edits.items import delete
from counterpoise.model import schema
from counterpoise.model.plans import Optimization
from counterpoise.statics.analysis import forces_of
from counterpoise.statics.hand import hand_forces
from counterpoise.templates.examples import example_path
from lids import toolbox
from studio_driver import Driver, plain
from support import case


@pytest.fixture
def panel_of(studio, qtbot):
    """Opens a design, runs a command, waits for its work and gives its panel."""

    def run(design, command, title, wait=True, ideal=True):
        studio.document.open(design)
        studio.assessor.set_ideal(ideal)
        studio.run(command)
        panel = studio.steps.panels[title]
        if wait and hasattr(panel, "run"):
            finish(qtbot, panel)
        return panel

    return run


def finish(qtbot, panel):
    qtbot.waitUntil(lambda: not panel.run.worker.running, timeout=120_000)


def click(qtbot, button):
    assert button.isVisible()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def peak(studio):
    return max(each.peak for each in studio.document.analysis.summary.values())


def test_balance_is_one_undo_step_and_shows_before_and_after(studio, panel_of, qtbot):
    design = case("standing_wheelchair")
    panel = panel_of(design, "Balance", "Balance")
    assert peak(studio) == pytest.approx(43.4, abs=0.05)
    assert "k 3451 N/m 380" in plain(panel.report) and not studio.document.previewing
    studio.document.undo()
    assert studio.document.design == design
    assert studio.document.undo_label is None and not panel.report.isVisible()


def test_balance_gives_a_finished_design_and_leads_on_to_the_order(studio, panel_of):
    user = Driver(studio)
    panel = panel_of(toolbox(force=350), "Balance", "Balance", ideal=False)
    assert "nearest misses" in panel.run.message.text() and studio.document.undo_label is None
    user.press_button(panel.widen)  # Only one mount was set free, which is not enough.
    user.finish_work()
    assert studio.assessor.result.verdict.finished and studio.verdict.state == "good"
    assert panel.cards[0].isChecked() and panel.next.property("primary") and not panel.balance.property("primary")
    assert f"{panel.cards[0].alternative.left:.3g} N" in plain(studio.verdict.headline)
    user.press_button(panel.next)
    assert studio.steps.title == "Order" and user.step("Order").export.property("primary")
    studio.document.open(studio.document.design)
    assert studio.steps.title == "Order"


@pytest.mark.parametrize("interruption", ["cancel", "edit"])
def test_an_interrupted_balance_changes_nothing(studio, panel_of, qtbot, interruption):
    design = case("leg_orthosis")
    panel = panel_of(design, "Balance", "Balance", wait=False)
    assert panel.run.button.text() == "Cancel"
    if interruption == "cancel":
        panel.run.button.click()
    else:
        studio.document.edit(design := replace(design, name="Another"), "Rename")
        assert "design changed" in panel.run.message.text()
    qtbot.wait(100)
    assert not panel.run.worker.running
    assert studio.document.displayed == design


def test_before_is_the_design_and_never_a_preview(studio, panel_of, qtbot):
    panel = panel_of(design := case("standing_wheelchair"), "Balance settings", "Balance")
    studio.document.preview(schema.put(design, ("parameters", "k"), "1000 N/m"))
    studio.run("Balance")
    finish(qtbot, panel)
    assert "k 3451 N/m" in plain(panel.report)


def test_a_parameter_of_the_wrong_kind_is_named_itself(studio):
    studio.document.open(design := load(example_path("standing_wheelchair")))
    with pytest.raises(DesignError, match=r"^parameters\.rider_mass: .*a length.*a mass"):
        studio.document.edit(schema.put(design, ("parameters", "rider_mass"), "80 mm"), "Change")


def test_clashing_conditions_are_named_and_nothing_is_applied(studio, panel_of, qtbot):
    design = schema.put(case("lever_real_spring"), ("optimize", "require"), ("k >= 500 N/m", "k <= 100 N/m"))
    panel = panel_of(design, "Balance", "Balance")
    assert "'k >= 500 N/m' and 'k <= 100 N/m' together" in panel.run.message.text()
    assert studio.document.design == design
    click(qtbot, panel.accept_miss)
    assert studio.document.undo_label == "Balance"


def test_with_nothing_ticked_a_drawn_spring_is_balanced_all_the_same(studio, panel_of, qtbot):
    goals = panel_of(replace(case("standing_wheelchair"), optimize=Optimization()), "Goals", "Goals")
    goals.conditions.menu().aboutToShow.emit()
    goals.conditions.menu().actions()[0].trigger()
    assert studio.document.design.optimize.require == ("spring.min_length >= spring.free_length",)
    click(qtbot, goals.next)
    finish(qtbot, studio.steps.panels["Balance"])
    assert peak(studio) < 43.5


def test_a_suggestion_is_previewed_by_pointing_and_applied_by_one_click(studio, panel_of, qtbot):
    user, bare = Driver(studio), delete(case("lever_real_spring"), [("balancers", "spring")])
    panel = panel_of(bare, "Suggest a balancer", "Balance")
    card = next(each for each in panel.cards[1:] if each.alternative.left < 1)
    card.pointed.emit(True)
    assert studio.document.displayed.balancers and studio.document.design == bare
    card.pointed.emit(False)
    assert studio.document.displayed == bare
    plot = panel.alternatives.plot
    qtbot.mouseClick(plot, Qt.MouseButton.LeftButton, pos=plot.dots()[panel.cards.index(card)].toPoint())
    assert card.isChecked() and peak(studio) == pytest.approx(card.alternative.left, abs=1e-9)
    studio.document.undo()
    assert studio.document.design == bare and panel.cards and not card.isChecked()
    assert "Leads the next with" in plain(panel.cards[0].label) and panel.next.text() == "Use the first"
    user.press_button(panel.next)
    assert studio.document.holds(panel.cards[0].alternative.design)
    studio.document.edit(schema.put(bare, ("loads", "weight", "mass"), "2 kg"), "Heavier")
    assert not panel.cards


def test_a_handle_brings_its_goals_its_verdict_and_its_plot(studio, panel_of):
    user, goals = (
        Driver(studio),
        panel_of(delete(case("hatch_gas_springs"), [("balancers", "strut")]), "Goals", "Goals"),
    )
    user.press_button(goals.add_handle)
    user.press_button(goals.editors["hand", "holds_open"])
    user.finish_work()
    assert studio.document.design.hand.at == "lid.handle"
    assert plain(studio.verdict.headline) == "Hand force, without a balancer 137 N"
    assert "Not met: holds open" in plain(studio.verdict.results)
    (chart,) = studio.plots.currentWidget().source()
    assert chart.curves[0].y.max() == pytest.approx(137.3, abs=0.05)
    user.press_button(goals.remove_handle)
    assert studio.document.design.hand is None and studio.document.design.optimize.objective == "peak_effort"
    assert studio.plots.title == "Effort"


def test_a_lid_that_seems_reversed_is_remarked_on_and_swapped(studio, panel_of):
    user, lid = Driver(studio), toolbox()
    ((name, motion),) = lid.inputs.items()
    goals = panel_of(schema.put(lid, ("inputs", name, "range"), motion.range[::-1]), "Goals", "Goals")
    assert goals.remark.isVisible() and goals.editors["inputs", name, "range", 0].text() != "0 deg"
    user.press_button(goals.take_remark)
    assert not goals.remark.isVisible() and goals.editors["inputs", name, "range", 0].text() == "0 deg"


def test_the_duty_that_is_asked_for_reaches_a_suggested_part(studio, panel_of):
    user, goals = Driver(studio), panel_of(delete(toolbox(), [("balancers", "strut")]), "Goals", "Goals", ideal=False)
    user.document.edit(replace(user.design, optimize=Optimization()), "Ask nothing else")
    assert goals.editors["optimize", "duty"].text() == "50,000 cycles"
    user.fill(goals.editors["optimize", "duty"], "8000")
    user.suggest("Gas spring", 2)
    assert [choice.duty for choice in user.design.parts.values()] == [8000]
    user.fill(user.step("Goals").editors["optimize", "duty"], "20 000")
    assert [choice.duty for choice in user.design.parts.values()] == [20_000]


@pytest.mark.parametrize(("typed", "held"), [("7", "7 %"), ("7,5 %", "7.5 %"), ("100", None), ("7 mm", None)])
def test_a_tolerance_is_typed_in_percent(studio, panel_of, typed, held):
    goals = panel_of(toolbox(), "Goals", "Goals")
    Driver(studio).fill(field := goals.editors["hand", "force_tolerance"], typed)
    assert studio.document.design.hand.force_tolerance == held and bool(field.error) == (held is None)
    assert hand_forces(forces_of(studio.document.analysis)).worst < 100


def test_an_old_files_impossible_tolerance_is_named_in_every_panel(studio, panel_of):
    panel = panel_of(schema.put(toolbox(), ("hand", "force_tolerance"), 7), "Balance", "Balance", ideal=False)
    goals = Driver(studio).step("Goals")
    assert goals.editors["hand", "force_tolerance"].text() == "700 %" and studio.verdict.state != "good"
    for text in (panel.run.message.text(), Driver(studio).verdict_text, studio.plots.chart("Hand force")):
        assert "percentage below 100" in text


@pytest.mark.parametrize("steps", [361, 3601])
def test_tolerances_give_an_envelope_that_an_edit_withdraws(studio, panel_of, qtbot, steps):
    design = schema.put(case("lever_real_spring"), ("joints", "pivot", "friction"), "0.3 N*m")
    panel = panel_of(schema.put(design, ("inputs", "pivot", "steps"), steps), "Tolerances", "Tolerances")
    click(qtbot, panel.run.button)
    finish(qtbot, panel)
    assert "nothing has a tolerance" in panel.run.message.text()
    click(qtbot, panel.usual)
    finish(qtbot, panel)
    panel.run.button.click()
    finish(qtbot, panel)
    assert 0 < panel.scatter.holding < 1 and "spring.rate" in panel.report.text()
    nominal, high, low, _ = (curve.y for curve in studio.plots.currentWidget().source()[0].curves)
    assert len(nominal) == steps and np.all(low <= nominal) and np.all(nominal <= high)
    assert not studio.window.grab().isNull()
    studio.document.undo()
    assert panel.scatter is None and isinstance(studio.plots.currentWidget().source(), str)

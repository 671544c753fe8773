import pkgutil
import re
from collections import Counter
from dataclasses import replace
from importlib import resources
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel, QToolButton

import counterpoise_studio
from counterpoise.model.errors import DesignError, InfeasibleError, error_at
from counterpoise.templates.examples import example_path
from counterpoise_studio.document.commands import MENUS, Command
from counterpoise_studio.document.worker import Worker
from counterpoise_studio.studies.goals import GoalsStep
from counterpoise_studio.widgets import theme
from studio_driver import Driver
from support import case


def test_commands_are_distinct_reachable_and_drawn(studio):
    commands, menus = studio.actions.commands, studio.actions.menus
    keys = [key.toString() for command in commands for key in studio.actions[command.name].shortcuts()]
    for words in ([command.name for command in commands], keys):
        assert [word for word, count in Counter(words).items() if count > 1] == []
    for command in commands:
        assert command.menu.partition("/")[0] in MENUS
        assert studio.actions[command.name] in menus[command.menu].actions()
        assert theme.icon(command.icon).isNull() == (not command.icon), f"no icon '{command.icon}'"
        assert not command.toolbar or (command.icon and command.tooltip), command.name


def test_each_access_key_leads_to_one_entry_of_its_menu(studio):
    for menu in (studio.window.menuBar(), *studio.actions.menus.values()):
        letters = [found[1].lower() for action in menu.actions() if (found := re.search(r"&(\w)", action.text()))]
        assert len(letters) == len(set(letters)), [action.text() for action in menu.actions()]


def test_every_icon_shows_something_in_both_themes(qapp):
    for name in ("light", "dark"):
        theme.apply_theme(name)
        for file in (resources.files("counterpoise.resources") / "icons").iterdir():
            image = theme.icon(file.name.removesuffix(".svg")).pixmap(24, 24).toImage()
            assert sum(image.pixelColor(x, y).alpha() > 100 for x in range(24) for y in range(24)) > 10, file.name


def test_everything_fits_a_small_screen_and_the_canvas_is_largest(studio, qapp):
    studio.open(example_path("monitor_arm"))
    studio.document.select([("balancers", "spring")])
    qapp.processEvents()
    window = studio.window
    assert window.minimumSizeHint().height() < 600
    assert window.toolbar.sizeHint().width() <= 1366
    assert not studio.properties.horizontalScrollBar().maximum()
    assert studio.canvas.width() > 700 and studio.canvas.height() > 480


@pytest.mark.parametrize("error", [DesignError("too <b>long", [("loads", "rider", "mass")]), InfeasibleError("no way")])
def test_a_refusal_is_shown_without_blocking_until_the_next_command(studio, error):
    def refuse(_):
        raise error

    studio.document.open(case("standing_wheelchair"))
    studio.run(Command(text="Try", run=refuse, menu="Edit"))
    assert studio.notices.messages == {"complaint": str(error)}
    assert studio.document.selection == ((("loads", "rider"),) if isinstance(error, DesignError) else ())
    studio.run("Metric")
    assert not studio.notices.messages


def test_undo_and_redo_name_their_step_and_have_keys(studio, qtbot):
    assert not studio.actions["Undo"].isEnabled()
    studio.document.edit(case("rollers"), "Add rollers")
    assert studio.actions["Undo"].text() == "&Undo add rollers"
    qtbot.keyClick(studio.canvas, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert not studio.document.design.joints
    qtbot.keyClick(studio.canvas, Qt.Key.Key_Y, Qt.KeyboardModifier.ControlModifier)
    assert studio.document.design.joints


def test_inches_change_what_is_shown_and_nothing_else(studio, qapp):
    studio.document.open(design := case("standing_wheelchair"))
    studio.document.select([("loads", "rider")])
    studio.run("Inch")
    qapp.processEvents()
    assert studio.properties.editors["loads", "rider", "mass"].text() == "227.076 lb"
    assert studio.parameters.cell("l0").data() == "14.3307 in"
    Driver(studio).finish_work()
    assert "2080 →" in studio.verdict.headline.text()
    assert studio.plots.views["Effort"].chart[0].unit == "lbf*in"
    assert (studio.document.design.loads, studio.document.modified) == (design.loads, False)
    studio.run("New")
    assert studio.document.units == "inch"


def test_the_theme_reaches_plots_and_panels_and_is_remembered(studio, new_studio, qapp):
    studio.document.open(case("standing_wheelchair"))
    studio.run("Dark")
    qapp.processEvents()
    for widget in (studio.plots.views["Effort"], studio.outline.viewport()):
        assert widget.grab().toImage().pixelColor(2, widget.height() - 2) == QColor(theme.DARK.background)
    theme.apply_theme("light")
    assert new_studio().actions["Dark"].isChecked()
    assert theme.is_dark()


def test_the_layout_is_remembered_and_can_be_reset(studio, new_studio, qapp):
    usual = studio.canvas.height()
    studio.window.splitters["middle"].setSizes([1, 0])
    studio.window.close()
    again = new_studio()
    assert again.canvas.height() > usual + 150
    again.run("Reset layout")
    qapp.processEvents()
    assert again.canvas.height() == usual


def test_a_study_stands_in_for_the_steps_and_hides_nothing_else(studio):
    user = Driver(studio)
    order = user.step("Order")
    first = studio.panel("Study", QLabel), studio.plot_tab("Study", QLabel)
    assert (studio.panel("Study", pytest.fail), studio.plot_tab("Study", pytest.fail)) == first
    user.settle()
    assert all(each.isVisible() for each in (first[0], studio.properties, studio.verdict)) and not order.isVisible()
    user.press_button(studio.steps.close_button)
    assert order.isVisible() and not first[0].isVisible()


def test_no_menu_is_empty(studio):
    assert all(studio.actions.menus[title].actions() for title in MENUS)


def test_the_toolbars_overflow_arrow_shows_on_the_dark_theme(studio, qapp):
    studio.run("Dark")
    studio.window.toolbar.setFixedWidth(300)
    qapp.processEvents()
    arrow = studio.window.toolbar.findChild(QToolButton, "qt_toolbar_ext_button")
    image = arrow.grab().toImage()
    pixels = (image.pixelColor(x, y).lightness() for x in range(image.width()) for y in range(image.height()))
    assert arrow.isVisible() and max(pixels) > 150


def test_keys_reach_each_panel(studio, qtbot, qapp):
    studio.document.open(case("rocker_dead_points"))
    Driver(studio).finish_work()
    for number, panel in enumerate(studio.places.values(), start=1):
        qtbot.keyClick(studio.window, str(number), Qt.KeyboardModifier.AltModifier)
        assert panel is qapp.focusWidget() or panel.isAncestorOf(qapp.focusWidget())


def test_an_error_that_names_a_whole_table_selects_nothing(studio):
    studio.document.open(case("standing_wheelchair"))
    studio.complain(error_at(("inputs",), "no input goes through a range"))
    assert studio.document.selection == () and not studio.window.grab().isNull()


def test_in_the_running_studio_hidden_forms_and_commands_catch_up(studio, qtbot, monkeypatch):
    studio.open(example_path("hatch"))
    studio.run("Goals")
    goals = studio.steps.findChild(GoalsStep)
    studio.run("Parts")
    monkeypatch.setattr(Worker, "patience", 0.025)
    design = studio.document.design
    studio.document.edit(replace(design, hand=replace(design.hand, stays_shut=False)), "Change")
    qtbot.waitUntil(studio.actions["Undo"].isEnabled)
    studio.run("Goals")
    assert not goals.editors["hand", "stays_shut"].isChecked()


def test_all_that_commands_import_late_is_there():
    texts = (
        path.read_text(encoding="utf-8") for path in Path(counterpoise_studio.__file__).parent.glob("*/commands.py")
    )
    names = [name for text in texts for name in re.findall(r'"(\w+\.\w+:\w+)"', text)]
    assert len(names) > 10 and all(callable(pkgutil.resolve_name(f"counterpoise_studio.{name}")) for name in names)

"""Works the studio as a user does. Every event enters through the window, so focus, grabs and shortcuts are Qt's own.

A place on the canvas is a point's name (`"link.B"`), or x and y in millimetres.
"""

import os
import re
import time
from pathlib import Path

from pypdf import PdfReader
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QTextDocumentFragment, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QMenu,
    QScrollArea,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from counterpoise_studio.document.worker import Worker
from counterpoise_studio.widgets.controls import Foldout

LEFT, RIGHT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton
PLAIN, SHIFT, CTRL = (
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
)
IMAGES = Path(__file__).parents[1] / "docs" / "images"
_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


def pdf_text(path):
    return "\n".join(page.extract_text() for page in PdfReader(path).pages)


def plain(label):
    """A label's text as it is read, on one line."""
    return " ".join(QTextDocumentFragment.fromHtml(label.text()).toPlainText().split())


def number_after(label, text):
    return float(re.search(rf"{re.escape(label)}\s+([\d.]+)", text)[1])


class Driver:
    def __init__(self, studio):
        self.studio, self.window, self.canvas, self.document = studio, studio.window, studio.canvas, studio.document
        self.gestures = 0
        """Clicks, drags, shortcuts, values filled in and choices made so far."""

    @property
    def design(self):
        return self.document.design

    @property
    def complaint(self):
        return self.studio.notices.messages.get("complaint")

    def settle(self):
        QApplication.processEvents()

    # The canvas

    def world(self, point):
        """Where a point is now, in millimetres."""
        return self.canvas.stage.scene.points[point] * 1000

    def between(self, first, second, share=0.5):
        at = self.world(first) + (self.world(second) - self.world(first)) * share
        return at.real, at.imag

    def position(self, where):
        """In the canvas's pixels."""
        if isinstance(where, QPoint):
            return where
        place = (
            self.world(where) if isinstance(where, str) else where if isinstance(where, complex) else complex(*where)
        )
        position = self.canvas.stage.viewport.to_screen(place / 1000).toPoint()
        assert self.canvas.rect().contains(position), f"{where} is out of view"
        return position

    def _mouse(self, action, widget, position, button=Qt.MouseButton.NoButton, keys=PLAIN):
        top = widget.window()
        QTest.mouseEvent(action, top.windowHandle(), button, keys, widget.mapTo(top, position))
        self.settle()

    def move(self, where, keys=PLAIN):
        self._mouse(QTest.MouseAction.MouseMove, self.canvas, self.position(where), keys=keys)

    def press(self, where, button=LEFT, keys=PLAIN):
        self.gestures += 1
        self.move(position := self.position(where), keys)
        self._mouse(QTest.MouseAction.MousePress, self.canvas, position, button, keys)

    def release(self, where, button=LEFT, keys=PLAIN):
        self._mouse(QTest.MouseAction.MouseRelease, self.canvas, self.position(where), button, keys)

    def click(self, *places, button=LEFT, keys=PLAIN):
        for where in places:
            self.press(position := self.position(where), button, keys)
            self.release(position, button, keys)

    def double_click(self, where):
        self.move(position := self.position(where))
        self._mouse(QTest.MouseAction.MouseDClick, self.canvas, position, LEFT)

    def drag(self, start, end, button=LEFT, keys=PLAIN, steps=3, release=True):
        start, end = self.position(start), self.position(end)
        self.press(start, button, keys)
        for step in range(1, steps + 1):
            self.move(start + (end - start) * (step / steps), keys)
        if release:
            self.release(end, button, keys)

    def wheel(self, where, notches):
        local = QPointF(self.canvas.mapTo(self.window, self.position(where)))
        turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(
            local, self.window.mapToGlobal(local), QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False
        )
        QApplication.sendEvent(self.window.windowHandle(), event)
        self.settle()

    def figure(self, name):
        """Where a number that can be typed over is, as in `pivot to` or `link.A to link.B`."""
        figures = {figure.name: figure for figure in self.canvas.drawing.figures}
        return figures[name].label.at * 1000

    def caption(self, name):
        return self.canvas.drawing.caption_of(self.design.element_path(name)).at * 1000

    def handle(self, *path):
        return {handle.item: handle for handle in self.canvas.drawing.handles}[path].centre * 1000

    # The keyboard

    def _keyboard(self):
        return (QApplication.activePopupWidget() or QApplication.activeWindow() or self.window).windowHandle()

    def keys(self, *sequences):
        """Keys and shortcuts as menus spell them: `L`, `Esc`, `Ctrl+Z`."""
        for sequence in sequences:
            self.gestures += 1
            combination = QKeySequence(sequence)[0]
            QTest.keyClick(self._keyboard(), combination.key(), combination.keyboardModifiers())
            self.settle()

    def type(self, text):
        for character in text:
            QTest.keyClick(self._keyboard(), _KEYS.get(character, character))
        self.settle()

    # Panels and menus

    def reveal(self, widget):
        """Unfold the sections that hide it, and turn to its tab."""
        holders = []
        while (widget := (inner := widget).parentWidget()) is not None:
            holders.append((widget, inner))
        for holder, inner in reversed(holders):
            if isinstance(holder, Foldout) and inner is holder.content and inner.isHidden():
                self.press_button(holder.button)
            if (
                isinstance(holder, QStackedWidget)
                and inner.isHidden()
                and isinstance(tabs := holder.parent(), QTabWidget)
            ):
                self.gestures += 1
                tabs.setCurrentWidget(inner)

    def press_button(self, widget):
        self.gestures += 1
        self.reveal(widget)
        self.settle()
        holder = widget.parentWidget()
        while holder is not None:
            if isinstance(holder, QScrollArea):
                holder.ensureWidgetVisible(widget)
            holder = holder.parentWidget()
        self.settle()
        at = QPoint(8, widget.height() // 2) if isinstance(widget, QCheckBox) else widget.rect().center()
        top = widget.window()
        under = top.childAt(widget.mapTo(top, at))
        assert under is widget or widget.isAncestorOf(under), f"{widget} is hidden by {under}"
        self._mouse(QTest.MouseAction.MouseClick, widget, at, LEFT)

    def fill(self, field, text):
        self.press_button(field)
        self.keys("Ctrl+A")
        self.gestures -= 1  # Replacing a value is one action.
        self.type(f"{text}\n")

    def choose(self, box: QComboBox, text):
        """By the arrow keys, which need no list to pop up. A form may replace the box after a choice."""
        self.reveal(box)
        box.setFocus()
        gestures = self.gestures
        way = box.findText(text) - box.currentIndex()
        assert box.findText(text) >= 0, f"there is no choice {text!r}"
        for _ in range(abs(way)):
            self.keys("Down" if way > 0 else "Up")
        self.gestures = gestures + 1

    def set(self, *path, to):
        """Type into the properties of the selection."""
        self.fill(self.studio.properties.editors[path], to)

    def pick(self, menu: QMenu, text):
        action = next(each for each in menu.actions() if each.text().replace("&", "").removesuffix("…") == text)
        assert action.isEnabled(), f"{text} is not enabled"
        self._mouse(QTest.MouseAction.MouseClick, menu, menu.actionGeometry(action).center(), LEFT)
        # With Qt 6.8, `action.menu()` would lose the menu.
        return next((each for each in self.window.findChildren(QMenu) if each.menuAction() is action), None)

    def command(self, name):
        """Click its button on the toolbar, or else go to it through the menus."""
        button = self.window.toolbar.widgetForAction(self.studio.actions[name])
        if isinstance(button, QWidget) and button.isVisible():
            self.press_button(button)
            return
        self.gestures += 1
        title, *submenus = next(each.menu for each in self.studio.actions.commands if each.name == name).split("/")
        bar, menu = self.window.menuBar(), self.studio.actions.menus[title]
        self._mouse(QTest.MouseAction.MouseClick, bar, bar.actionGeometry(menu.menuAction()).center(), LEFT)
        for text in submenus:
            menu = self.pick(menu, text)
        self.pick(menu, name)

    def finish_work(self):
        """Wait for whatever runs off the GUI thread."""
        deadline = time.monotonic() + 300
        QTest.qWait(20)
        while any(worker.running for worker in self.window.findChildren(Worker)):
            assert time.monotonic() < deadline, "the work does not end"
            time.sleep(0.02)  # Unlike Qt's own wait, this lets the workers' Python run.
            self.settle()

    def activate(self):
        """Come back from a dialog. Without a window manager nothing else does it."""
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)
        self.settle()

    def panel(self, title):
        """A step or a study that has been shown."""
        return self.studio.steps.panels[title]

    def step(self, title):
        """Goals, Balance or Order, in front and up to date."""
        if self.studio.steps.title != title:
            self.press_button(self.studio.steps.buttons[title])
        self.finish_work()
        return self.panel(title)

    @property
    def verdict(self):
        """As the core gives it. `verdict_text` is what is read on screen."""
        self.finish_work()
        return self.studio.assessor.result.verdict

    @property
    def verdict_text(self):
        self.finish_work()
        panel = self.studio.verdict
        return " ".join(plain(label) for label in (panel.headline, panel.problems, panel.results))

    def balance(self):
        """Go to the Balance step, press Balance, and wait for its answer, which is applied."""
        panel = self.step("Balance")
        self.press_button(panel.balance)
        self.finish_work()
        assert not panel.run.message.text(), panel.run.message.text()
        return panel

    def suggest(self, kind=None, count=None):
        """Have a balancer suggested, such as a `"Gas spring"`, and click the first card."""
        panel = self.step("Balance")
        if kind:
            self.choose(panel.family, kind)
        if count:
            self.fill(panel.options.editors["side_by_side",], count)
        self.press_button(panel.suggest)
        self.finish_work()
        assert panel.cards, panel.run.message.text()
        self.press_button(panel.cards[0])
        self.finish_work()
        return panel

    def export_order(self, answers, path):
        """From the Order step. Gives the text of the PDF."""
        panel = self.step("Order")
        answers.give(path)
        self.press_button(panel.export)
        self.finish_work()
        return pdf_text(path)

    def screenshot(self, name, widget=None):
        """Renews docs/images/NAME.png if COUNTERPOISE_SCREENSHOTS is 1; any other value names a folder for it."""
        if folder := os.environ.get("COUNTERPOISE_SCREENSHOTS"):
            folder = IMAGES if folder == "1" else Path(folder)
            folder.mkdir(exist_ok=True)
            QTest.qWait(300)
            self.finish_work()
            assert (widget or self.window).grab().save(str(folder / f"{name}.png"))

"""Seeded random use of the panels: nothing may raise, and undoing all of it gives the first design back."""

import random
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit

from support import case

TEXTS = ("0", "3", "-2", "40", "0,5", "1,250", "1e9", "2 in", "1/0", "", "x", "g", "a b", "90 deg", "2 * pi", "1 < 2")


def use_at_random(studio, rng):
    document, panel = studio.document, studio.properties
    if rng.random() < 0.25:
        items = [path for path in studio.outline.lines if len(path) > 1]
        items += [("parameters", name) for name in document.design.parameters]
        document.select(rng.sample(items, min(len(items), rng.choice([0, 1, 1, 1, 2]))))
        return
    if rng.random() < 0.15:
        name = rng.choice(["Undo", "Undo", "Redo", "Inch", "Metric", "Pin baseline", "Delete"])
        studio.actions[name].trigger()
        studio.plots.setCurrentIndex(rng.randrange(4))
        return
    widget = rng.choice([*panel.editors.values(), *panel.ticks.values(), *panel.buttons.values()])
    widget.setFocus()
    if isinstance(widget, QLineEdit):
        widget.setText(rng.choice([*TEXTS, *document.design.parameters, *document.design.joints]))
        QTest.keyClick(widget, rng.choice([Qt.Key.Key_Return, Qt.Key.Key_Tab, Qt.Key.Key_Shift]))
    elif isinstance(widget, QComboBox):
        QTest.keyClick(widget, rng.choice([Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_End]))
    elif isinstance(widget, QAbstractButton):
        (rng.choice(widget.menu().actions()).trigger if getattr(widget, "menu", bool)() else widget.click)()


@pytest.mark.parametrize(("name", "seed", "steps"), [("hatch_gas_springs", 1, 80), ("leg_orthosis", 2, 60)])
def test_random_use_can_all_be_undone(studio, qapp, name, seed, steps):
    document, rng = studio.document, random.Random(seed)
    document.open(design := case(name))
    for _ in range(steps):
        use_at_random(studio, rng)
        qapp.processEvents()
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    studio.canvas.setFocus()
    assert document.revision > steps / 10
    while document.undo_label:
        document.undo()
    assert replace(document.design, view=design.view) == design

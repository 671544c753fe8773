"""Every test of the studio runs with settings of its own, and fails if it leaves a window or a thread behind."""

import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QMenu

from counterpoise_studio import theme
from counterpoise_studio.worker import stop_all


@pytest.fixture(autouse=True)
def _tidy(qapp, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("COUNTERPOISE_HOME", str(tmp_path_factory.mktemp("home")))
    yield
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if _open_windows():
        gc.collect()
    leaked = _open_windows()
    names = [f"{type(widget).__name__} {widget.windowTitle()!r}" for widget in leaked]
    for widget in leaked:
        widget.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if theme.is_dark():
        theme.apply_theme("light")
    assert stop_all(20), "a worker does not stop when it is cancelled"
    threads = [
        thread for thread in threading.enumerate() if not thread.daemon and thread is not threading.main_thread()
    ]
    assert not threads, f"threads left running: {threads}"
    assert not names, f"windows left open (give them a parent, or use qtbot.addWidget): {names}"


def _open_windows():
    return [
        widget
        for widget in QApplication.topLevelWidgets()
        if widget.isVisible() and not isinstance(widget, QMenu) and not widget.inherits("QTipLabel")
    ]

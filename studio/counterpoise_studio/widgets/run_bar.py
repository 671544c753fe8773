"""A button that starts long work and cancels it, with its progress."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from counterpoise.model.errors import DesignError, Progress
from counterpoise_studio.document.document import Document
from counterpoise_studio.document.worker import Worker
from counterpoise_studio.widgets.controls import Button, ErrorLabel
from counterpoise_studio.widgets.rich_text import sentence

T = TypeVar("T")


class RunBar(QWidget):
    """The button asks for a start, and cancels while the work runs. Failures are told beneath it."""

    asked = Signal()

    def __init__(self, document: Document, verb: str) -> None:
        super().__init__()
        self._verb, self._document = verb, document
        self._stopped_at = -1
        self.worker = Worker(self, document.edited)
        self.button, self.bar, self.message = Button(verb, self._pressed), QProgressBar(maximum=100), ErrorLabel()
        self.row = row = QHBoxLayout()
        row.addWidget(self.button)
        row.addWidget(self.bar, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(self.message)
        self.bar.hide()
        self.worker.progressed.connect(self._progressed)
        self.worker.running_changed.connect(self._show_state)
        self.worker.failed.connect(self.fail)
        self.worker.outdated.connect(self._outdated)
        document.edited.connect(self._forget)

    def start(self, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        self.message.tell("")
        self.worker.start(work, done)

    def fail(self, error: Exception | str) -> None:
        self.message.tell(sentence(error))
        if isinstance(error, DesignError) and error.items:
            self._document.select(error.items)

    def _pressed(self) -> None:
        if self.worker.running:
            self.worker.cancel()
        else:
            self.asked.emit()

    def _progressed(self, share: float) -> None:
        self.bar.setValue(round(100 * share))

    def _show_state(self, running: bool) -> None:
        self.button.setText("Cancel" if running else self._verb)
        self.bar.hide()  # Else a new value would repaint the window at once, which may be in the middle of an edit.
        self.bar.setValue(0)
        self.bar.setVisible(running)

    def _outdated(self) -> None:
        self._stopped_at = self._document.revision
        self.message.tell("Stopped, because the design changed.")

    def _forget(self) -> None:
        if self._stopped_at != self._document.revision:
            self.message.tell("")

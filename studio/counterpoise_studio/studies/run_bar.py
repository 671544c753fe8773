"""What the studies' panels share: a button that starts and cancels, and a table of figures."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QProgressBar, QPushButton, QScrollArea, QVBoxLayout, QWidget

from counterpoise.model.errors import DesignError, Progress
from counterpoise_studio import theme
from counterpoise_studio.document import Document
from counterpoise_studio.forms import ErrorLabel
from counterpoise_studio.worker import Worker

T = TypeVar("T")


class RunBar(QWidget):
    """The button asks for a start, and cancels while the work runs. Failures are told beneath it."""

    asked = Signal()

    def __init__(self, document: Document, verb: str) -> None:
        super().__init__()
        self._verb, self._document = verb, document
        self.worker = Worker(self, document)
        self.button, self.bar, self.message = QPushButton(verb), QProgressBar(maximum=100), ErrorLabel()
        row = QHBoxLayout()
        row.addWidget(self.button)
        row.addWidget(self.bar, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(self.message)
        self.bar.hide()
        self.button.clicked.connect(self._pressed)
        self.worker.progressed.connect(self._progressed)
        self.worker.running_changed.connect(self._show_state)
        self.worker.failed.connect(self.fail)
        self.worker.outdated.connect(self._outdated)
        document.edited.connect(self._forget)

    def start(self, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        self.message.tell("")
        self.worker.start(work, done)

    def fail(self, error: Exception | str) -> None:
        self.message.tell(str(error))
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
        self.bar.setValue(0)
        self.bar.setVisible(running)

    def _outdated(self) -> None:
        self._stopped_at = self._document.revision
        self.message.tell("Stopped, because the design changed.")

    _stopped_at = -1

    def _forget(self) -> None:
        if self._stopped_at != self._document.revision:
            self.message.tell("")


class ScrollPanel(QScrollArea):
    """A `column` of widgets that scrolls where the window is low."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.setWidget(body := QWidget())
        self.column = QVBoxLayout(body)
        self.column.setAlignment(Qt.AlignmentFlag.AlignTop)


def heading(text: str) -> QLabel:
    return QLabel(f"<b>{escape(text)}</b>")


def rich_label() -> QLabel:
    label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def table_html(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Plain texts as a table: names on the left, figures on the right."""

    def line(cells: Sequence[str], style: str = "") -> str:
        sides = ("left", *["right"] * (len(cells) - 1))
        inner = (f'<td align="{side}"{style}>{escape(cell)}</td>' for side, cell in zip(sides, cells, strict=True))
        return f"<tr>{''.join(inner)}</tr>"

    top = line(header, f' style="color: {theme.colours().muted}"') if any(header) else ""
    return f'<table width="100%" cellspacing="2">{top}{"".join(map(line, rows))}</table>'


def paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)

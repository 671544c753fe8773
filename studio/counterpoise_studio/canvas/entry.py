"""The fields that open on the canvas to type a length, an angle or a name."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from counterpoise.model.errors import DesignError
from counterpoise.model.syntax import Value
from counterpoise.model.units import ANGLE, LENGTH, MASS, Dimension
from counterpoise_studio.document.document import Document
from counterpoise_studio.widgets.controls import ErrorLabel
from counterpoise_studio.widgets.fields import TextField, ValueField


class Ask(NamedTuple):
    """One field; without a dimension it takes plain text."""

    label: str
    dimension: Dimension | None
    value: Value


class Prompt(NamedTuple):
    """`answer` may refuse with a `DesignError`. Typing `<` in the first field goes over to `by_angle`."""

    asks: Sequence[Ask]
    answer: Callable[[Sequence[Any]], None]
    by_angle: "Prompt | None" = None


class Entry(QFrame):
    """Enter answers, Tab goes to the next field, and Escape or going elsewhere gives up."""

    dismissed = Signal()

    def __init__(self, canvas: QWidget, document: Document, question: Prompt, at: QPoint) -> None:
        super().__init__(canvas, frameShape=QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self._canvas, self._document, self._at, self.open = canvas, document, at, True
        self._row, self._column, self.error = QHBoxLayout(), QVBoxLayout(self), ErrorLabel(self)
        self._column.setContentsMargins(5, 3, 3, 3)
        self._column.addLayout(self._row)
        self._column.addWidget(self.error)
        self.fields: list[TextField] = []
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._build(question)

    def _build(self, question: Prompt) -> None:
        old, self._question, self.fields = [w for w in self.findChildren(QWidget) if w is not self.error], question, []
        for label, dimension, value in question.asks:
            # A mass may be a formula of the pose, which only the design itself can check.
            unchecked = (lambda _: None) if dimension == MASS else None
            field = TextField(value) if dimension is None else ValueField(self._document, dimension, value, unchecked)
            field.setFixedWidth(min(max(field.fontMetrics().horizontalAdvance(field.text()) + 24, 96), 260))
            field.setAccessibleName(label)
            field.setProperty("explained", True)
            field.installEventFilter(self)
            self._row.addWidget(QLabel(label, textFormat=Qt.TextFormat.PlainText))
            self._row.addWidget(field)
            self.fields.append(field)
        self.show()
        for widget in self.findChildren(QWidget):
            widget.setVisible(widget not in (*old, self.error))
        self._focus(0)
        self._place()

    def _place(self) -> None:
        self._column.activate()
        self.adjustSize()
        room = self._canvas.size() - self.size()
        self.move(max(min(self._at.x(), room.width()), 0), max(min(self._at.y(), room.height() - 34), 0))
        self.raise_()

    def _focus(self, index: int) -> None:
        self.fields[index].setFocus()
        self.fields[index].selectAll()

    def accept(self) -> None:
        try:
            for field in self.fields:
                if not field.commit():
                    field.setFocus()
                    raise DesignError(field.error)
            self._question.answer([field.value() for field in self.fields])
        except DesignError as error:
            self.error.tell(str(error))
            self._place()
        else:
            self.dismiss()

    def dismiss(self) -> None:
        if self.open:
            self.open = False
            if any(field.hasFocus() for field in self.fields):
                self._canvas.setFocus()
            self.hide()
            self.deleteLater()
            self.dismissed.emit()

    def _left(self) -> None:
        if self.isActiveWindow() and not any(field.hasFocus() for field in self.fields):
            self.dismiss()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            QTimer.singleShot(0, self, self._left)
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent) or watched not in self.fields:
            return False
        index = next(index for index, field in enumerate(self.fields) if field is watched)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept()
        elif event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            self._focus((index + (1 if event.key() == Qt.Key.Key_Tab else -1)) % len(self.fields))
        elif event.text() == "<" and index == 0 and self._question.by_angle is not None:
            typed = self.fields[0].text()
            self._build(self._question.by_angle)
            self.fields[0].setText(typed)
            self._focus(1)
        elif event.text() == "<" and [ask.dimension for ask in self._question.asks] == [LENGTH, ANGLE]:
            self._focus(1)
        else:
            return False
        return True

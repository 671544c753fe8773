"""What the dialogs for cables and cams share: a picture of the design that they would make, beside their results."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFormLayout, QGridLayout, QWidget

from counterpoise.model.design import Design
from counterpoise_studio.canvas.picture import image
from counterpoise_studio.document.commands import Studio
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.controls import ErrorLabel, ScrollPanel
from counterpoise_studio.widgets.dialogs import StudyDialog
from counterpoise_studio.widgets.rich_text import figures_html, rich_label, sentence


class _Picture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.design: Design | None = None
        self.words = ""
        self.setMinimumSize(320, 260)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.design is not None:
                painter.drawImage(0, 0, image(self.design, self.width(), self.height(), captions=True))
                return
            painter.fillRect(self.rect(), QColor(theme.colours().background))
            painter.setPen(QColor(theme.colours().muted))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.words)


class PreviewDialog(StudyDialog):
    """Its `form` holds the choices. Apply makes the design in the picture the open one, as one step to undo."""

    def __init__(self, studio: Studio, title: str) -> None:
        super().__init__(studio, title, 940, 540)
        self.form, self.picture, self.results, self.message = QFormLayout(), _Picture(), rich_label(), ErrorLabel()
        self.balancer = ""
        self.apply_button = self.main_button("Apply", self.apply)
        self.worker.failed.connect(self.refuse)
        grid = QGridLayout(self)
        grid.addLayout(self.form, 0, 0)
        grid.addWidget(ScrollPanel(self.message, self.results), 1, 0)
        grid.addWidget(self.picture, 0, 1, 2, 1)
        grid.addWidget(self.buttons, 2, 0, 1, 2)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        grid.setRowStretch(1, 1)

    def offer(self, design: Design | None, figures: Mapping[str, str], notes: Sequence[str] = ()) -> None:
        self.picture.design, self.picture.words = design, "Working it out…"
        self.picture.update()
        self.message.tell("")
        self.results.setText(figures_html(figures, notes))
        self.apply_button.setEnabled(design is not None)

    def refuse(self, reason: Exception | str) -> None:
        self.offer(None, {})
        self.picture.words = ""
        self.message.tell(sentence(reason))

    def apply(self) -> None:
        if self.picture.design is not None:
            self.studio.document.edit(self.picture.design, self.windowTitle(), [("balancers", self.balancer)])
            self.accept()

"""The note on the canvas: what to draw next, or a problem with the ways to see it and to settle it."""

from html import escape

from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QWidget

from counterpoise.sketch.advice import is_unfinished, next_step
from counterpoise.statics.cautions import Caution
from counterpoise_studio.canvas.stage import Stage
from counterpoise_studio.widgets import theme

_LINKS = {"show": "Show me", "beside": "They work side by side"}
_LEFT, _RIGHT, _BELOW = 84, 12, 6  # In pixels. The grid's size is written on the left.


def _style(c: theme.Colours) -> str:
    return f"QLabel {{ background: {c.panel}; border-radius: 4px; padding: 4px 8px }}"


class Note(QLabel):
    show_asked = Signal(object)
    exemption_asked = Signal(object)

    def __init__(self, stage: Stage, parent: QWidget) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.RichText)
        self.hide()
        self._stage, self._laid_out_for = stage, ("", stage.viewport[2:])
        self._caution: Caution | None = None
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAccessibleName("Advice")
        theme.follow(self, _style)
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._refresh)
        self.linkActivated.connect(self._follow)
        stage.changed.connect(self._later.start)
        theme.notifier().changed.connect(self._later.start)
        self._later.start()

    @property
    def advice(self) -> str:
        document = self._stage.document
        if document.solving:
            return ""
        if (caution := self._stage.caution) is not None:
            return f"{caution.message.replace('the ', 'The ', caution.message.startswith('the '))}."
        return next_step(document.displayed, document.problem)

    def _follow(self, link: str) -> None:
        if self._caution is not None:
            (self.show_asked if link == "show" else self.exemption_asked).emit(self._caution)

    def _refresh(self) -> None:
        stage, colours, advice = self._stage, theme.colours(), self.advice
        self._caution, problem = stage.caution, stage.document.problem
        wrong = self._caution is not None or (problem is not None and not is_unfinished(problem))
        text = advice and f"<span style='color:{colours.error if wrong else colours.text}'>{escape(advice)}</span>"
        for link in list(_LINKS)[: 0 if self._caution is None else 1 + (self._caution.key == "clash")]:
            style = f"color:{colours.balancers}; white-space:nowrap"
            text += f" &nbsp; <a href='{link}' style='{style}'>{_LINKS[link]}</a>"
        if self._laid_out_for != (layout_key := (text, stage.viewport[2:])):
            self._laid_out_for = layout_key
            self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, self._caution is None)
            self.setText(text)
            self.setVisible(bool(text))
            self._lay_out(round(stage.viewport.width), round(stage.viewport.height))

    def _lay_out(self, width: int, height: int) -> None:
        """At the foot; on an empty canvas, where it cannot be missed."""
        room, design = width - _LEFT - _RIGHT, self._stage.document.displayed
        self.setWordWrap(False)
        wide = min(self.sizeHint().width(), room)
        self.setWordWrap(wide == room)
        high = self.heightForWidth(wide) if wide == room else self.sizeHint().height()
        top = height - high - _BELOW if design.points or design.shapes or design.underlay else height // 4
        self.setGeometry(QRect(max((width - wide) // 2, _LEFT), top, wide, high))

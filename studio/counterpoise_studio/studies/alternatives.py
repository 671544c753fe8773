"""Designs to choose from: a card for each, under a plot of what they leave to the hand against their pin load."""

from collections.abc import Sequence
from functools import partial
from html import escape
from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from counterpoise.model.design import Design
from counterpoise.model.units import FORCE, MASS, Dimension, UnitSystem
from counterpoise_studio.document.document import Document
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.guarded import GuardedWidget
from counterpoise_studio.widgets.rich_text import figure_text, note, prose, unbroken

_DOT = 9
"""The radius of a numbered dot, in pixels."""


class Alternative(NamedTuple):
    """`left` is the hand force or the peak effort that remains, as `label` says. All in SI."""

    design: Design
    title: str
    parts: str
    label: str
    left: float
    dimension: Dimension
    pin_load: float
    added_mass: float
    warning: str = ""
    why: str = ""
    """The reason for its place in the list."""


class Card(QPushButton):
    pointed = Signal(bool)

    def __init__(self, number: int, alternative: Alternative, system: UnitSystem) -> None:
        super().__init__()
        self.alternative = each = alternative
        self.setCheckable(True)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setToolTip(f"<p>{escape(each.why)}</p>" * bool(each.why))
        self.setAccessibleName(each.title)
        left, pin, mass = (
            unbroken(figure_text(value, dimension, system, digits))
            for value, dimension, digits in (
                (each.left, each.dimension, 3),
                (each.pin_load, FORCE, 3),
                (each.added_mass, MASS, 2),
            )
        )
        head = f"<td><b>{number}&nbsp; {escape(each.title)}</b></td><td align='right'><b>{left}</b></td>"
        lines = (
            prose(each.parts),
            f"Pin load {pin}, adds {mass}",
            note(each.why) if each.why and number == 1 else "",
            each.warning and f"<span style='color:{theme.colours().warning}'>{prose(each.warning)}</span>",
        )
        words = (
            f"<table width='100%' cellspacing='0'><tr>{head}</tr></table><div>{'<br>'.join(filter(None, lines))}</div>"
        )
        self.label = QLabel(words, wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(7, 4, 7, 5)
        self._column.addWidget(self.label)

    def sizeHint(self) -> QSize:
        return self._column.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._column.minimumSize()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.Hide):
            self.pointed.emit(event.type() == QEvent.Type.Enter)
        return super().event(event)


def _card_style(c: theme.Colours) -> str:
    return f"""
    Card {{ background: {c.background}; border: 2px solid {c.grid}; border-radius: 4px }}
    Card:hover, Card:focus {{ border-color: {c.muted} }} Card:checked {{ border-color: {c.balancers} }}
    """


class TradeOff(GuardedWidget):
    """A numbered dot for each card, which acts as the card does. Both axes start at zero, so that near ties look it."""

    def __init__(self, document: Document) -> None:
        super().__init__(mouseTracking=True)
        self._document = document
        self.cards: Sequence[Card] = ()
        self._pointed: Card | None = None
        self.setFixedHeight(6 * self.fontMetrics().height())
        self.setAccessibleName("The alternatives, against their pin load")

    def _frame(self) -> QRectF:
        line = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(8, line + 4, -8, -line - 4)

    def _greatest(self) -> tuple[float, float]:
        alternatives = [card.alternative for card in self.cards]
        return max(each.pin_load for each in alternatives) or 1.0, max(each.left for each in alternatives) or 1.0

    def dots(self) -> list[QPointF]:
        """Dots that would cover one another stand side by side."""
        room, (right, top) = self._frame().adjusted(_DOT, _DOT, -_DOT, -_DOT), self._greatest()
        places: list[QPointF] = []
        for each in (card.alternative for card in self.cards):
            place = room.bottomLeft() + QPointF(room.width() * each.pin_load / right, -room.height() * each.left / top)
            step = QPointF(-2 if place.x() > room.center().x() else 2, 0)
            while any(QLineF(place, other).length() < 2 * _DOT for other in places):
                place += step
            places.append(place)
        return places

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.cards:
            return
        c, frame, system, first = theme.colours(), self._frame(), self._document.units, self.cards[0].alternative
        (right, top), flags, edge = self._greatest(), Qt.AlignmentFlag, QRectF(self.rect()).adjusted(8, 2, -8, -2)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(c.background))
            painter.setPen(QColor(c.muted))
            painter.drawPolyline([frame.topLeft(), frame.bottomLeft(), frame.bottomRight()])
            painter.drawText(edge, flags.AlignTop, f"↑ {first.label}, 0 to {figure_text(top, first.dimension, system)}")
            painter.drawText(
                edge, flags.AlignBottom | flags.AlignRight, f"Pin load, 0 to {figure_text(right, FORCE, system)} →"
            )
            for number, (card, dot) in reversed(list(enumerate(zip(self.cards, self.dots(), strict=True), start=1))):
                painter.setPen(QColor(c.background))
                painter.setBrush(QColor(c.balancers if card.isChecked() else c.muted))
                painter.drawEllipse(dot, _DOT, _DOT)
                painter.drawText(
                    QRectF(dot.x() - _DOT, dot.y() - _DOT, 2 * _DOT, 2 * _DOT), flags.AlignCenter, str(number)
                )

    def _point_at(self, card: Card | None) -> None:
        if card is not self._pointed:
            if self._pointed in self.cards and self._pointed is not None:
                self._pointed.pointed.emit(False)
            self._pointed = card
            if card is not None:
                card.pointed.emit(True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        away = [(dot - event.position()).manhattanLength() for dot in self.dots()]
        self._point_at(self.cards[away.index(min(away))] if min(away) < 2 * _DOT else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if self._pointed is not None:
            self._pointed.click()

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)


class Alternatives(QWidget):
    """Pointing at a card previews its design, and a click asks for it."""

    picked = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(visible=False)
        self.document = document
        self.cards: list[Card] = []
        self.plot = TradeOff(document)
        self._previewed: Card | None = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(4)
        self._column.addWidget(self.plot)
        theme.follow(self, _card_style)
        document.edited.connect(self._mark)
        document.units_changed.connect(self._renew)
        theme.notifier().changed.connect(self._renew)

    def offer(self, alternatives: Sequence[Alternative]) -> None:
        """Cards that keep their place are kept, so that one arriving does not disturb the one pointed at."""
        pairs = zip(self.cards, alternatives, strict=False)
        kept = next((at for at, (card, each) in enumerate(pairs) if card.alternative != each), len(alternatives))
        for card in self.cards[kept:]:
            card.hide()
            card.deleteLater()
        del self.cards[kept:]
        for each in alternatives[len(self.cards) :]:
            self.cards.append(card := Card(len(self.cards) + 1, each, self.document.units))
            card.pointed.connect(partial(self._preview, card))
            card.clicked.connect(partial(self._pick, card))
            self._column.addWidget(card)
            card.show()
        comparable = len(self.cards) > 1 and len({each.dimension for each in alternatives}) == 1
        self.plot.cards = self.cards if comparable else ()
        self.plot.setVisible(comparable)
        self.setVisible(bool(self.cards))
        self._mark()

    def _renew(self) -> None:
        alternatives = [card.alternative for card in self.cards]
        self.offer([])
        self.offer(alternatives)

    def _mark(self) -> None:
        for card in self.cards:
            card.setChecked(self.document.holds(card.alternative.design))
        self.plot.update()

    def _preview(self, card: Card, wanted: bool) -> None:
        if wanted or self._previewed is card:
            self._previewed = card if wanted else None
            self.document.preview(card.alternative.design if wanted and not card.isChecked() else None)

    def _pick(self, card: Card, _checked: bool = False) -> None:
        self.picked.emit(card.alternative)
        self._mark()

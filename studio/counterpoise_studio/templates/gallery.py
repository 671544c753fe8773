"""New from template: a wall of pictures, then one template's questions beside what they give."""

import textwrap
from functools import cache, partial
from html import escape
from typing import cast

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from counterpoise.edits.items import delete
from counterpoise.files.project import open_project
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError
from counterpoise.model.poses import moving_inputs
from counterpoise.model.units import effort_dimension, format_quantity
from counterpoise.statics.analysis import Analysis, analyze
from counterpoise.templates.examples import example_path
from counterpoise.templates.gallery import EVERYDAY, PUBLISHED, TEMPLATES, Built, bare, build
from counterpoise.templates.marks import marked_figure
from counterpoise.templates.template import Rows, Template
from counterpoise_studio.canvas import picture
from counterpoise_studio.canvas.painting import Viewport, paint_shapes
from counterpoise_studio.document.commands import Studio
from counterpoise_studio.plots import series
from counterpoise_studio.plots.chart import Slice, slice_of, steps_at
from counterpoise_studio.plots.plain import PlainChart
from counterpoise_studio.templates.questions import QuestionForm
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.controls import ErrorLabel, ScrollPanel
from counterpoise_studio.widgets.dialogs import StudyDialog
from counterpoise_studio.widgets.rich_text import figures_html, heading, rich_label

_CARD, _LARGE_CARD = QSize(134, 76), QSize(174, 130)
_AROUND_A_CARD, _BESIDE_THE_CARDS = 18, 60


@cache
def _example(key: str) -> Design:
    """A template's default answers, already worked out."""
    return open_project(example_path(key)).design


def _loaded_inputs(analysis: Analysis) -> list[str]:
    return [name for name in moving_inputs(analysis.design) if analysis.summary[name].unbalanced_peak > 1e-9]


def _peaks(analysis: Analysis) -> dict[str, str]:
    design, found = analysis.design, {}
    for name in _loaded_inputs(analysis):
        summary, dimension = analysis.summary[name], effort_dimension(design.coordinates[name])
        before, after = (
            format_quantity(each, dimension, design.view.units, 3) for each in (summary.unbalanced_peak, summary.peak)
        )
        exact = summary.peak < 1e-9 * summary.unbalanced_peak
        found[f"Peak at {name}"] = f"{before} → {'0 (exact)' if exact else after}"
    return found


def _residuals(analysis: Analysis) -> list[Slice]:
    """For the first inputs, each along the line through its own worst pose; of equally bad ones, the longest line."""
    system, slices = analysis.design.view.units, []
    for name in _loaded_inputs(analysis)[:3]:
        reachable, axis = analysis.reachable.reshape(analysis.shape), moving_inputs(analysis.design).index(name)
        length = (reachable * reachable.mean(axis=axis, keepdims=True)).ravel()
        effort, load = (np.abs(each[name]) for each in (analysis.effort, analysis.unbalanced))
        worst = (effort + 1e-6 * load) / analysis.summary[name].unbalanced_peak + 1e-4 * length
        plotted = series.effort if analysis.design.hand is None else series.hand_force
        (group,) = plotted(analysis, series.Focus(name, (), system))
        slices.append(slice_of(analysis, group, name, steps_at(analysis, int(np.nanargmax(worst))), system))
    return slices


class _Picture(QWidget):
    """Faint while the answers have no solution. `lit` is the answer that is being typed."""

    built: Built | None = None
    lit = ""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.colours().background))
            if self.built is not None:
                size = self.width(), self.height()
                shapes, centre, pixel = marked_figure(self.built.analysis, self.built.marks, *size, self.lit)
                alpha = 1.0 if self.isEnabled() else 0.3
                paint_shapes(painter, shapes, Viewport(centre, pixel, *size), theme.colours(), alpha)


class Gallery(StudyDialog):
    """`cards` are the buttons by template. Once one is chosen, `form` asks and `built` is what the answers give."""

    form: QuestionForm

    def __init__(self, studio: Studio) -> None:
        super().__init__(studio, "New from template", 1220, 700)
        self.built: Built | None = None
        self.cards: dict[str, QToolButton] = {}
        self._forms: dict[str, QuestionForm] = {}
        self._create_when_built = False
        self.create_button = self.main_button("Create", self._create)
        self.back_button = QPushButton(theme.icon("back"), "&All templates", autoDefault=False)
        self.back_button.clicked.connect(self._show_cards)
        self.progress, self.pages = QProgressBar(maximum=100, textVisible=False), QStackedWidget()
        self.pages.addWidget(self._card_page())
        self.pages.addWidget(self._question_page())
        foot = QHBoxLayout()
        foot.addWidget(self.back_button)
        foot.addStretch()
        foot.addWidget(self.progress)
        foot.addWidget(self.buttons)
        column = QVBoxLayout(self)
        column.addWidget(self.pages, 1)
        column.addLayout(foot)
        self.worker.progressed.connect(lambda share: self.progress.setValue(round(100 * share)))
        self.worker.running_changed.connect(self.progress.setVisible)
        self.worker.failed.connect(self._refuse)
        cast(QApplication, QApplication.instance()).focusChanged.connect(self._light)
        self._show_cards()
        QTimer.singleShot(0, self, partial(self._draw_cards, list(self.cards)))

    def _card(self, template: Template, size: QSize) -> QToolButton:
        card = self.cards[template.key] = QToolButton()
        lines = [template.title] if template.everyday else [*textwrap.wrap(template.title, 19), ""][:2]
        card.setText("\n".join(lines))
        card.setIconSize(size)
        card.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        card.setFixedSize(size + QSize(14, len(lines) * self.fontMetrics().height() + 14))
        card.setToolTip(f"<p>{escape(template.summary)}</p>")
        card.clicked.connect(partial(self.choose, template.key))
        return card

    def _card_page(self) -> ScrollPanel:
        everyday, published = QWidget(), QWidget()
        grids = QGridLayout(everyday), QGridLayout(published)
        self._large_cards = grids[0]
        for template in EVERYDAY:
            self._card(template, _LARGE_CARD)
        self._wrap_cards()
        for row, (family, templates) in enumerate(PUBLISHED.items()):
            grids[1].addWidget(QLabel(family, wordWrap=True), row, 0)
            for column, template in enumerate(templates, start=1):
                grids[1].addWidget(self._card(template, _CARD), row, column)
        for grid in grids:
            grid.setContentsMargins(0, 0, 0, 8)
            grid.setSpacing(4)
            grid.setColumnStretch(len(EVERYDAY), 1)
        return ScrollPanel(heading("Everyday machines"), everyday, heading("Published balancers"), published)

    def _wrap_cards(self) -> None:
        in_a_row = max((self.width() - _BESIDE_THE_CARDS) // (_LARGE_CARD.width() + _AROUND_A_CARD), 1)
        for index, template in enumerate(EVERYDAY):
            self._large_cards.addWidget(self.cards[template.key], *divmod(index, in_a_row))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._wrap_cards()

    def _draw_cards(self, keys: list[str]) -> None:
        """One at a time, so that the dialog answers at once."""
        card = self.cards[keys[0]]
        design = _example(keys[0])
        design = delete(design, [("zones", name) for name in design.zones])
        card.setIcon(QIcon(picture.pixmap(design, card.iconSize().width(), card.iconSize().height())))
        if keys[1:]:
            QTimer.singleShot(0, self, partial(self._draw_cards, keys[1:]))

    def _question_page(self) -> QWidget:
        self.heading, self.results, self.message = rich_label(), rich_label(), ErrorLabel()
        self._picture, self._questions = _Picture(), QStackedWidget()
        self._picture.setMinimumSize(200, 150)
        self.chart = PlainChart(lambda: _residuals(self.built.analysis) if self.built else "")
        page = QWidget()
        self._grid = grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.heading, 0, 0, 1, 2)
        grid.addWidget(self._questions, 1, 0)
        grid.addWidget(self._picture, 1, 1)
        grid.addWidget(ScrollPanel(self.message, self.results), 2, 0)
        grid.addWidget(self.chart, 2, 1)
        for row, stretch in enumerate((0, 7, 3)):
            grid.setRowStretch(row, stretch)
        return page

    def _show_cards(self) -> None:
        self.worker.cancel()
        self.pages.setCurrentIndex(0)
        self.create_button.setEnabled(False)
        for widget in (self.back_button, self.progress):
            widget.hide()

    def choose(self, key: str) -> None:
        template = TEMPLATES[key]
        if key not in self._forms:
            self._forms[key] = form = QuestionForm(self.studio, template)
            form.changed.connect(self._build)
            form.failed.connect(lambda error: self.message.tell(str(error)))
            self._questions.addWidget(ScrollPanel(form))
        self.form = self._forms[key]
        self._questions.setCurrentIndex(list(self._forms).index(key))
        source = f" <i>After {escape(template.source)}.</i>" if template.source else ""
        self.heading.setText(f"<big><b>{escape(template.title)}</b></big><br>{escape(template.summary)}{source}")
        wide = any(isinstance(each, Rows) and len(each.columns) > 2 for each in template.questions)
        self._grid.setColumnStretch(0, 6 if wide else 3)
        self._grid.setColumnStretch(1, 5)
        self._picture.built = None if template.everyday else Built(_example(key), analyze(_example(key)), {}, [], [])
        self.pages.setCurrentIndex(1)
        self.back_button.show()
        next(iter(self.form.editors.values())).setFocus()
        self._build()

    def _light(self, _left: QWidget | None, entered: QWidget | None) -> None:
        forms = (form.editors.items() for form in self._forms.values())
        self._picture.lit = next((key for form in forms for key, editor in form if editor is entered), "")
        self._picture.update()

    def _build(self) -> None:
        """The mechanism is shown at once, and its balancers when they have been worked out."""
        template, answers, system = self.form.template, self.form.answers(), self.studio.document.units
        self.worker.cancel()
        try:
            self._picture.built = bare(template.key, answers, system) if template.everyday else self._picture.built
        except (DesignError, InfeasibleError) as error:
            self._refuse(error)
            return
        self._show(None)
        self.results.setText("Working it out…")
        self.worker.start(lambda progress: build(template.key, answers, system=system, progress=progress), self._built)

    def _show(self, built: Built | None, error: Exception | None = None) -> None:
        self.built, self._create_when_built = built, False
        self.create_button.setEnabled(error is None)
        self.message.tell(str(error or ""))
        self.form.blame(error)
        peaks = _peaks(built.analysis) if built and not self.form.template.everyday else {}
        self.results.setText(figures_html(peaks | built.figures, built.notes) if built else "")
        self._picture.built = built or self._picture.built
        self._picture.setEnabled(error is None)
        self._picture.update()
        self.chart.update()

    def _built(self, built: Built) -> None:
        wanted = self._create_when_built
        self._show(built)
        if wanted:
            self._create()

    def _refuse(self, error: Exception) -> None:
        self._show(None, error)

    def _create(self) -> None:
        if complaint := self.form.commit():
            self.message.tell(complaint)
        elif self.built is None:
            self._create_when_built = self.worker.running
            self.results.setText("Working it out. It opens as soon as it is ready…" if self.worker.running else "")
        elif self.studio.start_design(self.built.design):
            self.accept()

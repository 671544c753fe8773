"""The verdict, always in view: the one figure that matters, each goal, and problems that lead to their cause."""

from collections.abc import Callable
from functools import partial
from html import escape

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QLabel, QVBoxLayout

from counterpoise.model.errors import Progress
from counterpoise.model.units import UnitSystem
from counterpoise.sketch.advice import is_unfinished
from counterpoise.statics.analysis import Analysis
from counterpoise.statics.cautions import Caution
from counterpoise_studio.document.assessor import PAUSE_SECONDS, Assessor
from counterpoise_studio.document.document import item_of
from counterpoise_studio.document.worker import Worker
from counterpoise_studio.panels import summary
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.controls import Foldout, ScrollPanel
from counterpoise_studio.widgets.rich_text import State, marked_lines, note, rich_label, sentence, state_colour

_READING_MS = 200
"""While the mouse drags, the headline changes no faster than it can be read."""
_MOST_PROBLEMS = 12


def _remarks(
    analysis: Analysis, baseline: Analysis | None, system: UnitSystem, in_full: bool, progress: Progress
) -> tuple[list[Caution], str]:
    return list(analysis.cautions), summary.details(analysis, baseline, system, progress) if in_full else ""


class VerdictPanel(QFrame):
    """`state` is that of the colour on show. `cautions` are the problems that can be clicked."""

    caution_picked = Signal(object)

    def __init__(self, assessor: Assessor, baseline: Callable[[], Analysis | None]) -> None:
        super().__init__()
        self.assessor, self.document, self._baseline = assessor, assessor.document, baseline
        self.state: State = "none"
        self.cautions: list[Caution] = []
        self._described: Analysis | None = None
        self.headline = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, indent=8)
        self.headline.setToolTip("The greatest over the whole range: without the balancers → with them")
        self.problems, self.results, self.details = rich_label(), rich_label(), rich_label()
        self.problems.setAccessibleName("Problems")
        for label, follow in ((self.problems, self._pick), (self.details, self._go_to_equilibrium)):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
            label.linkActivated.connect(follow)
        self.more = Foldout("More figures", self.details)
        self._lines = ScrollPanel(self.problems, self.results, self.more)
        self._lines.column.setSpacing(2)
        self._lines.setBackgroundRole(self.palette().ColorRole.Base)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.headline)
        column.addWidget(self._lines, 1)
        self.setFocusProxy(self.more.button)
        self.worker = Worker(self)
        # Windows delivers a coarse timer only when nothing else waits, which during a drag may be never.
        self._reading = QTimer(self, singleShot=True, interval=_READING_MS, timerType=Qt.TimerType.PreciseTimer)
        self._reading.timeout.connect(self._show_as_drawn)
        self.more.button.clicked.connect(self.refresh)
        self.worker.failed.connect(lambda error: self._described_as(None, ([Caution(str(error), ())], "")))
        assessor.changed.connect(self._show)
        self.document.changed.connect(self.refresh)
        self.document.opened.connect(self._start_afresh)
        theme.notifier().changed.connect(self._start_afresh)  # Links keep the colour that they were made with.
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.cautions = []
        for label in (self.headline, self.problems, self.results, self.details):
            label.clear()
        self._colour("none")
        self.refresh()

    def refresh(self) -> None:
        document, analysis = self.document, self.document.analysis
        self.worker.cancel()
        if analysis is not None:
            work = partial(_remarks, analysis, self._baseline(), document.units, not self.more.content.isHidden())
            self.worker.start(work, partial(self._described_as, analysis), PAUSE_SECONDS)
        else:
            error = document.problem
            self.cautions = [Caution(str(error), tuple(map(item_of, error.items)))] if error else []
        self._show()

    def _described_as(self, analysis: Analysis | None, remarks: tuple[list[Caution], str]) -> None:
        self._described, self.cautions = analysis, remarks[0]
        self.details.setText(remarks[1])
        self._show()

    def _show(self) -> None:
        """What is said of the design before stays, in grey, until all is known of this one."""
        document, assessor = self.document, self.assessor
        analysis, problem = document.analysis, document.problem
        waiting = document.solving or (analysis is not None and (self.worker.running or assessor.worker.running))
        for widget in (self.results, self.problems, self.details):
            widget.setEnabled(not waiting)
        if waiting:
            self._colour("none")
            if document.previewing and not self._reading.isActive():
                self._reading.start()
            elif not document.previewing:
                self.headline.setText(summary.greyed(self.headline.text()) or note("Working it out…"))
            return
        self._reading.stop()
        movable = analysis is not None and bool(analysis.design.inputs) and bool(analysis.reachable.any())
        verdict = assessor.result.verdict if movable and assessor.result else None
        if verdict is not None:
            self._colour(summary.state_of(verdict, self.cautions))
            self.headline.setText(summary.headline(verdict, self.state, self._basis(), document.units))
        elif analysis is not None and movable:
            self._colour("bad")
            self._show_as_drawn()
        else:
            broken = bool(self.cautions) and not (problem and is_unfinished(problem))
            self._colour("bad" if broken else "none")
            self.headline.setText(note("It cannot move as drawn" if broken else "The verdict appears here"))
        refused = [sentence(assessor.problem)] * bool(movable and assessor.problem)
        refusals = assessor.result.order.refusals if assessor.result else ()
        self.results.setText(summary.results(verdict, refused, self.cautions, refusals))
        self._list_problems()
        for label in (self.problems, self.results):
            label.setVisible(bool(label.text()))
        self.more.setVisible(movable)

    def _basis(self) -> str:
        result = self.assessor.result
        if self.assessor.ideal or (result and result.order.refusals):
            return "with ideal parts"
        return "with the parts on order" if result and result.order.parts else "as drawn"

    def _show_as_drawn(self) -> None:
        if (analysis := self.document.analysis) is not None:
            self.headline.setText(summary.headline_as_drawn(analysis, self.document.units))

    def _colour(self, state: State) -> None:
        self.state, c = state, theme.colours()
        edge = c.link if state == "none" else state_colour(state)
        style = f"VerdictPanel {{ background: {c.background}; border-top: 3px solid {edge} }}"
        if style != self.styleSheet():
            self.setStyleSheet(style)

    def _list_problems(self) -> None:
        links = [
            (
                summary.gravity_of(each),
                f"<a href='{at}' style='color:{theme.colours().text}'>{escape(sentence(each.message))}</a>",
            )
            for at, each in enumerate(self.cautions[:_MOST_PROBLEMS])
        ]
        problem = self.document.problem
        self.problems.setText(
            marked_lines([("none", text) for _, text in links] if problem and is_unfinished(problem) else links)
        )

    def _pick(self, link: str) -> None:
        self.caution_picked.emit(self.cautions[int(link)])

    def _go_to_equilibrium(self, link: str) -> None:
        if self._described is not None:
            self.document.move_to(self._described.equilibria[int(link)].at)

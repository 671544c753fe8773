"""The tabs of plots, the choice of inputs, the pinned baseline and the exports."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import cast

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QTabWidget, QWidget

from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import hand_input
from counterpoise.statics.analysis import Analysis
from counterpoise_studio.document.assessor import Assessor
from counterpoise_studio.document.commands import W
from counterpoise_studio.document.document import Document
from counterpoise_studio.document.worker import Worker
from counterpoise_studio.plots.chart import Chart, Slice, map_of, slice_of, steps_at, with_baseline
from counterpoise_studio.plots.exports import write_picture, write_poses, write_slices
from counterpoise_studio.plots.series import SOURCES, Focus
from counterpoise_studio.plots.view import WORKING, ChartView

_NOTHING = {
    "Springs": "Add a spring to see its force and length.",
    "Gap": "The gaps appear when there is a balancer or another shape that could touch a solid shape.",
}
_SLOW = {"Reactions": attrgetter("reactions"), "Gap": attrgetter("clearance")}
"""What these tabs need of an analysis is worked out off the GUI thread."""


class _InputChoice(QWidget):
    """Shown only when there is something to choose."""

    def __init__(self, text: str, tooltip: str) -> None:
        super().__init__()
        self.setToolTip(tooltip)
        self.box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.box.setAccessibleName(tooltip)
        self.box.setMaximumWidth(110)
        self._names: list[str] = []
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(QLabel(text))
        row.addWidget(self.box)

    @property
    def name(self) -> str:
        return self.box.currentText()

    def offer(self, names: list[str], wanted: bool = True) -> None:
        if names != self._names:
            chosen, self._names = self.name, names
            self.box.clear()
            self.box.addItems(names)
            self.box.setCurrentText(chosen)
        self.setVisible(wanted and len(names) > 1)


class PlotPanel(QTabWidget):
    baseline_changed = Signal()

    def __init__(self, document: Document, assessor: Assessor) -> None:
        super().__init__(documentMode=True)
        self.document, self._assessor, self._worker = document, assessor, Worker(self)
        self._prepared: tuple[str, Analysis] | None = None
        self._newly_opened, self._differs_as_built = True, False
        self._follows_verdict = True
        """Whether the next verdict chooses the input whose effort is shown."""
        self.baseline: Analysis | None = None
        self.effort_of = _InputChoice("at", "The input whose effort is shown")
        self.along = _InputChoice("along", "The input on the horizontal axis")
        self.across = _InputChoice("and", "The input on the map's vertical axis")
        corner = QWidget()
        self.tools = QHBoxLayout(corner)
        self.tools.setContentsMargins(0, 0, 2, 0)
        for choice in (self.effort_of, self.along, self.across):
            self.tools.addWidget(choice)
            choice.box.activated.connect(self._chosen)
        self.setCornerWidget(corner, Qt.Corner.TopRightCorner)
        self.views = {title: ChartView(document, partial(self.chart, title)) for title in SOURCES}
        for title, view in self.views.items():
            view.setAccessibleName(f"{title} plot")
            self.addTab(view, title)
        self.currentChanged.connect(self._offer_inputs)
        self._worker.failed.connect(self._chosen)
        assessor.changed.connect(self._show_built)
        document.changed.connect(self._follow_design)
        document.opened.connect(self.unpin)
        document.opened.connect(self._opened)
        document.selection_changed.connect(self.views["Springs"].invalidate)
        document.selection_changed.connect(self.views["Reactions"].invalidate)
        self._follow_design()

    @property
    def title(self) -> str:
        """Of the tab in front."""
        return self.tabText(self.currentIndex())

    def offer_in_menu(self, actions: list[QAction]) -> None:
        """The context menu of every plot."""
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addActions(actions)

    def show_verdict_plot(self) -> None:
        """The hand force if there is a handle, and else the effort at the input that the verdict is of."""
        self._follows_verdict = True
        self.setCurrentWidget(self.views["Hand force" if self.document.design.hand else "Effort"])

    def show_study(self, title: str, make: Callable[[], W]) -> W:
        """Only the latest study has a tab, or they would not all fit."""
        titles = [self.tabText(index) for index in range(self.count())]
        index = titles.index(title) if title in titles else self.addTab(make(), title)
        self._hide_studies(but=index)
        self.setCurrentIndex(index)
        return cast(W, self.widget(index))

    def _hide_studies(self, but: int | None = None) -> None:
        for index in range(len(self.views), self.count()):
            self.setTabVisible(index, index == but)

    def _opened(self) -> None:
        self._hide_studies()
        self._newly_opened, self._differs_as_built = True, False
        self._follow_design()
        self.show_verdict_plot()

    def _follow_design(self) -> None:
        design = self.document.design
        solid = any(shape.solid for shape in design.shapes.values())
        for title, wanted in (("Hand force", design.hand is not None), ("Gap", solid)):
            if self.isTabVisible(index := self.indexOf(self.views[title])) != wanted:
                in_front = index == self.currentIndex()
                self.setTabVisible(index, wanted)
                if in_front or title == "Hand force":
                    self.show_verdict_plot()
        self._offer_inputs()
        if self._newly_opened and (analysis := self.document.analysis):
            # An input that carries no load, such as a turn about the vertical, would show only zeros.
            self._newly_opened, summary = False, analysis.summary
            negligible = 1e-6 * max((each.unbalanced_peak for each in summary.values()), default=0.0)
            loaded = (name for name in moving_inputs(design) if summary[name].unbalanced_peak > negligible)
            if name := (design.hand and hand_input(design)) or next(loaded, ""):
                for choice in (self.effort_of, self.along):
                    choice.box.setCurrentText(name)
                self._offer_inputs()
                self.across.box.setCurrentText(next(loaded, ""))

    def _offer_inputs(self) -> None:
        design = self.document.displayed
        moving = moving_inputs(design)
        self.effort_of.offer([*moving, *(name for name in design.inputs if name not in moving)], self.title == "Effort")
        self.along.offer(moving, self.title in SOURCES and (self.title != "Effort" or len(moving) > 2))
        self.across.offer([name for name in moving if name != self.along.name], self.title == "Effort")

    def _chosen(self) -> None:
        self._offer_inputs()
        for view in self.views.values():
            view.invalidate()

    def pin(self) -> None:
        self.baseline = self.document.analysis
        self._chosen()
        self.baseline_changed.emit()

    def unpin(self) -> None:
        self.baseline = None
        self._chosen()
        self.baseline_changed.emit()

    def _focus(self) -> Focus:
        selected = tuple(str(path[1]) for path in self.document.selection if len(path) > 1 and path[0] != "bodies")
        return Focus(self.effort_of.name, selected, self.document.units)

    def _show_built(self) -> None:
        if result := self._assessor.result:
            if self._follows_verdict and result.verdict.input:
                self._follows_verdict = False
                if self.effort_of.name != result.verdict.input:
                    self.effort_of.box.setCurrentText(result.verdict.input)
                    self.views["Effort"].invalidate()
            differs = bool(result.order.parts) and not (result.verdict.finished or self._assessor.ideal)
            if differs or self._differs_as_built:
                self.views["Effort"].invalidate()
                self.views["Hand force"].invalidate()
            self._differs_as_built = differs

    def _built(self, analysis: Analysis) -> Analysis | None:
        """With the real parts, once they are sized and if they are not what is drawn."""
        built = self._assessor.result.order.built if self._differs_as_built and self._assessor.result else None
        return built if built and built.shape == analysis.shape else None

    def _built_efforts(self, analysis: Analysis) -> dict[str, Array] | None:
        """Blank while the parts are being sized, so that the legend stays as it is."""
        if built := self._built(analysis):
            return built.effort
        unknown = np.full(len(analysis.reachable), np.nan)
        return dict.fromkeys(analysis.effort, unknown) if self._differs_as_built else None

    def chart(self, title: str) -> Chart | str:
        """What a tab shows, or why it shows nothing."""
        analysis = self.document.analysis
        if self.document.solving:
            return WORKING
        if analysis is None or not analysis.design.inputs:
            return "The curves appear when the mechanism can move."
        if not analysis.shape:
            return "Every input is held at one value. Give one a range and steps to see curves."
        if not self._is_prepared(title, analysis):
            return WORKING
        try:
            return self._curves(title, analysis)
        except DesignError as error:
            return f"{error}."

    def _is_prepared(self, title: str, analysis: Analysis) -> bool:
        if title not in _SLOW:
            return True
        if self._prepared != (title, analysis):
            self._prepared, needed = (title, analysis), [each for each in (analysis, self.baseline) if each]
            self._worker.start(lambda _: list(map(_SLOW[title], needed)), lambda _: self.views[title].invalidate())
            self._worker.wait()
        return not self._worker.running

    def _curves(self, title: str, analysis: Analysis) -> Chart | str:
        system, focus = self.document.units, self._focus()
        judged = self._built(analysis) if title == "Hand force" else None  # As the verdict is.
        groups = SOURCES[title](judged or analysis, focus._replace(built=self._built_efforts(analysis)))
        steps = steps_at(analysis, self.document.pose)
        if not groups:
            return _NOTHING.get(title, "There is nothing to show yet.")
        mapped = title == "Effort" and len(steps) > 1
        names = [self.along.name, self.across.name] if mapped else [self.along.name]
        chart: Chart = [map_of(analysis, groups[0], names[0], names[1], steps, system)] if mapped else []
        pinned = {(g.title, g.unit): g for g in SOURCES[title](self.baseline, focus)} if self.baseline else {}
        for group in groups:
            for name in names:
                panel = slice_of(analysis, group, name, steps, system)
                then = self._baseline_steps(analysis) if (group.title, group.unit) in pinned else {}
                if self.baseline and name in then:
                    old = slice_of(self.baseline, pinned[group.title, group.unit], name, then, system)
                    panel = with_baseline(panel, old) if old.x.unit == panel.x.unit else panel
                chart.append(panel)
        return chart

    def _baseline_steps(self, analysis: Analysis) -> dict[str, int]:
        """The baseline's steps nearest to the present pose."""
        assert self.baseline is not None
        steps = steps_at(self.baseline, 0)
        for axis, name in enumerate(steps):
            if name in analysis.inputs:
                line = np.moveaxis(self.baseline.inputs[name].reshape(self.baseline.shape), axis, -1)
                values = line[(0,) * (len(steps) - 1)]
                steps[name] = int(np.argmin(np.abs(values - analysis.inputs[name][self.document.pose])))
        return steps

    def can_export(self) -> bool:
        analysis = self.document.analysis
        return isinstance(self.currentWidget(), ChartView) and analysis is not None and bool(analysis.shape)

    def _front_chart(self) -> Chart:
        view = self.currentWidget()
        chart = view.source() if isinstance(view, ChartView) else "This tab holds no curves."
        if isinstance(chart, str):
            raise DesignError(chart)
        return chart

    def picture_writer(self) -> Callable[[Path], None]:
        """What writes the tab in front as SVG, PNG or PDF, on any thread."""
        return partial(write_picture, self._front_chart(), self.document.design.name or self.title)

    def data_writer(self) -> Callable[[Path], None]:
        """The same for CSV or XLSX in the units on display: at every pose, or a study's curves as they are."""
        chart = self._front_chart()
        if self.title in SOURCES:
            focus = self._focus()._replace(most=None)
            return partial(write_poses, self.document.displayed, SOURCES[self.title], focus)
        return partial(write_slices, [panel for panel in chart if isinstance(panel, Slice)])

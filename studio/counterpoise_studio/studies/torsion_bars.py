"""The dialog that fits torsion bars with stops to a joint."""

from dataclasses import replace
from html import escape

import numpy as np
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QHeaderView, QSpinBox

from counterpoise.edits.items import delete
from counterpoise.model.design import Design
from counterpoise.model.elements import JointElement
from counterpoise.model.errors import DesignError, Progress
from counterpoise.model.ordering import with_duty
from counterpoise.model.units import ANGLE, MOMENT, display_unit, in_unit, parse_unit, pretty_unit
from counterpoise.synthesis.bar_report import bar_table, fit_figures
from counterpoise.synthesis.curve import SampledCurve
from counterpoise.synthesis.imports import TARGET_COLUMNS, target_curve
from counterpoise.synthesis.needed import turning_inputs
from counterpoise.synthesis.torsion_bars import MAX_TWIST, MOST_BARS, BarFit, fits_by_count
from counterpoise_studio.document.commands import Studio
from counterpoise_studio.plots import chart
from counterpoise_studio.plots.plain import PlainChart
from counterpoise_studio.studies.error_bars import ErrorColumns
from counterpoise_studio.widgets.controls import ErrorLabel, ScrollPanel, choice_box
from counterpoise_studio.widgets.dialogs import FigureTable, StudyDialog
from counterpoise_studio.widgets.fields import ValueField
from counterpoise_studio.widgets.rich_text import figures_html, rich_label
from counterpoise_studio.widgets.table_preview import TABLE_FILTERS, confirm_table


def _curves(fit: BarFit) -> list[chart.Slice]:
    unit = display_unit(MOMENT, fit.unfitted.view.units)
    (angles, gap), factor = fit.needed.gaps(fit.knots, fit.moments), parse_unit(unit).factor
    axis, needed = chart.Axis(fit.input, "deg", np.degrees(angles)), fit.needed(angles) / factor
    moments = [
        chart.PlotCurve("Needed", axis.values, needed, "loads", "line"),
        chart.PlotCurve("Bars give", axis.values, needed + gap / factor, "balancers", "dashed"),
    ]
    left = [chart.PlotCurve("Effort left", axis.values, gap / factor, "residual", "bold")]
    return [chart.Slice("Moment", unit, axis, moments, []), chart.Slice("Effort", unit, axis, left, [])]


class TorsionBarDialog(StudyDialog):
    """`fits` grows from one bar to the most while the worker runs; `fit` is the one for the chosen count."""

    def __init__(self, studio: Studio) -> None:
        self._design = design = studio.document.design
        inputs = turning_inputs(design)
        if not inputs:
            raise DesignError("torsion bars need a revolute joint that is an input with a range")
        super().__init__(studio, "Fit torsion bars", 1100, 660)
        self.fits: list[BarFit] = []
        self._fits_listed = -1
        self._target: SampledCurve | None = None
        selected = next((str(path[1]) for path in studio.document.selection if path[1:] and path[1] in inputs), "")
        self.joint = choice_box({name: name for name in inputs}, selected)
        self.count = QSpinBox(minimum=1, maximum=MOST_BARS, value=3)
        self.arrangement = choice_box({"parallel": "In parallel", "series": "In series"})
        self.criterion = choice_box({"least_squares": "Least squares", "least_peak": "Least peak"})
        self.max_twist = ValueField(studio.document, ANGLE, in_unit(MAX_TWIST, "turn"))
        self.max_twist.setToolTip("No bar is made softer than this twist at the greatest moment")
        self.follow = choice_box({"design": "What the design needs", "import": "A table of moments…"})
        self.alone = QCheckBox("Remove the &other balancers")
        self.errors, self.bars = ErrorColumns(), FigureTable()
        self.results, self.message = rich_label(), ErrorLabel()
        self.chart = PlainChart(lambda: _curves(self.fit) if self.fit else "")
        self.apply_button = self.main_button("Apply", self._apply)
        self._lay_out()
        for box in (self.joint, self.arrangement, self.criterion):
            box.currentIndexChanged.connect(self._start)
        self.max_twist.committed.connect(self._start)
        self.alone.toggled.connect(self._start)
        self.follow.activated.connect(self._choose_target)
        self.count.valueChanged.connect(self._show)
        self.errors.picked.connect(self.count.setValue)
        self.worker.progressed.connect(self._show_new)
        self.worker.failed.connect(lambda error: self.message.tell(str(error)))
        self._start()
        self.count.setFocus()

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("&Joint", self.joint)
        form.addRow("&Bars", self.count)
        form.addRow("A&rrangement", self.arrangement)
        form.addRow("&Fit by", self.criterion)
        form.addRow("Greatest &twist", self.max_twist)
        form.addRow("Fo&llow", self.follow)
        form.addRow(self.alone)
        grid = QGridLayout(self)
        grid.addLayout(form, 0, 0)
        grid.addWidget(self.errors, 0, 1)
        grid.addWidget(ScrollPanel(self.message, self.results), 1, 0)
        grid.addWidget(self.chart, 1, 1)
        grid.addWidget(self.bars, 2, 0, 1, 2)
        grid.addWidget(self.buttons, 3, 0, 1, 2)
        for index, (across, down) in enumerate(((1, 0), (2, 3))):
            grid.setColumnStretch(index, across)
            grid.setRowStretch(index, down)
        grid.setRowStretch(2, 2)

    @property
    def fit(self) -> BarFit | None:
        return self.fits[self.count.value() - 1] if len(self.fits) >= self.count.value() else None

    def _start(self) -> None:
        design, joint = self._design, self.joint.currentData()
        target = self._target if self.follow.currentData() == "table" else None
        arrangement, criterion = self.arrangement.currentData(), self.criterion.currentData()
        others = [
            ("balancers", name)
            for name, each in design.balancers.items()
            if not (isinstance(each, JointElement) and each.joint == joint)
        ]
        self.alone.setVisible(bool(others))
        removed, twist = others if self.alone.isChecked() else [], self.max_twist.checked(self.max_twist.value())
        fits: list[BarFit] = []

        def work(progress: Progress) -> None:
            start: Design = delete(design, removed) if removed else design
            for fit in fits_by_count(start, joint, arrangement, criterion, target=target, max_twist=twist):
                fits.append(fit)
                progress(len(fits) / MOST_BARS)

        self.fits = fits
        self.message.tell("")
        self._show()
        self.worker.start(work, lambda _: self._show())

    def _choose_target(self) -> None:
        complaint = ""
        if self.follow.currentData() == "import":
            self.follow.setCurrentIndex(0)
            try:
                self._import_target()
            except (DesignError, OSError) as error:
                complaint = str(error)
        self._start()
        self.message.tell(complaint)

    def _import_target(self) -> None:
        path = self.studio.ask_open_path("Moment against angle for the bars to follow", TABLE_FILTERS)
        if path is None:
            return
        imported = confirm_table(self, path, TARGET_COLUMNS, system=self._design.view.units, check=target_curve)
        if imported is not None:
            self._target = target_curve(imported)
            self.follow.removeItem(2)
            self.follow.addItem(path.name, "table")
            self.follow.setCurrentIndex(2)

    def _show_new(self) -> None:
        if len(self.fits) != self._fits_listed:
            self._show()

    def _show(self) -> None:
        fits, fit = list(self.fits), self.fit
        self._fits_listed, unit = len(fits), display_unit(MOMENT, self._design.view.units)
        by_peak = self.criterion.currentData() == "least_peak"
        errors = [(each.peak_error if by_peak else each.rms_error) / parse_unit(unit).factor for each in fits]
        title = f"{'Peak' if by_peak else 'RMS'} error ({pretty_unit(unit)}) against the number of bars"
        self.errors.show_errors(title, errors, self.count.value())
        self.bars.fill(*(bar_table(fit) if fit else ([], [])))
        notes = "".join(f"<p><b>{escape(note)}</b></p>" for note in fit.notes[: fit.constrained]) if fit else ""
        self.results.setText(notes + figures_html(fit_figures(fit), fit.notes[fit.constrained :]) if fit else "")
        if fit:
            self.bars.horizontalHeader().setSectionResizeMode(5, QHeaderView.ResizeMode.ResizeToContents)
        self.apply_button.setEnabled(fit is not None)
        self.chart.update()

    def _apply(self) -> None:
        if not self.max_twist.commit() or (fit := self.fit) is None:
            return
        added = [("balancers", name) for name in fit.design.balancers if name not in fit.unfitted.balancers]
        design = replace(fit.design, parts=with_duty(fit.design.parts, [name for _, name in added]))
        self.studio.document.edit(design, "Fit torsion bars", added[:1])
        self.accept()

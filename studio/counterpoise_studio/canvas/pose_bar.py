"""The strip under the canvas: play, the pose slider and the views."""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QElapsedTimer, Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QToolButton, QWidget

from counterpoise.model.poses import moving_inputs
from counterpoise.model.syntax import Value
from counterpoise.sketch.camera import PRESETS
from counterpoise.sketch.posing import poses_along
from counterpoise_studio.canvas.stage import Stage
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.controls import ChoiceBox, small_button
from counterpoise_studio.widgets.fields import ValueField

_STROKE_MILLISECONDS = 2200
_READING_MILLISECONDS = 150  # While the sketch is reshaped, the bar changes no faster than it can be read.


class PoseBar(QWidget):
    playing_changed = Signal()

    def __init__(self, stage: Stage, parent: QWidget) -> None:
        super().__init__(parent, autoFillBackground=True)
        self._stage, self._poses, self._phase = stage, np.zeros(0, np.intp), 0.0
        self._clock = QElapsedTimer()
        self._player = QTimer(self, interval=16)
        self._later = QTimer(self, singleShot=True)
        self.play_button = small_button("play", "Play the motion (Space)", self.toggle)
        self.inputs, self.name = ChoiceBox(), QLabel(textFormat=Qt.TextFormat.PlainText)
        self.inputs.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
        self.slider, self.note = QSlider(Qt.Orientation.Horizontal), QLabel("cannot be reached")
        self.value = ValueField(stage.document, None, apply=self._go_to_value)
        self.value.setFixedWidth(92)
        for widget, text in ((self.inputs, "The input to move"), (self.slider, "Pose"), (self.value, "Go to a pose")):
            widget.setToolTip(text)
            widget.setAccessibleName(text)
        self.views = {name: QToolButton(autoRaise=True) for name in PRESETS}
        for name, button in self.views.items():
            button.setText(name.capitalize())
            button.clicked.connect(partial(self.turn_to, name))
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 2, 4, 2)
        fit = small_button("fit", "Zoom to fit (Ctrl+0)", stage.fit)
        for each in (
            self.play_button,
            self.inputs,
            self.name,
            self.slider,
            self.note,
            self.value,
            *self.views.values(),
            fit,
        ):
            row.addWidget(each, int(each is self.slider))
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.inputs.textActivated.connect(stage.choose_input)
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderPressed.connect(self.stop)
        self._player.timeout.connect(self._advance)
        self._later.timeout.connect(self.refresh)
        stage.changed.connect(self._outdated)
        stage.document.opened.connect(self.stop)
        self._later.start()

    def _outdated(self) -> None:
        if not (self._stage.dragging and self._later.isActive()):
            self._later.start(_READING_MILLISECONDS if self._stage.dragging else 0)

    def turn_to(self, preset: str, _checked: bool = False) -> None:
        self._stage.orbit(*PRESETS[preset])
        self._stage.fit()

    def _along(self) -> NDArray[np.intp]:
        stage, analysis = self._stage, self._stage.document.analysis
        return (
            poses_along(analysis, stage.document.pose, stage.input)
            if analysis and stage.input
            else np.zeros(0, np.intp)
        )

    def refresh(self) -> None:
        stage, document, name = self._stage, self._stage.document, self._stage.input
        analysis, poses = document.analysis, self._along()
        names = moving_inputs(analysis.design) if analysis else []
        if names != [self.inputs.itemText(index) for index in range(self.inputs.count())]:
            self.inputs.clear()
            self.inputs.addItems(names)
        self.inputs.setCurrentText(name)
        self.inputs.setVisible(len(names) > 1)
        self.name.setText(name if len(names) == 1 else "")
        for widget in (self.play_button, self.slider, self.value):
            widget.setEnabled(bool(name))
        for button in self.views.values():
            button.setVisible(not stage.placement.planar)
        missed = analysis is not None and bool(name) and not analysis.reachable[document.pose]
        self.note.setVisible(missed)
        self.slider.blockSignals(True)
        self.slider.setMaximum(max(len(poses) - 1, 0))
        self.slider.setValue(int(np.searchsorted(poses, document.pose)))
        self.slider.blockSignals(False)
        if analysis is None or not name:
            self.value.set_value(None)
            return
        self.value.dimension = analysis.design.coordinates[name]
        self.value.set_number(round(analysis.inputs[name][document.pose] if missed else stage.placement.q[name], 10), 4)

    def _slid(self, index: int) -> None:
        if index < len(poses := self._along()):
            self._stage.document.set_pose(int(poses[index]))
            self._stage.go_to(int(poses[index]))

    def _go_to_value(self, value: Value) -> None:
        self._stage.document.move_to({self._stage.input: self.value.checked(value)})

    def step(self, by: int) -> None:
        self.refresh()
        self.slider.setValue(min(max(self.slider.value() + by, 0), self.slider.maximum()))

    @property
    def playing(self) -> bool:
        return self._player.isActive()

    def toggle(self) -> None:
        if self.playing:
            self.stop()
        elif len(poses := self._reachable()) > 1:
            self._phase = float(np.searchsorted(poses, self._stage.pose)) / (len(poses) - 1)
            self._stage.show_whole_motion()
            self._clock.start()
            self._player.start()
            self._show_playing()

    def stop(self) -> None:
        if self.playing:
            self._player.stop()
            self._show_playing()

    def _show_playing(self) -> None:
        self.play_button.setIcon(theme.icon("pause" if self.playing else "play"))
        self.playing_changed.emit()

    def _reachable(self) -> NDArray[np.intp]:
        analysis, poses = self._stage.document.analysis, self._along()
        return poses if analysis is None else poses[analysis.reachable[poses]]

    def _advance(self) -> None:
        """To and fro, at a speed that does not depend on the number of steps."""
        poses = self._reachable()
        if len(poses) < 2 or not self.isVisible():
            self.stop()
            return
        share = 1 - abs((self._phase + self._clock.elapsed() / _STROKE_MILLISECONDS) % 2 - 1)
        self._stage.document.set_pose(int(poses[round(share * (len(poses) - 1))]))

"""Hinge from positions: the lid is placed shut and open, and the hinge follows each change until it is taken."""

import cmath
import math
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QHBoxLayout, QLabel, QSlider, QWidget

from counterpoise.edits.placement import placement_at
from counterpoise.model.design import GROUND, Design
from counterpoise.model.errors import DesignError
from counterpoise.model.numbers import Numbers
from counterpoise.model.units import ANGLE, LENGTH, MASS, Dimension
from counterpoise.sketch.grid import fine_step
from counterpoise.sketch.primitives import rectangle
from counterpoise.sketch.scene import corners_of
from counterpoise.synthesis.hinge import Position
from counterpoise.synthesis.hinge_design import Hinged, find_hinge
from counterpoise.synthesis.hinge_request import (
    NEW_LID,
    HingeRequest,
    lid_to_hinge,
    usual_request,
    with_new_lid,
)
from counterpoise_studio.canvas.view import canvas_of
from counterpoise_studio.document.commands import Studio
from counterpoise_studio.templates.hinge_picture import FRAME_ZONE, LID_ZONE, Grip, HingePicture
from counterpoise_studio.widgets.controls import ErrorLabel, ScrollPanel, choice_box
from counterpoise_studio.widgets.dialogs import StudyDialog
from counterpoise_studio.widgets.fields import ValueField
from counterpoise_studio.widgets.rich_text import figures_html, rich_label

SHUT, HALF_WAY, OPEN = _TITLES = "Shut", "Half way", "Open"
_KINDS = {"simplest": "A pivot if one fits, else a four-bar", "pivot": "A plain pivot", "four_bar": "A four-bar"}


class HingeDialog(StudyDialog):
    """`fields` are by row and column: `(OPEN, "angle")`, `(FRAME_ZONE, "from x")`. `hinged` is the answer on show.

    The lid is the design's loose body. A design without one gets a new lid, of a `length` and a `mass`.
    """

    def __init__(self, studio: Studio) -> None:
        self._design = design = studio.document.design
        self._drawn_lid = lid_to_hinge(design)
        super().__init__(studio, "Hinge from positions", 1120, 660)
        self.hinged: Hinged | None = None
        self._apply_when_found, self._placed = False, False
        self.fields: dict[tuple[str, str], ValueField] = {}
        self.length, self.mass = (
            ValueField(studio.document, dimension, value)
            for dimension, value in zip((LENGTH, MASS), NEW_LID[design.view.units], strict=True)
        )
        self.half_way, self.kind = QCheckBox("&Half way"), choice_box(_KINDS)
        self.zones = {
            title: choice_box({name: name for name, each in design.zones.items() if each.body == body} | {"": "A box"})
            for title, body in ((FRAME_ZONE, GROUND), (LID_ZONE, self._drawn_lid))
        }
        self.picture, self.slider = HingePicture(), QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Move the lid")
        self.figures, self.message = rich_label(), ErrorLabel()
        self.apply_button = self.main_button("Apply", self._apply)
        self._lay_out()
        self.length.committed.connect(self._resize)
        self.mass.committed.connect(self._start)
        self.half_way.toggled.connect(self._start)
        for choice in (self.kind, *self.zones.values()):
            choice.currentIndexChanged.connect(self._start)
        self.picture.dragged.connect(self._drag)
        self.slider.valueChanged.connect(self._move)
        self.worker.failed.connect(lambda error: self._show(None, error))
        self._resize()
        (self.fields[OPEN, "x"] if self._drawn_lid else self.length).setFocus()

    def _row(self, grid: QGridLayout, head: QWidget, title: str, columns: Sequence[tuple[str, Dimension]]) -> None:
        grid.addWidget(head, row := grid.rowCount(), 0)
        for column, (name, dimension) in enumerate(columns, start=1):
            self.fields[title, name] = field = ValueField(self.studio.document, dimension, 0)
            field.setAccessibleName(f"{title}, {name}")
            field.committed.connect(self._place)
            grid.addWidget(field, row, column)

    def _lay_out(self) -> None:
        panel = QWidget()
        form, grid = QFormLayout(panel), QGridLayout()
        form.setContentsMargins(0, 0, 0, 0)
        if not self._drawn_lid:
            form.addRow("Lid &length", self.length)
            form.addRow("Lid &mass", self.mass)
        form.addRow("Hin&ge", self.kind)
        form.addRow(grid)
        for column, text in enumerate((f"<b>{'Origin' if self._drawn_lid else 'Rear edge'}</b>", "x", "y", "Angle")):
            grid.addWidget(QLabel(text), 0, column)
        for title in _TITLES:
            head = self.half_way if title == HALF_WAY else QLabel(title)
            self._row(grid, head, title, (("x", LENGTH), ("y", LENGTH), ("angle", ANGLE)))
        for title, choice in self.zones.items():
            grid.addWidget(QLabel(f"<b>{title}</b>"), row := grid.rowCount(), 0)
            if choice.count() > 1:
                grid.addWidget(choice, row, 1, 1, 2)
            for corner in ("from", "to"):
                self._row(grid, QLabel(corner.capitalize()), title, ((f"{corner} x", LENGTH), (f"{corner} y", LENGTH)))
        side = ScrollPanel(panel, self.message, self.figures)
        side.setFixedWidth(420)
        travel, whole = QHBoxLayout(), QGridLayout(self)
        for widget in (QLabel(SHUT), self.slider, QLabel(OPEN)):
            travel.addWidget(widget)
        whole.addWidget(
            QLabel("Drag the green rings to move and turn the lid, and the blue ones to size a zone."), 0, 1
        )
        whole.addWidget(side, 0, 0, 3, 1)
        whole.addWidget(self.picture, 1, 1)
        whole.addLayout(travel, 2, 1)
        whole.addWidget(self.buttons, 3, 0, 1, 2)
        whole.setRowStretch(1, 1)

    def _loose(self) -> tuple[Design, str]:
        if self._drawn_lid:
            return self._design, self._drawn_lid
        return with_new_lid(self._design, self.length.value(), self.mass.value())

    def _put(self, title: str, prefix: str, at: complex) -> None:
        for axis, part in (("x", at.real), ("y", at.imag)):
            self.fields[title, prefix + axis].set_number(part, 9)

    def _number(self, title: str, name: str) -> float:
        field = self.fields[title, name]
        return field.checked(field.value())

    def _get(self, title: str, prefix: str = "") -> complex:
        return complex(*(self._number(title, prefix + axis) for axis in "xy"))

    def _resize(self) -> None:
        """The positions and zones follow the lid's length until the user has placed one."""
        try:
            usual = None if self._placed else usual_request(*self._loose())
        except DesignError as error:
            self.worker.cancel()
            self._show(None, error)
            return
        if usual is not None:
            for title, position in zip(_TITLES, usual.positions, strict=True):
                self._put(title, "", position.origin)
                self.fields[title, "angle"].set_number(position.angle, 9)
            for title, outline in ((FRAME_ZONE, usual.zone), (LID_ZONE, usual.on_lid)):
                self._put(title, "from ", outline[0])
                self._put(title, "to ", outline[2])
        self._start()

    def _place(self) -> None:
        self._placed = True
        self._start()

    def _drag(self, grip: Grip, at: complex, pixel: float) -> None:
        (title, part), step = grip, fine_step(pixel, self._design.view.units)
        if part == "turn":
            before = self._number(title, "angle")
            angle = before + math.remainder(cmath.phase(at - self._get(title)) - before, math.tau)
            self.fields[title, "angle"].set_number(math.radians(round(math.degrees(angle))))
        else:
            rounded = step * complex(round(at.real / step), round(at.imag / step))
            self._put(title, "" if part == "move" else f"{part} ", rounded)
        self._place()

    def _zone(self, title: str) -> list[complex]:
        if name := self.zones[title].currentData():
            return corners_of(Numbers(self._design), ("zones", name))
        return rectangle(self._get(title, "from "), self._get(title, "to "))

    def _start(self) -> None:
        titles = [title for title in _TITLES if title != HALF_WAY or self.half_way.isChecked()]
        self.picture.boxes = [title for title, choice in self.zones.items() if not choice.currentData()]
        for (title, _), field in self.fields.items():
            field.setEnabled(title in (*titles, *self.picture.boxes))
        self.worker.cancel()
        try:
            design, lid = self._loose()
            positions = [Position(self._get(title), self._number(title, "angle")) for title in titles]
            request = HingeRequest(
                lid, positions, self._zone(FRAME_ZONE), self._zone(LID_ZONE), self.kind.currentData()
            )
            self.picture.show_request(design, request, titles)
        except DesignError as error:
            self._show(None, error)
            return
        self.hinged = None
        self.worker.start(lambda progress: find_hinge(design, request, progress), self._show)

    def _show(self, hinged: Hinged | None, error: Exception | None = None) -> None:
        self.hinged, wanted, self._apply_when_found = hinged, self._apply_when_found, False
        self.message.tell(str(error or ""))
        self.figures.setText(figures_html(hinged.figures, hinged.notes) if hinged else "")
        for widget in (self.apply_button, self.slider):
            widget.setEnabled(hinged is not None)
        self._move()
        if wanted and hinged is not None:
            self._apply()

    def _move(self) -> None:
        if self.hinged is not None:
            analysis = self.hinged.analysis
            pose = round(self.slider.value() / self.slider.maximum() * (analysis.shape[-1] - 1))
            self.picture.show_placement(placement_at(analysis, pose))

    def _apply(self) -> None:
        fields = (self.length, self.mass, *self.fields.values())
        if complaint := next((field.error for field in fields if field.isEnabled() and not field.commit()), ""):
            self.message.tell(complaint)
        elif self.hinged is None:
            self._apply_when_found = self.worker.running
        else:
            self.studio.document.edit(self.hinged.analysis.design, "Hinge from positions", ())
            canvas_of(self.studio).fit()
            self.accept()

"""The picture in which a lid's positions and the zones for its pivots are dragged."""

import cmath
from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from counterpoise.edits.placement import Placement, drawn_placement
from counterpoise.model.design import Design
from counterpoise.sketch.camera import Camera
from counterpoise.sketch.figure import figure
from counterpoise.sketch.primitives import Circle, Label, Polyline, Primitive, Role, bounds, hull, rounded
from counterpoise.sketch.scene import Scene
from counterpoise.synthesis.hinge import Position
from counterpoise.synthesis.hinge_request import HingeRequest, lid_outline, placed_at
from counterpoise_studio.canvas.painting import Viewport, paint_shapes
from counterpoise_studio.widgets import theme

Grip = tuple[str, str]
"""What is dragged: a position's title with `move` or `turn`, or a zone's with the corner `from` or `to`."""

FRAME_ZONE, LID_ZONE = "Fixed pivots", "Pins on the lid"
_POSITION = Role("input", "input", 1.2, opacity=0.12)
_ZONE = Role("balancer", "balancer", 1.0, dashed=True, opacity=0.07)
_REACH, _MARGIN = 12, 110


class HingePicture(QWidget):
    """`dragged` gives the grip, where it is now (in the lid's frame for the lid's zone) and the size of a pixel."""

    dragged = Signal(object, complex, float)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(360, 260)
        self.setMouseTracking(True)
        self._subject: tuple[Placement, HingeRequest, Sequence[str]] | None = None
        self._outline: Sequence[complex] = ()
        self._held: tuple[Grip, Viewport] | None = None
        self.boxes: Sequence[str] = ()
        """The zones that have corners to drag."""

    def show_request(self, loose: Design, request: HingeRequest, titles: Sequence[str]) -> None:
        """The lid without a hinge yet, lying shut."""
        self._outline = hull(lid_outline(loose, request.lid), 1e-6)
        self._subject = drawn_placement(placed_at(loose, request.lid, request.positions[0])), request, titles
        self.update()

    def show_placement(self, placement: Placement) -> None:
        if self._subject is not None:
            self._subject = placement, *self._subject[1:]
            self.update()

    def _zones(self) -> dict[str, list[complex]]:
        assert self._subject is not None
        request = self._subject[1]
        return {FRAME_ZONE: list(request.zone), LID_ZONE: list(map(request.positions[0].place, request.on_lid))}

    def grips(self) -> dict[Grip, complex]:
        if self._subject is None:
            return {}
        _, request, titles = self._subject
        tip, found = max(map(abs, self._outline)), dict[Grip, complex]()
        for title, position in zip(titles, request.positions, strict=True):
            found |= {(title, "move"): position.origin, (title, "turn"): position.place(tip)}
        for title in self.boxes:
            found[title, "from"], _, found[title, "to"], _ = self._zones()[title]
        return found

    @property
    def viewport(self) -> Viewport:
        """It stands still during a drag."""
        if self._held is not None:
            return self._held[1]
        positions: Sequence[Position] = self._subject[1].positions if self._subject else ()
        lid = [each.place(corner) for each in positions for corner in self._outline]
        low, high = bounds([*self.grips().values(), *lid, *(self._subject[1].zone if self._subject else ())])
        pixel = max((high - low).real / (self.width() - 2 * _MARGIN), (high - low).imag / (self.height() - _MARGIN))
        return Viewport((low + high) / 2, pixel or 1e-3, self.width(), self.height())

    def _primitives(self, pixel: float) -> Iterator[Primitive]:
        if self._subject is None:
            return
        placement, request, titles = self._subject
        grips, zones = self.grips(), self._zones()
        yield from (Polyline(corners, _ZONE, closed=True) for corners in zones.values())
        for position in request.positions:
            yield Polyline(rounded(list(map(position.place, self._outline)), 4 * pixel), _POSITION, closed=True)
        yield from figure(Scene(placement, Camera(), pixel), captions=False)
        for title, position in zip(titles, request.positions, strict=True):
            yield Label(grips[title, "turn"] + cmath.rect(42 * pixel, position.angle), title, Role("input"))
        low, high = bounds(zones[FRAME_ZONE])
        yield Label(complex((low + high).real / 2, low.imag - 11 * pixel), FRAME_ZONE, Role("balancer"))
        low, high = bounds(zones[LID_ZONE])
        yield Label(complex(high.real + 56 * pixel, low.imag), LID_ZONE, Role("balancer"))
        for (title, _), at in grips.items():
            yield Circle(at, 5 * pixel, Role("balancer" if title in zones else "input", "paper", 2.0))

    def paintEvent(self, event: QPaintEvent) -> None:
        viewport, colours = self.viewport, theme.colours()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.background))
            paint_shapes(painter, list(self._primitives(viewport.pixel)), viewport, colours)

    def _grip_at(self, event: QMouseEvent) -> Grip | None:
        viewport = self.viewport
        at = viewport.to_place(event.position())
        near = {grip: abs(place - at) for grip, place in self.grips().items()}
        grip = min(near, key=near.__getitem__, default=None)
        return grip if grip is not None and near[grip] <= _REACH * viewport.pixel else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (grip := self._grip_at(event)):
            self._held = grip, self.viewport

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None or self._subject is None:
            self.setCursor(Qt.CursorShape.OpenHandCursor if self._grip_at(event) else Qt.CursorShape.ArrowCursor)
            return
        grip, viewport = self._held
        at = viewport.to_place(event.position())
        self.dragged.emit(grip, self._subject[1].positions[0].local(at) if grip[0] == LID_ZONE else at, viewport.pixel)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None
        self.update()

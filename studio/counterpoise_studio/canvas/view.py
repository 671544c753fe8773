"""The canvas widget."""

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from counterpoise.sketch.camera import camera_for
from counterpoise.sketch.figure import figure, fitted
from counterpoise.sketch.picking import stack_at
from counterpoise.sketch.placement import drawn_placement, placement_at
from counterpoise.sketch.scene import Scene, travel_of
from counterpoise_studio import theme
from counterpoise_studio.canvas.painting import Viewport, halo, paint_shapes
from counterpoise_studio.document import Document


class CanvasView(QWidget):
    hinted = Signal(str)
    said = Signal(str)
    complained = Signal(object)
    state_changed = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document, self._last = document, QPointF()
        self._viewport: Viewport | None = None
        self.setMinimumSize(320, 220)
        for signal in (document.changed, document.pose_changed, document.selection_changed, theme.notifier().changed):
            signal.connect(self.update)
        document.opened.connect(self.fit)

    def fit(self) -> None:
        self._viewport = None
        self.update()

    @property
    def viewport(self) -> Viewport:
        size = self.width(), self.height()
        return self._viewport or Viewport(*fitted(self.document.shown, size[0] * 0.8, size[1] * 0.8)[1:], *size)

    def _scene(self) -> Scene:
        analysis, pose = self.document.analysis, self.document.pose
        moving = analysis is not None and analysis.reachable[pose]
        placement = placement_at(analysis, pose) if analysis and moving else drawn_placement(self.document.shown)
        return Scene(placement, camera_for(placement), self.viewport.pixel, travel_of(analysis))

    def paintEvent(self, event: QPaintEvent) -> None:
        shapes, colours = figure(self._scene()), theme.colours()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.background))
            chosen = halo((shape for shape in shapes if shape.item in self.document.selection), "selection")
            paint_shapes(painter, chosen, self.viewport, colours, 0.4)
            paint_shapes(painter, shapes, self.viewport, colours)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        scene, self._last = self._scene(), event.position()
        if event.button() == Qt.MouseButton.LeftButton:
            self.document.select(stack_at(scene, figure(scene), self.viewport.to_place(event.position()))[:1])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        now = self.viewport
        self._viewport = now._replace(centre=now.centre + now.to_place(self._last) - now.to_place(event.position()))
        self._last = event.position()
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._viewport = self.viewport._replace(pixel=self.viewport.pixel * 0.9985 ** event.angleDelta().y())
        self.update()

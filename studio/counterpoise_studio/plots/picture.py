"""Charts drawn off the GUI thread: new axes take matplotlib a tenth of a second or more."""

import threading
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from PySide6.QtGui import QImage

from counterpoise.model.errors import Progress, no_progress
from counterpoise_studio.document.worker import AFTER_THIS_EVENT, Worker
from counterpoise_studio.plots.chart import Chart
from counterpoise_studio.widgets.guarded import GuardedWidget

if TYPE_CHECKING:
    from counterpoise_studio.plots.drawing import ChartRenderer

Limits = tuple[tuple[float, float], tuple[float, float]]
"""Of the horizontal axis, and of the vertical."""

_AFTER_LAYOUT = 0.08
"""Seconds. The panels that an edit rebuilds are laid out far sooner while no other thread is busy."""


class Picture(NamedTuple):
    """For each of the chart's panels: its `transforms` from the units on display to pixels, and its axes' `limits`."""

    chart: Chart
    pixels: Any
    ratio: float
    transforms: list[Any]
    limits: list[Limits]

    @property
    def image(self) -> QImage:
        image = QImage(self.pixels, self.pixels.shape[1], self.pixels.shape[0], QImage.Format.Format_RGBX8888)
        image.setDevicePixelRatio(self.ratio)
        return image


class _Easel:
    """One renderer, which one thread at a time may use."""

    def __init__(self) -> None:
        self.renderer: ChartRenderer | None = None
        self.lock = threading.RLock()

    def draw(
        self, chart: Chart, size: tuple[int, int], ratio: float, top: int, dragging: bool, progress: Progress
    ) -> Picture:
        from counterpoise_studio.plots.drawing import ChartRenderer

        with self.lock:
            progress(0.0)
            renderer = self.renderer = self.renderer or ChartRenderer()
            pixels = np.array(renderer.render(chart, size, ratio, top, dragging))
            limits = [(axes.get_xlim(), axes.get_ylim()) for axes in renderer.axes]
            return Picture(chart, pixels, ratio, renderer.transforms, limits)


class ChartWidget(GuardedWidget):
    """`picture` is the last that was drawn. While the `worker` runs, a newer one is on its way."""

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self.worker, self.easel, self._asking = Worker(self), _Easel(), False

    def draw(self, chart: Chart, top: int, dragging: bool = False) -> None:
        """To be called while painting. `top` pixels are left free for the legend."""
        request = chart, (self.width(), self.height()), self.devicePixelRatioF(), top, dragging
        if self.easel.lock.acquire(blocking=False):
            try:
                if self.easel.renderer is not None and self.easel.renderer.has_axes_for(*request):
                    self.worker.cancel()
                    self.picture = self.easel.draw(*request, no_progress)
                    return
            finally:
                self.easel.lock.release()
        self._asking = True
        try:
            self.worker.start_slow(
                partial(self.easel.draw, *request), self._drawn, AFTER_THIS_EVENT if dragging else _AFTER_LAYOUT
            )
        finally:
            self._asking = False

    def _drawn(self, picture: Picture) -> None:
        self.picture = picture
        if not self._asking:
            self.update()

"""A chart in matplotlib. The axes are drawn once and kept as a background; each new chart only blits its curves."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator

from counterpoise.model.expressions import Array
from counterpoise.model.units import pretty_unit
from counterpoise.sheets.fonts import lend_fonts
from counterpoise_studio.plots.chart import Axis, Chart, Map, PlotCurve, Slice
from counterpoise_studio.plots.series import colour_of
from counterpoise_studio.widgets import theme

Limits = tuple[float, float]
_DPI = 96
_FROM_ZERO = ("Effort", "Push to open", "Least gap")
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.4},
    "bold": {"linewidth": 2.2},
    "dashed": {"linewidth": 1.4, "linestyle": (0, (4, 2))},
    "baseline": {"linewidth": 1.5, "linestyle": (0, (1, 1.5))},
}


def _extremes(panel: Slice | Map) -> Limits:
    if isinstance(panel, Map):
        peak = float(np.max(np.abs(panel.values), where=np.isfinite(panel.values), initial=0.0))
        return -peak, peak
    values = np.concatenate([sign * c.y for c in panel.curves for sign in ((1, -1) if c.style == "band" else (1,))])
    values = values[np.isfinite(values)]
    if panel.title in _FROM_ZERO or not len(values):
        values = np.append(values, 0.0)
    return float(values.min()), float(values.max())


def _limits(panel: Slice | Map, old: Limits | None, dragging: bool) -> Limits:
    """The old limits as long as they serve, because new ones cost a full redraw. Rounding noise is not magnified."""
    low, high = _extremes(panel)
    largest = max(abs(low), abs(high))
    least = max(1e-2 * largest, 1e-3) if largest > 1e-9 else 2.0
    span = max(high - low, least)
    if old and old[0] <= low and high <= old[1] and (dragging or span > 0.6 * (old[1] - old[0])):
        return old
    half = span * (0.9 if dragging and old else 0.5 if isinstance(panel, Map) else 0.57)
    return (low + high) / 2 - half, (low + high) / 2 + half


def _ends(axis: Axis, cells: int = 0) -> Limits:
    """The first and last value, widened by half a cell for a map."""
    first, last = float(axis.values[0]), float(axis.values[-1])
    margin = 0.5 if first == last else (last - first) / (2 * (cells - 1)) if cells else 0.0
    return first - margin, last + margin


def _frame(panel: Slice | Map) -> tuple[object, ...]:
    """All that the background and the set of artists depend on, but for the limits."""
    common = (panel.title, panel.unit, panel.x.label, _ends(panel.x))
    if isinstance(panel, Map):
        return (*common, panel.y.label, _ends(panel.y), panel.values.shape)
    return (*common, *((curve.label, curve.colour, curve.style) for curve in panel.curves))


def _band(curve: PlotCurve) -> list[Array]:
    finite = np.isfinite(curve.y)
    runs = np.flatnonzero(np.diff(np.r_[False, finite, False])).reshape(-1, 2)
    edges = [np.column_stack([curve.x[start:end], curve.y[start:end]]) for start, end in runs]
    return [np.vstack([edge, edge[::-1] * (1, -1)]) for edge in edges]


def _fill_ground(artist: Any, panel: Slice | Map) -> None:
    """A map's colours, or the shade on a slice's unreachable stretches."""
    if isinstance(panel, Map):
        artist.set_data(panel.values)
    else:
        artist.set_verts([[(a, 0), (b, 0), (b, 1), (a, 1)] for a, b in panel.gaps])


def _pen(renderer: Any, line: Any, curve: PlotCurve) -> Any:
    pen, width = renderer.new_gc(), line.get_linewidth()
    pen.set_clip_rectangle(line.axes.bbox.frozen())
    pen.set_foreground(line.get_color())
    pen.set_linewidth(width)
    if "linestyle" in _LINES[curve.style]:
        pen.set_dashes(0, [width * length for length in _LINES[curve.style]["linestyle"][1]])
    return pen


class ChartRenderer:
    def __init__(self) -> None:
        self.figure = Figure()
        self.axes: list[Axes] = []
        self.transforms: list[Any] = []
        """For each panel, from the units on display to pixels."""
        self.redraws = 0
        self._pens: dict[object, Any] = {}
        self._canvas: Any = FigureCanvasAgg(self.figure)
        self._artists: list[list[Any]] = []
        self._scales: list[Axes | None] = []
        self._frames: object = None
        self._limits: list[Limits] = []
        self._size: object = None
        self._background: Any = None

    def _axes_for(self, chart: Chart, dragging: bool) -> tuple[object, list[Limits]]:
        frames = (theme.colours(), [_frame(panel) for panel in chart])
        olds: list[Limits | None] = [*self._limits] if frames == self._frames else [None] * len(chart)
        return frames, [_limits(panel, old, dragging) for panel, old in zip(chart, olds, strict=True)]

    def has_axes_for(self, chart: Chart, size: tuple[int, int], ratio: float, top: int, dragging: bool) -> bool:
        """Whether rendering it would only blit, which is quick."""
        return (*self._axes_for(chart, dragging), (size, ratio, top)) == (self._frames, self._limits, self._size)

    def render(self, chart: Chart, size: tuple[int, int], ratio: float, top: int, dragging: bool) -> Any:
        """The chart as an RGBA buffer of `size` times `ratio` pixels, with `top` pixels left free for the legend."""
        frames, limits = self._axes_for(chart, dragging)
        if rebuilt := frames != self._frames:
            self._build(chart, theme.colours(), animated=True)
        if rebuilt or limits != self._limits or (size, ratio, top) != self._size:
            self._frames, self._size = frames, (size, ratio, top)
            self._place(chart, limits, size, ratio, top)
            lend_fonts(self.figure)
            self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(self.figure.bbox)
            self.transforms = [axes.transData.get_affine().frozen() for axes in self.axes]
            self._pens = {}
            self.redraws += 1
        else:
            self._canvas.restore_region(self._background)
        for index, panel in enumerate(chart):
            self._blit(index, panel)
        return self._canvas.buffer_rgba()

    def _blit(self, index: int, panel: Slice | Map) -> None:
        """Curves go straight to the renderer: a line's own bookkeeping takes longer than painting it."""
        renderer, (ground, *artists) = self._canvas.get_renderer(), self._artists[index]
        if isinstance(panel, Map) or panel.gaps:
            _fill_ground(ground, panel)
            ground.draw(renderer)
        for curve, artist in zip(panel.curves if isinstance(panel, Slice) else (), artists, strict=True):
            if curve.style == "band":
                artist.set_verts(_band(curve))
                artist.draw(renderer)
                continue
            if artist not in self._pens:
                self._pens[artist] = _pen(renderer, artist, curve)
            renderer.draw_path(self._pens[artist], Outline(np.column_stack([curve.x, curve.y])), self.transforms[index])

    def _build(self, chart: Chart, colours: theme.Colours, animated: bool) -> None:
        self.figure.clear()
        self.figure.set_facecolor(colours.background)
        self.axes, self._artists, self._scales = [], [], []
        for panel in chart:
            axes = self.figure.add_axes((0, 0, 1, 1), facecolor=colours.background)
            axes.set_autoscale_on(False)
            label, scale = f"{panel.title} ({pretty_unit(panel.unit)})", None
            if isinstance(panel, Map):
                shades = [colours.balancers, colours.background, colours.loads]
                shading = LinearSegmentedColormap.from_list("effort", shades).with_extremes(bad=f"{colours.muted}60")
                extent = (*_ends(panel.x, panel.values.shape[1]), *_ends(panel.y, panel.values.shape[0]))
                image = axes.imshow(
                    panel.values, shading, aspect="auto", origin="lower", extent=extent, interpolation="nearest"
                )
                artists: list[Any] = [image]
                scale = self.figure.add_axes((0, 0, 1, 1))
                self.figure.colorbar(image, cax=scale)
                scale.tick_params(colors=colours.muted, labelsize=8, length=2)
                axes.set(xlim=sorted(extent[:2]), ylim=sorted(extent[2:]))
                label = panel.y.label
            else:
                artists = self._curves(axes, panel, colours)
            for artist in artists:
                artist.set_animated(animated)
            self._dress(axes, panel.x, label, colours)
            self.axes.append(axes)
            self._artists.append(artists)
            self._scales.append(scale)

    @staticmethod
    def _curves(axes: Axes, panel: Slice, colours: theme.Colours) -> list[Any]:
        gaps = PolyCollection([], facecolor=colours.muted, alpha=0.22, lw=0, transform=axes.get_xaxis_transform())
        artists: list[Any] = [axes.add_collection(gaps, autolim=False)]
        for curve in panel.curves:
            colour = colour_of(curve.colour, colours)
            if curve.style == "band":
                band = PolyCollection([], facecolor=colour, alpha=0.18, linewidth=0, label=curve.label)
                artists.append(axes.add_collection(band, autolim=False))
            else:
                artists += axes.plot([], [], color=colour, label=curve.label, **_LINES[curve.style])
        axes.axhline(0, color=colours.muted, linewidth=0.7, zorder=1)
        axes.grid(color=colours.grid, linewidth=0.7)
        axes.set_axisbelow(True)
        axes.set_xlim(*sorted(_ends(panel.x)))
        return artists

    @staticmethod
    def _dress(axes: Axes, x: Axis, label: str, colours: theme.Colours) -> None:
        axes.set_xlabel(x.label, color=colours.text, fontsize=8.5, labelpad=1, parse_math=False)
        axes.set_ylabel(label, color=colours.text, fontsize=8.5, labelpad=2, parse_math=False)
        axes.tick_params(colors=colours.muted, labelsize=8, length=2, pad=2)
        turning = x.unit == "deg" and np.ptp(x.values) >= 120
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 1.5, 3, 4.5, 6, 9] if turning else [1, 2, 5]))
        axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5]))
        axes.ticklabel_format(useOffset=False, scilimits=(-6, 7))
        for spine in axes.spines.values():
            spine.set_color(colours.grid)

    def _fill(self, chart: Chart) -> None:
        for panel, artists in zip(chart, self._artists, strict=True):
            _fill_ground(artists[0], panel)
            for curve, artist in zip(panel.curves if isinstance(panel, Slice) else (), artists[1:], strict=True):
                if curve.style == "band":
                    artist.set_verts(_band(curve))
                else:
                    artist.set_data(curve.x, curve.y)

    def _place(self, chart: Chart, limits: list[Limits], size: tuple[int, int], ratio: float, top: int) -> None:
        """Margins are fixed in pixels, which spares a layout pass."""
        (width, height), self._limits = size, limits
        self.figure.set_dpi(_DPI * ratio)
        self.figure.set_size_inches((width + 0.01) / _DPI, (height + 0.01) / _DPI)
        each, bottom, tall = width / len(chart), 35 / height, max(height - 39 - top, 10) / height
        for index, (axes, scale) in enumerate(zip(self.axes, self._scales, strict=True)):
            left, wide = index * each + 62, max(each - 62 - (16 if scale is None else 58), 10)
            axes.set_position((left / width, bottom, wide / width, tall))
            if scale is None:
                axes.set_ylim(limits[index])
            else:
                self._artists[index][0].set_clim(limits[index])
                scale.set_position(((left + wide + 5) / width, bottom, 8 / width, tall))

    def save(self, chart: Chart, title: str, path: Path, kind: str) -> None:
        """For a report: on white whatever the theme, with a title and legends."""
        self._frames = None
        self._build(chart, theme.LIGHT, animated=False)
        self._fill(chart)
        self._place(chart, [_limits(panel, None, False) for panel in chart], (340 + 420 * len(chart), 420), 2, 44)
        self.figure.suptitle(title, fontsize=11, y=0.985, parse_math=False)
        for panel, axes in zip(chart, self.axes, strict=True):
            if isinstance(panel, Map):
                axes.set_title(f"{panel.title} ({pretty_unit(panel.unit)})", fontsize=9)
            else:
                for text in axes.legend(fontsize=8).get_texts():
                    text.set_parse_math(False)
        lend_fonts(self.figure)
        self.figure.savefig(path, format=kind, dpi=2 * _DPI)

"""A slice of a sweep's results in matplotlib: curves along one setting, or a map over two."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counterpoise.files.sweep_result import DONE, SweepResult
from counterpoise.files.sweep_table import SweepColumn, series_of
from counterpoise.model.expressions import Array, Mask
from counterpoise.model.units import UnitSystem, display_unit, number_text, pretty_unit
from counterpoise_studio.widgets import theme

MOST_CURVES = 7
_MOST_MARKS = 60
_MOST_CELLS = 1000


class SweepAxis(NamedTuple):
    """An axis of the sweep, in the units on display."""

    name: str
    unit: str
    values: Array

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def nearest(self, value: float) -> int:
        return int(np.abs(self.values - value).argmin())

    def text(self, step: int) -> str:
        return f"{number_text(float(self.values[step]))} {self.unit}".rstrip()


class SweepSlice(NamedTuple):
    """`quantity.values` and `faulty` have a row for each step of `across`, or just one without it."""

    along: SweepAxis
    across: SweepAxis | None
    quantity: SweepAxis
    faulty: Mask


def _line(series: SweepColumn, values: Array, system: UnitSystem) -> SweepAxis:
    return SweepAxis(
        series.name, pretty_unit(display_unit(series.dimension, system)), series.in_display_unit(values, system)
    )


def axis_lines(result: SweepResult, system: UnitSystem) -> list[SweepAxis]:
    return [_line(each, each.values.ravel(), system) for each in series_of(result)[: len(result.shape)]]


def slice_of(result: SweepResult, quantity: str, free: list[int], through: list[int], system: UnitSystem) -> SweepSlice:
    """Along the axis `free[0]` and across `free[1]`, if there is one; the others stay at their step in `through`."""
    index = tuple(slice(None) if axis in free else step for axis, step in enumerate(through))

    def rows(values: Array) -> Array:
        plane = np.atleast_2d(values[index])
        return plane.T if len(free) > 1 and free[0] < free[1] else plane

    lines, series = axis_lines(result, system), next(each for each in series_of(result) if each.name == quantity)
    faulty = rows(result.arrays.status) > DONE  # type: ignore[arg-type]
    across = lines[free[1]] if len(free) > 1 else None
    return SweepSlice(lines[free[0]], across, _line(series, rows(series.values), system), faulty)


def draw(figure: Figure, plane: SweepSlice, as_map: bool) -> Axes:
    colours = theme.colours()
    figure.clear()
    figure.set_facecolor(colours.background)
    axes = figure.add_subplot(facecolor=colours.background)
    if as_map and plane.across is not None:
        _map(figure, axes, plane, plane.across)
    else:
        _curves(axes, plane)
    axes.set_xlabel(plane.along.label)
    for each in figure.axes:
        each.tick_params(colors=colours.muted, labelsize=8, length=2, pad=2)
        for label in (each.xaxis.label, each.yaxis.label):
            label.set(color=colours.text, fontsize=8.5, parse_math=False)
        for spine in each.spines.values():
            spine.set_color(colours.grid)
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 6))
    return axes


def _ends(values: Array) -> tuple[float, float]:
    half = (values[-1] - values[0]) / max(2 * (len(values) - 1), 1) or 0.5
    return values[0] - half, values[-1] + half


def _map(figure: Figure, axes: Axes, plane: SweepSlice, across: SweepAxis) -> None:
    """Points with a fault stay grey."""
    strides = tuple(slice(None, None, -(-count // _MOST_CELLS)) for count in plane.faulty.shape)
    cells = np.where(plane.faulty[strides], np.nan, plane.quantity.values[strides])
    shading = colormaps["viridis"].with_extremes(bad=f"{theme.colours().muted}50")
    extent = (*_ends(plane.along.values), *_ends(across.values))
    image = axes.imshow(cells, shading, aspect="auto", origin="lower", extent=extent, interpolation="nearest")
    figure.colorbar(image, label=plane.quantity.label, pad=0.01, aspect=12)
    axes.set_ylabel(across.label)


def _curves(axes: Axes, plane: SweepSlice) -> None:
    """Points with a fault get a cross: on the curve if they have a value, and at the foot if not."""
    colours, x, across = theme.colours(), plane.along.values, plane.across
    marker = "o" if len(x) <= _MOST_MARKS else ""
    for row, (values, faulty) in enumerate(zip(plane.quantity.values, plane.faulty, strict=True)):
        colour = colours.series[row % len(colours.series)] if across else colours.residual
        axes.plot(x, values, color=colour, marker=marker, markersize=3.5, label=across.text(row) if across else "")
        marked = np.flatnonzero(faulty)[:: np.count_nonzero(faulty) // 300 + 1]
        axes.plot(x[marked], values[marked], "x", color=colours.error)
        failed = marked[np.isnan(values[marked])]
        axes.plot(x[failed], 0 * failed, "x", color=colours.error, transform=axes.get_xaxis_transform(), clip_on=False)
    axes.set_xlim(*sorted(_ends(x)))
    axes.grid(color=colours.grid, linewidth=0.7)
    axes.set_ylabel(plane.quantity.label)
    if across is not None:
        legend = axes.legend(
            title=across.name, loc="upper left", bbox_to_anchor=(1, 1.06), fontsize=8, frameon=False, labelspacing=0.15
        )
        for text in (legend.get_title(), *legend.get_texts()):
            text.set(color=colours.text, fontsize=8, parse_math=False)

"""Which results each tab shows, as arrays over all poses in SI."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, NamedTuple

import numpy as np

from counterpoise.model import units
from counterpoise.model.expressions import Array
from counterpoise.statics.analysis import Analysis, forces_of
from counterpoise.statics.hand import hand_forces
from counterpoise_studio.widgets import theme

_NOISE = 1e-9

Style = Literal["line", "bold", "dashed", "band", "baseline"]


class Series(NamedTuple):
    """`colour` is a field of the theme's colours, or an index into its series."""

    label: str
    values: Array
    colour: str | int
    style: Style = "line"


class Group(NamedTuple):
    """Series that share an axis."""

    title: str
    unit: str
    series: list[Series]


class Focus(NamedTuple):
    """What the user asks to see: the input whose effort is shown, and the names of the selected items."""

    effort: str
    selected: tuple[str, ...]
    system: units.UnitSystem
    most: int | None = 6
    """As many curves as can be told apart."""
    built: Mapping[str, Array] | None = None
    """The efforts with the real parts, where those are not what is drawn."""


Source = Callable[[Analysis, Focus], list[Group]]


def colour_of(colour: str | int, colours: theme.Colours) -> str:
    return colours.series[colour % len(colours.series)] if isinstance(colour, int) else str(getattr(colours, colour))


def effort(analysis: Analysis, focus: Focus) -> list[Group]:
    name = focus.effort
    if name not in analysis.effort:
        return []
    loads, residual, friction = analysis.unbalanced[name], analysis.effort[name], analysis.friction[name]
    series = [Series("Loads need", loads, "loads")]
    if analysis.design.balancers:
        series.append(Series("Balancers give", loads - residual, "balancers", "dashed"))
    series.append(Series("Effort", residual, "residual", "bold"))
    if focus.built is not None and name in focus.built:
        series.append(Series("Real parts", focus.built[name], "text"))
    if np.any(friction > 0):
        series.append(Series("Friction holds", friction, "residual", "band"))
    dimension = units.effort_dimension(analysis.design.coordinates[name])
    return [Group("Effort", units.display_unit(dimension, focus.system), series)]


def hand_force(analysis: Analysis, focus: Focus) -> list[Group]:
    if analysis.design.hand is None:
        return []
    forces, (cold, hot) = hand_forces(forces_of(analysis)), analysis.design.hand.temperatures
    series = [
        Series(f"{label}{end}", values, colour, "dashed" if index else "line")
        for index, (label, pair) in enumerate((("Opening", forces.opening), ("Closing", forces.closing)))
        for end, values, colour in zip(
            ("",)
            if np.array_equal(*pair, equal_nan=True)
            else (", weak", ", strong")
            if cold == hot
            else (", cold", ", hot"),
            pair,
            ("balancers", "loads"),
            strict=False,
        )
    ]
    return [Group("Push to open", units.display_unit(units.FORCE, focus.system), series)]


def gaps(analysis: Analysis, focus: Focus) -> list[Group]:
    found = analysis.clearance
    finite = (name for name in found if np.isfinite(found[name]).any())
    series = [
        Series(name, np.where(np.isinf(found[name]), np.nan, found[name]), i)
        for i, name in enumerate(_few(finite, focus))
    ]
    return [Group("Least gap", units.display_unit(units.LENGTH, focus.system), series)] if series else []


def energy(analysis: Analysis, focus: Focus) -> list[Group]:
    series = [
        Series("Loads", analysis.energy["loads"], "loads"),
        Series("Balancers", analysis.energy["balancers"], "balancers", "dashed"),
        Series("Total", analysis.energy["total"], "residual", "bold"),
    ]
    return [Group("Energy", "J" if focus.system == "metric" else units.display_unit(units.MOMENT, "inch"), series)]


def _few(names: Iterable[str], focus: Focus) -> list[str]:
    """The selected ones come first."""
    return sorted(names, key=lambda name: name not in focus.selected)[: focus.most]


def springs(analysis: Analysis, focus: Focus) -> list[Group]:
    plotted = set(_few([*analysis.forces, *analysis.moments], focus))
    names = [name for name in analysis.design.elements if name in plotted]

    def group(title: str, dimension: units.Dimension, values: Mapping[str, Array]) -> Group:
        series = [Series(name, values[name], index) for index, name in enumerate(names) if name in values]
        return Group(title, units.display_unit(dimension, focus.system), series)

    groups = [
        group("Tension", units.FORCE, analysis.forces),
        group("Length", units.LENGTH, analysis.lengths),
        group("Moment", units.MOMENT, analysis.moments),
    ]
    return [each for each in groups if each.series]


def reactions(analysis: Analysis, focus: Focus) -> list[Group]:
    """The magnitudes at the joints that carry most, or the components at one selected joint."""
    selected = [name for name in focus.selected if name in analysis.reactions]
    names, groups = selected or list(analysis.reactions), []
    for part, dimension in (("force", units.FORCE), ("moment", units.MOMENT)):
        vectors = {name: getattr(analysis.reactions[name], part) for name in names}
        sizes = {name: np.linalg.norm(rows, axis=1) for name, rows in vectors.items()}
        peaks = {name: np.max(size, where=np.isfinite(size), initial=0.0) for name, size in sizes.items()}
        plotted = sorted(names, key=peaks.__getitem__, reverse=True)[: focus.most]
        if part == "moment" and focus.most and not selected:  # A plain pin has none.
            plotted = [name for name in plotted if peaks[name] > _NOISE]
        series = [Series(name, sizes[name], i) for i, name in enumerate(name for name in names if name in plotted)]
        if len(selected) == 1:
            parts = zip("xyz", vectors[selected[0]].T, strict=True)
            series += [Series(axis, v, i + 1, "dashed") for i, (axis, v) in enumerate(parts) if np.any(abs(v) > _NOISE)]
        if series:
            groups.append(Group(part.capitalize(), units.display_unit(dimension, focus.system), series))
    return groups


SOURCES: dict[str, Source] = {
    "Hand force": hand_force,
    "Effort": effort,
    "Energy": energy,
    "Springs": springs,
    "Reactions": reactions,
    "Gap": gaps,
}

"""The kinds of balancer that are found by a search: where each may go, and its bounds and conditions there."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from counterpoise.model.elements import Element, ExtensionSpring, GasSpring, HangingWeight, Mass, TorsionSpring
from counterpoise.parts.cable import least_radius
from counterpoise.parts.kinds.gas_range import FIT_MOST, FITTINGS, RESERVE, gas_range
from counterpoise.sketch.routing import hung_length
from counterpoise.studies.suggest.placements import Layout, Place, Site

STRETCH = 1.75
PRELOAD = 1.02
PROGRESSION = 1.3
SPARE_LENGTH = 0.005
"""So that a strut at the short end of its tolerance still opens the mechanism fully."""
SHORTEST_STROKE, LONGEST_USUAL_STROKE = 0.03, 0.5
WIND_UP = 1.5 * math.pi
_LONGEST_PULL = 0.4
"""Of the machine's size. The spring behind a pulley is over twice as long as its stretch."""
_HEAVIEST_HUNG = 4.0
"""Times the load."""


class UnsizedElement(NamedTuple):
    """An element yet to be sized, with bounds on its fields in SI. The first of them is its strength.

    In conditions `{0}` is its name. Those of `proportion` stand in for the checks of a real part; those of `fit` hold
    for a real one too.
    """

    element: Element
    bounds: Mapping[str, tuple[float, float]]
    proportion: tuple[str, ...] = ()
    fit: tuple[str, ...] = ()


class Family(NamedTuple):
    """`unsized` takes the site, the place, the names of the new points, and the number side by side.

    `behind_pulley` is the length that its spring needs there, over its stretch. Parts that come `from_stock` are
    searched afresh by the finishing, and `make` is the kind of part to order.
    """

    stem: str
    layouts: Callable[[Site, float | None], list[Layout]]
    unsized: Callable[[Site, Place, list[str], int], UnsizedElement]
    behind_pulley: float = 0.0
    from_stock: bool = False
    make: str = "automatic"


def millimetres(length: float) -> str:
    return f"{round(1000 * length, 1) + 0:g} mm"


def apart(point: str, place: np.ndarray, distance: float) -> str:
    squares = (f"({point}.{axis} - {millimetres(at)})^2" for axis, at in zip("xyz", place, strict=False))
    return f"sqrt({' + '.join(squares)}) >= {millimetres(distance)}".replace("- -", "+ ").replace(" - 0 mm", "")


def behind(point: str, normal: np.ndarray, distance: float) -> str:
    terms = (f"{round(share, 3) + 0:g} * {point}.{axis}" for axis, share in zip("xyz", normal, strict=False))
    return f"{' + '.join(terms)} <= {millimetres(distance)}".replace("+ -", "- ")


def _gravity(site: Site) -> float:
    return max(float(site.forces.numbers.scope["g"]), 1e-6)


def _extension(site: Site, place: Place, points: list[str], count: int) -> UnsizedElement:
    longest = 4 * site.size + sum(float(np.linalg.norm(box.high - box.low)) for box in place.boxes)
    return UnsizedElement(
        ExtensionSpring(between=(points[0], points[1]), rate=0, free_length=0, count=count),
        {"rate": (0.0, place.force / count / (0.02 * site.size)), "free_length": (0.02, longest)},
        (f"{{0}}.min_length >= {PRELOAD} * {{0}}.free_length", f"{{0}}.stretch_ratio <= {STRETCH}"),
    )


def _on_a_cable(site: Site, place: Place, points: list[str], count: int) -> UnsizedElement:
    """Straight as yet. Its own length does not count, but its ends and the pivot each need room for a pulley."""
    force = place.force / count
    across = 2.3 * float(least_radius(force / 2, site.design.view.units))
    pins = [apart(point, pin, across) for point, box in zip(points, place.boxes, strict=True) for pin in site.pins(box)]
    return UnsizedElement(
        ExtensionSpring(between=(points[0], points[1]), rate=0, free_length=0, count=count),
        {"rate": (0.0, force / (0.02 * site.size)), "free_length": (0.0, site.size)},
        (
            "{0}.min_length >= {0}.free_length",
            f"{{0}}.min_length >= {millimetres(across)}",
            f"{{0}}.max_length <= {{0}}.free_length + {millimetres(_LONGEST_PULL * site.size)}",
            *pins,
        ),
    )


def _gas(site: Site, place: Place, points: list[str], count: int) -> UnsizedElement:
    sold = float(gas_range("push", site.design.view.units).stroke.max())
    longest = min(max(min(max(0.4 * site.size, 0.15), LONGEST_USUAL_STROKE), 1.6 * site.slide / place.falls), sold)
    figures = {"force": 0, "progression": PROGRESSION, "extended_length": "200 mm", "stroke": "50 mm"}
    strut = GasSpring(between=(points[0], points[1]), count=count, falls=place.falls, **figures)  # type: ignore[arg-type]
    bounds = {
        "force": (0.0, place.force / count),
        "extended_length": (0.1, 2 * longest + FITTINGS),
        "stroke": (SHORTEST_STROKE, longest),
    }
    proportion = (
        f"{{0}}.extended_length >= 2 * {{0}}.stroke + {millimetres(FITTINGS)}",
        f"{{0}}.min_length >= {{0}}.extended_length - {{0}}.stroke + {millimetres(RESERVE)}",
        f"{{0}}.extended_length >= {{0}}.max_length + {millimetres(SPARE_LENGTH)}",
        f"{{0}}.extended_length <= {{0}}.max_length + {millimetres(FIT_MOST)}",
        f"{{0}}.stroke <= 2 * {{0}}.travel + {millimetres(SHORTEST_STROKE)}",
    )
    if place.falls == 1:
        return UnsizedElement(strut, bounds, proportion)
    # The pulley on its tip must stay beyond the mount that the cable comes back to.
    beyond = f"{{0}}.max_length >= {place.falls} * ({{0}}.max_length - {{0}}.length_offset) + 50 mm"
    return UnsizedElement(strut, bounds | {"length_offset": (0.0, 2 * sold)}, proportion, (beyond,))


def _torsion(site: Site, place: Place, _points: list[str], count: int) -> UnsizedElement:
    measures, rates = site.measures, site.forces.motion.rates[place.joint]
    moment = max(peak / max(measures.mean(np.abs(rates.get(m, 1.0)))[0], 1e-3) for m, peak in site.peaks.items())
    low, high = (float(measures[f"{place.joint}.{end}"][0]) for end in ("min", "max"))
    bounds = {"rate": (0.0, 4 * moment / max(high - low, 0.05) / count), "neutral": (low - WIND_UP, high + WIND_UP)}
    return UnsizedElement(TorsionSpring(joint=place.joint, rate=0, neutral=0, count=count), bounds)


def _counterweight(site: Site, _place: Place, points: list[str], _count: int) -> UnsizedElement:
    heaviest = 2 * max(map(site.greatest_force, site.peaks)) / _gravity(site)
    return UnsizedElement(Mass(at=points[0], mass="1 kg"), {"mass": (0.0, heaviest)})


def _hanging(site: Site, place: Place, points: list[str], _count: int) -> UnsizedElement:
    """It hangs from an eye as yet, where its pulley will be. Below that it needs room for itself and its travel."""
    force = min(place.force, _HEAVIEST_HUNG * max(map(site.load, site.peaks)))
    radius, floor = float(least_radius(force / 2, site.design.view.units)), float(place.boxes[0].low[1])
    drop = f"{points[0]}.y - {{0}}.travel >= {millimetres(floor + hung_length(force / 2 / _gravity(site), radius))}"
    return UnsizedElement(
        HangingWeight(between=(points[0], points[1]), weight="1 kg"),
        {"weight": (0.0, force / _gravity(site))},
        (drop, f"{{0}}.min_length >= {millimetres(4 * radius)}"),
    )


FAMILIES = {
    "extension_spring": Family("spring", Site.spans, _extension),
    "gas_spring": Family("strut", Site.struts, _gas, from_stock=True),
    "torsion_spring": Family("coil", lambda site, _: site.hinges(), _torsion, make="torsion_spring"),
    "counterweight": Family("counterweight", lambda site, _: site.carriers(), _counterweight),
    "spring_on_cable": Family("spring", Site.hinged_spans, _on_a_cable, 2.5),
    "hanging_weight": Family("sash_weight", Site.hoists, _hanging),
}

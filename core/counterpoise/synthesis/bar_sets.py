"""The torsion bars and stops that make a polyline of moment against angle."""

from dataclasses import dataclass

import numpy as np

from counterpoise.model.elements import Element, SeriesBars, TorsionSpring
from counterpoise.model.expressions import Array
from counterpoise.model.units import in_unit
from counterpoise.synthesis.slope_rules import Arrangement, SlopeRule

_NEGLIGIBLE = 1e-6  # A change of slope below this share of the steepest one needs no bar.


@dataclass(frozen=True)
class Bar:
    """One bar, in SI. It twists while the joint is between the two angles of `works`, and rests on a stop elsewhere.

    `moments` are its own at those two angles. `stops` are those of the two angles at which a stop is needed.
    """

    rate: float
    works: tuple[float, float]
    moments: tuple[float, float]
    stops: tuple[float, ...]

    @property
    def max_twist(self) -> float:
        return max(map(abs, self.moments)) / self.rate

    @property
    def energy(self) -> float:
        return self.rate * self.max_twist**2 / 2

    @property
    def neutral(self) -> float:
        """The joint angle at which a bar of a parallel set is unloaded."""
        end = int(abs(self.moments[1]) < abs(self.moments[0]))
        return self.works[end] - self.moments[end] / self.rate


def _parallel(knots: Array, moments: Array) -> list[Bar]:
    slopes = np.diff(moments) / np.diff(knots)
    start, end = float(knots[0]), float(knots[-1])
    bars = []
    for knot, change in zip(map(float, knots[1:-1]), map(float, np.diff(slopes)), strict=True):
        if change < -_NEGLIGIBLE * slopes.max():
            bars.append(Bar(-change, (start, knot), (change * (knot - start), 0.0), (knot,)))
        elif change > _NEGLIGIBLE * slopes.max():
            bars.append(Bar(change, (knot, end), (0.0, change * (end - knot)), (knot,)))
    rate = float(slopes[0]) - sum(bar.rate for bar in bars if bar.works[0] == start)
    first = float(moments[0]) - sum(bar.moments[0] for bar in bars)
    return [*bars, Bar(rate, (start, end), (first, first + rate * (end - start)), ())]


def _series(knots: Array, moments: Array) -> list[Bar]:
    """Compliances add, so each bar is one layer of the pieces' compliances, over the pieces that reach that high."""
    gives = np.diff(knots) / np.diff(moments)
    layers: list[tuple[int, int, float]] = []

    def peel(first: int, last: int, below: float) -> None:
        if first < last:
            lowest = first + int(gives[first:last].argmin())
            if gives[lowest] - below > _NEGLIGIBLE * gives[lowest]:
                layers.append((first, last, gives[lowest] - below))
                below = gives[lowest]
            peel(first, lowest, below)
            peel(lowest + 1, last, below)

    peel(0, len(gives), 0.0)
    return [
        Bar(
            float(1 / give),
            (float(knots[first]), float(knots[last])),
            (float(moments[first]), float(moments[last])),
            tuple(float(knots[end]) for end in (first, last) if 0 < end < len(gives)),
        )
        for first, last, give in layers
    ]


def bars_for(knots: Array, moments: Array, arrangement: Arrangement) -> tuple[Bar, ...]:
    """The bars that make this polyline; none if it would take a bar of negative rate."""
    if SlopeRule(arrangement, 0.0).softest(np.diff(moments) / np.diff(knots)) <= 0:
        return ()
    return tuple((_parallel if arrangement == "parallel" else _series)(knots, moments))


def _rate(bar: Bar) -> str:
    return in_unit(bar.rate, "N*m/rad", 9)


def _stack(bars: tuple[Bar, ...], joint: str) -> SeriesBars:
    """A stack winds up towards its greater moment; the element counts moments and angles in that direction."""
    sense = 1 if sum(bars[0].moments) >= 0 else -1
    slack = int(sense < 0)
    start, least = bars[0].works[slack], sense * bars[0].moments[slack]
    preloads, stops, twist = [0.0], [0.0], least / bars[0].rate
    for bar in bars[1:]:
        low, high = sense * bar.moments[slack], sense * bar.moments[1 - slack]
        if bar.works[slack] == start:
            low = min(low, 0.0)
            twist += (least - low) / bar.rate
        preloads.append(low)
        # A stop at exactly zero would read as no stop.
        stops.append((high or 1e-12) if bar.works[1 - slack] in bar.stops else 0.0)
    return SeriesBars(
        joint=joint,
        neutral=in_unit(start - sense * twist, "deg", 9),
        rates=tuple(map(_rate, bars)),
        preloads=tuple(in_unit(moment, "N*m", 9) for moment in preloads),
        stops=tuple(in_unit(moment, "N*m", 9) for moment in stops) if any(stops) else (),
        acts="above" if sense > 0 else "below",
    )


def bar_elements(bars: tuple[Bar, ...], arrangement: Arrangement, joint: str) -> list[Element]:
    if arrangement == "series":
        return [_stack(bars, joint)]
    return [
        TorsionSpring(
            joint=joint,
            rate=_rate(bar),
            neutral=in_unit(bar.neutral, "deg", 9),
            acts="always" if not bar.stops else "below" if bar.stops[0] == bar.works[1] else "above",
        )
        for bar in bars
    ]

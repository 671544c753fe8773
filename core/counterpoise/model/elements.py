"""The elements that load or balance a mechanism: each one's fields and its law.

A design holds each element as it was typed. Its laws work on the copy in SI that `Numbers.fields` makes, and describe
one element of `count`. Tension is positive.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import Annotated, ClassVar, Literal, get_args

import numpy as np

from counterpoise.model import units
from counterpoise.model.cables import Wrap
from counterpoise.model.expressions import Scalar
from counterpoise.model.schema import Figure, PointName, Quantity, Refers, Whole, not_negative, positive

Count = Annotated[int, Whole(1, 10_000), "Identical elements side by side"]
_Length = Annotated[Figure, Quantity(units.LENGTH)]
_Size = Annotated[Figure, positive(units.LENGTH)]
_Angle = Annotated[Figure, Quantity(units.ANGLE)]
_Force = Annotated[Figure, Quantity(units.FORCE)]
_Moment = Annotated[Figure, Quantity(units.MOMENT)]
_Diameter = Annotated[Figure, not_negative(units.LENGTH), "Its outside diameter, for clearance"]


class _Element:
    type: ClassVar[str]
    tolerance_key: ClassVar[str] = "spring_tolerance"
    """The key of `hand` that says how strong or weak it may come, if any does."""

    @property
    def on_cable(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class PointElement(_Element):
    """Acts on one point with a force that is fixed in the world."""

    tolerance_key = ""
    at: Annotated[PointName, "The point on which it acts"]
    count: Count = 1

    def pull(self, gravity: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class LineElement(_Element):
    """Acts along a path between two points: a straight line, unless it runs `over` pulleys and through eyes.

    Its own length is the path's over `falls`, plus `length_offset`. The two texts say what happens past its lengths.
    """

    when_too_short: ClassVar[str] = "goes slack"
    when_too_long: ClassVar[str] = "lifts off its seat"
    when_undefined: ClassVar[str] = "its force is not a finite number"
    has_end_stops: ClassVar[bool] = False
    """It cannot go past its working lengths at all."""
    between: Annotated[tuple[PointName, PointName], "Its two ends"]
    count: Count = 1
    mass: Annotated[Figure, not_negative(units.MASS), "Its own mass, half at each end"] = 0
    diameter: _Diameter = 0
    over: Annotated[tuple[PointName | Wrap, ...], "The pulleys and eyes that it passes, from its first end"] = ()
    falls: Annotated[int, Whole(1, 12), "Above 1, it carries a pulley round which the cable runs this often"] = 1
    length_offset: Annotated[_Length, "Its own length, less the path's length over the falls"] = 0
    g: Scalar = field(default=None, repr=False, compare=False)
    drum_radius: Scalar = field(default=None, repr=False, compare=False)
    """Only in SI: gravity's strength, and the radius of the pulley that its cable ends on, or NaN."""

    @property
    def on_cable(self) -> bool:
        return bool(self.over) or self.falls > 1

    @property
    def pushes(self) -> bool:
        """Whether it is made to push. One that can do either is not."""
        return getattr(self, "acts", "") == "push"

    def own_length(self, path_length: Scalar) -> Scalar:
        return path_length / self.falls + self.length_offset

    def tension_at(self, length: Scalar) -> Scalar:
        raise NotImplementedError

    def energy_at(self, length: Scalar) -> Scalar:
        raise NotImplementedError

    def working_lengths(self) -> tuple[Scalar, Scalar]:
        """The shortest and longest length at which it works as meant."""
        return -np.inf, np.inf

    def gas_tension_at(self, length: Scalar) -> Scalar:
        """The part of its tension that comes from a closed gas, and so follows the absolute temperature."""
        return 0.0

    def conflicts(self) -> Iterator[tuple[str, Scalar, str]]:
        """Where its fields contradict one another: the field to blame, whether it is so, and the cause."""
        yield from ()


@dataclass(frozen=True, kw_only=True)
class JointElement(_Element):
    """Acts on the angle of one joint."""

    joint: Annotated[str, Refers("coordinate"), "The joint that it turns"]
    count: Count = 1

    def moment_at(self, angle: Scalar) -> Scalar:
        """The moment that holds it at `angle`."""
        raise NotImplementedError

    def energy_at(self, angle: Scalar) -> Scalar:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Mass(PointElement):
    type = "mass"
    mass: Annotated[Figure, Quantity(units.MASS, least=0.0, uses="inputs"), "May depend on the inputs"]
    diameter: _Diameter = 0

    def pull(self, gravity: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return tuple(0.0 if isinstance(part, float) and part == 0 else self.mass * part for part in gravity)


@dataclass(frozen=True, kw_only=True)
class FixedForce(PointElement):
    type = "force"
    force: Annotated[tuple[_Force, ...], "Its components along the world's axes"]

    def pull(self, gravity: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return (*self.force, 0.0)[:3]


@dataclass(frozen=True, kw_only=True)
class CoilSpring(LineElement):
    rate: Annotated[Figure, not_negative(units.RATE), "Force per unit of stretch, of one spring"]
    free_length: Annotated[Figure, not_negative(units.LENGTH), "Distance between its ends with no load"]


@dataclass(frozen=True, kw_only=True)
class Spring(CoilSpring):
    """Ideal: pulls when long, pushes when short."""

    type = "spring"

    def tension_at(self, length: Scalar) -> Scalar:
        return self.rate * (length - self.free_length)

    def energy_at(self, length: Scalar) -> Scalar:
        return 0.5 * self.rate * (length - self.free_length) ** 2


@dataclass(frozen=True, kw_only=True)
class ExtensionSpring(CoilSpring):
    type = "extension_spring"
    initial_tension: Annotated[Figure, not_negative(units.FORCE), "The force at which its coils begin to part"] = 0

    def tension_at(self, length: Scalar) -> Scalar:
        stretch = length - self.free_length
        tension = self.rate * np.maximum(stretch, 0.0)
        if not np.any(self.initial_tension):
            return tension
        # The allowance keeps rounding from dropping the initial tension of a spring that is exactly at its free length.
        return tension + self.initial_tension * (stretch >= -1e-12)

    def energy_at(self, length: Scalar) -> Scalar:
        stretch = np.maximum(length - self.free_length, 0.0)
        return (self.initial_tension + 0.5 * self.rate * stretch) * stretch

    def working_lengths(self) -> tuple[Scalar, Scalar]:
        return self.free_length, np.inf


@dataclass(frozen=True, kw_only=True)
class CompressionSpring(CoilSpring):
    type, pushes = "compression_spring", True

    def tension_at(self, length: Scalar) -> Scalar:
        return self.rate * np.minimum(length - self.free_length, 0.0)

    def energy_at(self, length: Scalar) -> Scalar:
        return 0.5 * self.rate * np.minimum(length - self.free_length, 0.0) ** 2

    def working_lengths(self) -> tuple[Scalar, Scalar]:
        return 0.0, self.free_length


@dataclass(frozen=True, kw_only=True)
class ConstantForce(LineElement):
    type = "constant_force"
    tension: Annotated[_Force, "Positive pulls, negative pushes"]

    def tension_at(self, length: Scalar) -> Scalar:
        return self.tension + 0.0 * length

    def energy_at(self, length: Scalar) -> Scalar:
        return self.tension * length


@dataclass(frozen=True, kw_only=True)
class HangingWeight(LineElement):
    """A weight on a rope. It hangs straight down from the rope's fixed end, or from the pulley before that."""

    type, tolerance_key, on_cable = "hanging_weight", "", True
    weight: Annotated[Figure, not_negative(units.MASS), "The mass that hangs on the rope"]

    def tension_at(self, length: Scalar) -> Scalar:
        return self.weight * self.g + 0.0 * length

    def energy_at(self, length: Scalar) -> Scalar:
        return self.weight * self.g * length


@dataclass(frozen=True, kw_only=True)
class ShaftSpring(LineElement):
    """A torsion spring on a shaft, which winds the cable on the drum at one end of its path."""

    type = "shaft_spring"
    when_undefined = "it needs a drum: let its cable begin or end on a round pulley"
    rate: Annotated[Figure, not_negative(units.TORSION_RATE), "Moment per unit of wind, of one spring"]
    wind: Annotated[_Angle, "How far it is wound at the stated length"]
    length: Annotated[_Size, "The path's length at which the wind is stated"]

    def wind_at(self, length: Scalar) -> Scalar:
        return self.wind + (length - self.length) / self.drum_radius

    def tension_at(self, length: Scalar) -> Scalar:
        return self.rate * np.maximum(self.wind_at(length), 0.0) / self.drum_radius

    def energy_at(self, length: Scalar) -> Scalar:
        return 0.5 * self.rate * np.maximum(self.wind_at(length), 0.0) ** 2

    def working_lengths(self) -> tuple[Scalar, Scalar]:
        return self.length - self.wind * self.drum_radius, np.inf


def _log_over(x: Scalar) -> Scalar:
    """log(1 + x) / x, which is 1 at 0."""
    safe = np.where(x == 0, 1.0, x)
    return np.where(x == 0, 1.0, np.log1p(safe) / safe)


@dataclass(frozen=True, kw_only=True)
class GasSpring(LineElement):
    """Its law holds at 20 °C without friction; the hand-force study adds both."""

    type, tolerance_key, has_end_stops = "gas_spring", "force_tolerance", True
    when_too_short, when_too_long = "runs out of stroke", "is too short"
    when_undefined = "it is compressed until no gas is left"
    force: Annotated[Figure, not_negative(units.FORCE), "F1, at 20 °C: its force when extended, or closed if it pulls"]
    progression: Annotated[Figure, Quantity(units.NUMBER, least=1.0), "Its force at the stroke's other end, over F1"]
    extended_length: Annotated[_Size, "Between the centres of its fittings"]
    stroke: Annotated[_Size, "Its extended length less its closed one"]
    friction: Annotated[Figure, not_negative(units.FORCE), "Seal friction in either direction, (F3 - F1) / 2"] = 0
    acts: Annotated[Literal["push", "pull"], "One that pulls rests closed"] = "push"

    def worked_at(self, length: Scalar) -> Scalar:
        """How far it is from its length at rest."""
        return self.extended_length - length if self.pushes else length - self.extended_length + self.stroke

    def _squeeze(self, length: Scalar) -> Scalar:
        """The share of the gas volume that the rod has taken; NaN once none is left."""
        share = (1 - 1 / self.progression) * self.worked_at(length) / self.stroke
        return np.where(share < 1, share, np.nan)

    def tension_at(self, length: Scalar) -> Scalar:
        return (-self.force if self.pushes else self.force) / (1 - self._squeeze(length))

    def energy_at(self, length: Scalar) -> Scalar:
        return self.force * self.worked_at(length) * _log_over(-self._squeeze(length))

    def gas_tension_at(self, length: Scalar) -> Scalar:
        return self.tension_at(length)

    def conflicts(self) -> Iterator[tuple[str, Scalar, str]]:
        yield "stroke", self.stroke >= self.extended_length, "the stroke must be shorter than the extended length"

    def working_lengths(self) -> tuple[Scalar, Scalar]:
        return self.extended_length - self.stroke, self.extended_length


@dataclass(frozen=True, kw_only=True)
class Pneumatic(LineElement):
    """A cylinder on a closed volume of gas."""

    type, tolerance_key = "pneumatic", ""
    when_undefined = "it is compressed until no gas is left"
    acts: Annotated[Literal["push", "pull"], "Which way the gas drives it"]
    area: Annotated[Figure, positive(units.AREA), "The piston's working area"]
    pressure: Annotated[Figure, positive(units.PRESSURE), "Absolute pressure at the stated length"]
    volume: Annotated[Figure, positive(units.VOLUME), "Gas volume at the stated length, with the auxiliary vessel"]
    length: Annotated[_Size, "The length at which pressure and volume are stated"]
    exponent: Annotated[Figure, Quantity(units.NUMBER, least=1.0), "1 for slow motion, 1.4 for fast"] = 1
    ambient: Annotated[Figure, not_negative(units.PRESSURE), "Pressure on the piston's other side"] = "101325 Pa"

    @property
    def _sense(self) -> float:
        return 1.0 if self.pushes else -1.0

    def _expansion(self, length: Scalar) -> Scalar:
        ratio = 1 + self._sense * self.area * (length - self.length) / self.volume
        return np.where(ratio > 0, ratio, np.nan)

    def tension_at(self, length: Scalar) -> Scalar:
        return self.gas_tension_at(length) + self._sense * self.area * self.ambient

    def gas_tension_at(self, length: Scalar) -> Scalar:
        return -self._sense * self.area * self.pressure * self._expansion(length) ** -self.exponent

    def energy_at(self, length: Scalar) -> Scalar:
        ratio = self._expansion(length)
        gas_work = self.pressure * np.log(ratio) / _log_over(np.expm1((1 - self.exponent) * np.log(ratio)))
        return self.volume * (self.ambient * (ratio - 1) - gas_work)


@dataclass(frozen=True, kw_only=True)
class TorsionSpring(JointElement):
    """A torsion bar or a helical torsion spring."""

    type = "torsion_spring"
    rate: Annotated[Figure, not_negative(units.TORSION_RATE), "Moment per unit of twist, of one spring"]
    neutral: Annotated[_Angle, "The joint angle at which it is unloaded"]
    acts: Annotated[Literal["always", "below", "above"], "On which side of neutral it touches its stop"] = "always"

    def twist_at(self, angle: Scalar) -> Scalar:
        twist = angle - self.neutral
        return twist if self.acts == "always" else (np.minimum if self.acts == "below" else np.maximum)(twist, 0.0)

    def moment_at(self, angle: Scalar) -> Scalar:
        return self.rate * self.twist_at(angle)

    def energy_at(self, angle: Scalar) -> Scalar:
        return 0.5 * self.rate * self.twist_at(angle) ** 2


@dataclass(frozen=True, kw_only=True)
class SeriesBars(JointElement):
    """Torsion bars end to end. Each but the first is prestressed against a stop, and may meet a second stop."""

    type = "series_bars"
    neutral: Annotated[_Angle, "The joint angle at which the first bar is unloaded"]
    rates: Annotated[tuple[Annotated[Figure, positive(units.TORSION_RATE)], ...], "Of each bar"]
    preloads: Annotated[tuple[_Moment, ...], "The moment at which each bar leaves its stop; 0 for the first"]
    stops: Annotated[tuple[_Moment, ...], "The moment at which each bar meets a second stop; 0 for none"] = ()
    acts: Annotated[Literal["above", "below"], "On which side of neutral the stack winds up"] = "above"

    @property
    def sense(self) -> float:
        return 1.0 if self.acts == "above" else -1.0

    def _spans(self) -> list[tuple[Scalar, Scalar, Scalar]]:
        """Each later bar's rate, and the moments between which it twists."""
        stops = self.stops or (0.0,) * len(self.rates)
        bars = zip(self.rates[1:], self.preloads[1:], stops[1:], strict=True)
        return [(rate, low, np.where(high != 0, np.maximum(high, low), np.inf)) for rate, low, high in bars]

    def twist_for(self, moment: Scalar) -> Scalar:
        """Of the whole stack, positive when wound."""
        later = ((np.clip(moment, low, high) - low) / rate for rate, low, high in self._spans())
        return moment / self.rates[0] + sum(later)

    def _wound_moment(self, angle: Scalar) -> Scalar:
        """Invert the twist's piecewise-linear growth with the moment, from the last kink that has been passed."""
        spans, twist = self._spans(), self.sense * (angle - self.neutral)
        moment = self.rates[0] * twist
        kinks = [np.where(np.isfinite(end), end, low) for _, low, high in spans for end in (low, high)]
        for kink in np.sort(np.broadcast_arrays(*kinks), axis=0) if kinks else ():
            reached = self.twist_for(kink)
            give = 1 / self.rates[0] + sum(((low <= kink) & (kink < high)) / rate for rate, low, high in spans)
            moment = np.where(twist >= reached, kink + (twist - reached) / give, moment)
        return moment

    def bar_moments_at(self, angle: Scalar) -> list[Scalar]:
        """The moment in each bar, positive when wound, its prestress included."""
        moment = self._wound_moment(angle)
        return [moment, *(np.clip(moment, low, high) for _, low, high in self._spans())]

    def moment_at(self, angle: Scalar) -> Scalar:
        return self.sense * self._wound_moment(angle)

    def energy_at(self, angle: Scalar) -> Scalar:
        moments = self.bar_moments_at(angle)
        return reduce(np.add, (moment**2 / (2 * rate) for moment, rate in zip(moments, self.rates, strict=True)))


Element = (
    Mass
    | FixedForce
    | Spring
    | ExtensionSpring
    | CompressionSpring
    | ConstantForce
    | HangingWeight
    | ShaftSpring
    | GasSpring
    | Pneumatic
    | TorsionSpring
    | SeriesBars
)
ELEMENT_TYPES: dict[str, type[Element]] = {element.type: element for element in get_args(Element)}

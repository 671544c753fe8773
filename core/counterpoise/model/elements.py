"""The elements that load or balance a mechanism: each one's fields and its law.

A law takes `v`, the element's fields in SI, and describes one element of `count`. Tension is positive.
"""

from dataclasses import dataclass
from functools import reduce
from types import SimpleNamespace
from typing import Annotated, ClassVar, Literal, get_args

import numpy as np

from counterpoise.model import units
from counterpoise.model.expressions import Scalar
from counterpoise.model.schema import Angle, Force, PointName, Quantity, Refers, Size, Whole, not_negative, positive
from counterpoise.model.syntax import Value

Fields = SimpleNamespace
Count = Annotated[int, Whole(1, 10_000), "Identical elements side by side"]
_Moment = Annotated[Value, Quantity(units.MOMENT)]


@dataclass(frozen=True, kw_only=True)
class PointElement:
    """Acts on one point with a force that is fixed in the world."""

    type: ClassVar[str]
    at: Annotated[PointName, "The point on which it acts"]
    count: Count = 1

    def pull(self, v: Fields, gravity: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class LineElement:
    """Acts along the line between two points."""

    type: ClassVar[str]
    between: Annotated[tuple[PointName, PointName], "Its two ends"]
    count: Count = 1
    mass: Annotated[Value, not_negative(units.MASS), "Its own mass, half at each end"] = 0

    def tension_at(self, v: Fields, length: Scalar) -> Scalar:
        raise NotImplementedError

    def energy_at(self, v: Fields, length: Scalar) -> Scalar:
        raise NotImplementedError

    def working_lengths(self, v: Fields) -> tuple[Scalar, Scalar]:
        """The shortest and longest length at which it works as meant."""
        return 0.0, np.inf


@dataclass(frozen=True, kw_only=True)
class JointElement:
    """Acts on the angle of one joint."""

    type: ClassVar[str]
    joint: Annotated[str, Refers("coordinate"), "The joint that it turns"]
    count: Count = 1

    def moment_at(self, v: Fields, angle: Scalar) -> Scalar:
        """The moment that holds it at `angle`."""
        raise NotImplementedError

    def energy_at(self, v: Fields, angle: Scalar) -> Scalar:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Mass(PointElement):
    type = "mass"
    mass: Annotated[Value, Quantity(units.MASS, least=0.0, uses="inputs"), "May depend on the inputs"]

    def pull(self, v: Fields, gravity: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return tuple(0.0 if isinstance(part, float) and part == 0 else v.mass * part for part in gravity)


@dataclass(frozen=True, kw_only=True)
class FixedForce(PointElement):
    type = "force"
    force: Annotated[tuple[Force, ...], "Its components along the world's axes"]

    def pull(self, v: Fields, gravity: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return (*v.force, 0.0)[:3]


@dataclass(frozen=True, kw_only=True)
class _Coil(LineElement):
    rate: Annotated[Value, not_negative(units.RATE), "Force per unit of stretch, of one spring"]
    free_length: Annotated[Value, not_negative(units.LENGTH), "Distance between its ends with no load"]


@dataclass(frozen=True, kw_only=True)
class Spring(_Coil):
    """Ideal: pulls when long, pushes when short."""

    type = "spring"

    def tension_at(self, v: Fields, length: Scalar) -> Scalar:
        return v.rate * (length - v.free_length)

    def energy_at(self, v: Fields, length: Scalar) -> Scalar:
        return 0.5 * v.rate * (length - v.free_length) ** 2


@dataclass(frozen=True, kw_only=True)
class ExtensionSpring(_Coil):
    type = "extension_spring"
    initial_tension: Annotated[Value, not_negative(units.FORCE), "The force at which its coils begin to part"] = 0

    def tension_at(self, v: Fields, length: Scalar) -> Scalar:
        stretch = length - v.free_length
        tension = v.rate * np.maximum(stretch, 0.0)
        if not np.any(v.initial_tension):
            return tension
        # The allowance keeps rounding from dropping the initial tension of a spring that is exactly at its free length.
        return tension + v.initial_tension * (stretch >= -1e-12)

    def energy_at(self, v: Fields, length: Scalar) -> Scalar:
        stretch = np.maximum(length - v.free_length, 0.0)
        return (v.initial_tension + 0.5 * v.rate * stretch) * stretch

    def working_lengths(self, v: Fields) -> tuple[Scalar, Scalar]:
        return v.free_length, np.inf


@dataclass(frozen=True, kw_only=True)
class CompressionSpring(_Coil):
    type = "compression_spring"

    def tension_at(self, v: Fields, length: Scalar) -> Scalar:
        return v.rate * np.minimum(length - v.free_length, 0.0)

    def energy_at(self, v: Fields, length: Scalar) -> Scalar:
        return 0.5 * v.rate * np.minimum(length - v.free_length, 0.0) ** 2

    def working_lengths(self, v: Fields) -> tuple[Scalar, Scalar]:
        return 0.0, v.free_length


@dataclass(frozen=True, kw_only=True)
class ConstantForce(LineElement):
    type = "constant_force"
    tension: Annotated[Force, "Positive pulls, negative pushes"]

    def tension_at(self, v: Fields, length: Scalar) -> Scalar:
        return v.tension + 0.0 * length

    def energy_at(self, v: Fields, length: Scalar) -> Scalar:
        return v.tension * length


def _log_over(x: Scalar) -> Scalar:
    """log(1 + x) / x, which is 1 at 0."""
    safe = np.where(x == 0, 1.0, x)
    return np.where(x == 0, 1.0, np.log1p(safe) / safe)


@dataclass(frozen=True, kw_only=True)
class GasSpring(LineElement):
    """Its law holds at 20 °C without friction; the hand-force study adds both."""

    type = "gas_spring"
    force: Annotated[Value, not_negative(units.FORCE), "F1: its push when fully extended, at 20 °C"]
    progression: Annotated[Value, Quantity(units.NUMBER, least=1.0), "Push when fully compressed, over F1"]
    extended_length: Annotated[Size, "Between the centres of its fittings"]
    stroke: Annotated[Size, "How far it can be compressed"]
    friction: Annotated[Value, not_negative(units.FORCE), "Seal friction in either direction, (F3 - F1) / 2"] = 0

    @staticmethod
    def _squeeze(v: Fields, length: Scalar) -> Scalar:
        """The share of the gas volume that the rod has taken; NaN once none is left."""
        share = (1 - 1 / v.progression) * (v.extended_length - length) / v.stroke
        return np.where(share < 1, share, np.nan)

    def tension_at(self, v: Fields, length: Scalar) -> Scalar:
        return -v.force / (1 - self._squeeze(v, length))

    def energy_at(self, v: Fields, length: Scalar) -> Scalar:
        return v.force * (v.extended_length - length) * _log_over(-self._squeeze(v, length))

    def working_lengths(self, v: Fields) -> tuple[Scalar, Scalar]:
        return v.extended_length - v.stroke, v.extended_length


@dataclass(frozen=True, kw_only=True)
class Pneumatic(LineElement):
    """A cylinder on a closed volume of gas."""

    type = "pneumatic"
    acts: Annotated[Literal["push", "pull"], "Which way the gas drives it"]
    area: Annotated[Value, positive(units.AREA), "The piston's working area"]
    pressure: Annotated[Value, positive(units.PRESSURE), "Absolute pressure at the stated length"]
    volume: Annotated[Value, positive(units.VOLUME), "Gas volume at the stated length, with the auxiliary vessel"]
    length: Annotated[Size, "The length at which pressure and volume are stated"]
    exponent: Annotated[Value, Quantity(units.NUMBER, least=1.0), "1 for slow motion, 1.4 for fast"] = 1
    ambient: Annotated[Value, not_negative(units.PRESSURE), "Pressure on the piston's other side"] = "101325 Pa"

    @property
    def _sense(self) -> float:
        return 1.0 if self.acts == "push" else -1.0

    def _expansion(self, v: Fields, length: Scalar) -> Scalar:
        ratio = 1 + self._sense * v.area * (length - v.length) / v.volume
        return np.where(ratio > 0, ratio, np.nan)

    def tension_at(self, v: Fields, length: Scalar) -> Scalar:
        return -self._sense * v.area * (v.pressure * self._expansion(v, length) ** -v.exponent - v.ambient)

    def energy_at(self, v: Fields, length: Scalar) -> Scalar:
        ratio = self._expansion(v, length)
        gas_work = v.pressure * np.log(ratio) / _log_over(np.expm1((1 - v.exponent) * np.log(ratio)))
        return v.volume * (v.ambient * (ratio - 1) - gas_work)


@dataclass(frozen=True, kw_only=True)
class TorsionSpring(JointElement):
    """A torsion bar or a helical torsion spring."""

    type = "torsion_spring"
    rate: Annotated[Value, not_negative(units.TORSION_RATE), "Moment per unit of twist, of one spring"]
    neutral: Annotated[Angle, "The joint angle at which it is unloaded"]
    acts: Annotated[Literal["always", "below", "above"], "On which side of neutral it touches its stop"] = "always"

    def twist_at(self, v: Fields, angle: Scalar) -> Scalar:
        twist = angle - v.neutral
        return twist if self.acts == "always" else (np.minimum if self.acts == "below" else np.maximum)(twist, 0.0)

    def moment_at(self, v: Fields, angle: Scalar) -> Scalar:
        return v.rate * self.twist_at(v, angle)

    def energy_at(self, v: Fields, angle: Scalar) -> Scalar:
        return 0.5 * v.rate * self.twist_at(v, angle) ** 2


@dataclass(frozen=True, kw_only=True)
class SeriesBars(JointElement):
    """Torsion bars end to end. Each but the first is prestressed against a stop, and may meet a second stop."""

    type = "series_bars"
    neutral: Annotated[Angle, "The joint angle at which the first bar is unloaded"]
    rates: Annotated[tuple[Annotated[Value, positive(units.TORSION_RATE)], ...], "Of each bar"]
    preloads: Annotated[tuple[_Moment, ...], "The moment at which each bar leaves its stop; 0 for the first"]
    stops: Annotated[tuple[_Moment, ...], "The moment at which each bar meets a second stop; 0 for none"] = ()
    acts: Annotated[Literal["above", "below"], "On which side of neutral the stack winds up"] = "above"

    @property
    def _sense(self) -> float:
        return 1.0 if self.acts == "above" else -1.0

    def _spans(self, v: Fields) -> list[tuple[Scalar, Scalar, Scalar]]:
        """Each later bar's rate, and the moments between which it twists."""
        stops = v.stops or (0.0,) * len(v.rates)
        bars = zip(v.rates[1:], v.preloads[1:], stops[1:], strict=True)
        return [(rate, low, np.where(high != 0, np.maximum(high, low), np.inf)) for rate, low, high in bars]

    def _wound_moment(self, v: Fields, angle: Scalar) -> Scalar:
        """Invert the twist's piecewise-linear growth with the moment, from the last kink that has been passed."""
        spans, twist = self._spans(v), self._sense * (angle - v.neutral)
        moment = v.rates[0] * twist
        kinks = [np.where(np.isfinite(end), end, low) for _, low, high in spans for end in (low, high)]
        for kink in np.sort(np.broadcast_arrays(*kinks), axis=0) if kinks else ():
            reached = kink / v.rates[0] + sum((np.clip(kink, low, high) - low) / rate for rate, low, high in spans)
            give = 1 / v.rates[0] + sum(((low <= kink) & (kink < high)) / rate for rate, low, high in spans)
            moment = np.where(twist >= reached, kink + (twist - reached) / give, moment)
        return moment

    def bar_moments_at(self, v: Fields, angle: Scalar) -> list[Scalar]:
        """The moment in each bar, positive when wound, its prestress included."""
        moment = self._wound_moment(v, angle)
        return [moment, *(np.clip(moment, low, high) for _, low, high in self._spans(v))]

    def moment_at(self, v: Fields, angle: Scalar) -> Scalar:
        return self._sense * self._wound_moment(v, angle)

    def energy_at(self, v: Fields, angle: Scalar) -> Scalar:
        moments = self.bar_moments_at(v, angle)
        return reduce(np.add, (moment**2 / (2 * rate) for moment, rate in zip(moments, v.rates, strict=True)))


Element = (
    Mass
    | FixedForce
    | Spring
    | ExtensionSpring
    | CompressionSpring
    | ConstantForce
    | GasSpring
    | Pneumatic
    | TorsionSpring
    | SeriesBars
)
ELEMENT_TYPES: dict[str, type[Element]] = {element.type: element for element in get_args(Element)}

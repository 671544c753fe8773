"""Pneumatic and hydro-pneumatic springs: a cylinder on a closed vessel, filled for the needed force at both ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from counterpoise.model import units
from counterpoise.model.elements import ConstantForce, Pneumatic
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Part
from counterpoise.model.schema import Size, positive
from counterpoise.model.syntax import Value
from counterpoise.parts.checks import Check, at_least, at_most, space_checks
from counterpoise.parts.figures import round_significant
from counterpoise.parts.kind import Figures
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material, si

PRECHARGE = 0.9
"""An accumulator is charged to this share of the least pressure, so that some oil always stays in it."""

_USUAL_RIPPLE = 0.05
_RESERVE = 0.01
_ADIABATIC = 1.4
_ROD_MODULUS, _BUCKLING_FACTOR = 206e9, 3.5


def _gas(requirement: Requirement) -> tuple[Scalar, Scalar]:
    """The exponent and the ambient pressure."""
    if isinstance(requirement.fields, Pneumatic):
        return requirement.fields.exponent, requirement.fields.ambient
    return requirement.rules.exponent, 101325.0


def _pushes(requirement: Requirement) -> Scalar:
    element = requirement.element
    return np.asarray(element.pushes if isinstance(element, Pneumatic) else sum(requirement.loads) < 0)


def _area(requirement: Requirement, bore: Scalar, rod: Scalar) -> Scalar:
    return np.pi / 4 * np.where(_pushes(requirement), bore**2, bore**2 - rod**2)


def _swept(requirement: Requirement, area: Scalar) -> Scalar:
    return area * np.maximum(requirement.travel[1] - requirement.travel[0], 1e-4)


@dataclass(frozen=True, kw_only=True)
class CylinderPart(Part):
    type = "pneumatic"
    bore: Size
    rod_diameter: Size
    stroke: Size
    rated_pressure: Annotated[Value, positive(units.PRESSURE)]
    fill_pressure: Annotated[Value, positive(units.PRESSURE), "Gauge, in the pose where the gas has most room"]
    volume: Annotated[Value, positive(units.VOLUME), "Of all the gas in that pose: cylinder, lines and vessel"]


class CylinderFigures(Figures):
    title = "Pneumatic spring"
    record = CylinderPart
    makes: ClassVar = dict.fromkeys(("pneumatic", "hydro_pneumatic"), ("pneumatic", "constant_force"))
    becomes: ClassVar = {"constant_force": "pneumatic"}
    asks = ("stock", "duty", "safety_factor", "ripple", "exponent")
    is_gas = True

    bore: Scalar
    rod_diameter: Scalar
    stroke: Scalar
    rated_pressure: Scalar
    fill_pressure: Scalar
    volume: Scalar
    fill_length: Scalar

    @classmethod
    def aims(cls, requirement: Requirement) -> tuple[Scalar, Scalar]:
        """Its force cannot be constant: it is given the allowed ripple about its mean."""
        ripple, mean = requirement.rules.ripple, (requirement.loads[0] + requirement.loads[1]) / 2
        if ripple is None and not isinstance(requirement.element, ConstantForce):
            return requirement.loads
        half = np.abs(mean) * np.minimum(_USUAL_RIPPLE if ripple is None else ripple, 1.9) / 2
        return mean - half, mean + half

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        make, system, loads = requirement.rules.make, requirement.rules.stock, cls.aims(requirement)
        sizes = [s for s in requirement.stock.cylinders if make == "automatic" or s.oil == (make == "hydro_pneumatic")]
        bore, rod, rated = np.array([[si(size.bore), si(size.rod), si(size.pressure)] for size in sizes]).T
        (exponent, ambient), area, pushes = _gas(requirement), _area(requirement, bore, rod), _pushes(requirement)
        fill = np.maximum(np.where(pushes, -loads[1], loads[0]) / area, 1.0)
        peak = np.maximum(np.where(pushes, -loads[0], loads[1]) / area, fill * (1 + 1e-5))
        volume = _swept(requirement, area) / (1 - ((fill + ambient) / (peak + ambient)) ** (1 / exponent))
        stroke = requirement.travel[1] - requirement.travel[0] + _RESERVE
        if tidy:
            step = 0.005 if system == "metric" else 0.00635
            stroke, fill = np.ceil(stroke / step - 1e-6) * step, round_significant(fill, "pressure", system)
            volume = round_significant(volume * 1.005, "volume", system, 3)
        fields = {"bore": bore, "rod_diameter": rod, "rated_pressure": rated}
        return fields | {"stroke": stroke, "fill_pressure": fill, "volume": volume}

    def derive(self) -> None:
        requirement, (low, high) = self.requirement, self.requirement.travel
        if np.any(self.rod_diameter >= self.bore):
            raise DesignError("the cylinder's rod must be thinner than its bore")
        rows = [[*map(si, (s.bore, s.pressure, s.stroke, s.dead_length)), s.oil] for s in requirement.stock.cylinders]
        table = np.array(rows)
        apart = [
            np.abs(np.log(np.divide.outer(x, table[:, i]))) for i, x in enumerate((self.bore, self.rated_pressure))
        ]
        self.longest_stroke, self.dead_length, self.oil = table[np.argmin(apart[0] + apart[1], axis=-1), 2:].T
        self.exponent, self.ambient = _gas(requirement)
        if np.min(self.exponent) > 1.7:
            raise DesignError(f"{requirement.name}: no gas has an exponent above 1.7; air and nitrogen have 1 to 1.4")
        self.pushes, self.area = _pushes(requirement), _area(requirement, self.bore, self.rod_diameter)
        self.swept, self.spare = _swept(requirement, self.area), (self.stroke - (high - low)) / 2
        self.peak_pressure = self.pressure_after(self.swept)
        least, most = self.min_force, self.max_force = self.area * self.fill_pressure, self.area * self.peak_pressure
        self.ripple = 2 * (most - least) / (most + least)
        self.loads = np.where(self.pushes, -most, least), np.where(self.pushes, -least, most)
        self.closed_length = self.stroke + self.dead_length if requirement.has_cable else low - self.spare
        self.offset = low - self.spare - self.closed_length
        self.lengths = low - self.offset, high - self.offset
        self.fill_length = np.where(self.pushes, self.lengths[1], self.lengths[0])
        in_cylinder = self.swept + self.area * self.spare
        self.vessel_volume = np.where(self.oil, self.volume / PRECHARGE, self.volume - in_cylinder)
        self.size, self.outside_diameter = self.bore + self.oil, 1.2 * self.bore + 0.008
        # Air before oil; and the bore that the design already has, or else the smallest.
        drawn = requirement.fields.area if isinstance(requirement.fields, Pneumatic) else None
        self.cost = 100 * self.oil + (self.bore if drawn is None else np.abs(np.log(self.area / drawn)))

    def pressure_after(self, swept: Scalar) -> Scalar:
        """Gauge, once the piston has taken that much from the gas."""
        squeezed = np.maximum(1 - swept / self.volume, 1e-3)
        return (self.fill_pressure + self.ambient) * squeezed**-self.exponent - self.ambient

    def checks(self) -> Iterator[Check]:
        safety, (low, high) = self.requirement.rules.safety_factor, self.lengths
        rated, held = self.rated_pressure / safety, self.swept + self.area * self.spare
        yield at_most("pressure", "Greatest pressure", self.peak_pressure, rated, "pressure", "Gauge; the rating")
        yield at_least(
            "fill", "Fill pressure", self.fill_pressure, 0.5e5, "pressure", "With less, seal friction governs"
        )
        yield at_least("volume", "Gas volume", self.volume, held, "volume", "What the cylinder itself holds")
        yield at_most("travel", "Travel", high - low, self.stroke, "length", "Its stroke")
        if self.made_to_order:
            yield at_most("stroke", "Stroke", self.stroke, self.longest_stroke, "length", "The longest of this bore")
            least, method = self.stroke + self.dead_length, "The stroke, and an estimate for end caps and pins"
            yield at_least("dead_length", "Closed length", self.closed_length, least, "length", method)
        if np.any(self.pushes):
            euler = np.pi**3 * _ROD_MODULUS * self.rod_diameter**4 / 64 / high**2 / _BUCKLING_FACTOR / safety
            method = f"Euler, the rod over the whole span between pins, over {_BUCKLING_FACTOR:g}"
            yield at_most("buckling", "Push on the rod", self.pushes * self.max_force, euler, "force", method)
        yield from space_checks(self.requirement.rules, self.outside_diameter, high)

    def estimate(self) -> None:
        """The work of all its gas, were it let out at once from the greatest pressure."""
        pressure, volume = self.peak_pressure + self.ambient, max(self.volume - self.swept, 0.0)
        self.stored_energy = (
            pressure * volume / (_ADIABATIC - 1) * (1 - (self.ambient / pressure) ** (1 - 1 / _ADIABATIC))
        )

    def law(self) -> dict[str, Scalar]:
        gas = {"pressure": self.fill_pressure + self.ambient, "volume": self.volume, "exponent": self.exponent}
        sizes = {"area": self.area, "length": self.fill_length + self.offset, "diameter": self.outside_diameter}
        return (
            gas
            | sizes
            | {"acts": "push" if self.pushes else "pull"}
            | ({} if self.mass is None else {"mass": self.mass})
        )

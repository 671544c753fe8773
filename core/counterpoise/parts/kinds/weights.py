"""Counterweights cut from round bar, fixed to a body or hung on a rope."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from counterpoise.model import units
from counterpoise.model.elements import HangingWeight
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Part
from counterpoise.model.schema import Size, not_negative
from counterpoise.model.syntax import Value
from counterpoise.parts.checks import Check, at_least, at_most, space_checks
from counterpoise.parts.figures import round_significant
from counterpoise.parts.kind import Figures
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material, ascending, si

_DEEPEST_DRILLED = 4  # Diameters. A more slender weight is left solid, and is held at its end.
_MOST_SLENDER = 50
_MASS_TOLERANCE = 0.01


@dataclass(frozen=True, kw_only=True)
class WeightPart(Part):
    type = "counterweight"
    diameter: Size
    length: Size
    bore: Annotated[Value, not_negative(units.LENGTH), "The hole through its middle"] = 0


class WeightFigures(Figures):
    title = "Counterweight"
    record = WeightPart
    makes: ClassVar = {"counterweight": ("mass", "hanging_weight")}
    asks = ("stock", "material", "arbor", "adjustment", "split")
    use = "weights"

    diameter: Scalar
    length: Scalar
    bore: Scalar

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        system, bore = requirement.rules.stock, requirement.rules.arbor
        diameter = ascending(requirement.stock.sizes(system).weights)
        step = 0.002 if system == "metric" else 0.0254 / 16
        volume = np.maximum(requirement.peak, 1e-9) / (si(metal.density) * np.pi / 4)
        if bore is None:
            bore = np.ceil(diameter / 8 / step) * step * (volume < _DEEPEST_DRILLED * diameter**3)
        else:
            diameter = diameter[diameter > np.max(bore)]
        length = volume / (diameter**2 - bore**2)
        length = round_significant(length, "length", system) if tidy else length
        return {"diameter": diameter, "bore": bore, "length": length}

    def derive(self) -> None:
        if np.any(self.bore >= self.diameter):
            raise DesignError("the counterweight's bore must be smaller than its diameter")
        self.density, area = si(self.metal.density), np.pi / 4 * (self.diameter**2 - self.bore**2)
        self.mass = self.density * area * self.length if self.mass is None else self.mass
        self.loads, self.size, self.outside_diameter = (self.mass, self.mass), self.diameter, self.diameter
        # A squat weight takes least room on an arm; one that hangs turns and swings less if it is long.
        self.cost = np.abs(np.log(self.length / self.diameter / (3 if self.hangs else 1)))

    @property
    def hangs(self) -> bool:
        return isinstance(self.requirement.element, HangingWeight)

    def checks(self) -> Iterator[Check]:
        requirement, change = self.requirement, self.requirement.loads[1] - self.requirement.loads[0]
        if np.any(change):
            method = "A weight cannot change its mass: move it instead"
            name = "Change of mass over the range"
            yield at_most("constant", name, change, 0.0, "mass", method, scale=requirement.peak)
        yield at_least("slice", "Length", self.length, 0.001, "length", "The thinnest slice")
        method = f"{_MOST_SLENDER} diameters; a longer one bends"
        yield at_most("slender", "Length", self.length, _MOST_SLENDER * self.diameter, "length", method)
        yield from space_checks(requirement.rules, self.diameter, self.length)

    def estimate(self) -> None:
        if isinstance(rope := self.requirement.fields, HangingWeight):
            self.stored_energy = self.mass * rope.g * (self.requirement.travel[1] - self.requirement.travel[0])

    def law(self) -> dict[str, Scalar]:
        if not self.hangs:
            return {"mass": self.mass, "diameter": self.diameter}
        # Without a pulley, the design has no place for the weight itself.
        return {"weight": self.mass, "diameter": self.diameter * bool(getattr(self.requirement.element, "over", ()))}

    def usual_tolerances(self) -> dict[str, Scalar]:
        return {"weight" if self.hangs else "mass": _MASS_TOLERANCE}

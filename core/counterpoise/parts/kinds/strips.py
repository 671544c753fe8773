"""Constant-force springs: a strip that rolls itself up on a drum, and pulls with one force however far it is drawn."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.ordering import Load, Part
from counterpoise.model.schema import Size
from counterpoise.parts.checks import Check, at_least, at_most, space_checks
from counterpoise.parts.figures import round_significant
from counterpoise.parts.kind import Figures
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material, ascending, si

_MODULUS, _DENSITY = 193e9, 7900.0  # Type 301 stainless steel.
_CROSS_CURVED = 26.4  # P = E b t^3 / (26.4 Rn^2). Beam theory has 24; the drawn strip curls across its width.
_DRUM = 1.15  # Makers ask for 10 to 20 % over the natural diameter.
_TURNS_LEFT, _FULL_FORCE_FROM = 1.5, 1.25  # Turns that stay on the drum; diameters drawn before the force is full.
_FORCE_TOLERANCE = 0.1


def _length_for(requirement: Requirement, drum: Scalar) -> Scalar:
    low, high = requirement.travel
    drawn = high - low + _FULL_FORCE_FROM * drum if requirement.has_cable else high
    return drawn + _TURNS_LEFT * np.pi * drum


@dataclass(frozen=True, kw_only=True)
class StripPart(Part):
    type = "strip_spring"
    thickness: Size
    width: Size
    natural_diameter: Annotated[Size, "Inside its roll, off the drum"]
    length: Annotated[Size, "Of the whole strip"]
    force: Annotated[Load | None, "Follows from its sizes unless given"] = None


class StripFigures(Figures):
    title = "Constant-force spring"
    record = StripPart
    rank = 1
    makes: ClassVar = {"strip_spring": ("constant_force",)}
    asks = ("stock", "duty", "safety_factor", "split")

    thickness: Scalar
    width: Scalar
    natural_diameter: Scalar
    length: Scalar
    force: Scalar

    @classmethod
    def suits(cls, requirement: Requirement) -> bool:
        return bool(np.any(requirement.loads[0] + requirement.loads[1] > 0))

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        system, sizes = requirement.rules.stock, requirement.stock.sizes(requirement.rules.stock)
        thickness, width = map(np.ravel, np.meshgrid(ascending(sizes.strips), ascending(sizes.strip_widths)))
        natural = 2 * np.sqrt(_MODULUS * width * thickness**3 / (_CROSS_CURVED * np.maximum(requirement.peak, 1e-9)))
        natural = round_significant(natural, "length", system) if tidy else natural
        length = 1.01 * _length_for(requirement, _DRUM * natural)
        length = round_significant(length, "length", system, 3) if tidy else length
        return {"thickness": thickness, "width": width, "natural_diameter": natural, "length": length}

    def derive(self) -> None:
        (low, high), radius = self.requirement.travel, self.natural_diameter / 2
        if self.force is None:
            self.force = _MODULUS * self.width * self.thickness**3 / (_CROSS_CURVED * radius**2)
        self.stress_factor, self.drum_diameter = self.thickness / radius, _DRUM * self.natural_diameter
        self.outside_diameter = np.sqrt(self.drum_diameter**2 + 4 / np.pi * self.length * self.thickness)
        self.offset = low - _FULL_FORCE_FROM * self.drum_diameter if self.requirement.has_cable else 0.0
        self.loads, self.lengths = (self.force, self.force), (low - self.offset, high - self.offset)
        self.size, self.cost = self.thickness, _DENSITY * self.width * self.thickness * self.length
        self.mass = self.cost if self.mass is None else self.mass

    def _lives(self) -> Array:
        """The logarithms of the cycles, ascending, and of the stress factor that lasts each."""
        table = {si(cycles): si(factor) for cycles, factor in self.requirement.stock.strip_lives}
        return np.log(sorted(table.items())).T

    def checks(self) -> Iterator[Check]:
        requirement, (cycles, factors) = self.requirement, self._lives()
        least, peak = requirement.loads[0], requirement.peak
        yield at_least("pulls", "Tension", least, 0.0, "force", "It can only pull", scale=peak)
        if self.made_to_order or requirement.cycles:
            limit = np.exp(np.interp(np.log(max(requirement.cycles, 1)), cycles, factors))
            limit = limit / requirement.rules.safety_factor
            method = "Thickness over natural radius, for the duty; an estimate for the maker to confirm"
            yield at_most("stress_factor", "Stress factor", self.stress_factor, limit, "number", method)
        if requirement.cycles > (longest := np.exp(cycles[-1])) * (1 + 1e-9):
            duty = min(requirement.cycles, 1e7)
            yield at_most("life", "Duty in cycles", duty, longest, "number", "The most that they last")
        least, method = _FULL_FORCE_FROM * self.drum_diameter, "Drawn less far, it has not reached its force"
        yield at_least("drawn", "Shortest extension", self.lengths[0], least, "length", method)
        least, method = _length_for(requirement, self.drum_diameter), f"{_TURNS_LEFT:g} turns must stay on the drum"
        yield at_least("strip_length", "Length of strip", self.length, least, "length", method)
        yield from space_checks(requirement.rules, self.outside_diameter, self.lengths[1])

    def advice(self) -> Iterator[Check]:
        method = "Beyond 50 drum diameters it twists and kinks unless it is guided"
        yield at_most("kinks", "Longest extension", self.lengths[1], 50 * self.drum_diameter, "length", method)
        slender, method = self.width / self.thickness, "Typical of those that are made"
        yield at_most("wide", "Width over thickness", slender, 200.0, "number", method)
        yield at_least("narrow", "Width over thickness", slender, 50.0, "number", method)

    def estimate(self) -> None:
        cycles, factors = self._lives()
        self.life = float(np.ceil(np.exp(np.interp(-np.log(self.stress_factor), -factors, cycles, left=0.0)) - 1e-6))
        self.stored_energy = self.force * self.lengths[1]

    def law(self) -> dict[str, Scalar]:
        """Its weight is left out: nearly all of it is in the roll, which belongs on the frame."""
        return {"tension": self.force}

    def usual_tolerances(self) -> dict[str, Scalar]:
        return {"tension": _FORCE_TOLERANCE}

"""Helical compression springs, with a rigid spacer where the span is longer than the spring."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from counterpoise.model.elements import Spring
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Number
from counterpoise.parts.checks import Check, at_least, at_most, space_checks
from counterpoise.parts.figures import round_significant
from counterpoise.parts.guidelines import Conditions, Guidelines
from counterpoise.parts.kind import METAL_ASKS
from counterpoise.parts.kinds import coils
from counterpoise.parts.kinds.coil_catalogue import CompressionReader
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material

# Coils beyond the active ones; wire diameters beyond the total in the solid length; and those outside the pitches.
_ENDS = {"plain": (0, 1, 1), "plain_and_ground": (1, 0, 0), "closed": (2, 1, 3), "closed_and_ground": (2, 0, 2)}
_SEATS = {"flat_seats": 0.5, "flat_and_pivoted": 0.707, "pivoted": 1.0, "clamped_and_free": 2.0, "guided": 1.0}
_STATIC = {"cold_drawn": 0.45, "tempered": 0.50, "stainless": 0.35, "non_ferrous": 0.35}
_SHORTEST_SPACER = 0.005


def _least_gap(requirement: Requirement, wire: Scalar, mean: Scalar, active: Scalar) -> Scalar:
    """Between all the coils together, at the shortest working length."""
    return active * (0.0015 * mean**2 / wire + 0.1 * wire) * (1.5 if requirement.cycles else 1.0)


@dataclass(frozen=True, kw_only=True)
class CompressionPart(coils.AxialPart):
    type = "compression_spring"
    coils: Annotated[Number | None, "Active ones; give these or the rate"] = None


class _Guidelines(Guidelines):
    always_by_stand_ins = True  # One that passes its checks may yet be too long to be squeezed into place.

    def stand_ins(self, name: str, element: Any) -> Conditions:
        return {
            f"{name}.max_length <= {name}.free_length": f"{name} stays on its seat",
            f"{name}.min_length >= 0.4 * {name}.free_length": f"{name} has room for its coils",
        }


class CompressionFigures(coils.AxialFigures):
    title = "Compression spring"
    record = CompressionPart
    rank, guidelines = 1, _Guidelines()
    trade_words, reader = "compression|druck", CompressionReader
    makes: ClassVar = {"compression_spring": ("spring", "compression_spring")}
    becomes: ClassVar = {"spring": "compression_spring"}
    asks = (*METAL_ASKS, "adjustment", "arbor", "ends", "seating", "extender")

    @classmethod
    def suits(cls, requirement: Requirement) -> bool:
        return bool(np.any(requirement.loads[0] + requirement.loads[1] < 0))

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        wire, index = coils.axial_grid(requirement, metal, tidy, requirement.travel[0])
        system, modulus = requirement.rules.stock, metal.at(wire).shear_modulus
        active, outer = coils.coil_rate(modulus, wire, index * wire) / requirement.rate, (index + 1) * wire
        if tidy:
            active = np.maximum(np.round(4 * active), 1) / 4
            mean = np.cbrt(coils.coil_rate(modulus, wire, 1.0) / (requirement.rate * active))
            outer = round_significant(np.maximum(mean, 2 * wire) + wire, "length", system)
        whole = free = np.maximum(requirement.free_length, 1e-6)
        if requirement.rules.extender:
            squeeze = np.maximum(whole - requirement.travel[0], 0.0)
            room = np.maximum(1.05 * _least_gap(requirement, wire, outer - wire, active), 0.16 * squeeze)
            free = (active + sum(_ENDS[requirement.rules.ends][:2])) * wire + room + squeeze
        free = np.where(free > whole - _SHORTEST_SPACER * tidy, whole, free)
        free = round_significant(free, "length", system) if tidy else free
        return {"wire_diameter": wire, "outer_diameter": outer, "coils": active, "free_length": free}

    @classmethod
    def ways_out(cls, requirement: Requirement) -> Iterator[tuple[str, dict[str, Any]]]:
        yield "allow a rigid link in series", {"extender": True}
        yield "guide it on a rod or in a tube", {"seating": "guided"}

    def derive(self) -> None:
        if self.coils is None and self.rate is None:
            raise DesignError("give the compression spring's rate or its number of active coils")
        super().derive()
        requirement = self.requirement
        wire = self.wire_diameter
        dead, beyond, outside = _ENDS[self.requirement.rules.ends]
        one_coil = coils.coil_rate(self.shear_modulus, wire, self.mean_diameter)
        self.rate = one_coil / self.coils if self.rate is None else self.rate
        self.active_coils = one_coil / self.rate if self.coils is None else self.coils
        self.total_coils = self.active_coils + dead
        self.solid_length = (self.total_coils + beyond) * wire
        self.solid_force = self.rate * (self.free_length - self.solid_length)
        self.pitch = (self.free_length - outside * wire) / (self.active_coils + (dead == 1))
        self.cost = self.wire_mass(self.total_coils)
        self.mass = self.cost if self.mass is None else self.mass
        (low, high), free = requirement.travel, requirement.free_length
        middle = (low + np.minimum(high, free)) / 2
        wanted = middle - self.free_length + requirement.rate * (free - middle) / self.rate
        self.offset = self.extender = self.link(wanted)
        self.lengths = low - self.offset, high - self.offset
        self.max_force, self.min_force = map(self.force_at, self.lengths)
        self.loads = -self.max_force, -self.min_force

    def force_at(self, length: Scalar) -> Scalar:
        return self.rate * np.maximum(self.free_length - length, 0.0)

    @property
    def surge_frequency(self) -> float:
        """In hertz, between flat seats. It should be 15 to 20 times the frequency at which the spring is worked."""
        return float(0.5 * np.sqrt(self.rate / self.wire_mass(self.active_coils)))

    def spots(self) -> list[coils.StressPoint]:
        per_force, static = coils.bergstrasser(self.index) * self.shear_per_force, _STATIC[self.metal.family]
        method = "Shigley, as wound, Bergsträsser's factor"
        return [coils.StressPoint("body_stress", "Body stress", per_force, static, method)]

    def _buckling(self) -> Check:
        """A spring that is stable at any load can be pressed through its whole length."""
        e, g, seating = self.elastic_modulus, self.shear_modulus, self.requirement.rules.seating
        slender = _SEATS[seating] * self.free_length / self.mean_diameter
        under_root = 1 - 2 * np.pi**2 * (e - g) / (2 * g + e) / slender**2
        share = np.where(under_root > 0, e / (2 * (e - g)) * (1 - np.sqrt(np.abs(under_root))), 1.0)
        guided, pressed = seating == "guided", self.free_length - self.lengths[0]
        method = f"Beyond the limit it buckles (Shigley; {seating.replace('_', ' ')})"
        method = "Unguided, it buckles beyond that, so it must run on a rod or in a tube" if guided else method
        limit = share * self.free_length / self.requirement.rules.safety_factor
        return at_most("buckling", "Deflection", pressed, limit, "length", method, by_load=not guided)

    def _solid_stress(self) -> Check:
        stress, method = self.solid_force * self.shear_per_force, "Uncorrected, as in EN practice; 0.56 Rm"
        return at_most("solid_stress", "Stress when solid", stress, 0.56 * self.tensile_strength, "stress", method)

    def _gap(self) -> Check:
        gap = _least_gap(self.requirement, self.wire_diameter, self.mean_diameter, self.active_coils)
        method = "Solid length and the least gap, as in EN practice"
        return at_least("gap", "Shortest length", self.lengths[0], self.solid_length + gap, "length", method)

    def checks(self) -> Iterator[Check]:
        requirement, (low, high) = self.requirement, self.requirement.travel
        yield from self.strength_checks()
        if not self.is_rated or requirement.cycles:
            yield self._gap()
        if self.made_to_order:
            yield self._solid_stress()
            if isinstance(requirement.element, Spring):
                most = requirement.free_length + 5e-4 * (high - low)
                method = "Above this the design's spring would pull"
                yield at_most("pulls", "Longest span", high, most, "length", method)
        if requirement.rules.seating != "guided":
            yield self._buckling()
        if (rod := requirement.rules.arbor) is not None:
            yield at_least("arbor", "Inside diameter", self.inner_diameter, 1.05 * rod, "length", "5 % over its rod")
        yield from self.winding_checks()
        yield from self.rate_checks(self.active_coils)
        yield from space_checks(requirement.rules, self.outer_diameter, np.minimum(self.lengths[1], self.free_length))

    def advice(self) -> Iterator[Check]:
        rules = self.requirement.rules
        yield from self.strength_advice()
        if self.is_rated and not self.requirement.cycles:
            yield self._gap()
        if not self.made_to_order:
            yield self._solid_stress()
        method = "Shigley; 15 % over the working force"
        yield at_least("solid_force", "Force when solid", self.solid_force, 1.15 * self.max_force, "force", method)
        if rules.seating == "guided" and rules.arbor is None:
            yield self._buckling()
        elif rules.seating == "guided" and rules.arbor is not None:
            method = "A loose rod guides it badly"
            yield at_most("loose", "Inside diameter", self.inner_diameter, 1.4 * rules.arbor, "length", method)
        method = "Beyond its free length it lifts off its seat"
        yield at_most("lifts_off", "Longest length", self.lengths[1], self.free_length, "length", method)

    def built(self) -> dict[str, Scalar]:
        return self.law() | {"free_length": self.free_length + self.offset}

    def capacity(self) -> Scalar:
        gaps = [self.rate * (self.free_length - check.limit) for check in self.checks() if check.key == "gap"]
        return np.minimum(super().capacity(), gaps[0] if gaps else np.inf)

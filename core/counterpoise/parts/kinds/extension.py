"""Helical extension springs, hooked in directly, behind a rigid extender, or on a cable."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from counterpoise.model import units
from counterpoise.model.design import GROUND, owner
from counterpoise.model.elements import LineElement, Spring
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Number
from counterpoise.model.schema import Size, not_negative
from counterpoise.model.syntax import Value
from counterpoise.model.units import UnitSystem
from counterpoise.parts.checks import Check, at_least, at_most, space_checks
from counterpoise.parts.figures import round_significant, text_of
from counterpoise.parts.guidelines import Conditions, Guidelines
from counterpoise.parts.kind import LOAD_TOLERANCE, METAL_ASKS, SHORTEST_EXTENDER
from counterpoise.parts.kinds import coils
from counterpoise.parts.kinds.coil_catalogue import ExtensionReader
from counterpoise.parts.kinds.coils import StressPoint
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material

LOOP_HEIGHTS = {"full_loop": 1.0, "half_loop": 0.6, "english_loop": 1.1, "open_hook": 1.0}
"""From the body to the inside of the loop, over the inside diameter."""

# The uncorrected stress of the initial tension is one of these times exp(-0.105 C), as ODOP has it for steel.
_LEAST, _MOST, _MOST_ON_REQUEST = 188.92e6, 310.28e6, 399.91e6
_STEEL_SHEAR_MODULUS = 77e9
_LENGTH_TOLERANCE = 1.015
_HOOK_TORSION, _HOOK_BENDING = (0.34, 0.30, 0.28), (0.51, 0.47, 0.45)


def loop_height(requirement: Requirement) -> Scalar:
    rules = requirement.rules
    return LOOP_HEIGHTS[rules.loops] if rules.loop_height is None else rules.loop_height


def _wound_in(factor: float, wire: Scalar, mean: Scalar, shear_modulus: Scalar) -> Scalar:
    """An initial tension. Softer metals hold less, in proportion to their modulus."""
    stress = factor * np.exp(-0.105 * mean / wire) * np.minimum(shear_modulus / _STEEL_SHEAR_MODULUS, 1.0)
    return stress / coils.shear_per_force(wire, mean)


@dataclass(frozen=True, kw_only=True)
class ExtensionPart(coils.AxialPart):
    type = "extension_spring"
    coils: Annotated[Number | None, "In the body; follows from the rate or the length unless given"] = None
    initial_tension: Annotated[Value, not_negative(units.FORCE), "The force at which its coils begin to part"] = 0
    bend_radius: Annotated[Size | None, "Of the wire's centre, from body into loop; two diameters unless given"] = None


class _Guidelines(Guidelines):
    def stand_ins(self, name: str, element: Any) -> Conditions:
        return {f"{name}.min_length >= {name}.free_length": f"{name} never goes slack"}


class ExtensionFigures(coils.AxialFigures):
    title = "Extension spring"
    record = ExtensionPart
    guidelines, trade_words, reader = _Guidelines(), "extension|tension|zug", ExtensionReader
    makes: ClassVar = dict.fromkeys(("extension_spring", "spring_on_cable"), ("spring", "extension_spring"))
    becomes: ClassVar = {"spring": "extension_spring"}
    asks = (*METAL_ASKS, "adjustment", "loops", "loop_height", "high_initial_tension", "extender")

    initial_tension: Scalar
    bend_radius: Scalar

    @classmethod
    def suits(cls, requirement: Requirement) -> bool:
        return bool(np.any(requirement.loads[0] + requirement.loads[1] >= 0))

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        room = np.inf if requirement.has_cable else requirement.travel[0]
        wire, index = coils.axial_grid(requirement, metal, tidy, room)
        system, (_, _, elastic, shear) = requirement.rules.stock, metal.at(wire)
        body = np.maximum(coils.coil_rate(shear, wire, index * wire) / requirement.rate - shear / elastic, 0.01)
        outer = (index + 1) * wire
        if tidy:
            # Half coils keep the two loops in one plane; the diameter then makes the rate right.
            body = np.maximum(np.round(2 * body), 1) / 2
            mean = np.cbrt(coils.coil_rate(shear, wire, 1.0) / (requirement.rate * (body + shear / elastic)))
            outer = round_significant(np.maximum(mean, 2 * wire) + wire, "length", system)
        free = wound = (body + 1) * wire + 2 * loop_height(requirement) * (outer - 2 * wire)
        # The force in the shortest pose caps the initial tension; some is kept so that the coils never quite close.
        usual = _wound_in((_LEAST + _MOST) / 2, wire, outer - wire, shear)
        tension = np.minimum(usual, 0.8 * np.maximum(requirement.loads[0], 0.0))
        if requirement.has_cable:
            slack = requirement.travel[0] < requirement.free_length
            tension = np.where(slack, getattr(requirement.fields, "initial_tension", 0.0), tension)
        else:
            tension = np.maximum(tension, requirement.rate * (free - requirement.unloaded_length))
        if tidy:
            tension = round_significant(tension, "force", system, 3)
        if not requirement.has_cable and (tidy or not requirement.rules.extender):
            # What is too little for a link of its own goes into the loops.
            spare = np.maximum(requirement.unloaded_length + tension / requirement.rate - free, 0.0)
            free = free + np.where((spare < SHORTEST_EXTENDER) | (not requirement.rules.extender), spare, 0.0)
        if tidy:
            # Rounding must not take from the loops; half a step of four digits is at most 5e-4.
            free = round_significant(free, "length", system)
            free = np.where(free < wound * (1 - 1e-9), round_significant(wound * (1 + 5.1e-4), "length", system), free)
        sizes = {"wire_diameter": wire, "outer_diameter": outer}
        return sizes | {"coils": body, "free_length": free, "initial_tension": tension}

    @classmethod
    def ways_out(cls, requirement: Requirement) -> Iterator[tuple[str, dict[str, Any]]]:
        if not requirement.has_cable:
            yield "run a cable over a pulley, which hides the spring's length", {"make": "spring_on_cable"}
            yield "ask the maker for a high initial tension", {"high_initial_tension": True}
            yield "allow a rigid link in series", {"extender": True}
        yield "use half loops, which are shorter", {"loops": "half_loop", "loop_height": None}

    def derive(self) -> None:
        super().derive()
        requirement, wire, in_loops = self.requirement, self.wire_diameter, self.shear_modulus / self.elastic_modulus
        one_coil = coils.coil_rate(self.shear_modulus, wire, self.mean_diameter)
        if self.coils is None and self.rate is None:
            body = self.free_length - 2 * loop_height(requirement) * self.inner_diameter
            self.coils = np.maximum(body / wire - 1, 0.5)
        if self.rate is None:
            self.rate = one_coil / (self.coils + in_loops)
        self.active_coils = one_coil / self.rate
        if self.coils is None:
            self.coils = np.maximum(self.active_coils - in_loops, 0.5)
        self.body_length, self.hook_opening = (self.coils + 1) * wire, self.inner_diameter
        self.bend_radius = 2 * wire if self.bend_radius is None else self.bend_radius
        self.mass = self.cost = self.wire_mass(self.coils + 2) if self.mass is None else self.mass
        # The offset is set so that the force is right in mid-travel.
        low, high = requirement.travel
        wanted = requirement.rate * ((low + high) / 2 - requirement.unloaded_length)
        self.offset = (low + high) / 2 - self.free_length - (wanted - self.initial_tension) / self.rate
        if requirement.has_cable:
            self.extender = 0.0
        else:
            self.offset = self.extender = self.link(np.minimum(self.offset, low * (1 - 2e-6) - self.free_length))
        self.lengths = low - self.offset, high - self.offset
        self.min_force, self.max_force = self.loads = self.force_at(self.lengths[0]), self.force_at(self.lengths[1])

    def force_at(self, length: Scalar) -> Scalar:
        stretch = length - self.free_length
        slack = stretch < -2e-3 * self.free_length
        return np.where(slack, 0.0, self.initial_tension + self.rate * np.maximum(stretch, 0.0))

    def _tension(self, factor: float) -> Scalar:
        return _wound_in(factor, self.wire_diameter, self.mean_diameter, self.shear_modulus)

    def spots(self) -> list[StressPoint]:
        shear, wire, steel = self.shear_per_force, self.wire_diameter, self.metal.family in ("cold_drawn", "tempered")
        body, hook, bending = (0.45, 0.40, 0.75) if steel else (0.35, 0.30, 0.55)
        body = hook if self.requirement.rules.high_initial_tension else body
        bend = np.maximum(2 * self.bend_radius / wire, 1.01)
        in_body, in_bend = coils.bergstrasser(self.index) * shear, (4 * bend - 1) / (4 * bend - 4) * shear
        in_loop = 2 * coils.bending_factor(self.index) * shear + 4 / (np.pi * wire**2)
        return [
            StressPoint("body_stress", "Body stress", in_body, body, "Shigley, Bergsträsser's factor"),
            StressPoint("hook_torsion", "Hook torsion stress", in_bend, hook, "Shigley, at the bend", _HOOK_TORSION),
            StressPoint(
                "hook_bending", "Hook bending stress", in_loop, bending, "Shigley, in the loop", _HOOK_BENDING, True
            ),
        ]

    def checks(self) -> Iterator[Check]:
        requirement, (low, high) = self.requirement, self.requirement.travel
        yield from self.strength_checks()
        if self.made_to_order:
            special = requirement.rules.high_initial_tension
            most = self._tension(_MOST_ON_REQUEST if special else _MOST)
            method = f"What can be wound in {'on special request' if special else 'ordinary production'}"
            yield at_most("initial_tension", "Initial tension", self.initial_tension, most, "force", method)
        if not requirement.has_cable:
            yield at_most("free_length", "Free length", self.free_length, low, "length", "The shortest span")
        if self.made_to_order and (isinstance(requirement.element, Spring) or not requirement.has_cable):
            least = np.maximum(requirement.free_length - 5e-4 * (high - low), 0.0)
            method = "Below this the design goes slack"
            yield at_least("slack", "Shortest span", low, least, "length", method, scale=high)
        yield from self.winding_checks()
        yield from self.rate_checks(self.coils + self.shear_modulus / self.elastic_modulus)
        least = self.body_length + loop_height(requirement) * self.inner_diameter
        if self.made_to_order and np.any(self.free_length < least):
            method = "The body, and loops of half the height"
            yield at_least("coils_fit", "Room for the coils", self.free_length, least, "length", method)
        yield from space_checks(requirement.rules, self.outer_diameter, self.lengths[1])

    def advice(self) -> Iterator[Check]:
        yield from self.strength_advice()
        if not self.made_to_order:
            method = "Its rate, diameters and length do not agree: check them and their units"
            yield at_most(
                "coils_fit", "Body length for that rate", self.body_length, self.free_length, "length", method
            )
        if not self.requirement.has_cable:
            longest, span = self.free_length * _LENGTH_TOLERANCE, self.requirement.travel[0]
            yield at_most("goes_in", "Free length, if 1.5 % long", longest, span, "length", "It might then not go in")
        if self.made_to_order:
            yield at_most("coils", "Body coils", self.coils, 100.0, "number", "A longer spring sags and rattles")
            least, method = self._tension(_LEAST), "Less is hard to hold steady in production"
            yield at_least("steady_tension", "Initial tension", self.initial_tension, least, "force", method)
            height, method = (self.free_length - self.body_length) / 2, "Longer hooks need tooling of their own"
            yield at_most("loop_height", "Loop height", height, 3 * self.inner_diameter, "length", method)

    def law(self) -> dict[str, Scalar]:
        mass = self.mass * _carries_its_weight(self.requirement)
        return super().law() | {"initial_tension": self.initial_tension, "mass": mass}

    def built(self) -> dict[str, Scalar]:
        engages = self.free_length + self.offset
        tension = self.initial_tension - self.rate * min(engages, 0.0)
        return self.law() | {"free_length": max(engages, 0.0), "initial_tension": tension}

    def usual_tolerances(self) -> dict[str, Scalar]:
        """The two loads bind the initial tension as they do the rate."""
        return super().usual_tolerances() | {"initial_tension": LOAD_TOLERANCE}

    def capacity(self) -> Scalar:
        room = self.requirement.rules.max_length
        return np.minimum(super().capacity(), np.inf if room is None else self.force_at(room))

    def conditions(self, name: str, most: str) -> list[str]:
        return [*super().conditions(name, most), f"{name}.min_length >= {name}.free_length"]

    def why_refused(self, failed: Mapping[str, Check], system: UnitSystem) -> str:
        requirement = self.requirement
        lengths = *requirement.travel, requirement.free_length, requirement.unloaded_length
        low, high, free, unloaded = (text_of(each, "length", system) for each in lengths)
        if "slack" in failed:
            effect = "push" if isinstance(requirement.element, Spring) else "go slack"
            return f"its span gets as short as {low}, less than its free length of {free}, so it would {effect}"
        if not requirement.has_cable and requirement.unloaded_length <= 1e-9:
            return (
                "zero free length cannot be wound: it takes an initial tension of the rate times the spring's whole "
                "length, and wire holds at most about 0.6 of the rate times the length of the body"
            )
        if not requirement.has_cable and failed.keys() & {"initial_tension", "free_length"}:
            return (
                f"a spring strong enough to reach {high} has too many coils to act as if it were only {unloaded} long"
            )
        return ""


def _carries_its_weight(requirement: Requirement) -> bool:
    """Whether the mechanism does. One that is still to be put on a cable will lie on the ground, if either end does."""
    element = requirement.fields_as(LineElement)
    return element.on_cable or not requirement.has_cable or GROUND not in map(owner, element.between)

"""Helical torsion springs, wound so that the load tightens them: short ones with legs, and long ones for a shaft."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from counterpoise.model.elements import ShaftSpring
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Number
from counterpoise.model.schema import Size
from counterpoise.parts.checks import Check, at_least, at_most, size_checks, space_checks
from counterpoise.parts.figures import Measure, round_significant
from counterpoise.parts.kind import LOAD_TOLERANCE, METAL_ASKS
from counterpoise.parts.kinds import coils
from counterpoise.parts.life import Cycle, gerber
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material, ascending

ARBOR_CLEARANCE = 1.1
_LONG = 40
"""From this many coils it is a door spring. Those are fitted stretched, so their coils do not rub."""
_RUBBING, _FRICTIONLESS = 10.8 * 2 * np.pi, 64.0  # E d^4 / (D N) over the rate: Shigley's, and beam theory's.
_WIDEST_LONG = 16.0  # Its index. One so heavy is not shipped in bulk, where wide coils tangle.
_LONGEST_BODY = 1.5
_OWN_CONES = 1.25  # A door spring that fits no stock cone must be this much lighter to come first.
_STATIC = {"cold_drawn": 0.78, "tempered": 0.87, "stainless": 0.61, "non_ferrous": 0.61}
# Repeated-load strength over tensile strength, by tempering and shot peening. Shigley gives it at 1e5 and 1e6 cycles;
# the figure for 1e7 carries on that fall.
_REPEATED = {
    (False, False): (0.53, 0.50, 0.47),
    (False, True): (0.62, 0.60, 0.58),
    (True, False): (0.55, 0.53, 0.51),
    (True, True): (0.64, 0.62, 0.60),
}


def _in_legs(leg: Scalar, mean: Scalar) -> Scalar:
    return 2 * leg / (3 * np.pi * mean)


@dataclass(frozen=True, kw_only=True)
class TorsionCoilPart(coils.WoundPart):
    type = "torsion_spring"
    coils: Annotated[Number, "In the body"]
    leg_length: Annotated[Size, "Of each straight leg, up to where it is loaded"]


class TorsionCoilFigures(coils.CoilFigures):
    title = "Torsion spring"
    record = TorsionCoilPart
    rank, trade_words = 1, "torsion|schenkel"
    makes: ClassVar = {"torsion_spring": ("torsion_spring", "shaft_spring")}
    asks = (*METAL_ASKS, "arbor", "leg_length")

    leg_length: Scalar

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        (wire, index), system = coils.wire_grid(requirement, metal, tidy), requirement.rules.stock
        mean, coned = index * wire, np.zeros(len(wire), bool)
        if tidy:
            cones = ascending(requirement.stock.sizes(system).cones)
            wires, bores = np.meshgrid(coils.stock_wires(requirement, metal), cones)
            near = (bores > 3 * wires) & (bores + wires < _WIDEST_LONG * wires)
            wire, mean = np.append(wire, wires[near]), np.append(mean, (bores + wires)[near])
            coned = np.append(coned, near[near])
        leg = requirement.rules.leg_length
        leg = round_significant(mean, "length", system, 2) if leg is None else leg
        stiffness = metal.at(wire).elastic_modulus * wire**4 / requirement.rate
        long = stiffness / (_RUBBING * mean) - _in_legs(leg, mean) > _LONG - 0.125
        wound = stiffness / np.where(long, _FRICTIONLESS, _RUBBING)  # Mean diameter times active coils.
        body, outer = np.maximum(wound / mean - _in_legs(leg, mean), 0.01), mean + wire
        if tidy:
            body = np.maximum(np.round(4 * body), 1) / 4
            mean = np.where(coned & long, mean, np.maximum((wound - _in_legs(leg, 1.0)) / body, 2 * wire))
            outer = round_significant(mean + wire, "length", system)
        return {"wire_diameter": wire, "outer_diameter": outer, "coils": body, "leg_length": leg}

    def derive(self) -> None:
        super().derive()
        wire, mean, (low, high) = self.wire_diameter, self.mean_diameter, self.requirement.travel
        self.is_long = np.greater_equal(self.coils, _LONG)
        self.active_coils = self.coils + _in_legs(self.leg_length, mean)
        law = np.where(self.is_long, _FRICTIONLESS, _RUBBING)
        self.rate = self.elastic_modulus * wire**4 / (law * mean * self.active_coils)
        self.loads, self.winds_positive = (self.rate * low, self.rate * high), high + low >= 0
        self.max_twist, self.min_twist = np.where(high + low >= 0, high, -low), np.where(high + low >= 0, low, -high)
        turns = self.max_twist / (2 * np.pi)
        self.on_cones = isinstance(self.requirement.element, ShaftSpring) or bool(np.all(self.is_long & (turns > 1)))
        self.loaded_inner_diameter = mean / (1 + turns / self.active_coils) - wire
        self.body_length, self.loaded_length = wire * (self.coils + 1), wire * (self.coils + 1 + turns)
        weight = self.wire_mass(self.coils + 2 * self.leg_length / (np.pi * mean))
        cones = ascending(self.requirement.stock.sizes(self.requirement.rules.stock).cones)
        fits_cone = (np.abs(np.subtract.outer(self.inner_diameter, cones)) < 6e-5).any(axis=-1)
        # Of one wire, every diameter weighs about the same; the shortest body then comes first.
        self.cost = weight * np.where(self.is_long, np.where(fits_cone, 1.0, _OWN_CONES) + 0.05 * self.body_length, 1.0)
        self.mass = weight if self.mass is None else self.mass

    def _cycle(self) -> Cycle:
        per_twist = coils.bending_factor(self.index) * 32 / (np.pi * self.wire_diameter**3) * self.rate
        least, most = (twist * per_twist / self.tensile_strength for twist in (self.min_twist, self.max_twist))
        repeated = _REPEATED[self.metal.family == "tempered", self.requirement.rules.shot_peened]
        return Cycle(least, most, repeated, 1.0, gerber)

    def _strength_checks(self) -> Iterator[Check]:
        cycle, requirement, share = self._cycle(), self.requirement, _STATIC[self.metal.family]
        stress = cycle.most * self.tensile_strength
        yield self.allowable("bending_stress", "Bending stress", stress, share, "Shigley, inside the coil")
        if requirement.cycles:
            yield cycle.check("bending_stress_cyclic", "Bending stress, fatigue", requirement.rules)

    def checks(self) -> Iterator[Check]:
        arbor, method = self.requirement.rules.arbor, "It may only be wound tighter"
        yield from self._strength_checks()
        measure: Measure = "turns" if self.on_cones else "angle"
        yield at_least("one_way", "Least wind-up", self.min_twist, 0.0, measure, method, scale=self.max_twist)
        least = self.wire_diameter if arbor is None else ARBOR_CLEARANCE * arbor
        method = "Room for an arbor" if arbor is None else "10 % over the arbor"
        yield at_least("arbor", "Inside diameter, wound up", self.loaded_inner_diameter, least, "length", method)
        yield from size_checks(self.metal, self.wire_diameter)
        yield from self.winding_checks()
        yield from space_checks(self.requirement.rules, self.outer_diameter, self.loaded_length)

    def advice(self) -> Iterator[Check]:
        yield from self.spring_advice(self._strength_checks())
        yield from self.winding_advice(np.where(self.is_long, _WIDEST_LONG, 12.0))
        # One that is wound by whole turns has to be long, and runs on a shaft.
        short = self.body_length * (self.max_twist < 2 * np.pi)
        yield at_most(
            "snakes", "Body length", short, 4 * self.mean_diameter, "length", "A longer body rubs on its arbor"
        )
        method = "A longer one is hard to ship, and sags on its shaft"
        yield at_most("long_body", "Body length", self.body_length, _LONGEST_BODY, "length", method)
        if not self.made_to_order and np.any(self.is_long):
            method = "Door makers commonly work springs above the handbook's allowable: only its maker can vouch for it"
            yield next(self._strength_checks())._replace(method=method, warning="above handbook allowables")
        if self.requirement.cycles > 1e6:
            method = "The fatigue data end there: ask for a life test"
            yield at_most("life_test", "Duty in cycles", min(self.requirement.cycles, 1e7), 1e6, "number", method)

    def estimate(self) -> None:
        self.life, self.stored_energy = self._cycle().life, self.rate * self.max_twist**2 / 2

    def law(self) -> dict[str, Scalar]:
        return {"rate": self.rate}

    def usual_tolerances(self) -> dict[str, Scalar]:
        return {"rate": LOAD_TOLERANCE}

    def conditions(self, name: str, most: str) -> list[str]:
        if isinstance(shaft := self.requirement.fields, ShaftSpring):
            return [f"{name}.max_force * {float(shaft.drum_radius)!r} m <= {most}"]
        return super().conditions(name, most)

    def adjustment(self) -> dict[str, tuple[float, float]]:
        if isinstance(shaft := self.requirement.fields, ShaftSpring):
            wind = float(shaft.wind)
            return {"wind": (wind - min(self.min_twist, 2 * np.pi), wind + 2 * np.pi)}
        return super().adjustment()

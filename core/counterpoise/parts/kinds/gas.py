"""Gas springs that push or pull. The design gives force, stroke and length; sizing finds a rod and tube for them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np

from counterpoise.model import units
from counterpoise.model.elements import GasSpring
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array, Mask, Scalar
from counterpoise.model.ordering import AtLeastOne, Load, Part
from counterpoise.model.schema import Size
from counterpoise.model.units import UnitSystem
from counterpoise.parts.checks import Check, at_least, at_most, space_checks
from counterpoise.parts.figures import Measure, round_significant, text_of
from counterpoise.parts.kind import Figures
from counterpoise.parts.kinds import gas_range
from counterpoise.parts.kinds.gas_catalogue import GasReader
from counterpoise.parts.kinds.gas_guidelines import GasGuidelines
from counterpoise.parts.kinds.gas_range import BUCKLING_FACTOR, FIT_LEAST, FIT_MOST, MOST_PRESSURE, RESERVE
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import GasSize, Material, si
from counterpoise.statics.hand import USUAL_FORCE_TOLERANCE

_LAW = ("force", "progression", "extended_length", "stroke")
_SEAL_LIFE = 50_000.0
_ORDINARY_SEALS = (243.15, 353.15)
_PROGRESSIONS = (1.05, 1.8)


class _Family(NamedTuple):
    """A `GasSize` in SI, or one for each option."""

    rod: Scalar
    tube: Scalar
    bore: Scalar
    least_force: Scalar
    most_force: Scalar
    stroke: Scalar
    least_usual: Scalar
    most_usual: Scalar
    usual_stroke: Scalar
    dead_length: Scalar
    usual_length: Scalar
    """0 for a family that is only made to order."""


@lru_cache(maxsize=4)
def _families(sizes: tuple[GasSize, ...], acts: str) -> Array:
    def row(s: GasSize) -> list[float]:
        usual = *s.usual_forces, s.usual_stroke, s.dead_length, s.usual_length or 0
        return [si(value) for value in (s.rod, s.tube, s.bore, *s.forces, s.stroke, *usual)]

    return np.array([row(size) for size in sizes if size.acts == acts]).T


def _rounded(value: Scalar, measure: Measure, requirement: Requirement, digits: int) -> Scalar:
    """A figure that is round already in either system, as 150 lbf is, stays as it was typed."""
    metric, inch = (round_significant(value, measure, system, digits) for system in ("metric", "inch"))
    is_round = np.isclose(metric, value, 1e-7, 0) | np.isclose(inch, value, 1e-7, 0)
    return np.where(is_round, value, metric if requirement.rules.stock == "metric" else inch)


def _is_too_short_to_pull(requirement: Requirement, family: _Family) -> Mask:
    """Such a one is made longer, and pivots part way along its tube. One that pushes could buckle there."""
    wanted = requirement.fields_as(GasSpring)
    may_overhang = not wanted.pushes and not requirement.has_cable
    return np.asarray(may_overhang & (wanted.extended_length < 2 * wanted.stroke + family.dead_length))


@dataclass(frozen=True, kw_only=True)
class GasPart(Part):
    type = "gas_spring"
    rod_diameter: Size
    tube_diameter: Size
    force: Annotated[Load, "F1, at 20 °C"]
    progression: Annotated[AtLeastOne, "F2 over F1"]
    extended_length: Annotated[Size, "Between the centres of its fittings"]
    stroke: Size


class GasFigures(Figures):
    title = "Gas spring"
    record = GasPart
    makes: ClassVar = {"gas_spring": ("gas_spring",)}
    asks = ("stock", "duty", "adjustment", "split")
    is_gas, guidelines, trade_words, reader = True, GasGuidelines(), "gas", GasReader
    end_names = ("rod", "tube")  # With the rod down, the oil wets the seal.

    __slots__ = ("family",)

    rod_diameter: Scalar
    tube_diameter: Scalar
    force: Scalar
    progression: Scalar
    extended_length: Scalar
    stroke: Scalar

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        wanted = requirement.fields_as(GasSpring)
        family = _Family(*_families(requirement.stock.gas_springs, wanted.acts))
        force, progression = np.maximum(wanted.force, 1e-6), wanted.progression
        length, stroke = wanted.extended_length, wanted.stroke
        usual = 2 * stroke + np.maximum(family.usual_length, family.dead_length)
        if wanted.over and not np.any(wanted.length_offset):  # The cable makes up the rest.
            length = np.minimum(length, usual)
        elif (too_short := _is_too_short_to_pull(requirement, family)).any():
            length = np.where(too_short, usual, length)
        if tidy:
            force = _rounded(force, "force", requirement, 3)
            progression = _rounded(progression, "number", requirement, 3)
            length, stroke = _rounded(length, "length", requirement, 4), _rounded(stroke, "length", requirement, 4)
        sizes = {"rod_diameter": family.rod, "tube_diameter": family.tube}
        return sizes | {"force": force, "progression": progression, "extended_length": length, "stroke": stroke}

    def derive(self) -> None:
        requirement, rod, tube = self.requirement, self.rod_diameter, self.tube_diameter
        wanted = requirement.fields_as(GasSpring)
        if np.ndim(rod) == 0 and self.stroke >= self.extended_length:
            raise DesignError("the stroke must be shorter than the extended length")
        if np.any(rod >= tube):
            raise DesignError("the gas spring's rod must be thinner than its tube")
        table = _families(requirement.stock.gas_springs, wanted.acts)
        apart = 10 * np.abs(np.subtract.outer(rod, table[0])) + np.abs(np.subtract.outer(tube, table[1]))
        self.family = _Family(*table[:, np.argmin(apart, axis=-1)])
        self.acts, self.bore = wanted.acts, tube * self.family.bore / self.family.tube
        self.closed_length = self.extended_length - self.stroke
        area = np.pi / 4 * (rod**2 if self.pushes else self.bore**2 - rod**2)
        self.fill_pressure, self.friction = self.force / area, wanted.friction
        spare = wanted.extended_length - self.extended_length
        overhangs = self.made_to_order & _is_too_short_to_pull(requirement, self.family)
        self.offset = spare if requirement.has_cable else np.where(overhangs, np.minimum(spare, 0.0), 0.0)
        self.lengths = requirement.travel[0] - self.offset, requirement.travel[1] - self.offset
        self.loads = self.tension_at(self.lengths[0]), self.tension_at(self.lengths[1])
        self.size, self.outside_diameter = tube + rod / 100, tube
        self.cost = self.size + (self.family.usual_length == 0)
        if self.mass is None:
            self.mass = gas_range.estimated_mass(rod, tube, self.bore, self.closed_length)
        self.favoured = np.abs(self.mass - wanted.mass) < 1e-4 * self.mass

    @property
    def pushes(self) -> bool:
        return self.acts == "push"

    @property
    def overhang(self) -> Scalar:
        """How far the tube stands out behind its pivot."""
        return 0.0 if self.requirement.has_cable else -self.offset

    def tension_at(self, length: Scalar) -> Scalar:
        """Past the stroke's working end, that at the end."""
        within = np.maximum(length, self.closed_length) if self.pushes else np.minimum(length, self.extended_length)
        return self._bare().tension_at(within)

    def _bare(self) -> GasSpring:
        return replace(self.requirement.fields_as(GasSpring), **{key: getattr(self, key) for key in _LAW})

    def _buckling(self) -> Check:
        load = gas_range.buckling_load(
            self.rod_diameter, self.tube_diameter, self.bore, self.stroke, self.extended_length
        )
        method = f"Buckling as a stepped column between pins, over {BUCKLING_FACTOR:g}"
        return at_most("buckling", "Push on the rod", self.force, load / BUCKLING_FACTOR, "force", method)

    def _least_progression(self) -> Check:
        least = gas_range.least_progression(self.rod_diameter, self.bore, self.stroke, self.extended_length)
        least, method = np.maximum(least * self.pushes, _PROGRESSIONS[0]), "The least that this rod and tube can give"
        return at_least("least_progression", "Progression", self.progression, least, "number", method)

    def checks(self) -> Iterator[Check]:
        (low, high), family, force, length = self.lengths, self.family, self.force, self.extended_length
        yield at_most("longest_span", "Longest span", high, length, "length", "Its extended length")
        yield at_least("shortest_span", "Shortest span", low, self.closed_length, "length", "Its compressed length")
        if self.made_to_order:
            yield at_most("most_force", "Force F1", force, family.most_force, "force", "The most in this size")
            yield at_least("least_force", "Force F1", force, family.least_force, "force", "The least in this size")
            yield at_most("stroke", "Stroke", self.stroke, family.stroke, "length", "The longest of this size")
            least, method = 2 * self.stroke + family.dead_length, "Twice the stroke, and an estimate for the fittings"
            yield at_least("dead_length", "Extended length", length, least, "length", method)
            yield self._least_progression()
            method = "The most on the market"
            yield at_most("most_progression", "Progression", self.progression, _PROGRESSIONS[1], "number", method)
            method = "F1 over its area"
            yield at_most("pressure", "Fill pressure", self.fill_pressure, MOST_PRESSURE, "pressure", method)
            if self.pushes:
                yield self._buckling()
        yield from space_checks(self.requirement.rules, self.tube_diameter, high)

    def _fitting_advice(self) -> Iterator[Check]:
        ends = self.extended_length - self.lengths[1], self.lengths[0] - self.closed_length
        at_rest, unused = ends if self.pushes else ends[::-1]
        when, way, fault = ("longest", "Compression", "short") if self.pushes else ("shortest", "Extension", "long")
        name, least = f"{way} when {when}", self.tolerance("extended_length")
        method = f"If it comes as {fault} as this sheet allows, it stops the motion early. Move a mount"
        yield at_least("reach", name, at_rest, least, "length", method, warning=f"may be too {fault}", scale=FIT_MOST)
        method = "It must be forced that far to be fitted, which takes a tool. Move a mount, or choose another length"
        if not self.requirement.has_cable:
            yield at_most("fitting", name, at_rest, FIT_MOST, "length", method, warning="hard to fit")
        yield at_least("reserve", "Stroke unused", unused, RESERVE * 0.999, "length", "It must not be the end stop")

    def advice(self) -> Iterator[Check]:
        requirement, family, force = self.requirement, self.family, self.force
        if np.any(self.overhang > 0):
            method = (
                "No gas spring with this stroke is so short. Hold its tube in a sleeve that pivots at the mount, with "
                "room for the rest to stand out behind, or move the mounts further apart"
            )
            name, own, brief = "Extended length between the mounts", self.extended_length, "needs a pivot on its tube"
            yield at_least("overhang", name, own - self.overhang, own, "length", method, warning=brief)
        if self.made_to_order:
            method = "The most recommended for this size"
            yield at_most("usual_force", "Force F1", force, family.most_usual, "force", method)
            yield at_most("usual_stroke", "Stroke", self.stroke, family.usual_stroke, "length", method)
        elif self.pushes:
            yield self._buckling()._replace(warning="may buckle")
            yield self._least_progression()
        if requirement.cycles > _SEAL_LIFE:
            method = "Ordinary seals last about that long: ask the maker"
            yield at_most("life_test", "Duty in cycles", min(requirement.cycles, 1e7), _SEAL_LIFE, "number", method)
        yield from self._fitting_advice()
        if requirement.temperatures:
            method, brief = "Ordinary seals do not work beyond that. Ask for seals that suit", "special seals"
            (cold, hot), (least, most) = requirement.temperatures, _ORDINARY_SEALS
            yield at_least("cold", "Coldest in service", cold, least, "temperature", method, warning=brief)
            yield at_most("hot", "Hottest in service", hot, most, "temperature", method, warning=brief)

    def estimate(self) -> None:
        """The energy is the work that it can do over its stroke. Its gas holds far more, should the tube be opened."""
        worked = np.clip(self.lengths[0 if self.pushes else 1], self.closed_length, self.extended_length)
        self.life, self.stored_energy = _SEAL_LIFE, self._bare().energy_at(worked)

    def in_brief(self, system: UnitSystem) -> str:
        v = self.requirement.fields_as(GasSpring)
        force = units.format_quantity(float(v.force), units.FORCE, system, 3)
        return f"{force}, stroke {units.format_quantity(float(v.stroke), units.LENGTH, system, 4)}"

    def law(self) -> dict[str, Scalar]:
        return {key: getattr(self, key) for key in (*_LAW, "friction", "mass")} | {"diameter": self.tube_diameter}

    def built(self) -> dict[str, Scalar]:
        return self.law() | {"extended_length": self.extended_length + self.offset}

    def usual_tolerances(self) -> dict[str, Scalar]:
        return {"force": USUAL_FORCE_TOLERANCE, "extended_length": FIT_LEAST}

    def _usual_progression(self) -> str:
        family = _Family(*_families(self.requirement.stock.gas_springs, self.acts))
        at = np.argmax((family.usual_length > 0) & (family.most_force >= self.force))
        least = gas_range.least_progression(family.rod[at], family.bore[at], self.stroke, self.extended_length)
        size = f"{1000 * family.rod[at]:g}/{1000 * family.tube[at]:g}"
        return f"the rod takes room from the gas, so the usual size {size} has a progression of at least {least:.3g}"

    def why_refused(self, failed: Mapping[str, Check], system: UnitSystem) -> str:
        if self.stroke < self.closed_length:
            return self._usual_progression() if self.pushes and failed.keys() == {"least_progression"} else ""
        stroke, closed = (text_of(each, "length", system) for each in (self.stroke, self.closed_length))
        return f"a stroke of {stroke} cannot go into a closed length of {closed}; move its mounts further apart"

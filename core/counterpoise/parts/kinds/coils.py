"""What the three kinds of wound spring share, after Shigley's Mechanical Engineering Design."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from counterpoise.model import units
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.ordering import Load, Part
from counterpoise.model.schema import Size, positive
from counterpoise.model.syntax import Value
from counterpoise.parts.checks import Check, at_least, at_most, size_checks
from counterpoise.parts.kind import LOAD_TOLERANCE, Figures
from counterpoise.parts.life import SHEAR_REPEATED, SHEAR_ULTIMATE, Cycle, parabola
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material, ascending, si

# Commercial tolerances: the upper end of each range of sizes, and its tolerance. The first only starts the range.
ON_DIAMETER = ((7.6e-3, 0.0), (12.7e-3, 0.2e-3), (21.6e-3, 0.38e-3), (28.6e-3, 0.51e-3), (37.1e-3, 0.76e-3))
_ON_LENGTH = ((0.0254, 0.0), (0.0508, 1.0e-3), (0.1016, 1.5e-3), (0.2032, 2.4e-3), (0.4064, 4.0e-3), (0.6096, 5.5e-3))
_ON_OTHER_LENGTHS = 0.02
_LEAST_COILS = 3.0
_RATE_AGREEMENT = 0.04  # Tables of the shear modulus differ by this much.
_INDICES = np.geomspace(4.0, 16.0, 76)
_ZIMMERLI = {False: (241e6, 379e6), True: (398e6, 534e6)}  # Amplitude at a mean stress, by shot peening.
_TESTED_WIRE = 0.01


def commercial(table: tuple[tuple[float, float], ...], size: Scalar) -> Scalar:
    """0 for a size that the table does not cover."""
    ends, tolerances = zip(*table, strict=True)
    return np.array([*tolerances, 0.0])[np.searchsorted(ends, size)]


def stock_wires(requirement: Requirement, metal: Material) -> Array:
    wires, (smallest, largest) = ascending(requirement.stock.sizes(requirement.rules.stock).wires), metal.sizes
    return wires[(wires >= smallest * (1 - 1e-9)) & (wires <= largest * (1 + 1e-9))]


def wire_grid(requirement: Requirement, metal: Material, fine: bool) -> tuple[Array, Array]:
    """Every stock wire of a material with every spring index."""
    wires, indices = stock_wires(requirement, metal), _INDICES if fine else _INDICES[5::5]
    return np.repeat(wires, len(indices)), np.tile(indices, len(wires))


def axial_grid(requirement: Requirement, metal: Material, fine: bool, room: Scalar) -> tuple[Array, Array]:
    """For speed, a batch leaves out the springs that are over twice too weak or too long for all its candidates."""
    wire, index = wire_grid(requirement, metal, fine)
    if fine:
        return wire, index
    strength = metal.at(wire)
    weak = np.min(requirement.peak) * shear_per_force(wire, index * wire) > strength.tensile_strength
    long = wire * coil_rate(strength.shear_modulus, wire, index * wire) > 2.5 * np.max(requirement.rate * room)
    hopeful = ~(weak | long)
    return (wire[hopeful], index[hopeful]) if hopeful.any() else (wire, index)


def coil_rate(shear_modulus: Scalar, wire: Scalar, mean: Scalar) -> Scalar:
    """The rate of one active coil."""
    return shear_modulus * wire**4 / (8 * mean**3)


def shear_per_force(wire: Scalar, mean: Scalar) -> Scalar:
    """Uncorrected for curvature."""
    return 8 * mean / (np.pi * wire**3)


def bergstrasser(index: Scalar) -> Scalar:
    return (4 * index + 2) / (4 * index - 3)


def bending_factor(index: Scalar) -> Scalar:
    """At the inside of a curved wire."""
    return (4 * index**2 - index - 1) / (4 * index * (index - 1))


@dataclass(frozen=True, kw_only=True)
class WoundPart(Part):
    wire_diameter: Size
    outer_diameter: Size


@dataclass(frozen=True, kw_only=True)
class AxialPart(WoundPart):
    free_length: Annotated[Size, "Unloaded; inside the hooks of an extension spring"]
    rate: Annotated[Value | None, positive(units.RATE), "Follows from the coils unless given"] = None
    rated_force: Annotated[Load | None, "The most that its maker allows"] = None


class CoilFigures(Figures):
    use = "wires"

    wire_diameter: Scalar
    outer_diameter: Scalar
    coils: Scalar
    active_coils: Scalar
    rate: Scalar

    def derive(self) -> None:
        if np.any(self.outer_diameter < 2.499 * self.wire_diameter):
            raise DesignError("the outer diameter must be at least two and a half times that of the wire")
        strength = self.metal.at(self.wire_diameter)
        self.tensile_strength, self.yield_strength, self.elastic_modulus, self.shear_modulus = strength
        self.size, self.outside_diameter = self.wire_diameter, self.outer_diameter
        self.mean_diameter = self.outer_diameter - self.wire_diameter
        self.inner_diameter = self.mean_diameter - self.wire_diameter
        self.index = self.mean_diameter / self.wire_diameter

    def wire_mass(self, coils: Scalar) -> Scalar:
        return si(self.metal.density) * np.pi**2 * self.wire_diameter**2 * self.mean_diameter / 4 * coils

    def allowable(self, key: str, name: str, stress: Scalar, share: float, method: str) -> Check:
        limit = share * self.tensile_strength / self.requirement.rules.safety_factor
        return at_most(key, name, stress, limit, "stress", f"{method}; {share:g} Rm", by_load=True)

    def winding_checks(self) -> Iterator[Check]:
        if self.made_to_order:
            yield at_least("index", "Spring index", self.index, 4.0, "number", "Tighter coils crack")
            yield at_least("coils", "Active coils", self.active_coils, _LEAST_COILS, "number", "Cold coiling")

    def winding_advice(self, widest: Scalar = 12.0) -> Iterator[Check]:
        if self.made_to_order:
            yield at_most("index", "Spring index", self.index, widest, "number", "Wider coils tangle and scatter more")
        limit = 0.0 if self.metal.family == "non_ferrous" else _TESTED_WIRE * 0.999
        if self.requirement.cycles and np.any(self.wire_diameter > limit):
            method = "The fatigue data are for thinner steel wire: ask for a life test"
            yield at_most("life_test", "Wire", self.wire_diameter, limit, "length", method, scale=_TESTED_WIRE)


class StressPoint(NamedTuple):
    """A place where the wire may break. Its strengths are shares of the tensile strength."""

    key: str
    name: str
    per_force: Scalar
    static: float
    method: str
    repeated: tuple[float, float, float] = SHEAR_REPEATED
    bends: bool = False


class AxialFigures(CoilFigures):
    """A spring that pulls or pushes along its axis."""

    free_length: Scalar
    rated_force: Scalar
    min_force: Scalar
    max_force: Scalar
    extender: Scalar

    def spots(self) -> list[StressPoint]:
        """The body first."""
        raise NotImplementedError

    def force_at(self, length: Scalar) -> Scalar:
        raise NotImplementedError

    @property
    def shear_per_force(self) -> Scalar:
        return shear_per_force(self.wire_diameter, self.mean_diameter)

    @property
    def is_rated(self) -> bool:
        """A spring that exists is its maker's to rate. Our own static checks on it are then only remarks."""
        return self.rated_force is not None and not self.made_to_order

    def _cycle(self, spot: StressPoint) -> Cycle:
        share, ultimate = spot.per_force / self.tensile_strength, 1.0 if spot.bends else SHEAR_ULTIMATE
        return Cycle(self.min_force * share, self.max_force * share, spot.repeated, ultimate)

    def _endurance(self, spot: StressPoint, peened: bool) -> Iterator[Check]:
        """For unlimited life, where Zimmerli's data cover the wire."""
        if np.any(covered := (self.wire_diameter < _TESTED_WIRE) & (self.metal.family != "non_ferrous")):
            (amplitude, mean), cycle = _ZIMMERLI[peened], self._cycle(spot)
            endurance = amplitude / np.maximum(1 - (mean / SHEAR_ULTIMATE / self.tensile_strength) ** 2, 0.5)
            endurance = endurance / self.tensile_strength / (0.577 if spot.bends else 1.0)
            used = parabola(cycle.least, cycle.most, endurance, cycle.ultimate)
            limit = 1 / self.requirement.rules.safety_factor
            name, method = f"{spot.name}, fatigue", "Zimmerli's data, Gerber's parabola"
            yield at_most(f"{spot.key}_endurance", name, covered * used, limit, "share", method, by_load=True)

    def _static_checks(self) -> Iterator[Check]:
        for spot in self.spots():
            method = "Within the maker's rating, but our check is stricter. " * self.is_rated + spot.method
            yield self.allowable(spot.key, spot.name, self.max_force * spot.per_force, spot.static, method)
        yield from size_checks(self.metal, self.wire_diameter)

    def strength_checks(self) -> Iterator[Check]:
        cycles, rules = self.requirement.cycles, self.requirement.rules
        if not self.is_rated:
            yield from self._static_checks()
        elif cycles:
            yield from size_checks(self.metal, self.wire_diameter)
        for at, spot in enumerate(self.spots() if cycles else ()):
            yield self._cycle(spot).check(f"{spot.key}_cyclic", f"{spot.name}, cyclic", rules)
            if cycles == np.inf:
                yield from self._endurance(spot, rules.shot_peened and not at)
        if self.rated_force is not None:
            limit = self.rated_force / rules.safety_factor
            method = "The maker's rating"
            yield at_most("rating", "Greatest force", self.max_force, limit, "force", method, by_load=True)

    def strength_advice(self) -> Iterator[Check]:
        # A maker's rating allows for the maker's own tolerance.
        yield from self.spring_advice(check for check in self.strength_checks() if check.key != "rating")
        yield from self._static_checks() if self.is_rated else ()
        yield from self.winding_advice()

    def rate_checks(self, active_coils: Scalar) -> Iterator[Check]:
        """Only for a spring to be made whose rate and coils were both typed in, and contradict each other."""
        of_coils = coil_rate(self.shear_modulus, self.wire_diameter, self.mean_diameter) / active_coils
        apart = np.abs(of_coils / self.rate - 1)
        if self.made_to_order and np.any(apart > _RATE_AGREEMENT):
            name = "Rate apart from that of its coils"
            yield at_most("rate_agrees", name, apart, _RATE_AGREEMENT, "share", "Give only one of the two")

    def estimate(self) -> None:
        self.life = min(self._cycle(spot).life for spot in self.spots())
        self.stored_energy = np.maximum(self.max_force**2 - self.force_at(self.free_length) ** 2, 0.0) / (2 * self.rate)

    def law(self) -> dict[str, Scalar]:
        return {"rate": self.rate, "free_length": self.free_length, "mass": self.mass, "diameter": self.outer_diameter}

    def usual_tolerances(self) -> dict[str, Scalar]:
        tabled = commercial(_ON_LENGTH, self.free_length)
        return {"rate": LOAD_TOLERANCE, "free_length": np.where(tabled, tabled, _ON_OTHER_LENGTHS * self.free_length)}

    def capacity(self) -> Scalar:
        """From a unit load, since a part that is not yet tuned for may carry none."""
        unit = copy(self)
        unit.max_force, unit.min_force = 1.0, min(map(abs, self.requirement.loads)) / max(self.requirement.peak, 1e-9)
        unit.loads, unit.lengths = (unit.min_force, 1.0), (self.free_length - 1 / self.rate, self.free_length)
        return Figures.capacity(unit)

    def conditions(self, name: str, most: str) -> list[str]:
        return [f"{name}.max_force <= {most}"]

    def adjustment(self) -> dict[str, tuple[float, float]]:
        """The length of its extender or cable."""
        requirement, reach = self.requirement, self.free_length + self.offset
        longest = 1.5 * max(float(requirement.travel[1]), reach)
        if not (reach >= 0 if requirement.has_cable else requirement.rules.extender):
            return {}
        return {"free_length": (0.0 if requirement.has_cable else self.free_length, longest)}

    def link(self, wanted: Scalar) -> Scalar:
        """The length of a rigid link in series. One that would hardly change the force is left out."""
        requirement, (low, high) = self.requirement, self.requirement.travel
        least = np.maximum(1e-3 * (high - low), np.minimum(0.001, 0.004 * requirement.peak / self.rate))
        return np.where((wanted > least) & requirement.rules.extender, wanted, 0.0)

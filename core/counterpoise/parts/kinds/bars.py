"""Torsion bars: round, tubular or square."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from counterpoise.model.elements import SeriesBars
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Part, Section
from counterpoise.model.schema import Size
from counterpoise.parts.checks import Check, at_least, at_most, size_checks, space_checks
from counterpoise.parts.figures import round_significant
from counterpoise.parts.kind import METAL_ASKS, Figures
from counterpoise.parts.life import Cycle
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material, ascending, si

_STOCK_LENGTH = 6.0
_RATE_TOLERANCE = 0.05
_BUCKLING_FACTOR = 1.5  # For a bar that is not quite straight, and heads that are not quite in line.


def section_of(section: str, size: Scalar, wall: Scalar | None) -> tuple[Scalar, Scalar, Scalar]:
    """The torsion constant, the moment for a unit of peak stress, and the area."""
    if section == "square":
        return 0.141 * size**4, 0.208 * size**3, size**2
    if section == "tube" and (wall is None or np.any(2 * wall > size)):
        raise DesignError("give the tube a wall, no thicker than half its diameter")
    inner = size - 2 * wall if section == "tube" and wall is not None else 0.0
    polar = np.pi * (size**4 - inner**4) / 32
    return polar, 2 * polar / size, np.pi * (size**2 - inner**2) / 4


@dataclass(frozen=True, kw_only=True)
class BarPart(Part):
    type = "torsion_bar"
    diameter: Annotated[Size, "Outside; the side of a square bar"]
    length: Annotated[Size, "The length that twists"]
    section: Section = "round"
    wall: Annotated[Size | None, "Of a tube"] = None


class BarFigures(Figures):
    title = "Torsion bar"
    record = BarPart
    makes: ClassVar = {"torsion_bar": ("torsion_spring", "series_bars")}
    asks = (*METAL_ASKS, "section", "seating")
    use = "bars"

    diameter: Scalar
    length: Scalar
    section: str
    wall: Scalar

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        sizes, section = requirement.stock.sizes(requirement.rules.stock), requirement.rules.section
        if section == "tube":
            size, walls = np.array([[si(size), si(wall)] for size, wall in sizes.tubes]).T
        else:
            size = walls = ascending(sizes.round_bars if section == "round" else sizes.square_bars)
        covered = (size >= metal.sizes[0] * (1 - 1e-9)) & (size <= metal.sizes[1] * (1 + 1e-9))
        size, wall = size[covered], walls[covered] if section == "tube" else None
        length = metal.at(size).shear_modulus * section_of(section, size, wall)[0] / requirement.rate
        length = round_significant(length, "length", requirement.rules.stock) if tidy else length
        return {"diameter": size, "wall": wall, "section": section, "length": length}

    @classmethod
    def ways_out(cls, requirement: Requirement) -> Iterator[tuple[str, dict[str, Any]]]:
        yield "guide it on a rod or in a tube", {"seating": "guided"}

    def derive(self) -> None:
        requirement, square, strength = self.requirement, self.section == "square", self.metal.at(self.diameter)
        self.tensile_strength, self.yield_strength, self.elastic_modulus, self.shear_modulus = strength
        constant, modulus, area = section_of(self.section, self.diameter, self.wall)
        self.rate = self.shear_modulus * constant / self.length
        self.loads = self.rate * requirement.travel[0], self.rate * requirement.travel[1]
        # In a stack the stops fix a bar's moments; alone, the joint fixes its twist.
        self.moments = requirement.loads if isinstance(requirement.element, SeriesBars) else self.loads
        self.max_moment = np.maximum(np.abs(self.moments[0]), np.abs(self.moments[1]))
        self.max_twist, self.stress = self.max_moment / self.rate, self.max_moment / modulus
        self.stress_range = np.abs(self.moments[1] - self.moments[0]) / modulus
        self.allowable_stress = self.yield_strength / 2 / requirement.rules.safety_factor
        # Greenhill: a shaft between pins twists into a helix at 2 pi E I / L. Clamped ends would hold 43 % more.
        bending = self.diameter**4 / 12 if square else constant / 2
        self.buckling_moment = 2 * np.pi * self.elastic_modulus * bending / self.length
        self.size, self.cost = area, si(self.metal.density) * area * self.length
        self.mass = self.cost if self.mass is None else self.mass
        self.outside_diameter = self.diameter * (2**0.5 if square else 1)

    def _cycle(self) -> Cycle:
        """There are no data for bars, so it is taken as wire of its strength."""
        return Cycle((self.stress - self.stress_range) / self.tensile_strength, self.stress / self.tensile_strength)

    def _strength_checks(self) -> Iterator[Check]:
        requirement, method = self.requirement, "Tresca; half the yield strength"
        yield at_most(
            "shear_stress", "Shear stress", self.stress, self.allowable_stress, "stress", method, by_load=True
        )
        if requirement.cycles:
            yield self._cycle().check("shear_stress_cyclic", "Shear stress, cyclic", requirement.rules)

    def _buckling(self) -> Check:
        method = f"Greenhill's buckling moment between pins, over {_BUCKLING_FACTOR:g}"
        limit = self.buckling_moment / _BUCKLING_FACTOR
        return at_most("buckling", "Greatest moment", self.max_moment, limit, "moment", method)

    @property
    def needs_guide(self) -> Scalar:
        return (self.requirement.rules.seating == "guided") & (self._buckling().margin < 0)

    def checks(self) -> Iterator[Check]:
        yield from self._strength_checks()
        if not np.any(self.needs_guide):
            yield self._buckling()
        method = "Five diameters; in less the ends govern"
        yield at_least("stubby", "Twisting length", self.length, 5 * self.diameter, "length", method)
        yield at_most("stock_length", "Length of stock", self.length, _STOCK_LENGTH, "length", "The longest bar sold")
        yield from size_checks(self.metal, self.diameter)
        yield from space_checks(self.requirement.rules, self.outside_diameter, self.length)

    def advice(self) -> Iterator[Check]:
        # Bar sizes are far apart, so for static duty the lightest comes first, even if it has no strength in hand.
        yield from self.spring_advice(self._strength_checks() if self.requirement.cycles else ())
        method = "A shorter bar's heads change its rate"
        yield at_least("heads", "Twisting length", self.length, 15 * self.diameter, "length", method)

    def estimate(self) -> None:
        self.life, self.stored_energy = self._cycle().life, self.max_moment * self.max_twist / 2

    def law(self) -> dict[str, Scalar]:
        return {"rate": self.rate}

    def usual_tolerances(self) -> dict[str, Scalar]:
        return {"rate": _RATE_TOLERANCE}

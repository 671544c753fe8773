"""An invented kind of part: rubber cord, taken as linear."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from counterpoise.model.ordering import Part
from counterpoise.model.schema import Size
from counterpoise.parts.checks import at_most
from counterpoise.parts.kind import Figures

MODULUS, DENSITY = 2e6, 1100.0


@dataclass(frozen=True, kw_only=True)
class CordPart(Part):
    type = "rubber_cord"
    diameter: Size
    length: Size


class CordFigures(Figures):
    title = "Rubber cord"
    record = CordPart
    makes: ClassVar = {"rubber_cord": ("extension_spring",)}
    rank = 1

    @classmethod
    def options(cls, requirement, metal, tidy):
        length = np.maximum(requirement.free_length, 1e-3) * np.ones(1)
        return {"diameter": np.sqrt(4 * requirement.rate * length / (np.pi * MODULUS)), "length": length}

    def derive(self):
        area, self.lengths = np.pi / 4 * self.diameter**2, self.requirement.travel
        self.rate, self.size, self.outside_diameter = MODULUS * area / self.length, self.diameter, self.diameter
        self.mass = self.cost = DENSITY * area * self.length
        self.loads = tuple(self.rate * np.maximum(each - self.length, 0.0) for each in self.lengths)

    def checks(self):
        yield at_most("strain", "Strain", self.lengths[1] / self.length - 1, 1.5, "share", "Invented", by_load=True)

    def law(self):
        return {"rate": self.rate, "free_length": self.length, "mass": self.mass, "diameter": self.diameter}

    def usual_tolerances(self):
        return {"rate": 0.1}

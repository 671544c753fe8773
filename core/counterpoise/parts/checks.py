"""A figure against its limit, for one part or for arrays of them."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import PartChoice
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import Measure, text_of
from counterpoise.parts.stock import Material

ROUNDING = 1e-6
"""By this share a check may be missed and still pass."""


class Check(NamedTuple):
    """`method` says where the limit comes from. One that is `by_load` is used up in proportion to the load."""

    name: str
    actual: Scalar
    limit: Scalar
    measure: Measure
    method: str = ""
    at_least: bool = False
    by_load: bool = False
    scale: Scalar | None = None
    """What the margin is a share of, where that is not the limit."""
    key: str = ""
    """What code knows it by; `name` is for people."""
    warning: str = ""
    """Set on advice that is grave enough to be a warning: that in brief."""

    @property
    def margin(self) -> Scalar:
        """The share of the limit that is left; negative past it."""
        scale = np.maximum(np.abs(self.limit if self.scale is None else self.scale), 1e-30)
        return (self.actual - self.limit if self.at_least else self.limit - self.actual) / scale

    @property
    def passes(self) -> bool:
        return bool(self.margin >= -ROUNDING)

    def limit_text(self, system: UnitSystem) -> str:
        return f"{'≥' if self.at_least else '≤'} {text_of(float(self.limit), self.measure, system)}"

    def sentence(self, system: UnitSystem) -> str:
        actual, limit = (text_of(float(value), self.measure, system) for value in (self.actual, self.limit))
        bound = f"at least {limit} is needed" if self.at_least else f"the limit is {limit}"
        return f"{self.name[0].lower()}{self.name[1:]} is {actual}, and {bound}"


def at_most(key: str, name: str, actual: Scalar, limit: Scalar, measure: Measure, method: str, **more: Any) -> Check:
    return Check(name, actual, limit, measure, method, key=key, **more)


def at_least(key: str, name: str, actual: Scalar, limit: Scalar, measure: Measure, method: str, **more: Any) -> Check:
    return Check(name, actual, limit, measure, method, at_least=True, key=key, **more)


def worst_margin(checks: Iterable[Check]) -> Scalar:
    return reduce(np.minimum, (check.margin for check in checks), np.inf)


def space_checks(rules: PartChoice, diameter: Scalar, length: Scalar) -> Iterator[Check]:
    if rules.max_diameter is not None:
        yield at_most("max_diameter", "Outside diameter", diameter, rules.max_diameter, "length", "The room given")
    if rules.max_length is not None:
        yield at_most("max_length", "Greatest length", length, rules.max_length, "length", "The room given")


def size_checks(material: Material, diameter: Scalar) -> Iterator[Check]:
    """Only for a size that the material's data do not cover: strength is never extrapolated."""
    smallest, largest = material.sizes
    method = f"The sizes for which the strength of {material.name} is known"
    if np.any(diameter < smallest * (1 - ROUNDING)):
        yield at_least("material_size", "Size of the material", diameter, smallest, "length", method)
    if np.any(diameter > largest * (1 + ROUNDING)):
        yield at_most("material_size", "Size of the material", diameter, largest, "length", method)

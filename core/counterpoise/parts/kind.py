"""What every kind of part provides. A kind is a subclass of `Figures`; nothing else asks which kind it has."""

import pkgutil
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module
from typing import Any, ClassVar

import numpy as np

from counterpoise.model.elements import JointElement
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import Part
from counterpoise.model.units import FORCE, LENGTH, MASS, MOMENT, UnitSystem, format_quantity
from counterpoise.parts import cable, kinds
from counterpoise.parts.catalogue_reader import CatalogueReader
from counterpoise.parts.checks import ROUNDING, Check, at_least, at_most, worst_margin
from counterpoise.parts.figures import defaults_of
from counterpoise.parts.guidelines import Guidelines
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.stock import Material, Use

NO_MATERIAL = Material(name="")
METAL_ASKS = ("stock", "material", "duty", "safety_factor", "shot_peened", "split")
LOAD_TOLERANCE = 0.1
"""Of a wound spring; no other part's is wider."""
SHORTEST_EXTENDER = 0.02
_HEAVIEST_SPRING = 25.0  # About what one person may lift.
_CLAMP_TRAVEL = np.radians(20)
_UNPUBLISHED = {"size", "cost", "favoured", "offset", "spare", "swept", "outside_diameter", "hook_opening"}
_UNPUBLISHED |= {"is_long", "on_cones"}


class Figures:
    """A part in the place of a requirement: the fields of its `record` and all that follows from them, in SI.

    Each figure is a float, or an array over options, or over (candidate designs, options).
    """

    __slots__ = ("__dict__", "metal", "requirement")

    title: ClassVar[str]
    record: ClassVar[type[Part]]
    makes: ClassVar[Mapping[str, tuple[str, ...]]]
    """Each word for it in `PartChoice.make`, with the types of element that can be made so."""
    asks: ClassVar[tuple[str, ...]] = ()
    """The fields of `PartChoice` that matter to it, beside those that every kind has."""
    use: ClassVar[Use | None] = None
    """Which materials it is made of; None where that is the maker's business."""
    becomes: ClassVar[Mapping[str, str]] = {}
    """For an ideal type of element, the type that follows this part's law."""
    rank: ClassVar[int] = 0
    """Of several kinds that can serve an element, the lowest is preferred."""
    guidelines: ClassVar[Guidelines] = Guidelines()
    trade_words: ClassVar[str] = ""
    """A pattern for what suppliers call it, by which its rows are told from others."""
    reader: ClassVar[type[CatalogueReader] | None] = None
    is_gas: ClassVar[bool] = False
    end_names: ClassVar[tuple[str, str] | None] = None
    """Of its lower and its upper end, if it matters which way up it goes."""

    source: str
    mass: Scalar
    loads: tuple[Scalar, Scalar]
    """What it really gives at the two ends of the required travel."""
    size: Scalar
    """Its stock size; one part of each is offered."""
    cost: Scalar
    """Among parts that follow the same advice, the least comes first."""
    favoured: Scalar = False
    """It comes before all others that pass, being the very part that the design describes."""
    outside_diameter: Scalar
    lengths: tuple[Scalar, Scalar]
    """Its own shortest and longest, if it joins two points."""
    offset: Scalar = 0.0
    """The element's length less its own, which an extender or a cable takes up."""
    hook_opening: float | None = None
    on_cones: bool = False
    """It is wound up by whole turns where it is fitted, as a door spring is."""
    life: float | None = None
    """Estimated, in cycles through the whole travel."""
    stored_energy: float | None = None
    """The most that one part holds in any pose."""

    def __init__(self, fields: Mapping[str, Any], requirement: Requirement, metal: Material) -> None:
        vars(self).update(defaults_of(self.record), **fields)
        self.requirement, self.metal = requirement, metal
        self.derive()

    @classmethod
    def suits(cls, requirement: Requirement) -> bool:
        """False if it could never do the job, as one that pulls where a push is required."""
        return True

    @classmethod
    def aims(cls, requirement: Requirement) -> tuple[Scalar, Scalar]:
        """The loads that it is made to give: those required, unless it cannot follow them exactly."""
        return requirement.loads

    @classmethod
    def options(cls, requirement: Requirement, metal: Material, tidy: bool) -> dict[str, Any]:
        """The record's fields for parts from every stock size that give the needed loads; if tidy, in round numbers."""
        raise NotImplementedError

    @classmethod
    def ways_out(cls, requirement: Requirement) -> Iterable[tuple[str, dict[str, Any]]]:
        """Changes to the `PartChoice` that are worth trying when no part passes, each with its words."""
        return ()

    def derive(self) -> None:
        """Works out `loads`, `mass`, `size`, `cost`, `outside_diameter`, and whatever its checks and page need."""
        raise NotImplementedError

    def estimate(self) -> None:
        """Works out `life` and `stored_energy`. Called only for a single part."""

    def checks(self) -> Iterable[Check]:
        raise NotImplementedError

    def advice(self) -> Iterable[Check]:
        """Good practice, weightiest first. A part that misses it is ranked lower, but may be ordered."""
        return ()

    def law(self) -> dict[str, Scalar]:
        """The element's fields for the bare part."""
        raise NotImplementedError

    def built(self) -> dict[str, Scalar]:
        """The element's fields when this part stands in it, with its extender or cable."""
        return self.law()

    def usual_tolerances(self) -> dict[str, Scalar]:
        """By the element's field: metres of a length, and a share of anything else."""
        return {}

    def why_refused(self, failed: Mapping[str, Check], system: UnitSystem) -> str:
        """The cause in plain words, where the `failed` checks of the nearest miss do not speak for themselves."""
        return ""

    def in_brief(self, system: UnitSystem) -> str:
        """Its size and strength, for a card."""
        figures, measure = vars(self), self.requirement.measure
        length = figures.get("free_length", figures.get("length", figures.get("body_length")))
        sizes = [format_quantity(each, LENGTH, system, 4) for each in (self.outside_diameter, length or 0.0)]
        size = f"Ø {' × '.join(sizes)}, " if length and {"outer_diameter", "diameter"} & figures.keys() else ""
        if measure == "mass":
            return size + format_quantity(self.mass, MASS, system, 3)
        peak = format_quantity(float(self.requirement.peak), MOMENT if measure == "moment" else FORCE, system, 3)
        return f"{size}up to {peak}"

    def capacity(self) -> Scalar:
        """The greatest force or moment that it may carry. The least load is taken to keep its share of it."""
        used = 1 - worst_margin(check for check in self.checks() if check.by_load)
        return np.maximum(np.abs(self.loads[0]), np.abs(self.loads[1])) / np.maximum(used, 1e-12)

    def conditions(self, name: str, most: str) -> list[str]:
        """What keeps it within its checks while a design is tuned; `most` is an expression for its capacity."""
        return [f"{name}.max_moment <= {most}"] if isinstance(self.requirement.element, JointElement) else []

    def adjustment(self) -> dict[str, tuple[float, float]]:
        """The element's fields that can be set at the part itself, with their ranges."""
        neutral = getattr(self.requirement.fields, "neutral", None)
        return {} if neutral is None else {"neutral": (neutral - _CLAMP_TRAVEL, neutral + _CLAMP_TRAVEL)}

    @property
    def made_to_order(self) -> bool:
        return self.source == "made_to_order"

    def tolerance(self, field: str) -> Scalar:
        """What the sheet allows: the usual, or the design's own where that is tighter."""
        usual, asked = self.usual_tolerances()[field], self.requirement.tolerances.get(field, np.inf)
        return np.where(asked < usual * (1 - ROUNDING), asked, usual)

    def is_tightened(self, field: str) -> bool:
        return bool(self.tolerance(field) < self.usual_tolerances()[field])

    def all_checks(self) -> Iterator[Check]:
        """Its own, and that which a cable sets any part."""
        yield from self.checks()
        if getattr(self.requirement.element, "over", ()) and self.requirement.measure == "force":
            least, peak = np.minimum(*self.loads), self.requirement.peak
            if np.any(least < 0):
                yield at_least("pulls", "Least tension", least, 0.0, "force", "A cable cannot push", scale=peak)

    def all_advice(self) -> Iterator[Check]:
        if self.requirement.measure == "force":
            yield from (check._replace(key="room") for check in cable.advice(self.lengths[0], self.requirement.room))
        yield from self.advice()

    def spring_advice(self, strength: Iterable[Check]) -> Iterator[Check]:
        """For any spring of solid metal. A safety factor is there to cover the load tolerance, so it counts for it."""
        used = 1 - worst_margin(check for check in strength if check.by_load)
        used = np.maximum(used, 0.0) * (1 + self.usual_tolerances()["rate"]) / self.requirement.rules.safety_factor
        yield at_most("load_tolerance", "Strength used", used, 1.0, "share", "If it comes as strong as it may")
        method = "One so big is hard to make and to handle, and does great harm if it breaks"
        yield at_most("too_big", "Mass of one", self.mass, _HEAVIEST_SPRING, "mass", method, warning="too big")

    def published(self) -> dict[str, Any]:
        """The figures that scripts are given."""
        figures = {"life": self.life, "stored_energy": self.stored_energy}
        return {name: value for name, value in vars(self).items() if name not in _UNPUBLISHED} | figures


Kind = type[Figures]


@cache
def kinds_by_make() -> dict[str, Kind]:
    """Every kind in `kinds`, by its words in `PartChoice.make`; the preferred first."""
    modules = (import_module(f"{kinds.__name__}.{each.name}") for each in pkgutil.iter_modules(kinds.__path__))
    classes = (each for module in modules for each in vars(module).values() if isinstance(each, type))
    found = [each for each in classes if issubclass(each, Figures) and hasattr(each, "record")]
    return {make: kind for kind in sorted(found, key=lambda kind: kind.rank) for make in kind.makes}

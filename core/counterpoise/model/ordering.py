"""What a design says about the parts to be ordered for it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Annotated, Any, ClassVar, Literal

from counterpoise.model import units
from counterpoise.model.schema import Figure, OneOf, Quantity, Size, Whole, positive
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table

DutyWord = Literal["static", "100_000_cycles", "1_000_000_cycles", "10_000_000_cycles", "unlimited"]
Duty = DutyWord | Annotated[int, Whole(1)]
USUAL_DUTY = 50_000
"""The cycles that a new design is sized for: about what a gas spring lasts."""
Loops = Literal["full_loop", "half_loop", "english_loop", "open_hook"]
Ends = Literal["closed_and_ground", "closed", "plain_and_ground", "plain"]
Seating = Literal["guided", "flat_seats", "flat_and_pivoted", "pivoted", "clamped_and_free"]
Section = Literal["round", "tube", "square"]

_Size = Annotated[Figure, positive(units.LENGTH)]
Number = Annotated[Figure, positive(units.NUMBER)]
Load = Annotated[Value, positive(units.FORCE)]
AtLeastOne = Annotated[Figure, Quantity(units.NUMBER, least=1.0)]


@dataclass(frozen=True, kw_only=True)
class Part:
    """What a file holds of any part. Each kind adds its own fields."""

    type: ClassVar[str]
    source: Annotated[Literal["made_to_order", "owned", "catalogue"], "Where it comes from"] = "made_to_order"
    material: str = ""
    supplier: str = ""
    part_number: Annotated[str, "The supplier's"] = ""
    mass: Annotated[Value | None, positive(units.MASS), "Worked out unless given"] = None


def _kinds() -> Any:
    """The model's one look upwards, made when a design first speaks of parts, so that no list here names the kinds."""
    return import_module("counterpoise.parts.kind").kinds_by_make()


_Make = Annotated[str, OneOf(lambda: ("automatic", *_kinds()))]
_AnyPart = Annotated[Part, OneOf(lambda: dict.fromkeys(kind.record for kind in _kinds().values()))]


@dataclass(frozen=True, kw_only=True)
class PartChoice:
    """What is asked of one balancer's part, and the part itself once it is chosen.

    `chosen` holds one part, or one for each of a stack of bars. While it is empty the best candidate is ordered.
    """

    make: Annotated[_Make, "The kind of part"] = "automatic"
    stock: Annotated[units.UnitSystem, "The series of stock sizes"] = "metric"
    material: Annotated[str, "The usual one unless given"] = ""
    duty: Annotated[Duty | None, "How many times it goes through its whole range; static unless given"] = None
    safety_factor: Annotated[AtLeastOne, "Every allowable stress is divided by this"] = 1
    split: Annotated[int, Whole(1, 200), "Make each as this many smaller ones side by side"] = 1
    max_diameter: Annotated[_Size | None, "The room across the part"] = None
    max_length: Annotated[_Size | None, "The room along the part, at its longest"] = None
    arbor: Annotated[_Size | None, "The diameter of the rod or shaft that goes through it"] = None
    adjustment: Annotated[_Size | None, "How far re-tuning may move its attachments along each axis"] = None
    loops: Annotated[Loops, "The ends of an extension spring"] = "full_loop"
    loop_height: Annotated[Number | None, "Over the inside diameter; that of the form unless given"] = None
    high_initial_tension: Annotated[bool, "Allow what makers wind only on special request"] = False
    extender: Annotated[bool, "Allow a rigid link or spacer in series with the spring"] = True
    ends: Annotated[Ends, "The ends of a compression spring"] = "closed_and_ground"
    seating: Annotated[Seating, "How a compression spring or bar is held; unguided, it must not buckle"] = "guided"
    leg_length: Annotated[_Size | None, "Of a torsion spring; the coil's diameter unless given"] = None
    section: Annotated[Section, "Of a torsion bar"] = "round"
    ripple: Annotated[Number | None, "A cylinder's change of force over its mean; 5 % for a constant force"] = None
    exponent: Annotated[AtLeastOne, "Of the gas that gives a constant force: 1 if slow, 1.4 if fast"] = 1.4
    shot_peened: bool = False
    finish: Annotated[str, "Such as zinc plated; the usual one unless given"] = ""
    note: Annotated[str, "Printed on the part's page"] = ""
    chosen: tuple[_AnyPart, ...] = ()


def with_duty(parts: Table[PartChoice], names: Iterable[str]) -> Table[PartChoice]:
    """A design's `parts`, with the usual duty for those of these balancers that state none."""
    for name in names:
        if (choice := parts.get(name, PartChoice())).duty is None:
            parts = parts.put(name, replace(choice, duty=USUAL_DUTY))
    return parts


@dataclass(frozen=True, kw_only=True)
class TitleBlock:
    company: str = ""
    contact: Annotated[str, "Whom the supplier should ask"] = ""
    project: Annotated[str, "The design's name unless given"] = ""
    part_number: str = ""
    revision: str = ""
    date: Annotated[str, "The day of the export unless given"] = ""
    hole_diameter: Annotated[Size | None, "Of the holes in a DXF drawing; 8 mm or 5/16 in unless given"] = None

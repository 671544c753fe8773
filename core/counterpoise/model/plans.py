"""Settings of the studies that a design carries.

A *setting* is one number of a design: a parameter (`k`), a field (`spring.rate`) or a coordinate (`arm.B.x`).
"""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from counterpoise.model import units
from counterpoise.model.schema import (
    Condition,
    Contextual,
    Keys,
    Length,
    PointName,
    Quantity,
    Refers,
    Whole,
    not_negative,
    positive,
)
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table

Objective = Literal["energy_variance", "peak_effort", "rms_effort", "mean_effort", "hand_force"]
_Temperature = Annotated[Value, positive(units.TEMPERATURE)]
Steps = Annotated[int, Whole(1)]


@dataclass(frozen=True, kw_only=True)
class Optimization:
    objective: Annotated[Objective, "What to make least"] = "peak_effort"
    vary: Annotated[Table[tuple[Contextual, Contextual]], Keys("setting"), "Lowest and highest value"] = field(
        default_factory=Table
    )
    within: Annotated[Table[Annotated[str, Refers("zone")]], Keys("point"), "Points that may move in a zone"] = field(
        default_factory=Table
    )
    require: Annotated[tuple[Annotated[str, Condition("measures")], ...], "Conditions that the answer must meet"] = ()
    weights: Annotated[Table[Annotated[Value, not_negative(units.NUMBER)]], Keys("input"), "1 unless given"] = field(
        default_factory=Table
    )
    buildable: Annotated[bool, "Only parts that can be made"] = False
    seed: Annotated[int, Whole(0), "The same seed gives the same answer"] = 0


@dataclass(frozen=True, kw_only=True)
class Sweep:
    vary: Annotated[Table[tuple[Contextual, Contextual, Steps]], Keys("setting"), "From, to and steps"]
    optimize: Annotated[bool, "Run the optimisation at every point"] = False


@dataclass(frozen=True, kw_only=True)
class Zone:
    """A box, in a body's own frame, in which a balancer may be attached."""

    body: Annotated[str, Refers("body")]
    corners: Annotated[tuple[tuple[Length, ...], tuple[Length, ...]], "Two opposite corners"]


@dataclass(frozen=True, kw_only=True)
class Hand:
    """A lid's handle and what is asked of it. The lid is shut at the start of its input's range and open at the end."""

    at: Annotated[PointName, "The handle; the hand pushes along its path"]
    temperatures: Annotated[tuple[_Temperature, _Temperature], "Coldest and hottest"] = ("20 degC", "20 degC")
    stays_shut: Annotated[bool, "Stays shut by itself, without help from friction"] = False
    holds_open: Annotated[bool, "Stays open by itself, without help from friction"] = False
    opens_past: Annotated[Value | None, Quantity(), "Opens by itself from here on, against friction"] = None
    max_force: Annotated[Value | None, positive(units.FORCE), "The most that the hand may need"] = None
    stroke_reserve: Annotated[Value | None, not_negative(units.LENGTH), "Stroke left at the shortest"] = None
    force_tolerance: Annotated[
        Value | None, not_negative(units.NUMBER), "Gas springs may be this much strong or weak, as in 7 %"
    ] = None

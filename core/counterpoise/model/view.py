"""How a design is shown. Nothing here changes a result."""

from dataclasses import dataclass
from typing import Annotated

from counterpoise.model.schema import Opaque
from counterpoise.model.units import UnitSystem


@dataclass(frozen=True, kw_only=True)
class View:
    units: UnitSystem = "metric"


@dataclass(frozen=True, kw_only=True)
class Underlay:
    """A drawing to trace over. It is stored in the design, so that opening a project reads no other file."""

    lines: Annotated[tuple[tuple[float, ...], ...], Opaque()] = ()

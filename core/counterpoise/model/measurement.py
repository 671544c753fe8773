"""Readings from a built balancer, kept with the design."""

from dataclasses import dataclass
from typing import Annotated

from counterpoise.model.schema import Opaque, Refers

Readings = Annotated[tuple[float, ...], Opaque()]


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """Effort against position, out and back, in SI and in the order taken."""

    input: Annotated[str, Refers("input")]
    positions: Readings
    efforts: Readings

"""Readings from a built balancer, kept with the design."""

from dataclasses import dataclass
from typing import Annotated

from counterpoise.model.schema import Opaque, Refers

Readings = Annotated[tuple[float, ...], Opaque()]


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """Effort against position, out and back, in SI and in the order taken."""

    input: Annotated[str, Refers("input")]
    note: Annotated[str, "Where the readings come from"] = ""
    zero: Annotated[float, "The input's value, in SI, at which the rig reads 0"] = 0.0
    reverse_position: Annotated[bool, "The rig's position grows the other way"] = False
    reverse_effort: Annotated[bool, "The sensor reads the effort with the other sign"] = False
    positions: Readings
    efforts: Readings
    rig_positions: Annotated[Readings, "The same for the rig alone"] = ()
    rig_efforts: Readings = ()

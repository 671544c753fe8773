"""How a design is shown. Nothing here changes a result."""

from dataclasses import dataclass
from typing import Annotated

from counterpoise.model import units
from counterpoise.model.schema import Length, Opaque, positive
from counterpoise.model.syntax import Value
from counterpoise.model.units import UnitSystem


@dataclass(frozen=True, kw_only=True)
class View:
    """Without a `centre` and a `span`, the canvas fits the mechanism."""

    units: UnitSystem = "metric"
    centre: Annotated[tuple[float, float] | None, "The middle of the canvas, in metres"] = None
    span: Annotated[float | None, "The height of the canvas, in metres"] = None
    orbit: Annotated[tuple[float, float] | None, "Azimuth and elevation in degrees; 0, 0 is the front"] = None


@dataclass(frozen=True, kw_only=True)
class Underlay:
    """A drawing to trace over. It is stored in the design, so that opening a project reads no other file.

    Each of `lines` is x0, y0, x1, y1, ... in metres. `image` is a PNG or JPEG file in base 64, `image_width` metres
    wide with its lower left corner at 0, 0. Both are multiplied by `scale` and then moved to `origin`.
    """

    name: Annotated[str, "The file that it came from"] = ""
    origin: Annotated[tuple[Length, Length], "Where the drawing's own origin lies"] = (0, 0)
    scale: Annotated[Value, positive(units.NUMBER), "True size over the size in the file"] = 1
    visible: bool = True
    lines: Annotated[tuple[tuple[float, ...], ...], Opaque()] = ()
    image: Annotated[str, Opaque()] = ""
    image_width: Annotated[float, Opaque()] = 1.0

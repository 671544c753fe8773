"""How a design is shown. Nothing here changes a result."""

from dataclasses import dataclass
from typing import Annotated, Literal

from counterpoise.model import units
from counterpoise.model.schema import Length, Opaque, positive
from counterpoise.model.syntax import Value
from counterpoise.model.units import UnitSystem

Layer = Literal["grid", "captions", "dimensions", "ghosts", "traces", "forces", "reactions", "centre_of_mass"]


@dataclass(frozen=True, kw_only=True)
class View:
    """Without a `centre` and a `span`, the canvas fits the mechanism."""

    units: UnitSystem = "metric"
    centre: Annotated[tuple[float, float] | None, "The middle of the canvas, in metres"] = None
    span: Annotated[float | None, "The height of the canvas, in metres"] = None
    orbit: Annotated[tuple[float, float] | None, "Azimuth and elevation in degrees; 0, 0 is the front"] = None
    layers: Annotated[tuple[Layer, ...], "What is drawn besides the mechanism"] = ("grid", "captions", "ghosts")


@dataclass(frozen=True, kw_only=True)
class Underlay:
    """A drawing to trace over. It is stored in the design, so that opening a project reads no other file.

    Each of `lines` is x0, y0, x1, y1, ... in metres, as are `marks`, the ends and centres to snap to. `image` is a PNG
    or JPEG file in base 64, of `image_size` in metres, with its lower left corner at 0, 0. All are multiplied by
    `scale` and then moved to `origin`.
    """

    name: Annotated[str, "The file that it came from"] = ""
    origin: Annotated[tuple[Length, Length], "Where the drawing's own origin lies"] = (0, 0)
    scale: Annotated[Value, positive(units.NUMBER), "True size over the size in the file"] = 1
    visible: bool = True
    lines: Annotated[tuple[tuple[float, ...], ...], Opaque()] = ()
    marks: Annotated[tuple[float, ...], Opaque()] = ()
    image: Annotated[str, Opaque()] = ""
    image_size: Annotated[tuple[float, float], Opaque()] = (1.0, 1.0)

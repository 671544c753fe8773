"""The sketch of the mechanism on a page."""

from dataclasses import replace

from counterpoise.model.design import Design
from counterpoise.model.units import UnitSystem
from counterpoise.sheets.layout import Block
from counterpoise.sheets.paper import placed
from counterpoise.sketch.figure import fitted

_POINTS_A_PIXEL = 0.68


def mechanism_block(design: Design, width: float, height: float, system: UnitSystem) -> Block:
    design = replace(design, view=replace(design.view, units=system))
    shapes, centre, pixel = fitted(design, width / _POINTS_A_PIXEL, (height - 8) / _POINTS_A_PIXEL)
    scale = _POINTS_A_PIXEL / pixel
    return Block(placed(shapes, complex(width, -height) / 2 - scale * centre, scale, _POINTS_A_PIXEL), height)

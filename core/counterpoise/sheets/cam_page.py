"""The page of a cam: its outline to scale, with the figures by which to check a cut plate."""

from functools import partial

import numpy as np

from counterpoise.kinematics.planar import Planar
from counterpoise.model.design import owner
from counterpoise.model.units import UnitSystem
from counterpoise.parts.cable_cam import Plate, plate_of
from counterpoise.parts.cable_rig import Rigging, Wheel
from counterpoise.parts.figures import digits_of, text_of, unit_of
from counterpoise.parts.order import Order
from counterpoise.sheets import drafting as d
from counterpoise.sheets.items import Item, Row
from counterpoise.sheets.paper import Mark, Text
from counterpoise.sketch.primitives import Circle, Polyline, bounds

_BOX = 300 + 225j
_CORNER = 60 + 36j
_CHECK_POINTS = 13
_OUTLINE_TOLERANCE = {"metric": "± 0.2 mm", "inch": "± 0.008 in"}


def _check_points(plate: Plate, rope: float) -> Planar:
    """Places on the rim, half a rope inside the cable's centre line."""
    line = plate.centre_line
    rim = line + 1j * np.sign(np.gradient(line)) * rope / 2
    along = np.cumsum(np.abs(np.diff(rim)))[:-1]
    return rim[1 + np.unique(np.searchsorted(along, np.linspace(along[0], along[-1], _CHECK_POINTS)))]


def _table(points: Planar, system: UnitSystem) -> list[Mark]:
    rows = [["Point", *(f"{axis}, {unit_of('length', system)}" for axis in "xy")]]
    for number, at in enumerate(points, 1):
        rows.append([str(number), *(digits_of(round(part, 5), "length", system) for part in (at.real, at.imag))])
    top = (_CORNER + _BOX).imag
    return [
        Text(complex(x, top - 12 * line), text, 7.4, "right", bold=not line)
        for line, row in enumerate(rows)
        for x, text in zip((425, 465, 505), row, strict=True)
    ]


def _drawing(plate: Plate, body: str, rope: float, system: UnitSystem) -> list[Mark]:
    length = partial(text_of, measure="length", system=system)
    low, high = bounds(plate.outline)
    size = high - low
    scale = min(_BOX.real / size.real, _BOX.imag / size.imag)
    axis = _CORNER + (_BOX - scale * size) / 2 - scale * low
    left, right = axis + scale * low, axis + scale * high
    points = _check_points(plate, rope)
    marks: list[Mark] = [
        Polyline(list(axis + scale * plate.outline), d.SOLID, closed=True),
        Circle(axis, scale * plate.bore / 2, d.HOLE),
        *d.cross_hairs(axis, scale * plate.bore),
        Polyline([axis, axis + 40], d.FINE),
        Text(axis + 42 - 2.5j, "x", 7.8),
        *d.along(left, complex(right.real, left.imag), left.imag - 26, length(size.real)),
        *d.across(left, complex(left.real, right.imag), left.real - 16, length(size.imag)),
        Text(
            4 + 1j * ((_CORNER + _BOX).imag + 22),
            f"Seen as in the mechanism, with the x axis of {body} to the right",
            7.4,
        ),
        *_table(points, system),
    ]
    if plate.dowel:
        marks.append(Circle(axis + scale * plate.dowel.centre, scale * plate.dowel.diameter / 2, d.HOLE))
    for number, at in enumerate(points, 1):
        place = axis + scale * at
        marks += [Circle(place, 1.3, d.HOLE), Text(place + 9 * np.sign(at) - 2.4j, str(number), 6.5, "centre")]
    return marks


def cam_item(rigging: Rigging, wheel: Wheel, order: Order, system: UnitSystem) -> Item:
    assert order.built is not None
    design = order.built.design
    rope = float(rigging.rope.diameter)
    length = partial(text_of, measure="length", system=system)
    plate = plate_of(design, wheel.name, rigging)
    reach = float(np.abs(plate.outline).max())
    holes = [
        Row(
            label,
            f"Ø {length(hole.diameter)} at x {length(np.round(hole.centre.real, 5))}, "
            f"y {length(np.round(hole.centre.imag, 5))}",
        )
        for label, hole in (("Dowel hole", plate.dowel), ("Pocket for the cable's stop", plate.pocket))
        if hole
    ]
    return Item(
        name=rigging.name,
        title="Cam",
        quantity=rigging.element.count,
        summary=f"Cut to the DXF, radius up to {length(reach)}, bore {length(plate.bore)}",
        drawing=_drawing(plate, owner(wheel.point), rope, system),
        binding=[Row("Outline", f"As in the DXF, {_OUTLINE_TOLERANCE[system]}"), Row("For rope of", rope, "length")],
        dimensions=[
            Row("Greatest radius", reach, "length", "ref."),
            Row("Thickness", plate.thickness, "length", "at least"),
            Row("Bore", plate.bore, "length"),
            *holes,
        ],
        making=[
            Row("Material", "Steel"),
            Row("Edge", "Square and smooth"),
            Row("Cheeks", f"A plate on each side, standing {length(2 * rope)} above the rim"),
        ],
        fitting=[
            Row("Fixed to", f"{owner(wheel.point)}, on the axis through {wheel.point}"),
            Row("Load on its axis", wheel.load, "force", "at most"),
            Row("Moment on its fixing", wheel.moment, "moment", "at most"),
        ],
        checks=[rigging.bend(wheel)],
        notes=[
            "The outline is the cable's centre line less the cable's radius, so the cable lies on the cut edge, "
            "between the cheeks. Do not groove it. The cam must not turn on its body: the dowel sets its angle, and "
            "bolts or a weld carry the moment. The bore and the dowel are not sized for their loads. Its weight is "
            "not in the analysis."
        ],
    )

"""Schematic drawings of a cable, a pulley or drum, and an eye."""

import math
from collections.abc import Sequence

from counterpoise.sheets import drafting as d
from counterpoise.sheets.paper import Mark, Text
from counterpoise.sketch.primitives import Circle, Polyline, arc

_ROPE = d.OUTLINE._replace(stroke="balancer", width=2.2)
_MOST_GROOVES = 8


def cable(length: str, diameter: str, ends: Sequence[tuple[str, bool]]) -> list[Mark]:
    """Each end has the name of what it is fixed to, and whether it is an eye; otherwise it is a stop."""
    left, right = 80.0, 430.0
    marks: list[Mark] = [Polyline([d.on_axis(left + 40), d.on_axis(right - 40)], _ROPE)]
    for x, inwards, (name, is_eye) in zip((left, right), (1, -1), ends, strict=True):
        if is_eye:
            loop = [-inwards * place for place in arc(0j, 11, -0.6 * math.pi, 0.6 * math.pi)]
            throat = d.on_axis(x + 42 * inwards)
            marks.append(Polyline([throat, *(d.on_axis(x + 10 * inwards) + place for place in loop), throat], _ROPE))
            marks.append(d.slab(x + 40 * inwards, x + 62 * inwards, 5))
        else:
            marks += [Polyline([d.on_axis(x), d.on_axis(x + 42 * inwards)], _ROPE), d.slab(x - 16 * inwards, x, 6)]
        marks.append(Text(d.on_axis(x) + 22j, f"At {name[:30]}", 7.8, "centre"))
    return [
        *marks,
        *d.along(d.on_axis(left), d.on_axis(right), 30, f"{length}, between the places where the ends bear"),
        *d.leader(d.on_axis(240) + 1j, d.on_axis(258) + 36j, f"Ø {diameter}"),
    ]


def wheel(pitch: str, root: str, grooves: int, is_drum: bool) -> list[Mark]:
    """From the front and from the side. A drum with many grooves is drawn with fewer."""
    centre, radius, drawn = d.on_axis(130), 48.0, min(grooves, _MOST_GROOVES)
    left, right = 330.0, 330.0 + 12 * drawn + 6
    rim = [place for at in range(drawn) for place in arc(complex(left + 9 + 12 * at, radius), 5, -math.pi, 0, 0.4)]
    top = [
        complex(left, radius + 6),
        complex(left + 4, radius + 6),
        *rim,
        right - 4 + 1j * (radius + 6),
        right + 1j * (radius + 6),
    ]
    outline = [*top, *(place.conjugate() for place in reversed(top))]
    ropes = [complex(left + 9, d.AXIS + side * radius) for side in (-1, 1)]
    return [
        *d.ring(centre, radius + 6, 8),
        Circle(centre, radius, d.CENTRE._replace(stroke="balancer", width=0.8)),
        *([] if is_drum else [Circle(centre, 15, d.FINE)]),
        Polyline([place + 1j * d.AXIS for place in outline], d.SOLID, closed=True),
        d.slab(left, right, 8, d.HOLE),
        *(Circle(at, 4.4, d.HOLE._replace(stroke="balancer")) for at in ropes),
        d.centre_line(left, right),
        *d.across(ropes[0], ropes[1], left - 22, f"Pitch Ø {pitch}"),
        *d.across(d.above(right - 9, 5 - radius), d.above(right - 9, radius - 5), right + 14, f"Ø {root}"),
    ]


def eye(rope: str) -> list[Mark]:
    centre = d.on_axis(255)
    return [
        Polyline([centre - 120 - 8j, centre, centre + 120 - 8j], _ROPE),
        *(Circle(centre + side * 17j, 14, d.SOLID) for side in (-1, 1)),
        *d.leader(centre + 80 - 4j, centre + 100 + 34j, f"Rope Ø {rope}"),
        *d.leader(centre - 10 + 27j, centre - 34 + 48j, "A rounded ring, in section"),
    ]

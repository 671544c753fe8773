"""What a figure is made of. Places are complex numbers in metres, x right and y up; `item` is what a click selects."""

import cmath
import math
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from counterpoise.model.errors import Path
from counterpoise.model.outlines import cross

Colour = Literal[
    "ink", "faint", "shade", "paper", "body", "load", "balancer", "input", "reaction", "fault", "selection"
]


class Role(NamedTuple):
    """How a shape is drawn. Whoever paints chooses the colours; `width` is in pixels, `opacity` is that of the fill."""

    stroke: Colour | None
    fill: Colour | None = None
    width: float = 1.4
    dashed: bool = False
    opacity: float = 1.0


class Polyline(NamedTuple):
    points: Sequence[complex]
    role: Role
    item: Path = ()
    closed: bool = False


class Circle(NamedTuple):
    centre: complex
    radius: float
    role: Role
    item: Path = ()


class Label(NamedTuple):
    """Text about 11 pixels high in its role's stroke colour, centred on `at`."""

    at: complex
    text: str
    role: Role
    item: Path = ()


Primitive = Polyline | Circle | Label

_CORNERS_OF_A_CIRCLE = 48

# Lines up to one pixel wide are stroked much faster than any wider.
INK = Role("ink")
THIN = Role("ink", width=0.9)
FAINT = Role("faint", width=1.0)
CENTRE_LINE = Role("faint", width=1.0, dashed=True)
PIN = Role("ink", "paper", 1.0)
DOT = Role(None, "ink")
BODY = Role("ink", "body", 1.0, opacity=0.8)


def direction(span: complex) -> complex:
    return span / abs(span) if abs(span) > 1e-15 else 1 + 0j


def moved(points: Iterable[complex], at: complex, by: complex) -> list[complex]:
    """A symbol's own points, turned and scaled `by` and put `at`."""
    return [at + by * point for point in points]


def box(left: float, right: float, half: float) -> list[complex]:
    return [complex(left, -half), complex(right, -half), complex(right, half), complex(left, half)]


def circle(centre: complex, radius: float) -> list[complex]:
    return [centre + cmath.rect(radius, math.tau * i / _CORNERS_OF_A_CIRCLE) for i in range(_CORNERS_OF_A_CIRCLE)]


def rectangle(first: complex, second: complex) -> list[complex]:
    return [first, complex(second.real, first.imag), second, complex(first.real, second.imag)]


def arc(centre: complex, radius: float, start: float, end: float, step: float = 0.12) -> list[complex]:
    count = min(max(1, math.ceil(abs(end - start) / step)), 400)
    return [centre + cmath.rect(radius, start + (end - start) * i / count) for i in range(count + 1)]


def encloses(corners: Sequence[complex], place: complex) -> bool:
    """Whether a place is inside an outline: a ray from it crosses an odd number of edges."""
    edges = ((corners[i - 1] - place, corner - place) for i, corner in enumerate(corners))
    return sum((a.imag > 0) != (b.imag > 0) and cross(a, b) * (b.imag - a.imag) > 0 for a, b in edges) % 2 == 1


def hull(points: Iterable[complex], tolerance: float) -> list[complex]:
    """The convex hull, counter-clockwise, without corners that stand out by less than `tolerance`."""
    ordered: list[complex] = []
    for point in sorted(points, key=lambda p: (p.real, p.imag)):
        if all(abs(point - other) > tolerance for other in ordered[-4:]):
            ordered.append(point)
    if len(ordered) < 3:
        return ordered
    corners: list[complex] = []
    for side in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for point in side:
            while len(chain) > 1 and cross(chain[-1] - chain[-2], point - chain[-2]) <= 0:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    for point in list(corners):
        at = corners.index(point)
        if len(corners) > 2 and abs(point - foot(point, corners[at - 1], corners[(at + 1) % len(corners)])) < tolerance:
            corners.remove(point)
    return corners


def rounded(corners: Sequence[complex], radius: float) -> list[complex]:
    """The outline at a distance `radius` round a convex hull: a disc, a bar or a plate."""
    if len(corners) == 1:
        return arc(corners[0], radius, 0, math.tau, 0.3)
    outline = []
    for index, corner in enumerate(corners):
        start = cmath.phase(corner - corners[index - 1]) - math.pi / 2
        end = cmath.phase(corners[(index + 1) % len(corners)] - corner) - math.pi / 2
        outline += arc(corner, radius, start, start + (end - start) % math.tau, 0.5)
    return outline


def foot(point: complex, start: complex, end: complex) -> complex:
    """The nearest place on a segment."""
    if start == end:
        return start
    return start + (end - start) * min(max(((point - start) / (end - start)).real, 0.0), 1.0)


def arrow(
    tail: complex, tip: complex, pixel: float, colour: Colour, item: Path = (), width: float = 1.6
) -> list[Primitive]:
    along = direction(tip - tail) * min(pixel, abs(tip - tail) / 9)
    head = Polyline(moved((0, -9 + 3.2j, -9 - 3.2j), tip, along), Role(None, colour), item, closed=True)
    return [Polyline((tail, tip - 7 * along), Role(colour, width=width), item), head]


def _letter_width(letter: str) -> float:
    if letter in "mwMW%@" or unicodedata.east_asian_width(letter) in "WF":
        return 11.0
    return 4.0 if letter in " .,:;'-·ijlftI" else 8.5 if letter.isupper() or letter in "=×+" else 7.0


@lru_cache(maxsize=4096)
def label_size(text: str) -> complex:
    """About the width and height of a label, in pixels. It errs on the wide side for the usual screen fonts."""
    return complex(sum(map(_letter_width, text)) + 6, 15)


def extent(shape: Primitive, pixel: float) -> Sequence[complex]:
    """Places whose bounding box is that of the shape."""
    if isinstance(shape, Polyline):
        return shape.points
    at, half = shape[0], shape.radius * (1 + 1j) if isinstance(shape, Circle) else label_size(shape.text) * pixel / 2
    assert isinstance(at, complex | float | int)
    return at - half, at + half


def bounds(places: Iterable[complex]) -> tuple[complex, complex]:
    """The lower left and upper right corners."""
    finite = [place for place in places if cmath.isfinite(place)] or [0j]
    xs, ys = [place.real for place in finite], [place.imag for place in finite]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))

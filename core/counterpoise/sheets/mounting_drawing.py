"""The mounting drawing: the mechanism at both ends of its range, and each body's holes with their dimensions."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from counterpoise.edits.placement import Placement, placement_at
from counterpoise.model.design import owner
from counterpoise.model.elements import LineElement
from counterpoise.model.memo import once_each
from counterpoise.model.poses import moving_inputs
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import measure_of, text_of, unit_of
from counterpoise.parts.order import Order
from counterpoise.sheets.drafting import CENTRE, FINE, HOLE, OUTLINE
from counterpoise.sheets.layout import Block, Flow, paragraph, side_by_side, stacked, table
from counterpoise.sheets.mechanism import mechanism_block, name_beside
from counterpoise.sheets.mounting import (
    LOWEST,
    Mount,
    coordinate_text,
    end_poses,
    mounted_design,
    mounting_notes,
    plane_of,
)
from counterpoise.sheets.paper import Mark, Text
from counterpoise.sketch.primitives import Circle, Polyline, bounds
from counterpoise.sketch.scene import travel_of
from counterpoise.statics.analysis import Analysis, analyze

_WAYS = ("to the right", "up", "to the left", "down")
_DETAIL_HEIGHT, _SIZE, _HOLE = 135.0, 7.4, 3.0
_LEFT, _BELOW, _ABOVE, _RIGHT = 62.0, 42.0, 38.0, 34.0  # Room round a body's holes, for figures and names.


def _pose_names(order: Order, system: UnitSystem) -> list[str]:
    design, inputs = order.design, order.ideal.inputs
    words = ("Shut", "Open") if design.hand else ("First pose", "Last pose")

    def values(pose: int) -> Iterator[str]:
        for name in moving_inputs(design):
            yield f"{name} {text_of(inputs[name][pose], measure_of(design.coordinates[name]), system)}"

    return [", ".join([word, *values(pose)]) for word, pose in zip(words, end_poses(order.ideal), strict=True)]


@once_each
def _mounted(order: Order) -> Analysis:
    return analyze(mounted_design(order))


def both_ends(order: Order, mounts: Sequence[Mount], width: float, height: float, system: UnitSystem) -> Block:
    """The mechanism in its first pose, with its mounting points named, over a pale one in its last."""
    analysis = _mounted(order)
    first, last = (placement_at(analysis, pose) for pose in end_poses(analysis))
    named = [point for mount in mounts for point in (mount.point, mount.origin, mount.towards) if point]
    legend = "In full: {}. Pale: {}.".format(*_pose_names(order, system))
    picture = mechanism_block(analysis.design, width, height - 12, system, named, [first, last], travel_of(analysis))
    return stacked([picture, *(paragraph(legend, width, _SIZE) if moving_inputs(analysis.design) else ())])


def _spread(places: Sequence[float], gap: float) -> list[float]:
    """Ascending places, moved apart about their middle until none is nearer to the next than `gap`."""
    steps = gap * np.arange(len(places))
    pushed = np.maximum.accumulate(np.array(places) - steps) + steps
    pulled = np.minimum.accumulate((np.array(places) - steps)[::-1])[::-1] + steps
    return list((pushed + pulled) / 2)


def _ordinates(holes: dict[complex, complex], edge: complex, system: UnitSystem) -> Iterator[Mark]:
    """From each place on the page a line to the lower and to the left `edge`, where its coordinate stands."""

    figure = partial(coordinate_text, system=system)
    across = {figure(true.real): at for at, true in sorted(holes.items(), key=lambda h: (h[0].real, -h[0].imag))}
    for (text, at), x in zip(across.items(), _spread([at.real for at in across.values()], 33), strict=True):
        corner = complex(at.real, edge.imag)
        yield Polyline([at, corner, complex(x, edge.imag - 7), complex(x, edge.imag - 10)], FINE)
        yield Text(complex(x, edge.imag - 18), text, _SIZE, "centre")
    up = {figure(true.imag): at for at, true in sorted(holes.items(), key=lambda h: (h[0].imag, -h[0].real))}
    for (text, at), y in zip(up.items(), _spread([at.imag for at in up.values()], 9), strict=True):
        corner = complex(edge.real, at.imag)
        yield Polyline([at, corner, complex(edge.real - 7, y), complex(edge.real - 10, y)], FINE)
        yield Text(complex(edge.real - 12, y - 2.6), text, _SIZE, "right")


def _detail(mounts: Sequence[Mount], placement: Placement, width: float, system: UnitSystem) -> Block:
    """The mounts that share an origin, with ordinate dimensions from it along their body's axes.

    The body is turned, by quarter turns, as near as can be to how it lies in the picture above.
    """
    origin = mounts[0].origin
    axes = plane_of(placement, owner(origin))
    names: dict[complex, list[str]] = {0j: [origin]}
    for mount in mounts:
        names.setdefault(complex(*np.round(mount.offset[axes[:2]], 9)), []).append(mount.point or mount.end)
    (across, *_), (upwards, *_), _ = placement.frames[owner(origin)].rotation
    quarters = round(math.atan2(upwards, across) / (math.pi / 2)) % 4 * (placement.planar and axes == [0, 1, 2])
    turn = (1, 1j, -1, -1j)[quarters]
    low, high = bounds([turn * place for place in names])
    box, size = complex(width - _LEFT - _RIGHT, _DETAIL_HEIGHT - _BELOW - _ABOVE), high - low
    scale = 1 / max(size.real / box.real, size.imag / box.imag, 1e-6)
    corner = complex(_LEFT, -_ABOVE - scale * size.imag)
    holes = {corner + scale * (turn * place - low): place for place in names}
    datum, (first, second, _) = corner - scale * low, ("xyz"[axis] for axis in axes)
    title = f"On {owner(origin)}: {first} {_WAYS[quarters]}, {second} {_WAYS[(quarters + 1) % 4]}"
    figures = {at: complex(place.imag, place.real) if quarters % 2 else place for at, place in holes.items()}
    marks: list[Mark] = [Text(-13j, f"{title} ({unit_of('length', system)})", 7.8, bold=True)]
    marks += _ordinates(figures, corner - (12 + 12j), system)
    marks += [Polyline([datum, datum + 16 * turn * way], CENTRE) for way in (1, 1j)]
    marks += [Circle(datum, _HOLE + 2, OUTLINE), *(Circle(at, _HOLE, HOLE) for at in holes)]
    for at, place in holes.items():
        text = ", ".join(dict.fromkeys(name.rpartition(".")[2] for name in names[place]))
        marks.append(name_beside(text, at, marks, width, holes))
    return Block(marks, _BELOW - corner.imag - 6)


def _points_table(flow: Flow, mounts: Sequence[Mount], planar: bool, system: UnitSystem) -> list[Block]:
    axes = "xy" if planar else "xyz"
    header = ("For", "Point", "From", *(f"{axis}, {unit_of('length', system)}" for axis in axes), "The body's x axis")
    rows = [
        [
            mount.part + f", {mount.end}" * bool(mount.end),
            mount.point,
            mount.origin,
            *(coordinate_text(part, system) for part in mount.offset[: len(axes)]),
            mount.x_axis,
        ]
        for mount in mounts
    ]
    return table(flow, (24, 16, 16, *[10] * len(axes), 22), header, rows)


def _lengths_table(flow: Flow, order: Order, system: UnitSystem) -> list[Block]:
    """What a fitter can measure before the part goes in."""
    analysis = order.built or order.ideal
    rows = [
        [name + ", inside its hooks" * hooked]
        + [
            f"{text_of(analysis.lengths[name][pose], 'length', system)} at "
            f"{text_of(abs(analysis.forces[name][pose]), 'force', system)}"
            for pose in end_poses(analysis)
        ]
        for name, hooked in {sized.requirement.name: bool(sized.hook_opening) for sized in order.parts}.items()
        if isinstance(element := analysis.design.balancers[name], LineElement) and not element.on_cable
    ]
    return table(flow, (32, 34, 34), ("Span and force of one", *_pose_names(order, system)), rows)


def mounting_page(
    flow: Flow, order: Order, mounts: Sequence[Mount], adjusters: Sequence[str], system: UnitSystem
) -> None:
    analysis = _mounted(order)
    placement = placement_at(analysis, end_poses(analysis)[0])
    groups: dict[str, list[Mount]] = {}
    for mount in (mount for mount in mounts if mount.end != LOWEST):
        groups.setdefault(mount.origin, []).append(mount)
    details = [
        _detail(group, placement, flow.width / 2 - 6, system)
        for group in groups.values()
        if any(np.any(mount.offset) for mount in group)
    ]
    rows = side_by_side(details, flow.width / 2 + 6)
    texts = *mounting_notes(mounts, system), *adjusters
    notes = [line for note in texts for line in paragraph(note, flow.width, _SIZE)]
    points = [*_points_table(flow, mounts, placement.planar, system), Block([], 3), *notes]
    lengths = _lengths_table(flow, order, system)
    flow.new_page("Mounting drawing")
    room = flow.room - stacked([*rows, *points, *lengths]).height - 75
    flow.add(both_ends(order, mounts, flow.width, min(max(room, 170), 380), system))
    flow.section("Holes", rows)
    flow.section("Mounting points", points)
    flow.section("At the ends of the range", lengths)

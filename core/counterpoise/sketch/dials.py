"""The range of each input as an arc or a line, with a handle at each end."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.frames import screws
from counterpoise.model.design import GROUND, owner
from counterpoise.model.outlines import cross
from counterpoise.model.poses import moving_inputs
from counterpoise.model.units import ANGLE
from counterpoise.model.validate import pose_count
from counterpoise.sketch.posing import poses_along
from counterpoise.sketch.primitives import Circle, Polyline, Primitive, Role, direction
from counterpoise.sketch.scene import Scene
from counterpoise.statics.analysis import Analysis

_RADIUS = 58.0
_BAND = Role("input", width=2.2)
_UNREACHABLE = Role("fault", width=2.2, dashed=True)
_SHADE = Role("shade", width=9.0)


class Dial(NamedTuple):
    """At the value `now` its pointer is at `centre + first`. It turns towards `second`, or slides along it."""

    name: str
    turns: bool
    centre: complex
    first: complex
    second: complex
    now: float
    ends: tuple[float, float]

    def place(self, value: float, further: float = 1.0) -> complex:
        away = value - self.now
        if not self.turns:
            return self.centre + self.first * further + self.second * away
        if (span := abs(self.ends[1] - self.ends[0])) > 6:
            further *= 1 + 0.2 * abs(value - self.ends[0]) / span  # A spiral, so that both ends can be reached.
        return self.centre + (self.first * math.cos(away) + self.second * math.sin(away)) * further

    def value(self, place: complex, near: float) -> float:
        """The value that points at a place; of angles, the one within half a turn of `near`."""
        span, area = place - self.centre, cross(self.first, self.second)
        if not self.turns:
            return self.now + (span / self.second).real
        angle = self.now + math.atan2(cross(self.first, span) / area, cross(span, self.second) / area)
        return near + math.remainder(angle - near, math.tau)


def dials(scene: Scene) -> Iterator[Dial]:
    """Of the inputs that go through a range and are not seen edge-on."""
    placement, camera, used = scene.placement, scene.camera, list[complex]()
    for name, each in scene.design.inputs.items():
        if each.range is None or pose_count(each) == 1:
            continue
        joint, centre = placement.linkage.joints[owner(name)], scene.joint_place(owner(name))
        screw, now = screws(joint, placement.frames[joint.parent], placement.q)[name], placement.q[name]
        ends = float(placement.numbers.of(each.range[0])), float(placement.numbers.of(each.range[1]))
        if scene.design.coordinates[name] != ANGLE:
            along = camera.project(screw.shift) * (-1 if joint.child == GROUND else 1)
            if abs(along) > 0.1:
                side = 1j * direction(along) * (1 if along.real >= 0 else -1)
                yield Dial(name, False, centre, 22 * scene.pixel * side, along, now, ends)
            continue
        body, sense = (joint.parent, -1.0) if joint.child == GROUND else (joint.child, 1.0)
        axis, origin = vectors.scaled(screw.turn, sense), placement.points[scene.design.joints[joint.name].between[1]]
        arms = [vectors.cross(axis, vectors.minus(placement.points[p], origin)) for p in scene.points_of(body)]
        ahead = max(arms, key=vectors.norm)
        if vectors.norm(ahead) < 1e-9:
            ahead = max(
                (vectors.cross(axis, a) for a in vectors.transposed(placement.frames[body].rotation)), key=vectors.norm
            )
        radius = scene.pixel * (_RADIUS + 14 * sum(abs(centre - other) < 8 * scene.pixel for other in used))
        ahead = vectors.scaled(ahead, radius / vectors.norm(ahead))
        first, second = camera.project(vectors.cross(ahead, axis)), camera.project(ahead)
        if abs(cross(first, second)) > 0.1 * radius**2:
            used.append(centre)
            yield Dial(name, True, centre, first, second, now, ends)


def _band(dial: Dial, start: float, end: float, role: Role) -> Primitive:
    count = min(int(abs(end - start) / 0.15) + 1, 200) if dial.turns else 1
    return Polyline(
        [dial.place(start + (end - start) * i / count) for i in range(count + 1)], role, ("inputs", dial.name)
    )


def dial_shapes(dial: Dial, analysis: Analysis | None, pose: int) -> list[Primitive]:
    """The range, with the stretches that cannot be reached shaded."""
    if analysis is None or dial.name not in moving_inputs(analysis.design):
        return [_band(dial, *dial.ends, _BAND)]
    poses, shapes, first = poses_along(analysis, pose, dial.name), list[Primitive](), 0
    values = analysis.inputs[dial.name][poses]
    edges = np.r_[values[0], (values[1:] + values[:-1]) / 2, values[-1]].tolist()
    for reached, run in groupby(analysis.reachable[poses].tolist()):
        last = first + len(list(run))
        shapes += [
            _band(dial, edges[first], edges[last], role) for role in ([_BAND] if reached else [_SHADE, _UNREACHABLE])
        ]
        first = last
    return shapes


def dial_handles(dial: Dial, pixel: float) -> list[Circle]:
    role = Role("input", "paper", 2.0)
    return [
        Circle(dial.place(end), 4 * pixel, role, ("inputs", dial.name, "range", i)) for i, end in enumerate(dial.ends)
    ]

"""The path of a two-point element: straight runs, and wraps round the pulleys between them.

Each stop has a centre c and a signed radius s, positive where the cable goes round counter-clockwise. A run of length l
and unit direction t, all in the world and as complex numbers, touches its stops at c - i s t, so that

    c2 - c1 = (l + i (s2 - s1)) t

A wrap is the change in the heading of t, and the path's length is the sum of l and of s times that change. On a cam the
corner of the profile that the run touches takes the place of c, with s = 0. Arrays broadcast over (candidates, *poses).
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.assembly import closed_as_drawn
from counterpoise.kinematics.frames import Coordinates, Frames, place_bodies
from counterpoise.kinematics.linkage import Linkage
from counterpoise.kinematics.planar import Planar, planar, spatial
from counterpoise.kinematics.vectors import add, is_zero, mul, sub
from counterpoise.model.cables import Wrap
from counterpoise.model.design import GROUND, owner
from counterpoise.model.elements import HangingWeight, LineElement
from counterpoise.model.expressions import Scalar
from counterpoise.model.numbers import Numbers, Vector, seat_of
from counterpoise.model.outlines import Hull, cross

TURN = 2 * math.pi
# A wrap that rounding has made this little less than nothing is none, not a whole turn.
_NO_WRAP = 1e-9
# The tangent to a convex profile is found as by Newton's method, which needs far fewer steps than this.
_TANGENT_STEPS = 12
_ON_THE_PROFILE = 1e-5  # In metres: a cable's end this near to its cam is fixed to it.
_ON_THE_RIM = 2e-3  # The run, in metres, that is left to an end a few hundredths of a millimetre off its drum.
_TINY = 1e-300


class Stop(NamedTuple):
    """An end, an eye or a pulley. `radius` is signed by the wrap, and 0 for all but a round pulley.

    The end at which a weight hangs has the direction `down`. Its point gives only its depth: the rope is plumb.
    """

    point: str
    wrap: Wrap | None = None
    radius: Scalar = 0.0
    hull: Hull | None = None
    down: Planar | None = None

    @property
    def body(self) -> str:
        return owner(self.point)


class Run(NamedTuple):
    """A straight length of cable, in the world. `jammed` holds where its two stops overlap, so that it has no room."""

    start: Vector
    end: Vector
    length: Scalar
    direction: Vector
    jammed: Scalar = np.False_


class Pose(NamedTuple):
    """One pose or a grid of them. Frames and coordinates are asked for only if the path needs them."""

    position: Callable[[str], Vector]
    frames: Callable[[], Frames]
    coordinates: Callable[[], Coordinates]


def pose_of(numbers: Numbers, frames: Frames, coordinates: Coordinates) -> Pose:
    return Pose(lambda point: frames[owner(point)].place(numbers.point(point)), lambda: frames, lambda: coordinates)


def stops_of(numbers: Numbers, name: str) -> list[Stop]:
    element = numbers.design.elements[name]
    assert isinstance(element, LineElement)
    stops = []
    for entry in (element.between[0], *element.over, element.between[1]):
        if isinstance(entry, Wrap):
            radius = mul(numbers.radius(entry.pulley), entry.sense)
            stops.append(Stop(numbers.design.pulleys[entry.pulley].at, entry, radius, numbers.hull(entry.pulley)))
        else:
            stops.append(Stop(entry))
    if isinstance(element, HangingWeight) and element.over and is_zero(numbers.gravity[2]):
        seat, pull = seat_of(numbers.design, name), planar(numbers.gravity)
        if stops[seat].body == GROUND and np.all(pull != 0):
            stops[seat] = stops[seat]._replace(down=pull / np.abs(pull))
    return stops


def _facing(pose: Pose, body: str) -> Planar:
    """The body's x axis in the world."""
    rotation = pose.frames()[body].rotation
    return rotation[0][0] + 1j * rotation[1][0]


def _corner_count(stop: Stop, heading: Scalar) -> Scalar:
    """The corner of a cam that a run with this heading in the cam's frame touches, counted on round whole turns."""
    assert stop.hull is not None and stop.wrap is not None
    headings = stop.hull.headings
    along = np.nan_to_num(heading + (stop.wrap.sense < 0) * math.pi) - headings[0]
    return np.searchsorted(headings - headings[0], along % TURN, "right") + (along // TURN).astype(int) * len(headings)


def _touched(stop: Stop, pose: Pose, direction: Planar) -> Planar:
    """The corner of a cam that a run in this direction touches, in the world; or else the stop's centre."""
    centre = planar(pose.position(stop.point))
    if stop.hull is None:
        return centre
    facing = _facing(pose, stop.body)
    return centre + facing * np.take(stop.hull.corners, _corner_count(stop, np.angle(direction / facing)), mode="wrap")


def _tangent(first: Planar, second: Planar, step: Scalar) -> tuple[Scalar, Planar, Scalar]:
    """Length and direction of the run between two circles whose signed radii differ by `step`, and their overlap."""
    span = second - first
    room = span.real**2 + span.imag**2 - step**2
    length = np.sqrt(np.maximum(room, 0.0))
    direction = span * (length - 1j * step)
    return length, direction * (1 / np.maximum(np.abs(direction), _TINY)), room < -1e-9 * step**2


def _cam_anchor(cam: Stop, end: Stop, pose: Pose) -> tuple[Scalar, Planar] | None:
    """For an end on a cam's own body: whether it lies on or in the cam, and the cable's direction at that corner."""
    if cam.hull is None or cam.wrap is None or end.wrap is not None or end.body != cam.body:
        return None
    facing, (corners, headings, *_) = _facing(pose, cam.body), cam.hull
    own = (planar(pose.position(end.point)) - planar(pose.position(cam.point))) / facing
    # It is the same in every pose, so look at each different place once.
    places, which = np.unique(np.nan_to_num(np.round(own, 9)), return_inverse=True)
    offsets = places[:, None] - corners
    inside = (cross(np.exp(1j * headings), offsets) > -_ON_THE_PROFILE).all(axis=1)
    nearest = np.abs(offsets).argmin(axis=1)
    heading = (np.r_[headings[-1] - TURN, headings][nearest] + headings[nearest]) / 2
    return inside[which], cam.wrap.sense * np.exp(1j * heading)[which] * facing


def _plumb_run(foot: Stop, top: Stop, pose: Pose, sense: int) -> Run:
    """From a pulley or an eye straight down to the depth of the `foot`; the other way if `sense` is -1."""
    assert foot.down is not None
    direction, z = sense * foot.down, pose.position(top.point)[2]
    rim = _touched(top, pose, direction) - 1j * top.radius * direction
    depth = np.maximum(((planar(pose.position(foot.point)) - rim) * np.conj(foot.down)).real, 1e-9)
    start, end = (spatial(rim, z), spatial(rim + depth * foot.down, z))[::sense]
    return Run(start, end, depth, spatial(direction))


def _run(first: Stop, second: Stop, pose: Pose) -> Run:
    if first.down is not None or second.down is not None:
        return _plumb_run(second, first, pose, 1) if first.down is None else _plumb_run(first, second, pose, -1)
    a, b = pose.position(first.point), pose.position(second.point)
    if first.wrap is None and second.wrap is None:
        span = vectors.minus(b, a)
        length = vectors.norm(span)
        return Run(a, b, length, vectors.scaled(span, 1 / np.maximum(length, _TINY)))
    start, end, step = planar(a), planar(b), sub(second.radius, first.radius)
    tied = first.body == second.body and (first.wrap is None or second.wrap is None)
    if tied and np.any(central := np.abs(end - start) < 1e-12):
        # An end at its drum's centre says no more than that it is fixed to the drum; it is taken to the rim along x.
        outwards = central * 1e-9 * _facing(pose, first.body)
        start, end = (start + outwards, end) if first.wrap is None else (start, end + outwards)
    length, direction, jammed = _tangent(start, end, step)
    if first.hull is not None or second.hull is not None:
        for _ in range(_TANGENT_STEPS):
            before = direction
            start, end = _touched(first, pose, direction), _touched(second, pose, direction)
            length, direction, jammed = _tangent(start, end, step)
            if not np.any(unsettled := np.abs(direction - before) > 1e-9):
                break
        jammed = jammed | unsettled
        if anchor := _cam_anchor(first, second, pose) or _cam_anchor(second, first, pose):
            length, direction = np.where(anchor[0], 0.0, length), np.where(anchor[0], anchor[1], direction)
            corner = _touched(first if first.wrap else second, pose, direction)
            start, end = np.where(anchor[0], corner, start), np.where(anchor[0], corner, end)
    if first.wrap is not None:
        start = start - 1j * first.radius * direction
    if second.wrap is not None:
        end = end - 1j * second.radius * direction
    return Run(spatial(start, a[2]), spatial(end, b[2]), length, spatial(direction), np.False_ if tied else jammed)


def _rotation(linkage: Linkage, pose: Pose, body: str) -> Scalar:
    """How far a body is turned about z by its joints, whole turns included."""
    total: Scalar = 0.0
    for branch in linkage.paths[body]:
        joint = linkage.joints[branch.joint]
        if joint.type != "prismatic":
            axis = joint.axis if joint.type == "revolute" else vectors.Z_AXIS
            upright = vectors.apply(pose.frames()[joint.parent].rotation, vectors.apply(joint.tilt, axis))[2]
            angle = mul(pose.coordinates()[joint.coordinates[-1]], upright)
            total = add(total, angle) if branch.forward else sub(total, angle)
    return total


def _leading_body(linkage: Linkage, drawn: Pose, first: Stop, second: Stop) -> Mapping[str, Scalar]:
    """The body that a run turns with, as a mask over the candidates for each body that it is for some.

    From one stop to the next leads a chain of rigid pieces, joint to joint. The run follows the longest of them.
    """
    outward = [linkage.paths[first.body], linkage.paths[second.body]]
    shared = set(outward[0]) & set(outward[1])
    here, body, pieces = drawn.position(first.point), first.body, {}
    for branch in (*reversed(outward[0]), *outward[1]):
        if branch not in shared:
            joint = linkage.joints[branch.joint]
            pin = drawn.frames()[joint.child].place(joint.child_point)
            pieces[body] = vectors.norm(vectors.minus(pin, here))
            here, body = pin, branch.inner if body == branch.outer else branch.outer
    pieces[body] = vectors.norm(vectors.minus(drawn.position(second.point), here))
    longest, taken, found = reduce(np.maximum, pieces.values()), np.False_, {}
    for body, length in pieces.items():
        if np.any(leads := (length >= longest) & ~taken):
            found[body], taken = leads, taken | leads
    return found


def _drawn_pose(numbers: Numbers, linkage: Linkage, axes: int) -> Pose:
    q = dict(linkage.drawn)
    if linkage.loops or linkage.couplings:
        columns = (closed_as_drawn(linkage)[0] * linkage.scales).T
        values = columns.reshape((len(columns), -1) + (1,) * axes) if linkage.candidates else columns[:, 0].tolist()
        q = dict(zip(linkage.coordinates, values, strict=True))
    return pose_of(numbers, place_bodies(linkage, q), q)


def _joined_up(angle: Scalar, axes: int) -> Scalar:
    """An angle within half a turn either way, made continuous over the grid about the pose where it is least."""
    if not axes or np.ndim(angle) == 0 or not np.any(np.abs(angle) > math.pi / 2):
        return angle
    over = tuple(range(-min(axes, np.ndim(angle)), 0))
    known, whole = np.isfinite(angle), np.nan_to_num(angle)
    for axis in over:
        whole = np.unwrap(whole, axis=axis)
    size = np.where(known, np.abs(angle), np.inf)
    at_least = size == size.min(axis=over, keepdims=True)
    return np.where(known, whole - np.where(at_least, whole - angle, -np.inf).max(axis=over, keepdims=True), np.nan)


@dataclass(frozen=True)
class CablePath:
    """Run k leads from stop k to stop k + 1. `axes` is the number of axes of poses that the arrays have."""

    numbers: Numbers
    linkage: Linkage
    stops: list[Stop]
    pose: Pose
    axes: int = 0

    @cached_property
    def runs(self) -> list[Run]:
        return [_run(first, second, self.pose) for first, second in pairwise(self.stops)]

    @cached_property
    def _drawn(self) -> "CablePath":
        return CablePath(self.numbers, self.linkage, self.stops, _drawn_pose(self.numbers, self.linkage, self.axes))

    def _turned(self, body: str) -> Scalar:
        """The body's rotation since the drawn pose."""
        return sub(_rotation(self.linkage, self.pose, body), _rotation(self.linkage, self._drawn.pose, body))

    def _swing(self, index: int) -> Scalar:
        """The change in a run's heading since the drawn pose, whole turns included."""
        first, second = self.stops[index : index + 2]
        if first.body == second.body:
            return self._turned(first.body)
        leaders = _leading_body(self.linkage, self._drawn.pose, first, second)
        guess = reduce(add, (mul(self._turned(body), leads * 1.0) for body, leads in leaders.items()), 0.0)
        (x, y, _), (u, v, _) = self.runs[index].direction, self._drawn.runs[index].direction
        rest = np.arctan2(u * y - v * x, u * x + v * y) - guess
        return guess + _joined_up(rest - TURN * np.round(rest / TURN), self.axes)

    @cached_property
    def _wrapped(self) -> dict[int, tuple[Scalar, Scalar]]:
        """For each pulley among the stops: the angle of wrap, and the length of cable that lies on it."""
        pulleys = {index: stop.wrap for index, stop in enumerate(self.stops) if stop.wrap is not None}
        swings = {run: self._swing(run) for run in {run for index in pulleys for run in (index - 1, index)}}
        found = {}
        for index, wrap in pulleys.items():
            stop, (arriving, leaving) = self.stops[index], self._drawn.runs[index - 1 : index + 1]
            bend = wrap.sense * np.angle(planar(leaving.direction) * np.conj(planar(arriving.direction)))
            angle = (bend + _NO_WRAP) % TURN - _NO_WRAP + TURN * wrap.turns
            angle = angle + wrap.sense * (swings[index] - swings[index - 1])
            if stop.hull is None:
                found[index] = angle, abs(stop.radius) * angle
                continue
            heading = np.angle(planar(self.runs[index - 1].direction) / _facing(self.pose, stop.body))
            counts = (_corner_count(stop, heading + turn) for turn in (0.0, wrap.sense * angle))
            laps, corners = zip(*(np.divmod(count, len(stop.hull.corners)) for count in counts), strict=True)
            around = stop.hull.distances[corners[1]] - stop.hull.distances[corners[0]]
            found[index] = angle, wrap.sense * (around + (laps[1] - laps[0]) * stop.hull.perimeter)
        return found

    @property
    def wraps(self) -> dict[int, Scalar]:
        """The angle of wrap at each stop that is a pulley. It is negative where the cable has lifted off."""
        return {index: angle for index, (angle, _) in self._wrapped.items()}

    @cached_property
    def length(self) -> Scalar:
        """L = the sum of the runs, and of radius times wrap on each pulley; broadcasts over the poses."""
        return reduce(add, [*(run.length for run in self.runs), *(arc for _, arc in self._wrapped.values())])

    def _tied_end(self, index: int) -> int | None:
        """The run, 0 or -1, by which an end of the cable is fixed to the pulley at this stop."""
        for run, neighbour in ((0, 1), (-1, len(self.stops) - 2)):
            beside = index == neighbour and self.stops[index].wrap and self.stops[run].body == self.stops[index].body
            if beside and not np.any(np.greater(self.runs[run].length, _ON_THE_RIM)):
                return run
        return None

    def is_drum(self, index: int) -> bool:
        return self._tied_end(index) is not None

    def bearing_load(self, index: int) -> Vector:
        """The cable's force on the pulley or eye at this stop, in the world, for a tension of 1."""
        arriving, leaving, tied = self.runs[index - 1].direction, self.runs[index].direction, self._tied_end(index)
        return vectors.minus(vectors.ZERO if tied == -1 else leaving, vectors.ZERO if tied == 0 else arriving)

    def out_of_plane(self) -> Scalar:
        """Where a pulley is tilted, or a run meets one from the side."""
        wrong: Scalar = np.False_
        for index, stop in enumerate(self.stops):
            if stop.wrap is not None:
                sideways = [sub(run.end[2], run.start[2]) for run in self.runs[index - 1 : index + 1]]
                tilt = 0.0 if self.linkage.planar else sub(self.pose.frames()[stop.body].rotation[2][2], 1.0)
                for each in (each for each in (*sideways, tilt) if not is_zero(each)):
                    wrong = wrong | (np.abs(each) > 1e-9)
        return wrong

    def polyline(self, step: float = math.radians(6)) -> list[Vector]:
        """The cable as it lies in one pose, for drawing. More than two turns on a drum are drawn as fewer."""
        places = [self.runs[0].start, self.runs[0].end]
        for index, stop in enumerate(self.stops[1:-1], 1):
            if stop.wrap is not None and (angle := float(self.wraps[index])) > 0:
                angle = min(angle, TURN + angle % TURN)
                turns = stop.wrap.sense * np.linspace(0, angle, math.ceil(angle / step) + 1)
                directions = planar(self.runs[index - 1].direction) * np.exp(1j * turns)
                arc = _touched(stop, self.pose, directions) - 1j * stop.radius * directions
                places += [spatial(place, self.runs[index].start[2]) for place in arc[1:-1]]
            places += [self.runs[index].start] * (stop.wrap is not None) + [self.runs[index].end]
        return [(float(x), float(y), float(z)) for x, y, z in places]

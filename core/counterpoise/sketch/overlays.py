"""What is drawn besides the mechanism: ghosts, traces, arrows and the centre of mass."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from counterpoise.edits.placement import Placement, placement_at, plain
from counterpoise.kinematics import vectors
from counterpoise.model.design import GROUND, owner
from counterpoise.model.elements import LineElement, Mass, PointElement
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Vector, seat_of
from counterpoise.model.poses import moving_inputs, pinned_si
from counterpoise.model.units import FORCE, MASS
from counterpoise.sketch.camera import Camera
from counterpoise.sketch.element_symbols import mass_mark
from counterpoise.sketch.posing import path_of, poses_along
from counterpoise.sketch.primitives import (
    Circle,
    Colour,
    Label,
    Polyline,
    Primitive,
    Role,
    arrow,
    direction,
    label_size,
)
from counterpoise.sketch.scene import Scene, fields_at
from counterpoise.statics.analysis import Analysis, analyze

GHOST = Role("shade", width=1.0)
_TRACE = Role("input", width=1.0, dashed=True)
_LONGEST_ARROW = 80.0


@once_each
def _skeletons(_analysis: Analysis) -> dict[tuple[int, Camera], list[list[complex]]]:
    """Those last drawn, by pose and camera. They stay the same while the mechanism plays."""
    return {}


def ghosts(scene: Scene, analysis: Analysis, pose: int, name: str) -> list[Primitive]:
    """The skeleton in the first and the last pose that one input reaches."""
    poses, shapes, known = poses_along(analysis, pose, name), list[Primitive](), _skeletons(analysis)
    poses = poses[analysis.reachable[poses]]
    if len(known) > 8:
        known.clear()
    for end in {int(poses[0]), int(poses[-1])} - {pose} if len(poses) else ():
        if (end, scene.camera) not in known:
            there = replace(scene, placement=placement_at(analysis, end))
            shapes_there = [(there.design.shapes[name].body, corners) for name, corners in there.outlines.items()]
            known[end, scene.camera] = [each for body, each in (*there.hulls.items(), *shapes_there) if body != GROUND]
        skeleton = known[end, scene.camera]
        shapes += [Polyline(corners, GHOST, closed=len(corners) > 2) for corners in skeleton if len(corners) > 1]
        shapes += [Circle(corners[0], 5 * scene.pixel, GHOST) for corners in skeleton if len(corners) == 1]
    return shapes


def traces(scene: Scene, analysis: Analysis, pose: int, name: str, points: Iterable[str]) -> list[Primitive]:
    """The paths of points while one input goes through its range."""
    shapes: list[Primitive] = []
    for point in (point for point in points if owner(point) != GROUND):
        poses = poses_along(analysis, pose, name)
        poses = np.r_[poses[: -1 : len(poses) // 200 + 1], poses[-1]]
        path = path_of(analysis, scene.camera, owner(point), scene.placement.numbers.point(point))[poses]
        runs = (run[np.isfinite(run)] for run in np.split(path, np.flatnonzero(np.isnan(path))))
        shapes += [Polyline(run.tolist(), _TRACE) for run in runs if len(run) > 1]
    return shapes


def _masses(placement: Placement) -> list[tuple[Path, Vector, float]]:
    """What has a mass on a body that moves: its item, its place and its kilograms there."""
    design, found = placement.design, list[tuple[Path, Vector, float]]()
    for name in design.elements:
        if isinstance(element := fields_at(placement, name), Mass):
            places = [(owner(element.at), placement.points[element.at])]
        elif isinstance(element, LineElement):
            path, seat = placement.cable(name), seat_of(design, name)
            stops = path.stops[:2] if seat == 0 else path.stops[-2:]
            places = [(stop.body, plain(at)) for stop, at in zip(stops, path.runs[seat][:2], strict=True)]
        else:
            continue
        mass = element.mass * element.count / len(places)
        found += [(design.element_path(name), at, mass) for body, at in places if mass > 0 and body != GROUND]
    for name, shape in design.shapes.items():
        if shape.has_weight and shape.body != GROUND and (weight := placement.numbers.shape_mass(name))[0] > 0:
            found.append((("shapes", name), plain(placement.frames[shape.body].place(weight[1])), float(weight[0])))
    return found


def centre_of_mass(placement: Placement) -> tuple[Vector, float] | None:
    """The place and the mass of all that moves with the links."""
    if not (found := _masses(placement)):
        return None
    _, places, masses = zip(*found, strict=True)
    x, y, z = np.average(places, axis=0, weights=masses).tolist()
    return (x, y, z), sum(masses)


def centre_shapes(scene: Scene) -> list[Primitive]:
    if (found := centre_of_mass(scene.placement)) is None:
        return []
    at = scene.camera.project(found[0])
    label = Label(at - 20j * scene.pixel, f"total {scene.text(found[1], MASS)}", Role("ink", "paper", opacity=0.8))
    return [*mass_mark(at, 7 * scene.pixel, "ink"), label]


def forces_at(placement: Placement, analysis: Analysis, pose: int) -> list[tuple[Vector, Vector, Colour]]:
    """Each place and force: the weights, and what each two-point element exerts on the bodies that move."""
    design, found = placement.design, list[tuple[Vector, Vector, Colour]]()
    for item, at, mass in _masses(placement):
        if item[0] == "shapes" or isinstance(design.elements[str(item[1])], Mass):
            colour: Colour = "balancer" if item[0] == "balancers" else "load"
            found.append((at, vectors.scaled(placement.numbers.gravity, mass), colour))
    for name, element in design.elements.items():
        if isinstance(element, LineElement):
            path, tension = placement.cable(name), element.count * float(analysis.forces[name][pose]) / element.falls
            ahead = [*(run.direction for run in path.runs), vectors.ZERO]
            for index, stop in enumerate(path.stops):
                # On a drum the cable pulls where it leaves the rim; its fixed end adds nothing to that.
                drums = [each for each in (index - 1, index, index + 1) if each in path.wraps and path.is_drum(each)]
                if stop.body == GROUND or (drums and stop.wrap is None and index in (0, len(path.runs))):
                    continue
                at, way = placement.points[stop.point], vectors.minus(ahead[index], ahead[index - 1])
                if index in drums:
                    leaves = path.runs[index].length > path.runs[index - 1].length
                    at, way = path.runs[index].start if leaves else path.runs[index - 1].end, path.bearing_load(index)
                found.append(
                    (plain(at), plain(vectors.scaled(way, tension)), "load" if name in design.loads else "balancer")
                )
    return found


def arrows(scene: Scene, analysis: Analysis, pose: int, forces: bool, reactions: bool) -> list[Primitive]:
    """All to one scale, which stays through the motion. A reaction is what a joint's parent exerts on its child."""
    here = {name: scene.placement.q[name] for name in moving_inputs(analysis.design)}
    if any(abs(analysis.inputs[name][pose] - value) > 1e-9 for name, value in here.items()):
        # A sketch may be shown between the steps of its range, or outside it.
        try:
            analysis, pose = analyze(pinned_si(scene.design, here)), 0
        except DesignError:
            return []
    if not analysis.reachable[pose]:
        return []
    found = forces_at(scene.placement, analysis, pose) if forces else []
    sizes = [np.array([vectors.norm(force) for _, force, _ in found])]
    if forces:
        sizes += [np.abs(each) * scene.design.elements[name].count for name, each in analysis.forces.items()]
    for name, reaction in analysis.reactions.items() if reactions else ():
        found.append(
            (
                scene.placement.points[scene.design.joints[name].between[1]],
                plain(tuple(reaction.force[pose])),
                "reaction",
            )
        )
        # Near a dead point reactions grow without bound, which must not shrink all the others to nothing.
        sizes.append(np.percentile(np.nan_to_num(np.linalg.norm(reaction.force, axis=1)), [90]))
    greatest, shapes = float(np.nan_to_num(np.concatenate(sizes)).max(initial=0.0)), list[Primitive]()
    for place, force, colour in found:
        size, seen = float(vectors.norm(force)), scene.camera.project(force)
        if math.isfinite(size) and abs(seen) > max(1e-6 * greatest, 1e-7) and greatest > 0:
            at, along = scene.camera.project(place), direction(seen)
            tip = at + along * scene.pixel * min(max(_LONGEST_ARROW * abs(seen) / greatest, 24), 2 * _LONGEST_ARROW)
            text = scene.text(size, FORCE, 3)
            clear = 4 + (abs(along.real) * label_size(text).real + abs(along.imag) * label_size(text).imag) / 2
            shapes += arrow(at, tip, scene.pixel, colour)
            shapes.append(Label(tip + along * clear * scene.pixel, text, Role(colour, "paper", opacity=0.8)))
    return shapes


def notable_points(scene: Scene) -> list[str]:
    """Those that carry a mass or a force, and free ends."""
    jointed = {point for joint in scene.design.joints.values() for point in joint.between}
    loaded = {element.at for element in scene.design.elements.values() if isinstance(element, PointElement)}
    ends = {name for name, at in scene.points.items() if at in scene.hulls[owner(name)]} - jointed
    return [name for name in scene.points if name in loaded | ends]


def axes_shapes(scene: Scene, at: complex) -> list[Primitive]:
    """The world's axes as they are seen."""
    shapes: list[Primitive] = []
    for name, axis in zip("xyz", vectors.IDENTITY, strict=True):
        if abs(seen := scene.camera.project(axis)) > 0.05:
            shapes += arrow(at, at + seen * 26 * scene.pixel, 0.7 * scene.pixel, "faint", width=1.0)
            shapes.append(Label(at + (seen * 26 + direction(seen) * 8) * scene.pixel, name, Role("faint")))
    return shapes

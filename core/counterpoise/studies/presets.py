"""What most studies of a design vary, require and tolerate, as a start that the user then edits."""

from dataclasses import replace

import numpy as np

from counterpoise.edits.items import unused
from counterpoise.edits.placement import drawn_placement
from counterpoise.edits.vary import swap_shut_and_open
from counterpoise.model import schema
from counterpoise.model.design import Design, owner, point_path
from counterpoise.model.elements import CompressionSpring, ExtensionSpring, LineElement, Mass
from counterpoise.model.errors import error_at
from counterpoise.model.numbers import Vector
from counterpoise.model.plans import Hand
from counterpoise.model.poses import thinned
from counterpoise.model.settings import AXES, hand_input
from counterpoise.model.syntax import names_in
from counterpoise.model.units import FORCE, LENGTH, Dimension, display_unit, in_unit
from counterpoise.model.validate import validate
from counterpoise.statics.analysis import Analysis, analyze, forces_of
from counterpoise.statics.forces import solve
from counterpoise.statics.hand import looks_reversed
from counterpoise.statics.measures import Measures

_TOLERANCES = {
    "rate": "5 %",
    "free_length": "1 %",
    "initial_tension": "10 %",
    "force": "5 %",
    "tension": "5 %",
    "pressure": "3 %",
    "neutral": "1 deg",
    "mass": "2 %",
}


def usual_conditions(analysis: Analysis) -> dict[str, str]:
    """Conditions by their plain description. Each limit starts at about what the design has now."""
    design, measures, found = analysis.design, Measures(forces_of(analysis)), {}

    def limit(label: str, measure: str, dimension: Dimension) -> None:
        value = float(measures[measure][0])
        if 0 < value < float("inf"):
            found[label] = f"{measure} <= {in_unit(value, display_unit(dimension, design.view.units), 2)}"

    for name, element in design.balancers.items():
        if isinstance(element, ExtensionSpring):
            found[f"{name} is always in tension"] = f"{name}.min_length >= {name}.free_length"
            found[f"{name} stretches to 1.5 times its length at most"] = f"{name}.stretch_ratio <= 1.5"
        if isinstance(element, CompressionSpring):
            found[f"{name} is always compressed"] = f"{name}.max_length <= {name}.free_length"
        if isinstance(element, LineElement):
            limit(f"Limit the length of {name}", f"{name}.max_length", LENGTH)
            limit(f"Limit the force of {name}", f"{name}.max_force", FORCE)
            if not element.has_end_stops:
                limit(f"Limit the stroke of {name}", f"{name}.travel", LENGTH)
    for name in design.joints:
        limit(f"Limit the pin load at {name}", f"{name}.max_load", FORCE)
    return found


def with_handle(design: Design) -> Design:
    """A handle at the point that travels furthest, and the hand force there as what Balance makes least.

    A shape that reaches well beyond the points, as a bonnet does beyond its hinge, gets a point at its far corner.
    A range through which the lid would fall open is reversed, unless it begins where the lid is drawn.
    """
    analysis = analyze(thinned(design, 30))
    forces = forces_of(analysis)

    def travel(body: str, local: Vector) -> float:
        path = np.array([forces.motion.grid.per_pose(part) for part in forces.motion.frames[body].place(local)])
        return float(np.linalg.norm(np.diff(path[:, analysis.reachable]), axis=0).sum())

    travels = {point: travel(owner(point), forces.numbers.point(point)) for point in design.points}
    if not any(travels.values()):
        raise error_at(("inputs",), "nothing moves yet; give an input a range before adding a handle")
    at = max(travels, key=travels.__getitem__)
    corners = [
        (travel(s.body, forces.numbers.vector(xy)), s.body, xy) for s in design.shapes.values() for xy in s.outline
    ]
    furthest, body, corner = max(corners, key=lambda each: each[0], default=(0.0, "", ()))
    if furthest > 1.1 * travels[at]:
        at = f"{body}.{unused('handle', design.bodies[body].points)}"
        design = schema.put(design, point_path(at), corner)
    design = replace(design, hand=Hand(at=at), optimize=replace(design.optimize, objective="hand_force"))
    name = hand_input(design)
    shut = float(forces.numbers.of((design.inputs[name].range or (0, 0))[0]))
    drawn_shut = abs(drawn_placement(design).q[name] - shut) < 1e-6
    return swap_shut_and_open(design) if not drawn_shut and looks_reversed(solve(thinned(design, 30))) else design


def end_coordinates(design: Design, name: str) -> list[str]:
    """Of a balancer's attachments, but for those that are also pivots."""
    pivots = {point for joint in design.joints.values() for point in joint.between}
    element = design.balancers[name]
    points = element.between if isinstance(element, LineElement) else (element.at,) if isinstance(element, Mass) else ()
    return [f"{point}.{axis}" for point in points if point not in pivots for axis in AXES[: len(design.points[point])]]


def usual_tolerances(design: Design) -> dict[str, str]:
    """Figures to start from, for the numbers that do not change with the pose. They are no supplier's promise."""
    found, scope = {}, validate(design).scope
    for name, element in design.elements.items():
        for field, tolerance in _TOLERANCES.items():
            value = getattr(element, field, ())
            if value and not isinstance(value, tuple) and all(used in scope for used in names_in(value)):
                found[f"{name}.{field}"] = tolerance
    return found | {end: "0.5 mm" for name in design.balancers for end in end_coordinates(design, name)}


def usual_adjusters(design: Design) -> list[str]:
    """What a screw or a slot could change: where a balancer is attached, a spring's slack, a bar's neutral angle."""
    found = []
    for name, element in design.balancers.items():
        found += [f"{name}.{field}" for field in ("free_length", "neutral", "pressure") if hasattr(element, field)]
        found += end_coordinates(design, name)
    return list(dict.fromkeys(found))

"""A cam, a cable and an ordinary extension spring that balance a mechanism of one input exactly."""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from counterpoise.edits.items import fresh_name
from counterpoise.edits.placement import design_value, drawn_placement
from counterpoise.model import schema, units
from counterpoise.model.cables import Pulley, Wrap
from counterpoise.model.design import Design, owner
from counterpoise.model.dimensions import check_dimension
from counterpoise.model.elements import ExtensionSpring, LineElement
from counterpoise.model.errors import DesignError, InfeasibleError, Progress, error_at, nearest, no_progress
from counterpoise.model.expressions import Array, evaluate
from counterpoise.model.ordering import USUAL_DUTY, PartChoice
from counterpoise.model.poses import moving_inputs, with_steps
from counterpoise.model.syntax import Value
from counterpoise.model.validate import validate
from counterpoise.parts import cable
from counterpoise.parts.cable_cam import hole_diameter
from counterpoise.parts.cable_layout import (
    drawn_in_range,
    over_poses,
    rounded_place,
    seen_from,
    with_point_beside,
    with_pulley,
)
from counterpoise.parts.figures import text_of, trade_value
from counterpoise.parts.order import size_parts
from counterpoise.parts.refusals import taking
from counterpoise.parts.sizing import candidates, design_requirements
from counterpoise.parts.tolerances import alerts_of
from counterpoise.statics.analysis import Summary, analyze
from counterpoise.statics.forces import solve
from counterpoise.synthesis.cam_places import cam_joints, without_cam
from counterpoise.synthesis.cam_profile import Rim, Track, rim_for, whole_profile
from counterpoise.synthesis.cam_spring import Limits, pose_text, springs_for

_POSES, _POINTS = 481, 241
_MOST_LEFT = 0.005
_LEAST_MOMENT = 0.0025
"""Of the peak. A load that ends upright would leave the cable slack there, so the cam gives this much too much."""
_SPRINGS_TRIED, _MOST_SPLIT = 5, 4
_BEHIND = 1.15  # A spring that lies behind the anchor gets this much more room than its length, for its adjuster.


@dataclass(frozen=True)
class CamFit:
    """`design` has the pulley `cam` and the balancer `spring`. `profile` is the cable's centre line, as rows of x and y
    from the joint along its child's axes, and `preload` is the least tension in the range."""

    design: Design
    cam: str
    spring: str
    profile: Array
    rate: float
    preload: float
    greatest_tension: float
    least_radius: float
    """Of curvature."""
    greatest_radius: float
    """From the joint."""
    summary: dict[str, Summary]
    notes: tuple[str, ...]


def _check(design: Design, joint: str, anchor: str) -> None:
    if joint not in design.joints:
        raise DesignError(f"there is no joint '{joint}'{nearest(joint, cam_joints(design))}")
    if joint not in cam_joints(design):
        cause = "a cam needs a joint that turns. For a slide, draw a wheel with a drum, and hang the load from that"
        raise error_at(("joints", joint), cause)
    placement = drawn_placement(design)
    own_z: Array = np.array(placement.frames[owner(design.joints[joint].between[1])].rotation)[:, 2]
    if abs(own_z @ placement.axis(joint)) < 1 - 1e-9:
        cause = "a cam lies in the x-y plane of its body, so its joint must turn about that body's z axis"
        raise error_at(("joints", joint), cause)
    if len(moving := moving_inputs(design)) != 1:
        raise error_at(
            ("inputs",), f"a cam balances one input that moves, and there are {len(moving)}; hold all but one"
        )
    if anchor not in design.points:
        raise DesignError(f"there is no point '{anchor}'{nearest(anchor, design.points)}")
    if owner(anchor) == owner(design.joints[joint].between[1]):
        raise DesignError(f"the anchor {anchor} is on the cam's own body; choose a point that the cam turns against")


def _number(design: Design, label: str, value: Value | None, dimension: units.Dimension) -> float | None:
    """A plain number is in SI."""
    if isinstance(value, str):
        parameters = validate(design)
        try:
            check_dimension(value, dimension, parameters.kinds, parameters.scope)
        except DesignError as error:
            raise DesignError(f"{label}: {error}") from None
        value = float(evaluate(value, parameters.scope))
    if value is not None and not 0 < value < math.inf:
        raise DesignError(f"{label}: must be more than 0")
    return value


def _track(design: Design, joint: str, anchor: str) -> tuple[Track, bool]:
    """Also whether it is the mirror image of the real one, in which the anchor goes round clockwise."""
    from scipy.interpolate import CubicSpline

    (moved,) = moving_inputs(design)
    forces = solve(with_steps(design, {moved: _POSES}))
    forces.refuse_non_finite()
    q, effort = (over_poses(forces, each) for each in (forces.motion.grid.inputs[moved], forces.effort[moved]))
    if len(q) < 8 or q[0] == q[-1]:
        raise error_at(("inputs", moved), "it does not move through a range that the mechanism can reach")
    places = seen_from(forces, design.joints[joint].between[1], anchor)
    bearing, peak = np.unwrap(np.angle(places)), np.abs(effort).max()
    if np.abs(places).min() < 1e-6:
        raise DesignError(f"the anchor {anchor} lies on the axis of {joint}; choose a point well away from it")
    if peak < 1e-9:
        raise InfeasibleError("there is nothing to balance: no effort is needed in any pose")
    turning = np.diff(bearing) * np.sign(bearing[-1] - bearing[0])
    if turning.min() <= 1e-9:
        where = pose_text(design, q[np.argmax(turning <= 1e-9)])
        raise InfeasibleError(
            f"{joint} stands still or turns back against {anchor} at {where}, "
            "so one place on the cam would have to serve two poses. Put the cam on another joint"
        )
    # The spring is least stretched where the loads are highest.
    giving = effort * np.sign(effort[np.argmax(np.abs(effort))])
    if giving.min() < -0.4 * _LEAST_MOMENT * peak:
        at = np.argmax(np.diff(giving < 0))
        level = q[at] + (q[at + 1] - q[at]) * giving[at] / (giving[at] - giving[at + 1])
        raise InfeasibleError(
            f"the effort changes its sign at {pose_text(design, level)}, where the cable would have to cross the "
            "cam's shaft. End the range before that"
        )
    giving += max(_LEAST_MOMENT * peak - giving.min(), 0.0)
    if (effort[np.argmax(np.abs(effort))] > 0) == (q[-1] > q[0]):
        q, giving, places, bearing = q[::-1], giving[::-1], places[::-1], bearing[::-1]
    mirrored = bool(bearing[-1] < bearing[0])
    bearing = -bearing if mirrored else bearing
    moment = CubicSpline(bearing, giving / CubicSpline(np.abs(q - q[0]), bearing)(np.abs(q - q[0]), 1))
    even = np.linspace(bearing[0], bearing[-1], _POINTS)
    distance, inputs = (CubicSpline(bearing, values)(even) for values in (np.abs(places), q))
    return Track(even, distance, moment.antiderivative()(even), moment(even), inputs), mirrored


def _with_cam(design: Design, joint: str, anchor: str, profile: Array, sense: int) -> tuple[Design, str, str]:
    """The cam and a spring that has no figures yet. The cable's end is the profile's first point."""
    centre, unit = design.joints[joint].between[1], units.display_unit(units.LENGTH, design.view.units)
    points = tuple((units.in_unit(x, unit, 8), units.in_unit(y, unit, 8)) for x, y in np.round(profile, 9))
    design, cam = with_pulley(design, "cam", Pulley(at=centre, profile=points))
    design, end = with_point_beside(design, centre, complex(*np.round(profile[0], 9)), "C")
    name, over = fresh_name(design, "cam_spring"), (Wrap(pulley=cam, wrap="cw" if sense > 0 else "ccw"),)
    spring = ExtensionSpring(between=(anchor, end), over=over, rate=0, free_length=0)
    choice = PartChoice(stock=design.view.units, duty=USUAL_DUTY)
    for key, shape in design.shapes.items():
        if shape.body == owner(centre):  # The cam is fixed to the side of its body.
            design = schema.put(design, ("shapes", key, "beside"), (*shape.beside, name))
    return (
        replace(design, balancers=design.balancers.put(name, spring), parts=design.parts.put(name, choice)),
        cam,
        name,
    )


def _tensioned(design: Design, name: str, rate: float, preload: float) -> Design:
    forces = solve(design)
    free = float(over_poses(forces, forces.line(name).length).min()) - preload / rate
    # A spring that is soft and tightly strung would be unloaded at less than no length.
    fields = {"rate": trade_value(rate, units.RATE, design.view.units)}
    fields["free_length"] = design_value(design, round(max(free, 0.0), 8))
    fields["initial_tension"] = trade_value(rate * -free, units.FORCE, design.view.units, 7) if free < 0 else 0
    return schema.put(design, ("balancers", name), replace(design.balancers[name], **fields))  # type: ignore[arg-type]


def _behind_the_anchor(design: Design, name: str, run: float) -> Design:
    """The anchor becomes an eye, and the spring lies beyond it on the cable's middle line."""
    element, forces = design.balancers[name], solve(design)
    assert isinstance(element, LineElement)
    anchor, (x, y, _) = element.between[0], forces.path(name).runs[0].direction
    rotation = forces.motion.frames[owner(anchor)].rotation
    away = -np.mean(over_poses(forces, (x + 1j * y) / (rotation[0][0] + 1j * rotation[1][0])))
    design, seat = with_point_beside(design, anchor, rounded_place(design, run * away), "S")
    moved = replace(element, between=(seat, element.between[1]), over=(anchor, *element.over))
    return schema.put(design, ("balancers", name), moved)


def _with_sound_spring(design: Design, name: str, may_split: bool) -> tuple[Design, list[str]]:
    """Split into several side by side where one alone would be warned of; failing that, with the warnings."""
    requirement = next(each for each in design_requirements(design) if each.name == name)
    for split in range(1, 1 + (_MOST_SPLIT if may_split else 1)):
        if any(not alerts_of(sized, "metric") for sized in candidates(requirement.asking(split=split))[:1]):
            note = f"It takes {split} springs side by side, each with a cable, a cam and its share of the rate."
            return taking(design, name, {"split": split}), [note] * (split > 1)
    return design, [alert.text for alert in alerts_of(candidates(requirement)[0], design.view.units)]


def _fit(design: Design, joint: str, anchor: str, rim: Rim, mirrored: bool, rate: float, may_split: bool) -> CamFit:
    """Raises `InfeasibleError` if its spring cannot be ordered."""
    places, preload, system = whole_profile(rim), float(rim.tension[0]), design.view.units
    profile = np.column_stack([places.real, -places.imag if mirrored else places.imag])
    bare, cam, name = _with_cam(design, joint, anchor, profile, -1 if mirrored else 1)
    design, notes = _tensioned(bare, name, rate, preload), []
    order = size_parts(design)
    for refusal in order.refusals:
        if refusal.requirement.name == name:
            raise InfeasibleError(f"the cam's spring cannot be made: {refusal.reason}")
    lengths = next(sized.figures.lengths for sized in order.parts if sized.requirement.name == name)
    if lengths[0] > cable.room(solve(design), name):
        rope = cable.rope_for(rim.tension[-1], rim.curvature_radius.min(), system)
        run = _BEHIND * lengths[1] + float(cable.end_length(rope, 1))
        design = _tensioned(_behind_the_anchor(bare, name, run), name, rate, preload)
        notes.append(
            f"The spring is up to {text_of(lengths[1], 'length', system, 3)} long and has no room between the cam and "
            f"{anchor}, so it lies behind that point, where the cable passes through an eye."
        )
    design, warnings = _with_sound_spring(design, name, may_split)
    notes += warnings
    built = size_parts(design).built if design.shapes else None
    notes += [f"{each.message}, as built." for each in built.cautions if each.key == "clash"] if built else []
    figures = float(rim.tension[-1]), float(rim.curvature_radius.min()), float(np.abs(places).max())
    return CamFit(design, cam, name, profile, rate, preload, *figures, analyze(design).summary, tuple(notes))


def _left(fit: CamFit, before: float) -> float:
    """The share of the effort that the stored profile leaves, on other poses than it was worked out for."""
    (moved,) = moving_inputs(fit.design)
    return analyze(with_steps(fit.design, {moved: _POSES + 38})).summary[moved].peak / before


def fit_cam(
    design: Design,
    input: str,
    anchor: str,
    *,
    max_radius: Value | None = None,
    rate: Value | None = None,
    preload: Value | None = None,
    progress: Progress = no_progress,
) -> CamFit:
    """Add a cam to the child of the revolute joint `input`, and an extension spring on a cable towards `anchor`.

    They cancel the effort that the design has left. The spring's `rate` and its least tension, `preload`, are chosen
    unless given, as expressions or as numbers in SI. Raises `InfeasibleError`, with where and why, if there is no cam.
    """
    _check(design, input, anchor)
    limits = Limits(
        _number(design, "max radius", max_radius, units.LENGTH),
        _number(design, "rate", rate, units.RATE),
        _number(design, "preload", preload, units.FORCE),
        hole_diameter(design, design.joints[input].between[1]),
    )
    bare = drawn_in_range(without_cam(design, input, keep=anchor))
    track, mirrored = _track(bare, input, anchor)
    (moved,) = moving_inputs(bare)
    before = analyze(with_steps(bare, {moved: _POSES})).summary[moved].peak
    fits, failures = [], []
    for done, (k, least) in enumerate(islice(springs_for(bare, track, limits), _SPRINGS_TRIED)):
        progress(done / _SPRINGS_TRIED)
        try:
            fit = _fit(bare, input, anchor, rim_for(track, k, least), mirrored, k, may_split=rate is None)
        except InfeasibleError as error:
            failures.append(str(error))
            continue
        if (left := _left(fit, before)) > _MOST_LEFT:
            failures.append(f"the effort changes too abruptly for a cam, which leaves {100 * left:.2g} % of it")
        elif not fit.notes:
            return fit
        else:
            fits.append(fit)
    if not fits:
        raise InfeasibleError(failures[0])
    return min(fits, key=lambda fit: len(fit.notes))


def cam_figures(fit: CamFit) -> dict[str, str]:
    """For people to read."""
    text = partial(text_of, system=fit.design.view.units, digits=3)
    return {
        "Spring rate": text(fit.rate, "rate"),
        "Tension": f"{text(fit.preload, 'force')} to {text(fit.greatest_tension, 'force')}",
        "Spring's travel": text((fit.greatest_tension - fit.preload) / fit.rate, "length"),
        "Greatest radius": text(fit.greatest_radius, "length"),
        "Least radius of curvature": text(fit.least_radius, "length"),
    }

"""The suggestions that need a cable: pulleys for a spring or a weight that was found without them, and cams."""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from counterpoise.edits.items import fresh_letter, fresh_name
from counterpoise.edits.placement import design_value
from counterpoise.model import schema
from counterpoise.model.cables import Pulley, Wrap
from counterpoise.model.design import Design, owner, point_path
from counterpoise.model.elements import HangingWeight, LineElement, TorsionSpring
from counterpoise.model.errors import InfeasibleError, no_progress
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.table import Table
from counterpoise.model.units import ANGLE, TORSION_RATE
from counterpoise.parts.cable import least_radius
from counterpoise.parts.cable_layout import (
    drawn_in_range,
    put_on_cable,
    rounded_place,
    seen_from,
    with_point_beside,
    with_pulley,
)
from counterpoise.sketch.routing import hung_diameter, hung_length
from counterpoise.statics.forces import solve
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.optimize import refine
from counterpoise.studies.balance.problem import Problem, appraise, variables_of
from counterpoise.studies.balance.search import polish
from counterpoise.studies.suggest.placements import Site
from counterpoise.studies.suggest.surroundings import Box
from counterpoise.studies.suggest.trial import Idea, force_limit, requiring
from counterpoise.synthesis.cam import fit_cam
from counterpoise.synthesis.cam_places import cam_joints

_FOR_TUNING, _IN_HAND = 1.1, 1.45
"""A hanging weight may grow to that many times when it gets its pulley, which must still do after the finishing."""
_STOUT = 1.3
"""Bar comes in steps, so a weight may be this many times as thick as a slender one."""
_CAM_JOINTS, _CAM_ANCHORS = 2, 3
_CAM_REACH = 0.8
"""The best distance of a cam's anchor, with room for the spring before it, as a share of the machine's size."""
_OF_THE_END, _OF_THE_PEAK = 0.13, 0.005
"""A lid must press on its stops even if its spring comes a tenth off: by these shares of the effort there, together."""


def _fixed(design: Design, points: tuple[str, ...]) -> Design:
    """These points may no longer move, since others have been placed beside them."""
    plan = design.optimize
    vary = Table((name, ends) for name, ends in plan.vary.items() if name.rpartition(".")[0] not in points)
    within = Table((point, zone) for point, zone in plan.within.items() if point not in points)
    return replace(design, optimize=replace(plan, vary=vary, within=within))


def anchor_of(design: Design, name: str) -> str:
    element = design.balancers[name]
    assert isinstance(element, LineElement)
    return element.between[0]


def _has_room(site: Site, design: Design, names: list[str]) -> bool:
    anchors = (anchor_of(design, name) for name in names)
    return all(site.allows(owner(point), Numbers(design).point(point)) for point in anchors)


def on_pulleys(site: Site, idea: Idea, names: list[str]) -> Iterator[Idea]:
    """Three for each spring, which keep its balance as it is."""
    design = requiring(idea.design, (), (*idea.proportion, *idea.fit))
    with suppress(InfeasibleError):
        for name in names:
            element = design.balancers[name]
            assert isinstance(element, LineElement)
            design = put_on_cable(_fixed(design, element.between), name)
        if _has_room(site, design, names):
            yield Idea(idea.where, design, appraise(thinned(design, 400))[1], layout=idea.layout)


def _hung(design: Design, name: str, box: Box, sense: int) -> Design:
    """The pulley stands aside, so that in mid-range the rope leaves it where its eye was."""
    element, measures = design.balancers[name], Measures(solve(thinned(design, 49)))
    assert isinstance(element, HangingWeight)
    (eye, tip), mass = element.between, float(measures[f"{name}.weight"][0])
    radius = float(least_radius(_IN_HAND * measures[f"{name}.max_force"][0], design.view.units))
    towards = complex(np.mean(seen_from(measures.forces, eye, tip)))
    centre = complex(*Numbers(design).point(eye)[:2]) + 1j * sense * radius * towards / abs(towards)
    girth = _STOUT * hung_diameter(_IN_HAND * mass)
    inside = min(radius + girth / 2, float(box.high[0] - box.low[0]) / 2)
    centre = complex(np.clip(centre.real, box.low[0] + inside, box.high[0] - inside), centre.imag)
    centre = rounded_place(design, centre / 2) * 2
    design = schema.put(design, point_path(eye), (design_value(design, centre.real), design_value(design, centre.imag)))
    drop = float(measures[f"{name}.travel"][0]) + hung_length(mass, radius)
    drop = min(drop, centre.imag - float(box.low[1]) - 0.002)
    design, foot = with_point_beside(design, eye, sense * radius + 2 * rounded_place(design, -0.5j * drop), "W")
    design, pulley = with_pulley(design, "pulley", Pulley(at=eye, radius=design_value(design, radius)))
    over = (Wrap(pulley=pulley, wrap="ccw" if sense > 0 else "cw"),)
    design = requiring(design, (force_limit(name, _FOR_TUNING * measures[f"{name}.max_force"][0]),))
    return schema.put(_fixed(design, (eye,)), ("balancers", name), replace(element, between=(foot, tip), over=over))


def over_a_pulley(site: Site, idea: Idea, names: list[str]) -> Iterator[Idea]:
    """A hanging weight, tuned again for the pulley's size. The rope goes over the top, from whichever side suits."""
    (name,), plain = names, drawn_in_range(requiring(idea.design, (), idea.proportion))
    tried = []
    for sense in (1, -1):
        design = _hung(plain, name, idea.layout[0].boxes[0], sense)
        measures = Measures(solve(thinned(design, 49)))
        if _has_room(site, design, names):
            tried.append((float(measures.most(measures.forces.path(name).wraps[1])[0]), design))
    for _, design in sorted(tried, key=lambda pair: pair[0]):
        problem = Problem(design, variables := variables_of(design))
        coarse = problem.coarse()
        best = polish(coarse, variables.shares(variables.present), 20, lambda: None)
        if not best.violation and (optimum := refine(problem, coarse, [best], no_progress)).feasible:
            limit = design.optimize.require[-1:]
            yield Idea(idea.where, optimum.design, proportion=limit, fit=idea.fit, layout=idea.layout)
            return


def _cam_anchors(site: Site, joint: str) -> list[complex]:
    """On the joint's parent: far enough for the spring, and near the machine."""
    pivot = site.design.joints[joint].between[0]
    body, centre = owner(pivot), complex(*site.forces.numbers.point(pivot)[:2])
    ring = centre + _CAM_REACH * site.size * np.exp(1j * np.linspace(0, math.tau, 16, endpoint=False))
    places = [
        rounded_place(site.design, complex(*np.clip([place.real, place.imag], box.low, box.high)) / 2) * 2
        for box in site.boxes(body, _CAM_REACH)
        for place in ring
    ]

    def demerit(place: complex) -> float:
        return 0.7 * float(np.max(site.stand_off(body, (place.real, place.imag, 0.0)))) - abs(place - centre)

    chosen: list[complex] = []
    for place in sorted((each for each in places if abs(each - centre) > 0.2 * site.size), key=demerit):
        if all(abs(cmath.phase((place - centre) / (other - centre))) > math.pi / 4 for other in chosen):
            chosen.append(place)
    return chosen[:_CAM_ANCHORS]


def with_goals_as_load(site: Site, design: Design) -> Design:
    """With a load that stands for what a lid's goals need left over at either end, for a cam or bars to leave."""
    (moved, *others), hand = moving_inputs(design), design.hand
    if hand is None or others or design.coordinates[moved] != ANGLE:
        return design
    grid = site.forces.motion.grid
    shut, opened = grid.per_pose(grid.inputs[moved])[[0, -1]]
    efforts = grid.per_pose(site.forces.effort[moved])[[0, -1]]
    margins = _OF_THE_END * np.abs(efforts) + _OF_THE_PEAK * site.peaks[moved]
    first, last = margins * (hand.stays_shut, hand.holds_open or hand.opens_past is not None)
    if not first + last > 0:
        return design
    rate, neutral = (first + last) / abs(opened - shut), shut + (opened - shut) * first / (first + last)
    figures = design_value(design, rate, TORSION_RATE), design_value(design, neutral, ANGLE)
    bias = TorsionSpring(joint=moved, rate=figures[0], neutral=figures[1])
    return replace(design, loads=design.loads.put(fresh_name(design, "bias"), bias))


def cams(site: Site, bare: Design) -> Iterator[Idea]:
    """The first that can be made, has room and meets the conditions."""
    if len(moving_inputs(bare)) > 1 or site.axes == 3:
        return
    plain = replace(bare, optimize=replace(bare.optimize, vary=Table(), within=Table()))
    for joint in cam_joints(bare)[:_CAM_JOINTS]:
        for place in _cam_anchors(site, joint):
            anchor = f"{owner(bare.joints[joint].between[0])}.{fresh_letter(bare)}"
            xy = design_value(bare, place.real), design_value(bare, place.imag)
            try:
                fit = fit_cam(with_goals_as_load(site, schema.put(plain, point_path(anchor), xy)), joint, anchor)
            except InfeasibleError:
                break  # The other anchors are no further away.
            design = replace(fit.design, loads=bare.loads)
            if _has_room(site, design, [fit.spring]) and appraise(thinned(design, 400))[1]:
                yield Idea(f"at {joint}", design)
                return

"""The poses and load cases that a part is sized for, and plain words for those that it is not."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.elements import JointElement, LineElement
from counterpoise.model.expressions import Scalar
from counterpoise.model.poses import moving_inputs, with_steps
from counterpoise.model.settings import setting_path, with_values
from counterpoise.model.syntax import names_in
from counterpoise.model.validate import pose_count
from counterpoise.parts.figures import text_of
from counterpoise.statics.forces import Forces, solve

_MOST_POSES, _ENOUGH_STEPS = 20_000, 720
_NOT_OF_ITS_LAW = ("mass", "friction", "diameter", "length_offset", "g")
_ADJUSTABLE = ("free_length", "neutral")
"""One part can take several values of these: by a screw in series with it, or by turning its clamp."""


def dense(design: Design) -> Design:
    """The design on fine poses, however few its own are: a spring may be longest between two of them."""
    steps = {name: pose_count(design.inputs[name]) for name in moving_inputs(design)}
    while steps:
        coarsest = min(steps, key=steps.__getitem__)
        finer = steps | {coarsest: 2 * steps[coarsest] - 1}
        if steps[coarsest] > _ENOUGH_STEPS or math.prod(finer.values()) > _MOST_POSES:
            break
        steps = finer
    return with_steps(design, steps)


def parameters_behind(design: Design, paths: Iterable[tuple[str | int, ...]]) -> set[str]:
    """The parameters on which anything under `paths` depends, directly or through others."""
    pending = [
        name
        for path in paths
        for _, node, shape in schema.walk(schema.get(design, path), schema.shape_at(design, path))
        if shape.form == "value"
        for name in names_in(node)
    ]
    found: set[str] = set()
    while pending:
        if (name := pending.pop()) in design.parameters and name not in found:
            found.add(name)
            pending += names_in(design.parameters[name])
    return found


def solved_cases(forces: Forces) -> dict[str, Forces]:
    """Every load case. One that leaves the geometry alone shares the design's motion."""
    design, solved = forces.design, {}
    shaping = parameters_behind(design, [("bodies",), ("joints",), ("inputs",), ("couplings",)] if design.cases else [])
    for case, values in design.cases.items():
        moves = any(name in shaping or setting_path(design, name)[0] == "bodies" for name in values)
        candidates = forces.numbers.overrides or None
        solved[case] = solve(with_values(design, values), candidates, None if moves else forces.motion)
    return solved


def _changes(forces: Forces, case: Forces, name: str) -> list[str]:
    """The figures of a balancer's part that a load case changes."""
    before, after = (vars(each.fields(name)) for each in (forces, case))
    beside_the_point = _NOT_OF_ITS_LAW if isinstance(forces.design.elements[name], LineElement) else ()

    def same(one: Any, other: Any) -> bool:
        if isinstance(one, tuple):
            return all(map(same, one, other))
        return one is other or bool(np.allclose(one, other, rtol=1e-6, atol=1e-12, equal_nan=True))

    return [field for field in before if field not in beside_the_point and not same(before[field], after[field])]


def adjustment(forces: Forces, case: Forces, name: str) -> Scalar:
    """By how much a load case moves the length or angle at which a balancer is unloaded, if that is all it changes."""
    changes = _changes(forces, case, name)
    if len(changes) != 1 or changes[0] not in _ADJUSTABLE:
        return 0.0
    shift: Scalar = getattr(case.fields(name), changes[0]) - getattr(forces.fields(name), changes[0])
    return shift


def cautions_for(forces: Forces, cases: dict[str, Forces], name: str) -> Iterator[str]:
    """What whoever orders this balancer's part should know of the sizing's reach."""
    design, element = forces.design, forces.design.elements[name]
    for case, solved in cases.items():
        changes = " and ".join(field.replace("_", " ") for field in _changes(forces, solved, name))
        if shift := float(adjustment(forces, solved, name)):
            turns = isinstance(element, JointElement)
            amount = text_of(abs(shift), "angle" if turns else "length", design.view.units)
            how = "its clamp must turn that far" if turns else "give it that much adjustment; its spans include it"
            verb = "raises" if shift > 0 else "lowers"
            yield f"Load case {case} {verb} the {changes} of {name} by {amount}. The part is sized for that too: {how}."
        elif changes:
            yield f"Load case {case} changes the {changes} of {name}. The part is not sized for that case."
    if not isinstance(element, LineElement | JointElement):
        return
    levers = forces.stretch_rates(name) if isinstance(element, LineElement) else forces.motion.rates[element.joint]
    for held, each in design.inputs.items():
        if held in levers and each.range and each.range[0] != each.range[1] and pose_count(each) == 1:
            yield f"The part for {name} is sized with {held} held still, not for the rest of that input's range."
    if any(np.any(~each.motion.reachable & each.in_workspace) for each in (forces, *cases.values())):
        yield f"Some poses lie past a dead point. The part for {name} is sized only for those that can be reached."

"""From the user's design to the draft that the finishing works on, and back."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from counterpoise.edits.items import delete, fresh_name, rename
from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.elements import ExtensionSpring, JointElement
from counterpoise.model.errors import DesignError, error_at
from counterpoise.model.numbers import Numbers
from counterpoise.model.ordering import USUAL_DUTY
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.settings import setting_paths, with_numbers
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table
from counterpoise.model.units import in_unit
from counterpoise.parts.refusals import taking
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.sizing import makes_for
from counterpoise.statics.forces import solve
from counterpoise.statics.hand import USUAL_FORCE_TOLERANCE, hand_result
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.alternatives import NEARLY_AS_GOOD
from counterpoise.studies.balance.attachments import setting_for
from counterpoise.studies.balance.freedom import (
    bounds_of,
    is_ticked,
    mounts_of,
    straight,
    untouched,
    with_free_mounts,
    with_free_size,
)
from counterpoise.studies.balance.problem import appraise

_ON_SPRINGS, _ON_BARS = 0.1, 0.05
"""The tolerances to search with, until there are parts to ask."""
_FLOOR_OF_LIDS = 0.02
_EASY_SHARE, _EASY_FORCE = 0.1, 30.0
"""A hand force within this share of the bare lid's, and within so many newtons, is as good as none."""
_PER_SPARE_FRICTION = 7.0
"""With this floor the recommended design uses about a third of the friction that the best leaves."""
_LEAST_WEIGHED = 0.2
"""Each input counts against its own unbalanced effort, but as if that were at least this share of the greatest."""


def aliases_of(design: Design) -> dict[str, str]:
    """For each balancer whose name a condition cannot hold, one that it can."""
    aliases = {}
    for name in (name for name in design.balancers if not name.isidentifier()):
        aliases[name] = fresh_name(design, "balancer")
        design = renamed(design, {name: aliases[name]})
    return aliases


def renamed(design: Design, names: dict[str, str]) -> Design:
    for old, new in names.items():
        design = rename(design, ("balancers", old), new)
    return design


def is_bought(design: Design, name: str) -> bool:
    """Whether the balancer has a part that the user owns or took from a catalogue. Such a part is kept."""
    return any(part.source != "made_to_order" for part in choice_of(design, name).chosen)


def stated(design: Design, catalogued: Collection[str]) -> Design:
    """With all that a finished design states: its duty, and that the force at its handle is what counts."""
    names = [name for name, element in design.balancers.items() if makes_for(element)]
    if not names:
        raise error_at(("balancers",), "there is nothing to balance with; add a spring, a bar or a counterweight")
    if not moving_inputs(design):
        raise error_at(("inputs",), "no input goes through a range, so there is no effort to make least")
    for name in names:
        usual: dict[str, object] = {} if name in design.parts else {"stock": design.view.units}
        duty = choice_of(design, name).duty or design.optimize.duty or USUAL_DUTY
        design = taking(design, name, usual | {"duty": duty})
    for name in (name for name in names if name in catalogued or not is_bought(design, name)):
        design = taking(design, name, {"chosen": ()})
    plan = design.optimize
    by_hand = design.hand is not None and len(moving_inputs(design)) == 1 and plan.objective == "peak_effort"
    return replace(
        design, optimize=replace(plan, buildable=True, objective="hand_force" if by_hand else plan.objective)
    )


def with_tolerances(design: Design, given: Design, shares: dict[str, float]) -> Design:
    """The handle's goals must hold at these tolerances, or at those `given` by the user if they are wider."""
    for key in ("force_tolerance", "spring_tolerance") if given.hand else ():
        own = getattr(given.hand, key)
        wider = shares.get(key, 0.0) > float(Numbers(given).of(own or 0)) * (1 + 1e-6)
        design = schema.put(design, ("hand", key), in_unit(shares[key], "%", 6) if wider else own)
    return design


def _likely_tolerances(design: Design) -> dict[str, float]:
    shares: dict[str, float] = {}
    for name, element in design.balancers.items():
        if element.tolerance_key == "force_tolerance":
            asked = Numbers(design).of(design.hand.force_tolerance or 0) if design.hand else 0
            shares["force_tolerance"] = float(asked) or USUAL_FORCE_TOLERANCE
        elif element.tolerance_key:
            is_bar = isinstance(element, JointElement) and choice_of(design, name).make != "torsion_spring"
            shares["spring_tolerance"] = max(shares.get("spring_tolerance", 0.0), _ON_BARS if is_bar else _ON_SPRINGS)
    return shares


def freedoms(design: Design, keep: Collection[str], catalogued: Collection[str], widen: bool) -> list[Design]:
    """The design with ever more set free: what the user gave, or else the usual; then the routes of the cables that
    have nothing ticked; and to `widen`, all sizes and at last all mounts."""
    names = [name for name, element in design.balancers.items() if makes_for(element) and name not in keep]
    bought = [name for name in names if name in catalogued or is_bought(design, name)]
    loose = [name for name in untouched(design) if name in names]
    # A bought part cannot change to suit its place, so its place must.
    moved = [name for name in bought if not is_ticked(design, mounts_of(design, name))]
    steps = [(loose, straight(design, loose)), (loose, loose), *([(names, loose), (names, names)] if widen else [])]
    found: list[Design] = []
    for sizes, mounts in steps:
        freed = reduce(with_free_size, (name for name in sizes if name not in bought), design)
        freed = with_free_mounts(freed, dict.fromkeys([*mounts, *moved]))
        found += [freed] * (freed not in found)
    return found


def _without_initial_tension(design: Design, names: Iterable[str]) -> Design:
    """The same line of force, with its free length where the force is nought: the next part brings its own."""
    for name in names:
        v = Numbers(design).fields(name)
        if not isinstance(v, ExtensionSpring) or is_bought(design, name):
            continue
        if v.initial_tension and v.rate and bounds_of(design, name, "free_length"):
            length = max(v.free_length - v.initial_tension / v.rate, 0.0)
            fields = {"free_length": length, "initial_tension": 0.0}
            design = with_numbers(design, {setting_for(design, name, key): value for key, value in fields.items()})
    return design


def working(design: Design) -> Design:
    """The copy to work on. The design's limits bind each part, and each input counts against its own load."""
    plan, number = design.optimize, Numbers(design).of
    design = with_tolerances(_without_initial_tension(design, design.balancers), design, _likely_tolerances(design))
    for name in design.balancers:
        for key in ("max_diameter", "max_length"):
            limits = [each for each in (getattr(plan, key), getattr(choice_of(design, name), key)) if each is not None]
            design = taking(design, name, {key: min(limits, key=number)}) if limits else design
    for name in _ideal_springs_that_pull(design):
        design = taking(design, name, {"make": "extension_spring"})
    objective = "peak_effort" if plan.objective == "energy_variance" else plan.objective
    weights = plan.weights or input_weights(design)
    return replace(design, optimize=replace(plan, objective=objective, weights=weights, buildable=False))


def _ideal_springs_that_pull(design: Design) -> Iterator[str]:
    for name, element in design.balancers.items():
        if element.type == "spring" and choice_of(design, name).make == "automatic" and not is_bought(design, name):
            measures = Measures(solve(thinned(design, 49)))
            if measures.mean(measures.forces.line(name).length)[0] >= measures[f"{name}.free_length"][0]:
                yield name


def input_weights(design: Design) -> Table[Value]:
    if len(moving_inputs(design)) < 2:
        return Table()
    try:
        measures = Measures(solve(thinned(design, 100)))
    except DesignError:
        return Table()
    peaks = {name: measures.most(np.abs(measures.forces.unbalanced[name]))[0] for name in moving_inputs(design)}
    most = max(peaks.values())
    return Table((name, float(most / max(peak, _LEAST_WEIGHED * most))) for name, peak in peaks.items() if most > 0)


def floor_of(design: Design) -> float:
    """What a balancer's tolerance leaves of the effort in any case. At a handle that is already counted."""
    bare = thinned(delete(design, [("balancers", name) for name in design.balancers]), 100)
    if design.hand is not None and design.optimize.objective == "hand_force":
        return _FLOOR_OF_LIDS * hand_result(solve(bare)).worst
    unaided = appraise(bare)[0]
    return _ON_SPRINGS * unaided if unaided < 1e14 else 0.0


def with_effort_to_spare(floor: float, design: Design, effort: float) -> float:
    """Where two fingers move a lid, or friction holds an arm, a balance that is better still is worth little."""
    if design.hand is not None and design.optimize.objective == "hand_force":
        easy = min(_EASY_SHARE * floor / _FLOOR_OF_LIDS, _EASY_FORCE)
        return max(floor, (easy - effort) / NEARLY_AS_GOOD)
    if design.hand is not None or design.optimize.objective != "peak_effort":
        return floor
    measures = Measures(solve(thinned(design, 100)))
    friction, weights = measures.forces.holding_friction(), design.optimize.weights
    held = min(
        measures.least(friction[name])[0] * Numbers(design).of(weights.get(name, 1)) for name in moving_inputs(design)
    )
    return min(_PER_SPARE_FRICTION * float(held - effort), 3 * floor) if held > effort else floor


def handed_back(design: Design, given: Design) -> Design:
    """The finished design with the user's own ticks and limits in place of the working ones."""
    for name, choice in design.parts.items():
        limits = {key: getattr(choice_of(given, name), key) for key in ("max_diameter", "max_length", "make")}
        design = replace(design, parts=design.parts.put(name, replace(choice, **limits)))
    known = setting_paths(design)
    vary = Table((name, ends) for name, ends in given.optimize.vary.items() if name in known)
    return replace(design, optimize=replace(given.optimize, vary=vary))

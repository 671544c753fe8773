"""Whether a design, with the parts that are ordered, does what is asked of it: in the user's own terms."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from counterpoise.edits.items import delete
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import evaluate_node
from counterpoise.model.measures import measure_dimensions
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.settings import setting_paths, with_values
from counterpoise.model.syntax import names_in, parse_condition
from counterpoise.model.units import FORCE, MOMENT, Dimension, UnitSystem, effort_dimension, format_quantity
from counterpoise.parts import tolerances
from counterpoise.parts.cable_rig import failures_of, remarks_on, riggings
from counterpoise.parts.checks import ROUNDING
from counterpoise.parts.coverage import parameters_behind
from counterpoise.parts.figures import text_of
from counterpoise.parts.order import Order
from counterpoise.parts.sizing import Sized, assess
from counterpoise.statics.analysis import Analysis, analyze, forces_of
from counterpoise.statics.forces import solve
from counterpoise.statics.goals import ROOM, design_goals, greatest_pin_load
from counterpoise.statics.hand import hand_forces, hand_result, push_at_handle
from counterpoise.statics.measures import Measures
from counterpoise.studies.adjusters import adjusters_for
from counterpoise.studies.builders_notes import friction_counted_on, lid_margins, short_reserves

_ORDERED_ROUNDING = 0.005
"""A force is ordered to three digits, which changes it by up to this share."""
_WELL_BALANCED = 0.1
"""An arm is good if its friction holds it; where none is given, if it keeps no more than this share of its effort."""
_POSES_FOR_PINS = 2000
_NOTICEABLY = 1.01
_NOISE = 1e-4
"""What is left of an effort, below this share of it, comes from rounding the parts' figures and is not shown."""
_HELD = "friction"
_WORTH_SOME_FORCE = ("holds_open", "opens_past", "stays_put")
_IN_THE_WAY = ("clash", "lifts_off", "runs_out", "jams", "slack")


class GoalState(NamedTuple):
    """`key` is the design's key that asks for it: one in `hand` or `optimize`, a joint's `friction`, or empty
    for what always holds."""

    key: str
    text: str
    met: bool


@dataclass
class Verdict:
    """`before` and `after` are the figure that `label` names, in SI, without the balancers and with them.

    `unmet` names the goals and conditions that are missed. The other lists hold sentences: `faults` and
    `part_warnings` are those that the parts' own pages print too. A `finished` design holds its parts' real figures.
    """

    label: str = "Effort"
    before: float = math.nan
    after: float = math.nan
    dimension: Dimension = MOMENT
    plot: Literal["hand", "effort"] = "effort"
    headline: str = ""
    goals: list[GoalState] = field(default_factory=list)
    unmet: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    part_warnings: list[str] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)
    restated: list[str] = field(default_factory=list)
    """The `facts` that the window leaves to the order, as they say little more than the headline and the goals."""
    adjusters: list[str] = field(default_factory=list)
    """The `facts` that call for an adjuster."""
    input: str = ""
    """The one that the headline is of."""
    pin_load: float = 0.0
    pin: str = ""
    added_mass: float = 0.0
    finished: bool = False
    balanced: bool | None = None
    """Whether the balancers do enough; None without any."""

    @property
    def state(self) -> Literal["good", "warning", "bad", "none"]:
        if self.balanced is None:
            return "none"
        worse = self.after > self.before * (1 + ROUNDING) + 1e-9
        # A light lid that is made to hold open may rightly be harder to shut than it was to lift.
        if self.unmet or self.faults or (worse and not any(goal.key in _WORTH_SOME_FORCE for goal in self.goals)):
            return "bad"
        return "warning" if worse or self.warnings or self.part_warnings or not self.balanced else "good"

    @property
    def objections(self) -> list[str]:
        """All that the order sheet would hold against it."""
        return [*self.faults, *([self.fault] if self.unmet else []), *self.warnings, *self.part_warnings]

    @property
    def fault(self) -> str:
        return f"GOALS NOT MET with these parts: {'; '.join(self.unmet)}." if self.unmet else ""

    @property
    def brief(self) -> str:
        return "GOALS NOT MET" if self.unmet else "WARNING: goals at risk" * bool(self.warnings)

    @property
    def lines(self) -> list[tuple[str, str]]:
        """Each sentence with its kind, the gravest first."""
        return [
            *([("Not met", self.fault)] if self.unmet else []),
            *(("Warning", text) for text in self.warnings),
            *(("As built", text) for text in self.facts),
        ]


def verdict_of(order: Order, system: UnitSystem | None = None, *, as_drawn: bool = False) -> Verdict:
    """`as_drawn` judges the design's own figures in place of its parts'. So does an order that lacks a part."""
    system, verdict = system or order.design.view.units, Verdict()
    if not as_drawn:
        _judge_parts(verdict, order, system)
    built = None if as_drawn or order.refusals or not order.parts else order.built
    if built is None and order.parts and not (as_drawn or order.refusals):
        verdict.warnings.append("The design's goals are not checked: it cannot be analysed with these parts.")
    situations = _situations(order, built or order.ideal)
    try:
        judged = list(situations)
        analyses = [each for *_, each in judged]
        _judge_effort(verdict, analyses, system)
        if order.design.hand is not None:
            _judge_hand(verdict, built or order.ideal, system)
        for where, ideal, real in judged:
            _judge_goals(verdict, where, real, order if built else None)
            _judge_conditions(verdict, where, ideal, real, system)
            if built and order.design.hand is not None:
                _judge_scatter(verdict, where, ideal, real, order, system)
        _judge_pins(verdict, analyses, system)
        if built:
            _judge_sizes(verdict, order)
            verdict.facts += short_reserves(analyses, system)
        if built and order.design.hand is not None:
            margins = list(lid_margins(analyses, system))
            verdict.facts += margins
            verdict.restated += margins
        if built and order.design.hand is None and moving_inputs(order.design):
            in_units = replace(built.design, view=replace(built.design.view, units=system))
            verdict.adjusters = [each.sentence(in_units) for each in adjusters_for(built.design, order.parts)]
            verdict.facts += verdict.adjusters
    except DesignError as error:
        verdict.warnings.append(f"Not all of the design's goals could be checked: {error}")
    if order.refusals and not as_drawn:
        verdict.unmet.clear()  # Without all the parts, nothing can be said of them.
    elif built and any(goal.key != _HELD for goal in verdict.goals) and not verdict.unmet and not verdict.warnings:
        asked = "; ".join(goal.text for goal in verdict.goals if goal.key not in (_HELD, "require"))
        verdict.restated.append(met := f"The design's goals are met with these parts{f': {asked}' if asked else ''}.")
        verdict.facts.insert(0, met)
    if built and any(goal.key in (_HELD, "stays_put") for goal in verdict.goals):
        counted_on = friction_counted_on(built.design, system)
        verdict.facts += counted_on
        verdict.restated += counted_on * (order.design.hand is None)  # An arm's goal names its friction.
    return verdict


def _judge_parts(verdict: Verdict, order: Order, system: UnitSystem) -> None:
    verdict.faults += [refusal.message for refusal in order.refusals]
    for sized in order.parts:
        label = sized.requirement.label
        verdict.faults += [f"{label}: {check.sentence(system)}." for check in sized.failures]
        alerts = tolerances.alerts_of(sized, system)
        verdict.part_warnings += [f"{label}: {alert.text}" for alert in alerts]
        verdict.added_mass += float(sized.figures.mass or 0.0) * sized.requirement.element.count
    for rigging in riggings(order) if not order.refusals else ():
        verdict.faults += [f"The cable of {rigging.name}: {check.sentence(system)}." for check in failures_of(rigging)]
        verdict.part_warnings += [f"{rigging.name}: {remark.text}" for remark in remarks_on(rigging, order, system)]
    if order.parts and not verdict.faults and order.built is not None:
        chosen = all(len(sized.requirement.rules.chosen) > sized.requirement.index for sized in order.parts)
        efforts = ((order.ideal.effort[name], values) for name, values in order.built.effort.items())
        # Figures are written to seven digits.
        near = 1e-6 + 1e-5 * np.nanmax([0.0, *(each.unbalanced_peak for each in order.ideal.summary.values())])
        verdict.finished = chosen and all(np.allclose(*pair, atol=near, equal_nan=True) for pair in efforts)


def _situations(order: Order, built: Analysis) -> Iterator[tuple[str, Analysis, Analysis]]:
    """The design and each load case, ideal and as built. A case that changes a part has only its ideal figures."""
    yield "", order.ideal, built
    settings, of_parts = setting_paths(built.design), parameters_behind(built.design, [("balancers",)])
    for name, values in order.design.cases.items():
        ideal = analyze(with_values(order.design, values))
        other = any(key not in settings or key in of_parts or settings[key][0] == "balancers" for key in values)
        real = ideal if other or built is order.ideal else analyze(with_values(built.design, values))
        yield f" in load case {name}", ideal, real


def _set_headline(verdict: Verdict, system: UnitSystem) -> None:
    after = verdict.after if verdict.after > _NOISE * verdict.before else 0.0
    before, now = (format_quantity(each, verdict.dimension, system, 3) for each in (verdict.before, after))
    bare = verdict.balanced is None
    verdict.headline = f"{verdict.label} {before}, without a balancer" if bare else f"{verdict.label} {before} → {now}"


def _judge_effort(verdict: Verdict, analyses: list[Analysis], system: UnitSystem) -> None:
    """The headline is of the input that keeps the greatest share of its effort."""
    design = analyses[0].design
    names = [name for name in moving_inputs(design) or design.inputs if np.isfinite(analyses[0].summary[name].peak)]
    if not names:
        return
    before, after = (
        {name: float(np.nanmax([getattr(each.summary[name], key) for each in analyses])) for name in names}
        for key in ("unbalanced_peak", "peak")
    )
    # An input that carries next to nothing is not judged by its own load.
    floor = max(0.05 * max(before.values()), 1e-12)
    worst = max(names, key=lambda name: after[name] / max(before[name], floor) if design.balancers else before[name])
    verdict.label = "Effort" if len(names) == 1 else f"Effort at {worst}"
    verdict.before, verdict.after, verdict.input = before[worst], after[worst], worst
    verdict.dimension = effort_dimension(design.coordinates[worst])
    held, slips = True, False
    for name in names if design.hand is None and design.balancers else ():
        excess = max(float(np.nanmax(np.abs(each.effort[name]) - each.friction[name], initial=0)) for each in analyses)
        rubs, dimension = np.nanmax(analyses[0].friction[name]) > 0, effort_dimension(design.coordinates[name])
        if excess > _NOISE * max(before[name], floor):
            held, slips, amount = False, slips or bool(rubs), format_quantity(excess, dimension, system, 2)
            verdict.facts.append(f"To stay where it is put, {name} needs {amount} {'more' if rubs else 'of'} friction.")
    if design.balancers:
        verdict.balanced = held or (not slips and verdict.after <= _WELL_BALANCED * verdict.before)
    if design.balancers and held and design.hand is None:
        verdict.facts.append(stays := "It stays wherever it is put.")
        if (friction := float(np.nanmin(analyses[0].friction[worst]))) > 0:
            amount = format_quantity(friction, verdict.dimension, system, 3)
            verdict.goals.append(GoalState(_HELD, f"stays wherever it is put: friction holds {amount}", True))
            verdict.restated.append(stays)
    _set_headline(verdict, system)


def _judge_pins(verdict: Verdict, analyses: list[Analysis], system: UnitSystem) -> None:
    worst = 0.0
    for analysis in analyses:
        fewer = thinned(analysis.design, _POSES_FOR_PINS)
        measures = Measures(forces_of(analysis) if fewer is analysis.design else solve(fewer))
        for name in fewer.joints:
            if (load := float(np.nan_to_num(measures[f"{name}.max_load"][0], nan=np.inf))) > verdict.pin_load:
                verdict.pin_load, verdict.pin = load, name
        if fewer.hand is not None:
            worst = max(worst, float(greatest_pin_load(measures, push_at_handle(measures.forces))[0]))
    if verdict.pin and verdict.balanced is not None and math.isfinite(verdict.pin_load):
        usual, most = (format_quantity(each, FORCE, system, 3) for each in (verdict.pin_load, worst))
        at_worst = f"; {most} with the springs at their extremes" * (worst > _NOTICEABLY * verdict.pin_load)
        verdict.facts.append(f"Greatest pin load {usual}, at {verdict.pin}{at_worst}.")


def _judge_hand(verdict: Verdict, analysis: Analysis, system: UnitSystem) -> None:
    design = analysis.design
    after = hand_result(forces_of(analysis)).worst
    bare = delete(design, [("balancers", name) for name in design.balancers])
    verdict.label, verdict.dimension, verdict.plot = "Hand force", FORCE, "hand"
    verdict.before, verdict.after = hand_result(solve(bare)).worst, after
    verdict.balanced = True if design.balancers else None
    _set_headline(verdict, system)


def _note(verdict: Verdict, key: str, text: str, met: bool) -> None:
    """A goal is listed once, and is met only if it is in every load case."""
    for at, goal in enumerate(verdict.goals):
        if goal.text == text:
            verdict.goals[at] = goal._replace(met=goal.met and met)
            return
    verdict.goals.append(GoalState(key, text, met))


def _judge_goals(verdict: Verdict, where: str, analysis: Analysis, order: Order | None) -> None:
    forces = forces_of(analysis)
    for goal in design_goals(Measures(forces), push_at_handle(forces) if forces.design.hand else None):
        # Bars and torsion springs have their mass only in the order.
        lesser = verdict.added_mass if order and goal.key == "max_added_mass" else goal.lesser
        met = bool(goal._replace(lesser=lesser).met.all())
        if goal.key == ROOM:  # The cautions say by how much, and where.
            continue
        if goal.key or not met:
            _note(verdict, goal.key, goal.text, met)
        if not met:
            verdict.unmet.append(f"“{goal.text}”{where}")
    for caution in (each for each in analysis.cautions if each.key in _IN_THE_WAY):
        text = f"{caution.message}."
        if text not in verdict.warnings:
            verdict.warnings.append(f"{caution.message}{where}.")


def _judge_sizes(verdict: Verdict, order: Order) -> None:
    """Against the design's limits, for the parts whose size only the order knows, as a bar's."""
    plan, number = order.design.optimize, Numbers(order.design).of
    for key, what in (("max_length", "length"), ("max_diameter", "diameter")):
        limit = getattr(plan, key)
        for sized in order.parts if limit is not None else ():
            text = f"{what} of {sized.requirement.name} at most {limit}"
            if all(goal.text != text for goal in verdict.goals) or sized.requirement.index:
                checks = assess(
                    sized.part, sized.requirement.asking(**{key: float(number(limit))}), order.design
                ).checks
                _note(verdict, key, text, met := all(check.passes for check in checks if check.key == key))
                verdict.unmet += [f"“{text}”"] * (not met and f"“{text}”" not in verdict.unmet)


def _miss(condition: str, measures: Measures) -> float:
    """By what share of its sides a condition is missed; 0 or less if it is met."""
    sides = np.array(
        [[np.ravel(evaluate_node(side, measures))[0] for side in pair] for pair in parse_condition(condition)]
    )
    return float(np.max((sides[:, 0] - sides[:, 1]) / np.maximum(np.abs(sides).max(axis=1), 1e-3)))


def _judge_conditions(verdict: Verdict, where: str, ideal: Analysis, built: Analysis, system: UnitSystem) -> None:
    before, after = Measures(forces_of(ideal)), Measures(forces_of(built))
    dimensions, kept = measure_dimensions(ideal.design), measure_dimensions(built.design)
    for condition in ideal.design.optimize.require:
        names = [name for name in names_in(condition) if name in dimensions]
        measures = after if all(name in kept for name in names) else before
        miss = _miss(condition, measures)
        barely = miss <= _ORDERED_ROUNDING and _miss(condition, before) <= ROUNDING
        _note(verdict, "require", condition, miss <= ROUNDING or barely)
        if miss <= ROUNDING:
            continue
        values = ", ".join(
            f"{name} is {format_quantity(float(measures[name][0]), dimensions[name], system, 5)}" for name in names
        )
        text = f"“{condition}”{where}" + (f" ({values})" if values else "")
        if barely:
            verdict.warnings.append(f"Met by the design, and missed as built by only {100 * miss:.2g} %: {text}.")
        else:
            verdict.unmet.append(text)


def sheet_tolerances(design: Design, parts: Iterable[Sized]) -> dict[str, float]:
    """The widest that the sheet allows on a gas spring and on a steel one, by the key of `hand` that stands for it."""
    numbers, keys = Numbers(design), {"force": "force_tolerance", "rate": "spring_tolerance"}
    found: dict[str, float] = {}
    for setting, tolerance in tolerances.allowed_tolerances(design, parts).items():
        if key := keys.get(setting.rpartition(".")[2]):
            found[key] = max(found.get(key, 0.0), float(numbers.of(tolerance)))
    return found


def _judge_scatter(
    verdict: Verdict, where: str, ideal: Analysis, built: Analysis, order: Order, system: UnitSystem
) -> None:
    """The lid at the ends of the tolerances that the sheet allows, where those are wider than the design's own."""
    design, forces = built.design, hand_forces(forces_of(built))
    assert design.hand is not None
    if not all(forces.goals.values()) and all(hand_forces(forces_of(ideal)).goals.values()):
        verdict.facts.append(
            f"The ideal design meets the lid's goals{where}; the parts' own weight and figures undo that. "
            "Balance with real parts allows for them."
        )
    allowed = sheet_tolerances(order.laid, order.parts)
    stated = {key: float(Numbers(design).of(getattr(design.hand, key) or 0)) for key in allowed}
    wider = {key: share for key, share in allowed.items() if share > stated[key] * (1 + ROUNDING)}
    worst = f"The worst hand force{where} is {format_quantity(forces.worst, FORCE, system, 3)}"
    kinds = {"force_tolerance": "gas springs", "spring_tolerance": "springs"}
    if counted := [f"{kinds[key]} {100 * share:.3g} %" for key, share in stated.items() if share]:
        worst += f" with the {' and the '.join(counted)} strong or weak"
    cold, hot = sorted(float(Numbers(design).of(each)) for each in design.hand.temperatures)
    if cold < hot and any(sized.kind.is_gas for sized in order.parts):
        worst += f", from {text_of(cold, 'temperature', system)} to {text_of(hot, 'temperature', system)}"
    verdict.restated += [f"{worst}."] * (not design.cases)
    if wider:
        then = hand_forces(solve(replace(design, hand=replace(design.hand, **wider))))  # type: ignore[arg-type]
        off = [(kinds[key], f"{100 * share:.3g} %") for key, share in wider.items()]
        if then.worst > forces.worst * (1 + ROUNDING):
            worst += f", and {format_quantity(then.worst, FORCE, system, 3)} with "
            worst += f"{' and '.join(map(' '.join, off))} strong or weak"
        if risks := [goal for goal, met in forces.goals.items() if met and not then.goals[goal]]:
            verdict.warnings.append(
                f"Met now{where}, but not if the {' and the '.join(map(' come '.join, off))} strong or weak, as this "
                f"sheet allows: “{'”; “'.join(risks)}”. Balance with real parts allows for that."
            )
    verdict.facts.append(f"{worst}.")

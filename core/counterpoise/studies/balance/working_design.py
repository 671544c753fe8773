"""A design on its way to being finished: some of its parts are settled, and the rest of it may still be tuned."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.elements import Element, LineElement
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs, refined, thinned, with_steps
from counterpoise.model.settings import with_numbers
from counterpoise.model.table import Table
from counterpoise.parts.built import as_built, with_chosen
from counterpoise.parts.coverage import parameters_behind
from counterpoise.parts.guidelines import Conditions
from counterpoise.parts.kind import SHORTEST_EXTENDER
from counterpoise.parts.requirements import Requirement, requirements_of
from counterpoise.parts.sizing import Sized, guidelines_for, makes_for, nearest_miss, part_for
from counterpoise.statics.forces import solve
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.attachments import Bounds, setting_for, value_of, varying
from counterpoise.studies.balance.conditions import Stretch, is_stretched, most_stretch, sensible_conditions
from counterpoise.studies.balance.criterion import SpringMass
from counterpoise.studies.balance.freedom import bounds_of, figures_of

TuningStage = Literal["search", "polish", "make", "round"]
"""To `make` is to choose the figures of the parts to be made, by their real checks."""
_FEW_STEPS = {1: 19, 2: 7, 3: 4}
"""For a search, by the number of inputs."""
_POSES_TO_ROUND = 400
_NEXT_WIRE = 1.08
"""A spring may come out this much heavier than its energy promises, as wire is sold in steps."""
_SPARING = 0.99
"""A capacity in fatigue shifts a little with the least load."""


@dataclass(frozen=True)
class WorkingDesign:
    """`design.optimize` says what is free. `held` parts stand in the design with their real figures.

    Balancers in `listed` will get a part from a list. Those to `keep` are left as they are. Unless it is `strict`, a
    draft need only work and be possible to make. If `advised`, its parts follow all good practice.
    """

    design: Design
    held: tuple[Sized, ...] = ()
    listed: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    strict: bool = True
    advised: bool = True
    frictions: Mapping[str, float | None] = field(default_factory=dict)
    """Of each strut: see `stated_friction`."""
    stretches: Mapping[str, Stretch] = field(default_factory=dict)
    """Of each extension spring that is to be made."""
    masses: Mapping[str, SpringMass] = field(default_factory=dict)
    """Of the steel springs, where the added mass is limited."""

    @property
    def to_make(self) -> list[str]:
        """The balancers whose parts will be made to suit."""
        settled = {*(sized.requirement.name for sized in self.held), *self.listed}
        return [name for name, each in self.design.balancers.items() if name not in settled and makes_for(each)]

    def at(self, values: dict[str, float]) -> "WorkingDesign":
        return replace(self, design=with_numbers(self.design, values))

    def holding(self, parts: Iterable[Sized]) -> "WorkingDesign":
        parts = tuple(parts)
        names = {sized.requirement.name for sized in parts}
        masses = {
            name: SpringMass(
                sum(float(s.figures.mass) * s.requirement.element.count for s in parts if s.requirement.name == name),
                0.0,
            )
            for name in names & self.masses.keys()
        }
        return replace(
            self,
            masses={**self.masses, **masses},
            design=as_built(with_chosen(self.design, parts), parts),
            held=(*(sized for sized in self.held if sized.requirement.name not in names), *parts),
            listed=tuple(name for name in self.listed if name not in names),
        )

    def requirement_of(self, name: str) -> Requirement:
        return next(each for each in requirements_of(solve(on_poses(self.design, "polish"))) if each.name == name)

    def _likely_part(self, requirement: Requirement) -> Sized | None:
        if not np.isfinite(requirement.peak):
            return None
        return part_for(self.design, requirement) or nearest_miss(requirement)

    def weighed(self) -> "WorkingDesign":
        """With the weight, girth and friction of the parts that would be made for it as it stands."""
        values: dict[str, float] = {}
        for name in (name for name in self.to_make if hasattr(self.design.balancers[name], "diameter")):
            requirement = self.requirement_of(name)
            sized = self._likely_part(requirement)
            built = sized.figures.built() if sized else {}
            beside = ("mass", "diameter") if isinstance(requirement.element, LineElement) else ("diameter",)
            most = {"diameter": requirement.rules.max_diameter or np.inf}  # The nearest miss may be far too thick.
            values |= {f"{name}.{key}": min(float(built[key]), most.get(key, np.inf)) for key in beside if key in built}
            if (least := self.frictions.get(name)) is not None:
                values[setting_for(self.design, name, "friction")] = max(least, _usual_friction(requirement.fields))
        coarse, stretched = on_poses(self.design, "search"), (n for n in self.to_make if is_stretched(self.design, n))
        stretches = {name: most_stretch(coarse, self.requirement_of(name), self.advised) for name in stretched}
        limited = self.design.optimize.max_added_mass is not None
        masses = {name: mass for name in self.to_make if limited and (mass := self._spring_mass(name))}
        return replace(self.at(values), stretches=stretches, masses={**self.masses, **masses})

    def _spring_mass(self, name: str) -> SpringMass | None:
        forces = solve(on_poses(self.design, "polish"))
        parts = [sized for each in requirements_of(forces) if each.name == name and (sized := self._likely_part(each))]
        stored = float(Measures(forces).most(forces.energy([name]))[0])
        if not parts or parts[0].kind.use is None or parts[0].requirement.measure == "mass" or not stored > 0:
            return None
        mass = sum(float(sized.figures.mass) * sized.requirement.element.count for sized in parts)
        return SpringMass(0.0, _NEXT_WIRE * mass / stored)

    def conditions(self, stage: TuningStage) -> Conditions:
        """What its parts ask of it. In a search, stand-ins speak for those that are not yet settled."""
        design = self.design
        found: Conditions = {}
        for name in (name for name in design.balancers if name not in self.keep):
            guidelines = guidelines_for(element := design.balancers[name])
            field = guidelines.size_field
            any_size = not hasattr(element, field) or bounds_of(design, name, field) is not None
            by_stand_ins = stage == "search" or (self.strict and guidelines.always_by_stand_ins)
            unsized = name in self.to_make and by_stand_ins and any_size
            if name in self.listed or unsized or (name in self.to_make and is_stretched(design, name)):
                found |= sensible_conditions(design, name, self.stretches.get(name)) if stage != "make" else {}
            elif self.strict:
                found |= guidelines.fitting(name, element, any_size)
        for sized in self.held:
            stops, bar = getattr(sized.requirement.fields, "stops", ()), sized.requirement.index
            if not (bar and stops and stops[bar]):  # A second stop shields its bar.
                most = max(self.working_share(sized) * float(sized.figures.capacity()), self._present_load(sized))
                unit = "N*m" if sized.requirement.measure == "moment" else "N"
                found |= load_conditions(sized, f"{float(np.nan_to_num(most, posinf=1e9))!r} {unit}")
        return found

    def _present_load(self, sized: Sized) -> float:
        """A part that was made for this load carries it."""
        made = sized.part.source == "made_to_order" and sized.passes
        return 1.000001 * float(max(map(abs, sized.figures.loads))) if made else 0.0

    def working_share(self, sized: Sized) -> float:
        """Of its capacity that a part may be given, so that it holds at the top of its tolerance too."""
        return _SPARING / (1 + self.strict * float(sized.figures.usual_tolerances().get("rate", 0.0)))

    def _adjustments(self, stage: TuningStage) -> Bounds:
        """What can be set at a held part: its extender or cable, or its clamp."""
        bounds: Bounds = {}
        for sized in (sized for sized in self.held if sized.requirement.name not in self.keep):
            name = sized.requirement.name
            for key, (low, high) in sized.figures.adjustment().items():
                setting = setting_for(self.design, name, key)
                now, given = value_of(self.design, setting), bounds_of(self.design, name, key)
                if sized.part.source == "made_to_order":
                    if given is None:
                        continue
                    low, high = max(low, min(given[0], now)), min(high, max(given[1], now))
                if has_extender(sized, key) and stage != "search":
                    bare = sized.figures.adjustment()[key][0]
                    none = now < bare + SHORTEST_EXTENDER / 2
                    low, high = (bare, bare) if none else (max(low, bare + SHORTEST_EXTENDER), high)
                if not any(setting in case for case in self.design.cases.values()):
                    bounds[setting] = low, max(low, high)
        return bounds

    def posed(self, stage: TuningStage) -> Design:
        """The design with the optimisation that is left to do, on the poses that suit the `stage`."""
        design, plan = self.design, self.design.optimize
        held = {sized.requirement.name for sized in self.held}
        others = schema.put(design, ("balancers",), design.balancers.without(*held))
        tables = ("gravity", "bodies", "joints", "couplings", "inputs", "loads", "balancers", "pulleys", "shapes")
        in_use = parameters_behind(others, [(table,) for table in tables])
        settled = {setting for name in held for setting in figures_of(design, name)} - in_use
        vary = Table((key, ends) for key, ends in plan.vary.items() if key not in settled)
        vary = vary.without(*(key for key in vary if key in design.parameters and key not in in_use))
        plan = replace(plan, vary=vary, require=(*plan.require, *self.conditions(stage)))
        return on_poses(varying(replace(design, optimize=plan), self._adjustments(stage)), stage)


def stated_friction(design: Design, name: str) -> float | None:
    """A strut's friction as the user gave it: 0 if it is only the usual for its force, and None if it may vary."""
    v = Numbers(design).fields(name)
    if not hasattr(v, "friction") or bounds_of(design, name, "friction"):
        return None
    return 0.0 if np.isclose(v.friction, _usual_friction(v), rtol=1e-4) else float(v.friction)


def _usual_friction(v: Element) -> float:
    return float(guidelines_for(v).usual_friction(getattr(v, "force", 0.0)))


def has_extender(sized: Sized, key: str) -> bool:
    """Whether this adjustment is a rigid link, which is either absent or long enough to make."""
    return key == "free_length" and not sized.requirement.has_cable


def load_conditions(sized: Sized, most: str) -> Conditions:
    name = sized.requirement.name
    return dict.fromkeys(sized.figures.conditions(name, most), f"the part for {name} stays within its limits")


def on_poses(design: Design, stage: TuningStage) -> Design:
    """Few poses for a search, more to polish, and for the rounding the design's own with some between."""
    inputs = moving_inputs(design)
    if stage == "round":
        return refined(thinned(design, _POSES_TO_ROUND), _POSES_TO_ROUND)
    steps = _FEW_STEPS.get(len(inputs), 3)
    return with_steps(design, dict.fromkeys(inputs, steps if stage == "search" or len(inputs) > 3 else 2 * steps - 1))

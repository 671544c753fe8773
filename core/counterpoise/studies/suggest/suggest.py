"""Balancers for a mechanism that has only its loads: every family is tried in the plausible places, and ranked."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from counterpoise.edits.items import delete
from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError, Progress, error_at, nearest, no_progress, stages_of
from counterpoise.model.plans import Objective
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.table import Table
from counterpoise.statics.analysis import analyze, forces_of
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.attachments import points_of
from counterpoise.studies.balance.problem import appraise
from counterpoise.studies.suggest import rigging
from counterpoise.studies.suggest.added_mass import bar_length
from counterpoise.studies.suggest.families import FAMILIES
from counterpoise.studies.suggest.finishing import finish_idea
from counterpoise.studies.suggest.placements import Site
from counterpoise.studies.suggest.ranking import Suggestion, Yardstick
from counterpoise.studies.suggest.trial import Idea, Trial
from counterpoise.synthesis.torsion_bars import fit_torsion_bars

FAMILY_TITLES = {
    "extension_spring": "Extension spring",
    "gas_spring": "Gas spring",
    "torsion_spring": "Torsion spring",
    "torsion_bars": "Torsion bars",
    "counterweight": "Counterweight",
    "spring_on_cable": "Spring on a cable",
    "hanging_weight": "Hanging weight",
    "cam": "Cam",
}
FAMILY_NAMES = tuple(FAMILY_TITLES)
_RIGGED = {"spring_on_cable": rigging.on_pulleys, "hanging_weight": rigging.over_a_pulley}
_BARS = 3
"""One fewer in a finished design: within real tolerances the third gains nothing."""
_KEPT = 2
"""Of each family."""
_HELPS = 0.95
_BESIDE = 0.65
"""A strut may run beside a solid panel only if that leaves under this share of what one that keeps clear does."""
_ABSURD = 3.0
"""A balancer that stands off by this many times the machine's size is not offered."""
_GOOD_ENOUGH = 0.5
"""Unless something leaves less than this share of the effort, mounts beyond the ground's points are tried too."""
_CARDS, _WORTH_FINISHING = 3, 0.2
"""Finishing takes time: an idea must promise to be among so many leaders, and to trail the first by at most this."""
_LOST_IN_FINISHING, _AS_GOOD = 0.1, 0.03
"""A family's second idea must promise to beat its first by this; or, if it is the only family, to be that near."""
_IN_HAND = {"force_tolerance": ("3 %", "7 %"), "spring_tolerance": ("3 %", "5 %")}
"""A lid's goals are searched at these tolerances unless it states others: for ideal parts, so that they still hold with
real ones; and for ideas that will be finished, about those of the sheet."""


def suggest(
    design: Design,
    *,
    families: Sequence[str] = FAMILY_NAMES,
    count: int = 1,
    max_force: float | None = None,
    keep_balancers: bool = False,
    buildable: bool | None = None,
    on_found: Callable[[list[Suggestion]], None] | None = None,
    progress: Progress = no_progress,
) -> list[Suggestion]:
    """The best first. Each replaces the design's balancers, or with `keep_balancers` adds to them.

    `count` springs stand side by side, and pull or push with no more than `max_force` newtons together. The design's
    zones, shapes, load cases, conditions and goals all hold. If `buildable`, which is `optimize.buildable` unless
    given, each is a finished design. `on_found` gets the ranking so far whenever one is ready.
    """
    for family in families:
        if family not in FAMILY_NAMES:
            raise DesignError(f"unknown family '{family}'{nearest(family, FAMILY_NAMES)}")
    if not families or not 1 <= count <= 100 or (max_force is not None and not 0 < max_force < np.inf):
        raise DesignError("choose at least one family, 1 to 100 springs side by side, and a force above 0")
    buildable = design.optimize.buildable if buildable is None else buildable
    bare = design if keep_balancers else delete(design, [("balancers", name) for name in design.balancers])
    if not moving_inputs(bare):
        raise error_at(("inputs",), "no input goes through a range, so there is nothing to balance")
    by_hand = buildable and bare.hand is not None and len(moving_inputs(bare)) == 1
    objective: Objective = "hand_force" if by_hand or bare.optimize.objective == "hand_force" else "peak_effort"
    bare = replace(bare, optimize=replace(bare.optimize, objective=objective, buildable=False))
    measures = Measures(forces_of(analyze(thinned(bare, 49))))
    joined = {point for joint in bare.joints.values() for point in joint.between}
    unused = set(points_of(design, design.balancers)) - joined - set(points_of(bare, bare.elements))
    site = Site(measures, unused)
    if not site.peaks:
        raise InfeasibleError("the mechanism needs no effort as it is; add a mass or a force for a balancer to carry")
    names = [name for name in FAMILY_NAMES if name in families]
    # The usual answer comes first, so that its card is there at once.
    usual = "gas_spring" if bare.hand is not None or site.slide else "extension_spring"
    names.sort(key=lambda name: name != usual)
    job = _Job(bare, site, Yardstick(site, bare), count, max_force, buildable, on_found)
    job.run(names, lambda share: progress(0.9 * share))
    if site.is_marked and all(each.residual > _GOOD_ENOUGH * job.yardstick.unaided for each in job.found):
        job.yardstick = Yardstick(Site(measures, unused, anywhere=True), bare)
        job.run(names, lambda share: progress(0.9 + 0.1 * share))
    progress(1.0)
    if not job.found:
        reason = "no balancer that was tried helps and meets the conditions; allow more room or force"
        raise InfeasibleError(f"{reason}. {job.failure}" if job.failure else reason)
    return job.yardstick.ranked(job.found)


@dataclass
class _Job:
    bare: Design
    marked: Site
    yardstick: Yardstick
    count: int
    max_force: float | None
    buildable: bool
    on_found: Callable[[list[Suggestion]], None] | None
    found: list[Suggestion] = field(default_factory=list)
    failure: str = ""

    def run(self, families: list[str], progress: Progress) -> None:
        stages, waiting = stages_of(progress, len(families) + 2 * self.buildable), []
        for family in families:
            for idea in self._ideas(family, next(stages)):
                if self.buildable:
                    waiting.append((self._cost(family, idea), family, self._with_own_goals(idea)))
                elif idea.feasible:
                    design = self._with_own_ticks(self._with_own_goals(idea).design)
                    self._offer(self._rated(family, idea.where, design))
            if self.buildable and family in (families[0], families[-1]):
                self._finish(waiting, len(families), next(stages))
                waiting = []

    def _with_own_goals(self, idea: Idea) -> Idea:
        plan = replace(idea.design.optimize, weights=self.bare.optimize.weights)
        return idea._replace(design=replace(idea.design, hand=self.bare.hand, optimize=plan))

    def _ideas(self, family: str, progress: Progress) -> Iterator[Idea]:
        site, design = self.yardstick.site, self.bare
        if self.buildable and design.hand is not None:
            # Only a real part has the friction to stay put, so that is left to the finishing.
            design = schema.put(design, ("hand", "stays_put"), False)
        for key, shares in _IN_HAND.items() if design.hand else ():
            design = schema.put(design, ("hand", key), getattr(design.hand, key) or shares[self.buildable])
        design = replace(
            design, optimize=replace(design.optimize, weights=design.optimize.weights or self.yardstick.weights)
        )
        progress(0.0)
        if family in ("cam", "torsion_bars"):
            yield from rigging.cams(site, design) if family == "cam" else _bars(site, design, _BARS - self.buildable)
            return
        layouts = FAMILIES[family].layouts(site, self.max_force)
        trials = [Trial(self.yardstick, design, FAMILIES[family], layout, self.count) for layout in layouts]
        steps = stages_of(progress, len(trials) + _KEPT)
        for trial in trials:
            trial.search(next(steps))
        clear = min((each.best for each in trials if not each.layout[0].beside), default=None)
        if clear and not clear.violation and not self.buildable:  # Real struts are thick, and may do far worse.
            trials = [each for each in trials if not each.layout[0].beside or each.best.cost < _BESIDE * clear.cost]
        for trial in sorted(trials, key=lambda each: each.best)[:_KEPT]:
            # Stock struts are searched afresh, with more force than the ideal ones had.
            if trial.best.violation == 0 or (self.buildable and FAMILIES[family].from_stock):
                idea = trial.idea(next(steps), exact=not self.buildable)
                if family in _RIGGED:
                    yield from _RIGGED[family](site, idea, self.yardstick.added(idea.design))
                else:
                    yield idea

    def _rated(self, family: str, where: str, design: Design) -> Suggestion:
        title = FAMILY_TITLES[family]
        if len(self.yardstick.added(design)) > 1:
            title = "Springs on cables" if family == "spring_on_cable" else title.removesuffix("s") + "s"
        return self.yardstick.rated(family, f"{title} {where}", design, self.marked)

    def _with_own_ticks(self, design: Design) -> Design:
        """What the user had set free is so again, beside the new balancer's own settings."""
        own, theirs = design.optimize, self.bare.optimize
        plan = replace(own, vary=Table({**theirs.vary, **own.vary}), within=Table({**theirs.within, **own.within}))
        return replace(design, optimize=plan)

    def _offer(self, suggestion: Suggestion) -> None:
        if suggestion.residual < _HELPS * self.yardstick.unaided and suggestion.room < _ABSURD * self.marked.span:
            same = [each for each in self.found if each.title == suggestion.title and each.design == suggestion.design]
            self.found += [suggestion] * (not same)
            if self.on_found:
                self.on_found(self.yardstick.ranked(self.found))

    def _cost(self, family: str, idea: Idea) -> float:
        try:
            rated = self._rated(family, idea.where, idea.design)
            if family == "torsion_bars":
                longest = max(bar_length(idea.design, name) for name in self.yardstick.added(idea.design))
                rated = replace(rated, room=max(longest - self.marked.size, 0.0))
            return self.yardstick.cost(rated)
        except DesignError:  # A strut that is far out of its stroke; the finishing starts afresh.
            return 1.0

    def _finish(self, ideas: list[tuple[float, str, Idea]], families: int, progress: Progress) -> None:
        """The most promising first, and only while they may rival the finished. Families asked for by name get one."""
        to_beat: dict[str, float] = {}
        steps = stages_of(progress, len(ideas))
        for cost, family, idea in sorted(ideas, key=lambda each: each[0]):
            step, costs = next(steps), sorted(map(self.yardstick.cost, self.found))
            if cost > to_beat.get(family, np.inf):
                continue
            outdone = sum(each < cost for each in costs)
            hopeless = outdone >= _CARDS or (outdone >= 2 and cost > costs[0] + _WORTH_FINISHING)
            if hopeless and families == len(FAMILY_NAMES):
                break
            try:
                self._offer(done := self._finished(family, idea, step))
                as_good = cost + _AS_GOOD if families == 1 else 0.0
                to_beat.setdefault(family, max(as_good, self.yardstick.cost(done) - _LOST_IN_FINISHING))
            except (InfeasibleError, DesignError) as error:
                self.failure = self.failure or f"{FAMILY_TITLES[family]}: {error}"

    def _finished(self, family: str, idea: Idea, progress: Progress) -> Suggestion:
        done, remarks = finish_idea(idea, FAMILIES.get(family), self.yardstick, self.max_force, progress)
        rated, verdict = self._rated(family, idea.where, self._with_own_ticks(done.design)), done.verdict
        remarks = (*remarks, *verdict.objections, *["Friction does not hold what it leaves."] * (not verdict.balanced))
        rated = replace(rated, remarks=(*rated.remarks, *remarks), warnings=rated.warnings + len(remarks))
        return replace(rated, added_mass=verdict.added_mass, description=done.description)


def _bars(site: Site, bare: Design, bars: int) -> Iterator[Idea]:
    hinges = [name for name in site.peaks if name in bare.joints and bare.joints[name].type == "revolute"]
    for arrangement in ("parallel", "series") if hinges else ():
        design = replace(bare, optimize=replace(bare.optimize, vary=Table(), within=Table()))
        design = rigging.with_goals_as_load(site, design)
        try:
            for name in hinges:
                design = fit_torsion_bars(design, name, bars, arrangement, "least_peak").design
        except InfeasibleError:
            continue
        design = replace(design, loads=bare.loads)
        yield Idea(f"in {arrangement} at {' and '.join(hinges)}", design, appraise(design)[1])

"""From goals to a design that works as built: real parts, round figures, and a sheet without a warning.

The least effort is found first. Then the gentlest design that comes near it, and gentler ones that cost more effort.
Each gets its parts, is tuned for them and rounded, and is at last judged as the order sheet will judge it.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, Progress, nearest, no_progress
from counterpoise.parts.built import as_built
from counterpoise.parts.cable_layout import with_real_cables
from counterpoise.parts.catalogue import Catalogue
from counterpoise.parts.order import Order, size_parts
from counterpoise.sketch.routing import with_plumb_end
from counterpoise.studies.balance import brief
from counterpoise.studies.balance.alternatives import (
    NEARLY_AS_GOOD,
    Finished,
    description_of,
    moved_settings,
    titled,
    worth_finishing,
)
from counterpoise.studies.balance.anchors import with_anchors_set_back
from counterpoise.studies.balance.criterion import CAN_BE_MADE, Criterion
from counterpoise.studies.balance.explanation import Unfinished, explanation, is_useless, uselessness
from counterpoise.studies.balance.freedom import untouched
from counterpoise.studies.balance.making import with_made_parts
from counterpoise.studies.balance.part_lists import ListSearch, PartList, stock_parts, with_stock_parts
from counterpoise.studies.balance.problem import appraise
from counterpoise.studies.balance.shortlist import shortlisted
from counterpoise.studies.balance.tuning import Tuned, polished, rounded
from counterpoise.studies.balance.valleys import least_effort, least_load
from counterpoise.studies.balance.working_design import WorkingDesign, stated_friction
from counterpoise.studies.verdict import Verdict, sheet_tolerances, verdict_of

_GENTLER = (0.25, 0.6)
"""The shares of more effort that the gentler alternatives may need."""
_RUNNERS_UP = 2
_AS_PROMISED = 1.06
"""If parts and rounding take the recommended design past this times the least effort, the best is finished too."""
_SPARES, _FOR_ROUNDING_TO_MEND = (0.0, 0.005, 0.025), 0.1
"""If round figures miss a goal by less than that share, the design is tuned again with these to spare."""
_SPOILT, _FRESH_STARTS = 1.2, 3
"""Wire comes in steps, so the real spring may need that many times the effort. Its mounts are then found afresh."""


def finish(
    design: Design,
    *,
    keep: Collection[str] = (),
    catalogues: Mapping[str, Catalogue] | None = None,
    widen: bool = False,
    alternatives: bool = True,
    progress: Progress = no_progress,
    preview: Callable[[Design], None] | None = None,
) -> list[Finished]:
    """The recommended design, and then its `alternatives` from the least effort to the least load.

    Balancers to `keep` are left as they are; those in `catalogues` get a part from theirs. If nothing can be finished
    within what is free, `widen` frees the balancers' sizes and then their mounts. Only where no design has a clean
    sheet is one given that works but has a warning, which its verdict then names.
    """
    for name in (name for name in (*keep, *(catalogues or ())) if name not in design.balancers):
        raise DesignError(f"there is no balancer '{name}'{nearest(name, design.balancers)}")
    aliases = brief.aliases_of(design)
    keep = tuple(aliases.get(name, name) for name in keep)
    catalogues = {aliases.get(name, name): each for name, each in (catalogues or {}).items()}
    given = brief.stated(brief.renamed(with_real_cables(design), aliases), catalogues)
    movable = [name for name in (given.balancers if widen else untouched(given)) if name not in keep]
    job = _Job(given, catalogues, {new: old for old, new in aliases.items()}, movable, _Watch(progress), preview)
    frictions = {name: stated_friction(given, name) for name in given.balancers}
    freedoms = brief.freedoms(given, keep, catalogues, widen)
    drafts = [WorkingDesign(brief.working(each), keep=keep, frictions=frictions) for each in freedoms]
    found = job.first_clean(drafts, _GENTLER if alternatives else ())
    progress(1.0)
    return [replace(each, moved=moved_settings(design, each.design)) for each in found]


class _Watch:
    """The number of steps is not known beforehand, so each takes a share of the way that is left."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.done = progress, 0.0

    def step(self, share: float) -> Progress:
        start, self.done = self.done, self.done + share * (1 - self.done)
        width, most = self.done - start, [0.0]

        def report(part: float) -> None:
            most[0] = max(most[0], part)
            self.progress(start + width * most[0])

        return report


@dataclass
class _Job:
    given: Design
    catalogues: Mapping[str, Catalogue]
    names: dict[str, str]
    """The user's names for the balancers that have another here."""
    movable: Collection[str]
    """The balancers whose mounts are held by no bounds of the user's."""
    watch: _Watch
    preview: Callable[[Design], None] | None

    def first_clean(self, drafts: list[WorkingDesign], gentler: tuple[float, ...]) -> list[Finished]:
        """From the first draft that ends without a warning. Failing that, any that works."""
        failures = []
        for strict in (True, False):
            flawed = []
            for draft in drafts:
                try:
                    flawed.append(found := self._attempt(replace(draft, strict=strict, advised=strict), gentler))
                except Unfinished as error:
                    failures.append(error)
                else:
                    if not found[0].verdict.objections:
                        return found
            if flawed:
                return min(flawed, key=lambda found: len(found[0].verdict.objections))
        raise failures[len(drafts) - 1]  # The strict attempt with the most freedom.

    def _attempt(self, draft: WorkingDesign, gentler: tuple[float, ...]) -> list[Finished]:
        draft, part_lists = self._with_lists(draft)
        floor = brief.floor_of(draft.design)
        listed_search = ListSearch(draft, part_lists[0]) if len(part_lists) == 1 and not draft.to_make else None
        found = listed_search.search(Criterion(floor), self.watch.step(0.3)) if listed_search else []
        if listed_search and not found and self.catalogues:
            raise self._unsuited(listed_search.part_list)
        if listed_search:
            draft, part_lists = replace(draft, listed=()), []
        if not found or (found[0].violation and not self.catalogues):  # A strut can also be made to order.
            made = least_effort(draft, Criterion(floor), self.watch.step(0.4))
            listed_search, found = (listed_search, found) if found and made.violation else (None, [made])
        best = self._show(found[0])
        if best.violation:
            raise self._failure(best)
        floor, others = brief.with_effort_to_spare(floor, best.draft.design, best.effort), [best]
        for allowance in (NEARLY_AS_GOOD, *gentler):
            criterion, step = Criterion(floor).gentler(allowance, best.efforts, best.load), self.watch.step(0.25)
            found += (
                listed_search.search(criterion, step)
                if listed_search
                else least_load(others[-1].draft, criterion, step)
            )
            others.append(min(found, key=lambda each: each.rank(criterion)))
        finished: list[tuple[Tuned, Finished]] = []
        failure = Unfinished("")
        wanted = list(worth_finishing(best, others[1:]))
        ids = set(map(id, wanted))
        # One that is squeezed between two limits may have no round figures.
        runners_up = (each for each in found if not each.violation and each.effort > best.effort * (1 + 1e-3))
        for tuned in (*wanted, *sorted(runners_up, key=lambda each: each.effort)[:_RUNNERS_UP]):
            if finished and id(tuned) not in ids:
                break
            clean = [each.effort for each, done in finished if not done.verdict.objections]
            if not gentler and clean and clean[0] + floor < _AS_PROMISED * (best.effort + floor):
                break
            try:
                finished.append(self._realised(tuned, part_lists, floor))
            except Unfinished as error:
                failure = error
        if not finished:
            raise failure
        return titled(finished, floor)[: None if gentler else 1]

    def _with_lists(self, draft: WorkingDesign) -> tuple[WorkingDesign, list[PartList]]:
        """With the parts that are bought held, and the lists from which others will come."""
        design = draft.design
        if bought := [name for name in design.balancers if brief.is_bought(design, name)]:
            draft = draft.holding(sized for sized in size_parts(design).parts if sized.requirement.name in bought)
        part_lists: list[PartList] = []
        for name in draft.to_make:
            if name in self.catalogues:
                draft, part_list = shortlisted(draft, name, self.catalogues[name])
                part_lists.append(part_list)
            elif name not in draft.keep and (sold := stock_parts(design, name)):
                part_lists = with_stock_parts(part_lists, sold, design)
        return replace(draft, listed=tuple(name for part_list in part_lists for name in part_list.names)), part_lists

    def _show(self, tuned: Tuned) -> Tuned:
        if self.preview and not tuned.violation:
            self.preview(self._handed_back(tuned.draft.design))
        return tuned

    def _unsuited(self, part_list: PartList) -> Unfinished:
        name = self.names.get(part_list.name, part_list.name)
        return Unfinished(f"no listed part suits {name}; give its mounts more room, or choose from another list")

    def _realised(self, ideal: Tuned, part_lists: Collection[PartList], floor: float) -> tuple[Tuned, Finished]:
        """Give the draft the parts that it still lacks, tune it for them, round it and judge it."""
        draft, criterion, step = ideal.draft, Criterion(floor), self.watch.step(0.4)
        for part_list in part_lists:
            if not (found := ListSearch(draft, part_list).search(criterion, self.watch.step(0.3))):
                raise self._unsuited(part_list)
            draft = found[0].draft
        tried: list[Tuned] = []
        for _ in range(_FRESH_STARTS if draft.to_make else 1):
            # The mounts are rounded first, because a part can be made to suit them but they cannot suit it so well.
            draft = rounded(draft, criterion)[0].draft if draft.to_make else draft
            for spare in _SPARES:
                made = self._with_parts(draft, criterion, step, spare)
                if not 0 < made[0].violation < _FOR_ROUNDING_TO_MEND:
                    break
            tried = sorted(tried + made, key=lambda each: each.rank(criterion))
            if tried[0].violation or tried[0].effort + floor < _SPOILT * (ideal.effort + floor):
                break
            draft = polished(draft.weighed(), criterion, step).draft
        if tried[0].violation:
            raise self._failure(tried[0])
        judged = []
        for tuned in (each for each in tried if not each.violation):
            step(1.0)
            judged.append((tuned, self._judged(tuned.draft.design)))
            if not judged[-1][1].verdict.objections:
                break
        # A warning that none of them escapes is not of the finishing's making, such as that on a cold climate's seals.
        tuned, finished = min(judged, key=lambda pair: (_fails(pair[1].verdict), len(pair[1].verdict.objections)))
        if _fails(verdict := finished.verdict):
            raise Unfinished(" ".join(verdict.objections), finished.design, tuple(verdict.unmet))
        if not self.catalogues and is_useless(finished):
            raise Unfinished(uselessness(tuned.draft, verdict), finished.design)
        return self._show(tuned), finished

    def _with_parts(self, draft: WorkingDesign, criterion: Criterion, progress: Progress, spare: float) -> list[Tuned]:
        """A few drafts in round figures with all their parts, the best first."""
        draft = with_made_parts(draft, criterion, progress, spare)
        if draft.to_make:
            return [Tuned(draft, 1.0, 0.0, 0.0, (CAN_BE_MADE,))]
        shares = sheet_tolerances(draft.design, draft.held)
        draft = replace(draft, design=brief.with_tolerances(draft.design, self.given, shares))
        tried = [
            *rounded(polished(draft, criterion, progress, spare=spare).draft, criterion, 3),
            *rounded(draft, criterion),
        ]
        return sorted(tried, key=lambda each: each.rank(criterion))

    def _handed_back(self, design: Design) -> Design:
        return brief.renamed(brief.handed_back(design, self.given), self.names)

    def _judged(self, design: Design) -> Finished:
        order = _as_ordered(self._handed_back(design))
        movable = [self.names.get(name, name) for name in self.movable]
        if (roomy := with_anchors_set_back(order, movable)) is not order.design:
            order = min(order, _as_ordered(roomy), key=lambda each: len(verdict_of(each).objections))
        design = order.design
        plain = replace(design, optimize=replace(design.optimize, buildable=False))
        objective, verdict = appraise(plain)[0], verdict_of(order)
        return Finished(design, "", description_of(order), objective, order.ideal.summary, verdict, {})

    def _failure(self, tuned: Tuned) -> Unfinished:
        missed, reason = tuned.missed, explanation(tuned.draft, tuned.missed)
        for alias, name in self.names.items():
            missed, reason = tuple(text.replace(alias, name) for text in missed), reason.replace(alias, name)
        return Unfinished(reason, self._handed_back(tuned.draft.design), missed)


def _as_ordered(design: Design) -> Order:
    """Of the design with its parts' own figures."""
    order = size_parts(design := reduce(with_plumb_end, design.balancers, design))
    built = design if order.built is None else as_built(design, order.parts)
    return order if built == design else size_parts(built)


def _fails(verdict: Verdict) -> bool:
    return bool(verdict.faults or verdict.unmet)

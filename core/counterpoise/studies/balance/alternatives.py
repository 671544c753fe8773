"""Finished designs side by side: which to recommend, which others to show, and in what words."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from counterpoise.model.design import Design
from counterpoise.model.schema import get
from counterpoise.model.settings import setting_paths
from counterpoise.parts.order import Order
from counterpoise.statics.analysis import Summary
from counterpoise.studies.balance.attachments import value_of
from counterpoise.studies.balance.criterion import Criterion
from counterpoise.studies.balance.tuning import Tuned
from counterpoise.studies.verdict import Verdict

NEARLY_AS_GOOD = 0.05
"""The recommended design may need this share more effort than the best, before it is rounded."""
_FOR_ROUNDING = 0.005
_DISTINCT = 0.03, 0.12
"""An alternative is worth showing if it needs this share less effort, or has that share less load."""


@dataclass(frozen=True)
class Finished:
    """`objective` is the hand force or the effort that was made least. `moved` has settings before and after, in SI."""

    design: Design
    title: str
    description: str
    objective: float
    summary: dict[str, Summary]
    verdict: Verdict
    moved: dict[str, tuple[float, float]]


def worth_finishing(best: Tuned, gentler: list[Tuned]) -> Iterator[Tuned]:
    """The recommended design first. One that is hardly gentler than the last is left out."""
    last = None
    for tuned in gentler:
        if not tuned.violation and (last is None or tuned.load < (1 - _DISTINCT[1]) * last.load):
            yield (last := tuned)
        if tuned is gentler[0] and (tuned.violation or tuned.effort > best.effort):
            yield best


def titled(finished: list[tuple[Tuned, Finished]], floor: float) -> list[Finished]:
    """The gentlest of those within about 5 % of the best, and then the others that no design beats on both counts."""
    fewest = min(len(each.verdict.objections) for _, each in finished)
    finished = [pair for pair in finished if len(pair[1].verdict.objections) == fewest]
    least = min(tuned.effort for tuned, _ in finished)
    criterion = Criterion(floor, NEARLY_AS_GOOD + _FOR_ROUNDING, least, max(tuned.load for tuned, _ in finished))
    near = [pair for pair in finished if not pair[0].rank(criterion)[1]]
    chosen, recommended = min(
        near, key=lambda pair: (round(pair[0].load / max(criterion.load, 1e-9), 2), pair[0].effort)
    )
    found, last = [replace(recommended, title="Recommended")], (chosen, recommended)
    gentler = iter(("Gentler", "Gentlest"))
    for tuned, each in sorted(finished, key=lambda pair: pair[0].effort):
        if tuned.effort + floor < (1 - _DISTINCT[0]) * (chosen.effort + floor):
            found += [replace(each, title="Least effort")] * (len(found) == 1)
        elif tuned.load < (1 - _DISTINCT[1]) * last[0].load and each.verdict.pin_load < last[1].verdict.pin_load:
            found.append(replace(each, title=next(gentler, "Gentlest")))
            last = tuned, each
    return found


def description_of(order: Order) -> str:
    counts: Counter[str] = Counter()
    for sized in order.parts:
        title = " ".join(filter(None, [sized.kind.title.lower(), sized.part.part_number]))
        counts[f"{title}, {sized.figures.in_brief(order.design.view.units)}"] += sized.requirement.element.count
    return "; ".join(f"{count} × {text}" for text, count in counts.items())


def moved_settings(before: Design, after: Design) -> dict[str, tuple[float, float]]:
    """A setting that only follows a parameter is not listed beside it."""
    old, new = setting_paths(before), setting_paths(after)
    changed = (name for name, path in new.items() if name in old and get(before, old[name]) != get(after, path))
    moved = {}
    for name in changed:
        try:
            moved[name] = value_of(before, name), value_of(after, name)
        except KeyError:  # It changed with the pose.
            continue
    return {name: ends for name, ends in moved.items() if abs(ends[1] - ends[0]) > 1e-9}

"""Why no part can be made for a balancer, and what would change that."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from counterpoise.model.design import Design
from counterpoise.model.units import UnitSystem
from counterpoise.parts.checks import worst_margin
from counterpoise.parts.requirements import Requirement, choice_of
from counterpoise.parts.sizing import KINDS, Sized, assess, candidates, makes_for, nearest_miss

_ROOM = ("max_diameter", "max_length", "arbor")
_SPLITS = (2, 3, 4, 6, 8, 12)


@dataclass(frozen=True)
class WayOut:
    """A change to the balancer's `PartChoice` that was tried, and gives a part that passes."""

    text: str
    changes: dict[str, Any]


@dataclass(frozen=True)
class Refusal:
    requirement: Requirement
    reason: str
    nearest: Sized | None
    ways_out: tuple[WayOut, ...]

    @property
    def message(self) -> str:
        ways = [way.text for way in self.ways_out] + ["let Balance find the best design that can be built"]
        return f"{self.requirement.label} cannot be made: {self.reason}. Ways out: {'; or '.join(ways)}."


def refusal_of(requirement: Requirement, system: UnitSystem) -> Refusal:
    tried = [(way, candidates(requirement.asking(**way.changes))) for way in _possible_ways(requirement)]
    ways = tuple(way for way, parts in tried if parts)
    nearest = nearest_miss(requirement)
    # Sharing the load cures no fault of principle, such as a kind has its own words for.
    if nearest and not _cause(nearest, system) and (several := as_several(requirement)):
        count, split = several.requirement.element.count, several.requirement.rules.split
        ways += (WayOut(f"use {count} smaller ones side by side", {"split": split}),)
    cramped = [assess(sized.part, requirement) for way, parts in tried if way.changes.keys() & _ROOM for sized in parts]
    if cramped:
        roomy = max(cramped, key=lambda sized: float(worst_margin(sized.checks)))
        causes = "; ".join(check.sentence(system) for check in roomy.failures)
        reason = f"no part that does the job fits the room given. For the nearest, {causes}"
        return Refusal(requirement, reason, roomy, ways)
    return Refusal(requirement, _reason(requirement, nearest, system), nearest, ways)


def as_several(requirement: Requirement) -> Sized | None:
    """One of the fewest smaller parts that can share the load, and are not too big themselves."""
    for times in _SPLITS if requirement.can_split else ():
        for sized in candidates(requirement.asking(split=times * requirement.rules.split))[:1]:
            if all(check.key != "too_big" for check in sized.warnings):
                return sized
    return None


def taking(design: Design, name: str, changes: dict[str, Any]) -> Design:
    """The design with some of a balancer's `PartChoice` changed."""
    return replace(design, parts=design.parts.put(name, replace(choice_of(design, name), **changes)))


def _possible_ways(requirement: Requirement) -> Iterator[WayOut]:
    rules, kinds = requirement.rules, dict.fromkeys(KINDS[make] for make in makes_for(requirement.element))
    ways = dict(way for kind in kinds for way in kind.ways_out(requirement))
    ways["lift the limits on space"] = dict.fromkeys(name for name in _ROOM if getattr(rules, name) is not None)
    ways["use the usual material"] = {"material": ""}
    if len(makes_for(requirement.element)) > 1 and not requirement.has_cable:
        ways["allow another kind of part"] = {"make": "automatic"}
    for text, changes in ways.items():
        if any(getattr(rules, name) != value for name, value in changes.items()):
            yield WayOut(text, changes)


def _cause(nearest: Sized, system: UnitSystem) -> str:
    return nearest.figures.why_refused({check.key: check for check in nearest.failures}, system)


def _reason(requirement: Requirement, nearest: Sized | None, system: UnitSystem) -> str:
    if not requirement.peak > 0:
        return "it carries no load in any pose"
    if nearest is None:
        return "no stock size exists in that material"
    causes = [check for check in nearest.failures if check.key != "match"] or nearest.failures
    worst = "; ".join(check.sentence(system) for check in sorted(causes, key=lambda check: float(check.margin))[:3])
    cause = _cause(nearest, system)
    return f"{f'{cause}. In' if cause else 'in'} the nearest that stock sizes give, {worst}"

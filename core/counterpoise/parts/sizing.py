"""From a requirement to ranked parts, and from any part to its figures and checks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.elements import Element
from counterpoise.model.errors import DesignError, error_at
from counterpoise.model.expressions import evaluate
from counterpoise.model.ordering import Part
from counterpoise.model.schema import with_figures
from counterpoise.model.validate import validate
from counterpoise.parts.checks import ROUNDING, Check, at_most, worst_margin
from counterpoise.parts.coverage import dense
from counterpoise.parts.figures import record_of
from counterpoise.parts.guidelines import Guidelines
from counterpoise.parts.kind import NO_MATERIAL, Figures, Kind, kinds_by_make
from counterpoise.parts.requirements import Requirement, requirements_of
from counterpoise.parts.stock import Material
from counterpoise.statics.forces import solve

KINDS = kinds_by_make()
_OFFERED = 8


@dataclass(frozen=True)
class Sized:
    """A part in its place. `figures` holds its fields and all that follows from them, in SI."""

    part: Part
    figures: Figures
    checks: tuple[Check, ...]
    advice: tuple[Check, ...]

    @property
    def kind(self) -> Kind:
        return type(self.figures)

    @property
    def requirement(self) -> Requirement:
        return self.figures.requirement

    need = requirement  # Its released name.

    @property
    def material(self) -> Material:
        return self.figures.metal

    @property
    def life(self) -> float | None:
        return self.figures.life

    @property
    def stored_energy(self) -> float | None:
        return self.figures.stored_energy

    @property
    def hook_opening(self) -> float | None:
        return self.figures.hook_opening

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passes)

    @property
    def warnings(self) -> tuple[Check, ...]:
        return tuple(check for check in self.advice if not check.passes)

    @property
    def passes(self) -> bool:
        return not self.failures


def makes_for(element: Element) -> tuple[str, ...]:
    return tuple(make for make, kind in KINDS.items() if element.type in kind.makes[make])


def guidelines_for(element: Element) -> Guidelines:
    """Those of the kind of part that has the name of the element's type, if one has."""
    return KINDS.get(element.type, Figures).guidelines


def kinds_for(requirement: Requirement) -> list[Kind]:
    """The kinds to try, the likeliest first. A named material rules out those that are not made of it."""
    makes, make = makes_for(requirement.element), requirement.rules.make
    if make != "automatic" and make not in makes:
        cause = f"a {requirement.element.type} cannot be made as '{make}'; choose from automatic, {', '.join(makes)}"
        raise error_at(("parts", requirement.name, "make"), cause)
    kinds = list(dict.fromkeys(KINDS[each] for each in makes if make in ("automatic", each)))
    kinds.sort(key=lambda kind: not kind.suits(requirement))
    faults = []
    for kind in kinds[:]:
        try:
            materials_for(kind, requirement, requirement.rules.material)
        except DesignError as error:
            kinds.remove(kind)
            faults.append(error)
    if faults and not kinds:
        raise error_at(("parts", requirement.name, "material"), faults[0])
    return kinds


def materials_for(kind: Kind, requirement: Requirement, name: str) -> list[Material]:
    return requirement.stock.materials(kind.use, name, requirement.rules.stock) if kind.use else [NO_MATERIAL]


def design_requirements(design: Design) -> list[Requirement]:
    """Of the balancers for which there is a kind of part."""
    forces = solve(dense(design))
    forces.refuse_non_finite()
    if design.balancers and not np.any(forces.counted):
        raise error_at(("inputs",), "no pose can be reached, so no part can be sized")
    return [requirement for requirement in requirements_of(forces, explained=True) if makes_for(requirement.element)]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.ndarray | np.generic) else value


def assess(part: Part, requirement: Requirement, design: Design | None = None) -> Sized:
    """Any part in the place of a requirement. The `design` gives the parameters that its fields may use."""
    path, scope = ("parts", requirement.name, "chosen", requirement.index), validate(design).scope if design else {}
    makes = [make for make in makes_for(requirement.element) if KINDS[make].record is type(part)]
    if not makes:
        raise error_at(path, f"a part of type {part.type} cannot serve as a {requirement.element.type}; choose again")
    kind, fields = KINDS[makes[0]], vars(with_figures(part, lambda value: float(evaluate(value, scope))))
    try:
        with np.errstate(all="ignore"):
            material = materials_for(kind, requirement, part.material or requirement.rules.material)[0]
            v = kind(fields, requirement, material)
            checks, advice = [*v.all_checks(), _match(v)], list(v.all_advice())
            v.estimate()
    except DesignError as error:
        raise error_at(path, error) from None
    vars(v).update({name: _plain(value) for name, value in vars(v).items()})
    checks, advice = ([Check(*_plain(tuple(check))) for check in each] for each in (checks, advice))
    return Sized(part, v, tuple(checks), tuple(advice))


def _match(v: Figures) -> Check:
    """Catches a part that was chosen before the design changed, and a stock part that has not been tuned for."""
    aims = v.aims(v.requirement)
    apart = max(abs(float(real - wanted)) for real, wanted in zip(v.loads, aims, strict=True))
    limit, cure = (0.01, "choose again") if v.made_to_order else (0.1, "balance again with it")
    peak = max(*map(abs, aims), 1e-9)
    method = f"Of the greatest {v.requirement.measure}, at either end; if more, {cure}"
    return at_most("match", "Difference from the design", apart / peak, limit, "share", method)


def _ranked(kind: Kind, requirement: Requirement, tidy: bool) -> Iterator[tuple[tuple[float, ...], Part]]:
    """The best few options of each stock size, with keys by which they sort."""
    for material in materials_for(kind, requirement, requirement.rules.material):
        with np.errstate(all="ignore"):
            v = kind(fields := kind.options(requirement, material, tidy), requirement, material)
            if not np.size(v.size):
                continue
            missed = np.nan_to_num(-worst_margin(v.all_checks()), nan=1e30)
            advice = sum(0.5**at * (check.margin < -ROUNDING) for at, check in enumerate(v.all_advice()))
        missed = np.where(missed > ROUNDING, missed, 0.0)
        *keys, sizes = np.broadcast_arrays(missed, advice - 2 * v.favoured, v.cost, v.size)
        order = np.lexsort(keys[::-1])
        for row in order[np.sort(np.unique(sizes[order], return_index=True)[1])][: 2 * _OFFERED]:
            own = {
                name: np.ravel(value)[row] if np.size(value) > 1 else _plain(value) for name, value in fields.items()
            }
            if all(np.isfinite(value) for value in own.values() if isinstance(value, float)):
                part = record_of(kind.record, own | {"material": material.name}, requirement.rules.stock)
                yield tuple(float(key[row]) for key in keys), part


def _assessed(kind: Kind, requirement: Requirement, tidy: bool) -> list[Sized]:
    ranked = sorted(_ranked(kind, requirement, tidy), key=lambda each: each[0])
    return [assess(part, requirement) for _, part in ranked[: 2 * _OFFERED]]


def candidates(requirement: Requirement) -> list[Sized]:
    """Parts that pass every check, best first: by the advice that they follow, and then the lightest."""
    found: list[Sized] = []
    for kind in kinds_for(requirement) if requirement.peak > 0 else ():
        # Where round numbers just miss, the exact ones that `buildable.shortfall` judged are offered.
        for tidy in (True, False):
            if passing := [each for each in _assessed(kind, requirement, tidy) if each.passes]:
                found += passing[:_OFFERED]
                break
    return found


def nearest_miss(requirement: Requirement) -> Sized | None:
    """The option that fails by least, to show what stands in the way."""
    kinds = kinds_for(requirement) if requirement.peak > 0 else []
    suited = [kind for kind in kinds if kind.suits(requirement)] or kinds[:1]
    misses = (sized for kind in suited for sized in _assessed(kind, requirement, tidy=True)[:1])
    return max(misses, key=lambda sized: float(np.nan_to_num(worst_margin(sized.checks), nan=-np.inf)), default=None)


def chosen_part(requirement: Requirement) -> Part | None:
    chosen: tuple[Part, ...] = requirement.rules.chosen
    return chosen[requirement.index] if requirement.index < len(chosen) else None


def part_for(design: Design, requirement: Requirement) -> Sized | None:
    """The chosen part, whether it passes or not; without one the best candidate, if there is any."""
    part = chosen_part(requirement)
    return next(iter(candidates(requirement)), None) if part is None else assess(part, requirement, design)

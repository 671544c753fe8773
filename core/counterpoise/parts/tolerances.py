"""The tolerances that an order sheet allows, and the warnings about parts that pass."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from counterpoise.model.design import Design
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table
from counterpoise.model.units import LENGTH, UnitSystem, in_unit
from counterpoise.parts.checks import ROUNDING, Check
from counterpoise.parts.figures import text_of
from counterpoise.parts.order import size_parts
from counterpoise.parts.refusals import as_several
from counterpoise.parts.requirements import dimensions_of
from counterpoise.parts.sizing import Sized


class Alert(NamedTuple):
    """What can go wrong with a part that passes, in `brief` and in full with its cure; and the checks concerned."""

    brief: str
    text: str
    checks: tuple[Check, ...] = ()


def allowed_tolerances(design: Design, parts: Iterable[Sized] | None = None) -> Table[Value]:
    """What the sheet allows on the balancers' settings, in the form of `design.tolerances`."""
    found: dict[str, Value] = {}
    for sized in size_parts(design).parts if parts is None else parts:
        name, usual = sized.requirement.name, sized.figures.usual_tolerances()
        for field, dimension in dimensions_of(design.balancers[name]).items():
            if field in usual and (dimension == LENGTH or vars(sized.requirement.fields).get(field)):
                found[f"{name}.{field}"] = in_unit(
                    float(sized.figures.tolerance(field)), "mm" if dimension == LENGTH else "%", 6
                )
    return Table(found)


def _overloads(sized: Sized, system: UnitSystem) -> Iterator[Alert]:
    """A safety factor is there to cover this, so the stresses are held against the allowables without it."""
    share, factor, over = sized.figures.usual_tolerances()["rate"], sized.requirement.rules.safety_factor, []
    share = share if sized.requirement.measure == "force" else float(sized.figures.tolerance("rate"))
    for check in sized.checks:
        strong, limit = check.actual * (1 + share), check.limit * factor
        if check.by_load and check.measure in ("stress", "share") and strong > limit * (1 + ROUNDING):
            figures = (text_of(each, check.measure, system) for each in (strong, limit))
            over.append((check, f"{check.name.lower()} is {' against '.join(figures)}"))
    if over and all(check.passes for check, _ in over):
        yield Alert(
            "overloaded at its load tolerance",
            f"If it comes {100 * share:.3g} % strong, as this sheet allows, it is overloaded: "
            f"{'; '.join(text for _, text in over)}. "
            f"Raise the safety factor to {1 + share:.3g} and choose again; if no part then fits, balance again.",
            tuple(check for check, _ in over),
        )


def _offer(sized: Sized, system: UnitSystem) -> str:
    """Several smaller springs, for one that is too big."""
    stores = f" It stores {text_of(sized.stored_energy or 0, 'energy', system, 3)}."
    if (smaller := as_several(sized.requirement)) is None:
        return stores
    mass, count = text_of(smaller.figures.mass, "mass", system, 3), smaller.requirement.element.count
    split = smaller.requirement.rules.split
    return f"{stores} {count} side by side would weigh {mass} each: set its part's split to {split}."


def alerts_of(sized: Sized, system: UnitSystem) -> list[Alert]:
    alerts = list(_overloads(sized, system)) if "rate" in sized.figures.usual_tolerances() else []
    for check in sized.warnings:
        if check.warning and (check.actual >= 0 or sized.passes):
            sentence = check.sentence(system)
            text = f"{sentence[0].upper()}{sentence[1:]}. {check.method}."
            alerts.append(Alert(check.warning, text + (_offer(sized, system) if check.key == "too_big" else "")))
    return alerts

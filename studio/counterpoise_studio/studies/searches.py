"""What Balance and Suggest ask of the core, and their answers as alternatives. No widgets here."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.errors import Progress
from counterpoise.model.settings import setting_dimension
from counterpoise.model.units import UnitSystem
from counterpoise.parts.order import size_parts
from counterpoise.studies.balance.explanation import Unfinished
from counterpoise.studies.balance.finish import finish
from counterpoise.studies.balance.freedom import with_freedom
from counterpoise.studies.balance.optimize import optimize
from counterpoise.studies.balance.problem import variables_of
from counterpoise.studies.suggest.ranking import Suggestion
from counterpoise.studies.suggest.suggest import suggest
from counterpoise.studies.verdict import Verdict, verdict_of
from counterpoise_studio.studies.alternatives import Alternative
from counterpoise_studio.widgets.rich_text import figure_text

Moves = Mapping[str, tuple[float, float]]
"""Settings before and after, in SI."""


class Answer(NamedTuple):
    """The first of `designs` is to be applied. With a `refusal` it is only the nearest miss, if there is one."""

    designs: list[Design]
    alternatives: Sequence[Alternative] = ()
    notes: Sequence[str] = ()
    refusal: str = ""
    moved: Sequence[Moves] = ()
    """For each of the designs, or for none."""
    may_widen: bool = False
    """Whether it could be tried again with more set free."""


def _alternative(design: Design, title: str, parts: str, verdict: Verdict) -> Alternative:
    figures = verdict.label, verdict.after, verdict.dimension, verdict.pin_load, verdict.added_mass
    return Alternative(design, title, parts, *figures, warning=" ".join(verdict.objections))


def balance_with_parts(
    design: Design, preview: Callable[[Design], None], progress: Progress, widen: bool = False
) -> Answer:
    try:
        found = finish(design, widen=widen, progress=progress, preview=preview)
    except Unfinished as miss:
        return Answer([miss.nearest] if miss.nearest else [], refusal=str(miss), may_widen=not widen)
    alternatives = [_alternative(each.design, each.title, each.description, each.verdict) for each in found]
    if len(found) > 1:
        alternatives[0] = alternatives[0]._replace(why="The gentlest that comes within about 5 % of the least effort.")
    return Answer([each.design for each in found], alternatives, moved=[each.moved for each in found])


def balance_ideal(design: Design, preview: Callable[[Design], None], progress: Progress) -> Answer:
    free = with_freedom(schema.put(design, ("optimize", "buildable"), False))
    optimum = optimize(free, progress=progress, preview=preview)
    notes = [f"{name} is at its {end} bound. Widening it may help." for name, end in optimum.active_bounds.items()]
    notes += [f"Met with nothing to spare: {text}." for text in optimum.active_constraints]
    if optimum.fine_objective > 1.01 * optimum.objective + 1e-9:
        excess = 100 * (optimum.fine_objective / max(optimum.objective, 1e-9) - 1)
        notes.append(f"Between the poses it is {excess:.0f} % worse. Give the inputs more steps.")
    varied = variables_of(free)
    moved = {name: (old, optimum.parameters[name]) for name, old in zip(varied.settings, varied.present, strict=True)}
    return Answer([optimum.design], (), notes, "" if optimum.feasible else optimum.reason, [moved])


def suggestions(
    design: Design, found: Callable[[list[Alternative]], None], progress: Progress, ideal: bool, **options: Any
) -> list[Alternative]:
    """`found` is given those so far, each time that there is a new one."""
    verdicts: list[tuple[Design, Verdict]] = []

    def alternative(each: Suggestion) -> Alternative:
        """Its figures are the verdict's, so that the card says what the window and the sheet will."""
        verdict = next((verdict for judged, verdict in verdicts if judged is each.design), None)
        if verdict is None:
            verdicts.append((each.design, verdict := verdict_of(size_parts(each.design), as_drawn=ideal)))
        card = _alternative(each.design, each.title, each.description, verdict)
        return card._replace(why=each.why, warning=" ".join(each.remarks), added_mass=each.added_mass)

    def tell(ranked: list[Suggestion]) -> None:
        found(list(map(alternative, ranked)))

    return list(map(alternative, suggest(design, buildable=not ideal, on_found=tell, progress=progress, **options)))


def changes(design: Design, moved: Moves, system: UnitSystem) -> list[tuple[str, ...]]:
    rows = (
        (name, *(figure_text(end, setting_dimension(design, name), system, 4) for end in ends))
        for name, ends in moved.items()
    )
    return [row for row in rows if row[1] != row[2]]

"""The figures that say how well a design is balanced, as rich text. No widgets here."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, Progress
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import with_values
from counterpoise.model.units import FORCE, UnitSystem, effort_dimension, format_quantity, number_text
from counterpoise.statics.analysis import Analysis, analyze
from counterpoise.statics.cautions import Caution
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.rich_text import (
    MARKS,
    State,
    figure_text,
    marked_lines,
    note,
    prose,
    sentence,
    state_colour,
    unbroken,
)

if TYPE_CHECKING:
    from counterpoise.parts.refusals import Refusal
    from counterpoise.studies.verdict import Verdict

_MILD_CAUTIONS = ("unreachable", "idle", "no_pin", "reversed")
"""With any other, the mechanism cannot work as drawn."""
_WAY_ON = "Try Balance, or see the Order step for why."
_MOST_LISTED = 6
_LITTLE_LEFT = 0.1


def gravity_of(caution: Caution) -> State:
    return "warning" if caution.key in _MILD_CAUTIONS else "bad"


def state_of(verdict: "Verdict", cautions: Iterable[Caution]) -> State:
    """The gravest of all that is known. A bare mechanism is neither good nor bad."""
    states = {verdict.state, *map(gravity_of, cautions)}
    return "bad" if "bad" in states else "warning" if "warning" in states else verdict.state


def greyed(text: str) -> str:
    return re.sub(r"color:#\w+", f"color:{theme.colours().muted}", text)


def _large(label: str, figure: str, state: State, before: str = "") -> str:
    c, mark = theme.colours(), "" if state == "none" else f"&nbsp; {MARKS[state]}"
    start = f"<span style='color:{c.muted}'>{before} → </span>" * bool(before)
    end = f"<b style='color:{state_colour(state)}'>{figure}{mark}</b>"
    return f"{note(label)}<br><span style='font-size:x-large'>{start}{end}</span>"


def headline(verdict: "Verdict", state: State, basis: str, system: UnitSystem) -> str:
    before, after = (figure_text(each, verdict.dimension, system) for each in (verdict.before, verdict.after))
    if verdict.balanced is None:
        return _large(f"{verdict.label}, without a balancer", before, "none")
    return _large(f"{verdict.label}, {basis}", after, state, before.rpartition(" ")[0])


def headline_as_drawn(analysis: Analysis, system: UnitSystem) -> str:
    """Quick enough to follow a drag, and so without real parts or a colour."""
    with suppress(DesignError):
        if analysis.hand is not None:
            return _large("Hand force, as drawn", figure_text(analysis.hand.worst, FORCE, system), "none")
    names = moving_inputs(analysis.design) or list(analysis.design.inputs)[:1]
    return _large("Effort, as drawn", ", ".join(_peak(analysis, name, system) for name in names[:2]), "none")


def results(
    verdict: "Verdict | None", faults: list[str], cautions: Iterable[Caution], refusals: Iterable["Refusal"]
) -> str:
    """The gravest first. The `cautions` are listed already, and the Order step has adjusters and `refusals` in full."""
    in_brief = {each.message: f"{each.requirement.label} cannot be made as drawn. {_WAY_ON}" for each in refusals}
    lines: list[tuple[State, str]] = [("bad", prose(text)) for text in faults]
    if verdict is not None:
        worse = verdict.state == "bad" and verdict.after > verdict.before
        met = [goal.text for goal in verdict.goals if goal.met and goal.key != "require"]
        if conditions := sum(goal.met and goal.key == "require" for goal in verdict.goals):
            met.append("meets its condition" if conditions == 1 else f"meets {conditions} conditions")
        lines += [("bad", "It is worse than with no balancer.")] * worse
        lines += [("bad", f"Not met: {prose(goal.text)}.") for goal in verdict.goals if not goal.met]
        lines += [("bad", prose(in_brief.get(text, text))) for text in verdict.faults]
        lines += [("good", prose(sentence(text))) for text in sorted(met, key=len)]
        if verdict.balanced is False and not worse:
            much = verdict.after > _LITTLE_LEFT * verdict.before
            lines.append(("warning", "Much of the effort is left." if much else "Friction does not quite hold it."))
        told = {f"{each.message}." for each in cautions} | {*verdict.restated, *verdict.adjusters}
        lines += [("warning", prose(text)) for text in (*verdict.warnings, *verdict.part_warnings) if text not in told]
        lines += [("none", note(text)) for text in verdict.facts if text not in told]
        if verdict.adjusters:
            lines.append(("none", note("Real springs vary, so it needs an adjuster: see the Order step.")))
    return marked_lines(lines)


def _effort(analysis: Analysis, name: str, value: float, system: UnitSystem) -> str:
    return unbroken(figure_text(value, effort_dimension(analysis.design.coordinates[name]), system))


def _peak(analysis: Analysis, name: str, system: UnitSystem) -> str:
    return _effort(analysis, name, analysis.summary[name].peak, system)


def _efforts(analysis: Analysis, name: str, baseline: Analysis | None, system: UnitSystem) -> str:
    design, summary = analysis.design, analysis.summary[name]
    figures = [f"peak {_peak(analysis, name, system)}", f"RMS {_effort(analysis, name, summary.rms, system)}"]
    if design.balancers and math.isfinite(summary.work_ratio):
        figures.append(f"{number_text(round(100 * summary.work_ratio, 4), 3)}&nbsp;% of the work is left")
    if baseline and name in baseline.effort and baseline.design.coordinates[name] == design.coordinates[name]:
        figures.append(f"baseline peak {_peak(baseline, name, system)}")
    return f"As drawn, at {escape(name)}: {', '.join(figures)}."


def _rests(analysis: Analysis, system: UnitSystem) -> str:
    design, moving = analysis.design, moving_inputs(analysis.design)
    summaries = [analysis.summary[name] for name in moving]
    if not analysis.reachable.any() or not any(summary.unbalanced_peak > 1e-12 for summary in summaries):
        return ""
    exact = [name for name, s in zip(moving, summaries, strict=True) if s.peak <= 1e-9 * max(s.unbalanced_peak, 1e-3)]
    if exact == moving:
        return "Exactly balanced: it rests in every pose."
    if exact:
        return f"No effort in any pose at {escape(', '.join(exact))}."
    places = []
    for index, equilibrium in enumerate(analysis.equilibria[:_MOST_LISTED]):
        at = ", ".join(format_quantity(v, design.coordinates[name], system) for name, v in equilibrium.at.items())
        places.append(f"<a href='{index}'>{at.replace(' deg', '°')}</a>&nbsp;{equilibrium.stability}")
    if len(analysis.equilibria) > _MOST_LISTED:
        places.append(f"{len(analysis.equilibria) - _MOST_LISTED} more")
    return f"Equilibria: {'; '.join(places)}" if places else "No equilibrium within the range."


def _friction(analysis: Analysis) -> str:
    if not any(np.any(friction > 0) for friction in analysis.friction.values()):
        return ""
    holds = np.all(
        [np.abs(effort) <= analysis.friction[name] + 1e-9 for name, effort in analysis.effort.items()], axis=0
    )
    return f"Friction holds it in {holds.sum():,} of {analysis.reachable.sum():,} poses."


def _case(design: Design, case: str, system: UnitSystem) -> str:
    from counterpoise.studies.tolerance.formulas import resizing_note

    try:
        analysis = analyze(with_values(design, design.cases[case]))
        found = "peak " + ", ".join(_peak(analysis, name, system) for name in analysis.effort)
        found += "".join(f"; {escape(caution.message)}" for caution in analysis.cautions)
    except DesignError as error:
        found = escape(str(error))
    return f"Case {escape(case)}: {found}. {escape(resizing_note(design, design.cases[case]))}".removesuffix(". ")


def details(analysis: Analysis, baseline: Analysis | None, system: UnitSystem, progress: Progress) -> str:
    """The lesser figures of each input, the equilibria, each a link to its index, friction and the load cases."""
    lines = [_efforts(analysis, name, baseline, system) for name in analysis.design.inputs]
    lines += [_rests(analysis, system), _friction(analysis)]
    for index, case in enumerate(analysis.design.cases):
        progress(index / len(analysis.design.cases))
        lines.append(_case(analysis.design, case, system))
    return "<br>".join(filter(None, lines))

"""From an idea with ideal parts to a finished design."""

from collections.abc import Iterator
from dataclasses import replace

from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.errors import Progress, stages_of
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import thinned
from counterpoise.model.settings import hand_input
from counterpoise.model.table import Table
from counterpoise.model.units import display_unit, effort_dimension, in_unit
from counterpoise.parts.refusals import taking
from counterpoise.statics.forces import solve
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.alternatives import Finished
from counterpoise.studies.balance.explanation import Unfinished
from counterpoise.studies.balance.finish import finish
from counterpoise.studies.balance.freedom import with_free_size
from counterpoise.studies.suggest.families import Family
from counterpoise.studies.suggest.ranking import Yardstick
from counterpoise.studies.suggest.rigging import anchor_of
from counterpoise.studies.suggest.trial import Idea, force_limit, requiring, with_round_point

_MORE_FORCE_FROM_STOCK, _MORE_FORCE = 2.0, 1.3
"""Stock parts are searched afresh, up to this times the usual limit. Other parts may have that times their idea's."""
_FRICTIONS = (0.06, 0.15)
"""Shares of the bare effort: about what a strut's tolerance leaves over its own friction, and a steel spring's."""


def finish_idea(
    idea: Idea, family: Family | None, yardstick: Yardstick, max_force: float | None, progress: Progress
) -> tuple[Finished, tuple[str, ...]]:
    """With remarks on what had to be added. Cams and bars have no `family`, as they were not found by a search."""
    design, limits = idea.design, []
    for name, place in zip(yardstick.added(design), idea.layout, strict=False):
        assert family is not None
        count = design.balancers[name].count
        if place.force:
            most = _MORE_FORCE_FROM_STOCK * place.force / count
            if not family.from_stock:
                most = _MORE_FORCE * float(Measures(solve(thinned(design, 49)))[f"{name}.max_force"][0])
            limits.append(force_limit(name, max_force / count if max_force else most))
        if family.make != "automatic":
            design = taking(design, name, {"make": family.make})
        if family.from_stock:
            design = with_free_size(schema.remove(design, ("optimize", "vary", f"{name}.force")), name)
        if family.behind_pulley:  # With nothing ticked, the finishing may also set its anchor back.
            design = schema.put(design, ("optimize", "vary"), Table())
            design = with_round_point(design, anchor_of(design, name))
    attempts = list(_with_friction(requiring(design, tuple(limits), idea.proportion), yardstick))
    steps, failures = stages_of(progress, len(attempts)), []
    for design, remarks in attempts:
        try:
            (done,) = finish(design, keep=yardstick.bare.balancers, alternatives=False, progress=next(steps))
        except Unfinished as error:
            failures.append(error)
            continue
        # The conditions that steered the search are no goals of the user's.
        return replace(done, design=requiring(done.design, (), (*idea.fit, *(() if max_force else limits)))), remarks
    raise failures[0]


def _with_friction(design: Design, yardstick: Yardstick) -> Iterator[tuple[Design, tuple[str, ...]]]:
    """The design as it is, and then, if it must stay wherever it is put, with more and more friction to hold it."""
    yield design, ()
    if design.hand is None or not design.hand.stays_put or (name := hand_input(design)) not in design.joints:
        return
    unit = display_unit(effort_dimension(design.coordinates[name]), design.view.units)
    present = float(Numbers(design).of(design.joints[name].friction))
    for share in _FRICTIONS:
        friction = in_unit(present + share * yardstick.before[name].peak, unit, 2)
        remark = f"To stay put it needs a friction hinge or brake: {name} has been given {friction.replace('*', '·')}."
        yield schema.put(design, ("joints", name, "friction"), friction), (remark,)

"""Builds of a design whose numbers are off by their tolerances.

A formula that sizes a balancer is worked out once, for the drawing. A build with a heavier load does not get a stiffer
spring, so such formulas are held at their nominal values here. Formulas of pure geometry, and those of loads, follow.
"""

from collections.abc import Mapping

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import error_at
from counterpoise.model.expressions import Array
from counterpoise.model.numbers import Numbers
from counterpoise.model.schema import get
from counterpoise.model.settings import setting_path, setting_paths
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table
from counterpoise.model.units import in_unit
from counterpoise.model.validate import is_share, validate
from counterpoise.statics.hand import USUAL_FORCE_TOLERANCE
from counterpoise.studies.presets import usual_tolerances
from counterpoise.studies.tolerance.formulas import sources_of


def nominal(design: Design, setting: str) -> float:
    path = setting_path(design, setting)
    try:
        return float(Numbers(design).of(get(design, path)))
    except KeyError:
        raise error_at(path, "it changes with the pose; choose a parameter in its formula instead") from None


def _not_given(design: Design, tolerances: Mapping[str, Value]) -> dict[str, Value]:
    """Those that the design has neither on the setting itself nor on the parameter that it names."""
    paths = setting_paths(design)
    return {
        name: value
        for name, value in tolerances.items()
        if name not in design.tolerances and get(design, paths[name]) not in design.tolerances
    }


def _on_the_sheet(design: Design) -> dict[str, Value]:
    """What the order allows on the balancers. A tolerance that the handle's goals state comes first."""
    from counterpoise.parts.tolerances import allowed_tolerances

    found, paths = dict(allowed_tolerances(design)), setting_paths(design)
    for name, element in design.balancers.items():
        if element.tolerance_key == "force_tolerance":
            stated = design.hand and design.hand.force_tolerance
            found[f"{name}.force"] = _percent(design, stated or found.get(f"{name}.force", USUAL_FORCE_TOLERANCE))
        elif design.hand and design.hand.spring_tolerance and f"{name}.rate" in paths:
            found[f"{name}.rate"] = _percent(design, design.hand.spring_tolerance)
    return found


def _percent(design: Design, share: Value) -> str:
    return in_unit(float(Numbers(design).of(share)), "%", 6)


def studied_tolerances(design: Design) -> Table[Value]:
    """The design's own. A lid also has those that its order sheet allows, as its goals must hold with them."""
    return Table({**design.tolerances, **(_not_given(design, _on_the_sheet(design)) if design.hand else {})})


def starting_tolerances(design: Design) -> Table[Value]:
    """The design's own; for the rest what the order sheet allows, and else a usual figure."""
    return Table({**design.tolerances, **_not_given(design, {**usual_tolerances(design), **_on_the_sheet(design)})})


def half_widths(design: Design) -> dict[str, float]:
    """How far each toleranced setting may be off either way, in SI."""
    if not design.tolerances:
        raise error_at(("tolerances",), "nothing has a tolerance; give one to a rate, a length or a mass")
    numbers = Numbers(design)
    return {
        name: float(numbers.of(value)) * (abs(nominal(design, name)) if is_share(value) else 1.0)
        for name, value in design.tolerances.items()
    }


class Builds:
    def __init__(self, design: Design) -> None:
        self.design, paths = design, setting_paths(design)
        self._values = {name: get(design, path) for name, path in paths.items()}
        kinds = validate(design).kinds
        forceful = {"g"} | {name for name, kind in kinds.items() if kind.dimension and kind.dimension.mass}
        sources = {name: sources_of(design, value) for name, value in self._values.items()}
        self._sized = {name for name, path in paths.items() if path[0] == "balancers" and sources[name]}
        self._placed = {name for name, path in paths.items() if path[0] == "bodies" and sources[name] & forceful}
        following = (n for n, path in paths.items() if path[0] in ("loads", "bodies") and n not in self._placed)
        self._shared = set().union(*(sources[name] for name in following))
        self._fixed = {name for name in paths if sources[name] <= kinds.keys()}

    def candidates(self, errors: Mapping[str, Array]) -> dict[str, Array]:
        """For the engine: the value of every setting that an error changes or that must not follow one."""
        design, count = self.design, len(next(iter(errors.values())))
        parameters = {name: nominal(design, name) + errors[name] for name in errors if name in design.parameters}
        everything = Numbers(design, parameters)
        own = Numbers(design, {name: value for name, value in parameters.items() if name not in self._shared})
        found = dict(parameters)
        for name, value in self._values.items():
            held = name in self._fixed and (name in self._sized or name in self._placed) and value not in parameters
            if name in design.parameters or not (name in errors or (held and np.ndim(everything.of(value)))):
                continue
            if not held and name in self._fixed:
                base = everything.of(value)
            else:
                base = own.of(value) if name in self._sized and held else nominal(design, name)
            found[name] = np.broadcast_to(np.ravel(base), count) + errors.get(name, 0.0)
        return found

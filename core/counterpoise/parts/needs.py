"""What the mechanism asks of each part: its travel and its loads, for one design or for a batch."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.elements import (
    ConstantForce,
    Element,
    Fields,
    JointElement,
    LineElement,
    Mass,
    Pneumatic,
    SeriesBars,
    TorsionSpring,
)
from counterpoise.model.expressions import Scalar
from counterpoise.model.ordering import PartChoice
from counterpoise.model.settings import setting_path, with_values
from counterpoise.model.syntax import names_in
from counterpoise.parts.figures import in_si
from counterpoise.parts.stock import Stock, load_stock
from counterpoise.statics.forces import Forces, solve

USUAL_RIPPLE = 0.05


@dataclass(frozen=True)
class Need:
    """In SI. A batch's figures are columns, so that they broadcast against a row of options.

    `travel` is the least and greatest length, or twist. `loads` are the tension, or the moment, at those two; for a
    counterweight they are its least and greatest mass. `index` counts the bars of a stack.
    """

    name: str
    element: Element
    fields: Fields
    rules: Fields
    stock: Stock
    travel: tuple[Scalar, Scalar]
    loads: tuple[Scalar, Scalar]
    rate: Scalar = 0.0
    angles: tuple[Scalar, Scalar] = (0.0, 0.0)
    index: int = 0

    @property
    def label(self) -> str:
        return f"{self.name} {self.index + 1}" if isinstance(self.element, SeriesBars) else self.name

    @property
    def peak(self) -> Scalar:
        return np.maximum(np.abs(self.loads[0]), np.abs(self.loads[1]))

    @property
    def unloaded_length(self) -> Scalar:
        """Where a coil spring's line of force, drawn on, would meet zero."""
        length: Scalar = self.fields.free_length - getattr(self.fields, "initial_tension", 0.0) / self.rate
        return length


def choice_of(design: Design, name: str) -> PartChoice:
    return design.parts.get(name, PartChoice())


def parameters_behind(design: Design, paths: Iterable[tuple[str | int, ...]]) -> set[str]:
    """The parameters on which anything under `paths` depends, directly or through others."""
    pending = [
        name
        for path in paths
        for _, node, shape in schema.walk(schema.get(design, path), schema.shape_at(design, path))
        if shape.form == "value"
        for name in names_in(node)
    ]
    found: set[str] = set()
    while pending:
        if (name := pending.pop()) in design.parameters and name not in found:
            found.add(name)
            pending += names_in(design.parameters[name])
    return found


def _moved_cases(forces: Forces) -> list[Forces]:
    """The load cases that change the geometry, such as an anchor that is moved for each payload."""
    design = forces.design
    if not design.cases:
        return []
    shaping = parameters_behind(design, [("bodies",), ("joints",), ("inputs",), ("couplings",)])
    return [
        solve(with_values(design, values), forces.numbers.overrides or None)
        for values in design.cases.values()
        if any(name in shaping or setting_path(design, name)[0] == "bodies" for name in values)
    ]


def _column(value: Scalar) -> Scalar:
    return float(np.ravel(value)[0]) if np.size(value) == 1 else np.reshape(value, (-1, 1))


def _extremes(forces: Forces, values: Scalar) -> tuple[Scalar, Scalar]:
    grid = forces.motion.grid
    if not np.all(forces.counted):
        values = np.where(forces.counted, values, np.nan)
    rows = grid.rows(values, forces.numbers.count if np.ndim(values) > len(grid.shape) else 1)
    return _column(np.fmin.reduce(rows, axis=1)), _column(np.fmax.reduce(rows, axis=1))


def _range_of(cases: list[Forces], name: str) -> tuple[Scalar, Scalar]:
    element = cases[0].design.elements[name]

    def values(forces: Forces) -> Scalar:
        if isinstance(element, JointElement):
            return forces.motion.coordinates[element.joint]
        return forces.line(name).length if isinstance(element, LineElement) else forces.fields(name).mass

    lows, highs = zip(*(_extremes(forces, values(forces)) for forces in cases), strict=True)
    return reduce(np.fmin, lows), reduce(np.fmax, highs)


def needs_of(forces: Forces) -> Iterator[Need]:
    """One for each balancer, or for each bar of a stack. A plain `force` is no part, and has none."""
    design, stock, cases = forces.design, load_stock(), [forces, *_moved_cases(forces)]
    for name, element in design.balancers.items():
        if not isinstance(element, LineElement | JointElement | Mass):
            continue
        rules = in_si(choice_of(design, name), lambda value: _column(forces.numbers.of(value)))
        fields = Fields(**vars(forces.numbers.fields(name)))
        for key, value in vars(fields).items():
            setattr(fields, key, tuple(map(_column, value)) if isinstance(value, tuple) else _column(value))
        low, high = _range_of(cases, name)
        need = Need(name, element, fields, rules, stock, (low, high), (low, high))
        if isinstance(element, SeriesBars):
            sense = 1 if element.acts == "above" else -1
            ends = zip(fields.rates, *(element.bar_moments_at(fields, angle) for angle in (low, high)), strict=True)
            for index, (rate, first, last) in enumerate(ends):
                yield replace(_twisted(need, rate, sense * first / rate, sense * last / rate), index=index)
        elif isinstance(element, TorsionSpring):
            yield _twisted(need, fields.rate, element.twist_at(fields, low), element.twist_at(fields, high))
        elif isinstance(element, LineElement):
            loads = element.tension_at(fields, low), element.tension_at(fields, high)
            yield replace(need, loads=_rippled(need, loads), rate=np.maximum(getattr(fields, "rate", 0.0), 1e-6))
        else:
            yield need


def _twisted(need: Need, rate: Scalar, low: Scalar, high: Scalar) -> Need:
    loads = rate * low, rate * high
    return replace(need, travel=(low, high), loads=loads, rate=np.maximum(rate, 1e-9), angles=need.travel)


def _rippled(need: Need, loads: tuple[Scalar, Scalar]) -> tuple[Scalar, Scalar]:
    """A cylinder's force cannot be constant: it is given the allowed ripple about its mean."""
    ripple = need.rules.ripple
    if not (isinstance(need.element, ConstantForce) or (isinstance(need.element, Pneumatic) and ripple is not None)):
        return loads
    mean = (loads[0] + loads[1]) / 2
    half = np.abs(mean) * np.minimum(USUAL_RIPPLE if ripple is None else ripple, 1.9) / 2
    return mean - half, mean + half

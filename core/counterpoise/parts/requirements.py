"""What the mechanism asks of each part: its travel and its loads, for one design or for a batch."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, TypeVar

import numpy as np

from counterpoise.model import schema
from counterpoise.model.cables import Wrap
from counterpoise.model.design import Design
from counterpoise.model.elements import (
    CoilSpring,
    Element,
    HangingWeight,
    JointElement,
    LineElement,
    Mass,
    Pneumatic,
    SeriesBars,
    ShaftSpring,
    TorsionSpring,
)
from counterpoise.model.errors import error_at
from counterpoise.model.expressions import Scalar
from counterpoise.model.numbers import seat_of
from counterpoise.model.ordering import PartChoice
from counterpoise.model.units import LENGTH, NUMBER, Dimension
from counterpoise.model.validate import is_share
from counterpoise.parts import cable
from counterpoise.parts.coverage import adjustment, cautions_for, solved_cases
from counterpoise.parts.figures import Measure
from counterpoise.parts.life import cycles_of
from counterpoise.parts.stock import Stock, load_stock
from counterpoise.statics.forces import Forces

_E = TypeVar("_E")


@dataclass(frozen=True)
class Requirement:
    """In SI. A batch's figures are columns, so that they broadcast against a row of options.

    `travel` is the least and greatest length, or twist, and `loads` are the `measure` at those two; a fixed weight
    has its least and greatest mass for both. `angles` is the range of its joint, and `index` counts a stack's bars.
    """

    name: str
    element: Element
    fields: Element
    """The element in SI."""
    rules: PartChoice
    stock: Stock
    travel: tuple[Scalar, Scalar]
    loads: tuple[Scalar, Scalar]
    rate: Scalar = 0.0
    angles: tuple[Scalar, Scalar] = (0.0, 0.0)
    index: int = 0
    cautions: tuple[str, ...] = ()
    measure: Measure = "mass"
    room: Scalar = np.inf
    """On a cable: how long the part may be when shortest, and still stay off the first pulley."""
    tolerances: Mapping[str, Scalar] = field(default_factory=dict)
    """The design's own, by the element's field: metres of a length, and a share of anything else."""
    temperatures: tuple[Scalar, Scalar] | None = None

    @property
    def label(self) -> str:
        return f"{self.name} {self.index + 1}" if isinstance(self.element, SeriesBars) else self.name

    @property
    def peak(self) -> Scalar:
        return np.maximum(np.abs(self.loads[0]), np.abs(self.loads[1]))

    @property
    def cycles(self) -> float:
        return cycles_of(self.rules.duty)

    @property
    def has_cable(self) -> bool:
        """A cable takes up whatever length the part does not."""
        return self.element.on_cable or self.rules.make == "spring_on_cable"

    @property
    def free_length(self) -> Scalar:
        return self.fields_as(CoilSpring).free_length

    @property
    def unloaded_length(self) -> Scalar:
        """Where a coil spring's line of force, drawn on, would meet zero."""
        return self.free_length - getattr(self.fields, "initial_tension", 0.0) / self.rate

    @property
    def can_split(self) -> bool:
        return not isinstance(self.element, SeriesBars | Pneumatic)

    def fields_as(self, element_type: type[_E]) -> _E:
        assert isinstance(self.fields, element_type)
        return self.fields

    def asking(self, **changes: Any) -> "Requirement":
        """With some of its `PartChoice` changed."""
        requirement = replace(self, rules=replace(self.rules, **changes))
        if requirement.rules.split == self.rules.split:
            return requirement
        if not self.can_split:
            raise error_at(("parts", self.name, "split"), "this balancer cannot be split; raise its count instead")
        # All that has mass in its dimension is shared out: rates, forces, moments and masses.
        share = self.rules.split / requirement.rules.split
        shared = ((key, getattr(self.fields, key)) for key, each in dimensions_of(self.element).items() if each.mass)
        count = round(self.element.count / share)
        return replace(
            requirement,
            element=replace(self.element, count=count),
            fields=replace(self.fields, count=count, **{key: share * each for key, each in shared if each is not None}),
            loads=(share * self.loads[0], share * self.loads[1]),
            rate=share * self.rate,
        )


def dimensions_of(element: Element) -> dict[str, Dimension]:
    """Of each field that is a single number."""
    marks = ((key, shape.mark(schema.Quantity)) for key, shape in schema.fields_of(type(element)).items())
    return {key: mark.dimension or NUMBER for key, mark in marks if mark}


def choice_of(design: Design, name: str) -> PartChoice:
    return design.parts.get(name, PartChoice())


def _column(value: Scalar) -> Scalar:
    return float(np.ravel(value)[0]) if np.size(value) == 1 else np.reshape(value, (-1, 1))


def _extremes(forces: Forces, values: Scalar) -> tuple[Scalar, Scalar]:
    grid = forces.motion.grid
    if not np.all(forces.counted):
        values = np.where(forces.counted, values, np.nan)
    rows = grid.rows(values, forces.numbers.count if np.ndim(values) > len(grid.shape) else 1)
    return _column(np.fmin.reduce(rows, axis=1)), _column(np.fmax.reduce(rows, axis=1))


def _range_of(forces: Forces, cases: Iterable[Forces], name: str) -> tuple[Scalar, Scalar]:
    """Over the load cases too. One that adjusts the balancer counts as moving its end by as much the other way."""
    element = forces.fields(name)
    if isinstance(element, Mass):
        return _extremes(forces, element.mass)

    def values(case: Forces) -> Scalar:
        own = case.motion.coordinates[element.joint] if isinstance(element, JointElement) else case.line(name).length
        return own if case is forces else own - adjustment(forces, case, name)

    lows, highs = zip(*(_extremes(case, values(case)) for case in (forces, *cases)), strict=True)
    return reduce(np.fmin, lows), reduce(np.fmax, highs)


def _tolerances(forces: Forces, name: str, fields: Element) -> dict[str, Scalar]:
    """One may be on the parameter that a field names. A lid's force tolerance is that of its gas springs."""
    design, element, found = forces.design, forces.design.elements[name], {}
    for key, dimension in dimensions_of(element).items() if design.tolerances else ():
        given = [
            each for setting, each in design.tolerances.items() if setting in (f"{name}.{key}", getattr(element, key))
        ]
        if given and getattr(fields, key) is not None:
            size = np.maximum(np.abs(getattr(fields, key)), 1e-30)
            width = sum(_column(forces.numbers.of(each)) * (size if is_share(each) else 1.0) for each in given)
            found[key] = width if dimension == LENGTH else width / size
    if design.hand and (share := np.max(forces.numbers.of(design.hand.force_tolerance or 0))):
        found["force"] = np.minimum(found.get("force", np.inf), share)
    return {key: width for key, width in found.items() if np.all(width > 0)}


def _twisted(requirement: Requirement, rate: Scalar, low: Scalar, high: Scalar) -> Requirement:
    loads = rate * low, rate * high
    return replace(requirement, travel=(low, high), loads=loads, rate=np.maximum(rate, 1e-9), measure="moment")


def _by_element(requirement: Requirement, forces: Forces) -> Iterator[Requirement]:
    """Turns the range of the element's length or angle into the travel and loads of its part."""
    element, (low, high) = requirement.fields, requirement.travel
    if isinstance(element, JointElement):
        requirement = replace(requirement, angles=_range_of(forces, (), requirement.name))
    if isinstance(element, SeriesBars):
        ends = zip(element.rates, *(element.bar_moments_at(angle) for angle in (low, high)), strict=True)
        for index, (rate, first, last) in enumerate(ends):
            twists = element.sense * first / rate, element.sense * last / rate
            yield replace(_twisted(requirement, rate, *twists), index=index)
    elif isinstance(element, TorsionSpring):
        yield _twisted(requirement, element.rate, element.twist_at(low), element.twist_at(high))
    elif isinstance(element, JointElement):
        yield replace(requirement, loads=(element.moment_at(low), element.moment_at(high)), measure="moment")
    elif isinstance(element, ShaftSpring):
        # Twist counts counter-clockwise. A drum at the path's first end turns the cable's way as it pays out.
        seat, winds = seat_of(forces.design, requirement.name), [element.wind_at(each) for each in (low, high)]
        wrap = element.over[seat] if element.over else None
        forwards = isinstance(wrap, Wrap) and (wrap.sense > 0) == (seat == 0)
        yield _twisted(requirement, element.rate, *(winds if forwards else (-winds[1], -winds[0])))
    elif isinstance(element, HangingWeight):
        yield replace(requirement, loads=(element.weight, element.weight))
    elif isinstance(element, LineElement):
        loads = element.tension_at(low), element.tension_at(high)
        yield replace(requirement, loads=loads, rate=np.maximum(getattr(element, "rate", 0.0), 1e-6), measure="force")
    else:
        yield requirement


def requirements_of(forces: Forces, explained: bool = False) -> Iterator[Requirement]:
    """One for each balancer, or for each bar of a stack. A plain `force` is no part, and has none.

    The requirements of a single design can be `explained`, which gives them their cautions.
    """
    design, stock, cases = forces.design, load_stock(), solved_cases(forces)
    given = [_column(forces.numbers.of(each)) for each in design.hand.temperatures] if design.hand else []
    temperatures = (np.minimum(*given), np.maximum(*given)) if given else None
    for name, element in design.balancers.items():
        if not isinstance(element, LineElement | JointElement | Mass):
            continue
        choice = choice_of(design, name)
        rules = schema.with_figures(replace(choice, split=1), lambda value: _column(forces.numbers.of(value)))
        fields = schema.with_figures(forces.numbers.fields(name), _column)
        if isinstance(fields, LineElement):
            fields = replace(fields, g=_column(fields.g), drum_radius=_column(fields.drum_radius))
        span = _range_of(forces, cases.values(), name)
        cautions = tuple(cautions_for(forces, cases, name)) if explained else ()
        requirement = Requirement(name, element, fields, rules, stock, span, span, cautions=cautions)
        room, tolerances = cable.room(forces, name), _tolerances(forces, name, fields)
        requirement = replace(requirement, room=room, tolerances=tolerances, temperatures=temperatures)
        yield from (each.asking(split=choice.split) for each in _by_element(requirement, forces))

"""The same design on other poses."""

from collections.abc import Mapping
from dataclasses import replace

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, nearest
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table
from counterpoise.model.units import si_unit
from counterpoise.model.validate import pose_count


def moving_inputs(design: Design) -> list[str]:
    """The inputs that go through a range, in the order written."""
    return [name for name, each in design.inputs.items() if pose_count(each) > 1]


def pinned(design: Design, at: Mapping[str, Value]) -> Design:
    """The design with some inputs held at one value each."""
    inputs = design.inputs
    for name, value in at.items():
        if name not in inputs:
            raise DesignError(f"there is no input '{name}'{nearest(name, inputs)}")
        inputs = inputs.put(name, replace(inputs[name], hold=value))
    return replace(design, inputs=inputs) if at else design


def pinned_si(design: Design, at: Mapping[str, float]) -> Design:
    return pinned(design, {name: f"{float(value)!r} {si_unit(design.coordinates[name])}" for name, value in at.items()})


def with_steps(design: Design, steps: Mapping[str, int]) -> Design:
    inputs = Table(
        (name, replace(each, steps=steps[name]) if name in steps else each) for name, each in design.inputs.items()
    )
    return design if inputs == design.inputs else replace(design, inputs=inputs)


def thinned(design: Design, poses: int) -> Design:
    """The design on about `poses` poses at most, over the same ranges."""
    counts = {name: pose_count(design.inputs[name]) for name in moving_inputs(design)}
    each = max(3, round(poses ** (1 / max(len(counts), 1))))
    return with_steps(design, {name: min(count, each) for name, count in counts.items()})


def refined(design: Design, poses: int = 200_000) -> Design:
    """The design with up to three more poses between each two, as far as that stays within `poses`."""
    counts = {name: pose_count(design.inputs[name]) for name in moving_inputs(design)}
    for factor in (4, 2):
        steps, total = {name: (count - 1) * factor + 1 for name, count in counts.items()}, 1
        for count in steps.values():
            total *= count
        if total <= poses:
            return with_steps(design, steps)
    return design

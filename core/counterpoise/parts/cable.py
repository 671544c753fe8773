"""Wire rope: its size for a tension, how sharply it may be bent, and the room that a part has on it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from counterpoise.model.elements import Element, HangingWeight, LineElement, ShaftSpring
from counterpoise.model.expressions import Scalar
from counterpoise.model.numbers import seat_of
from counterpoise.model.units import UnitSystem
from counterpoise.parts.checks import Check, at_most
from counterpoise.parts.stock import ascending, load_stock
from counterpoise.statics.forces import Forces

WORKING_FACTOR = 5.0
FITTING = 20
"""An eye with its thimble and ferrule is stiff for about this many rope diameters, and must not reach a pulley."""


class Construction(NamedTuple):
    """Breaking force is `strength` times the diameter squared; a pulley is at least `bend` diameters across."""

    name: str
    strength: float
    bend: float
    thinnest: float


# Loos & Co. give critical tread diameters of 18 and 10 ropes for these two; the pitch diameter is one more. The
# strengths are on the low side, and the order states the force that must be met.
USUAL = Construction("7 × 19 steel wire rope", 0.33 * 1570e6, 20.0, 0.0)
FLEXIBLE = Construction("6 × 37 flexible steel wire rope with a steel core", 600e6, 11.0, 3.9e-3)


class Rope(NamedTuple):
    construction: Construction
    diameter: Scalar

    @property
    def breaking_force(self) -> Scalar:
        return self.construction.strength * self.diameter**2

    @property
    def least_radius(self) -> Scalar:
        return self.construction.bend * self.diameter / 2


def thinnest_rope(tension: Scalar, system: UnitSystem, construction: Construction = USUAL) -> Rope:
    """The thinnest in stock that carries the tension, or else the thickest."""
    sizes = ascending(load_stock().sizes(system).cables)
    needed = np.maximum(np.sqrt(WORKING_FACTOR * np.abs(tension) / construction.strength), construction.thinnest)
    return Rope(construction, sizes[np.minimum(np.searchsorted(sizes, needed), len(sizes) - 1)])


def least_radius(tension: Scalar, system: UnitSystem = "metric") -> Scalar:
    """Of a pulley, drum or cam for the usual rope."""
    return thinnest_rope(tension, system).least_radius


def rope_for(tension: float, sharpest: float, system: UnitSystem) -> Rope:
    """The usual rope, unless it cannot be bent to the `sharpest` radius and the flexible one bends further."""
    usual, flexible = (thinnest_rope(tension, system, each) for each in (USUAL, FLEXIBLE))
    return flexible if max(sharpest * (1 + 1e-9), flexible.least_radius) < usual.least_radius else usual


def lies_in_line(element: Element) -> bool:
    """Whether the part takes the place of some of the cable. A weight hangs aside; a shaft spring is at its drum."""
    return element.on_cable and not isinstance(element, HangingWeight | ShaftSpring)


def room(forces: Forces, name: str) -> Scalar:
    """For each candidate, as a column: how long the part may be at its shortest, and never reach the first pulley."""
    element, grid = forces.design.elements[name], forces.motion.grid
    # One that pushes reaches past its far end, and the cable comes back from its block.
    if not lies_in_line(element) or not np.any(forces.line(name).tension > 0):
        return np.inf
    assert isinstance(element, LineElement)

    def least(values: Scalar) -> Scalar:
        return grid.reduce(np.fmin, np.where(forces.counted, values, np.nan))

    length, run = forces.line(name).length, forces.path(name).runs[seat_of(forces.design, name)]
    rope = thinnest_rope(least(-np.abs(forces.cable_tension(name))), forces.design.view.units)
    free = least(run.length - length) + least(length) - end_length(rope, element.falls)
    return float(free[0]) if len(free) == 1 else free[:, None]


def end_length(rope: Rope, falls: int) -> Scalar:
    """What lies beyond the part's moving end: the cable's eye, or a block and the eye of the cable's dead end."""
    return FITTING * rope.diameter + (falls > 1) * 2 * rope.least_radius


def advice(shortest: Scalar, room: Scalar) -> Iterator[Check]:
    """No more than advice: an anchor that is moved back along the cable makes room, and leaves the balance as it is."""
    if np.all(np.isfinite(room)):
        method = "It would run into a pulley"
        yield at_most("room_on_cable", "Length on its cable", shortest, room, "length", method, scale=shortest)
